"""Several tests in one table, told apart by serial numbers, titles, headers and speeds."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import numpy as np

from app.files.columns import Column
from app.files.doubts import Inquiry
from app.files.grids import cell_name, cell_text
from app.files.numbers import is_missing, is_number
from app.files.sheets.blocks import HEADS, LOADS, Block
from app.files.sheets.facts import Fact
from app.files.sheets.rows import REMARK, REPEATED, Rows, is_ditto, label_of_row
from processing.messages import message

# Fewer points are a retake, not a test.
_FEWEST = 4
# Slip moves the speed by less than this share between neighbouring points.
_OTHER_SPEED = 0.025
# Shares of the highest head or load: curves that are one, and that may be one within its scatter.
_SAME_CURVE, _CLOSE_CURVE = 0.005, 0.025
_SAME_TEST = re.compile(
    r"(?i)прям\w+ ход|обратн\w+ ход|продолж|повтор|открыти|закрыти|\b(?:стр|лист|page)\b"
    r"|\b(?:up|down|opening|closing|forward|reverse|return|continued|repeat\w*|retake\w*)\b"
)
_SAME_VIBRATION = 1.3
_MOST_OF_THE_RANGE = 0.6
_Groups = list[list[int]]


@dataclass(eq=False)
class Section:
    """One test."""

    block: Block
    rows: list[int]
    # What tells it from its neighbours.
    title: str = ""
    facts: list[Fact] = field(default_factory=list)

    @property
    def span(self) -> tuple[int, int]:
        """Its first and last row on the sheet."""
        view = self.block.view
        if view.turned_from is None:
            return self.rows[0], self.rows[-1]
        return view.turned_from, view.turned_from + len(self.block.header.titles) - 1


def sections_of(
    block: Block, rows: Rows, points: list[int], serials: Sequence[int]
) -> list[Section]:
    """`serials` are the rows in which a serial number is written, in order."""
    is_catalogue = Column.NOMINAL_FLOW in block.wanted
    named = {"": points} if is_catalogue else _by_words(block, points, block.first(Column.SERIAL))
    found = []
    for serial, own in named.items():
        for part in _by_breaks(block, rows, own, serials):
            speeds = {"": part} if is_catalogue else _by_speed(block, part)
            title = serial or _title(block, rows, part[0])
            for speed, group in speeds.items():
                found.append(Section(block, group, ", ".join(filter(None, (title, speed)))))
    return found


def _by_words(block: Block, points: list[int], column: int | None) -> dict[str, list[int]]:
    """A name may be written once, over the rows that follow."""
    groups: dict[str, list[int]] = {}
    name = ""
    for row in points if column is not None else ():
        cell = block.view.cell(row, column or 0)
        name = name if is_missing(cell) or is_ditto(cell) else cell_text(cell)
        groups.setdefault(name, []).append(row)
    # A column that differs in every row numbers the points.
    return groups if len(groups) > 1 and len(points) > 2 * len(groups) else {"": points}


def _title(block: Block, rows: Rows, first: int) -> str:
    """The nearest line of text above, past the header."""
    for row in range(first - 1, max(first - 9, -1), -1):
        is_passed = row in block.heading_rows or rows.aside.get(row, REMARK) != REMARK
        cells = [cell_text(cell) for cell in block.view.rows[row] if cell != ""]
        if cells and not is_passed:
            is_point = sum(map(is_number, block.view.rows[row])) > max(2, len(cells) / 2)
            is_text = (row in rows.aside or row < block.header.row) and not is_point
            return " ".join(dict.fromkeys(cells))[:80] if is_text else ""
    return ""


def _by_breaks(block: Block, rows: Rows, points: list[int], serials: Sequence[int]) -> _Groups:
    """After a header or a title, a test goes on unless its flows start over."""
    pieces: _Groups = [points[:1]]
    for before, row in pairwise(points):
        between = range(before + 1, min(row, before + 60))
        reasons = {REPEATED if n in block.heading_rows else rows.aside.get(n) for n in between}
        is_break = reasons & {REMARK, REPEATED} or row - 1 in block.heading_rows
        pieces.append([row]) if is_break else pieces[-1].append(row)
    axis = block.numbers(block.first(Column.FLOW, Column.REFERENCE))
    groups, covered = [pieces[0]], _range(axis, pieces[0])
    for last, piece in pairwise(pieces):
        own = _range(axis, piece)
        between = range(last[-1] + 1, piece[0])
        is_named = bisect_left(serials, between.start) < bisect_left(serials, between.stop)
        goes_on = any(_SAME_TEST.search(label_of_row(block, n)) for n in between[-9:])
        is_test = min(len(piece), len(groups[-1])) >= (_FEWEST if block.first(*HEADS) else 2)
        if is_named or (is_test and _overlap(covered, own) > 0.5 and not goes_on):
            groups.append(list(piece))
            covered = own
        else:
            groups[-1] += piece
            covered = min(covered[0], own[0]), max(covered[1], own[1])
    return groups


def _range(values: dict[int, float], rows: list[int]) -> tuple[float, float]:
    own = [values[row] for row in rows if row in values]
    return min(own, default=0.0), max(own, default=0.0)


def _overlap(one: tuple[float, float], other: tuple[float, float]) -> float:
    """As a share of the shorter range."""
    shorter = min(one[1] - one[0], other[1] - other[0])
    return (min(one[1], other[1]) - max(one[0], other[0])) / shorter if shorter else 0.0


def _by_speed(block: Block, points: list[int]) -> dict[str, list[int]]:
    column = block.first(Column.SPEED, Column.FREQUENCY)
    speeds, flows = block.numbers(column), block.numbers(block.first(Column.FLOW))
    groups: _Groups = []
    for row in sorted((row for row in points if speeds.get(row)), key=speeds.__getitem__):
        is_other = not groups or speeds[row] > (1 + _OTHER_SPEED) * speeds[groups[-1][-1]]
        groups.append([row]) if is_other else groups[-1].append(row)
    tests = [group for group in groups if len({flows.get(row) for row in group}) >= _FEWEST]
    ranges = [_range(flows, group) for group in tests]
    if column is None or not any(_overlap(*pair) > 0.5 for pair in pairwise(ranges)):
        return {"": points}
    levels = [median(speeds[row] for row in group) for group in tests]
    found: dict[str, list[int]] = {}
    level = levels[0]
    for row in points:
        if row in speeds:
            after = min(bisect_left(levels, speeds[row]), len(levels) - 1)
            near = levels[max(after - 1, 0) : after + 1]
            level = near[-1] if 2 * speeds[row] > sum(near) else near[0]
        found.setdefault(f"{level:.0f} {block.headings[column].unit_text}", []).append(row)
    return found


def cells_of(block: Block, rows: list[int]) -> str:
    """Such as "A2:H17"."""
    corners = (rows[0], block.numeric[0]), (rows[-1], block.numeric[-1])
    return ":".join(cell_name(*block.view.on_sheet(*corner)) for corner in corners)


def one_series(block: Block, points: _Groups, inquiry: Inquiry) -> _Groups:
    """Passes over the flows that give different curves may be tests of different pumps."""
    if block.first(Column.FLOW) is None or Column.NOMINAL_FLOW in block.wanted:
        return points
    firsts = {own[len(own) // 2]: own for own in points}
    for groups in _possible_series(block, list(firsts)):
        tests = [group for group in groups if len(group) >= _FEWEST]
        if len(tests) < 2:
            continue
        difference = _difference(block, tests)
        if difference <= _SAME_CURVE and _vibrate_alike(block, tests):
            continue
        choices = {"all": "answer-all"} | {
            str(number): cells_of(block, own) for number, own in enumerate(tests, 1)
        }
        # A study of viscous liquids holds many series by design.
        slight = difference <= _CLOSE_CURVE or block.first(Column.VISCOSITY) is not None
        question = message("doubt-series", count=len(tests))
        choice = inquiry.weigh("series", question, choices, slight=slight)
        return points if choice == "all" else [firsts[row] for row in tests[int(choice) - 1]]
    return points


def _possible_series(block: Block, points: list[int]) -> Iterator[_Groups]:
    for label in (Column.SERIES, Column.NAME, Column.DATE, Column.OPERATOR):
        yield list(_by_words(block, points, block.first(label)).values())
    flows = block.numbers(block.first(Column.FLOW))
    points = [row for row in points if row in flows]
    low, high = _range(flows, points)
    passes = _passes(points, flows.__getitem__, 0.3 * (high - low))
    wide = [own for own in passes if _width(flows, own) > _MOST_OF_THE_RANGE * (high - low)]
    if 5 * sum(len(own) for own in wide if len(own) > _FEWEST) >= 4 * len(points):
        yield wide
    # Two tests sorted together by flow, or told apart by a column of unknown meaning.
    for column, title in enumerate(block.header.titles):
        if title and column not in block.meanings:
            groups = list(_by_words(block, points, column).values())
            if all(_width(flows, own) > _MOST_OF_THE_RANGE * (high - low) for own in groups):
                yield groups


def _width(flows: dict[int, float], rows: list[int]) -> float:
    low, high = _range(flows, rows)
    return high - low


def _passes(points: list[int], flow: Callable[[int], float], jump: float) -> _Groups:
    """Runs in which the flow goes one way. A turn belongs to both of its runs."""
    passes: _Groups = [points[:1]]
    direction = 0.0
    for before, row in pairwise(points):
        step = flow(row) - flow(before)
        if direction * step < 0 and abs(step) > jump / 20:
            passes.append([row] if abs(step) > 2 * jump else [before, row])
            direction = 0.0 if abs(step) > 2 * jump else step
        else:
            passes[-1].append(row)
            direction = direction or (step if abs(step) > jump / 20 else 0.0)
    return passes


def _vibrate_alike(block: Block, tests: _Groups) -> bool:
    sensors = [n for n, own in block.headings.items() if own.column is Column.VIBRATION]
    levels = [
        max((median(block.numbers(n).get(row, 0.0) for row in own) for n in sensors), default=0.0)
        for own in tests
    ]
    return max(levels) <= _SAME_VIBRATION * min(levels)


def _difference(block: Block, tests: _Groups) -> float:
    """The widest gap between the first curve and another, in head or load."""
    flows, widest = block.numbers(block.first(Column.FLOW)), 0.0
    for column in (block.first(*HEADS), block.first(*LOADS)):
        values = block.numbers(column)
        first, *others = (
            np.array(sorted((flows[n], values[n]) for n in own if n in flows and n in values))
            for own in tests
        )
        for other in (own for own in others if len(own) and len(first)):
            sparse, dense = sorted((first, other), key=len)
            gaps = np.abs(np.interp(sparse[:, 0], *dense.T) - sparse[:, 1])
            widest = max(widest, float(np.median(gaps)) / (float(np.abs(first[:, 1]).max()) or 1))
    return widest
