"""Values that carry their uncertainty, source by source (the GUM's linear propagation).

An error that two values share, such as the gain of one torque sensor, cancels in their difference.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

_STEP = 1e-7
# Nothing on a stand is this large: it comes of dividing by next to nothing.
_ABSURD = 1e15


@dataclass(frozen=True)
class Estimate:
    value: float
    # What each independent source adds to the value when it stands at its own 95 % limit.
    parts: Mapping[str, float] = field(default_factory=dict)

    @property
    def uncertainty(self) -> float:
        """Half-width of the 95 % interval.

        >>> a, b = Estimate(260, {"gain": 2.6, "a": 0.3}), Estimate(260, {"gain": 2.6, "b": 0.4})
        >>> (a - b).uncertainty
        0.5
        """
        return math.hypot(*self.parts.values())

    def __add__(self, other: "Estimate") -> "Estimate":
        return weighted([1, 1], [self, other])

    def __sub__(self, other: "Estimate") -> "Estimate":
        return weighted([1, -1], [self, other])

    def __mul__(self, factor: float) -> "Estimate":
        return weighted([factor], [self])


# None is "has no value", and passes through every formula.
Maybe = Estimate | None


def weighted(weights: Iterable[float], terms: Sequence[Estimate]) -> Estimate:
    value = 0.0
    parts: dict[str, float] = {}
    for weight, term in zip(map(float, weights), terms, strict=True):
        value += weight * term.value
        for source, part in term.parts.items():
            parts[source] = parts.get(source, 0.0) + weight * part
    return Estimate(value, parts)


def mean(terms: Sequence[Estimate]) -> Estimate:
    return weighted([1 / len(terms)] * len(terms), terms)


def propagate(formula: Callable[..., float], *arguments: Estimate | float) -> Estimate:
    """
    >>> round(propagate(math.pow, Estimate(3.0, {"x": 0.1}), 2).uncertainty, 4)
    0.6
    """
    terms = [a if isinstance(a, Estimate) else Estimate(a) for a in arguments]
    values = [term.value for term in terms]
    value, slopes = formula(*values), []
    for index, term in enumerate(terms):
        step = _STEP * (abs(term.value) or term.uncertainty) if term.parts else 0.0
        moved = [*values[:index], term.value + step, *values[index + 1 :]]
        slopes.append((formula(*moved) - value) / step if step else 0.0)
    return Estimate(value, weighted(slopes, terms).parts)


def attempt(formula: Callable[..., float], *arguments: Maybe | float) -> Maybe:
    """None if an argument has no value, or the formula has none there."""
    known = [argument for argument in arguments if argument is not None]
    if len(known) < len(arguments):
        return None
    try:
        result = propagate(formula, *known)
    except ArithmeticError:
        return None
    return result if abs(result.value) + result.uncertainty < _ABSURD else None
