"""Least-squares polynomials on a scaled flow axis."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray

from processing.statistics import student_95

Array = NDArray[np.float64]
Span = tuple[float, float]

GRID_POINTS = 1001
# A stray point is both improbable beside the others and large enough to matter.
_STRAY_SIGMAS = 4.0
_STRAY_SHARE = 0.01
# Several stray points hide one another from the first test; this one needs no statistics.
_GROSS_SHARE = 0.04


@dataclass(frozen=True)
class Curve:
    """Σ cᵢ·xⁱ, where x runs from −1 to 1 over the span of the measured flows."""

    span: Span
    coefficients: tuple[float, ...]
    # Covariance of the coefficients times the squared 95 % Student factor.
    confidence: tuple[tuple[float, ...], ...]

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def __call__(self, flow: ArrayLike) -> Array:
        return np.asarray(_powers(flow, self.span, self.degree) @ np.array(self.coefficients))

    def uncertainty(self, flow: ArrayLike) -> Array:
        """Half-width of the 95 % band that the points' scatter about the curve gives it."""
        powers = _powers(flow, self.span, self.degree)
        variance = ((powers @ np.array(self.confidence)) * powers).sum(axis=1)
        return np.asarray(np.sqrt(np.maximum(variance, 0.0)))


def grid(span: Span) -> Array:
    return np.linspace(span[0], span[1], GRID_POINTS)


def _powers(flow: ArrayLike, span: Span, degree: int) -> Array:
    scaled = 2 * (np.asarray(flow, dtype=float) - span[0]) / (span[1] - span[0]) - 1
    return np.asarray(polynomial.polyvander(scaled, degree), dtype=float)


def distinct_flows(flows: Iterable[float], resolution: float) -> list[float]:
    """Rising flows, without those within `resolution` of the last one kept.

    >>> distinct_flows([10.0, 0.0, 10.1, 20.0], resolution=0.4)
    [0.0, 10.0, 20.0]
    """
    kept: list[float] = []
    for flow in sorted(flows):
        if not kept or flow - kept[-1] > resolution:
            kept.append(flow)
    return kept


def usable_degree(wanted: int, flow_count: int) -> int:
    """Lowered so that a point is left over to show scatter, as long as a parabola remains.

    >>> [usable_degree(6, flows) for flows in (2, 3, 4, 7, 8, 20)]
    [1, 2, 2, 5, 6, 6]
    """
    return min(wanted, max(flow_count - 2, min(flow_count - 1, 2)))


def fit(
    flows: Sequence[float],
    values: Sequence[float],
    degree: int,
    *,
    weights: Array | None = None,
    span: Span | None = None,
) -> Curve:
    """`weights` multiply the residuals. The span is by default that of the flows."""
    span = span or (min(flows), max(flows))
    weights = np.ones(len(flows)) if weights is None else weights
    powers = _powers(flows, span, degree) * weights[:, None]
    weighted = np.asarray(values) * weights
    inverse = np.linalg.pinv(powers)
    coefficients = inverse @ weighted
    freedom = len(flows) - degree - 1
    residuals = weighted - powers @ coefficients
    spread = student_95(freedom) ** 2 * (residuals @ residuals) / freedom if freedom > 0 else 0.0
    confidence = spread * inverse @ inverse.T
    return Curve(span, tuple(coefficients.tolist()), tuple(map(tuple, confidence.tolist())))


def noise_gain(flows: Sequence[float], degree: int, span: Span) -> float:
    """The most that a fit at these flows magnifies their scatter, anywhere in the span.

    A line through two points, carried as far again, is 2·y₂ − y₁:

    >>> round(noise_gain([0.0, 1.0], 1, (0.0, 2.0)) ** 2, 6)
    5.0
    """
    inverse = np.linalg.pinv(_powers(flows, span, degree))
    powers = _powers(np.linspace(*span, 101), span, degree)
    return float(np.sqrt(((powers @ (inverse @ inverse.T)) * powers).sum(axis=1).max()))


def stray_points(curve: Curve, flows: Sequence[float], values: Sequence[float]) -> list[int]:
    """Indices of the points far from their fit, by externally studentised residuals."""
    residuals = np.abs(np.asarray(values) - curve(flows))
    largest = float(np.max(np.abs(values)))
    stray = residuals > _GROSS_SHARE * largest
    freedom = len(flows) - curve.degree - 2
    if freedom > 0:
        powers = _powers(flows, curve.span, curve.degree)
        leverage = (powers * np.linalg.pinv(powers).T).sum(axis=1)
        own_share = residuals**2 / np.maximum(1 - leverage, 1e-9)
        variance_of_rest = (residuals @ residuals - own_share) / freedom
        improbable = own_share > _STRAY_SIGMAS**2 * variance_of_rest
        stray |= improbable & (residuals > _STRAY_SHARE * largest)
    return [int(index) for index in np.flatnonzero(stray)]
