"""Reading a measured curve between its points, with the points' uncertainties."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyvander

from processing.balance.estimates import Estimate, mean, propagate, weighted
from processing.curves import Array, Span

_DEGREE = 4
# Points closer than this share of the span are repeats of one point.
_REPEAT = 0.01
# Beyond its ends a curve follows the chord of this share of its span.
_CHORD = 0.25
_SLOPE_STEP = 0.02


class Through:
    """A least-squares polynomial, with its residuals joined by straight lines and added back.

    It passes through every point as a spline would, but close noisy points cannot make it swing.
    """

    def __init__(self, points: Sequence[tuple[Estimate, Estimate]]) -> None:
        ordered = sorted(points, key=lambda point: point[0].value)
        self.span: Span = (ordered[0][0].value, ordered[-1][0].value)
        self._width = self.span[1] - self.span[0]
        groups: list[list[tuple[Estimate, Estimate]]] = []
        for point in ordered:
            if groups and point[0].value - groups[-1][0][0].value <= _REPEAT * self._width:
                groups[-1].append(point)
            else:
                groups.append([point])
        xs = [mean([x for x, _ in group]) for group in groups]
        self._ys = [mean([y for _, y in group]) for group in groups]
        self.count = len(groups)
        if self.count > 1:
            self._nodes = np.array([self._scaled(x.value) for x in xs])
            powers = polyvander(self._nodes, min(_DEGREE, self.count - 1))
            self._fit = np.linalg.pinv(powers)
            self._residuals = np.eye(self.count) - powers @ self._fit
            # An error in a point's abscissa acts as one in its ordinate, through the slope.
            self._ys = [y - self._shift(x) for x, y in zip(xs, self._ys, strict=True)]

    def covers(self, x: float, margin: float = 1e-9) -> bool:
        """`margin` is a share of the span."""
        slack = margin * self._width + 1e-9 * abs(x)
        return self.span[0] - slack <= x <= self.span[1] + slack

    def __call__(self, x: Estimate) -> Estimate:
        """
        >>> curve = Through([(Estimate(x), Estimate(x * x)) for x in (0.0, 1.0, 3.0, 4.0)])
        >>> round(curve(Estimate(2.0)).value, 9), round(curve(Estimate(5.0)).value, 9)
        (4.0, 23.0)
        """
        if self.count == 1:
            return self._ys[0]
        return weighted(self._weights(self._scaled(x.value)), self._ys) + self._shift(x)

    def _scaled(self, x: float) -> float:
        return (x - self.span[0]) / self._width

    def _weights(self, x: float) -> Array:
        if not 0 <= x <= 1:
            end, inner = (0.0, _CHORD) if x < 0 else (1.0, 1 - _CHORD)
            reach = (x - end) / (end - inner)
            return (1 + reach) * self._weights(end) - reach * self._weights(inner)
        joined = [np.interp(x, self._nodes, column) for column in self._residuals.T]
        return np.asarray(polyvander(x, len(self._fit) - 1)[0] @ self._fit + joined)

    def _shift(self, x: Estimate) -> Estimate:
        """What the errors of `x` do to the curve's value there."""
        at = self._scaled(x.value)
        change = self._weights(at + _SLOPE_STEP) - self._weights(at - _SLOPE_STEP)
        slope = float(change @ [y.value for y in self._ys]) / (2 * _SLOPE_STEP * self._width)
        return Estimate(0.0, x.parts) * slope


class Line:
    """Least squares. Needs two different abscissas."""

    def __init__(self, xs: Sequence[Estimate], ys: Sequence[Estimate]) -> None:
        fit = np.linalg.pinv(polyvander([x.value for x in xs], 1))
        slope = float(fit[1] @ [y.value for y in ys])
        moved = [y - Estimate(0.0, x.parts) * slope for x, y in zip(xs, ys, strict=True)]
        self.intercept, self.slope = (weighted(row, moved) for row in fit)

    def __call__(self, x: Estimate) -> Estimate:
        return propagate(lambda a, b, at: a + b * at, self.intercept, self.slope, x)


class PowerLaw:
    """y = C·xᵐ through positive points, as leakage follows a pressure drop."""

    def __init__(self, points: Sequence[tuple[Estimate, Estimate]]) -> None:
        xs, ys = ([propagate(math.log, point[n]) for point in points] for n in (0, 1))
        self._line = Line(xs, ys)
        self.exponent = self._line.slope.value
        self.span: Span = (min(x.value for x, _ in points), max(x.value for x, _ in points))
        # Of the worst point, as a share of its value.
        self.misfit = max(abs(self._line(x).value - y.value) for x, y in zip(xs, ys, strict=True))

    def __call__(self, x: Estimate) -> Estimate:
        """
        >>> law = PowerLaw([(Estimate(1.0), Estimate(3.0)), (Estimate(16.0), Estimate(12.0))])
        >>> round(law(Estimate(4.0)).value, 9)
        6.0
        """
        return propagate(math.exp, self._line(propagate(math.log, x)))
