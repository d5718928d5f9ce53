"""The undoubted points of a table, which a labelled row is compared with."""

from collections.abc import Callable, Sequence
from functools import cached_property
from statistics import fmean

import numpy as np

from app.files.columns import Column
from app.files.sheets.blocks import HEADS, Block

STATISTICS: tuple[Callable[[Sequence[float]], float], ...] = (fmean, min, max, sum)
# Shares of a column's largest value.
_ROUNDING, _OFF_THE_CURVE = 0.002, 0.02


class Undoubted:
    def __init__(self, block: Block, rows: list[int]) -> None:
        self._block, self.rows = block, rows

    @cached_property
    def _statistics(self) -> dict[int, tuple[float, dict[object, float]]]:
        found = {}
        for column in self._block.core:
            numbers = self._block.numbers(column)
            if len(values := [numbers[row] for row in self.rows if row in numbers]) > 2:
                own: dict[object, float] = {of: of(values) for of in STATISTICS}
                found[column] = (_ROUNDING * max(map(abs, values)), own)
        return found

    def is_statistic(self, row: int, kinds: Sequence[object]) -> bool:
        pairs = [
            (value, *own)
            for column, own in self._statistics.items()
            if (value := self._block.numbers(column).get(row)) is not None
        ]
        return len(pairs) > 2 and any(
            all(abs(value - own[kind]) <= margin for value, margin, own in pairs) for kind in kinds
        )

    @cached_property
    def _curve(self) -> np.ndarray:
        flows, heads = (
            self._block.numbers(self._block.first(*own)) for own in ([Column.FLOW], HEADS)
        )
        return np.array(
            sorted((flows[n], heads[n]) for n in self.rows if n in flows and n in heads)
        )

    def is_on_curve(self, row: int) -> bool:
        """Or goes on from one of its ends."""
        flow, head = (
            self._block.numbers(self._block.first(*own)).get(row) for own in ([Column.FLOW], HEADS)
        )
        if flow is None or head is None or len(self._curve) < 3:
            return True
        flows, heads = self._curve.T
        margin = _OFF_THE_CURVE * float(np.abs(heads).max())
        if flow > flows[-1]:
            return bool(head < heads[-1] + margin)
        if flow < flows[0]:
            return bool(head > heads[0] - 5 * margin)
        after = min(int(np.searchsorted(flows, flow)), len(flows) - 1)
        around = heads[max(after - 1, 0) : after + 1] if flows[after] != flow else heads[[after]]
        return bool(around.min() - margin <= head <= around.max() + margin)
