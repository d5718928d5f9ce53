"""A pump's sweeps over time, each against the first."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from processing.diagnosis.geometry import Part
from processing.diagnosis.method import Diagnosis, diagnose
from processing.diagnosis.sizes import Severity
from processing.diagnosis.sweep import Sweep
from processing.diagnosis.unit import Unit
from processing.messages import Message, PumpbenchError

_FURTHEST_DAYS = 3650


@dataclass(frozen=True)
class Visit:
    """A sweep that cannot be judged keeps its place in the trend, with the reason."""

    sweep: Sweep
    diagnosis: Diagnosis | None
    problem: Message | None = None


@dataclass(frozen=True)
class Forecast:
    part: Part
    # The share that wear gains in a day.
    rate: float
    emergency_on: date


@dataclass(frozen=True)
class Trend:
    baseline: Sweep
    visits: tuple[Visit, ...]
    forecasts: tuple[Forecast, ...]


def follow(sweeps: Sequence[Sweep], unit: Unit | None = None, *, same_pump: bool = False) -> Trend:
    """`sweeps` are in the order taken."""
    if len(sweeps) < 2:
        raise PumpbenchError("diagnosis-one-sweep")
    visits = []
    for sweep in sweeps[1:]:
        try:
            visits.append(Visit(sweep, diagnose(sweeps[0], sweep, unit, same_pump=same_pump)))
        except PumpbenchError as error:
            visits.append(Visit(sweep, None, error.message))
    forecasts = (_forecast(sweeps[0].taken_on, visits, part) for part in Part)
    return Trend(sweeps[0], tuple(visits), tuple(filter(None, forecasts)))


def _forecast(start: date | None, visits: Sequence[Visit], part: Part) -> Forecast | None:
    """A weighted straight line through the baseline's zero and the sizes, up to the limit."""
    known = [
        ((visit.sweep.taken_on - start).days, visit.diagnosis.states[part])
        for visit in visits
        if start and visit.sweep.taken_on and visit.diagnosis and part in visit.diagnosis.states
    ]
    if start is None or len({day for day, _state in known if day > 0}) < 2:
        return None
    last_day, last = known[-1]
    if last.severity in (Severity.NONE, Severity.EMERGENCY):
        return None
    days = np.array([day for day, _state in known], dtype=float)
    sizes, highs = np.array([(s.estimate.size, s.estimate.high) for _day, s in known]).T
    weights = 1 / np.maximum(highs - sizes, 1e-4) ** 2
    rate = float(np.sum(weights * days * sizes) / np.sum(weights * days**2))
    # From where the pump is now, so that the date never lies before its last sweep.
    left = (last.limits.emergency - last.estimate.size) / max(rate, 1e-12)
    if left > _FURTHEST_DAYS:
        return None
    return Forecast(part, rate, start + timedelta(last_day + round(left)))
