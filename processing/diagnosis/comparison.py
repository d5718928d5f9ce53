"""What differs between two sweeps, beyond their noise: generalised least squares.

Both sweeps share one smooth curve, which is free. So they need not be taken at the same flows,
and an error of the model that is the same in both is not taken for wear.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial, legendre
from scipy.linalg import orth, solve_triangular

from processing.curves import Array, Span
from processing.diagnosis.pairing import Circumstances, Mask, Pairing
from processing.diagnosis.sweep import FEWEST_FLOWS, Accuracy, count_flows

# Of a reading. It is assumed where points are few, and gives way to their own scatter.
USUAL_NOISE, _USUAL_NOISE_WEIGHT = 0.005, 6
# Of an instrument's gain between the two sweeps where nothing says better, one standard deviation.
DRIFT = Accuracy.load
# Its zero moves by this share of that, at the highest reading.
_ZERO = 0.2
# A curve's shape is repeated to this share of its level, and a catalogue's is met to this share
# of the tolerance on its level.
_REPEATABILITY, _CATALOGUE_SHAPE = 0.002, 0.4
# For each share of flow that a thicker liquid costs, it adds about so much torque.
_THICK_TORQUE = 1.0
# The share of the torque that is dry friction, and does not follow the density.
_DRY_FRICTION = 0.05
# A motor's answer to its voltage depends on its load and its saturation; per ln(ratio).
_VOLTAGE_DOUBT = 0.3
# Friction changes with speed, which stretches the curves along the flow; per ln(ratio).
_REYNOLDS_DOUBT = 0.03
# A floating impeller rides, and so leaks, differently at another speed; as a share of the mean
# flow, per ln(ratio). The P37 does so.
_FLOATING_DOUBT = 0.08
# An instrument keeps this share of its noise at full scale when it reads zero.
_NOISE_FLOOR = 0.25
_STRAY_SIGMAS, _STRAY_SHARE, _MOST_STRAYS = 6.0, 0.03, 2


def _polynomials(flow: Array, span: Span, degree: int) -> Array:
    return np.asarray(legendre.legvander(2 * (flow - span[0]) / (span[1] - span[0]) - 1, degree))


@dataclass(frozen=True)
class Channel:
    """Head, or load, at the points of both sweeps."""

    flow: Array
    later: Mask
    overlap: Span
    # What is compared: the measured values, or what a model leaves of them.
    data: Array
    # The baseline's measured curve, smoothed.
    level: Polynomial
    # Errors that move many points together: a row for each, one standard deviation.
    shifts: Array
    noise: float = USUAL_NOISE

    @cached_property
    def sigma(self) -> Array:
        """The flowmeter's noise counts too, through the curve's slope."""
        level, slope = self.level(self.flow), self.level.deriv()(self.flow)
        floor = _NOISE_FLOOR * np.abs(level).max()
        return np.asarray(self.noise * np.sqrt(level**2 + (self.flow * slope) ** 2 + floor**2))

    @cached_property
    def shared(self) -> Array:
        degree = min(6, max(3, count_flows(self.flow[~self.later]) - 3))
        return _polynomials(self.flow, (self.flow.min(), self.flow.max()), degree)

    @cached_property
    def difference(self) -> Array:
        """Any smooth change of the later sweep."""
        fewest = min(count_flows(self.flow[own]) for own in (self.later, ~self.later))
        return _polynomials(self.flow, self.overlap, 3 if fewest >= 8 else 2) * self.later[:, None]

    @cached_property
    def whitener(self) -> Array:
        """Turns values at the points into independent unit errors, less the shared curve."""
        covariance = np.diag(self.sigma**2) + self.shifts.T @ self.shifts
        plain = solve_triangular(np.linalg.cholesky(covariance), np.eye(len(self.flow)), lower=True)
        shared = orth(plain @ self.shared)
        return np.asarray(plain - shared @ (shared.T @ plain))

    def change(self, stretches: Sequence[Span]) -> tuple[Array, Array]:
        """The mean change over each stretch of flow as a share of the level, and the covariance."""
        design = self.whitener @ self.difference
        covariance = np.linalg.pinv(design.T @ design)
        coefficients = covariance @ design.T @ self.whitener @ self.data
        degree = len(coefficients) - 1
        grids = [np.linspace(*stretch, 21) for stretch in stretches]
        means = np.array(
            [_polynomials(x, self.overlap, degree).mean(0) / self.level(x).mean() for x in grids]
        )
        return means @ coefficients, means @ covariance @ means.T

    def free_change(self) -> Array:
        """The smooth change that fits best, at each point."""
        both = np.hstack([self.shared, self.difference]) / self.sigma[:, None]
        found = np.linalg.lstsq(both, self.data / self.sigma)[0]
        return self.difference @ found[self.shared.shape[1] :]

    def unexplained(self, residuals: Array) -> float:
        """The χ² that a free smooth change would take off these whitened residuals."""
        return float(np.sum((orth(self.whitener @ self.difference).T @ residuals) ** 2))

    def common_curve(self, data: Array, flow: Array) -> Array:
        """The smooth curve that both sweeps share in these data."""
        found = np.linalg.lstsq(self.shared / self.sigma[:, None], data / self.sigma)[0]
        span = (float(self.flow.min()), float(self.flow.max()))
        return _polynomials(np.clip(flow, *span), span, len(found) - 1) @ found

    def doubting(self, signal: Array, gain: float, shape: float) -> "Channel":
        """Allows for a model that has the size and the shape of this change only roughly right."""
        size = float(np.sqrt(np.mean(signal[self.later] ** 2)))
        extra = [gain * signal, *(shape * size * self.difference.T)]
        return replace(self, shifts=np.vstack([self.shifts, *extra]))

    def scatter(self) -> tuple[Array, Array, int]:
        """Weighted residuals about free curves, their leverages, and the degrees of freedom."""
        basis = orth(np.hstack([self.shared, self.difference]) / self.sigma[:, None])
        data = self.data / self.sigma
        return data - basis @ (basis.T @ data), (basis**2).sum(axis=1), len(data) - basis.shape[1]

    def with_own_noise(self) -> "Channel":
        residuals, _leverages, freedom = self.scatter()
        variance = (residuals @ residuals + _USUAL_NOISE_WEIGHT) / (freedom + _USUAL_NOISE_WEIGHT)
        return replace(self, noise=self.noise * float(np.sqrt(variance)))

    def stray(self) -> int | None:
        """The point that is both improbable beside the others and large enough to matter."""
        residuals, leverages, freedom = self.scatter()
        free = np.maximum(1 - leverages, 1e-6)
        own = residuals**2 / free
        worst = int(own.argmax())
        rest = (residuals @ residuals - own[worst]) / max(freedom - 1, 1)
        miss = abs(residuals[worst]) * self.sigma[worst] / free[worst]
        is_large = miss > _STRAY_SHARE * np.abs(self.level(self.flow)).max()
        return worst if freedom > 5 and is_large and own[worst] > _STRAY_SIGMAS**2 * rest else None


@dataclass(frozen=True)
class Comparison:
    head: Channel
    load: Channel
    # Among the points of the pairing: those compared, and those left out as misreadings.
    used: Mask
    strays: tuple[int, ...]
    circumstances: Circumstances = field(default_factory=Circumstances)

    @property
    def channels(self) -> tuple[Channel, Channel]:
        return self.head, self.load


def compare(pairing: Pairing, data: Array) -> Comparison:
    """`data` has a row for head and one for load."""
    used, strays = pairing.usable, list[int]()
    while True:
        head, load = (_channel(pairing, data, row, used) for row in (0, 1))
        stray = next((s for s in (head.stray(), load.stray()) if s is not None), None)
        # A sweep that has only just enough points can spare none.
        is_spare = stray is not None and np.sum(head.later == head.later[stray]) > FEWEST_FLOWS
        if stray is None or not is_spare or len(strays) == _MOST_STRAYS:
            head, load = head.with_own_noise(), load.with_own_noise()
            return Comparison(head, load, used, tuple(strays), pairing.circumstances)
        strays.append(int(np.flatnonzero(used)[stray]))
        used[strays[-1]] = False


def _channel(pairing: Pairing, data: Array, row: int, used: Mask) -> Channel:
    flow, later, values = pairing.flow[used], pairing.later[used], pairing.values[row, used]
    level = Polynomial.fit(flow[~later], values[~later], 3)
    value, by_flow = level(flow), flow * level.deriv()(flow)
    apart = np.log(pairing.ratio[used])
    doubt = pairing.doubt
    shifts = [later * own for own in _between_sweeps(pairing, row, flow, value, by_flow)]
    shifts.append(doubt.speed * apart * (2 * value - by_flow))
    shifts.append(_REYNOLDS_DOUBT * apart * by_flow)
    shifts.append(_FLOATING_DOUBT * apart * flow.mean() * level.deriv()(flow))
    if row:
        bends = value.std() * _polynomials(flow, pairing.overlap, 3).T[1:]
        shifts += [doubt.load * apart * value, *(doubt.shape * apart * bends)]
    return Channel(flow, later, pairing.overlap, data[row, used], level, np.array(shifts))


def _between_sweeps(
    pairing: Pairing, row: int, flow: Array, value: Array, by_flow: Array
) -> list[Array]:
    """What the instruments, the liquid and the supply may do to a sound pump's later sweep."""
    known, even = pairing.circumstances, np.ones_like(value)
    gain, liquids = known.accuracy.load if row else known.accuracy.head, known.liquids
    shape = _CATALOGUE_SHAPE * gain if known.catalogue else _REPEATABILITY
    shifts = [
        gain * value,
        known.accuracy.flow * by_flow,
        _ZERO * min(gain, DRIFT) * value.max() * even,
        *(shape * value.mean() * _polynomials(flow, pairing.overlap, 3).T[1:]),
    ]
    if not row:
        slip = known.slip * np.hypot(np.log(known.flux), liquids.density_change / 2)
        thicker = liquids.thickening * by_flow
        return [*shifts, thicker, known.head_error * even, slip * (2 * value - by_flow)]
    drag = np.hypot(_THICK_TORQUE * liquids.thickening, _DRY_FRICTION * liquids.density_change)
    shifts += [drag * value.mean() * even, _VOLTAGE_DOUBT * np.log(known.flux) * value]
    return shifts if liquids.density_known else [*shifts, liquids.density_change * value]
