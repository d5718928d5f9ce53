"""A report as a workbook. Numbers are numbers, and text is never a formula or a link."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from app.files.output import replacing
from app.reports.document import Banner, Block, Letterhead, Pairs, Plots, Report, Signatures
from app.reports.tables import TextTable, shortened
from app.reports.workbook_charts import WorkbookCharts
from app.wording import _, language
from app.wording.quantities import Dated, Numeral

# Widths are in characters and heights in points, as a spreadsheet has them.
_FIRST_WIDTH, _WIDTH, _FEWEST_COLUMNS = 28, 13, 8
_LINE, _TALLEST_ROW, _CHART_ROWS, _LOGO_HEIGHT = 15, 405, 17, 48
_PIXELS_PER_CHARACTER, _POINTS_PER_PIXEL = 7, 0.75
# Of the printed area of an A4 sheet: its height over its width, with a little to spare.
_A4, _PAGE_SHAPE = 9, 1.36
_RULED: dict[str, Any] = {"border": 1, "border_color": "#999999", "valign": "vcenter"}
_HEADING: dict[str, Any] = _RULED | {"bold": True, "align": "center", "bg_color": "#f0f0f0"}


@contextmanager
def workbook(path: Path, **options: bool) -> Iterator[Any]:
    with replacing(path) as draft:
        try:
            literal = {"strings_to_formulas": False, "strings_to_urls": False}
            with Workbook(draft, literal | options) as book:
                yield book
        except FileCreateError as error:
            raise error.args[0] from None


def save_xlsx(report: Report, path: Path) -> None:
    blocks = [block for section in report.sections for block in section.blocks]
    columns = max([_FEWEST_COLUMNS, *(len(b.headings) for b in blocks if isinstance(b, TextTable))])
    with workbook(path) as book:
        writer = _Writer(book, _("Report"), [_FIRST_WIDTH, *[_WIDTH] * (columns - 1)])
        writer.letterhead(report.letterhead)
        writer.paragraph(report.title, bold=True, font_size=14, align="center")
        for number, section in enumerate(report.sections):
            if number and number == report.first_page:
                writer.forced_break = writer.row
            if section.blocks:
                writer.section(section.title, section.blocks)
        writer.row += 1
        writer.paragraph(report.footer, font_size=9)
        writer.set_pages(report.header or report.title)


def save_table(title: str, table: TextTable, path: Path) -> None:
    """A long list, with its headings in the first row, for filtering and for printing."""
    widths = [
        min(max([*map(len, heading.split()), 6, *(len(row[n]) for row in table.rows)]) + 3, 26)
        for n, heading in enumerate(table.headings)
    ]
    with workbook(path) as book:
        writer = _Writer(book, title, widths)
        writer.table(table)
        writer.sheet.freeze_panes(1, 0)
        writer.sheet.autofilter(0, 0, len(table.rows), len(widths) - 1)
        writer.sheet.repeat_rows(0)
        writer.sheet.set_landscape()
        writer.set_paper(title)


class _Writer:
    def __init__(self, book: Any, name: str, widths: list[int]) -> None:
        self._book, self._widths, self._charts = book, widths, WorkbookCharts(book)
        self.sheet = book.add_worksheet(name)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.row = 0
        self.forced_break: int | None = None
        self._last = len(widths) - 1
        self._pixels = sum(_PIXELS_PER_CHARACTER * width + 5 for width in widths)
        self._heights: dict[int, float] = {}
        # The rows at which a page may begin.
        self._starts: list[int] = []
        self._formats: dict[tuple[Any, ...], Any] = {}

    def letterhead(self, head: Letterhead) -> None:
        if head.logo:
            from PIL import Image

            picture = io.BytesIO(head.logo)
            width, height = Image.open(picture).size
            room = _PIXELS_PER_CHARACTER * self._widths[0]
            scale = min(_LOGO_HEIGHT / _POINTS_PER_PIXEL / height, room / width)
            options = {"image_data": picture, "x_scale": scale, "y_scale": scale}
            self.sheet.insert_image(0, 0, "logo.png", options)
            self._grow(_LOGO_HEIGHT + 2)
        if head.name or head.logo:
            self._cell(int(bool(head.logo)), self._last, head.name, bold=True, valign="vcenter")
            self.row += 1

    def section(self, title: str, blocks: Sequence[Block]) -> None:
        self._starts.append(self.row)
        self._grow(_LINE / 2)
        self.row += 1
        if title:
            self.paragraph(title, bold=True)
        for number, block in enumerate(blocks):
            self._starts += [self.row] * bool(number)
            self._block(block)

    def paragraph(self, text: str, **style: Any) -> None:
        self._cell(0, self._last, text, **style)
        self.row += 1

    def table(self, table: TextTable) -> None:
        count = len(table.headings)
        # Words in the last column take the rest of the sheet's width.
        end = self._last if count - 1 in table.text_columns else count - 1
        places = [(n, end if n == count - 1 else n) for n in range(count)]
        for place, heading in zip(places, table.headings, strict=True):
            self._cell(*place, heading, **_HEADING)
        for row in table.rows:
            self.row += 1
            for n, (place, cell) in enumerate(zip(places, row, strict=True)):
                is_text = n in table.text_columns
                is_count = not is_text and type(cell) is str and cell.isascii() and cell.isdecimal()
                value = Numeral.of(cell, int(cell), 0) if is_count else cell
                self._cell(*place, value, align="left" if is_text else "right", **_RULED)
        self.row += 1

    def set_paper(self, header: str) -> None:
        self.sheet.set_paper(_A4)
        self.sheet.set_margins(left=0.7, right=0.4, top=0.7, bottom=0.6)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)
        # An ampersand starts a code there, and the whole may have 255 characters.
        self.sheet.set_header("&L&9 " + shortened(header.replace("&", "&&"), 240))
        self.sheet.set_footer(f"&R&9 {_('Page {number} of').format(number='&P')} &N")

    def set_pages(self, header: str) -> None:
        """A page ends between blocks, so that no chart is cut in two."""
        self.set_paper(header)
        self.sheet.print_area(0, 0, self.row - 1, self._last)
        room = _PAGE_SHAPE * _POINTS_PER_PIXEL * self._pixels
        breaks, used = [], 0.0
        edges = sorted({0, *self._starts, self.row})
        for first, end in pairwise(edges):
            height = sum(self._heights.get(row, _LINE) for row in range(first, end))
            if first == self.forced_break or (used and used + height > room):
                breaks.append(first)
                used = 0.0
            used += height
        self.sheet.set_h_pagebreaks(breaks)

    def _block(self, block: Block) -> None:
        match block:
            case TextTable():
                self.table(block)
            case Pairs():
                for name, value in block.rows:
                    self._pair(name, value)
            case Signatures():
                for role, name in block.people:
                    self._signature(role, name)
            case Banner():
                frame = {"border": 2, "border_color": block.colour, "font_color": block.colour}
                self.paragraph(block.text, bold=True, font_size=16, align="center", **frame)
            case Plots():
                self._plots(block)
            case _:
                self.paragraph(block)

    def _pair(self, name: str, value: str) -> None:
        if isinstance(value, Numeral) and value.symbol:
            name, value = f"{name}, {value.symbol}", Numeral.of(value, value.value, value.decimals)
        self._cell(0, 0, name, valign="top")
        self._cell(1, self._last, value, align="left", valign="top")
        self.row += 1

    def _signature(self, role: str, name: str) -> None:
        self._grow(2 * _LINE)
        self._cell(0, 0, role)
        self._cell(1, 3, name, bottom=1)
        self._cell(4, self._last, "", bottom=1)
        self.row += 1

    def _plots(self, plots: Plots) -> None:
        width, height = self._pixels // plots.columns, int(_CHART_ROWS * _LINE / _POINTS_PER_PIXEL)
        charts = (self._charts.draw(chart, width - 4, height - 4) for chart in plots.charts)
        drawn = list(filter(None, charts))
        for first in range(0, len(drawn), plots.columns):
            self._starts += [self.row] * bool(first)
            for column, chart in enumerate(drawn[first : first + plots.columns]):
                self.sheet.insert_chart(
                    self.row, 0, chart, {"x_offset": column * width, "y_offset": 2}
                )
            self.row += _CHART_ROWS

    def _cell(self, first: int, last: int, cell: str, **style: Any) -> None:
        if isinstance(cell, Numeral):
            unit = cell.symbol and '" {}"'.format(cell.symbol.replace('"', ""))
            digits = f"0.{'0' * cell.decimals}".rstrip(".")
            style["num_format"] = digits + unit
        elif isinstance(cell, Dated):
            day = "dd\\.mm\\.yyyy" if language() == "ru" else "yyyy\\-mm\\-dd"
            style["num_format"] = f"{day} hh:mm" if isinstance(cell.moment, datetime) else day
        else:
            style["text_wrap"] = True
            self._make_room(cell, sum(self._widths[first : last + 1]), style)
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        place, own = (self.row, first), self._formats[key]
        if last > first:
            self.sheet.merge_range(*place, self.row, last, "", own)
        if isinstance(cell, Numeral):
            self.sheet.write_number(*place, cell.value, own)
        elif isinstance(cell, Dated):
            self.sheet.write_datetime(*place, cell.moment, own)
        elif cell:
            self.sheet.write_string(*place, cell, own)
        else:
            self.sheet.write_blank(*place, None, own)

    def _make_room(self, text: str, width: int, style: dict[str, Any]) -> None:
        """A spreadsheet does not fit a row's height to a merged cell."""
        scale = style.get("font_size", 11) / 11
        letters = max(int(width / scale * (0.88 if style.get("bold") else 0.95)), 1)
        lines = sum(len(textwrap.wrap(line, letters)) or 1 for line in text.split("\n"))
        self._grow(min(lines * _LINE * scale, _TALLEST_ROW))

    def _grow(self, height: float) -> None:
        if height > self._heights.get(self.row, 0):
            self._heights[self.row] = height
            self.sheet.set_row(self.row, height)
