"""A stage's measured characteristic: points, polynomials and the best-efficiency point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing import water
from processing.acceptance.readings import Conditions, Reading
from processing.acceptance.reduction import Point, reduce_reading
from processing.curves import Curve, distinct_flows, fit, grid, stray_points, usable_degree
from processing.messages import Message, message
from processing.stage import Quantity

DEFAULT_DEGREE = 6
# Flows closer than this share of the highest one do not support a higher degree.
_FIT_RESOLUTION = 0.002
_MOST_STRAYS_NAMED = 5


@dataclass(frozen=True)
class Performance:
    # In the order of the readings.
    points: tuple[Point, ...]
    # Empty when there are fewer than two distinct flows.
    curves: dict[Quantity, Curve]
    best_efficiency: Point | None
    # Indices of the points far from their fit. They stay in it.
    stray: tuple[int, ...]
    notices: tuple[Message, ...]


def characterise(
    readings: Sequence[Reading], conditions: Conditions, speed: float, degree: int = DEFAULT_DEGREE
) -> Performance:
    """Reduce each reading at its own speed, then fit head, power and efficiency (3.2.3)."""
    points = tuple(reduce_reading(reading, conditions, speed) for reading in readings)
    notices = _data_notices(readings, conditions, points)
    flows = [point.flow for point in points]
    count = len(distinct_flows(flows, _FIT_RESOLUTION * max(map(abs, flows), default=0.0)))
    if count < 2:
        return Performance(points, {}, None, (), (*notices, message("no-curves")))
    used = usable_degree(degree, count)
    if used < degree:
        notices.append(message("degree-lowered", degree=used, count=count))
    values = {quantity: [getattr(point, quantity) for point in points] for quantity in Quantity}
    curves = {quantity: fit(flows, values[quantity], used) for quantity in Quantity}
    stray: set[int] = set()
    for quantity in (Quantity.HEAD, Quantity.POWER):
        for index in stray_points(curves[quantity], flows, values[quantity]):
            stray.add(index)
            if len(stray) <= _MOST_STRAYS_NAMED:
                notices.append(message("stray-point", quantity=quantity.value, flow=flows[index]))
    if len(stray) > _MOST_STRAYS_NAMED:
        notices.append(message("many-stray-points", count=len(stray)))
    best = _best_point(curves)
    if best.flow in curves[Quantity.EFFICIENCY].span:
        notices.append(message("best-at-edge", flow=best.flow))
    return Performance(points, curves, best, tuple(sorted(stray)), tuple(notices))


def _best_point(curves: dict[Quantity, Curve]) -> Point:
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
