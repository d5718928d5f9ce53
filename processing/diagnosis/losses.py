"""The formulas of slip, shock, leakage and mechanical loss (sections 2 and 3 of the paper)."""

import math

import numpy as np

from processing.curves import Array
from processing.diagnosis.geometry import Annulus, Cascade, Gland
from processing.diagnosis.solver import Values
from processing.units import GRAVITY
from processing.wear.seal import gap_area, next_velocity

_SHOCK = 0.5
# Ours: a round figure that puts shut-off power near half that of the best point.
_RECIRCULATION = 0.05
WATER_VISCOSITY = 1e-6
# Ours, for shrouds, seal rings and thrust washers: the P47 needs about 3, the P100 about 5.
_VISCOUS_DRAG = 4.5


def wiesner(impeller: Cascade) -> float:
    """The slip factor σ. The whole ratio is cubed, where the paper cubes its numerator.

    >>> from processing.diagnosis.geometry import Edge
    >>> edges = Edge(0.035, 0.01, math.pi / 6), Edge(0.05, 0.01, math.pi / 6)
    >>> round(wiesner(Cascade(*edges, blades=7, thickness=0.002)), 4)
    0.7919
    """
    sine = math.sin(impeller.outlet.angle)
    limit = math.exp(-8.16 * sine / impeller.blades)
    excess = max(impeller.inlet.radius / impeller.outlet.radius - limit, 0.0) / (1 - limit)
    return (1 - math.sqrt(sine) / math.pow(impeller.blades, 0.7)) * (1 - excess**3)


def shock_head(mismatch: Values) -> Array:
    """Lost where the liquid's tangential velocity misses the blade's direction by so much, m.

    >>> round(float(shock_head(4.0)), 3)
    0.408
    """
    return np.asarray(_SHOCK * mismatch**2 / (2 * GRAVITY))


def front_seal_head(theoretical: Values, rim_speed: Values, radius_ratio: float) -> Array:
    """Eq. (3.3), m.

    >>> round(float(front_seal_head(12.0, 15.0, 0.6)), 2)
    7.03
    """
    static = theoretical - _kinetic(theoretical, rim_speed)
    return np.asarray(static - _side_room(rim_speed, radius_ratio))


def hub_seal_head(theoretical: Values, rim_speed: Values, radius_ratio: float) -> Array:
    """Eq. (3.5), whose first term is g·H²/2u², m.

    >>> round(float(hub_seal_head(12.0, 15.0, 0.3)), 2)
    5.75
    """
    return np.asarray(_kinetic(theoretical, rim_speed) + _side_room(rim_speed, radius_ratio))


def _kinetic(theoretical: Values, rim_speed: Values) -> Values:
    return GRAVITY * theoretical**2 / (2 * rim_speed**2)


def _side_room(rim_speed: Values, radius_ratio: float) -> Values:
    return rim_speed**2 / (8 * GRAVITY) * (1 - radius_ratio**2)


def leakage(
    seal: Annulus, gap: Values, head: Values, omega: Values, viscosity: float, guess: Values
) -> Array:
    """Eqs. (3.2) and (3.4), m³/s, with λ taken at the `guess`. Repeat until they agree.

    The law is that of `processing.wear`, in which the speed `omega` plays no part.

    >>> seal, flow = Annulus(radius=0.02, length=1e-9, gap=2e-4), 1e-4
    >>> round(1e6 * float(leakage(seal, seal.gap, 3.0, 300.0, 1e-6, flow)), 1)
    158.2
    """
    area = gap_area(seal.radius, gap)
    return area * next_velocity(guess / area, gap, seal.length, viscosity, head)


def viscous_power(radius: float, omega: Values, density: Values, viscosity: float) -> Array:
    """What a liquid thicker than water adds to an impeller's drag, W: k·ρω³r⁵/√Re, less water's.

    >>> round(float(viscous_power(0.05, 400.0, 1000.0, 25e-6)))
    360
    """
    layers = math.sqrt(max(viscosity, WATER_VISCOSITY)) - math.sqrt(WATER_VISCOSITY)
    return np.asarray(_VISCOUS_DRAG * density * omega**2.5 * radius**4 * layers)


def disk_power(
    radius: float,
    side_gap: float,
    roughness: float,
    omega: Values,
    density: Values,
    viscosity: float,
) -> Array:
    """Eqs. (3.8) and (3.9) for both shrouds, with Gülich's coefficient and roughness factor, W.

    >>> round(float(disk_power(0.036, 0.002, 0.0, 304.7, 998.2, 1e-6)), 1)
    5.6
    """
    reynolds, gap = omega * radius**2 / viscosity, side_gap / radius
    smooth = 12.5 / np.maximum(reynolds, 1e3)
    rough = (np.log(smooth) / np.log(smooth + 0.2 * roughness / radius)) ** 2.15
    turbulent = 0.02 * reynolds**-0.2 * (1 + gap) / (1 + gap / 2) * rough
    factor = math.pi / (2 * reynolds * gap) + turbulent
    return np.asarray(2 * factor * density * omega**3 * radius**5)


def gland_power(gland: Gland, omega: Values) -> Array:
    """Eq. (3.10), W.

    >>> round(float(gland_power(Gland(0.01, 0.005, 5, 1e6, 0.05, 0.05), 300.0)), 1)
    305.7
    """
    ratio = gland.sliding_friction / gland.static_friction
    squeeze = gland.pressure * math.expm1(2 * gland.static_friction * gland.rings)
    ring = math.pi * gland.shaft_radius**2 * gland.ring_thickness
    return np.asarray(omega * ring * ratio * squeeze)


def bearing_power(bearing: Annulus, omega: Values, dynamic_viscosity: float) -> Array:
    """Eq. (3.11), W.

    >>> round(float(bearing_power(Annulus(0.01, 0.03, 5e-5), 300.0, 0.02)), 2)
    6.79
    """
    surface = math.tau * bearing.radius * bearing.length
    return np.asarray(dynamic_viscosity * (omega * bearing.radius) ** 2 / bearing.gap * surface)


def recirculation_power(radius: float, omega: Values, density: Values, share: Values) -> Array:
    """k·ρω³r⁵·(1 − Q/Q₀)^2.5, W. `share` is the flow over the shock-free flow.

    >>> round(float(recirculation_power(0.05, 300.0, 1000.0, 0.75)), 2)
    13.18
    """
    shortfall = np.maximum(1 - share, 0.0)
    return np.asarray(_RECIRCULATION * density * omega**3 * radius**5 * shortfall**2.5)
