"""A duty with its K: gaps, leakage and head over time, and the time to a limit."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from processing.curves import Array
from processing.messages import PumpbenchError
from processing.wear.duty import Duty, WornState
from processing.wear.fitting import Fit
from processing.wear.growth import Growth, jams


@dataclass(frozen=True)
class Moments:
    """NaN stands for no value."""

    times: Array
    gaps: Array
    rates: Array
    # At the head of the new stage, as in the paper.
    leakage: Array
    # The rest need the stage's curve.
    worn_leakage: Array
    heads: Array
    head_loss: Array
    curve_flow: Array


@dataclass(frozen=True)
class Life:
    """The time to a limit; None if it is never reached."""

    gap: float | None
    time: float | None
    # At the ends of K's interval, the sooner first.
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Forecast:
    growth: Growth
    fit: Fit

    @property
    def duty(self) -> Duty:
        return self.growth.duty

    @property
    def jamming_ends(self) -> float | None:
        """None if particles never jam, or never stop."""
        return self.to_gap(self.duty.sand.jamming_gap).time if jams(self.duty) else None

    def at(self, times: ArrayLike) -> Moments:
        duty, moments = self.duty, np.asarray(times, dtype=float)
        gaps = self.growth.gap_after(self.fit.k, moments)
        known = np.where(np.isnan(gaps), math.nan, 1.0)
        usable = np.nan_to_num(gaps, nan=duty.seal.gap)
        nothing = np.full(moments.shape, math.nan)
        worn = WornState(nothing, nothing, nothing, nothing)
        if duty.curve is not None and duty.flow is not None:
            worn = duty.worn(usable, duty.flow)
        return Moments(
            times=moments,
            gaps=gaps,
            rates=known * self.growth.rate_at(self.fit.k, usable),
            leakage=known * duty.leakage_at_head(usable, duty.head),
            worn_leakage=known * worn.leakage,
            heads=known * worn.head,
            head_loss=known * worn.head_loss,
            curve_flow=known * worn.curve_flow,
        )

    def gap_band(self, times: ArrayLike) -> tuple[Array, Array] | None:
        if self.fit.interval is None:
            return None
        low, high = (self.growth.gap_after(k, times) for k in self.fit.interval)
        return low, high

    def to_gap(self, gap: float) -> Life:
        time = self.growth.time_to(self.fit.k, gap)
        if time is None or self.fit.interval is None:
            return Life(gap, time)
        low, high = self.fit.interval
        return Life(gap, time, (time * self.fit.k / high, time * self.fit.k / low))

    def to_head_loss(self, share: float) -> Life:
        """The first gap at which it is lost: in a curve's saddle the head may rise at first."""
        losses = self._losses
        reached = np.flatnonzero(losses >= share)
        if not len(reached):
            return Life(None, None)
        around = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return self.to_gap(float(np.interp(share, losses[around], self.growth.gaps[around])))

    @cached_property
    def _losses(self) -> Array:
        duty = self.duty
        if duty.flow is None:
            raise PumpbenchError("wear-needs-curve")
        return duty.worn(self.growth.gaps, duty.flow).head_loss
