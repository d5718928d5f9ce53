"""Finding the headers of tables among titles, facts and units."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from app.files.columns import KINDS, SEVERAL, Column, Heading, name_part
from app.files.grids import Cell, Grid, cell_text, column_letter
from app.files.headings import describe
from app.files.numbers import is_number, is_text
from app.files.scales import scaled_unit, split_condition
from app.files.titles import Spans, is_unit, titles_of
from app.wording import UserError, _
from processing.spelling import squash

IGNORE, AUTOMATIC = "ignore", "auto"
_TALLEST = 5
_SEARCHED_ROWS = _TALLEST + 3
# A group's name that says one of these changes what the columns under it are.
_QUALIFYING = {"reduced", "measured", "idle", "net"}
_STATEMENT = re.compile(r"[:=]\s*\S")
_VALUE = re.compile(r"^\d|[:=]\s*\d|[^,\d]\s\d[\d.,]*\s*[^\W\d]\S*$|\d\s*°")
_WITH_UNIT = re.compile(r"(?<![\w.,^-])\d[\d.,]+\s*([^\d\s.,].*)")
_Rows = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Header:
    row: int
    first_data_row: int
    titles: list[str]
    # From a row of units; empty texts where there is none.
    units: list[str]

    def column_of(self, key: str) -> int | None:
        """By its heading, with or without the unit, by its letter, or by its number as "#3"."""
        if key in (numbers := [f"#{n + 1}" for n in range(len(self.titles))]):
            return numbers.index(key)
        wanted = squash(key)
        for spellings in (self.titles, map(name_part, self.titles)):
            found = [n for n, name in enumerate(spellings) if wanted and squash(name) == wanted]
            if len(found) > 1:
                names = ", ".join(f"#{n + 1}" for n in found)
                raise UserError(
                    _('several columns are named "{name}"; use a number: {names}'),
                    name=key,
                    names=names,
                )
            if found:
                return found[0]
        return next((n for n in range(len(self.titles)) if column_letter(n) == key), None)

    def required_column(self, key: str) -> int:
        column = self.column_of(key)
        if column is None:
            raise UserError(_('there is no column "{name}"'), name=key)
        return column

    def headings(self, wanted: Collection[Column], mapped: Mapping[int, str]) -> dict[int, Heading]:
        found = self.meanings(mapped).items()
        return {n: own for n, own in found if own.column in wanted and own.sure and not own.aside}

    def meanings(self, mapped: Mapping[int, str]) -> dict[int, Heading]:
        """Also of the columns that are doubtful, or known not to be the pump's."""
        found = {
            n: named(mapped[n], title, unit) if n in mapped else describe(title, unit)
            for n, (title, unit) in enumerate(zip(self.titles, self.units, strict=True))
        }
        return {n: heading for n, heading in found.items() if heading}

    @property
    def quantities(self) -> set[Column]:
        """A text with a value in it, or before one, is a fact and names no column."""
        return {
            own.column
            for n, own in self.meanings({}).items()
            if KINDS[own.column]
            and not _VALUE.search(split_condition(self.titles[n])[0])
            and not "".join(self.titles[n + 1 :])[:1].isdigit()
        }


def find_header(grid: Grid, wanted: Collection[Column]) -> tuple[Header, int] | None:
    """The header that names the most quantities, and how many."""
    found = [
        (header, len({own.column for own in header.headings(wanted, {}).values()}))
        for header in find_headers(grid.rows, {})
    ]
    best = max(found, key=lambda pair: pair[1], default=None)
    return best and (best[0], best[1] if best[1] > 1 else 0)


def find_headers(rows: _Rows, spans: Mapping[int, Spans]) -> list[Header]:
    """Each that names two quantities. With none, the texts over the widest row of numbers."""
    known: list[Header] = []
    unknown = []
    for run in _runs_of_text(rows):
        headers = [_header(rows, spans, own) for own in _windows(rows, run[-_SEARCHED_ROWS:])]
        # At equal merit, the one that reaches lowest and starts lowest.
        best = max(reversed(headers), key=_merit, default=None)
        if best is None:
            continue
        below = next((row for row in rows[run[-1] + 1 : run[-1] + 4] if any(row)), ())
        numbers, titles = sum(map(is_number, below)), sum(map(bool, best.titles))
        quantities = best.quantities
        # A remark amid the rows may name quantities too.
        is_remark = known and numbers > titles + 1 and Column.FLOW not in quantities
        if len(quantities) > 1 and not is_remark:
            known.append(best)
        elif not known:
            unknown.append((min(numbers, titles), best))
    width, header = max(unknown, key=lambda pair: pair[0], default=(0, None))
    return known or ([header] if header and width > 1 else [])


