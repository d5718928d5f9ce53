"""Which points are to blame when no smooth curve describes them all.

A bad point drags a least-squares curve away from its neighbours, so the largest residuals do not
name it. The culprits are the fewest points without which the rest agree.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.polynomial import legendre

from processing.curves import Array, fit, stray_points

# Beyond these, trying every set of points takes too long, and they are taken out one by one.
_MOST_SETS = 600
_MOST_CULPRITS = 20
# Naming a point costs as much as a residual of this share of the limit.
_PRICE = 0.75
# A term that the others reproduce this closely adds nothing to a curve.
_REDUNDANT = 1e-6


@dataclass(frozen=True)
class Strays:
    # By index: how far the point lies from the curve of the others, as a share of its scale.
    distances: dict[int, float]
    # False if the points are so scattered that no few of them are to blame.
    isolated: bool = True


def curve_terms(flows: Array, catalogue: Array, count: int) -> Array:
    """The catalogue's curve and a polynomial: few terms can then follow any sound pump."""
    scaled = 2 * (flows - flows.min()) / np.ptp(flows) - 1
    shape = catalogue / np.abs(catalogue).max()
    return np.column_stack([shape, legendre.legvander(scaled, count - 2)])


def find_strays(terms: Array, values: Array, scales: Array, limit: float) -> Strays:
    """The points over `limit` from the least-squares sum of `terms`, as a share of `scales`."""
    scaled = terms / scales[:, None], values / scales
    misses = _misses(*scaled)
    if np.abs(misses).max() <= limit:
        return Strays({})
    most = min(len(values) // 3, len(values) - terms.shape[1] - 1, _MOST_CULPRITS)
    if culprits := _fewest(*scaled, limit, most) or _one_by_one(*scaled, limit, most):
        return Strays(distances(terms, values, scales, culprits))
    far = np.flatnonzero(np.abs(misses) > limit)
    return Strays({int(index): float(misses[index]) for index in far}, isolated=False)


def distances(terms: Array, values: Array, scales: Array, of: list[int]) -> dict[int, float]:
    """Of these points from the curve through the others."""
    terms, values = terms / scales[:, None], values / scales
    rest = np.delete(np.arange(len(values)), of)
    misses = values - terms @ (np.linalg.pinv(terms[rest], _REDUNDANT) @ values[rest])
    return {index: float(misses[index]) for index in sorted(of)}


def _misses(terms: Array, values: Array) -> Array:
    """Residuals, each enlarged by as much as its point draws the curve to itself."""
    inverse = np.linalg.pinv(terms, _REDUNDANT)
    leverage = (terms * inverse.T).sum(axis=1)
    return np.asarray(
        (values - terms @ (inverse @ values)) / np.sqrt(np.maximum(1 - leverage, 1e-6))
    )


def _fewest(terms: Array, values: Array, limit: float, most: int) -> list[int]:
    """One more culprit is named only if the rest then agree much better."""
    price, best, culprits = (_PRICE * limit) ** 2, math.inf, list[int]()
    for size in range(1, most + 1):
        if math.comb(len(values), size) > _MOST_SETS or best <= size * price:
            break
        for left_out in map(list, combinations(range(len(values)), size)):
            own, rest = np.delete(terms, left_out, axis=0), np.delete(values, left_out)
            residuals = values - terms @ (np.linalg.pinv(own, _REDUNDANT) @ rest)
            cost = size * price + float(np.sum(np.delete(residuals, left_out) ** 2))
            all_far = np.abs(residuals[left_out]).min() > limit
            if cost < best and all_far and np.abs(_misses(own, rest)).max() <= limit:
                best, culprits = cost, left_out
    return culprits


def _one_by_one(terms: Array, values: Array, limit: float, most: int) -> list[int]:
    rest, culprits = list(range(len(values))), list[int]()
    while len(culprits) <= most:
        misses = np.abs(_misses(terms[rest], values[rest]))
        if misses.max() <= limit:
            return culprits
        culprits.append(rest.pop(int(misses.argmax())))
    return []


def strays_without_catalogue(
    flows: Sequence[float], values: Sequence[float], degree: int
) -> list[int]:
    """Those that `stray_points` finds, less the ones that only a worse point put there."""
    found = stray_points(fit(flows, values, degree), flows, values)
    at, own = np.array(flows), np.array(values)
    rest, culprits = list(range(len(flows))), list[int]()
    while len(found) > 1 and len(culprits) < min(len(found), _MOST_CULPRITS):
        if len(set(at[rest])) <= degree + 2:
            break
        terms = legendre.legvander(2 * (at[rest] - at.min()) / np.ptp(at) - 1, degree)
        culprits.append(rest.pop(int(np.abs(_misses(terms, own[rest])).argmax())))
        others = at[rest].tolist(), own[rest].tolist()
        if not stray_points(fit(*others, degree), *others):
            return sorted(culprits)
    return found
