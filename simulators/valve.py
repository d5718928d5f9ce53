"""A motorised throttle valve."""

import math
from dataclasses import dataclass, field

from simulators.options import Quirks

TRAVEL_TIME = Quirks.valve_travel
_LAG = 0.6
_RANGEABILITY = 50.0
_SEAT = 0.008
# An actuator that moves less than this share of its travel in a second is at rest.
_AT_REST = 5e-4


@dataclass
class Valve:
    """Positions run from 0, closed, to 1."""

    command: float = 1.0
    actuator: float = 1.0
    plug: float = 1.0
    quirks: Quirks = field(default_factory=Quirks)
    # The share of the open valve's capacity that is left when it is shut.
    leak: float = 0.0
    _wanted: float = 1.0
    _stem: float = 1.0
    _sliding: bool = False

    def step(self, dt: float) -> None:
        quirks = self.quirks
        if abs(self.command - self._wanted) > quirks.dead_zone or self.command in (0, 1):
            self._wanted = self.command
        most = dt / quirks.valve_travel
        move = min(max((self._wanted - self.actuator) * -math.expm1(-dt / _LAG), -most), most)
        self.actuator += move
        self._follow_actuator(at_rest=abs(move) < _AT_REST * dt)
        # The stem is longer than the stroke, so that the plug seats despite the dead band.
        play = quirks.dead_band / 2
        beyond = max(_SEAT, 1.5 * play)
        stem = self._stem * (1 + 2 * beyond) - beyond
        self.plug = min(max(min(max(self.plug, stem - play), stem + play), 0.0), 1.0)

    def _follow_actuator(self, *, at_rest: bool) -> None:
        pull = abs(self.actuator - self._stem)
        self._sliding = (self._sliding and not at_rest) or pull > self.quirks.stiction
        # At either end the actuator presses with all its force.
        at_end = not _SEAT / 2 < self.actuator < 1 - _SEAT / 2 and self._wanted in (0, 1)
        if at_end or (self._sliding and pull >= self.quirks.stick_slip):
            self._stem = self.actuator

    @property
    def capacity(self) -> float:
        """A share of the open valve's."""
        opening = min(self.plug / self.quirks.useful_travel, 1.0)
        if self.quirks.valve_power:
            return max(math.pow(opening, self.quirks.valve_power), self.leak)
        return max(math.expm1(opening * math.log(_RANGEABILITY)) / (_RANGEABILITY - 1), self.leak)
