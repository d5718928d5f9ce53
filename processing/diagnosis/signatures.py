"""Naming the worn part from the signs of the changes alone (sections 5 to 7 of the paper)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.curves import Array, Span
from processing.diagnosis.comparison import Channel, Comparison
from processing.diagnosis.geometry import Part

# Standard errors: for a change to count, and for it to back up or contradict another.
_SURE, _LIKELY = 3.3, 2.0
_SMALLEST = 0.004
# Weights on the low, the middle and the high third of the flows.
LOW, MIDDLE, HIGH = np.eye(3)
_LOWER_PART, _UPPER_PART, _ALL = (LOW + MIDDLE) / 2, (2 * MIDDLE + HIGH) / 3, np.full(3, 1 / 3)
# Relieved of the gland's drag, the motor runs faster. At most, head gains so much in each third
# for each unit of load lost.
_SPEED_UP = np.array([0.3, 0.4, 0.8])
# "Unchanged" is a change under this share of the other curve's.
_BESIDE = 0.2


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

    @property
    def parts(self) -> tuple[Part, ...] | None:
        """Empty for a sound pump; None for a change that is no part's."""
        if not (self.head.moved or self.load.moved):
            return ()
        tests = (
            (self._is_gland, (Part.GLAND,)),
            (self._is_seal_and_gland, (Part.FRONT_SEAL, Part.GLAND)),
            (self._is_seal, (Part.FRONT_SEAL,)),
            (self._is_blades_and_gland, (Part.BLADES, Part.GLAND)),
            (self._is_blades, (Part.BLADES,)),
            (self._is_seal_and_blades, (Part.FRONT_SEAL, Part.BLADES)),
        )
        return next((parts for test, parts in tests if test()), None)

    def _head_fell(self) -> bool:
        head = self.head
        nowhere_up = not any(head.above(third) for third in np.eye(3))
        # A blockage or cavitation takes head at high flow only.
        early_too = not head.above(MIDDLE, 0.15 * head.mean(HIGH), _LIKELY)
        return nowhere_up and early_too and head.below(_LOWER_PART, errors=_LIKELY)

    def _head_gained(self, allowance: float) -> bool:
        """At middle and high flow, and not all along as after a gain in speed."""
        head = self.head
        gained = head.above(_UPPER_PART, allowance * float(_UPPER_PART @ _SPEED_UP), _LIKELY)
        late = not head.above(LOW - 0.6 * MIDDLE, errors=_LIKELY)
        return gained and late and not head.below(LOW + 0.3 * HIGH, errors=_LIKELY)

    def _load_fell(self) -> bool:
        """Everywhere, as when a constant drag is gone."""
        load = self.load
        return load.below(_ALL) and not any(
            load.above(third - 0.4 * _ALL, errors=_LIKELY) for third in np.eye(3)
        )

    def _is_seal(self) -> bool:
        load = self.load
        leans = load.above(LOW - HIGH, errors=_LIKELY)
        # The level of the load may be in doubt, as at another frequency, and its lean still show.
        rose = load.above(_LOWER_PART, errors=_LIKELY) or (leans and not load.below(LOW))
        # Any drag slows the motor and so costs some head. A leak costs more than that.
        own_fall = self.head.mean(_UPPER_PART) < -_SPEED_UP[2] * load.mean(HIGH)
        return self._head_fell() and rose and own_fall and not load.above(HIGH - 1.3 * LOW)

    def _is_gland(self) -> bool:
        head, lost = self.head, -self.load.mean(_ALL)
        gained = any(head.above(third, lost * float(third @ _SPEED_UP)) for third in np.eye(3))
        fell = any(head.below(w, -_BESIDE * lost) for w in (_LOWER_PART, _UPPER_PART))
        return self._load_fell() and not (gained or fell or self._head_gained(lost))

    def _is_blades(self) -> bool:
        load, gain = self.load, self.head.mean(_UPPER_PART)
        steady = not (load.above(_ALL, 0.5 * gain) or load.below(_ALL, -_BESIDE * gain))
        return self._head_gained(0.0) and steady and not load.above(LOW, 0.3 * gain)

    def _is_seal_and_gland(self) -> bool:
        lean = self.load.mean(LOW - HIGH)
        leans = self.load.above(LOW - HIGH, errors=_LIKELY)
        like_a_leak = leans and lean > -0.4 * self.head.mean(_LOWER_PART)
        return self._head_fell() and like_a_leak and self.load.below(MIDDLE)

    def _is_blades_and_gland(self) -> bool:
        return self._load_fell() and self._head_gained(-self.load.mean(_ALL))

    def _is_seal_and_blades(self) -> bool:
        return self.head.below(LOW) and self.head.above(HIGH) and self.load.above(_LOWER_PART)


def signature_of(comparison: Comparison) -> Signature:
    edges = np.linspace(*comparison.head.overlap, 4).tolist()
    thirds = tuple(pairwise(edges))

    def change(channel: Channel) -> Change:
        return Change(*channel.change(thirds))

    return Signature(thirds, change(comparison.head), change(comparison.load))
