"""A report as a workbook. Numbers are numbers, and text is never a formula or a link."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from app.files.output import replacing
from app.reports.charts import Chart
from app.reports.document import Banner, Block, Pairs, Plots, Report, Signatures
from app.reports.tables import TextTable
from app.wording import _
from app.wording.quantities import Numeral

_CHART_ROWS = 17
_MARKERS = {"points": "circle", "crosses": "x", "star": "diamond"}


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
    with workbook(path) as book:
        writer = _Writer(book)
        writer.line([report.title], writer.title)
        for section in report.sections:
            writer.row += 1
            if section.title and section.blocks:
                writer.line([section.title], writer.bold)
            for block in section.blocks:
                writer.block(block)
        writer.row += 1
        writer.line([report.footer])


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._sheet = book.add_worksheet(_("Report"))
        self._sheet.set_column(0, 0, 30)
        self._sheet.set_column(1, 30, 17)
        self._plot_data: Any = None
        self._plot_column = 0
        self.row = 0
        self.title = book.add_format({"bold": True, "font_size": 14})
        self.bold = book.add_format({"bold": True})
        self._heading = book.add_format({"bold": True, "text_wrap": True, "bottom": 1})
        self._decimals: dict[int, Any] = {}

    def line(self, cells: list[str], style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, Numeral):
                self._sheet.write_number(self.row, column, cell.value, self._digits(cell.decimals))
            else:
                self._sheet.write_string(self.row, column, cell, style)
        self.row += 1

    def block(self, block: Block) -> None:
        match block:
            case TextTable():
                self.line(block.headings, self._heading)
                for row in block.rows:
                    self.line(row)
            case Pairs():
                for pair in block.rows:
                    self.line(list(pair))
            case Signatures():
                for person in block.people:
                    self.line(list(person))
            case Banner():
                self.line([block.text], self.title)
            case Plots():
                for chart in block.charts:
                    self._chart(chart)
            case _:
                self.line([block])

    def _digits(self, decimals: int) -> Any:
        if decimals not in self._decimals:
            pattern = f"0.{'0' * decimals}".rstrip(".")
            self._decimals[decimals] = self._book.add_format({"num_format": pattern})
        return self._decimals[decimals]

    def _chart(self, chart: Chart) -> None:
        drawn = self._book.add_chart({"type": "scatter"})
        series = [(t.label, t.x, t.y, t.style, t.colour) for t in chart.traces]
        series += [(a.label, a.x, a.upper, "line", a.colour) for a in chart.areas if a.label]
        series = [one for one in series if len(one[1])]
        for label, x, y, style, colour in series:
            line = {
                "color": colour,
                "width": 1.25,
                "dash_type": "dash" if style == "dashed" else "solid",
            }
            marker = {"type": _MARKERS.get(style, "none"), "size": 6, "border": {"color": colour}}
            marker |= {} if style == "crosses" else {"fill": {"color": colour}}
            drawn.add_series(
                {
                    "name": _label(label),
                    "categories": self._column(chart.x_title, x),
                    "values": self._column(f"{chart.y_title} {label}", y),
                    "line": {"none": True} if style in _MARKERS else line,
                    "marker": marker,
                }
            )
        if not series:
            return
        labels = [one[0] for one in series]
        unnamed = [n for n, label in enumerate(labels) if not label or label in labels[:n]]
        drawn.set_legend({"delete_series": unnamed})
        drawn.set_title({"name": _label(chart.title)} if chart.title else {"none": True})
        drawn.set_x_axis({"name": _label(chart.x_title), "label_position": "low"})
        drawn.set_y_axis({"name": _label(chart.y_title), "label_position": "low"})
        drawn.set_size({"width": 760, "height": 320})
        self._sheet.insert_chart(self.row, 0, drawn)
        self.row += _CHART_ROWS

    def _column(self, title: str, values: Any) -> list[Any]:
        sheet = self._plot_data = self._plot_data or self._book.add_worksheet(_("Plot data"))
        column, self._plot_column = self._plot_column, self._plot_column + 1
        sheet.write_string(0, column, title)
        for row, value in enumerate(values, 1):
            if math.isfinite(value):
                sheet.write_number(row, column, float(value))
        return [sheet.name, 1, column, len(values), column]


def _label(text: str) -> str:
    """XlsxWriter takes a chart's label that looks like "Sheet!A1" for a reference."""
    return text.replace("!", "ǃ")
