"""A sheet taken apart: its tests, the facts of each, and the tables that are not tests."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from app.files.columns import KINDS, Column
from app.files.doubts import Answers, Inquiry
from app.files.grids import Cell, Grid, cell_text
from app.files.headers import IGNORE
from app.files.numbers import NumberStyle, is_text
from app.files.sheets import rows as reasons
from app.files.sheets.account import Account, Role, Use, aside
from app.files.sheets.blocks import HEADS, PART, Block
from app.files.sheets.facts import Fact, facts_in, of_the_stand
from app.files.sheets.filters import filtered
from app.files.sheets.mentions import mentions_in
from app.files.sheets.rows import Rows, label_of_row, sort_rows
from app.files.sheets.sections import Section, sections_of
from app.files.sheets.sharing import share_facts, share_mentions
from app.files.workbook_marks import Place
from processing.messages import message

_MOST_ROWS_NAMED = 10
# A table of a few values is a summary, beside one that has this many times more.
_SUMMARY_POINTS = 4
_CELL_KEY = re.compile(r"cell-([A-Z]{1,3})(\d{1,6})")
_UNSAID = (reasons.REPEATED, reasons.HIDDEN, reasons.TOLD, reasons.SPARE)


@dataclass
class Layout:
    grid: Grid
    inquiry: Inquiry
    account: Account = field(default_factory=Account)
    tests: list[Section] = field(default_factory=list)
    # Tables of results, and others that are no test.
    others: list[Section] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    # The filled cells that belong to no table, by row.
    notes: dict[int, list[int]] = field(default_factory=dict)

    @cached_property
    def around(self) -> list[list[tuple[Place, Cell]]]:
        rows = self.grid.rows
        return [[((row, n), rows[row][n]) for n in own] for row, own in self.notes.items()]


def lay_out(
    grid: Grid, blocks: list[Block], rank: int, where: Mapping[str, str], inquiry: Inquiry
) -> Layout:
    """Tables of a lower `rank` are no tests."""
    layout = Layout(grid, inquiry)
    quiet = Inquiry(inquiry.answers)
    sorted_rows = {
        block: sort_rows(block, inquiry if block.rank >= rank else quiet)
        for block in blocks
        if block.numeric
    }
    most = max((len(r.points) for b, r in sorted_rows.items() if b.rank >= rank), default=0)
    tests = [
        block
        for block, rows in sorted_rows.items()
        if block.rank >= rank and len(rows.points) >= max(1, min(most, _SUMMARY_POINTS))
    ]
    layout.notes = _notes(grid, sorted_rows)
    style = tests[0].style if tests else NumberStyle(frozenset(), frozenset())
    layout.facts = facts_in(grid, layout.notes, style, _told_cells(inquiry.answers))
    serials = _rows_of_new_serials(layout.facts)
    for block, rows in sorted_rows.items():
        _enter(layout, block, rows, is_test=block in tests)
        if block not in tests:
            layout.others += [Section(block, rows.points)] if rows.points else []
            layout.facts += column_facts(block, rows.points)
            continue
        points = rows.points
        for key, value in where.items():
            points = filtered(block, points, key, value)
        layout.account.enter(block.view, set(rows.points) - set(points), None, aside("told"))
        upright_serials = serials if block.view.turned_from is None else []
        layout.tests += sections_of(block, rows, points, upright_serials)
        layout.facts += _row_facts(block, rows)
    layout.tests.sort(key=lambda test: test.span)
    _enter_facts(layout)
    places = layout.notes | _short_rows(sorted_rows)
    mentions = mentions_in(grid, places, layout.facts, _told_cells(inquiry.answers))
    if layout.tests:
        share_facts(layout.tests, layout.facts)
        share_mentions(layout.tests, mentions)
    layout.facts += mentions
    return layout


def _told_cells(answers: Answers) -> dict[Place, str]:
    told = {}
    for key, choice in answers.items():
        if (found := _CELL_KEY.fullmatch(key)) and choice != "use":
            column = 0
            for letter in found[1]:
                column = 26 * column + ord(letter) - ord("A") + 1
            told[int(found[2]) - 1, column - 1] = choice
    return told


def _notes(grid: Grid, sorted_rows: Mapping[Block, Rows]) -> dict[int, list[int]]:
    # By row, the first column that is beyond the table.
    beyond: dict[int, int] = {}
    for block, rows in sorted_rows.items():
        view, titles = block.view, block.header.titles
        if not rows.points:
            continue
        if view.turned_from is not None:
            used = (
                n for n in range(len(titles)) if any(view.cell(row, n) != "" for row in rows.points)
            )
            beyond |= dict.fromkeys((view.turned_from + n for n in used), len(view.rows))
            continue
        last = max(block.meanings, default=0)
        free = (n for n in range(last, len(titles)) if not titles[n] or block.has_fact_at(n))
        edge = next(free, len(titles))
        taken = [row for row, reason in rows.aside.items() if reason != reasons.REMARK]
        beyond |= dict.fromkeys([*block.heading_rows, *rows.points, *taken], edge)
    notes = {}
    for index, row in enumerate(grid.rows):
        places = [n for n in range(beyond.get(index, 0), len(row)) if row[n] != ""]
        if places and (index not in beyond or any(is_text(row[n]) for n in places)):
            notes[index] = places
    return notes


def _short_rows(sorted_rows: Mapping[Block, Rows]) -> dict[int, list[int]]:
    """Set aside as rows of a table, though they may be a few words and a number under it."""
    found = {}
    for block, rows in sorted_rows.items():
        for row, reason in rows.aside.items() if block.view.turned_from is None else ():
            cells = block.view.grid.rows[row]
            filled = [n for n, cell in enumerate(cells) if cell != ""]
            is_short = 2 * len(filled) <= len(block.header.titles) and any(map(is_text, cells))
            if is_short and reason not in (reasons.TOLD, reasons.REPEATED):
                found[row] = filled
    return found


def _rows_of_new_serials(facts: list[Fact]) -> list[int]:
    """A serial number that each page repeats starts no new test."""
    rows: list[int] = []
    last = None
    for fact in (fact for fact in facts if fact.heading.column is Column.SERIAL):
        rows += [fact.cells[0][0]] if last not in (None, fact.text) else []
        last = fact.text
    return rows


def _enter(layout: Layout, block: Block, rows: Rows, *, is_test: bool) -> None:
    account, view, notices = layout.account, block.view, layout.inquiry.notices
    if not is_test:
        account.enter(view, {*block.heading_rows, *rows.points}, None, aside("results"))
        if rows.points:
            notices.append(message("table-skipped", row=view.on_sheet(block.header.row, 0)[0] + 1))
        return
    account.enter(view, block.heading_rows, None, Use(Role.HEADING))
    account.enter(view, set(rows.points), None, aside("other-test"))
    by_reason: dict[str, set[int]] = {}
    for row, reason in rows.aside.items():
        by_reason.setdefault(reason, set()).add(row)
    for reason, own in by_reason.items():
        account.enter(view, own, None, aside(reason))
    named = sorted(row for row, reason in rows.aside.items() if reason not in _UNSAID)
    for row in named[:_MOST_ROWS_NAMED]:
        text = label_of_row(block, row) or " ".join(map(cell_text, view.rows[row][:4])).strip()
        if rows.aside[row] != reasons.REMARK or rows.points[0] < row < rows.points[-1]:
            line = view.row_key(row).partition("-")[2]
            if view.turned_from is None:
                notices.append(message("row-skipped", row=row + 1, text=text))
            else:
                notices.append(message("column-skipped", column=line, text=text))
    if spare := by_reason.get(reasons.SPARE):
        notices.append(message("rows-spare", count=len(spare)))


def column_facts(block: Block, points: list[int]) -> Iterator[Fact]:
    """A table of conditions, or of vibration alone, says something of the test beside it."""
    if block.rank > PART or block.first(*HEADS) is not None:
        return
    for column, heading in block.meanings.items():
        numbers, title = block.numbers(column), block.header.titles[column]
        filled = [row for row in block.body if block.view.cell(row, column) != ""]
        if not KINDS[heading.column] and filled:
            cells = (block.view.on_sheet(filled[0], column),)
            yield Fact(heading, (), cell_text(block.view.cell(filled[0], column)), cells)
        elif own := [row for row in (points if len(points) > 1 else filled[:1]) if row in numbers]:
            ends = {max(own, key=numbers.__getitem__), min(own, key=numbers.__getitem__)}
            for row in sorted(ends, key=lambda row: -numbers[row]):
                fact = Fact(heading, (numbers[row],), title, (block.view.on_sheet(row, column),))
                yield of_the_stand(fact) if heading.aside == "stand" else fact


def _row_facts(block: Block, rows: Rows) -> Iterator[Fact]:
    """A row that is no point may still give the idle torque, or the highest vibration."""
    load, idle = block.first(Column.TORQUE, Column.POWER), (Column.IDLE_TORQUE, Column.IDLE_POWER)
    for row in (row for row, reason in rows.aside.items() if reason == reasons.IDLE):
        if load is not None and row in block.numbers(load):
            own = block.headings[load]
            heading = replace(own, column=idle[own.column is Column.POWER])
            place = block.view.on_sheet(row, load)
            yield Fact(heading, (block.numbers(load)[row],), label_of_row(block, row), (place,))
    for column, own in block.headings.items():
        numbers = block.numbers(column) if own.column is Column.VIBRATION else {}
        highest = max((numbers.get(row, 0.0) for row in rows.points), default=0.0)
        for row, reason in rows.aside.items() if numbers else ():
            label = label_of_row(block, row)
            is_sum = reason == reasons.SUMMARY and numbers.get(row, 0.0) > 4 * highest > 0
            is_loose = reason in (reasons.SPARE, reasons.SUMMARY) and not is_sum
            if is_loose and numbers.get(row, 0.0) > highest and row > rows.points[0]:
                place = block.view.on_sheet(row, column)
                yield Fact(replace(own, sure=False), (numbers[row],), label or "—", (place,))


def _enter_facts(layout: Layout) -> None:
    """As unused. A reader enters those that it takes."""
    for fact in layout.facts:
        reason = fact.heading.aside or "not-needed"
        layout.account.cells |= dict.fromkeys(fact.cells, aside(reason))
    for place, choice in _told_cells(layout.inquiry.answers).items():
        layout.account.cells |= {place: aside("told")} if choice == IGNORE else {}
