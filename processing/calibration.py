"""Correcting an instrument by comparison with a reference."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from processing.messages import PumpbenchError

HIGHEST_DEGREE = 3


@dataclass(frozen=True)
class Calibration:
    """One state of one channel's instrument, in SI. A change makes a new one."""

    serial: str | None = None
    range: tuple[float, float] | None = None
    # Limit of error as a share of full scale.
    error: float | None = None
    performed: date | None = None
    due: date | None = None
    # Pairs of what the instrument indicated and what the reference showed.
    points: tuple[tuple[float, float], ...] = ()
    degree: int = 1
    # Taken off after the curve: the reading with no load, then that of a dead load.
    zero: float = 0.0
    tare: float = 0.0
    # Limit of error as a share of the reading. It adds to `error`.
    reading_error: float | None = None

    def __post_init__(self) -> None:
        if not self.points:
            return
        indicated = sorted({point[0] for point in self.points})
        if not 1 <= self.degree <= HIGHEST_DEGREE or len(indicated) <= self.degree:
            raise PumpbenchError("calibration-points", count=len(indicated), degree=self.degree)
        curve = np.array([self.curve(x) for x in np.linspace(indicated[0], indicated[-1], 101)])
        steps = np.diff(curve) / max(float(np.abs(curve).max()), 1e-300)
        if not ((steps > 1e-9).all() or (steps < -1e-9).all()):
            raise PumpbenchError("calibration-not-monotonic")

    def limit_of_error(self, value: float, span: tuple[float, float]) -> float | None:
        """Of this reading, on an instrument with this range; None if no error is stated.

        >>> Calibration(error=0.001, reading_error=0.005).limit_of_error(100.0, (0.0, 500.0))
        1.0
        """
        if not (self.error or self.reading_error):
            return None
        return (self.error or 0.0) * (span[1] - span[0]) + (self.reading_error or 0.0) * abs(value)

    def full_scale_error(self, span: tuple[float, float]) -> float | None:
        """The largest limit of error, as a share of the span."""
        if not self.reading_error:
            return self.error
        return (self.error or 0.0) + self.reading_error * max(map(abs, span)) / (span[1] - span[0])

    @cached_property
    def coefficients(self) -> tuple[float, ...]:
        """Rising powers of the indicated value."""
        if not self.points:
            return (0.0, 1.0)
        indicated, true = zip(*self.points, strict=True)
        fitted = np.polynomial.Polynomial.fit(indicated, true, self.degree)
        return tuple(float(coefficient) for coefficient in fitted.convert().coef)

    def curve(self, indicated: float) -> float:
        value = 0.0
        for coefficient in reversed(self.coefficients):
            value = value * indicated + coefficient
        return value

    def apply(self, indicated: float) -> float:
        """
        >>> round(Calibration(points=((0.0, 1.0), (10.0, 21.0)), zero=0.5, tare=2.0).apply(5.0), 9)
        8.5
        """
        return self.curve(indicated) - self.zero - self.tare

    @property
    def residuals(self) -> tuple[float, ...]:
        """The corrected reading minus the reference, at each point."""
        return tuple(self.curve(indicated) - true for indicated, true in self.points)
