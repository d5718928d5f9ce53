"""Rows of cells saved in each spreadsheet format, by other programs' libraries or by the spec."""

import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_NAMES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def save_workbook(path, sheets):
    """`sheets` maps names to rows."""
    if path.suffix == ".ods":
        return save_ods(path, "".join(_ods_table(name, rows) for name, rows in sheets.items()))
    is_old = path.suffix == ".xls"
    book = xlwt.Workbook() if is_old else xlsxwriter.Workbook(path)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name) if is_old else book.add_worksheet(name)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell)
    book.save(path) if is_old else book.close()
    return path


def save_ods(path, tables):
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", _ODS)
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {_NAMES}>{body}</office:document-content>"
        )
    return path


def ods_cell(value, more=""):
    if isinstance(value, str):
        text = f"<text:p>{escape(value)}</text:p>"
        return f'<table:table-cell {more} office:value-type="string">{text}</table:table-cell>'
    return f'<table:table-cell {more} office:value-type="float" office:value="{value}"/>'


def _ods_table(name, rows):
    # LibreOffice pads each sheet out to its full size in this way.
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    lines = [
        f"<table:table-row>{''.join(map(ods_cell, row))}{padding}</table:table-row>" for row in rows
    ]
    lines.append(
        f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>'
    )
    return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'
