"""A text table or a workbook as plain rows of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from app.files import limits
from app.files.text import decode, read_bytes
from app.files.workbook_marks import Marks, Package, old_workbook_marks
from app.wording import UserError, _
from processing.messages import located

Cell = str | float
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_DELIMITERS = "\t;|,"
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 300, 200_000
# A spreadsheet may write a delimiter for each of its 16,384 columns, empty or not.
_WIDEST_LINE = 20_000


@dataclass(frozen=True)
class Grid:
    # None for a text file.
    sheet: str | None
    # An error cell holds its code, such as "#REF!", and a formula with no stored value its text.
    rows: list[list[Cell]]
    marks: Marks = field(default_factory=Marks)
    hidden: bool = False
    delimiter: str = ""
    # Why a sheet has been left unread.
    too_large: UserError | None = None

    @property
    def place(self) -> dict[str, str]:
        return {} if self.sheet is None else {"in_sheet": self.sheet}


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it, from indices counted from 0."""
    return f"{column_letter(column)}{row + 1}"


def column_letter(column: int) -> str:
    letters = ""
    column += 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """Every sheet, or the named one. The content decides the format, not the file's name."""
    with located(in_file=str(path)):
        data = read_bytes(path, limits.TABLE_BYTES)
        if data.startswith(WORKBOOK_SIGNATURES):
            grids = _workbook(data, sheet)
            if grids and all(grid.too_large for grid in grids) and (error := grids[0].too_large):
                raise error
            return grids
        if sheet is not None:
            raise UserError(_("is a text file and has no sheets; leave out --sheet"))
        return [_text_grid(decode(data))]


def _workbook(data: bytes, sheet: str | None) -> list[Grid]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    locked = UserError(_("is protected by a password; save a copy without one"))
    is_packed = data.startswith(WORKBOOK_SIGNATURES[0])
    if not is_packed and _ENCRYPTED in data:
        raise locked
    grids, room = [], limits.CELLS
    try:
        package = Package(data) if is_packed else None
        if package and package.is_encrypted:
            raise locked
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = {
            own.name for own in book.sheets_metadata if own.visible == SheetVisibleEnum.Visible
        }
        old_marks = {} if package else old_workbook_marks(data)
        for name in book.sheet_names if sheet is None else [_find_sheet(book.sheet_names, sheet)]:
            try:
                if package:
                    package.check_size(name)
                own = book.get_sheet_by_name(name)
                rows = _sheet_rows(own, room)
            except UserError as error:
                grids.append(Grid(name, [], hidden=name not in shown, too_large=error))
                continue
            room -= sum(map(len, rows))
            marks = package.marks(name) if package else old_marks.get(name, Marks())
            marks.merged += own.merged_cell_ranges or []
            grids.append(Grid(name, _with_faults(rows, marks), marks, name not in shown))
    except (UserError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise locked from None
    # A panic in the library's Rust code is not an Exception.
    except BaseException as error:  # noqa: BLE001
        raise UserError(_("is not a readable workbook: {reason}"), reason=str(error)) from None
    return grids


def _sheet_rows(sheet: Any, room: int) -> list[list[Cell]]:
    height, width = (end + 1 for end in sheet.end or (-1, -1))
    limits.check_size(height, width, limits.CELLS - room + height * width)
    return [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]


def _with_faults(rows: list[list[Cell]], marks: Marks) -> list[list[Cell]]:
    for (row, column), text in marks.faults.items():
        if row < limits.ROWS and column < limits.COLUMNS:
            rows += [[] for _row in range(len(rows), row + 1)]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
    return rows


def _find_sheet(names: list[str], wanted: str) -> str:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted in names or alike:
        return wanted if wanted in names else alike[0]
    raise UserError(
        _('has no sheet "{name}"; its sheets are {names}'), name=wanted, names=quoted(names)
    )


def quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _cell(value: object) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(value) if is_number else str(value).strip()  # type: ignore[arg-type]


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def _text_grid(text: str) -> Grid:
    if "\0" in text:
        raise UserError(_("is neither a text table nor a workbook"))
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Cell]] = []
    cells = 0
    # Counted on the text, because the reader would build an endless line whole.
    widest = re.search(
        f"(?m)^(?:[^{re.escape(delimiter)}\n]*+{re.escape(delimiter)}){{{_WIDEST_LINE}}}", text
    )
    limits.check_size(0, _WIDEST_LINE if widest else 0, 0)
    try:
        for row in reader:
            while row and not row[-1].strip():
                row.pop()
            rows.append([cell.strip() for cell in row])
            cells += len(row)
            if len(rows) > limits.ROWS or len(row) > limits.COLUMNS or cells > limits.CELLS:
                limits.check_size(len(rows), len(row), cells)
    except csv.Error as error:
        raise UserError(
            _("is not a readable table: {reason}"), reason=str(error), in_line=reader.line_num
        ) from None
    return Grid(None, rows, delimiter=delimiter)


def _delimiter(text: str) -> str:
    """The first that splits most lines of numbers. The comma is last: it may be a decimal mark."""
    sample = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    lines = [re.sub('"[^"]*"', "0", line) for line in sample]
    numeric = [line for line in lines if len(re.findall(r"\d", line)) > len(line.strip()) / 8]
    votes = Counter(
        next((d for d in _DELIMITERS if d in line.strip(" ")), None) for line in numeric
    )
    return max(_DELIMITERS[::-1], key=lambda delimiter: votes[delimiter])
