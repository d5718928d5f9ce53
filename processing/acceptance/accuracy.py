"""The instruments' error at the nominal flow, as a share of what they then read (clause 4.1)."""

import math
from collections.abc import Mapping

from processing.acceptance.readings import Reading
from processing.stage import REFERENCE_DENSITY, StageType
from processing.units import GRAVITY


def nominal_reading(stage: StageType, stages: int, speed: float, inlet_pressure: float) -> Reading:
    """What a section true to its catalogue gives at the nominal flow."""
    ratio, flow = speed / stage.speed, stage.nominal_flow
    head, power = (float(curve(flow)[0]) * stages for curve in (stage.head, stage.power))
    outlet = inlet_pressure + REFERENCE_DENSITY * GRAVITY * head * ratio**2
    return Reading(flow * ratio, inlet_pressure, outlet, speed, power * ratio**3 / speed)


def relative_errors(nominal: Reading, limits: Mapping[str, float]) -> dict[str, float]:
    """From limits of error by the fields of `Errors`. What they do not give is left out.

    >>> reading = Reading(1e-3, 2e5, 12e5, speed=300.0, torque=20.0)
    >>> relative_errors(reading, {"inlet_pressure": 3e3, "outlet_pressure": 4e3, "torque": 1.0})
    {'head': 0.005, 'power': 0.05}
    """
    errors = {}
    if limits.keys() >= {"inlet_pressure", "outlet_pressure"}:
        rise = nominal.outlet_pressure - nominal.inlet_pressure
        errors["head"] = math.hypot(limits["inlet_pressure"], limits["outlet_pressure"]) / rise
    for quantity, name in (("flow", "flow"), ("speed", "speed"), ("power", "torque")):
        if name in limits:
            errors[quantity] = limits[name] / getattr(nominal, name)
    return errors
