"""A seal at work: what it leaks, and what the leak costs the stage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from processing.curves import Array, Span, grid
from processing.messages import PumpbenchError
from processing.wear.seal import Seal, axial_velocity, balanced_velocity, gap_area

# Keeps the liquid moving where a curve ends at zero head.
_LEAST_HEAD = 1e-9


@dataclass(frozen=True)
class HeadCurve:
    """Of the stage with its new seal."""

    flows: tuple[float, ...]
    heads: tuple[float, ...]

    def __call__(self, flow: ArrayLike) -> Array:
        """Level before the first point, and straight on after the last."""
        beyond = np.maximum(np.asarray(flow) - self.flows[-1], 0.0)
        return np.asarray(self._spline(np.clip(flow, *self.span)) + self._end_slope * beyond)

    @property
    def span(self) -> Span:
        return self.flows[0], self.flows[-1]

    @cached_property
    def highest(self) -> float:
        return float(self(grid(self.span)).max())

    def scaled(self, flow_ratio: float, head_ratio: float) -> "HeadCurve":
        return HeadCurve(
            tuple(flow * flow_ratio for flow in self.flows),
            tuple(head * head_ratio for head in self.heads),
        )

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.flows, self.heads)

    @cached_property
    def _end_slope(self) -> float:
        return min(float(self._spline(self.flows[-1], 1)), 0.0)


@dataclass(frozen=True)
class Sand:
    # kg per m³ of the mixture.
    concentration: float
    particle: float

    @property
    def jamming_gap(self) -> float:
        """Particles jam while d > 3s/4 (eq. 10)."""
        return 4 * self.particle / 3


def concentration_by_mass(share: float, solids_density: float, liquid_density: float) -> float:
    """kg/m³ from the solids' share of the mixture's mass.

    >>> round(concentration_by_mass(0.2, solids_density=2000, liquid_density=1000), 1)
    222.2
    """
    return share / (share / solids_density + (1 - share) / liquid_density)


@dataclass(frozen=True)
class Duty:
    seal: Seal
    sand: Sand
    speed: float
    # Across the new seal. It drives the wear; the loss of head is read from the curve as it is.
    head: float
    viscosity: float = 1e-6
    flow: float | None = None
    curve: HeadCurve | None = None
    # Whether the falling head drives less liquid through the gap, and so slows the wear.
    feedback: bool = False

    def __post_init__(self) -> None:
        if self.feedback and self.curve_head is None:
            raise PumpbenchError("wear-needs-curve")

    @property
    def curve_head(self) -> float | None:
        return None if self.curve is None or self.flow is None else float(self.curve(self.flow))

    def velocity_at_head(self, gap: ArrayLike, head: Array | float) -> Array:
        """Axial, with the head held."""
        return axial_velocity(gap, self.seal.length, self.viscosity, head)

    def wearing_velocity(self, gap: Array) -> Array:
        if not self.feedback or self.flow is None:
            return self.velocity_at_head(gap, self.head)
        kept = 1 - self.worn(gap, self.flow).head_loss
        return self.velocity_at_head(gap, self.head * np.maximum(kept, _LEAST_HEAD))

    def leakage_at_head(self, gap: ArrayLike, head: Array | float) -> Array:
        return gap_area(self.seal.radius, gap) * self.velocity_at_head(gap, head)

    def worn(self, gap: ArrayLike, flow: ArrayLike) -> "WornState":
        """Solves H = H_new(Q + q(s, H) − q_new) for head and leakage together.

        The new seal's leakage is in the curve already, so only the extra shifts it.
        """
        curve = self.curve
        if curve is None:
            raise PumpbenchError("wear-needs-curve")
        gaps, flows = np.broadcast_arrays(np.asarray(gap, float), np.asarray(flow, float))
        new_heads = np.maximum(curve(flow), _LEAST_HEAD)
        start = flows - self.leakage_at_head(np.full(new_heads.shape, self.seal.gap), new_heads)
        area = gap_area(self.seal.radius, gaps)
        velocity = balanced_velocity(
            gaps, self.seal.length, self.viscosity, lambda c: curve(start + area * c), curve.highest
        )
        leakage = area * velocity
        heads = np.maximum(curve(start + leakage), 0.0)
        return WornState(leakage, start + leakage, heads, 1 - heads / new_heads)


@dataclass(frozen=True)
class WornState:
    leakage: Array
    # Where on the new stage's curve the impeller now works.
    curve_flow: Array
    head: Array
    # As a share of the new stage's head.
    head_loss: Array
