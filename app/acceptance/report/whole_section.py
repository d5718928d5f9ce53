"""The curves and deviations of the whole section, which is what a customer buys."""

from dataclasses import replace

from app.acceptance.record import Record
from app.acceptance.report.stage_charts import stage_charts
from app.reports.charts import Chart
from app.reports.tables import SHOWN, TextTable, axis_title
from app.wording import _
from app.wording.quantities import FLOW, HEAD, KILOWATTS, PERCENT
from processing.acceptance import Performance
from processing.stage import Quantity, StageType

_OF_A_SECTION = {Quantity.HEAD: HEAD, Quantity.POWER: KILOWATTS, Quantity.EFFICIENCY: PERCENT}


def section_charts(record: Record) -> list[Chart]:
    job = record.job
    charts = stage_charts(job.stage, job.section_rules, record.performance)
    return [
        _scaled(chart, quantity, job.conditions.stages)
        for chart, quantity in zip(charts, Quantity, strict=True)
    ]


def _scaled(chart: Chart, quantity: Quantity, stages: int) -> Chart:
    scale = (
        _count(quantity, stages) * SHOWN[quantity].unit.scale / _OF_A_SECTION[quantity].unit.scale
    )
    return replace(
        chart,
        y_title=_title(quantity),
        traces=[replace(trace, y=trace.y * scale) for trace in chart.traces],
        areas=[replace(a, lower=a.lower * scale, upper=a.upper * scale) for a in chart.areas],
    )


def deviations_table(record: Record, *, per_stage: bool = False) -> TextTable:
    """At the ends of the working range and at the nominal flow, where the measured flows reach."""
    stage, performance = record.job.stage, record.performance
    stages = 1 if per_stage else record.job.conditions.stages
    (low, high), (first, last) = stage.working_range, performance.curves[Quantity.HEAD].span
    margin = record.job.rules.end_margin
    shown = SHOWN if per_stage else _OF_A_SECTION
    rows = []
    for wanted in (low, stage.nominal_flow, high):
        # The verdict goes by the range's own points, which may stop just short of its end.
        span = performance.in_range.span if performance.in_range else (first, last)
        nearest = min(max(wanted, span[0]), span[1])
        flow = nearest if abs(nearest - wanted) <= margin * wanted else wanted
        if first <= flow <= last:
            row = [FLOW.number(flow)]
            for quantity in Quantity:
                values = _compared(stage, performance, quantity, flow)
                row += [shown[quantity].number(v * _count(quantity, stages)) for v in values]
                deviation = values[0] / values[1] - 1 if values[1] else None
                row.append(PERCENT.number(deviation, signed=True))
            rows.append(row)
    headings = [axis_title("flow")]
    for quantity in Quantity:
        title = axis_title(quantity) if per_stage else _title(quantity)
        headings += [title, _("Catalogue"), f"Δ, {PERCENT.symbol}"]
    return TextTable(headings, rows)


def _compared(
    stage: StageType, performance: Performance, quantity: Quantity, flow: float
) -> tuple[float, float]:
    """The measured value and the catalogue's, as the verdict compares them."""
    own = performance.in_range
    if own and own.span[0] <= flow <= own.span[1]:
        return float(own.value(quantity, flow)[0]), float(own.reference(quantity, flow)[0])
    return float(performance.value(quantity, flow)[0]), float(stage.curve(quantity, flow)[0])


def _count(quantity: Quantity, stages: int) -> int:
    return 1 if quantity is Quantity.EFFICIENCY else stages


def _title(quantity: Quantity) -> str:
    names = {Quantity.HEAD: _("Section head"), Quantity.POWER: _("Section power")}
    return (
        _OF_A_SECTION[quantity].heading(names[quantity])
        if quantity in names
        else axis_title(quantity)
    )
