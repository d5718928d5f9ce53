"""The change of each curve in the low, the middle and the high third of the flows."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from processing.curves import Array, Span
from processing.diagnosis.comparison import Channel, Comparison
from processing.diagnosis.evidence import weigh
from processing.diagnosis.geometry import Part

# Standard errors, for a change to count.
_SURE = 3.3
_SMALLEST = 0.004
# Weights on the low, the middle and the high third of the flows.
LOW, MIDDLE, HIGH = np.eye(3)
_LOWER_PART, _UPPER_PART, _ALL = (LOW + MIDDLE) / 2, (2 * MIDDLE + HIGH) / 3, np.full(3, 1 / 3)


@dataclass(frozen=True)
class Change:
    """Of one curve in each third of the flows, as shares of the baseline."""

    values: Array
    covariance: Array

    def mean(self, weights: Array) -> float:
        return float(weights @ self.values)

    def error(self, weights: Array) -> float:
        return float(np.sqrt(weights @ self.covariance @ weights))

    def above(self, weights: Array, level: float = 0.0, errors: float = _SURE) -> bool:
        least = _SMALLEST if errors == _SURE else _SMALLEST / 2
        return self.mean(weights) - level > max(errors * self.error(weights), least)

    def below(self, weights: Array, level: float = 0.0, errors: float = _SURE) -> bool:
        return self.above(-weights, -level, errors)

    @property
    def moved(self) -> bool:
        stretches = (LOW, MIDDLE, HIGH, _LOWER_PART, _UPPER_PART, _ALL)
        return any(self.above(weights) or self.below(weights) for weights in stretches)


@dataclass(frozen=True)
class Signature:
    thirds: tuple[Span, ...]
    head: Change
    load: Change
    # Only the whole curves can name a part.
    comparison: Comparison | None = field(default=None, repr=False, compare=False)

    @property
    def parts(self) -> tuple[Part, ...] | None:
        """Empty for a sound pump; None for a change that is not to be put down to wear."""
        if self.comparison:
            return weigh(self.comparison).parts
        return None if self.head.moved or self.load.moved else ()


def signature_of(comparison: Comparison) -> Signature:
    edges = np.linspace(*comparison.head.overlap, 4).tolist()
    thirds = tuple(pairwise(edges))

    def change(channel: Channel) -> Change:
        return Change(*channel.change(thirds))

    return Signature(thirds, change(comparison.head), change(comparison.load), comparison)
