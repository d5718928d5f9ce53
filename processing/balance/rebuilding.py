"""Each run is of an assembly that was taken apart and built again, and takes its own power."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from processing.balance.characteristics import Reducer, curve_of
from processing.balance.estimates import Estimate, Maybe, mean, propagate
from processing.balance.study import Point, Step, Study
from processing.messages import Message, message
from processing.statistics import student_95

_PAIRS = {Step.FIXED: Step.FIXED_SWAPPED, Step.FLOATING: Step.FLOATING_SWAPPED}
# One pair of runs can agree by luck, so the stated figure keeps the weight of so many pairs.
_STATED_WEIGHT = 4
# One point of many must miss by more than a 95 % interval.
_POINT_MARGIN = 1.5


@dataclass(frozen=True)
class Rebuilding:
    # Of one run's power or moment, at 95 %.
    share: float
    # The swapped run's power over the first's, less 1, for each assembly that has both.
    differences: Mapping[Step, float]
    notices: tuple[Message, ...] = ()

    @classmethod
    def of(cls, study: Study, reducer: Reducer) -> "Rebuilding":
        differences, notices = {}, []
        for step, swapped in _PAIRS.items():
            if not (shares := _differences(reducer.points(step), reducer.points(swapped))):
                continue
            whole = mean(shares)
            differences[step] = whole.value
            doubtful = [own for own in shares if _is_beyond(own, study.rebuild, _POINT_MARGIN)]
            if _is_beyond(whole, study.rebuild) or doubtful:
                worst = max(abs(own.value) for own in (whole, *doubtful))
                notices.append(message("balance-repeats-differ", run=step.term, value=worst))
        # A difference of two runs has twice the variance of one.
        squares = _STATED_WEIGHT * (study.rebuild / student_95(_STATED_WEIGHT)) ** 2
        squares += sum(own**2 / 2 for own in differences.values())
        freedom = _STATED_WEIGHT + len(differences)
        share = student_95(freedom) * math.sqrt(squares / freedom)
        if not differences:
            notices.append(message("balance-rebuild-assumed", value=share))
        return cls(share, differences, tuple(notices))

    def applied(self, study: Study) -> Study:
        """The same study, with this error in every run."""

        def widened(value: Maybe, step: Step) -> Maybe:
            return value and value + Estimate(0.0, {f"{step} rebuild": self.share * value.value})

        runs = {
            step: [
                replace(
                    point,
                    power=widened(point.power, step),
                    diffuser_moment=widened(point.diffuser_moment, step),
                )
                for point in points
            ]
            for step, points in study.runs.items()
        }
        return replace(study, runs=runs)


def _differences(first: Sequence[Point], swapped: Sequence[Point]) -> list[Estimate]:
    """Of power only: the heads differ by the taps' errors, which is what swapping is for."""
    curve = curve_of(swapped, "power")
    return [
        propagate(lambda one, other: 2 * (other - one) / (one + other), point.power, power)
        for point in first
        if curve and point.power and curve.covers(point.flow.value)
        if (power := curve(point.flow)).value + point.power.value > 0
    ]


def _is_beyond(difference: Estimate, rebuild: float, margin: float = 1.0) -> bool:
    allowed = math.hypot(margin * difference.uncertainty, math.sqrt(2) * rebuild)
    return abs(difference.value) > allowed
