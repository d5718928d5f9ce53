"""Scatter and steadiness of repeated readings."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit


def student_95(freedom: int) -> float:
    """Two-sided 95 % factor of Student's distribution.

    >>> round(student_95(4), 3)
    2.776
    """
    return float(stdtrit(freedom, 0.975))


def scatter(values: Sequence[float]) -> float:
    """Random uncertainty of the mean at 95 %, t·s/√n. A single value shows no scatter.

    >>> round(scatter([9.0, 10.0, 11.0]), 3)
    2.484
    """
    count = len(values)
    if count < 2:
        return 0.0
    return student_95(count - 1) * float(np.std(values, ddof=1)) / math.sqrt(count)


def is_steady(values: Sequence[float], drift: float, swing: float) -> bool:
    """Whether the two halves' means differ by at most `drift`, and no value strays over `swing`.

    >>> is_steady([5.0, 5.2, 5.2, 5.0], drift=0.05, swing=0.3)
    True
    >>> is_steady([5.0, 5.1, 5.2, 5.3], drift=0.05, swing=0.3)
    False
    """
    half = len(values) // 2
    if half < 2:
        return False
    mean = math.fsum(values) / len(values)
    change = (math.fsum(values[-half:]) - math.fsum(values[:half])) / half
    return abs(change) <= drift and max(abs(value - mean) for value in values) <= swing
