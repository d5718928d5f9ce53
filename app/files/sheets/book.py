"""The sheets of a file that hold tests, and what its other sheets add."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from app.files.columns import Column
from app.files.doubts import Inquiry
from app.files.grids import Grid, quoted, read_grids
from app.files.sheets.blocks import CURVES, READINGS, Block, blocks_of
from app.files.sheets.facts import Fact
from app.files.sheets.layout import lay_out
from app.files.sheets.protocols import recorded_verdict
from app.files.sheets.sheet import Sheet
from app.files.sheets.table import TableOptions
from app.wording import UserError, _
from processing.messages import PumpbenchError, located, message

# A longer sheet is a list of something, not a page of facts.
_LONGEST_COVER = 100


def open_sheets(path: Path, wanted: Collection[Column], options: TableOptions) -> list[Sheet]:
    """At least one. A table of unknown headings counts only where there is no other."""
    with located(in_file=str(path)):
        grids = read_grids(path, options.sheet)
        shown = [grid for grid in grids if not grid.hidden or options.sheet is not None]
        found = [(grid, blocks_of(grid, wanted, options.columns)) for grid in shown]
        if not any(blocks for _grid, blocks in found):
            raise _no_table(grids)
        rank = max(block.rank for _grid, blocks in found for block in blocks)
        # Readings outrank the results worked out from them, but one curve does not another.
        rank = min(rank, CURVES) if Column.NOMINAL_FLOW in wanted else rank
        tests = [pair for pair in found if any(block.rank >= rank for block in pair[1])]
        tests = [pair for pair in tests if any(map(_has_rows, pair[1]))] or tests
        if recorded := recorded_verdict(grids):
            tests = [
                pair for pair in tests if any(b.first(Column.OUTLET_PRESSURE) for b in pair[1])
            ] or tests
        covers = found if options.sheet is None else _covers(path, wanted, grids[0])
    taken = {grid.sheet for grid, _blocks in tests}
    facts = [fact for pair in covers if pair[0].sheet not in taken for fact in _facts(*pair)]
    left: dict[str, list[str]] = {}
    for grid in (
        grid for grid in grids if grid.sheet not in taken and (grid.rows or grid.too_large)
    ):
        reason = "hidden" if grid.hidden else "too-large" if grid.too_large else "no-test"
        left.setdefault(f"aside-{reason}", []).append(str(grid.sheet))
    notices = [message("sheets-aside", names=quoted(own), reason=why) for why, own in left.items()]
    return [
        Sheet(
            grid,
            blocks,
            rank,
            {"in_file": str(path), **grid.place},
            options,
            facts,
            notices,
            recorded,
        )
        for grid, blocks in tests
    ]


def _has_rows(block: Block) -> bool:
    """A blank form is no test."""
    return any(any(block.numbers(column).values()) for column in block.core[1:])


def _no_table(grids: list[Grid]) -> UserError:
    if large := next((grid for grid in grids if grid.too_large), None):
        assert large.too_large is not None
        large.too_large.message.values.update(large.place)
        return large.too_large
    if hidden := [str(grid.sheet) for grid in grids if grid.hidden and grid.rows]:
        problem = _("has no table on a visible sheet; choose a hidden one with --sheet: {names}")
        return UserError(problem, names=quoted(hidden))
    return UserError(
        _("no header was found; it names each column with its unit, as in {example}"),
        example=_('"Flow, m3/day"'),
    )


def _covers(path: Path, wanted: Collection[Column], chosen: Grid) -> list[tuple[Grid, list[Block]]]:
    """Choosing a sheet does not put the workbook's title page out of sight."""
    short = [
        grid
        for grid in read_grids(path)
        if not grid.hidden and grid.sheet != chosen.sheet and len(grid.rows) <= _LONGEST_COVER
    ]
    return [(grid, blocks_of(grid, wanted, {})) for grid in short]


def _facts(grid: Grid, blocks: list[Block]) -> list[Fact]:
    if len(grid.rows) > _LONGEST_COVER or any(block.rank >= CURVES for block in blocks):
        return []
    try:
        layout = lay_out(grid, blocks, READINGS, {}, Inquiry())
    except PumpbenchError:
        return []
    return [replace(fact, sheet=grid.sheet) for fact in layout.facts]
