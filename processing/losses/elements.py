"""Resistances of single elements (Idelchik, Handbook of Hydraulic Resistance).

Each is a coefficient of the velocity head in the element itself. Angles are in degrees.
"""

import math
from enum import StrEnum

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ellipe

_ANGLES = (0, 20, 30, 45, 60, 75, 90, 110, 130, 150, 180)
# The handbook's tables, and not its fitted formulas: only the tables give table 1 of Stasyuk et al.
_BEND_BY_ANGLE = PchipInterpolator(
    _ANGLES, (0.0, 0.31, 0.45, 0.60, 0.78, 0.90, 1.00, 1.13, 1.20, 1.28, 1.40)
)
_ELBOW_BY_ANGLE = PchipInterpolator(
    _ANGLES, (0.0, 0.125, 0.155, 0.318, 0.555, 0.806, 1.188, 1.872, 2.592, 3.204, 3.600)
)
_RECTANGLE_SIDES = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0)
_RECTANGLE_FACTORS = (1.10, 1.08, 1.06, 1.04, 1.02, 1.01, 1.00)
# The radius is the centre line's, so at half the width the inner wall is already a corner.
TIGHTEST_BEND = 0.5


class Section(StrEnum):
    RECTANGULAR = "rectangular"
    OVAL = "oval"


def sharp_turn(angle: float) -> float:
    """A·ζ_m of an elbow with sharp corners (diagram 6-7).

    >>> round(sharp_turn(60), 3)
    0.555
    """
    return float(_ELBOW_BY_ANGLE(angle))


def rounded_turn(angle: float, radius_ratio: float) -> float:
    """A₁·B₁ of a smooth bend (diagram 6-1), with B₁ = 0.21·(r/b)^−2.5 to r/b = 1, then ^−0.5.

    Below r/b = 0.5, where the diagram ends, it goes linearly to the sharp elbow at r/b = 0.

    >>> round(rounded_turn(60, 1.0), 4), round(rounded_turn(90, 4.0), 4)
    (0.1638, 0.105)
    """
    if radius_ratio < TIGHTEST_BEND:
        ends = (sharp_turn(angle), rounded_turn(angle, TIGHTEST_BEND))
        return float(np.interp(radius_ratio, (0.0, TIGHTEST_BEND), ends))
    by_radius = 0.21 * math.pow(radius_ratio, -2.5 if radius_ratio < 1 else -0.5)
    return float(_BEND_BY_ANGLE(angle)) * by_radius


def reynolds_factor(reynolds: float) -> float:
    """k_Re of a turn: 45·λ from Re = 3·10³ to 4·10⁴, with Blasius's λ, and held beyond.

    >>> round(reynolds_factor(1e4), 3), reynolds_factor(1e5)
    (1.424, 1.0)
    """
    return max(45 * 0.3164 / math.pow(max(reynolds, 3e3), 0.25), 1.0)


def side_factor(sides: float, *, sharp: bool) -> float:
    """C₁ of a turn; `sides` is the channel's side across the turn's plane over the side in it.

    >>> [round(side_factor(s, sharp=sharp), 2) for sharp in (True, False) for s in (0.25, 2, 8)]
    [1.1, 0.88, 0.7, 1.3, 0.91, 1.01]
    """
    sides = min(sides, 8.0)
    if sharp:
        return min(0.97 - 0.13 * math.log(sides), 1.1)
    return min(0.85 + 0.125 / sides, 1.3) if sides <= 4 else 1.115 - 0.84 / sides


def expansion(area_ratio: float) -> float:
    """(1 − m)² of the velocity head in the smaller area; m is small over large (diagram 4-1).

    >>> expansion(0.25)
    0.5625
    """
    return (1 - area_ratio) ** 2


def contraction(area_ratio: float) -> float:
    """0.5·(1 − m)^0.75 of the velocity head in the smaller area (diagram 4-9).

    >>> round(contraction(0.25), 3)
    0.403
    """
    return 0.5 * math.pow(1 - area_ratio, 0.75)


def friction_factor(reynolds: float, relative_roughness: float = 0.0) -> float:
    """Darcy's λ by Churchill (1977): 64/Re when laminar, Colebrook's when turbulent.

    >>> round(friction_factor(1000), 4), round(friction_factor(1e6, 0.01), 3)
    (0.064, 0.038)
    """
    turbulent = (2.457 * math.log(math.pow(7 / reynolds, 0.9) + 0.27 * relative_roughness)) ** 16
    transition = (37530 / reynolds) ** 16
    return 8 * math.pow((8 / reynolds) ** 12 + math.pow(turbulent + transition, -1.5), 1 / 12)


def friction(shape: float, darcy: float, length: float, diameter: float) -> float:
    """k·λ·l/D (Stasyuk et al., eq. 9).

    >>> round(friction(shape=1.05, darcy=0.04, length=0.08, diameter=0.007), 2)
    0.48
    """
    return shape * darcy * length / diameter


def hydraulic_diameter(section: Section, area: float, side_ratio: float) -> float:
    """4S/P of a rectangle or an ellipse; `side_ratio` is the short side or axis over the long.

    >>> hydraulic_diameter(Section.RECTANGULAR, area=4.0, side_ratio=0.25)
    1.6
    >>> round(hydraulic_diameter(Section.OVAL, area=math.pi, side_ratio=1.0), 6)
    2.0
    """
    if section is Section.RECTANGULAR:
        return 2 * area / (math.sqrt(area / side_ratio) * (1 + side_ratio))
    half_axis = math.sqrt(area / (math.pi * side_ratio))
    return area / (half_axis * float(ellipe(1 - side_ratio**2)))


def shape_factor(section: Section, side_ratio: float) -> float:
    """The k of eq. 9 in turbulent flow (diagram 2-6).

    >>> shape_factor(Section.RECTANGULAR, 0.2), shape_factor(Section.OVAL, 0.2)
    (1.06, 1.0)
    """
    if section is Section.OVAL:
        return 1.0
    return float(np.interp(side_ratio, _RECTANGLE_SIDES, _RECTANGLE_FACTORS))
