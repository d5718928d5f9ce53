"""From a reading to a point of one stage at the nominal speed and density (eqs. 2 to 8)."""

import math
from dataclasses import dataclass

from processing.acceptance.readings import Conditions, Errors, Reading, liquid_density
from processing.stage import REFERENCE_DENSITY
from processing.units import GRAVITY


@dataclass(frozen=True)
class Uncertainty:
    """Absolute 95 % half-widths of a point."""

    flow: float
    head: float
    power: float
    efficiency: float


@dataclass(frozen=True)
class Point:
    flow: float
    head: float
    power: float
    efficiency: float
    uncertainty: Uncertainty | None = None


def velocity_head(flow: float, inlet_bore: float, outlet_bore: float) -> float:
    """(U₂² − U₁²)/2g, m, between the two pressure taps.

    >>> round(velocity_head(flow=0.01, inlet_bore=0.1, outlet_bore=0.05), 3)
    1.24
    """
    inlet, outlet = (flow / (math.pi * bore**2 / 4) for bore in (inlet_bore, outlet_bore))
    return (outlet**2 - inlet**2) / (2 * GRAVITY)


def reduce_reading(reading: Reading, conditions: Conditions, speed: float) -> Point:
    """One stage at `speed` on water of 1000 kg/m³.

    >>> reading = Reading(flow=1e-3, inlet_pressure=2e5, outlet_pressure=2e5 + 490_332.5,
    ...                   speed=300.0, torque=3.5, idle_torque=0.5, density=1000.0)
    >>> point = reduce_reading(reading, Conditions(stages=10), speed=300.0)
    >>> round(point.head, 3), round(point.power, 3), round(point.efficiency, 4)
    (5.0, 90.0, 0.5448)
    """
    density = liquid_density(reading.density, conditions.density, reading.temperature)
    head = (reading.outlet_pressure - reading.inlet_pressure) / (density * GRAVITY)
    head += conditions.gauge_height
    if conditions.bores:
        head += velocity_head(reading.flow, *conditions.bores)
    power = reading.net_torque * reading.speed
    ratio = speed / reading.speed
    head_factor = ratio**2 / conditions.stages
    point = Point(
        flow=reading.flow * ratio,
        head=head * head_factor,
        power=power * ratio**3 * REFERENCE_DENSITY / density / conditions.stages,
        efficiency=density * GRAVITY * reading.flow * head / power,
    )
    uncertainty = _uncertainty(reading, point, ratio, head_factor / (density * GRAVITY))
    return Point(point.flow, point.head, point.power, point.efficiency, uncertainty)


def combined_errors(reading: Reading) -> Errors | None:
    """Instrument limits and scatter as a root sum of squares; None without the limits."""
    if reading.instrument_errors is None:
        return None
    scatter = vars(reading.scatter or Errors())
    limits = vars(reading.instrument_errors)
    return Errors(**{name: math.hypot(limits[name], scatter[name]) for name in limits})


def _uncertainty(
    reading: Reading, point: Point, ratio: float, head_per_pascal: float
) -> Uncertainty | None:
    errors = combined_errors(reading)
    if errors is None:
        return None
    # Absolute terms, because flow is zero at one end of the curve and head at the other.
    flow = errors.flow * ratio
    head = math.hypot(errors.inlet_pressure, errors.outlet_pressure) * head_per_pascal
    speed, torque = errors.speed / reading.speed, errors.torque / reading.net_torque
    weight_per_watt = REFERENCE_DENSITY * GRAVITY / point.power
    return Uncertainty(
        flow=math.hypot(flow, point.flow * speed),
        head=math.hypot(head, 2 * point.head * speed),
        # Power goes as M·n/n³, so the speed's error counts twice.
        power=point.power * math.hypot(torque, 2 * speed),
        efficiency=math.hypot(
            weight_per_watt * point.head * flow,
            weight_per_watt * point.flow * head,
            point.efficiency * torque,
            point.efficiency * speed,
        ),
    )
