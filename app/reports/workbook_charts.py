"""Charts as a workbook's own, with their numbers on a hidden sheet."""

import math
from typing import Any

from app.reports.charts import Chart
from app.wording import _

_MARKERS = {"points": "circle", "crosses": "x", "star": "diamond"}


class WorkbookCharts:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._data: Any = None
        self._columns = 0

    def draw(self, chart: Chart, width: int, height: int) -> Any:
        """The size is in pixels. None if there is nothing to draw."""
        series = [(t.label, t.x, t.y, t.style, t.colour) for t in chart.traces]
        series += [(a.label, a.x, a.upper, "line", a.colour) for a in chart.areas if a.label]
        series = [one for one in series if len(one[1])]
        if not series:
            return None
        drawn = self._book.add_chart({"type": "scatter"})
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
        labels = [one[0] for one in series]
        unnamed = [n for n, label in enumerate(labels) if not label or label in labels[:n]]
        place = "right" if width > 2 * height else "bottom"
        drawn.set_legend({"delete_series": unnamed, "position": place})
        drawn.set_title({"name": _label(chart.title)} if chart.title else {"none": True})
        drawn.set_x_axis({"name": _label(chart.x_title), "label_position": "low"})
        drawn.set_y_axis({"name": _label(chart.y_title), "label_position": "low"})
        drawn.set_size({"width": width, "height": height})
        return drawn

    def _column(self, title: str, values: Any) -> list[Any]:
        sheet = self._data = self._data or self._book.add_worksheet(_("Plot data"))
        # Or printing the workbook would add dozens of pages of it.
        sheet.hide()
        column, self._columns = self._columns, self._columns + 1
        sheet.write_string(0, column, title)
        for row, value in enumerate(values, 1):
            if math.isfinite(value):
                sheet.write_number(row, column, float(value))
        return [sheet.name, 1, column, len(values), column]


def _label(text: str) -> str:
    """XlsxWriter takes a chart's label that looks like "Sheet!A1" for a reference."""
    return text.replace("!", "ǃ")
