"""What a test records: averaged readings, and the facts around them."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from processing import water
from processing.messages import PumpbenchError

Measurand = Literal["flow", "pressure", "speed", "power", "vibration", "other"]


@dataclass(frozen=True)
class Errors:
    """Absolute 95 % half-widths of one reading's quantities."""

    flow: float = 0.0
    inlet_pressure: float = 0.0
    outlet_pressure: float = 0.0
    speed: float = 0.0
    torque: float = 0.0
    vibration: float = 0.0


@dataclass(frozen=True)
class Reading:
    """The whole section at one valve position. Pressures are gauge; None is "not measured"."""

    flow: float
    inlet_pressure: float
    outlet_pressure: float
    speed: float
    torque: float
    idle_torque: float | None = None
    temperature: float | None = None
    density: float | None = None
    viscosity: float | None = None
    vibration: tuple[float | None, ...] = ()
    valve_open: bool = False
    instrument_errors: Errors | None = None
    scatter: Errors | None = None
    # Of the motor. No acceptance rule needs it; a diagnosis does.
    current: float | None = None

    def __post_init__(self) -> None:
        # A NaN compares as "not over the limit", so it must never get as far as a rule.
        for name, value in (*vars(self).items(), *(("vibration", v) for v in self.vibration)):
            if isinstance(value, float) and not math.isfinite(value):
                raise PumpbenchError("reading-not-finite", quantity=name)
        if self.speed <= 0:
            raise PumpbenchError("reading-speed", value=self.speed)
        if self.net_torque <= 0:
            raise PumpbenchError("reading-torque", value=self.net_torque)

    @property
    def net_torque(self) -> float:
        """Torque on the pump's shaft. An unknown idle torque is reported under clause 2.8."""
        return self.torque if self.idle_torque is None else self.torque - self.idle_torque


@dataclass(frozen=True)
class Conditions:
    """What reduction needs beside the readings."""

    stages: int
    density: float | None = None
    # Height of the outlet gauge above the inlet gauge.
    gauge_height: float = 0.0
    # Pipe diameters at the inlet and outlet taps.
    bores: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.stages < 1:
            raise PumpbenchError("stages-count", count=self.stages)


@dataclass(frozen=True)
class Instrument:
    name: str
    measures: Measurand
    # Limit of error as a share of full scale.
    error: float | None = None
    calibration_due: date | None = None


@dataclass(frozen=True)
class Facts:
    """What the readings cannot show. None is listed as unverified and voids nothing."""

    tested_on: date | None = None
    instruments: tuple[Instrument, ...] = ()
    booster_capacity: float | None = None
    stand_vibration: float | None = None
    solids: float | None = None
    oil: float | None = None
    filled: bool | None = None
    started_open: bool | None = None
    run_in: bool | None = None
    closed_to_open: bool | None = None
    # The stand's error at the nominal flow, by the keys of ACCURACY, where it is known.
    accuracy: dict[str, float] = field(default_factory=dict)
    # What the stand's file states, by the subjects of DESIGN.
    design: dict[str, bool] = field(default_factory=dict)
    repaired: bool | None = None
    housing: str | None = None
    # The values of the rule set's typed checks, by name.
    typed: dict[str, bool | float] = field(default_factory=dict)
    # The most that a table's stand can read, by the fields of a reading, or "power".
    full_scales: dict[str, float] = field(default_factory=dict)


def liquid_density(
    measured: float | None, stated: float | None, temperature: float | None
) -> float:
    """The first that is known: measured, stated, water at the inlet temperature, water at 20 °C.

    >>> liquid_density(None, 1020.0, 25.0), liquid_density(None, None, None)
    (1020.0, 998.2)
    """
    if measured is not None:
        return measured
    if stated is not None:
        return stated
    return water.DEFAULT_DENSITY if temperature is None else water.density(temperature)
