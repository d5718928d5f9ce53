"""Bounded least squares for a model that takes many sets of parameters in one call."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from processing.curves import Array

# One number, or one for each flow, for each trial set of parameters, or for both.
Values = float | Array
_STEP = 1e-5


@dataclass(frozen=True)
class Solution:
    parameters: Array
    residuals: Array
    jacobian: Array

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)


def solve(
    residuals: Callable[[list[Array]], Array], start: Array, lower: Array, upper: Array
) -> Solution:
    """`residuals` gets a column of trial values for each parameter, and gives a row per trial.

    So the whole Jacobian costs one pass through the model.

    >>> line = lambda p: p[0] * np.array([1.0, 2.0]) - np.array([3.0, 6.0])
    >>> solve(line, np.array([1.0]), np.array([0.0]), np.array([2.0])).parameters.round(3)
    array([2.])
    """
    steps = _STEP * (upper - lower)

    @lru_cache(maxsize=1)
    def linearised(point: tuple[float, ...]) -> tuple[Array, Array]:
        trials = np.array(point) + np.vstack([np.zeros_like(steps), np.diag(steps)])
        rows = residuals([column[:, None] for column in trials.T])
        return rows[0], (rows[1:] - rows[0]).T / steps

    def values(point: Array) -> Array:
        return linearised(tuple(point))[0]

    def jacobian(point: Array) -> Array:
        return linearised(tuple(point))[1]

    found = least_squares(
        values,
        start,
        jacobian,
        bounds=(lower, upper),
        x_scale=upper - lower,
        ftol=1e-4,
        xtol=1e-6,
        max_nfev=60,
    )
    return Solution(found.x, *linearised(tuple(found.x)))
