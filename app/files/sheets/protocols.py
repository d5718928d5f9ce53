"""Telling the program's own CSV and XLSX protocols from a plant's sheets."""

import re
from collections.abc import Sequence

from app.files.grids import Grid

_FOOTER = re.compile(r"pumpbench \S+ · UUID")
_CSV_KEYS = {"run_id", "digest", "verdict", "measured_flow_m3day"}
# In either language, whichever the program speaks now.
_VERDICTS = {
    "INVALID": "INVALID|ИСПЫТАНИЕ НЕДЕЙСТВИТЕЛЬНО",
    "FAIL": "FAIL|НЕ ГОДЕН",
    "PASS": "PASS|ГОДЕН",
}
UNFINISHED = "aborted"
_ROWS_AT_AN_END = 20


def recorded_verdict(grids: Sequence[Grid]) -> str | None:
    """None if the file is no protocol."""
    for rows in (grid.rows for grid in grids if len(grid.rows) > 1):
        if set(rows[0]) >= _CSV_KEYS:
            place = rows[0].index("verdict")
            return _verdict([str(cell) for cell in rows[1][place : place + 1]])
        if any(row and _FOOTER.match(str(row[0])) for row in rows[-_ROWS_AT_AN_END:]):
            return _verdict([str(row[0]) for row in rows[:_ROWS_AT_AN_END] if row])
    return None


def _verdict(texts: list[str]) -> str:
    found = (
        verdict
        for text in texts
        for verdict, words in _VERDICTS.items()
        if re.match(rf"\W*(?:{words})\b", text)
    )
    return next(found, UNFINISHED)
