"""What is known of the liquid and of the pump in a pair of sweeps."""

import math
from dataclasses import dataclass, replace

import numpy as np

from processing import water
from processing.curves import Array
from processing.diagnosis.sweep import Sweep
from processing.messages import Message, message
from processing.spelling import squash

_WATER_VISCOSITY = 1e-6
# The share of its flow that a stage loses for each √(mm²/s): a boundary layer grows as √ν.
# The P47 loses 9 % from water to 20 mm²/s.
_THICKENING = 0.026
# Beyond this share, the liquid's effect is too large to be allowed for by a rule of thumb.
_MOST_THICKENING = 0.025
_Sweeps = tuple[Sweep, Sweep]


def densities(sweep: Sweep) -> Array | None:
    """Measured, else water's at the measured temperature."""
    if sweep.density:
        return np.array(sweep.density)
    known = _water_temperatures(sweep)
    return np.array([water.density(t) for t in known]) if known else None


def viscosity(sweep: Sweep) -> float | None:
    """Measured, else water's at the measured temperature."""
    known = sweep.viscosity or [water.viscosity(t) for t in _water_temperatures(sweep)]
    return float(np.median(known)) if known else None


def _water_temperatures(sweep: Sweep) -> list[float]:
    """A well may be hotter than the formulas for water reach."""
    low, high = water.LIQUID_TEMPERATURES
    return [min(max(t, low), high) for t in sweep.temperature or ()]


@dataclass(frozen=True)
class Liquids:
    """How the later liquid differs from the baseline's, and how well that is known."""

    # The share of flow that the known change of viscosity may cost, or give.
    thickening: float = 0.0
    # Both sweeps state it. A temperature alone does not show that the liquid is water.
    viscosity_known: bool = False
    density_known: bool = False
    # ln of the ratio of the densities. It is a guess if only one of them is known.
    density_change: float = 0.0

    @classmethod
    def of(cls, sweeps: _Sweeps) -> "Liquids":
        first, second = (math.sqrt(1e6 * (viscosity(s) or _WATER_VISCOSITY)) for s in sweeps)
        weights = [densities(sweep) for sweep in sweeps]
        before, after = (water.DEFAULT_DENSITY if w is None else np.median(w) for w in weights)
        return cls(
            _THICKENING * abs(second - first),
            all(sweep.viscosity for sweep in sweeps),
            all(weight is not None for weight in weights),
            math.log(after / before),
        )

    @property
    def too_unlike(self) -> bool:
        return self.thickening > _MOST_THICKENING


def liquid_notices(sweeps: _Sweeps) -> list[Message]:
    liquids, notices = Liquids.of(sweeps), []
    if liquids.too_unlike:
        before, after = (viscosity(sweep) or _WATER_VISCOSITY for sweep in sweeps)
        notices.append(message("diagnosis-viscosities", before=before, after=after))
    if not liquids.density_known and abs(liquids.density_change) > 0.005:
        silent = next(sweep for sweep in sweeps if densities(sweep) is None)
        notices.append(message("diagnosis-density-assumed", name=silent.name))
    return notices


def questions(sweeps: _Sweeps) -> dict[str, Message]:
    """Why these may not be an earlier and a later sweep of one pump, by the reason's code."""
    first, second = sweeps
    found = {}
    serials = {squash(sweep.serial) for sweep in sweeps}
    if len(serials - {""}) > 1:
        found["other-pump"] = message(
            "diagnosis-other-pump", before=first.serial, after=second.serial
        )
    if first.stages and second.stages and first.stages != second.stages:
        found["other-stages"] = message(
            "diagnosis-other-stages", before=first.stages, after=second.stages
        )
    if _is_reversed(first, second):
        found["reversed-dates"] = message(
            "diagnosis-reversed-dates", before=first.name, after=second.name
        )
    return found


def _is_reversed(first: Sweep, second: Sweep) -> bool:
    if not (first.taken_on and second.taken_on):
        return False
    if first.taken_on == second.taken_on and first.taken_at and second.taken_at:
        return first.taken_at > second.taken_at
    return first.taken_on > second.taken_on


def with_stages(sweep: Sweep, stages: int | None) -> Sweep:
    """As a pump of so many such stages would give it. A motor's current does not scale so."""
    if not (stages and sweep.stages and sweep.power) or stages == sweep.stages:
        return sweep
    head, power = (tuple(v * stages / sweep.stages for v in c) for c in (sweep.head, sweep.power))
    return replace(sweep, head=head, power=power, current=None, stages=stages)
