"""Flow through an annular seal (Ostrovskij and Pesherenko, eqs. 4 to 8), laminar flow included.

The diagnosis leaks by the same law.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from processing.curves import Array
from processing.messages import PumpbenchError
from processing.units import GRAVITY

# 0.5 at the entry and 1.0 at the exit.
_EDGES = 1.5
LAMINAR_BELOW = (96 / 0.3164) ** (4 / 3)
_SUBSTITUTIONS, _HALVINGS = 12, 34


@dataclass(frozen=True)
class Seal:
    radius: float
    length: float
    # Radial, when new.
    gap: float

    def __post_init__(self) -> None:
        if not 0 < self.gap < self.radius:
            raise PumpbenchError("wear-gap-size", limit=self.radius)


def gap_area(radius: float, gap: ArrayLike) -> Array:
    """π·((R + s)² − R²), m².

    >>> round(float(gap_area(0.0268, 0.001)) * 1e6, 1)
    171.5
    """
    width = np.asarray(gap, dtype=float)
    return np.asarray(np.pi * width * (2 * radius + width))


def reynolds(velocity: ArrayLike, gap: ArrayLike, viscosity: float) -> Array:
    """Of the axial flow; the hydraulic diameter is twice the gap.

    >>> round(float(reynolds(10.0, 0.0002, 1e-6)))
    4000
    """
    return np.asarray(2 * np.asarray(gap) * np.asarray(velocity) / viscosity)


def friction_factor(reynolds: ArrayLike) -> Array:
    """Blasius's λ = 0.3164/Re^0.25 (eq. 7), or the laminar 96/Re below Re = 2040, where they meet.

    >>> friction_factor([200.0, 1e4]).round(5).tolist()
    [0.48, 0.03164]
    """
    number = np.maximum(reynolds, 1e-9)
    return np.asarray(np.maximum(96 / number, 0.3164 / np.sqrt(np.sqrt(number))))


def head_across(velocity: ArrayLike, gap: ArrayLike, length: float, viscosity: float) -> Array:
    """(1.5 + λ·L/2s)·c²/2g, m.

    >>> round(float(head_across(10.0, 0.0005, length=0.006, viscosity=1e-6)), 3)
    8.616
    """
    darcy = friction_factor(reynolds(velocity, gap, viscosity))
    resistance = _EDGES + darcy * length / (2 * np.asarray(gap))
    return np.asarray(resistance * np.square(velocity) / (2 * GRAVITY))


def next_velocity(
    guess: ArrayLike, gap: ArrayLike, length: float, viscosity: float, head: Array | float
) -> Array:
    """One step towards the root of eq. 8, exact for laminar flow.

    The greater friction holds, and so the lesser of the two velocities.
    """
    width, drive = np.asarray(gap), 2 * GRAVITY * np.maximum(head, 0.0)
    viscous = 12 * viscosity * length / width**2
    laminar = drive / (viscous + np.sqrt(viscous**2 + _EDGES * drive))
    darcy = friction_factor(np.maximum(reynolds(guess, gap, viscosity), LAMINAR_BELOW))
    return np.asarray(np.minimum(laminar, np.sqrt(drive / (_EDGES + darcy * length / (2 * width)))))


def wall_velocity(axial: ArrayLike, speed: float, radius: float) -> Array:
    """√(c² + (ωR/2)²), m/s: the liquid's velocity along the fixed wall (eq. 4).

    >>> float(wall_velocity(4.0, speed=300.0, radius=0.02))
    5.0
    """
    return np.asarray(np.hypot(axial, speed * radius / 2))


def axial_velocity(gap: ArrayLike, length: float, viscosity: float, head: Array | float) -> Array:
    """Solves eq. 8 for many gaps at once. Each substitution cuts the error at least eightfold.

    >>> round(float(axial_velocity(0.0005, length=0.006, viscosity=1e-6, head=8.616)), 3)
    10.0
    """
    velocity = np.ones(np.shape(gap))
    for _ in range(_SUBSTITUTIONS):
        velocity = next_velocity(velocity, gap, length, viscosity, head)
    return velocity


def balanced_velocity(
    gap: Array, length: float, viscosity: float, head_at: Callable[[Array], Array], highest: float
) -> Array:
    """Solves eq. 8 where the stage's head, at most `highest`, depends on the velocity in turn.

    By bisection, which the saddle of a real head curve cannot throw off.
    """
    step = np.sqrt(2 * GRAVITY * highest / _EDGES) / 2
    velocity = np.full(gap.shape, step)
    for _ in range(_HALVINGS):
        step /= 2
        too_fast = head_across(velocity, gap, length, viscosity) > head_at(velocity)
        velocity = velocity + np.where(too_fast, -step, step)
    return velocity
