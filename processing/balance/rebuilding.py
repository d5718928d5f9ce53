"""Each run is of an assembly that was taken apart and built again, and takes its own power."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from processing.balance.characteristics import Reducer, curve_of
from processing.balance.estimates import Estimate, Maybe, mean, propagate
from processing.balance.study import Point, Step, Study
from processing.messages import Message, message
from processing.statistics import student_95

_PAIRS = {Step.FIXED: Step.FIXED_SWAPPED, Step.FLOATING: Step.FLOATING_SWAPPED}
_FIRST_RUNS = {swapped: first for first, swapped in _PAIRS.items()}
# One pair of runs can agree by luck, so the stated figure keeps the weight of so many pairs.
_STATED_WEIGHT = 4
# One point of many must miss by more than a 95 % interval.
_POINT_MARGIN = 1.5
# What the taps' errors, and a seal that is built anew, may put between the two runs.
_USUAL_DIFFERENCES = {"head": 0.05, "leakage": 0.15}


@dataclass(frozen=True)
class Rebuilding:
    # Of one run's power or moment, at 95 %.
    share: float
    # The swapped run's power over the first's, less 1, for each assembly that has both.
    differences: Mapping[Step, float]
    notices: tuple[Message, ...] = ()
    # By assembly and quantity: the worst difference in head or leakage, where it is unusual.
    disagreements: Mapping[tuple[Step, str], float] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study, reducer: Reducer) -> "Rebuilding":
        differences, disagreements, notices = {}, {}, []
        squares = _STATED_WEIGHT * (study.rebuild / student_95(_STATED_WEIGHT)) ** 2
        for step, swapped in _PAIRS.items():
            runs = reducer.points(step), reducer.points(swapped)
            for name, usual in _USUAL_DIFFERENCES.items():
                if worst := _worst_beyond(_differences(*runs, name), usual):
                    disagreements[step, name] = worst
                    notices.append(message(f"balance-{name}s-differ", run=step.term, value=worst))
            if not (shares := _differences(*runs, "power")):
                continue
            differences[step] = mean(shares).value
            # A difference of two runs has twice the variance of one.
            if worst := _worst_beyond(shares, math.sqrt(2) * study.rebuild):
                notices.append(message("balance-repeats-differ", run=step.term, value=worst))
            squares += (worst**2 or _square_beyond_scatter(shares)) / 2
        freedom = _STATED_WEIGHT + len(differences)
        share = student_95(freedom) * math.sqrt(squares / freedom)
        if not differences:
            notices.append(message("balance-rebuild-assumed", value=share))
        return cls(share, differences, tuple(notices), disagreements)

    def applied(self, study: Study) -> Study:
        """The same study, with this error in every run."""

        def widened(value: Maybe, source: str, share: float) -> Maybe:
            return value and value + Estimate(0.0, {source: share * value.value} if share else {})

        def rebuilt(point: Point, step: Step) -> Point:
            own, first = f"{step} rebuild", _FIRST_RUNS.get(step, step)
            head, leak = (self.disagreements.get((first, n), 0.0) for n in ("head", "leakage"))
            return replace(
                point,
                power=widened(point.power, own, self.share),
                diffuser_moment=widened(point.diffuser_moment, own, self.share),
                # Either run may be the right one. Heads are averaged, and leakages are not.
                head=widened(point.head, f"{first} heads", head / 2),
                leakage=widened(point.leakage, f"{first} leakages", leak),
                seal_drop=widened(point.seal_drop, f"{first} leakages", 2 * leak),
            )

        runs = {step: [rebuilt(p, step) for p in points] for step, points in study.runs.items()}
        return replace(study, runs=runs)


def _differences(first: Sequence[Point], swapped: Sequence[Point], name: str) -> list[Estimate]:
    """As shares, at each flow that both runs reach."""
    curve = curve_of(swapped, name)
    pairs = [
        (own, curve(point.flow))
        for point in first
        if curve and (own := getattr(point, name)) and curve.covers(point.flow.value)
    ]
    # Head and leakage fall to nothing at the open valve, where a share of them means little.
    least = 0.0 if name == "power" else max((own.value / 2 for own, _ in pairs), default=0.0)
    return [
        propagate(lambda one, other: (other - one) / max((one + other) / 2, least), *pair)
        for pair in pairs
        if pair[0].value + pair[1].value > 0
    ]


def _worst_beyond(shares: Sequence[Estimate], usual: float) -> float:
    """The largest difference, of the whole or at one flow, that is more than usual; else 0."""
    tried = [(own, _POINT_MARGIN) for own in shares] + ([(mean(shares), 1.0)] if shares else [])
    sizes = ((abs(own.value), margin * own.uncertainty) for own, margin in tried)
    return max((size for size, error in sizes if size > math.hypot(error, usual)), default=0.0)


def _square_beyond_scatter(shares: Sequence[Estimate]) -> float:
    """Differences of opposite signs do not cancel. The scatter is in the intervals already."""
    return max(fmean(own.value**2 - (own.uncertainty / 2) ** 2 for own in shares), 0.0)
