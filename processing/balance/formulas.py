"""The equations of Ageev, Druzhinin and Grigoryan's balance tests. Speeds are in rad/s."""

import math

from processing.units import GRAVITY


def rim_friction(
    density: float, factor: float, speed: float, outer: float, inner: float, width: float
) -> float:
    """Friction of the paraffin that closes an impeller's outlet, W (eq. 1).

    `outer` and `inner` are the rim's diameters, and `width` its length along the slope,
    (r₁ − r₂)/sin γ. Dividing r₁⁵ − r₂⁵ by r₁ − r₂ leaves no 0/0 for a cylinder.

    >>> round(rim_friction(1000, 0.002, 300, outer=0.08, inner=0.07, width=0.01), 3)
    3.385
    >>> round(rim_friction(1000, 0.002, 300, outer=0.08, inner=0.08, width=0.01), 3)
    4.343
    """
    mean_r4 = sum((outer / 2) ** n * (inner / 2) ** (4 - n) for n in range(5)) / 5
    return math.pi * density * factor * speed**3 * mean_r4 * width


def rim_friction_factor(speed: float, diameter: float, viscosity: float) -> float:
    """ξ for eq. 1: the one that gives a disk face Gülich's turbulent 0.02·Re^−0.2·ρω³r⁵.

    >>> round(rim_friction_factor(250, 0.04, 1e-6), 5)
    0.00318
    """
    reynolds = speed * (diameter / 2) ** 2 / viscosity
    return 5 / math.pi * 0.02 * math.pow(reynolds, -0.2)


def hydraulic_power(power: float, friction: float, disk: float) -> float:
    """What a fixed impeller gives the liquid, W (eq. 2).

    >>> round(hydraulic_power(220.5, 8.6, 18.1), 1)
    193.8
    """
    return power - friction - disk


def head_from_power(power: float, flow: float, density: float) -> float:
    """Theoretical head, m, from the hydraulic power and the flow through the impeller (eq. 3).

    >>> round(head_from_power(193.77, 219.52 / 86400, 998.2), 3)
    7.791
    """
    return power / (density * GRAVITY * flow)


def liquid_power(flow: float, head: float, density: float) -> float:
    """ρgQH, W: useful power, the losses of eqs. 4 and 5, and the hydraulic power of eq. 10.

    >>> round(liquid_power(19.518 / 86400, 7.791, 998.2), 2)
    17.23
    """
    return density * GRAVITY * flow * head


def volumetric_efficiency(flow: float, leakage: float) -> float:
    """Eq. 6. Eqs. 7 and 8 are plain ratios.

    >>> volumetric_efficiency(180.0, 20.0)
    0.9
    """
    return flow / (flow + leakage)


def leakage_swirl_head(flow: float, leakage: float, speed: float, seal_diameter: float) -> float:
    """By how much a floating impeller's theoretical head exceeds a fixed one's, m (eq. 9).

    >>> round(leakage_swirl_head(180.0, 20.0, 304.7, 0.052), 3)
    0.32
    """
    return leakage / (flow + leakage) * (speed * seal_diameter / 2) ** 2 / (2 * GRAVITY)


def thrust_loss(power: float, friction: float, disk: float, hydraulic: float) -> float:
    """Friction of a floating impeller's thrust washer, W (eq. 11).

    >>> round(thrust_loss(259.5, 8.6, 18.1, 218.8), 1)
    14.0
    """
    return power - (friction + disk + hydraulic)


def circulation(moment: float, flow: float, density: float) -> float:
    """The circulation that a row of vanes takes out of the flow, m²/s (eqs. 12 and 15).

    >>> round(circulation(0.017238, 250 / 86400, 998.2), 4)
    0.0375
    """
    return math.tau * moment / (density * flow)


def circulation_head(circulation: float, speed: float) -> float:
    """The head of a change in circulation, m (eqs. 13 and 16; with eq. 12 it gives eq. 14).

    >>> round(circulation_head(circulation(0.718, 250 / 86400, 998.2), 304.7), 2)
    7.72
    """
    return speed * circulation / (math.tau * GRAVITY)


def lever_moment(mass: float, arm: float) -> float:
    """Of a weight on a level lever, N·m.

    >>> round(lever_moment(0.5, 0.1), 4)
    0.4903
    """
    return mass * GRAVITY * arm
