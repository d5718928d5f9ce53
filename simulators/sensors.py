"""Transmitters: gain error, noise and quantisation, and the ways in which they fail."""

import math
import random
from dataclasses import dataclass

from processing.units import Unit
from simulators.options import Failure

_STEPS = 2**14


@dataclass
class Sensor:
    unit: Unit
    # In `unit`.
    low: float
    high: float
    # Limit of error and standard deviation of noise, as shares of the span.
    error: float
    noise: float
    gain: float = 1.0
    reading: float = 0.0
    # Shares of the span.
    zero: float = 0.0
    cut_off: float = 0.0
    step: float = 1 / _STEPS
    failure: Failure | None = None
    _sensed: float = 0.0

    def draw_gain(self, source: random.Random) -> None:
        self.gain = 1 + source.uniform(-0.3, 0.3) * self.error

    def measure(self, true_value: float, source: random.Random) -> None:
        span = self.high - self.low
        # Drawn in any case, so that a failure leaves the other sensors' noise as it was.
        noise = source.gauss(0, self.noise * span)
        if self.failure is Failure.FROZEN:
            return
        if self.failure is not Failure.BLOCKED:
            felt = 0.0 if self.failure is Failure.DEAD else true_value
            self._sensed = self.unit.from_si(felt) * self.gain
        value = self._sensed + self.zero * span + noise
        steps = 0 if abs(value) < self.cut_off * span else round(value / span / self.step)
        self.reading = steps * self.step * span


def round_up(value: float) -> float:
    """The next range in the series that instruments are made in.

    >>> round_up(7.3), round_up(180)
    (10.0, 200.0)
    """
    decade = 10.0 ** math.floor(math.log10(value))
    series = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6, 10)
    return next(float(f"{step * decade:.3g}") for step in series if step * decade >= value)
