"""The one reader of users' tables: header, units, rows, and the facts written above them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

from app.files import mappings
from app.files.columns import KINDS, Column, Heading, recognise
from app.files.grids import Cell, Grid, cell_name, column_letter, quoted, read_grids
from app.files.headers import AUTOMATIC, IGNORE, Header, find_header
from app.files.numbers import NumberStyle, is_missing, is_number
from app.wording import UserError, _, term
from processing.messages import Message, located, message
from processing.spelling import fold, squash, words
from processing.units import Unit, symbols

_SUMMARY_WORDS = set(words("total sum average mean min max итого всего сумма среднее мин макс"))
_MOST_SKIPPED_ROWS_NAMED = 10
_PREVIEW_ROWS = 3


@dataclass(frozen=True)
class TableOptions:
    sheet: str | None = None
    # A heading, or a column's letter, to "quantity", "quantity:unit", "ignore" or "auto".
    columns: Mapping[str, str] = field(default_factory=dict)
    # A heading or letter, to the value or the range "LOW..HIGH" of the rows to keep.
    where: Mapping[str, str] = field(default_factory=dict)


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
    # Columns and facts that hold words, such as a stage type's name.
    texts: dict[Column, list[str]]

    def all(self, column: Column) -> list[Series]:
        """Columns with no value at all count as absent."""
        return [series for series in self.series if series.column is column]

    def one(self, column: Column) -> Series | None:
        found = self.all(column)
        if len(found) > 1:
            with located(**self.place):
                raise UserError(
                    _("columns {names} hold the same quantity; drop one with {option}"),
                    names=quoted([series.title for series in found]),
                    option=f'--column "#{found[-1].index + 1}={IGNORE}"',
                )
        return found[0] if found else None

    def require(self, *columns: Column) -> list[Series]:
        found = [self.one(column) for column in columns]
        if missing := [column for column, series in zip(columns, found, strict=True) if not series]:
            raise UserError(
                _("no values of: {names}. If the column has another name, use {option}"),
                names=", ".join(term(column) for column in missing),
                option=f'--column "NAME={missing[0]}"',
            )
        return [series for series in found if series]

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
class Preview:
    """How a sheet is understood, for the user to correct."""

    header: Header
    headings: dict[int, Heading]
    first_rows: list[list[str]]


def read_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Table:
    with located(in_file=str(path)):
        found = _sheets_with_tables(path, wanted, options)
        if len(found) > 1:
            raise UserError(
                _("has tables on several sheets; choose one of {names} with --sheet"),
                names=quoted([str(grid.sheet) for grid, _header in found]),
            )
    return _table(path, *found[0], wanted, options)


def table_readers(
    path: Path, wanted: Collection[Column], options: TableOptions
) -> list[Callable[[], Table]]:
    """One for each sheet that has a table, so that a bad sheet does not stop the rest."""
    with located(in_file=str(path)):
        found = _sheets_with_tables(path, wanted, options)
    return [partial(_table, path, grid, header, wanted, options) for grid, header in found]


def preview_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Preview:
    with located(in_file=str(path)):
        grid, header = _sheets_with_tables(path, wanted, options)[0]
        headings = header.headings(wanted, _mapped_columns(header, options))
    rows = (row for row in grid.rows[header.first_data_row :] if not all(map(is_missing, row)))
    texts = [
        [_text(_cell_at(row, n)) for n in range(len(header.titles))]
        for row in islice(rows, _PREVIEW_ROWS)
    ]
    return Preview(header, headings, texts)


def _sheets_with_tables(
    path: Path, wanted: Collection[Column], options: TableOptions
) -> list[tuple[Grid, Header]]:
    grids = read_grids(path, options.sheet)
    found = [(grid, *header) for grid in grids if (header := find_header(grid, wanted))]
    # A table of unknown headings counts only where there is no other: the user may name them.
    known = [(grid, header) for grid, header, named in found if named]
    if not found:
        raise UserError(
            _("no header was found; it names each column with its unit, as in {example}"),
            example=_('"Flow, m3/day"'),
        )
    return known or [(grid, header) for grid, header, _named in found]


def _mapped_columns(header: Header, options: TableOptions) -> dict[int, str]:
    given = {header.required_column(key): to for key, to in options.columns.items()}
    return {n: to for n, to in (mappings.recall(header) | given).items() if to != AUTOMATIC}


def _table(
    path: Path, grid: Grid, header: Header, wanted: Collection[Column], options: TableOptions
) -> Table:
    place = {"in_file": str(path), **grid.place}
    with located(**place):
        mapped = _mapped_columns(header, options)
        headings = header.headings(wanted, mapped)
        numeric = {n: heading for n, heading in headings.items() if KINDS[heading.column]}
        if not numeric:
            raise UserError(
                _("none of the columns {names} is known; say what they hold with {option}"),
                names=quoted([title for title in header.titles if title][:12]),
                option='--column "NAME=QUANTITY:UNIT"',
            )
        notices = _column_notices(header, headings, mapped, options)
        rows = list(_data_rows(grid, header, list(numeric), notices))
        if not rows:
            raise UserError(_("there are no rows of numbers under the header"))
        style = NumberStyle.of(_cell_at(grid.rows[row], n) for row in rows for n in numeric)
        for key, value in options.where.items():
            rows = _filtered(grid, rows, header.required_column(key), value, style)
        cells = {n: [_cell_at(grid.rows[row], n) for row in rows] for n in headings}
        series = [
            _series(header, heading, n, rows, cells[n], style)
            for n, heading in numeric.items()
            if not all(map(is_missing, cells[n]))
        ]
        facts, said = _facts(grid.rows[: header.row], style)
    texts = {column: [text] * len(rows) for column, text in said.items()}
    texts |= {h.column: list(map(_text, cells[n])) for n, h in headings.items() if n not in numeric}
    if options.columns:
        mappings.remember(header, mapped)
    return Table(place, rows, series, facts, notices, texts)


def _column_notices(
    header: Header, headings: Collection[int], mapped: Mapping[int, str], options: TableOptions
) -> list[Message]:
    notices = []
    given = set(map(header.required_column, options.columns))
    if recalled := [f"{header.titles[n]}={to}" for n, to in mapped.items() if n not in given]:
        notices.append(message("columns-recalled", names=quoted(recalled)))
    if unused := [title for n, title in enumerate(header.titles) if title and n not in headings]:
        notices.append(message("columns-unused", names=quoted(unused)))
    return notices


def _cell_at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def _data_rows(
    grid: Grid, header: Header, columns: list[int], notices: list[Message]
) -> Iterator[int]:
    heading_rows = grid.rows[header.row : header.first_data_row]
    width, skipped = len(header.titles), 0
    for index in range(header.first_data_row, len(grid.rows)):
        row = grid.rows[index]
        cells = [_cell_at(row, column) for column in columns]
        if all(map(is_missing, cells)) or row in heading_rows:
            continue
        label = next(cell for cell in row if not is_missing(cell))
        if not is_number(label) and _is_not_a_point(str(label), cells):
            skipped += 1
            if skipped <= _MOST_SKIPPED_ROWS_NAMED:
                notices.append(message("row-skipped", row=index + 1, text=str(label)[:80]))
            continue
        # In a comma-separated file, a decimal comma shifts the rest of its row.
        if grid.sheet is None and any(map(is_number, row[width:])):
            raise UserError(
                _("has more values than the header has columns; check the decimal marks"),
                in_line=index + 1,
            )
        yield index


def _is_not_a_point(label: str, cells: list[Cell]) -> bool:
    """A row of totals, a comment, or a remark such as "Operator: …" under the table."""
    if label.startswith("# ") or _SUMMARY_WORDS & set(words(label)[:1]):
        return True
    is_sparse = sum(not is_missing(cell) for cell in cells) <= len(cells) / 2
    return is_sparse and (label in cells or not any(map(is_number, cells)))


def _filtered(
    grid: Grid, rows: list[int], column: int, value: str, style: NumberStyle
) -> list[int]:
    ends = [end.strip().replace(",", ".") for end in value.split("..", 1)]
    is_range = any(ends) and all(re.fullmatch(r"([-+]?\d+\.?\d*)?", end) for end in ends)

    def matches(cell: Cell) -> bool:
        if is_range and is_number(cell) and (number := style.number(cell)) is not None:
            return float(ends[0] or "-inf") <= number <= float(ends[-1] or "inf")
        return fold(_text(cell)) == fold(value)

    kept = [row for row in rows if matches(_cell_at(grid.rows[row], column))]
    if not kept:
        present = list(dict.fromkeys(_text(_cell_at(grid.rows[row], column)) for row in rows))
        problem = _('no row has "{value}" in column {letter}; it holds {names}')
        raise UserError(
            problem, value=value, letter=column_letter(column), names=quoted(present[:12])
        )
    return kept


def _series(
    header: Header,
    heading: Heading,
    column: int,
    rows: list[int],
    cells: list[Cell],
    style: NumberStyle,
) -> Series:
    title = header.titles[column]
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


def _facts(
    rows: Sequence[Sequence[Cell]], style: NumberStyle
) -> tuple[dict[Column, float], dict[Column, str]]:
    """A name with its unit, then a value. Numbers that contradict each other are left out."""
    numbers: dict[Column, list[float]] = {}
    texts: dict[Column, str] = {}
    for row in rows:
        filled = [cell for cell in row if cell != ""]
        for (name, value), after in zip(pairwise(filled), [*filled[2:], ""], strict=False):
            unit_text = "" if is_number(after) else str(after)
            heading = recognise(name.rstrip(": "), unit_text) if isinstance(name, str) else None
            if heading and not KINDS[heading.column]:
                texts.setdefault(heading.column, _text(value))
            elif heading and heading.unit and is_number(value) and (number := style.number(value)):
                numbers.setdefault(heading.column, []).append(heading.unit.to_si(number))
    agreed = {c: own[0] for c, own in numbers.items() if max(own) - min(own) <= 1e-3 * abs(own[0])}
    return agreed, texts
