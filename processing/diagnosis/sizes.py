"""A part's wear as the share that its limits speak of, and as the model takes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from processing.curves import Array
from processing.diagnosis.geometry import Part, Wear
from processing.diagnosis.solver import Values
from processing.diagnosis.unit import Duty, Limits, Unit

# The widest gap that is tried, as a share of the seal's radius.
_WIDEST_GAP = 0.1
_THINNEST = 0.95


class Severity(StrEnum):
    NONE = "none"
    ALLOWABLE = "allowable"
    WARNING = "warning"
    EMERGENCY = "emergency"


def severity_of(size: float, limits: Limits) -> Severity:
    """
    >>> [str(severity_of(size, Limits(0.03, 0.1))) for size in (0.03, 0.031, 0.1)]
    ['allowable', 'warning', 'emergency']
    """
    if size >= limits.emergency:
        return Severity.EMERGENCY
    return Severity.WARNING if size > limits.allowable else Severity.ALLOWABLE


@dataclass(frozen=True)
class Scale:
    """The front seal is judged by the efficiency that its wider gap costs at the best point."""

    gaps: Array
    efficiency_losses: Array

    @classmethod
    def of(cls, unit: Unit) -> "Scale":
        new = unit.curve()
        gaps = _WIDEST_GAP * unit.stage.front_seal.radius * np.linspace(0, 1, 41) ** 2
        duty = Duty(new.flow, speed=float(new.speed[new.efficiency.argmax()]))
        best = unit.run(duty, Wear(seal_gap=gaps[:, None])).efficiency.max(axis=1)
        return cls(gaps, np.maximum.accumulate(1 - best / best[0]))

    def largest(self, part: Part) -> float:
        if part is Part.FRONT_SEAL:
            return max(float(self.efficiency_losses[-1]), 1e-6)
        return _THINNEST if part is Part.BLADES else 1.0

    def gap(self, size: Values) -> Array:
        """What the seal's gap has gained."""
        return np.asarray(np.interp(size, self.efficiency_losses, self.gaps))

    def wear(self, sizes: Mapping[Part, Values]) -> Wear:
        seal, gland, blades = (sizes.get(part, 0.0) for part in Part)
        return Wear(self.gap(seal), gland, blades)
