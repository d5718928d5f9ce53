"""Finding a table in a file: its header, its units, its rows, and the facts written above it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from app.files.columns import KINDS, Column, Heading, recognise
from app.files.grids import Cell, Grid, cell_name, quoted, read_grids
from app.files.numbers import NumberStyle, is_missing, is_number
from app.wording import UserError, _
from processing.messages import Message, located, message
from processing.spelling import squash, words
from processing.units import Unit, find_unit, symbols

IGNORE = "ignore"
_HEADER_SEARCH_ROWS = 200
_SUMMARY_WORDS = set(words("total sum average mean min max итого всего сумма среднее мин макс"))


@dataclass(frozen=True)
class TableOptions:
    sheet: str | None = None
    # A heading, or a column's letter, to "quantity", "quantity:unit" or "ignore".
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    """One recognised column, in SI."""

    column: Column
    title: str
    index: int
    unit: Unit
    values: list[float | None]


@dataclass(frozen=True)
class Table:
    place: dict[str, str]
    # Where each row of values stands in the file, from 0.
    rows: list[int]
    series: list[Series]
    # Values written above the header, such as the speed of the whole sheet.
    facts: dict[Column, float]
    notices: list[Message]

    def all(self, column: Column) -> list[Series]:
        """Columns with no value at all count as absent."""
        return [
            s for s in self.series if s.column is column and any(v is not None for v in s.values)
        ]

    def one(self, column: Column) -> Series | None:
        found = self.all(column)
        if len(found) > 1:
            with located(**self.place):
                raise UserError(
                    _("columns {names} hold the same quantity; drop one with {option}"),
                    names=quoted([series.title for series in found]),
                    option=f'--column "{cell_name(0, found[-1].index)[:-1]}={IGNORE}"',
                )
        return found[0] if found else None

    def at(self, row: int, series: Series | None = None) -> AbstractContextManager[None]:
        """Places an error in a row of values, or in one of its cells."""
        if series is None:
            return located(**self.place, in_line=self.rows[row] + 1)
        return located(**self.place, in_cell=cell_name(self.rows[row], series.index))

    def required(self, row: int, series: Series) -> float:
        value = series.values[row]
        if value is None:
            with self.at(row, series):
                raise UserError(
                    _('"{name}" has no value; fill it in or remove the row'), name=series.title
                )
        return value


@dataclass(frozen=True)
class _Header:
    row: int
    first_data_row: int
    headings: dict[int, Heading]


def read_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Table:
    with located(in_file=str(path)):
        grids = read_grids(path, options.sheet)
        found = [(g, header) for g in grids if (header := _find_header(g, wanted, options))]
        if not found:
            raise UserError(
                _("no header was found; it names each column with its unit, as in {example}"),
                example=_('"Flow, m3/day"'),
            )
        if len(found) > 1:
            raise UserError(
                _("has tables on several sheets; choose one of {names} with --sheet"),
                names=quoted([str(grid.sheet) for grid, _header in found]),
            )
        grid, header = found[0]
        with located(**grid.place):
            return _table(grid, header, {"in_file": str(path), **grid.place}, options)


def _find_header(grid: Grid, wanted: Collection[Column], options: TableOptions) -> _Header | None:
    """The first of the rows that name the most quantities."""
    best, most = None, 1
    for index, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]):
        if sum(isinstance(c, str) and not is_missing(c) and not is_number(c) for c in row) < 2:
            continue
        header = _read_header(grid, index, wanted, options)
        named = len({heading.column for heading in header.headings.values()})
        if named > most and not any(is_number(row[column]) for column in header.headings):
            best, most = header, named
        # Below the header come data and second tables, which are checked with the rows.
        if best and sum(map(is_number, _next_filled(grid, header.first_data_row)[1])) >= most > 2:
            break
    return best


def _next_filled(grid: Grid, start: int) -> tuple[int, Sequence[Cell]]:
    rows = ((index, grid.rows[index]) for index in range(start, len(grid.rows)))
    return next(((i, row) for i, row in rows if any(cell != "" for cell in row)), (start, []))


def _read_header(
    grid: Grid, index: int, wanted: Collection[Column], options: TableOptions
) -> _Header:
    below_index, below = _next_filled(grid, index + 1)
    has_units = any(find_unit(c, *_ALL_KINDS) for c in below if isinstance(c, str) and squash(c))
    has_units = has_units and sum(map(is_number, below)) < 2
    headings = {}
    for column, cell in enumerate(grid.rows[index]):
        unit_text = str(below[column]) if has_units and column < len(below) else ""
        mapping = _mapping(options, str(cell), column)
        if mapping is None:
            heading = recognise(str(cell), unit_text)
        else:
            heading = _mapped(mapping, str(cell), unit_text)
        if heading and heading.column in wanted:
            headings[column] = heading
    return _Header(index, below_index + 1 if has_units else index + 1, headings)


_ALL_KINDS = tuple(kind for kinds in KINDS.values() for kind in kinds)


def _names(key: str, title: str, column: int) -> bool:
    return key == cell_name(0, column)[:-1] or (bool(squash(key)) and squash(key) == squash(title))


def _mapping(options: TableOptions, title: str, column: int) -> str | None:
    return next((to for key, to in options.columns.items() if _names(key, title, column)), None)


def _mapped(mapping: str, title: str, unit_below: str) -> Heading | None:
    name, _colon, unit_text = (part.strip() for part in mapping.partition(":"))
    if name == IGNORE:
        return None
    if name not in list(Column):
        raise UserError(
            _('--column: "{name}" is not one of {names}'),
            name=name,
            names=", ".join([*Column, IGNORE]),
        )
    column = Column(name)
    tails = [title[start:] for start in range(1, len(title)) if title[start - 1] in " ,[(_"]
    spellings = [unit_text] if unit_text else [*tails, unit_below]
    units = (find_unit(spelling, *KINDS[column]) for spelling in spellings)
    return Heading(column, next(filter(None, units), None), unit_text)


def _table(grid: Grid, header: _Header, place: dict[str, str], options: TableOptions) -> Table:
    titles = [str(cell) for cell in grid.rows[header.row]]
    for key in options.columns:
        if not any(_names(key, title, column) for column, title in enumerate(titles)):
            raise UserError(_('--column: there is no column "{name}"'), name=key)
    notices: list[Message] = []
    rows = list(_data_rows(grid, header, notices))
    if not rows:
        raise UserError(_("there are no rows of numbers under the header"))
    cells = {c: [_cell_at(grid.rows[row], c) for row in rows] for c in header.headings}
    style = NumberStyle.of(cell for column in cells.values() for cell in column)
    series = [
        _series(header, column, titles[column], rows, cells[column], style)
        for column in header.headings
        if not all(map(is_missing, cells[column]))
    ]
    unused = [title for c, title in enumerate(titles) if title and c not in header.headings]
    if unused:
        notices.append(message("columns-unused", names=quoted(unused)))
    return Table(place, rows, series, _facts(grid.rows[: header.row], style), notices)


def _cell_at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _data_rows(grid: Grid, header: _Header, notices: list[Message]) -> Iterator[int]:
    heading_rows = grid.rows[header.row : header.first_data_row]
    width = len(grid.rows[header.row])
    for index in range(header.first_data_row, len(grid.rows)):
        row = grid.rows[index]
        cells = [_cell_at(row, column) for column in header.headings]
        if all(map(is_missing, cells)) or row in heading_rows:
            continue
        label = next(cell for cell in row if not is_missing(cell))
        is_summary = isinstance(label, str) and _SUMMARY_WORDS & set(words(label)[:1])
        is_remark = sum(not is_missing(cell) for cell in cells) <= len(cells) / 2 and (
            not any(map(is_number, cells)) or (not is_number(label) and label in cells)
        )
        if is_summary or is_remark or str(row[0]).startswith("# "):
            notices.append(message("row-skipped", row=index + 1, text=str(label)))
            continue
        # In a comma-separated file, a decimal comma shifts the rest of its row.
        if grid.sheet is None and any(map(is_number, row[width:])):
            raise UserError(
                _("has more values than the header has columns; check the decimal marks"),
                in_line=index + 1,
            )
        yield index


def _series(
    header: _Header, column: int, title: str, rows: list[int], cells: list[Cell], style: NumberStyle
) -> Series:
    heading = header.headings[column]
    if heading.unit is None:
        problem = (
            _('"{name}" has the unknown unit "{unit}"; use one of {units}, or {option}')
            if squash(heading.unit_text)
            else _('"{name}" has no unit; write one of {units} after it, or use {option}')
        )
        raise UserError(
            problem,
            name=title,
            unit=heading.unit_text,
            units=symbols(*KINDS[heading.column]),
            option=f'--column "{title}={heading.column}:UNIT"',
            in_cell=cell_name(header.row, column),
        )
    values = []
    for row, cell in zip(rows, cells, strict=True):
        try:
            number = style.number(cell)
        except UserError as error:
            error.message.values["in_cell"] = cell_name(row, column)
            raise
        values.append(None if number is None else heading.unit.to_si(number))
    return Series(heading.column, title, column, heading.unit, values)


def _facts(rows: Sequence[Sequence[Cell]], style: NumberStyle) -> dict[Column, float]:
    """A name with its unit, then a number. Facts that contradict each other are left out."""
    seen: dict[Column, list[float]] = {}
    for row in rows:
        filled = [cell for cell in row if cell != ""]
        for (name, value), after in zip(pairwise(filled), [*filled[2:], ""], strict=False):
            if isinstance(name, str) and is_number(value):
                heading = recognise(name.rstrip(": "), "" if is_number(after) else str(after))
                if heading and heading.unit and (number := style.number(value)):
                    seen.setdefault(heading.column, []).append(heading.unit.to_si(number))
    return {
        column: values[0]
        for column, values in seen.items()
        if max(values) - min(values) <= 1e-3 * abs(values[0])
    }
