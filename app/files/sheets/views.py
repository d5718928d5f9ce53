"""A sheet as rows of points: as it stands, or turned if it has a row for each quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from app.files import limits
from app.files.columns import KINDS, SEVERAL
from app.files.grids import Cell, Grid, column_letter
from app.files.headings import describe
from app.files.numbers import is_number, is_text
from app.files.workbook_marks import Place

_FEWEST_POINTS = 3
# Number, group, name, symbol and unit.
_MOST_LABELS = 6


@dataclass(frozen=True, eq=False)
class View:
    grid: Grid
    # A cell merged downwards stands in each of its rows.
    rows: Sequence[Sequence[Cell]]
    # By row: the first column of each merged cell, and its last.
    spans: dict[int, dict[int, int]]
    # The sheet's row that is the first column of a turned view.
    turned_from: int | None = None

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def on_sheet(self, row: int, column: int) -> Place:
        return (row, column) if self.turned_from is None else (column + self.turned_from, row)

    def in_view(self, row: int, column: int) -> Place:
        return (row, column) if self.turned_from is None else (column, row - self.turned_from)

    def row_key(self, row: int) -> str:
        """As the sheet's margins name it, for `--answer`."""
        return f"row-{row + 1}" if self.turned_from is None else f"column-{column_letter(row)}"

    def column_key(self, column: int) -> str:
        if self.turned_from is None:
            return f"column-{column_letter(column)}"
        return f"row-{column + self.turned_from + 1}"

    def is_row_hidden(self, row: int) -> bool:
        marks = self.grid.marks
        return row in (marks.hidden_rows if self.turned_from is None else marks.hidden_columns)

    def is_column_hidden(self, column: int) -> bool:
        if self.turned_from is None:
            return column in self.grid.marks.hidden_columns
        return column + self.turned_from in self.grid.marks.hidden_rows


def upright(grid: Grid) -> View:
    return View(grid, *_merged(grid.rows, grid.marks.merged))


def turned(grid: Grid) -> Iterator[View]:
    """One for each run of rows that start with a quantity's name and go on with its values."""
    for run in _runs(grid):
        first, kept = run[0], set(run)
        # The row above may number or name the points.
        if first and sum(cell != "" for cell in grid.rows[first - 1]) >= _FEWEST_POINTS + 2:
            first -= 1
            kept.add(first)
        lines = [grid.rows[n] if n in kept else [] for n in range(first, run[-1] + 1)]
        if first < run[0]:
            # Its word over an empty column, such as "Symbol", would split the header.
            filled = {n for line in lines[1:] for n, cell in enumerate(line) if cell != ""}
            lines[0] = [cell if n in filled else "" for n, cell in enumerate(lines[0])]
        merged = [
            ((left, top - first), (right, bottom - first))
            for (top, left), (bottom, right) in grid.marks.merged
            if top in kept
        ]
        yield View(grid, *_merged(list(zip_longest(*lines, fillvalue="")), merged), first)


def _runs(grid: Grid) -> Iterator[list[int]]:
    run: list[int] = []
    names: set[object] = set()
    for index, row in enumerate(grid.rows):
        texts = [str(cell) for cell in row[:_MOST_LABELS] if is_text(cell)]
        # A further sensor's row may have no name of its own.
        is_continued = bool(run) and run[-1] == index - 1
        if (
            not (texts or is_continued)
            or sum(cell != "" and is_number(cell) for cell in row) < _FEWEST_POINTS
        ):
            continue
        heading = describe(" ".join(texts))
        name = heading and heading.column not in SEVERAL and KINDS[heading.column] and heading
        if run and (name in names or index - run[-1] > _MOST_LABELS or index - run[0] > 100):
            yield from [run] if len(names) > 1 else []
            run, names = [], set()
        if run or heading:
            run.append(index)
            names |= {name} if name else set()
    yield from [run] if len(names) > 1 else []


def _merged(
    rows: Sequence[Sequence[Cell]], merged: Sequence[tuple[Place, Place]]
) -> tuple[Sequence[Sequence[Cell]], dict[int, dict[int, int]]]:
    filled, room = list(rows), limits.CELLS
    copies: dict[int, list[Cell]] = {}
    spans: dict[int, dict[int, int]] = {}
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]) or rows[top][left] == "":
            continue
        own = range(top, min(bottom + 1, len(rows)))
        room -= len(own)
        limits.check_size(0, 0, limits.CELLS - room)
        for row in own:
            if row not in copies:
                filled[row] = copies[row] = list(rows[row])
            copies[row] += [""] * (left + 1 - len(copies[row]))
            copies[row][left] = rows[top][left]
            if right > left:
                spans.setdefault(row, {})[left] = min(right, limits.COLUMNS)
    return filled, spans
