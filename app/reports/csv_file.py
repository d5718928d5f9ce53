"""Rows as a CSV file that is safe to open in Excel."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from app.files.output import replacing

_LOOKS_LIKE_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
Cell = str | float | None


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """With the mark that tells Excel it is UTF-8. Text that Excel would run gets an apostrophe."""

    def safe(cell: Cell) -> Cell:
        return f"'{cell}" if isinstance(cell, str) and _LOOKS_LIKE_FORMULA.match(cell) else cell

    # A Russian Excel splits at semicolons, so one inside a text could start a cell of its own.
    def split_safe(cell: Cell) -> Cell:
        return re.sub(r";(?=\s*[=+\-@])", ";'", cell) if isinstance(cell, str) else cell

    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([split_safe(safe(cell)) for cell in row] for row in rows)
