"""What a workbook knows beside its values, and calamine does not show.

xlrd reads it from XLS. XLSX and ODS are streamed here: openpyxl shows hidden rows only after it
has built the whole book in memory, and a formula or its stored value but never both.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from xml.etree.ElementTree import Element, iterparse

from app.files import limits

Place = tuple[int, int]
_TRUE = ("1", "true")
_WORTH_PARSING = re.compile(rb"""hidden\s*=\s*["'][1t]|t\s*=\s*["']e["']|[<:]f[ >/]|ht="0\"""")
_ODS_CONTENT = "content.xml"


@dataclass
class Marks:
    # First and last cell of each merged range, counted from 0.
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # An error's code, or "=" and a formula that has no stored value.
    faults: dict[Place, str] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)


class Package:
    """An XLSX or ODS file, measured before anything in it is parsed."""

    def __init__(self, data: bytes) -> None:
        self._oversized = limits.oversized_parts(data)
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._names = {name.lower(): name for name in self._archive.namelist()}
        self.is_encrypted = b"encryption-data" in self._part("meta-inf/manifest.xml")
        self._never_calculated = False
        self._parts = dict(self._sheet_parts())
        for part, error in self._oversized.items():
            if part not in self._parts.values():
                raise error

    def check_size(self, sheet: str) -> None:
        for part, error in self._oversized.items():
            if self._parts.get(sheet, part) == part:
                raise error

    def marks(self, sheet: str) -> Marks:
        if sheet in self._parts:
            marks = self._xlsx_marks(self._archive.read(self._parts[sheet]))
            marks.comments = dict(self._comments(self._parts[sheet]))
            return marks
        return self._ods_marks.get(sheet, Marks())

    def _part(self, name: str) -> bytes:
        return self._archive.read(self._names[name]) if name in self._names else b""

    def _sheet_parts(self) -> Iterator[tuple[str, str]]:
        links = _elements(self._part("xl/_rels/workbook.xml.rels"), "Relationship")
        targets = {link.get("Id"): link.get("Target", "") for _tag, link in links}
        for tag, element in _elements(self._part("xl/workbook.xml"), "sheet", "calcPr"):
            own = _attributes(element)
            if tag == "calcPr":
                self._never_calculated = own.get("fullCalcOnLoad") in _TRUE
                continue
            path = posixpath.normpath(posixpath.join("/xl", targets.get(own.get("id"), "")))
            if part := self._names.get(path.lstrip("/").lower()):
                yield own.get("name", ""), part

    def _comments(self, part: str) -> Iterator[tuple[Place, str]]:
        folder, name = posixpath.split(part.lower())
        for _tag, link in _elements(self._part(f"{folder}/_rels/{name}.rels"), "Relationship"):
            if not link.get("Type", "").endswith("/comments"):
                continue
            path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))
            for _tag, comment in _elements(self._part(path.lstrip("/").lower()), "comment"):
                if cell := re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", comment.get("ref", "")):
                    yield (int(cell[2]) - 1, _column(cell[1]) - 1), "".join(comment.itertext())

    def _xlsx_marks(self, xml: bytes) -> Marks:
        marks, row = Marks(), -1
        formulas: dict[Place, tuple[str, str]] = {}
        for tag, element in _elements(xml if _WORTH_PARSING.search(xml) else b"", "col", "row"):
            is_hidden = element.get("hidden") in _TRUE or element.get("ht") == "0"
            if tag == "col":
                first, last = (min(int(element.get(k, 1)), limits.COLUMNS) for k in ("min", "max"))
                marks.hidden_columns.update(range(first - 1, last) if is_hidden else ())
                continue
            row = int(element.get("r", row + 2)) - 1
            marks.hidden_rows.update([row] if is_hidden else ())
            for column, kind, formula, value in _xlsx_cells(element):
                if kind == "e":
                    marks.faults[row, column] = value or "#VALUE!"
                # A formula may well give an empty text, and then it is marked as one.
                elif formula is not None and (value or kind not in ("str", "inlineStr")):
                    formulas[row, column] = (f"={formula}", value)
        # Programs that write formulas without working them out store a zero for each.
        stubs = self._never_calculated and all(v in ("", "0") for _text, v in formulas.values())
        marks.faults |= {at: text for at, (text, value) in formulas.items() if stubs or not value}
        return marks

    @cached_property
    def _ods_marks(self) -> dict[str, Marks]:
        sheets, marks, row, column = {}, Marks(), 0, 0
        wanted = ("table", "table-row", "table-column")
        for tag, element in _elements(self._part(_ODS_CONTENT), *wanted):
            own = _attributes(element)
            is_hidden = own.get("visibility", "visible") != "visible"
            if tag == "table":
                sheets[own.get("name", "")], marks, row, column = marks, Marks(), 0, 0
            elif tag == "table-column":
                first, column = column, column + int(own.get("number-columns-repeated", 1))
                marks.hidden_columns.update(range(first, min(column, limits.COLUMNS) * is_hidden))
            else:
                _mark_ods_cells(element, row, marks)
                first, row = row, row + int(own.get("number-rows-repeated", 1))
                marks.hidden_rows.update(range(first, min(row, limits.ROWS) * is_hidden))
        return sheets


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _elements(xml: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    """Each is emptied once it has been seen."""
    for _event, element in iterparse(io.BytesIO(xml)) if xml and _is_plain(xml) else ():
        if (tag := _local(element.tag)) in tags:
            yield tag, element
            element.clear()


def _is_plain(xml: bytes) -> bool:
    if b"<!ENTITY" in xml:
        raise ValueError("XML entities")
    return True


def _column(letters: str) -> int:
    """Counted from 1."""
    number = 0
    for letter in letters[:4]:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _xlsx_cells(row: Element) -> Iterator[tuple[int, str, str | None, str]]:
    """The column, the type, the formula and the stored value."""
    column = 0
    for cell in row:
        column = _column(cell.get("r", "").rstrip("0123456789").upper()) or column + 1
        parts = {_local(part.tag): part.text or "" for part in cell}
        yield column - 1, cell.get("t", ""), parts.get("f"), parts.get("v", "")


def _mark_ods_cells(cells: Element, row: int, marks: Marks) -> None:
    column = 0
    for cell in cells:
        own, text = _attributes(cell), "".join(cell.itertext())
        down, across = (int(own.get(f"number-{s}-spanned", 1)) for s in ("rows", "columns"))
        for note in (part for part in cell if _local(part.tag) == "annotation"):
            lines = ("".join(line.itertext()) for line in note if _local(line.tag) == "p")
            marks.comments[row, column] = "\n".join(lines)
        if down * across > 1:
            marks.merged.append(((row, column), (row + down - 1, column + across - 1)))
        if "error" in own.values() or ("formula" in own and text.startswith("#")):
            marks.faults[row, column] = text or "#VALUE!"
        elif "formula" in own and "value-type" not in own and not len(cell):
            marks.faults[row, column] = "=" + own["formula"].partition("=")[2]
        column += int(own.get("number-columns-repeated", 1))


def old_workbook_marks(data: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    sheets = {}
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        sheets[name] = Marks(
            hidden_rows={n for n, own in sheet.rowinfo_map.items() if own.hidden},
            hidden_columns={n for n, own in sheet.colinfo_map.items() if own.hidden},
            comments={place: note.text for place, note in sheet.cell_note_map.items()},
            faults={
                (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            },
        )
        book.unload_sheet(name)
    return sheets
