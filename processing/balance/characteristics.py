"""An assembly's points at the study's speed, with their leakage and the swapped run's share."""

import operator
from collections.abc import Sequence
from dataclasses import replace

from processing.balance.estimates import Estimate, Maybe, attempt, mean, propagate
from processing.balance.interpolation import PowerLaw, Through
from processing.balance.mechanical import reduced_power
from processing.balance.study import Point, Step, Study
from processing.messages import Message, PumpbenchError, message

_SWAPPED = {Step.FIXED: Step.FIXED_SWAPPED, Step.FLOATING: Step.FLOATING_SWAPPED}
# Two runs never stop at quite the same flow, so the swapped one is read this far past its ends.
_SWAP_MARGIN = 0.05
_SPEED_RATIOS = (0.8, 1.2)
_MOST_MISFIT = 0.05
# A gap's flow goes as Δp^0.5 to Δp; far outside that, the points are no calibration.
_EXPONENTS = (0.1, 2.0)


def curve_of(points: Sequence[Point], name: str) -> Through | None:
    pairs = [(point.flow, value) for point in points if (value := getattr(point, name))]
    return Through(pairs) if pairs else None


class Reducer:
    def __init__(self, study: Study, friction: Estimate) -> None:
        self._study, self._friction = study, friction
        self.notices: list[Message] = []
        self.seal = self._calibration(Step.SEAL_LEAKAGE, "seal_drop")
        self.interstage = self._calibration(Step.INTERSTAGE_LEAKAGE, "interstage_drop")
        for step, points in study.runs.items():
            ratios = [point.speed.value / study.speed for point in points]
            if not all(_SPEED_RATIOS[0] <= ratio <= _SPEED_RATIOS[1] for ratio in ratios):
                self.notices.append(message("balance-far-speed", run=step.term))

    def points(self, step: Step) -> list[Point]:
        """Flows rising."""
        reduced = (self._reduce(point) for point in self._study.runs.get(step, ()))
        return sorted(reduced, key=lambda point: point.flow.value)

    def characteristic(self, step: Step) -> list[Point]:
        """At the first run's flows, its mean with the run whose measuring stages are swapped."""
        points, swapped = self.points(step), self.points(_SWAPPED[step])
        heads, powers = curve_of(swapped, "head"), curve_of(swapped, "power")
        if not (points and heads and powers):
            if points or swapped:
                self.notices.append(message("balance-not-swapped", run=step.term))
            return points or swapped
        merged = []
        for point in points:
            if point.head and point.power and heads.covers(point.flow.value, _SWAP_MARGIN):
                head = mean([point.head, heads(point.flow)])
                power = mean([point.power, powers(point.flow)])
                merged.append(replace(point, head=head, power=power))
            else:
                flow = point.flow.value
                self.notices.append(message("balance-beyond-swapped", run=step.term, flow=flow))
                merged.append(point)
        return merged

    def _calibration(self, step: Step, name: str) -> PowerLaw | None:
        if not self._study.has(step):
            return None
        pairs = [(getattr(point, name), point.flow) for point in self._study.runs[step]]
        pairs = [(drop, flow) for drop, flow in pairs if drop.value > 0 and flow.value > 0]
        law = PowerLaw(pairs) if len({drop.value for drop, _ in pairs}) > 1 else None
        if law is None or not _EXPONENTS[0] <= law.exponent <= _EXPONENTS[1]:
            raise PumpbenchError("balance-bad-leakage", run=step.term)
        if law.misfit > _MOST_MISFIT:
            self.notices.append(message("balance-leakage-misfit", run=step.term, value=law.misfit))
        return law

    def _reduce(self, point: Point) -> Point:
        study = self._study
        heavier = study.density / point.density

        def scaled(value: Estimate, exponent: int, factor: float = 1.0) -> Estimate:
            return propagate(
                lambda x, speed: x * factor * (study.speed / speed) ** exponent, value, point.speed
            )

        # A seal passes what the drop that it really saw drives through it.
        leakage = point.leakage or _leakage(self.seal, point.seal_drop)
        between = _leakage(self.interstage, point.interstage_drop)
        interstage_loss = attempt(operator.mul, between, point.interstage_drop)
        beyond = point.leakage is None and _is_beyond(self.seal, point.seal_drop)
        return Point(
            Estimate(study.speed),
            study.density,
            scaled(point.flow, 1),
            head=point.head and scaled(point.head, 2),
            power=point.power and reduced_power(point, point.power, self._friction, study),
            leakage=leakage and scaled(leakage, 1),
            diffuser_moment=point.diffuser_moment and scaled(point.diffuser_moment, 2, heavier),
            grid_moment=point.grid_moment and scaled(point.grid_moment, 2, heavier),
            interstage_loss=interstage_loss and scaled(interstage_loss, 3, heavier),
            extrapolated=beyond or _is_beyond(self.interstage, point.interstage_drop),
        )


def _leakage(law: PowerLaw | None, drop: Maybe) -> Maybe:
    """None for a reversed drop too: the calibration says nothing of that direction."""
    if law is None or drop is None or drop.value < 0:
        return None
    return law(drop) if drop.value else Estimate(0.0)


def _is_beyond(law: PowerLaw | None, drop: Maybe) -> bool:
    return bool(law and drop and not law.span[0] <= drop.value <= law.span[1])
