"""A motorised throttle valve."""

import math
from dataclasses import dataclass

TRAVEL_TIME = 10.0
_LAG = 0.6
_BACKLASH = 0.004
_RANGEABILITY = 50.0


@dataclass
class Valve:
    """Positions run from 0, closed, to 1."""

    command: float = 1.0
    actuator: float = 1.0
    plug: float = 1.0

    def step(self, dt: float) -> None:
        wanted = (self.command - self.actuator) * (1 - math.exp(-dt / _LAG))
        self.actuator += min(max(wanted, -dt / TRAVEL_TIME), dt / TRAVEL_TIME)
        # The stem is longer than the stroke, so that the plug seats despite the backlash.
        stem = self.actuator * (1 + 4 * _BACKLASH) - 2 * _BACKLASH
        dragged = min(max(self.plug, stem - _BACKLASH / 2), stem + _BACKLASH / 2)
        self.plug = min(max(dragged, 0.0), 1.0)

    @property
    def capacity(self) -> float:
        """A share of the open valve's, on an equal-percentage characteristic."""
        return math.expm1(self.plug * math.log(_RANGEABILITY)) / (_RANGEABILITY - 1)
