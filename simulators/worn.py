"""Wear of a stage that is known only by its catalogue curves.

It shares no formula with the diagnosis, so that a mistake there cannot cancel out.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from processing.curves import Array
from processing.stage import StageType

_Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class Worn:
    # Liquid that goes back through the front seal at the highest head, of the nominal flow.
    leak: float = 0.0
    # The gland's drag that is gone, of the power at the nominal flow.
    relief: float = 0.0
    # The share that thinner blades add to the channels' section.
    widening: float = 0.0

    def head(self, stage: StageType, new: _Curve, flow: Array) -> Array:
        return new(self._like_flow(stage, flow))

    def power(self, stage: StageType, new: _Curve, flow: Array) -> Array:
        like, at_rest = new(self._like_flow(stage, flow)), new(np.zeros(1))
        # Wider channels pass more liquid at the same velocities, and the blades work on it all.
        blades = self.widening * (like - at_rest)
        return np.asarray(like + blades - self.relief * stage.power(stage.nominal_flow))

    def _like_flow(self, stage: StageType, flow: Array) -> Array:
        """At which the new stage has the same velocities in its channels."""
        through = flow
        for _ in range(20):
            share = stage.head(np.clip(through, *stage.span)) / max(stage.heads)
            leak = self.leak * stage.nominal_flow * np.sqrt(np.maximum(share, 0.0))
            through = (through + flow + leak) / 2
        return through / (1 + self.widening)
