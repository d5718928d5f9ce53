"""K from measured gaps, by least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import chdtri, ndtri

from processing.curves import Array
from processing.messages import PumpbenchError
from processing.statistics import student_95
from processing.wear.growth import Growth

_SCAN_POINTS = 200
# Beyond a factor of e^7, about a thousand, the interval says nothing.
_WIDEST_SPREAD = 7.0


@dataclass(frozen=True)
class Measurements:
    times: tuple[float, ...]
    gaps: tuple[float, ...]
    # The standard uncertainty of one gap, if it is known.
    error: float | None = None

    def check(self, new_gap: float) -> None:
        """Several gaps at one time, as of several stages, count by their mean."""
        if len(self.times) != len(self.gaps) or not self.times:
            raise PumpbenchError("wear-lengths", times=len(self.times), gaps=len(self.gaps))
        times, gaps = np.array(self.times), np.array(self.gaps)
        means = [(float(time), float(gaps[times == time].mean())) for time in np.unique(times)]
        if means[0][0] == 0 and not math.isclose(means[0][1], new_gap, rel_tol=1e-6):
            raise PumpbenchError("wear-start-differs", value=means[0][1], limit=new_gap)
        for (_earlier, before), (time, after) in pairwise([(0.0, new_gap), *means]):
            if after < before * (1 - 1e-6):
                raise PumpbenchError("wear-shrinks", value=after, limit=before, hours=time / 3600)


@dataclass(frozen=True)
class Fit:
    k: float
    # The standard uncertainty and the 95 % interval; None where the data cannot give them.
    uncertainty: float | None = None
    interval: tuple[float, float] | None = None


def fit_k(growth: Growth, measured: Measurements) -> Fit:
    new_gap = growth.duty.seal.gap
    measured.check(new_gap)
    if growth.duty.sand.concentration == 0:
        raise PumpbenchError("wear-no-sand")
    # The gap at time zero says nothing of K, and must not count as a degree of freedom.
    later = np.array(measured.times) > 0
    times, gaps = np.array(measured.times)[later], np.array(measured.gaps)[later]
    if not len(gaps) or gaps[times == times.max()].mean() <= new_gap * (1 + 1e-6):
        raise PumpbenchError("wear-none-measured")

    def squares(log_k: float) -> float:
        total = float(np.sum((growth.gap_after(math.exp(log_k), times) - gaps) ** 2))
        return total if math.isfinite(total) else 1e30

    # The end of jamming is a kink, which can give the sum several minima: scan, then refine.
    own = [(growth.time_to(1.0, gap) or 0.0) / time for time, gap in zip(times, gaps, strict=True)]
    lowest = min(own) or min(k for k in own if k) * 1e-6
    scan = np.linspace(math.log(lowest) - 0.01, math.log(max(own)) + 0.01, _SCAN_POINTS)
    best, step = min(scan, key=squares), scan[1] - scan[0]
    offset = minimize_scalar(
        lambda x: squares(best + x), bounds=(-step, step), options={"xatol": 1e-10}
    ).x
    return _with_uncertainty(growth, math.exp(best + offset), times, gaps, measured.error)


def _with_uncertainty(
    growth: Growth, k: float, times: Array, gaps: Array, error: float | None
) -> Fit:
    """Linearised in ln K, so that the interval stays above zero: ∂s/∂ln K = t·ds/dt."""
    fitted = growth.gap_after(k, times)
    spread = _gap_error((fitted - gaps).tolist(), error)
    if spread is None:
        return Fit(k)
    deviation, coverage = spread
    relative = deviation / float(np.linalg.norm(times * growth.rate_at(k, fitted)))
    if not coverage * relative < _WIDEST_SPREAD:
        return Fit(k)
    factor = math.exp(coverage * relative)
    return Fit(k, k * relative, (k / factor, k * factor))


def _gap_error(residuals: Sequence[float], stated: float | None) -> tuple[float, float] | None:
    """A gap's standard error and its 95 % factor: the stated one, unless the scatter belies it."""
    freedom, squares = len(residuals) - 1, math.fsum(r * r for r in residuals)
    if stated and (freedom == 0 or squares / stated**2 <= chdtri(freedom, 0.05)):
        return stated, float(ndtri(0.975))
    return (math.sqrt(squares / freedom), student_95(freedom)) if freedom else None
