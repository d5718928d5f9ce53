"""The tables on a sheet: each header with the rows under it, and whether it can be a test."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from app.files import mappings
from app.files.columns import KINDS, Column, Heading
from app.files.grids import Grid, cell_text
from app.files.headers import AUTOMATIC, Header, find_headers
from app.files.numbers import NumberStyle, is_number
from app.files.sheets.views import View, turned, upright
from app.files.titles import is_unit
from processing.messages import PumpbenchError

HEADS = (Column.OUTLET_PRESSURE, Column.PRESSURE_RISE, Column.HEAD, Column.WELLHEAD_PRESSURE)
LOADS = (Column.TORQUE, Column.POWER, Column.CURRENT)
_CALIBRATION = (Column.INDICATED, Column.REFERENCE)
# Read whatever a reader wants, because they tell tests apart or check other columns.
HELPING = (
    *(Column.TIME, Column.DATE, Column.SERIAL, Column.SERIES, Column.OPERATOR, Column.ROTATION),
    *(Column.STAGES, Column.NAME),
)
# How much of a test a table holds.
UNKNOWN, PART, CURVES, READINGS = range(4)


@dataclass(eq=False)
class Block:
    view: View
    header: Header
    wanted: Collection[Column]
    # What the user has said of its columns, now or before.
    mapped: dict[int, str]
    body: list[int] = field(default_factory=list)
    # The rows of its header, and of each repetition of it.
    heading_rows: set[int] = field(default_factory=set)
    _numbers: dict[int, dict[int, float]] = field(default_factory=dict)

    @cached_property
    def meanings(self) -> dict[int, Heading]:
        found = self.header.meanings(self.mapped).items()
        return {n: own for n, own in found if n in self.mapped or not self.has_fact_at(n)}

    def has_fact_at(self, column: int) -> bool:
        """A name that is followed by its value, in the header's row."""
        after = self.header.titles[column + 1 : column + 2]
        return bool(after) and is_number(after[0]) and after[0] not in ("1", "2")

    @cached_property
    def headings(self) -> dict[int, Heading]:
        """Of the columns that may be read."""
        known = {*self.wanted, *HELPING}
        return {n: own for n, own in self.meanings.items() if own.column in known and not own.aside}

    @cached_property
    def numeric(self) -> list[int]:
        own = self.headings.items()
        return [n for n, heading in own if KINDS[heading.column] and heading.column in self.wanted]

    @cached_property
    def core(self) -> list[int]:
        """The columns that every point must fill."""
        needed = (Column.FLOW, *HEADS, *LOADS, *_CALIBRATION)
        return [n for n in self.numeric if self.headings[n].column in needed] or self.numeric

    @cached_property
    def style(self) -> NumberStyle:
        cell = self.view.cell
        return NumberStyle.of(cell(row, column) for row in self.body for column in self.numeric)

    @cached_property
    def rank(self) -> int:
        has = {own.column for own in self.headings.values() if own.column in self.wanted}
        if not (has & {Column.FLOW} and has & {*HEADS} and has & {*LOADS}):
            return READINGS if has >= {*_CALIBRATION} else PART if len(has) > 1 else UNKNOWN
        # Results are a flow, a head, a power and an efficiency, and nothing that is measured.
        is_raw = has & {*HEADS, *LOADS, Column.VIBRATION} - {Column.HEAD, Column.POWER}
        return READINGS if is_raw else CURVES

    def first(self, *columns: Column) -> int | None:
        """The likeliest column of the first of these quantities that the table has."""
        found = [
            (columns.index(own.column), not own.sure, "measured" not in own.marks, n)
            for n, own in self.headings.items()
            if own.column in columns
        ]
        return min(found)[-1] if found else None

    def numbers(self, column: int | None) -> dict[int, float]:
        """By row, as written. A cell that is not a plain number is left out."""
        if column is None:
            return {}
        if column not in self._numbers:
            own = self._numbers[column] = {}
            for row in self.body:
                cell = self.view.cell(row, column)
                try:
                    if cell != "" and is_number(cell):
                        own[row] = self.style.number(cell) or 0.0
                except PumpbenchError:
                    continue
        return self._numbers[column]


def blocks_of(grid: Grid, wanted: Collection[Column], columns: Mapping[str, str]) -> list[Block]:
    blocks = _blocks(upright(grid), wanted, columns)
    if any(block.rank == READINGS for block in blocks):
        return blocks
    others = [block for view in turned(grid) for block in _blocks(view, wanted, columns)]
    best = max((block.rank for block in blocks), default=UNKNOWN)
    return others if any(block.rank > best for block in others) else blocks


def _blocks(view: View, wanted: Collection[Column], columns: Mapping[str, str]) -> list[Block]:
    headers = find_headers(view.rows, view.spans)
    by_titles: dict[tuple[str, ...], Block] = {}
    ends = [header.row for header in headers[1:]] + [len(view.rows)]
    for header, end in zip(headers, ends, strict=False):
        key = (*header.titles, *header.units)
        if key not in by_titles:
            by_titles[key] = Block(view, header, wanted, {})
        by_titles[key].heading_rows.update(range(header.row, header.first_data_row))
        by_titles[key].body += range(header.first_data_row, end)
    for block in by_titles.values():
        block.header = _with_untitled(block)
        _take_units_at_the_end(block)
        given = {block.header.column_of(key): to for key, to in columns.items()}
        mapped = mappings.recall(block.header) | {n: to for n, to in given.items() if n is not None}
        block.mapped = {n: to for n, to in mapped.items() if to != AUTOMATIC}
    return list(by_titles.values())


def _take_units_at_the_end(block: Block) -> None:
    """A turned table may have its units after the values."""
    view, header = block.view, block.header
    if view.turned_from is None or any(header.units):
        return
    for row in block.body[-3:]:
        units = [cell_text(view.cell(row, n)) for n in range(len(header.titles))]
        if 2 * sum(map(is_unit, units)) > len(units):
            block.header = replace(header, units=units)
            block.body.remove(row)
            block.heading_rows.add(row)


def _with_untitled(block: Block) -> Header:
    """Columns past the last title, unless a decimal comma may have pushed values there."""
    header = block.header
    if block.view.grid.delimiter == ",":
        return header
    more = [""] * (
        max((len(block.view.rows[n]) for n in block.body), default=0) - len(header.titles)
    )
    return replace(header, titles=header.titles + more, units=header.units + more)
