"""Reading one test of a sheet into a `Table`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from app.files.columns import KINDS, Column
from app.files.doubts import Answers, Inquiry
from app.files.grids import Grid, cell_name, cell_text, column_letter, quoted
from app.files.numbers import is_text
from app.files.sheets.account import REMARK, Account, Role, Use, aside
from app.files.sheets.blocks import CURVES, Block
from app.files.sheets.choosing import Columns, choose_columns
from app.files.sheets.facts import Fact, of_the_stand
from app.files.sheets.layout import Layout, lay_out
from app.files.sheets.mentions import attached_mentions
from app.files.sheets.plateaus import plateaus
from app.files.sheets.sections import Section, cells_of, one_series
from app.files.sheets.stated import Stated
from app.files.sheets.table import Table, TableOptions
from app.files.sheets.values import series_of
from app.wording import UserError, _
from processing.messages import Message, located, message

_LAYOUT_KEYS = ("row-", "column-", "cell-", "hidden-rows")
_WORDS = (Column.NAME, Column.MAKER, Column.SERIAL, Column.OPERATOR, Column.DATE, Column.ROTATION)
_OF_A_PROTOCOL = (*_WORDS, Column.STAGES, Column.SOLIDS, Column.OIL)
_OF_THE_WHOLE_TEST = (Column.STAND_VIBRATION, Column.GAUGE_HEIGHT, Column.SOLIDS, Column.OIL)
_CHECKS = (Column.EFFICIENCY, Column.VOLTAGE, Column.POWER_FACTOR, Column.STAGES)


@dataclass
class Sheet:
    grid: Grid
    blocks: list[Block]
    # Of the tables that are tests.
    rank: int
    place: dict[str, str]
    options: TableOptions
    # What the workbook's other sheets state, and which of them were left out.
    other_facts: Sequence[Fact] = ()
    notices: Sequence[Message] = ()
    # The verdict, if the file is one of the program's own protocols.
    recorded: str | None = None
    # Of the likeliest reading, as far as it got.
    account: Account = field(default_factory=Account)
    _layouts: dict[frozenset[tuple[str, str]], Layout] = field(default_factory=dict)

    @property
    def main(self) -> Block:
        return next(block for block in self.blocks if block.rank >= self.rank)

    def layout(self, answers: Answers) -> Layout:
        own = {key: to for key, to in answers.items() if key.startswith(_LAYOUT_KEYS)}
        key = frozenset(own.items())
        if key not in self._layouts:
            with located(**self.place):
                inquiry = Inquiry(own, self.place)
                layout = lay_out(self.grid, self.blocks, self.rank, self.options.where, inquiry)
            # The first is the likeliest, which is read again and again.
            self._layouts = dict(list(self._layouts.items())[:1]) | {key: layout}
        return self._layouts[key]

    def read(self, more: Answers, *, is_trial: bool) -> Table:
        """`more` adds to the answers that the user has given."""
        answers = {**self.options.answers, **more}
        with located(**self.place):
            self._check_known()
            layout = self.layout(answers)
            notices = [*self.notices, *layout.inquiry.notices]
            inquiry = Inquiry(answers, self.place, list(layout.inquiry.doubts), notices)
            account = Account(list(layout.account.areas), dict(layout.account.cells))
            self.account = self.account if is_trial else account
            return self._table(layout, _chosen_test(layout, inquiry), inquiry, account)

    def _check_known(self) -> None:
        header = self.main.header
        for key in self.options.columns:
            if all(block.header.column_of(key) is None for block in self.blocks):
                header.required_column(key)
        if not self.main.numeric:
            raise UserError(
                _("none of the columns {names} is known; say what they hold with {option}"),
                names=quoted([title for title in header.titles if title][:12]),
                option='--column "NAME=QUANTITY:UNIT"',
            )

    def _table(self, layout: Layout, test: Section, inquiry: Inquiry, account: Account) -> Table:
        block = test.block
        points = plateaus(block, test.rows, inquiry)
        if points is not None:
            account.enter(block.view, set(test.rows), None, aside("unsteady"))
        every = [[row] for row in test.rows] if points is None else points
        points = one_series(block, every, inquiry)
        if not points:
            raise UserError(_("there are no rows of numbers under the header"))
        rows = [row for own in points for row in own]
        columns = choose_columns(block, rows, inquiry)
        set_aside = self._enter(block, set(rows), columns, inquiry, account)
        found = (
            series_of(block, n, own, points, inquiry, is_spare=_is_spare(own.column, columns))
            for n, own in columns.read.items()
            if KINDS[own.column]
        )
        series = [own for own in found if own and any(v is not None for v in own.values)]
        units = {own.column: own.unit for own in series}
        facts = [*test.facts, *self.other_facts, *_facts_in_columns(block, rows, columns)]
        if self.recorded:
            # The rest of a protocol only words what its readings hold.
            facts = [f for f in test.facts if f.heading.sure and f.heading.column in _OF_A_PROTOCOL]
        stated = Stated(facts, inquiry, account, units)
        firsts = [own[0] for own in points]
        texts = {own: [text] * len(points) for own in _WORDS if (text := stated.words(own))}
        for n, heading in columns.read.items():
            if not KINDS[heading.column]:
                texts[heading.column] = [cell_text(block.view.cell(row, n)) for row in firsts]
        if self.recorded:
            inquiry.notices[:] = [message("protocol-read", verdict=self.recorded)]
        elif len(layout.tests) == 1:
            inquiry.notices += _unused_notes(layout)
        title = (test.title or cells_of(block, test.rows)) if len(layout.tests) > 1 else ""
        return Table(
            *(self.place, firsts, series, stated.agreed(), inquiry.notices, texts),
            *(inquiry, stated, title, block.view, _results(layout, test, columns, firsts)),
            *(set_aside, self.recorded, () if self.recorded else layout.around),
        )

    def _enter(
        self, block: Block, rows: set[int], columns: Columns, inquiry: Inquiry, account: Account
    ) -> dict[str, list[str]]:
        header = block.header
        for n, heading in columns.read.items():
            account.enter(block.view, rows, (n,), Use(Role.POINT, heading.column))
        by_reason: dict[str, list[str]] = {}
        for n, reason in sorted(columns.aside.items()):
            account.enter(block.view, rows, (n,), aside(reason))
            by_reason.setdefault(reason, []).append(header.titles[n] or column_letter(n))
        given = set(map(header.column_of, self.options.columns))
        recalled = [f"{header.titles[n]}={to}" for n, to in block.mapped.items() if n not in given]
        if recalled:
            inquiry.notices.append(message("columns-recalled", names=quoted(recalled)))
        for reason, titles in by_reason.items():
            if reason == "unknown":
                inquiry.notices.append(message("columns-unused", names=quoted(titles)))
            else:
                said = message("columns-aside", names=quoted(titles), reason=aside(reason).term)
                inquiry.notices.append(said)
        return by_reason


def _chosen_test(layout: Layout, inquiry: Inquiry) -> Section:
    tests = layout.tests
    if not tests:
        raise UserError(_("there are no rows of numbers under the header"))
    if len(tests) == 1 and inquiry.answers.get("test", "1") in ("1", "all"):
        return tests[0]
    told = inquiry.answers.get("test", "")
    listed = range(1, len(tests) + 1)
    if told.isascii() and told.isdigit() and int(told[:9]) in listed:
        listed = range(int(told), int(told) + 1)
    choices = {str(n): label_of_test(tests[n - 1]) for n in listed}
    if all(test.block is tests[0].block for test in tests):
        choices["all"] = "answer-all"
    choice = inquiry.ask("test", message("doubt-tests", count=len(tests)), choices)
    if choice != "all":
        return tests[int(choice) - 1]
    return replace(
        tests[0], rows=sorted(r for test in tests for r in test.rows), facts=layout.facts
    )


def label_of_test(test: Section) -> str:
    return ", ".join(filter(None, (test.title, cells_of(test.block, test.rows))))


def _is_spare(quantity: Column, columns: Columns) -> bool:
    if quantity is Column.POWER:
        return bool(columns.of(Column.TORQUE))
    if quantity in (Column.HEAD, Column.PRESSURE_RISE):
        return all(map(columns.of, (Column.INLET_PRESSURE, Column.OUTLET_PRESSURE)))
    return quantity in _CHECKS


def _facts_in_columns(block: Block, rows: list[int], columns: Columns) -> Iterator[Fact]:
    """Columns that are not read point by point: of the stand or the water, and of remarks."""
    view = block.view
    for n, reason in columns.aside.items():
        heading, numbers = block.meanings.get(n), block.numbers(n)
        if reason == "unknown":
            remarks = {str(cell): row for row in rows if is_text(cell := view.cell(row, n))}
            for text, row in remarks.items():
                yield from attached_mentions(text, view.on_sheet(row, n))
        elif heading and (filled := [row for row in rows if row in numbers]):
            row = max(filled, key=numbers.__getitem__)
            fact = Fact(heading, (numbers[row],), block.header.titles[n], (view.on_sheet(row, n),))
            fact = of_the_stand(fact) if reason == "stand" else fact
            yield from [fact] if fact.heading.column in _OF_THE_WHOLE_TEST else ()


def _unused_notes(layout: Layout) -> list[Message]:
    """Text with a number in it may be a fact that was not understood."""
    cells = [
        cell_name(row, column)
        for row, columns in list(layout.notes.items())[:200]
        for column in columns
        if any(map(str.isdigit, cell_text(layout.grid.rows[row][column])))
        and layout.account.use_of(row, column) == REMARK
    ]
    names = ", ".join(cells[:12]) + ", …" * (len(cells) > 12)
    return [message("cells-unused", names=names)] if cells else []


def _results(
    layout: Layout, test: Section, columns: Columns, rows: list[int]
) -> dict[Column, list[float | None]]:
    """From further columns of the test, or from another table with as many rows."""
    quantities = (Column.FLOW, Column.HEAD, Column.POWER)
    places = [
        (test.block, rows, [n for n in test.block.headings if n not in columns.of(Column.FLOW)])
    ]
    places += [
        (other.block, other.rows, list(other.block.headings))
        for other in layout.others
        if other.block.rank == CURVES and len(other.rows) == len(rows)
    ]
    for block, own, candidates in places:
        found: dict[Column, list[float | None]] = {}
        for n in candidates:
            heading, numbers = block.headings[n], block.numbers(n)
            if heading.column in quantities and (unit := heading.unit):
                values = [unit.to_si(numbers[row]) if row in numbers else None for row in own]
                found.setdefault(heading.column, values)
        if len(found) == len(quantities):
            return found
    return {}
