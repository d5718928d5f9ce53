"""What the program's own protocol leaves out of its readings, recovered from its points."""

from dataclasses import replace
from statistics import median

import numpy as np

from app.files.columns import Column
from app.files.reading_fields import DENSITIES
from app.files.tables import Table
from processing.acceptance import Conditions, Reading, reduce_reading
from processing.acceptance.readings import liquid_density
from processing.messages import message
from processing.units import GRAVITY

_EXACT = 1e-5
# The liquid's density does not change by more during a test.
_DENSITY_SPREAD = 1.03


def as_recorded(table: Table, readings: list[Reading], conditions: Conditions) -> list[Reading]:
    """The stated density, the gauges' height and the velocity head, and the open valve."""
    if table.recorded in ("PASS", "FAIL") and not table.all(Column.VALVE):
        # The test was valid, so its last point did count as the open valve.
        last = max(readings, key=lambda reading: reading.flow / reading.speed)
        readings = [replace(own, valve_open=own is last) for own in readings]
    columns = [table.results.get(own, [None]) for own in (Column.FLOW, Column.HEAD, Column.POWER)]
    if any(None in own for own in columns):
        return readings
    flows, heads, powers = np.array(columns, dtype=float)
    speeds = [
        q / own.flow * own.speed for q, own in zip(flows, readings, strict=True) if q * own.flow > 0
    ]
    if not speeds or min(powers) <= 0:
        return readings
    speed = median(speeds)

    def density(reading: Reading) -> float:
        return liquid_density(reading.density, conditions.density, reading.temperature)

    points = [reduce_reading(reading, conditions, speed) for reading in readings]
    scales = np.array([point.power for point in points]) / powers
    densities = scales * [density(reading) for reading in readings]
    # Otherwise the readings have been edited since, and it is they that count.
    is_possible = DENSITIES[0] < min(densities) <= max(densities) < DENSITIES[1]
    if not is_possible or max(densities) > _DENSITY_SPREAD * min(densities):
        return readings
    if np.abs(scales - 1).max() > _EXACT:
        pairs = zip(readings, densities, strict=True)
        readings = [replace(reading, density=float(own)) for reading, own in pairs]
        table.notices.append(message("protocol-density", density=float(median(densities))))
    lacking = np.array(
        [
            (head - reduce_reading(own, conditions, speed).head) * (own.speed / speed) ** 2
            for head, own in zip(heads, readings, strict=True)
        ]
    )
    lacking, margin = lacking * conditions.stages, _EXACT * conditions.stages * np.abs(heads).max()
    if np.abs(lacking).max() <= margin or not _is_of_the_taps(readings, lacking, margin):
        return readings
    table.notices.append(message("protocol-head", value=float(np.abs(lacking).max())))
    return [
        replace(own, outlet_pressure=own.outlet_pressure + float(head) * density(own) * GRAVITY)
        for head, own in zip(lacking, readings, strict=True)
    ]


def _is_of_the_taps(readings: list[Reading], heads: np.ndarray, margin: float) -> bool:
    """A height, and a velocity head that goes as the square of the flow."""
    squares = np.array([reading.flow**2 for reading in readings])
    terms = np.column_stack([np.ones(len(squares)), squares / squares.max()])
    return bool(np.abs(terms @ np.linalg.lstsq(terms, heads)[0] - heads).max() <= margin)
