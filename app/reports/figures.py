"""Drawing charts with matplotlib, for picture files and PDF reports. No display is needed."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from app.files.output import check_suffix, replacing
from app.reports.charts import SPAN_COLOUR, Chart
from app.wording.quantities import localise

_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.2},
    "dashed": {"linewidth": 1.1, "linestyle": "--"},
    "points": {"linestyle": "", "marker": "o", "markersize": 4},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 9},
    "star": {"linestyle": "", "marker": "*", "markersize": 11},
}


@contextmanager
def plotting(font_size: float) -> Iterator[None]:
    # Without parse_math off, dollar signs in users' text would be read as a formula.
    style: Any = {"text.parse_math": False, "font.size": font_size, "pdf.fonttype": 42}
    with mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save_charts(charts: Sequence[Chart], title: str, path: Path) -> None:
    check_suffix(path, (".png", ".svg", ".pdf"))
    with plotting(font_size=9), replacing(path) as draft:
        figure = draw_charts(charts, 1, (8, 2.8 * len(charts) + 0.8))
        # matplotlib's own wrapping parses dollar signs even so.
        figure.suptitle("\n".join(textwrap.fill(line, 95) for line in title.splitlines()))
        figure.savefig(draft, dpi=130)


def draw_charts(charts: Sequence[Chart], columns: int, inches: tuple[float, float]) -> Figure:
    """With one legend under them all."""
    figure = Figure(figsize=inches, layout="constrained")
    shared = columns == 1 and len({chart.x_title for chart in charts}) == 1
    grid = figure.subplots(math.ceil(len(charts) / columns), columns, sharex=shared, squeeze=False)
    legend: dict[str, Any] = {}
    for axes, chart in zip(grid.flat, charts, strict=False):
        legend |= _draw(axes, chart)
        if not shared or chart is charts[-1]:
            axes.set_xlabel(chart.x_title)
    for axes in grid.flat[len(charts) :]:
        axes.remove()
    if legend:
        per_row = max(1, min(6, int(inches[0] * 16 / (max(map(len, legend)) + 7))))
        figure.legend(
            list(legend.values()),
            list(legend),
            loc="outside lower center",
            ncols=per_row,
            frameon=False,
        )
    return figure


def _draw(axes: Axes, chart: Chart) -> dict[str, Any]:
    """Returns what goes in the legend."""
    drawn: dict[str, Any] = {}
    if chart.span:
        drawn[chart.span_label] = axes.axvspan(*chart.span, color=SPAN_COLOUR)
    for area in chart.areas:
        style = {"facecolor": area.colour, "alpha": area.opacity}
        drawn[area.label] = axes.fill_between(area.x, area.lower, area.upper, **style)  # type: ignore[arg-type]
    for trace in chart.traces:
        [drawn[trace.label]] = axes.plot(
            trace.x, trace.y, color=trace.colour, **_STYLES[trace.style]
        )
    if chart.from_zero:
        axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    if chart.whole_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylabel(chart.y_title)
    axes.set_title(chart.title, fontsize="medium")
    axes.grid(alpha=0.3)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _position: localise(f"{value:zg}")))
    return {label: artist for label, artist in drawn.items() if label}