def _runs_of_text(rows: _Rows) -> Iterator[list[int]]:
    run: list[int] = []
    for index, row in enumerate(rows):
        numbers = [cell for cell in row if cell != "" and is_number(cell)]
        if not numbers:
            run += [index] if any(map(is_text, row)) else []
        elif _numbers_sensors(numbers, rows[index + 1 : index + 4]) or _has_names(row, numbers):
            run.append(index)
        elif run:
            yield run
            run = []
    if run:
        yield run


def _numbers_sensors(numbers: list[Cell], below: _Rows) -> bool:
    """Such as 1, 2 and 3 under "Vibration"."""
    if len(numbers) < 2 or any(cell_text(cell) != str(n) for n, cell in enumerate(numbers, 1)):
        return False
    return any(sum(c != "" and is_number(c) for c in row) > len(numbers) + 2 for row in below)


def _has_names(row: Sequence[Cell], numbers: list[Cell]) -> bool:
    """A header with a fact beside it, as opposed to a row of facts or a point with remarks."""
    if sum(map(is_text, row)) <= len(numbers) + 1:
        return False
    filled = [cell for cell in row if cell != ""]
    followed = [
        is_number(after)
        for cell, after in pairwise([*filled, "-"])
        if is_text(cell) and (own := describe(str(cell))) and KINDS[own.column]
    ]
    return followed.count(False) > max(1, 2 * followed.count(True))


def _windows(rows: _Rows, run: list[int]) -> Iterator[list[int]]:
    """The neighbouring rows that may make up a header."""
    filled = {n: [place for place, cell in enumerate(rows[n]) if cell != ""] for n in run}
    left = min((places[0] for places in filled.values() if len(places) > 1), default=0)

    def is_title(row: int) -> bool:
        texts = {cell_text(rows[row][place]) for place in filled[row]}
        is_alone = len(texts) == 1 and filled[row][0] <= left
        return is_alone or any(map(_states_a_value, texts))

    for last in range(len(run)):
        for first in range(max(0, last + 1 - _TALLEST), last + 1):
            own = run[first : last + 1]
            widest = max(own, key=lambda row: len(filled[row]))
            is_whole = not any(is_title(row) for row in own if row != widest)
            # Only a row of units may stand apart.
            is_close = all(lower == upper + 1 for upper, lower in pairwise(own[:-1]))
            if len(filled[widest]) > 1 and is_whole and is_close:
                yield own


def _states_a_value(text: str) -> bool:
    """Such as "1,69 Н·м" or "Operator: Petrov", but not "Sensor 2" or "10^5 Pa"."""
    text = split_condition(text)[0]
    value = _WITH_UNIT.search(text)
    has_value = value is not None and is_unit(value[1]) and not is_unit(value[0])
    return has_value or _STATEMENT.search(text) is not None


def _header(rows: _Rows, spans: Mapping[int, Spans], own: list[int]) -> Header:
    titles, units = titles_of([rows[n] for n in own], [spans.get(n, {}) for n in own])
    return Header(own[0], own[-1] + 1, titles, units)


def _merit(header: Header) -> int:
    merit, seen = 0, set()
    for own in header.meanings({}).values():
        kind = (own.column, own.aside, own.stages, own.marks & _QUALIFYING)
        if own.column in SEVERAL or kind not in seen:
            is_whole = bool(own.unit) or not KINDS[own.column]
            is_qualified = own.aside in ("specified", "stand") or own.marks & _QUALIFYING
            merit += 2 + 2 * is_whole + own.sure + bool(is_whole and own.sure and is_qualified)
        seen.add(kind)
    return merit


def named(mapping: str, title: str, unit_below: str) -> Heading | None:
    """As the user says it: "quantity", "quantity:unit" or "ignore"."""
    name, _colon, unit_text = (part.strip() for part in mapping.partition(":"))
    if name == IGNORE:
        return None
    if name not in list(Column):
        names = ", ".join([*Column, IGNORE, AUTOMATIC])
        raise UserError(_('--column: "{name}" is not one of {names}'), name=name, names=names)
    column, own = Column(name), describe(title, unit_below)
    marks = frozenset({"named", "named-unit"} if unit_text else {"named"})
    heading = Heading(column, None, unit_text, marks)
    if own and own.column is column:
        heading = replace(own, aside="", sure=True, marks=own.marks | marks)
    if heading.unit and not unit_text:
        return heading
    tails = [title[n:] for n in range(1, min(len(title), 120)) if title[n - 1] in " ,[(_"]
    texts = [unit_text] if unit_text else [*tails, unit_below]
    unit = next(filter(None, (scaled_unit(text, *KINDS[column]) for text in texts)), None)
    return replace(heading, unit=unit, unit_text=unit_text, factor=1.0)
