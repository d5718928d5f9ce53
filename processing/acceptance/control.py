"""Statistical control of a stage type's sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from processing.acceptance.performance import Performance
from processing.stage import Quantity, StageType

# Three sigmas, estimated from the mean moving range of two (3 / 1.128).
_THREE_SIGMAS = 2.66
FEWEST_FOR_LIMITS = 5


@dataclass(frozen=True)
class ControlLimits:
    lower: float
    centre: float
    upper: float

    def holds(self, value: float) -> bool:
        return self.lower <= value <= self.upper


def control_limits(values: Sequence[float]) -> ControlLimits | None:
    """Of Shewhart's chart for individual values; None for too few of them.

    >>> limits = control_limits([1.0, 2.0, 1.0, 2.0, 4.0])
    >>> round(limits.lower, 3), limits.centre, round(limits.upper, 3)
    (-1.325, 2.0, 5.325)
    """
    if len(values) < FEWEST_FOR_LIMITS:
        return None
    centre = fmean(values)
    width = _THREE_SIGMAS * fmean(abs(after - before) for before, after in pairwise(values))
    return ControlLimits(centre - width, centre, centre + width)


def nominal_deviations(stage: StageType, performance: Performance) -> dict[Quantity, float] | None:
    """At the nominal flow. The worst deviation would not do: it jumps between signs and flows."""
    flow = stage.nominal_flow
    curves = performance.curves
    if not curves or not curves[Quantity.HEAD].span[0] <= flow <= curves[Quantity.HEAD].span[1]:
        return None
    if (own := performance.in_range) and own.span[0] <= flow <= own.span[1]:
        return {q: float(own.ratio(q, flow)[0] - 1) for q in Quantity}
    return {q: float(curves[q](flow)[0] / stage.curve(q, flow)[0] - 1) for q in Quantity}
