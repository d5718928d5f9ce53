"""Finding the header of a table among titles, facts and units."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from app.files.columns import KINDS, Column, Heading, name_part, recognise
from app.files.grids import Cell, Grid, column_letter
from app.files.numbers import is_missing, is_number
from app.wording import UserError, _
from processing.spelling import squash
from processing.units import Kind, find_unit

IGNORE, AUTOMATIC = "ignore", "auto"
_SEARCHED_ROWS = 200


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
        found = {
            n: _mapped(mapped[n], title, unit) if n in mapped else recognise(title, unit)
            for n, (title, unit) in enumerate(zip(self.titles, self.units, strict=True))
        }
        return {n: heading for n, heading in found.items() if heading and heading.column in wanted}


def find_header(grid: Grid, wanted: Collection[Column]) -> tuple[Header, int] | None:
    """The row of texts over a row of numbers that names the most quantities, and how many."""
    best: tuple[tuple[bool, int, int], Header] | None = None
    for index, row in enumerate(grid.rows[:_SEARCHED_ROWS]):
        texts = sum(map(_is_text, row))
        if texts < 2 or texts <= sum(map(is_number, row)):
            continue
        for header in _readings_of(grid, index):
            named = len({heading.column for heading in header.headings(wanted, {}).values()})
            numbers = sum(map(is_number, _next_filled(grid, header.first_data_row)[1]))
            score = (named > 1, named if named > 1 else 0, min(numbers, texts))
            if (named > 1 or numbers > 1) and (best is None or score > best[0]):
                best = score, header
        # What follows a real header is data, or further tables, which are read with the rows.
        if best and best[0][1] > 2 and best[0][2] > 2:
            break
    return (best[1], best[0][1]) if best else None


def _is_text(cell: Cell) -> bool:
    return not (is_missing(cell) or is_number(cell))


def _next_filled(grid: Grid, start: int) -> tuple[int, Sequence[Cell]]:
    rows = ((n, grid.rows[n]) for n in range(start, min(len(grid.rows), start + _SEARCHED_ROWS)))
    return next(((n, row) for n, row in rows if not all(map(is_missing, row))), (start, []))


def _readings_of(grid: Grid, index: int) -> list[Header]:
    """The row alone, and the row with the one under it where a heading takes two."""
    upper = [str(cell) for cell in grid.rows[index]]
    headers = [_with_units(grid, index, index + 1, upper)]
    below, lower = _next_filled(grid, index + 1)
    if below == index + 1 and any(map(_is_text, lower)) and not any(map(is_number, lower)):
        titles, group = [], ""
        for place in range(max(len(upper), len(lower))):
            top, bottom = (str(row[place]) if place < len(row) else "" for row in (upper, lower))
            # A merged cell over several columns has its text in the first.
            group = top or (group if bottom else "")
            name = name_part(group)
            titles.append(f"{name} {bottom}{group[len(name) :]}".strip())
        headers.append(_with_units(grid, index, below + 1, titles))
    return headers


def _with_units(grid: Grid, index: int, after: int, titles: list[str]) -> Header:
    below, row = _next_filled(grid, after)
    is_units = any(find_unit(c, *Kind) for c in row if isinstance(c, str) and squash(c))
    if not is_units or sum(map(is_number, row)) > 1:
        return Header(index, after, titles, [""] * len(titles))
    units = [str(row[place]) if place < len(row) else "" for place in range(len(titles))]
    return Header(index, below + 1, titles, units)


def _mapped(mapping: str, title: str, unit_below: str) -> Heading | None:
    name, _colon, unit_text = (part.strip() for part in mapping.partition(":"))
    if name == IGNORE:
        return None
    if name not in list(Column):
        names = ", ".join([*Column, IGNORE, AUTOMATIC])
        raise UserError(_('--column: "{name}" is not one of {names}'), name=name, names=names)
    column = Column(name)
    tails = [title[n:] for n in range(1, min(len(title), 120)) if title[n - 1] in " ,[(_"]
    units = (
        find_unit(text, *KINDS[column])
        for text in ([unit_text] if unit_text else [*tails, unit_below])
    )
    return Heading(column, next(filter(None, units), None), unit_text)
