"""A text table or a workbook as plain rows of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from app.files.text import decode, read_bytes
from app.wording import UserError, _
from processing.messages import located

Cell = str | float
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 300


@dataclass(frozen=True)
class Grid:
    # None for a text file.
    sheet: str | None
    rows: list[list[Cell]]

    @property
    def place(self) -> dict[str, str]:
        return {} if self.sheet is None else {"in_sheet": self.sheet}


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it, from indices counted from 0."""
    letters = ""
    column += 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{row + 1}"


def read_grids(path: Path, sheet: str | None = None) -> list[Grid]:
    """Every sheet, or the named one. The content decides the format, not the file's name."""
    with located(in_file=str(path)):
        data = read_bytes(path)
        if data.startswith(_WORKBOOK_SIGNATURES):
            return _workbook(data, sheet)
        if sheet is not None:
            raise UserError(_("is a text file and has no sheets; leave out --sheet"))
        return [Grid(None, _text_rows(decode(data)))]


def _workbook(data: bytes, sheet: str | None) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if sheet is None else [_find_sheet(book.sheet_names, sheet)]
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}
    except CalamineError as error:
        raise UserError(_("is not a readable workbook: {reason}"), reason=str(error)) from None
    return [
        Grid(name, [[_cell(value) for value in row] for row in rows])
        for name, rows in sheets.items()
    ]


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


def _text_rows(text: str) -> list[list[Cell]]:
    if "\0" in text:
        raise UserError(_("is neither a text table nor a workbook"))
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise UserError(
            _("is not a readable table: {reason}"), reason=str(error), in_line=reader.line_num
        ) from None


def _delimiter(text: str) -> str:
    """The first that splits most lines of numbers. The comma is last: it may be a decimal mark."""
    lines = [re.sub('"[^"]*"', "0", line) for line in text.split("\n", _SAMPLE_LINES)[:-1]]
    numeric = [line for line in lines if len(re.findall(r"\d", line)) > len(line.strip()) / 8]
    votes = Counter(next((d for d in _DELIMITERS if line.count(d) > 1), None) for line in numeric)
    return max(_DELIMITERS[::-1], key=lambda delimiter: votes[delimiter])
