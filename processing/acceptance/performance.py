"""A stage's measured characteristic: points, polynomials and the best-efficiency point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from processing import water
from processing.acceptance.readings import Conditions, Reading
from processing.acceptance.reduction import Point, reduce_reading
from processing.acceptance.strays import strays_without_catalogue
from processing.curves import Array, Curve, Span, distinct_flows, fit, grid, usable_degree
from processing.messages import Message, message
from processing.stage import REFERENCE_DENSITY, Quantity
from processing.units import GRAVITY

# In the working range, efficiency follows from these two.
FITTED = (Quantity.HEAD, Quantity.POWER)
DEFAULT_DEGREE = 6
# Flows closer than this share of the highest one do not support a higher degree.
_FIT_RESOLUTION = 0.002
_MOST_STRAYS_NAMED = 5


@dataclass(frozen=True)
class StrayPoint:
    index: int
    quantity: Quantity
    # From the curve, as a share of it.
    distance: float


@dataclass(frozen=True)
class RangeCurves:
    """Head and power over the working range. Points outside it cannot pull them."""

    measured: dict[Quantity, Curve]
    # Fitted in the same way at the same flows, so that the fit's own error cancels.
    catalogue: dict[Quantity, Curve]
    # Indices of the points that were fitted.
    used: tuple[int, ...]
    # The points of the range that are too far from their curve.
    strays: tuple[StrayPoint, ...] = ()
    # False if the points are so scattered that no few of them are to blame.
    strays_isolated: bool = True

    @property
    def span(self) -> Span:
        return self.measured[Quantity.HEAD].span

    def value(self, quantity: Quantity, flow: ArrayLike) -> Array:
        return _value(self.measured, quantity, flow)

    def reference(self, quantity: Quantity, flow: ArrayLike) -> Array:
        return _value(self.catalogue, quantity, flow)

    def ratio(self, quantity: Quantity, flow: ArrayLike) -> Array:
        """Of the measured curve to the catalogue's."""
        if quantity is Quantity.EFFICIENCY:
            return self.ratio(Quantity.HEAD, flow) / self.ratio(Quantity.POWER, flow)
        return self.value(quantity, flow) / self.reference(quantity, flow)

    def uncertainty(self, quantity: Quantity, flow: ArrayLike) -> Array:
        """Half-width of the 95 % band that the points' scatter gives the measured curve."""
        if quantity is not Quantity.EFFICIENCY:
            return self.measured[quantity].uncertainty(flow)
        of_head, of_power = (self.uncertainty(q, flow) for q in FITTED)
        useful = REFERENCE_DENSITY * GRAVITY * np.asarray(flow) * of_head
        both = np.hypot(useful, self.value(quantity, flow) * of_power)
        return np.asarray(both / np.abs(self.value(Quantity.POWER, flow)))


def _value(curves: dict[Quantity, Curve], quantity: Quantity, flow: ArrayLike) -> Array:
    if quantity is not Quantity.EFFICIENCY:
        return curves[quantity](flow)
    useful = REFERENCE_DENSITY * GRAVITY * np.asarray(flow) * curves[Quantity.HEAD](flow)
    return np.asarray(useful / curves[Quantity.POWER](flow))


@dataclass(frozen=True)
class Performance:
    # In the order of the readings.
    points: tuple[Point, ...]
    # Over all the flows. Empty when there are fewer than two distinct ones.
    curves: dict[Quantity, Curve]
    best_efficiency: Point | None
    # Indices of the points far from their curve.
    stray: tuple[int, ...]
    notices: tuple[Message, ...]
    # None without a working range, and in results of the first method.
    in_range: RangeCurves | None = None

    def value(self, quantity: Quantity, flow: ArrayLike) -> Array:
        """From the range's polynomials as far as they reach, and beyond from the overall ones."""
        flows = np.atleast_1d(np.asarray(flow, dtype=float))
        values = self.curves[quantity](flows)
        if self.in_range:
            inside = self.within_range_curves(flows)
            values[inside] = self.in_range.value(quantity, flows[inside])
        return values

    def within_range_curves(self, flows: Array) -> NDArray[np.bool_]:
        if self.in_range is None:
            return np.zeros(len(flows), dtype=bool)
        first, last = self.in_range.span
        return (first <= flows) & (flows <= last)


def characterise(
    readings: Sequence[Reading], conditions: Conditions, speed: float, degree: int = DEFAULT_DEGREE
) -> Performance:
    """Reduce each reading at its own speed, then fit head, power and efficiency (3.2.3)."""
    points = tuple(reduce_reading(reading, conditions, speed) for reading in readings)
    notices = _data_notices(readings, conditions, points)
    curves = whole_curves(points, degree)
    if not curves:
        return Performance(points, {}, None, (), (*notices, message("no-curves")))
    flows, used = [point.flow for point in points], curves[Quantity.HEAD].degree
    if used < degree:
        notices.append(message("degree-lowered", degree=used, count=_count(flows)))
    stray: set[int] = set()
    for quantity in FITTED:
        for index in strays_without_catalogue(flows, [getattr(p, quantity) for p in points], used):
            stray.add(index)
            if len(stray) <= _MOST_STRAYS_NAMED:
                notices.append(message("stray-point", quantity=quantity.value, flow=flows[index]))
    if len(stray) > _MOST_STRAYS_NAMED:
        notices.append(message("many-stray-points", count=len(stray)))
    best = best_point(curves)
    if best.flow in curves[Quantity.EFFICIENCY].span:
        notices.append(message("best-at-edge", flow=best.flow))
    return Performance(points, curves, best, tuple(sorted(stray)), tuple(notices))


def whole_curves(points: Sequence[Point], degree: int) -> dict[Quantity, Curve]:
    flows = [point.flow for point in points]
    if (count := _count(flows)) < 2:
        return {}
    used = usable_degree(degree, count)
    return {q: fit(flows, [getattr(point, q) for point in points], used) for q in Quantity}


def _count(flows: Sequence[float]) -> int:
    return len(distinct_flows(flows, _FIT_RESOLUTION * max(map(abs, flows), default=0.0)))


def best_point(curves: dict[Quantity, Curve]) -> Point:
    efficiency = curves[Quantity.EFFICIENCY]
    flows = grid(efficiency.span)
    flow = float(flows[np.argmax(efficiency(flows))])
    head, power, peak = (float(curves[quantity](flow)[0]) for quantity in Quantity)
    return Point(flow, head, power, peak)


def _data_notices(
    readings: Sequence[Reading], conditions: Conditions, points: Sequence[Point]
) -> list[Message]:
    notices = []
    unknown = sum(r.density is None and r.temperature is None for r in readings)
    if unknown and conditions.density is None:
        notices.append(message("density-assumed", density=water.DEFAULT_DENSITY, count=unknown))
    peak = max(points, key=lambda point: point.efficiency, default=None)
    if peak and peak.efficiency >= 1:
        notices.append(message("efficiency-impossible", value=peak.efficiency, flow=peak.flow))
    return notices
