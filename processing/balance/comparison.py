"""Where the two methods' theoretical heads agree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from processing.balance.estimates import Estimate
from processing.balance.rows import Row
from processing.curves import Span


@dataclass(frozen=True)
class Compared:
    flow: float
    by_power: Estimate
    by_weighing: Estimate

    @property
    def difference(self) -> Estimate:
        """Errors that the methods share, such as the flowmeter's, largely cancel in it."""
        return self.by_weighing - self.by_power

    @property
    def share(self) -> float:
        return self.difference.value / self.by_power.value

    @property
    def agrees(self) -> bool:
        return abs(self.difference.value) <= self.difference.uncertainty


def compare(
    weighed: Sequence[Row],
    by_power: Callable[[Estimate], Estimate],
    covers: Callable[[float], bool],
) -> tuple[Compared, ...]:
    """At the weighed flows, and only where the first method was measured too."""
    pairs = (
        Compared(row.flow.value, by_power(row.flow), row.theoretical_head)
        for row in weighed
        if row.theoretical_head and covers(row.flow.value)
    )
    return tuple(pair for pair in pairs if pair.by_power.value > 0)


def agreement(compared: Sequence[Compared]) -> list[Span]:
    """Each unbroken stretch of flows over which the heads agree within their uncertainty."""
    stretches = (list(group) for agrees, group in groupby(compared, lambda c: c.agrees) if agrees)
    return [(stretch[0].flow, stretch[-1].flow) for stretch in stretches]


def worst_difference(compared: Sequence[Compared], span: Span) -> float | None:
    """As a share of the first method's head."""
    return max((c.share for c in compared if span[0] <= c.flow <= span[1]), key=abs, default=None)
