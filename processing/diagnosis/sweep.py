"""A sweep: head and load at several valve positions, and what makes two of them comparable."""

import math
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

import numpy as np

from processing.curves import Array, distinct_flows
from processing.messages import PumpbenchError, located

FEWEST_FLOWS, MOST_POINTS = 5, 300
# Flows closer than this share of the highest one are the same valve position.
_SAME_FLOW = 0.01
LEAST_SPAN, _LEAST_HEAD_FALL = 0.4, 0.15


class Signal(StrEnum):
    """What shows the load."""

    CURRENT = "current"
    POWER = "power"


@dataclass(frozen=True)
class Accuracy:
    """How far each instrument's gain may move between two sweeps: one standard deviation."""

    flow: float = 0.01
    head: float = 0.01
    load: float = 0.01


@dataclass(frozen=True)
class Well:
    # Of the pump and of the liquid in the annulus, below the wellhead.
    depth: float
    level: float
    # That of 73 mm tubing.
    bore: float = 0.062
    # Gauge, of the gas above the level.
    casing_pressure: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.level < self.depth:
            raise PumpbenchError("diagnosis-level", level=self.level, depth=self.depth)


@dataclass(frozen=True)
class Sweep:
    """Of the whole pump. None is "not measured". Stored in the archive: only ever add fields."""

    name: str
    flow: tuple[float, ...]
    head: tuple[float, ...]
    current: tuple[float, ...] | None = None
    # At the pump's shaft.
    power: tuple[float, ...] | None = None
    frequency: tuple[float, ...] | None = None
    speed: tuple[float, ...] | None = None
    density: tuple[float, ...] | None = None
    taken_on: date | None = None
    simulated: bool = False
    temperature: tuple[float, ...] | None = None
    # Kinematic.
    viscosity: tuple[float, ...] | None = None
    voltage: tuple[float, ...] | None = None
    # With it, the heads are zeros until they are worked out from the depth and the level.
    wellhead_pressure: tuple[float, ...] | None = None
    serial: str = ""
    stages: int | None = None
    # None is the usual accuracy.
    accuracy: Accuracy | None = None
    # Not a measurement: the accuracy is then the tolerance of a new pump.
    catalogue: bool = False
    # If the heads were worked out from the pressure at its head.
    well: Well | None = None
    # Orders the runs of one day.
    taken_at: datetime | None = None

    def __post_init__(self) -> None:
        with located(in_file=self.name):
            self._check_numbers()
            self._check_span()

    @property
    def lacks_head(self) -> bool:
        return bool(self.wellhead_pressure) and not any(self.head)

    def load(self, signal: Signal) -> Array:
        return np.array(self.current if signal is Signal.CURRENT else self.power)

    def _check_numbers(self) -> None:
        if self.current is None and self.power is None:
            raise PumpbenchError("diagnosis-no-load")
        supply = (self.frequency, self.speed, self.voltage)
        positive = (self.current, self.power, self.density, self.viscosity, *supply)
        signed = (self.temperature, self.wellhead_pressure)
        for column in (self.flow, self.head, *filter(None, (*positive, *signed))):
            if len(column) != len(self.flow) or not all(map(math.isfinite, column)):
                raise PumpbenchError("diagnosis-sweep-numbers")
        if any(min(column) <= 0 for column in positive if column):
            raise PumpbenchError("diagnosis-sweep-numbers")
        if len(self.flow) > MOST_POINTS:
            raise PumpbenchError("diagnosis-many-points", count=len(self.flow), most=MOST_POINTS)

    def _check_span(self) -> None:
        flows, heads = np.array(self.flow), np.array(self.head)
        if len(flows) >= FEWEST_FLOWS and np.ptp(flows) <= LEAST_SPAN * flows.max():
            low, high = min(self.flow), max(self.flow)
            raise PumpbenchError("diagnosis-narrow-span", low=low, high=high, least=LEAST_SPAN)
        if (count := count_flows(flows)) < FEWEST_FLOWS:
            raise PumpbenchError("diagnosis-few-points", count=count, least=FEWEST_FLOWS)
        if self.lacks_head:
            return
        if heads[flows.argmax()] >= (1 - _LEAST_HEAD_FALL) * heads.max() or heads.max() <= 0:
            high = max(self.flow)
            raise PumpbenchError("diagnosis-flat-span", high=high, least=_LEAST_HEAD_FALL)


def count_flows(flows: Array) -> int:
    """
    >>> count_flows(np.array([0.0, 50.0, 50.4, 100.0]))
    3
    """
    return len(distinct_flows(flows, _SAME_FLOW * float(np.abs(flows).max(initial=0.0))))


def common_signal(baseline: Sweep, later: Sweep) -> Signal:
    """With speeds, power comes from a torque meter, and the current is only the stand's drive's."""
    both = (baseline, later)
    has_power = all(sweep.power for sweep in both)
    if has_power and all(sweep.speed for sweep in both):
        return Signal.POWER
    if all(sweep.current for sweep in both):
        return Signal.CURRENT
    if has_power:
        return Signal.POWER
    raise PumpbenchError("diagnosis-loads-differ")
