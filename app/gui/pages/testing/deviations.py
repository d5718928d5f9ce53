"""Points against the catalogue, in per cent of it, within the rules' bands."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from app.acceptance.job import Job
from app.acceptance.report.bands import tolerances
from app.reports.charts import BLUE, GREEN, GREY, Area, Chart, Trace, converted
from app.reports.tables import axis_title
from app.wording import _, term
from app.wording.quantities import FLOW
from processing.acceptance import Point
from processing.curves import Array
from processing.stage import Quantity, StageType

# Towards the curve's ends the catalogue's values near zero, and a share of them means nothing.
_BEYOND_RANGE = 0.15
_LEAST_SHOWN = 10.0


def deviation(stage: StageType, quantity: Quantity, flows: ArrayLike, values: ArrayLike) -> Array:
    return np.asarray(100 * (np.asarray(values) / stage.curve(quantity, flows) - 1))


def is_compared(stage: StageType, flow: float) -> bool:
    low, high = _compared_span(stage)
    return low <= flow <= high


def _compared_span(stage: StageType) -> tuple[float, float]:
    low, high = stage.working_range
    beyond = _BEYOND_RANGE * (high - low)
    return max(low - beyond, (low + stage.span[0]) / 2), min(
        high + beyond, (high + stage.span[1]) / 2
    )


def deviation_charts(job: Job, points: Sequence[Point]) -> list[Chart]:
    stage, charts = job.stage, []
    near = [point for point in points if is_compared(stage, point.flow)]
    flows, ends = np.array([p.flow for p in near]), converted(FLOW.unit, _compared_span(stage))
    low, high = map(FLOW.unit.from_si, stage.working_range)
    for quantity in Quantity:
        title = f"Δ {term(quantity)}, %"
        chart = Chart(axis_title("flow"), title, span=(low, high), span_label=_("Working range"))
        chart.traces.append(Trace(ends, np.zeros(2), "dashed", GREY, _("Catalogue")))
        # Two unseen points, so that a small deviation does not fill the plot.
        chart.traces.append(Trace(ends, np.array([-1, 1]) * _LEAST_SHOWN, "points", "#00000000"))
        for tolerance in tolerances(stage, job.section_rules, quantity):
            lines = [
                (converted(FLOW.unit, x), deviation(stage, quantity, x, y))
                for x, y in tolerance.lines
            ]
            chart.traces.extend(Trace(*line, "line", GREEN, _("Tolerance")) for line in lines)
            if tolerance.filled:
                chart.areas.append(Area(lines[0][0], lines[0][1], lines[1][1]))
        if near:
            own = deviation(stage, quantity, flows, [getattr(p, quantity) for p in near])
            chart.traces.append(
                Trace(converted(FLOW.unit, flows), own, "points", BLUE, _("Measured"))
            )
        charts.append(chart)
    return charts
