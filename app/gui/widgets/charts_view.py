"""Charts on the screen."""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPolygonF
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsPolygonItem,
    QGridLayout,
    QLabel,
    QSizePolicy,
    QWidget,
)

from app.gui.widgets.basics import column, lay_out
from app.reports.charts import SPAN_COLOUR, Area, Chart, Trace
from app.wording.quantities import localise

pg.setConfigOptions(background="w", foreground="#222222")
_SYMBOLS = {"points": ("o", 7), "crosses": ("x", 12), "star": ("star", 15)}
_SIGNS = {"line": "━", "dashed": "╍", "points": "●", "crosses": "✖", "star": "★"}


class Axis(pg.AxisItem):  # type: ignore[misc]
    whole = False

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return ["" if self.whole and v % 1 else localise(f"{round(v, 9):zg}") for v in values]


def make_plot() -> Any:
    axes = {side: Axis(side, maxTickLength=-4) for side in ("left", "bottom")}
    plot = pg.PlotWidget(axisItems=axes, enableMenu=False)
    for axis in axes.values():
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, maxTextLevel=0)
    plot.showGrid(x=True, y=True, alpha=0.2)
    plot.getPlotItem().setContentsMargins(0, 4, 8, 0)
    plot.setMinimumSize(120, 110)
    plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return plot


class Legend(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_entries(self, entries: dict[str, tuple[str, str]]) -> None:
        """Each name with its sign and colour."""
        parts = (
            f'<font color="{colour}">{sign}</font>&nbsp;{html.escape(name).replace(" ", "&nbsp;")}'
            for name, (sign, colour) in entries.items()
            if name
        )
        self.setText(" &emsp;".join(parts))


class ChartsView(QWidget):
    """Side by side, with one legend under them. Drag or scroll to zoom; "A" shows all again."""

    def __init__(self, columns: int = 3, count: int | None = None) -> None:
        """`count` plots are made at once, so that showing them later does not stall the window."""
        super().__init__()
        self._columns = columns
        self._grid = QGridLayout()
        self._grid.setSpacing(2)
        self.plots: list[Any] = []
        self.charts: list[Chart] = []
        self.markers: list[QGraphicsEllipseItem] = []
        self._legend = Legend()
        layout = column((self._grid, 1), self._legend)
        layout.setSpacing(2)
        lay_out(self, layout)
        self._make_plots(columns if count is None else count)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self.charts = list(charts)
        self._make_plots(len(charts))
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(charts) or not charts)
            _draw(plot.getPlotItem(), charts[index] if index < len(charts) else Chart("", ""))
        self._legend.show_entries(_legend_entries(charts))

    def show_markers(self, places: Sequence[tuple[float, float] | None]) -> None:
        """A ring on each plot, which moves at little cost. Off the plot, it waits at the edge."""
        for plot in self.plots[len(self.markers) : len(places)]:
            ring = QGraphicsEllipseItem(-7, -7, 14, 14, plot.getViewBox())
            ring.setPen(pg.mkPen("#222222", width=2))
            self.markers.append(ring)
        for plot, ring, place in zip(self.plots, self.markers, places, strict=False):
            ring.setVisible(place is not None)
            if place:
                view = plot.getViewBox()
                at = view.mapFromView(QPointF(*place))
                ring.setPos(min(max(at.x(), 0), view.width()), min(max(at.y(), 0), view.height()))

    def _make_plots(self, count: int) -> None:
        while len(self.plots) < count:
            self.plots.append(make_plot())
            self._grid.addWidget(self.plots[-1], *divmod(len(self.plots) - 1, self._columns))


def _draw(plot: Any, chart: Chart) -> None:
    view = plot.getViewBox()
    view.disableAutoRange()
    for item in list(view.allChildren()[1:]):
        if item.parentItem() is view.childGroup:
            view.removeItem(item)
    for side, title in (("bottom", chart.x_title), ("left", chart.y_title)):
        if plot.getAxis(side).labelText != html.escape(title):
            plot.setLabel(side, html.escape(title))
    plot.setTitle(html.escape(chart.title) or None, size="9pt")
    plot.getAxis("bottom").whole = chart.whole_x
    if chart.span:
        span = pg.LinearRegionItem(chart.span, movable=False, brush=SPAN_COLOUR, pen=pg.mkPen(None))
        span.setZValue(-10)
        view.addItem(span, ignoreBounds=True)
    for area in chart.areas:
        view.addItem(_area(area))
    drawn = [trace for trace in chart.traces if len(trace.x)]
    for trace in drawn:
        view.addItem(_trace(trace))
    if chart.from_zero and drawn:
        # An unseen point that keeps zero in view.
        view.addItem(pg.PlotCurveItem(drawn[0].x[:1], [0.0], pen=None))
    view.enableAutoRange()


def _trace(trace: Trace) -> Any:
    if trace.style in _SYMBOLS:
        symbol, size = _SYMBOLS[trace.style]
        return pg.ScatterPlotItem(
            trace.x, trace.y, symbol=symbol, size=size, brush=trace.colour, pen=None
        )
    style = Qt.PenStyle.DashLine if trace.style == "dashed" else Qt.PenStyle.SolidLine
    pen = pg.mkPen(trace.colour, width=1, style=style)
    return pg.PlotCurveItem(trace.x, trace.y, pen=pen, antialias=True, connect="finite")


def _area(area: Area) -> QGraphicsPolygonItem:
    edge = [
        *zip(area.x, area.lower, strict=True),
        *zip(area.x[::-1], area.upper[::-1], strict=True),
    ]
    item = QGraphicsPolygonItem(QPolygonF([QPointF(x, y) for x, y in edge if math.isfinite(x + y)]))
    colour = QColor(area.colour)
    colour.setAlphaF(area.opacity)
    item.setBrush(colour)
    item.setPen(Qt.PenStyle.NoPen)
    return item


def _legend_entries(charts: Sequence[Chart]) -> dict[str, tuple[str, str]]:
    entries: dict[str, tuple[str, str]] = {}
    for chart in charts:
        entries |= {chart.span_label: ("█", "#e3dcb4")} if chart.span else {}
        entries |= {area.label: ("█", _on_white(area)) for area in chart.areas}
        entries |= {trace.label: (_SIGNS[trace.style], trace.colour) for trace in chart.traces}
    return entries


def _on_white(area: Area) -> str:
    own = QColor(area.colour)
    parts = (own.red(), own.green(), own.blue())
    return "#" + "".join(f"{round(255 - area.opacity * (255 - part)):02x}" for part in parts)
