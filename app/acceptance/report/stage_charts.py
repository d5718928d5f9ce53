"""Head, power and efficiency against flow, over the catalogue and its tolerances."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.acceptance.report.bands import tolerances
from app.reports.charts import BLUE, GREEN, GREY, ORANGE, RED, Area, Chart, Style, Trace, converted
from app.reports.tables import SHOWN, axis_title
from app.wording import _
from app.wording.quantities import FLOW
from processing.acceptance import Performance, Point, RuleSet
from processing.curves import Array
from processing.stage import Quantity, StageType

_CURVE_POINTS = 120


def stage_charts(
    stage: StageType | None, rules: RuleSet | None, performance: Performance | None
) -> list[Chart]:
    charts = [_catalogue(quantity, stage, rules) for quantity in Quantity]
    if performance:
        add_performance(charts, performance, BLUE, _("Measured"))
        best, points = performance.best_efficiency, performance.points
        stray = [points[index] for index in performance.stray]
        add_points(charts, stray, "crosses", RED, _("Far from the fit"))
        add_points(charts, [best] if best else [], "star", ORANGE, _("Best efficiency"))
    return charts


def add_performance(charts: list[Chart], performance: Performance, colour: str, label: str) -> None:
    add_points(charts, performance.points, "points", colour, label)
    for chart, quantity in zip(charts, Quantity if performance.curves else (), strict=False):
        for flows, values in _pieces(performance, quantity):
            chart.traces.append(Trace(*_shown(quantity, flows, values), "line", colour))


def _pieces(performance: Performance, quantity: Quantity) -> Iterator[tuple[Array, Array]]:
    """The range's own polynomial, and the overall one on either side of it."""
    whole, own = performance.curves[quantity], performance.in_range
    spans = [whole.span]
    if own:
        flows = np.linspace(*own.span, _CURVE_POINTS)
        yield flows, own.value(quantity, flows)
        spans = [(whole.span[0], own.span[0]), (own.span[1], whole.span[1])]
    for first, last in spans:
        if first < last:
            flows = np.linspace(first, last, _CURVE_POINTS)
            yield flows, whole(flows)


def add_points(
    charts: list[Chart], points: Sequence[Point], style: Style, colour: str, label: str
) -> None:
    flows = np.array([point.flow for point in points])
    for chart, quantity in zip(charts, Quantity, strict=True):
        if points:
            values = np.array([getattr(point, quantity) for point in points])
            chart.traces.append(Trace(*_shown(quantity, flows, values), style, colour, label))


def _shown(quantity: Quantity, flows: Array, values: Array) -> tuple[Array, Array]:
    return converted(FLOW.unit, flows), converted(SHOWN[quantity].unit, values)


def _catalogue(quantity: Quantity, stage: StageType | None, rules: RuleSet | None) -> Chart:
    titles = axis_title("flow"), axis_title(quantity)
    if stage is None:
        return Chart(*titles)
    low, high = map(FLOW.unit.from_si, stage.working_range)
    chart = Chart(*titles, span=(low, high), span_label=_("Working range"))
    flows = np.linspace(*stage.span, _CURVE_POINTS)
    curve = _shown(quantity, flows, stage.curve(quantity, flows))
    chart.traces.append(Trace(*curve, "dashed", GREY, _("Catalogue")))
    for tolerance in tolerances(stage, rules, quantity) if rules else ():
        lines = [_shown(quantity, *line) for line in tolerance.lines]
        chart.traces.extend(Trace(*line, "line", GREEN, _("Tolerance")) for line in lines)
        if tolerance.filled:
            chart.areas.append(Area(lines[0][0], lines[0][1], lines[1][1]))
    return chart


def catalogue_charts(stage: StageType) -> list[Chart]:
    """A stage type alone, with the points that its curves pass through."""
    charts = stage_charts(stage, None, None)
    add_points(charts, catalogue_points(stage, stage.flows), "points", GREY, _("Given points"))
    return charts


def catalogue_points(stage: StageType, flows: Sequence[float]) -> list[Point]:
    columns = (flows, *(stage.curve(quantity, flows).tolist() for quantity in Quantity))
    return [Point(*values) for values in zip(*columns, strict=True)]
