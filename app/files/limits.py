"""How large a file may be. Each limit is far above real use, and is checked in bounded memory."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from app.wording import UserError, _

MEGABYTE = 2**20
TABLE_BYTES = 32 * MEGABYTE
JSON_BYTES = 32 * MEGABYTE
# TOML and .DTA files.
SMALL_FILE_BYTES = 2 * MEGABYTE
UNPACKED_BYTES = 128 * MEGABYTE
PARTS = 2000
ROWS = 100_000
COLUMNS = 500
# Of all the sheets' used rectangles together.
CELLS = 3_000_000
NESTING = 32

_CHUNK = MEGABYTE
_TAG = re.compile(
    rb"<(/?)(?:[\w.-]{1,20}:)?(c|row|sst|table|table-row|table-cell|covered-table-cell|s)"
    rb"(\s[^<>]*|/)?>"
)
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d*)""")
_COUNT = re.compile(rb"""(?:-repeated|:c|uniqueCount)\s*=\s*["'](\d+)""")
_STRINGS_AND_COMMENTS = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""")
_DEEP_KEY = re.compile(rf"(?<![\w.-])(?:[\w-]++[ \t]*+\.[ \t]*+){{{NESTING}}}")


def check_size(rows: int, columns: int, cells: int) -> None:
    for count, limit, problem in (
        (rows, ROWS, _("has more than {limit} rows")),
        (columns, COLUMNS, _("has more than {limit} columns")),
        (cells, CELLS, _("has more than {limit} cells")),
    ):
        if count > limit:
            raise UserError(problem, limit=limit)


def check_nesting(text: str) -> None:
    """For JSON and TOML, before their parsers recurse."""
    bare, depth = _STRINGS_AND_COMMENTS.sub("s", text), 0
    for bracket in re.finditer(r"[\[\]{}]", bare):
        depth = depth + 1 if bracket[0] in "[{" else max(depth - 1, 0)
        if depth > NESTING:
            break
    if depth > NESTING or _DEEP_KEY.search(bare):
        raise UserError(_("is nested more than {limit} deep"), limit=NESTING)


def check_packed_workbook(data: bytes) -> None:
    for error in oversized_parts(data).values():
        raise error


def oversized_parts(data: bytes) -> dict[str, UserError]:
    """XLSX and ODS: a few kilobytes can unpack to gigabytes, or place one cell a billion away.

    An XLSX sheet is a part of its own, so the others can be read without it.
    """
    oversized = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if len(parts) > PARTS or sum(part.file_size for part in parts) > UNPACKED_BYTES:
                raise UserError(
                    _("unpacks to more than {size} MB"), size=UNPACKED_BYTES // MEGABYTE
                )
            if "xl/workbook.bin" in archive.namelist():
                raise UserError(_("is a binary workbook; save it as .xlsx"))
            for part in parts:
                extent = _Extent()
                try:
                    # Read to its end: a part that is longer than it claims fails its checksum.
                    with archive.open(part) as file:
                        for tag in _tags(file):
                            extent.take(*tag)
                except UserError as error:
                    oversized[part.filename] = error
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, UserError):
            raise
        raise UserError(_("is not a readable workbook: {reason}"), reason=str(error)) from None
    return oversized


def _tags(file: IO[bytes]) -> Iterator[tuple[bytes, bytes, bytes]]:
    rest = b""
    while chunk := file.read(_CHUNK):
        text = rest + chunk
        end = text.rfind(b">") + 1
        yield from _TAG.findall(text, 0, end)
        rest = text[end:][-_CHUNK:]


class _Extent:
    """The rectangle that a sheet's filled cells span. Formatted empty cells cost nothing."""

    def __init__(self) -> None:
        self._cells_before = self._spaces = 0
        self._row = self._column = self._rows = self._columns = 0

    def end_sheet(self) -> None:
        self._cells_before += self._rows * self._columns
        self._row = self._column = self._rows = self._columns = 0

    def take(self, closing: bytes, name: bytes, attributes: bytes) -> None:
        if closing:
            if name == b"table":
                self.end_sheet()
        elif name in (b"c", b"row"):
            self._take_numbered(name, attributes)
        else:
            self._take_repeated(name, attributes)

    def _take_numbered(self, name: bytes, attributes: bytes) -> None:
        found = _REFERENCE.search(attributes)
        letters, digits = found.groups() if found else (b"", b"")
        if name == b"row":
            self._row, self._column = int(digits[:12] or self._row + 1), 0
            return
        column = 0
        for letter in letters.upper()[:12]:
            column = column * 26 + letter - ord("A") + 1
        self._row, self._column = int(digits[:12] or self._row), column or self._column + 1
        if not attributes.endswith(b"/"):
            self._fill()

    def _take_repeated(self, name: bytes, attributes: bytes) -> None:
        count = int(found[1][:12]) if (found := _COUNT.search(attributes)) else 1
        if name == b"table-row":
            self._row, self._column = self._row + count, 0
        elif name.endswith(b"table-cell"):
            self._column += count
            if b"value" in attributes:
                self._fill(whole_book=True)
        elif name in (b"s", b"sst"):
            # Runs of spaces, and the room that is set aside for shared strings.
            self._spaces += count
            check_size(0, 0, self._spaces)

    def _fill(self, *, whole_book: bool = False) -> None:
        """An ODS book is parsed at once, so only its cells count here, and its sheets later."""
        if self._row > self._rows or self._column > self._columns:
            self._rows, self._columns = max(self._rows, self._row), max(self._columns, self._column)
            sides = (0, 0) if whole_book else (self._rows, self._columns)
            check_size(*sides, self._cells_before + self._rows * self._columns)
