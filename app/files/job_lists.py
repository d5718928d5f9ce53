"""A table of sections, one to a row: the jobs of a shift, or a plant's section models."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from app.files import limits
from app.files.grids import Cell, Grid, cell_name, read_grids
from app.files.text import decode, read_bytes
from app.wording import UserError, _, term
from processing.messages import located
from processing.spelling import fold, squash

# A heading must be one of these as a whole: "Номер заказа" is not a serial number.
_HEADINGS = {
    "serial": "serial; serial number; serial no; s/n; section number; заводской номер; зав. №;"
    " зав. номер; заводской №; серийный номер; серийный №; номер секции; № секции;"
    " заводской номер секции; зав. № секции",
    "designation": "designation; model; section model; обозначение; обозначение секции; модель;"
    " модель секции; типоразмер; типоразмер секции; тип секции",
    "type": "type; stage type; тип ступени; тип ступеней; ступень",
    "stages": "stages; stage count; number of stages; ступеней; число ступеней;"
    " количество ступеней; кол-во ступеней",
    "rotation": "rotation; вращение; направление вращения",
    "state": "state; condition; состояние",
    "purpose": "purpose; kind of test; вид испытания; вид испытаний; назначение",
    "housing": "housing; housing size; габарит; группа; корпус",
    "customer": "customer; заказчик",
    "order": "order; order number; заказ; номер заказа; № заказа",
    "field": "field; oil field; месторождение",
    "well": "well; скважина; № скважины; номер скважины",
    "notes": "notes; note; примечание; примечания",
}
_KEYS = {squash(name): key for key, names in _HEADINGS.items() for name in names.split(";")}
# How each choice's word begins.
_CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "rotation": {"left": ("left", "лев"), "right": ("right", "прав")},
    "state": {"new": ("new", "нов"), "repaired": ("repair", "рем", "после рем", "отрем")},
    "purpose": {
        "acceptance": ("accept", "прием", "приём"),
        "delivery": ("deliver", "сдат", "перед отгруз"),
        "incoming": ("incoming", "вход"),
    },
}
_HEADER_ROWS, _MOST_STAGES = 30, 2000
_TOTALS = {squash(word) for word in ("total", "итого", "всего", "всего секций")}
_DELIMITERS = ";\t,|"
Row = dict[str, str]


def read_sections(path: Path, named_by: str) -> tuple[list[Row], list[str]]:
    """The rows, each with a value of its own under `named_by`, and the headings passed over."""
    with located(in_file=str(path)):
        grids = _grids(path)
        found = [(grid, top) for grid in grids if (top := _header(grid, named_by)) is not None]
        if not found:
            example = _("Serial number") if named_by == "serial" else _("Designation")
            raise UserError(_('no column is headed "{name}"'), name=example)
        rows: dict[str, Row] = {}
        unread: list[str] = []
        for grid, top in found:
            unread += [t for t in map(_text, grid.rows[top]) if t and _keys([t]) == [None]]
            for cell, row in _rows(grid, top, named_by):
                if rows.setdefault(fold(row[named_by]), row) != row:
                    problem = _('"{name}" is listed twice, with different data')
                    raise UserError(problem, name=row[named_by], in_cell=cell, **grid.place)
        if not rows:
            raise UserError(_("the table lists no section"))
        return list(rows.values()), list(dict.fromkeys(unread))


def _grids(path: Path) -> list[Grid]:
    """A list may hold no number to tell its delimiter by, so its headings decide that."""
    grids = [grid for grid in read_grids(path) if not grid.hidden]
    for grid in grids:
        if grid.too_large:
            raise grid.too_large
    if not grids or grids[0].sheet is not None:
        return grids
    text = decode(read_bytes(path, limits.TABLE_BYTES))
    for delimiter in _DELIMITERS:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
            grids.append(Grid(None, [[*cells] for cells in rows]))

    def headings(grid: Grid) -> int:
        counts = (len(set(_keys(cells)) - {None}) for cells in grid.rows[:_HEADER_ROWS])
        return max(counts, default=0)

    return [max(grids, key=headings)]


def _text(cell: Cell) -> str:
    """A spreadsheet keeps the serial number 1204 as 1204.0."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else str(cell)
    return " ".join(str(cell).split())


def _keys(cells: Sequence[Cell]) -> list[str | None]:
    bare = (squash(_text(cell)) for cell in cells)
    return [_KEYS.get(text.removesuffix(squash("шт")).removesuffix("pcs")) for text in bare]


def _header(grid: Grid, named_by: str) -> int | None:
    rows = enumerate(grid.rows[:_HEADER_ROWS])
    return next((index for index, cells in rows if named_by in _keys(cells)), None)


def _rows(grid: Grid, top: int, named_by: str) -> Iterator[tuple[str, Row]]:
    keys = _keys(grid.rows[top])
    for place, key in enumerate(keys):
        if key and key in keys[:place]:
            cell = cell_name(top, place)
            raise UserError(_("two columns say the same thing"), in_cell=cell, **grid.place)
    for index, cells in enumerate(grid.rows[top + 1 :], top + 1):
        if _keys(cells)[: len(keys)] == keys:
            continue
        if any(squash(_text(cell)) in _TOTALS for cell in cells):
            continue
        row: Row = {}
        for place, (key, text) in enumerate(zip(keys, map(_text, cells), strict=False)):
            if key and squash(text):
                with located(in_cell=cell_name(index, place), **grid.place):
                    row[key] = _value(key, text)
        cell = cell_name(index, keys.index(named_by))
        if named_by in row:
            yield cell, row
        elif row.keys() & {"designation", "type"}:
            raise UserError(_("this cell must not be empty"), in_cell=cell, **grid.place)


def _value(key: str, text: str) -> str:
    if text.startswith("#") and text.endswith(("!", "?", "N/A")):
        raise UserError(_('the cell holds the error "{text}"'), text=text)
    if key == "stages":
        with suppress(ValueError):
            count = float(text.replace(",", "."))
            # 1,000 may be one or a thousand.
            is_clear = not text.endswith((",000", ".000"))
            if is_clear and count.is_integer() and 1 <= count <= _MOST_STAGES:
                return str(int(count))
        raise UserError(_('"{text}" is not a number of stages'), text=text)
    if key not in _CHOICES:
        return text
    for choice, starts in _CHOICES[key].items():
        if text.casefold().startswith(starts):
            return choice
    raise UserError(
        _('"{text}" is not one of: {choices}'),
        text=text,
        choices=", ".join(map(term, _CHOICES[key])),
    )
