"""The gap over time (eqs. 9 and 10).

The rate depends on the gap alone, so ds/dt = K·m·w³·c separates: K·c·t = ∫ ds/(m·w³). That
integral, the exposure, is taken once for a duty and then serves every K, time and limit.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from processing.curves import Array
from processing.wear.duty import Duty
from processing.wear.seal import wall_velocity

JAMMING_FACTOR = 10.0
# Far beyond any real seal, so that a forecast that runs away is still shown, with a warning.
_WIDEST_GAP = 10.0
_STEP = 0.01


def wear_rate(k: float, velocity: ArrayLike, concentration: float, jammed: ArrayLike) -> Array:
    """K·w³·c, m/s, and ten times that while particles jam in the gap (eqs. 9 and 10).

    >>> round(float(wear_rate(4e-13, 10.0, 10.0, jammed=True)) * 3.6e6, 3)  # mm/h
    0.144
    """
    factor = np.where(np.asarray(jammed), JAMMING_FACTOR, 1.0)
    return np.asarray(k * factor * np.asarray(velocity) ** 3 * concentration)


@dataclass(frozen=True)
class Growth:
    """The gap at which jamming ends is a node twice over, with the rate before and after."""

    duty: Duty
    gaps: Array
    # ds/dt for K·c = 1.
    unit_rates: Array
    exposures: Array

    def gap_after(self, k: ArrayLike, time: ArrayLike) -> Array:
        """NaN beyond the widest gap."""
        exposure = np.asarray(k) * self.duty.sand.concentration * np.asarray(time)
        return np.asarray(np.interp(exposure, self.exposures, self.gaps, right=math.nan))

    def time_to(self, k: float, gap: float) -> float | None:
        """Zero for a gap that the new seal has already, None for one that is never reached."""
        if gap <= self.gaps[0]:
            return 0.0
        pace = k * self.duty.sand.concentration
        if pace == 0 or gap > self.gaps[-1]:
            return None
        return float(np.interp(gap, self.gaps, self.exposures)) / pace

    def rate_at(self, k: float, gap: ArrayLike) -> Array:
        unit_rate = np.interp(np.asarray(gap), self.gaps, self.unit_rates)
        return np.asarray(k * self.duty.sand.concentration * unit_rate)


def grow(duty: Duty) -> Growth:
    start, event = duty.seal.gap, duty.sand.jamming_gap
    jamming = _nodes(start, event) if jams(duty) else np.empty(0)
    gaps = np.concatenate([jamming, _nodes(max(start, event), _WIDEST_GAP)])
    velocity = wall_velocity(duty.wearing_velocity(gaps), duty.speed, duty.seal.radius)
    rates = wear_rate(1.0, velocity, 1.0, jammed=np.arange(len(gaps)) < len(jamming))
    return Growth(duty, gaps, rates, cumulative_trapezoid(1 / rates, gaps, initial=0))


def jams(duty: Duty) -> bool:
    """In the new seal. A particle of exactly 3s/4 does not, whatever the last bit says."""
    return duty.sand.jamming_gap > duty.seal.gap * (1 + 1e-12)


def _nodes(first: float, last: float) -> Array:
    return np.geomspace(first, last, 2 + int(math.log(last / first) / _STEP))
