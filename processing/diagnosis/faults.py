"""Which faults, and of what size, turn the calibrated model into the later sweep."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from processing.curves import Array
from processing.diagnosis.comparison import Comparison
from processing.diagnosis.geometry import Part
from processing.diagnosis.solver import Solution, Values, solve

# What a fault must take off χ² to be named: 3.3 standard errors.
_PRICE = 11.0
# What a free smooth change may still take off it, before the faults are held not to fit.
_MOST_UNEXPLAINED = 30.0
# How well the model knows a fault's effect, in size and in shape: one standard deviation.
_GAIN_DOUBT, _SHAPE_DOUBT = 0.12, 0.08
Z_95 = 1.96

# From sizes to the change of head and of load at the compared points.
Effect = Callable[[Mapping[Part, Values]], tuple[Array, Array]]
_Parts = tuple[Part, ...]


@dataclass(frozen=True)
class Estimate:
    size: float
    # The 95 % interval.
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    # Empty for a sound pump; None when no set of faults explains the change.
    parts: _Parts | None
    # Of every part that was tried, named or not.
    estimates: dict[Part, Estimate]


def fit_faults(comparison: Comparison, effect: Effect, largest: Mapping[Part, float]) -> Fit:
    every = tuple(largest)

    def fit(parts: _Parts, against: Comparison) -> Solution:
        return _solve(against, effect, {part: largest[part] for part in parts})

    first = fit(every, comparison)
    signals = effect(dict(zip(every, first.parameters, strict=True)))
    head, load = (
        channel.doubting(signal, _GAIN_DOUBT, _SHAPE_DOUBT)
        for channel, signal in zip(comparison.channels, signals, strict=True)
    )
    doubted = replace(comparison, head=head, load=load)
    sets = [parts for count in range(len(every) + 1) for parts in combinations(every, count)]
    fits = {parts: fit(parts, doubted) for parts in sets}
    # A sound pump has no effect to be in doubt about.
    fits[()] = fit((), comparison)
    named = min(sets, key=lambda parts: fits[parts].chi_square + _PRICE * len(parts))
    judge = doubted if named else comparison
    halves = zip(judge.channels, np.split(fits[named].residuals, 2), strict=True)
    if sum(channel.unexplained(left) for channel, left in halves) > _MOST_UNEXPLAINED:
        return Fit(None, {})
    estimates = {}
    for part in every:
        parts = tuple(other for other in every if other in named or other is part)
        estimates[part] = _estimate(fits[parts], parts.index(part), largest[part])
    return Fit(named, estimates)


def _solve(comparison: Comparison, effect: Effect, largest: Mapping[Part, float]) -> Solution:
    def whitened(changes: tuple[Values, Values]) -> Array:
        pairs = zip(comparison.channels, changes, strict=True)
        return np.hstack([(own.data - change) @ own.whitener.T for own, change in pairs])

    if not largest:
        return Solution(np.empty(0), whitened((0.0, 0.0)), np.empty((0, 0)))
    upper = np.array(list(largest.values()))
    # Short of the ends, so that the Jacobian's step stays inside them.
    return solve(
        lambda sizes: whitened(effect(dict(zip(largest, sizes, strict=True)))),
        0.1 * upper,
        np.zeros_like(upper),
        0.9999 * upper,
    )


def _estimate(solution: Solution, index: int, largest: float) -> Estimate:
    information = solution.jacobian.T @ solution.jacobian
    # The small term leaves a size that the data cannot see with an interval of its whole range.
    covariance = np.linalg.inv(information + 1e-6 * np.eye(len(information)))
    size, width = float(solution.parameters[index]), Z_95 * covariance[index, index] ** 0.5
    return Estimate(size, max(size - float(width), 0.0), min(size + float(width), largest))
