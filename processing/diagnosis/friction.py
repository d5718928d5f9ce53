"""Darcy friction factors: in a blade channel (eq. 2.4, after Sun) and in a slit seal."""

import numpy as np

from processing.curves import Array
from processing.diagnosis.solver import Values

_CRITICAL = 2300.0
# Shah's f·Re·√x⁺ for a boundary layer that grows from a duct's entry.
_ENTRY = 13.76
_STRAIGHT = 1 / 860


def blend(laminar: Values, turbulent: Values, reynolds: Values, critical: Values) -> Array:
    """Passes smoothly from one regime to the other, so that a fit meets no step."""
    share = 1 / (1 + np.asarray(critical / reynolds) ** 8)
    return np.asarray(laminar + share * (turbulent - laminar))


def straight_pipe(reynolds: Values, relative_roughness: Values) -> Array:
    """64/Re, then Churchill's formula.

    >>> round(float(straight_pipe(1e5, 1e-3)), 4), round(float(straight_pipe(500.0, 0.0)), 3)
    (0.0223, 0.128)
    """
    return blend(64 / reynolds, _churchill(reynolds, relative_roughness), reynolds, _CRITICAL)


def _churchill(reynolds: Values, relative_roughness: Values) -> Array:
    inner = (7 / np.maximum(reynolds, 100.0)) ** 0.9 + 0.27 * relative_roughness
    return np.asarray(8 / (2.457 * np.log(inner)) ** 2)


def section_factor(reynolds: Values, width: Values, height: Values) -> Array:
    """For a rectangle in place of a circle. A square duct has f·Re = 56.9 in place of 64.

    >>> round(64 * float(section_factor(100.0, 1.0, 1.0)), 1)
    56.9
    """
    shape = _section_shape(width, height)
    return blend(1 / shape, shape**-0.25, reynolds, _CRITICAL)


def _section_shape(width: Values, height: Values) -> Array:
    aspect = np.minimum(width, height) / np.maximum(width, height)
    return np.asarray(2 / 3 + 11 / 24 * aspect * (2 - aspect))


def curvature_factor(reynolds: Values, bend: Values, laminar_share: Values = 1.0) -> Array:
    """`bend` is the hydraulic radius over the radius of curvature, d_H/2R.

    A bend keeps the flow laminar past Re = 2300. Its laminar factor belongs on 64/Re, which is
    `laminar_share` of the straight pipe's friction; on all of it, it would put a step in the head.

    >>> round(float(curvature_factor(1e5, 0.1)), 3)
    1.413
    """
    laminar, turbulent = _curvature(reynolds, bend)
    critical = np.where(bend > _STRAIGHT, 2e4 * np.abs(bend) ** 0.32, _CRITICAL)
    return np.maximum(blend(laminar * laminar_share, turbulent, reynolds, critical), 1.0)


def _curvature(reynolds: Values, bend: Values) -> tuple[Array, Array]:
    """In laminar flow, and in turbulent."""
    bend = np.maximum(bend, 1e-9)
    y = reynolds * bend**2
    # The published branches do not meet, and each cell's step would be a tooth on the head curve.
    laminar = np.where(bend > _STRAIGHT, 0.266 * reynolds**0.389 * bend**0.1945, 1.0)
    turbulent = blend(0.962 + 0.092 * y**0.25, y**0.05, y, 300.0)
    return np.maximum(laminar, 1.0), np.maximum(turbulent, 1.0)


def rotation_factor(reynolds: Values, spin_reynolds: Values, laminar_share: Values = 1.0) -> Array:
    """`spin_reynolds` is ω·d_H²/ν; `laminar_share` is as for a bend.

    >>> round(float(rotation_factor(1e5, 1e4)), 3)
    1.331
    """
    laminar, turbulent = _rotation(reynolds, spin_reynolds)
    critical = np.where(spin_reynolds >= 28, 1070 * np.abs(spin_reynolds) ** 0.23, _CRITICAL)
    return np.maximum(blend(laminar * laminar_share, turbulent, reynolds, critical), 1.0)


def _rotation(reynolds: Values, spin_reynolds: Values) -> tuple[Array, Array]:
    """In laminar flow, and in turbulent."""
    spin = np.maximum(spin_reynolds, 1e-9)
    k = np.maximum(reynolds * spin, 220.0)
    slow = 0.0883 * k**0.25 * (1 + 11.2 * k**-0.325)
    # Kept away from its pole at 4.45.
    root = np.sqrt(np.maximum(spin, 28.0))
    laminar = blend(slow, 0.0672 * root / (1 - 2.11 / root), spin, reynolds / 2)
    k = spin**2 / reynolds
    turbulent = blend(0.942 + 0.058 * k**0.282, 0.942 * k**0.05, k, 15.0)
    is_turning = spin > 1e-9
    return np.maximum(laminar * is_turning, 1.0), np.maximum(turbulent, 1.0)


def channel(
    reynolds: Values,
    relative_roughness: Values,
    sides: tuple[Values, Values],
    bend: Values,
    spin_reynolds: Values,
    diameters: Values,
) -> Array:
    """Eq. (2.4). Each regime has its own factors, and the greater friction holds.

    So a thicker liquid never meets less friction, as it would if the flow were taken to stay
    laminar up to the high critical Re of a long, smooth bend. A channel is only a few `diameters`
    long, so its boundary layers grow all along it, which adds a loss that goes as √ν.

    >>> round(float(channel(100.0, 0.0, (1.0, 1.0), 0.0, 0.0, 1e9)), 3)
    0.569
    """
    shape = _section_shape(*sides)
    bent, spun = _curvature(reynolds, bend), _rotation(reynolds, spin_reynolds)
    laminar = 64 / reynolds / shape * bent[0] * spun[0]
    entry = _ENTRY / np.sqrt(reynolds * diameters)
    rough = _churchill(np.maximum(reynolds, _CRITICAL), relative_roughness)
    return np.asarray(np.maximum(laminar, rough * shape**-0.25 * bent[1] * spun[1]) + entry)


def slit(reynolds: Values, spin_reynolds: Values, relative_roughness: Values) -> Array:
    """Gülich's λ between a turning wall and a still one. Both numbers are on twice the gap.

    The stage model does not use it: its seals leak by the law of `processing.wear`.

    >>> round(float(slit(200.0, 0.0, 0.0)), 2), round(float(slit(1e4, 1e4, 0.01)), 4)
    (0.48, 0.0454)
    """
    laminar = 96 / reynolds * (1 + 0.2 * (spin_reynolds / 2000) ** 1.03)
    still = 0.31 / np.log10(0.135 * relative_roughness + 6.5 / np.maximum(reynolds, 100.0)) ** 2
    turbulent = still * (1 + 0.19 * (spin_reynolds / reynolds) ** 2) ** 0.375
    return blend(laminar, turbulent, np.hypot(reynolds, spin_reynolds / 2), 2000.0)
