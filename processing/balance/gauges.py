"""Strain gauges: calibration by weights on a lever, tare, and zero drift."""

import math
from collections.abc import Sequence

import numpy as np

from processing.balance.estimates import Estimate
from processing.messages import Message, PumpbenchError, message
from processing.statistics import student_95

FEWEST_LOADS = 3
# As a share of the run's largest moment.
MOST_DRIFT = 0.01


def sensitivity(points: Sequence[tuple[float, float]], source: str) -> Estimate:
    """Moment per unit of signal, from (signal, moment) pairs; their scatter is its uncertainty.

    >>> round(sensitivity([(10.0, 0.0), (30.0, 0.5), (50.0, 1.0)], "gauge").value, 9)
    0.025
    """
    signals, moments = (np.array(column) - np.mean(column) for column in zip(*points, strict=True))
    together = float(signals @ moments)
    if len(points) < FEWEST_LOADS or abs(together) < 1e-30:
        raise PumpbenchError("balance-bad-gauge", count=FEWEST_LOADS)
    spread = float(signals @ signals)
    slope, freedom = together / spread, len(points) - 2
    residuals = moments - slope * signals
    error = math.sqrt(float(residuals @ residuals) / freedom / spread)
    return Estimate(slope, {source: student_95(freedom) * error})


def tared(
    readings: Sequence[Estimate],
    elapsed: Sequence[float],
    before: Estimate,
    after: Estimate,
    source: str,
) -> list[Estimate]:
    """Less a zero that moves evenly from `before` to `after`; `elapsed` runs from 0 to 1.

    The drift may not have been even, so half of it is uncertain in the middle of the run.

    >>> [moment] = tared([Estimate(0.80)], [0.5], Estimate(0.10), Estimate(0.12), "drift")
    >>> round(moment.value, 6), round(moment.uncertainty, 6)
    (0.69, 0.01)
    """
    drift = after - before
    return [
        reading
        - before
        - drift * share
        + Estimate(0, {source: 2 * share * (1 - share) * drift.value})
        for reading, share in zip(readings, elapsed, strict=True)
    ]


def drift_notices(
    moments: Sequence[Estimate], drift: Estimate, run: str, gauge: str
) -> list[Message]:
    """A drift that noise could explain is not one."""
    largest = max(abs(moment.value) for moment in moments)
    if abs(drift.value) - drift.uncertainty <= MOST_DRIFT * largest:
        return []
    values = {"value": abs(drift.value), "limit": MOST_DRIFT * largest}
    return [message("balance-zero-drift", run=run, gauge=gauge, **values)]
