"""The pump's head from the pressure at the wellhead."""

import math
from dataclasses import replace

import numpy as np

from processing.diagnosis import conditions, friction
from processing.diagnosis.geometry import Liquid
from processing.diagnosis.sweep import Sweep, Well
from processing.units import GRAVITY

_TUBING_ROUGHNESS = 5e-5


def in_well(sweep: Sweep, well: Well, liquid: Liquid | None = None) -> Sweep:
    """Head is the lift from the level, the wellhead's pressure, and friction in the tubing.

    `liquid` stands in for what the sweep does not state.
    """
    if sweep.wellhead_pressure is None:
        return sweep
    liquid, flow = liquid or Liquid(), np.array(sweep.flow)
    known = conditions.densities(sweep)
    weight = GRAVITY * (liquid.density if known is None else known)
    velocity = np.maximum(flow, 1e-12) / (math.pi * well.bore**2 / 4)
    reynolds = velocity * well.bore / (conditions.viscosity(sweep) or liquid.viscosity)
    darcy = friction.straight_pipe(reynolds, _TUBING_ROUGHNESS / well.bore)
    lost = darcy * well.depth / well.bore * velocity**2 / (2 * GRAVITY)
    head = well.level + (np.array(sweep.wellhead_pressure) - well.casing_pressure) / weight + lost
    return replace(sweep, head=tuple(head.tolist()), well=well)
