"""Fitting a cause to the change between two sweeps, and choosing among sets of worn parts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from operator import itemgetter

import numpy as np

from processing.curves import Array
from processing.diagnosis.causes import Amounts, Unknown
from processing.diagnosis.comparison import Comparison
from processing.diagnosis.geometry import Part
from processing.diagnosis.solver import Solution, Values, solve

# What a part must take off χ² to be named: 3.1 standard errors.
PRICE = 9.6
# What a free smooth change may still take off it, before a cause is held not to fit.
_MOST_UNEXPLAINED = 26.0
# How well the shape of a cause's effect is known, as a share of the effect.
_SHAPE_DOUBT = 0.04
Z_95 = 1.96

# From sizes to the change of head and of load at the compared points.
Effect = Callable[[Mapping[Part, Values]], tuple[Array, Array]]
Change = Callable[[Amounts], tuple[Array, Array]]
Parts = tuple[Part, ...]


@dataclass(frozen=True)
class Estimate:
    size: float
    # The 95 % interval.
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    # Empty for a sound pump; None when no set of faults explains the change.
    parts: Parts | None
    # Of every part that was tried, named or not.
    estimates: dict[Part, Estimate]


@dataclass(frozen=True)
class Trial:
    """One explanation of the change, at its best."""

    comparison: Comparison
    change: Change
    unknowns: Mapping[str, Unknown]
    solution: Solution

    @classmethod
    def of(cls, comparison: Comparison, change: Change, unknowns: Mapping[str, Unknown]) -> "Trial":
        if not unknowns:
            nothing = Solution(np.empty(0), _whitened(comparison, (0.0, 0.0)), np.empty((0, 0)))
            return cls(comparison, change, unknowns, nothing)
        low, high, usual, doubt = np.array([[*vars(own).values()] for own in unknowns.values()]).T

        def residuals(columns: list[Array]) -> Array:
            changes = change(dict(zip(unknowns, columns, strict=True)))
            return np.hstack([_whitened(comparison, changes), (np.hstack(columns) - usual) / doubt])

        # Short of the ends, so that the Jacobian's step stays inside them.
        start = np.clip(usual, low + 0.05 * (high - low), high - 0.05 * (high - low))
        found = solve(residuals, start, low, high - 1e-4 * (high - low))
        return cls(comparison, change, unknowns, found)

    @property
    def amounts(self) -> dict[str, float]:
        return dict(zip(self.unknowns, self.solution.parameters.tolist(), strict=True))

    @property
    def chi_square(self) -> float:
        return self.solution.chi_square

    @property
    def unexplained(self) -> float:
        """The χ² that a free smooth change would still take off."""
        changes = self.change(self.amounts)
        head, load = (
            own.doubting(change, 0.0, _SHAPE_DOUBT)
            for own, change in zip(self.comparison.channels, changes, strict=True)
        )
        left = np.split(_whitened(replace(self.comparison, head=head, load=load), changes), 2)
        strained = self.solution.residuals[2 * len(head.flow) :]
        return head.unexplained(left[0]) + load.unexplained(left[1]) + float(strained @ strained)

    @property
    def fits(self) -> bool:
        return self.unexplained <= _MOST_UNEXPLAINED

    def estimate(self, size_of: Callable[[Amounts], Values]) -> Estimate:
        """Of anything that follows from the amounts and cannot be negative."""
        jacobian, amounts = self.solution.jacobian, self.amounts
        # The ranges leave what the data cannot see with an interval about as wide as its range.
        ranges = np.array([own.high - own.low for own in self.unknowns.values()])
        covariance = np.linalg.inv(jacobian.T @ jacobian + np.diag(ranges**-2))
        size, step = float(size_of(amounts)), 1e-4
        slopes = [(size_of(amounts | {n: v + step}) - size) / step for n, v in amounts.items()]
        width = Z_95 * float(np.sqrt(np.array(slopes) @ covariance @ np.array(slopes)))
        return Estimate(max(size, 0.0), max(size - width, 0.0), max(size, 0.0) + width)


def _whitened(comparison: Comparison, changes: tuple[Values, Values]) -> Array:
    pairs = zip(comparison.channels, np.broadcast_arrays(*changes), strict=True)
    return np.hstack([(own.data - change) @ own.whitener.T for own, change in pairs])


def part_trials(
    comparison: Comparison,
    change: Change,
    unknowns: Mapping[Part, Mapping[str, Unknown]],
    beside: Mapping[str, Unknown] | None = None,
) -> Callable[..., Trial]:
    """Gives the trial of the parts that it is called with, fitting each set once.

    The unknowns `beside` are fitted with every set.
    """

    @cache
    def fitted(parts: frozenset[Part]) -> Trial:
        wanted = {n: own for p in unknowns if p in parts for n, own in unknowns[p].items()}
        return Trial.of(comparison, change, {**wanted, **(beside or {})})

    return lambda *parts: fitted(frozenset(parts))


def likeliest(trial: Callable[..., Trial], every: Parts) -> Parts:
    sets = [parts for count in range(len(every) + 1) for parts in combinations(every, count)]
    return min(sets, key=lambda parts: trial(*parts).chi_square + PRICE * len(parts))


def fit_faults(comparison: Comparison, effect: Effect, largest: Mapping[Part, float]) -> Fit:
    """The same choice among effects of the caller's own."""
    unknowns = {part: {part.value: Unknown(0.0, most)} for part, most in largest.items()}
    trial = part_trials(comparison, lambda a: effect({Part(n): a[n] for n in a}), unknowns)
    named = likeliest(trial, tuple(largest))
    if not trial(*named).fits:
        return Fit(None, {})
    return Fit(named, {p: trial(p, *named).estimate(itemgetter(p.value)) for p in largest})
