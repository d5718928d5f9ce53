"""The one reader of users' tables. `app.files.sheets` does the work."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeVar

from app.files import mappings
from app.files.columns import Column, Heading
from app.files.doubts import Answers, Doubt, same_figures, settle
from app.files.grids import cell_text, quoted
from app.files.headers import Header
from app.files.numbers import is_missing
from app.files.sheets.book import open_sheets
from app.files.sheets.sheet import Sheet
from app.files.sheets.table import Series, Table, TableOptions
from app.wording import UserError, _
from processing.messages import Message, PumpbenchError, located

__all__ = [
    "Preview",
    "Series",
    "Source",
    "Table",
    "TableOptions",
    "open_table",
    "open_tables",
    "preview_of",
    "preview_table",
    "read_table",
    "table_readers",
]
T = TypeVar("T")
_PREVIEW_ROWS = 3


@dataclass(frozen=True)
class Source:
    """One test in a file, which can be read under any answers."""

    sheet: Sheet
    answers: Answers = field(default_factory=dict)

    def read(self, trial: Answers) -> Table:
        table = self.sheet.read({**self.answers, **trial}, is_trial=bool(trial))
        if self.sheet.options.columns and not trial:
            mappings.remember(self.sheet.main.header, self.sheet.main.mapped)
        return table

    def settled(
        self,
        make: Callable[[Table], T],
        figures: Callable[[T], Sequence[Sequence[float]]],
        *,
        slight: bool = False,
    ) -> tuple[T, list[Message]]:
        """What `make` gives, with all the notices, unless a doubt would change its figures."""

        def read(trial: Answers) -> tuple[tuple[T, Table], list[Doubt]]:
            table = self.read(trial)
            with located(**table.place):
                return (make(table), table), table.inquiry.doubts

        (made, table), passed = settle(
            read, lambda a, b: same_figures(figures(a[0]), figures(b[0])), slight=slight
        )
        return made, [*table.notices, *passed]


@dataclass(frozen=True)
class Preview:
    """How a sheet's columns are understood, for the user to correct."""

    header: Header
    headings: dict[int, Heading]
    first_rows: list[list[str]]


def open_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Source:
    first, *others = sheets = open_sheets(path, wanted, options)
    if others:
        raise UserError(
            _("has tables on several sheets; choose one of {names} with --sheet"),
            names=quoted([str(sheet.grid.sheet) for sheet in sheets]),
            in_file=str(path),
        )
    return Source(first)


def open_tables(path: Path, wanted: Collection[Column], options: TableOptions) -> list[Source]:
    """One for each test on each sheet, so that a bad one does not stop the rest."""
    sources = []
    for sheet in open_sheets(path, wanted, options):
        try:
            count = 1 if "test" in options.answers else len(sheet.layout(options.answers).tests)
        except PumpbenchError:
            # It is raised again when the sheet is read.
            count = 1
        numbered = [Source(sheet, {"test": str(n + 1)}) for n in range(count)]
        sources += numbered if count > 1 else [Source(sheet)]
    return sources


def read_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Table:
    return _settled_table(open_table(path, wanted, options))


def table_readers(
    path: Path, wanted: Collection[Column], options: TableOptions
) -> list[Callable[[], Table]]:
    return [partial(_settled_table, source) for source in open_tables(path, wanted, options)]


def _settled_table(source: Source) -> Table:
    def figures(table: Table) -> list[list[float]]:
        return [[value or 0.0 for value in series.values] for series in table.series]

    table, notices = source.settled(lambda table: table, figures)
    return replace(table, notices=notices)


def preview_table(path: Path, wanted: Collection[Column], options: TableOptions) -> Preview:
    return preview_of(open_sheets(path, wanted, options)[0])


def preview_of(sheet: Sheet) -> Preview:
    block = sheet.main
    header, view = block.header, block.view
    rows = (row for row in block.body if not all(map(is_missing, view.rows[row])))
    texts = [
        [cell_text(view.cell(row, n)) for n in range(len(header.titles))]
        for row in islice(rows, _PREVIEW_ROWS)
    ]
    return Preview(header, header.headings(block.wanted, block.mapped), texts)
