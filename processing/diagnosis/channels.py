"""Continuity and momentum along a blade channel (eqs. 2.1 to 2.4), by finite differences."""

import math

import numpy as np

from processing.curves import Array
from processing.diagnosis import friction
from processing.diagnosis.geometry import Cascade, Edge
from processing.diagnosis.solver import Values
from processing.units import GRAVITY

CELLS = 12


def open_area(cascade: Cascade, edge: Edge, thinning: Values) -> Array:
    """Across the meridional flow, less what the blades block.

    >>> edge = Edge(radius=0.05, height=0.01, angle=math.pi / 6)
    >>> round(1e6 * float(open_area(Cascade(edge, edge, 7, 0.002, 0.05), edge, 0.0)))
    2862
    """
    blocked = cascade.blades * cascade.thickness * (1 - thinning) / math.sin(edge.angle)
    return np.asarray((math.tau * edge.radius - blocked) * edge.height)


def friction_head(
    cascade: Cascade,
    flow: Values,
    omega: Values,
    thinning: Values,
    viscosity: float,
    roughness: float,
    cells: int = CELLS,
) -> Array:
    """The last term of eq. (2.2), summed over cells of equal radial step, m.

    The other terms are exact differentials: see `pressure_head`. A diffuser has `omega` 0.
    """
    inlet, outlet = cascade.inlet, cascade.outlet
    middles = (np.arange(cells) + 0.5) / cells
    radius = inlet.radius + middles * (outlet.radius - inlet.radius)
    height = inlet.height + middles * (outlet.height - inlet.height)
    angle = inlet.angle + middles * (outlet.angle - inlet.angle)
    sine, across = np.sin(angle), outlet.radius - inlet.radius
    length = cascade.length or abs(across) * float(np.mean(1 / sine))
    steps = length / sine / np.sum(1 / sine)
    turning = math.copysign(1.0, across) * (outlet.angle - inlet.angle) / cells / steps
    curvature = np.abs(np.cos(angle) / radius - turning)

    flows, omegas, lost = (np.asarray(value)[..., None] for value in (flow, omega, thinning))
    width = math.tau * radius * sine / cascade.blades - cascade.thickness * (1 - lost)
    velocity = flows / (cascade.blades * width * height)
    diameter = 2 * width * height / (width + height)
    reynolds = np.maximum(velocity * diameter / viscosity, 1e-6)
    bend, spin = diameter * curvature / 2, omegas * diameter**2 / viscosity
    walls = roughness / diameter, (width, height)
    factor = friction.channel(reynolds, *walls, bend, spin, length / diameter)
    return np.asarray(np.sum(factor * steps / diameter * velocity**2, axis=-1) / (2 * GRAVITY))


def pressure_head(
    blade_speeds: tuple[Values, Values], velocities: tuple[Values, Values], lost: Values
) -> Array:
    """Eq. (2.2) from inlet to outlet: the rise of static head, m. Velocities are relative.

    >>> round(float(pressure_head((5.0, 15.0), (6.0, 4.0), lost=0.5)), 2)
    10.72
    """
    (u1, u2), (w1, w2) = blade_speeds, velocities
    return np.asarray((u2**2 - u1**2 + w1**2 - w2**2) / (2 * GRAVITY) - lost)
