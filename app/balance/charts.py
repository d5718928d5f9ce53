"""The plots of a balance study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.balance.tables import EFFICIENCIES, KILOPASCALS, LOSSES, heading, name_of, shown
from app.reports import charts
from app.reports.charts import Area, Chart, Trace, converted
from app.reports.tables import capital
from app.wording import _, term
from app.wording.quantities import FLOW, PERCENT, POWER
from processing.balance import Balance, Estimate, Flag, Point, Row, Step, Table
from processing.curves import Array

_ASSEMBLIES = {Step.FLOATING: charts.BLUE, Step.FIXED: charts.ORANGE}
_METHODS = {
    Table.FLOATING: charts.BLUE,
    Table.FIXED: charts.ORANGE,
    Table.MOMENTS: charts.GREEN,
    Table.FIXED_MOMENTS: charts.PURPLE,
}
_LAYERS = {
    "useful_power": charts.GREEN,
    **dict(
        zip(LOSSES, (charts.SKY, charts.GOLD, charts.RED, charts.PURPLE, charts.GREY), strict=True)
    ),
}
_SHARES = dict(zip(EFFICIENCIES, ("#000000", charts.GOLD, charts.BLUE, charts.ORANGE), strict=True))


def _xy(rows: Sequence[Row | Point], field: str) -> tuple[Array, Array]:
    known = [row for row in rows if getattr(row, field)]
    values = [getattr(row, field).value for row in known]
    flows = converted(FLOW.unit, [row.flow.value for row in known])
    return flows, converted(shown(field).unit, values)


def _curve(rows: Sequence[Row | Point], field: str, colour: str, label: str) -> list[Trace]:
    x, y = _xy(rows, field)
    return [Trace(x, y, "line", colour, label), Trace(x, y, "points", colour)] if len(x) else []


def _over_flow(balance: Balance, y_title: str, traces: list[Trace]) -> Chart:
    low, high = converted(FLOW.unit, balance.working_range)
    return Chart(heading("flow"), y_title, traces, [], (low, high), _("Working range"))


def characteristic_charts(balance: Balance) -> list[Chart]:
    found = []
    for field in ("head", "power", "leakage"):
        traces = []
        for step, colour in _ASSEMBLIES.items():
            traces += _curve(balance.characteristics[step], field, colour, capital(term(step.term)))
        found += [_over_flow(balance, heading(field), traces)] if traces else []
    traces = []
    for (step, law), colour in zip(
        balance.leakage_laws.items(), (charts.GREEN, charts.PURPLE), strict=False
    ):
        points, drops = balance.study.runs[step], np.linspace(*law.span, 40)
        measured = [(p.seal_drop or p.interstage_drop or Estimate(0)).value for p in points]
        for style, x, y in (
            ("line", drops, [law(Estimate(drop)).value for drop in drops]),
            ("points", measured, [point.flow.value for point in points]),
        ):
            label = capital(term(step.term)) if style == "line" else ""
            xs, ys = converted(KILOPASCALS.unit, x), converted(FLOW.unit, y)
            traces.append(Trace(xs, ys, "line" if label else "points", colour, label))
    drop = KILOPASCALS.heading(_("Pressure drop"))
    return found + ([Chart(drop, heading("leakage"), traces)] if traces else [])


def head_charts(balance: Balance) -> list[Chart]:
    """Theoretical heads, and the thrust loss that follows from them, with their 95 % bands."""
    found = []
    for field in ("theoretical_head", "thrust_loss"):
        traces, areas = [], []
        for table, rows in balance.tables.items():
            x, y = _xy(rows, field)
            widths = [getattr(row, field).uncertainty for row in rows if getattr(row, field)]
            width, colour = converted(shown(field).unit, widths), _METHODS[table]
            traces += _curve(rows, field, colour, capital(term(table.term)))
            areas += [Area(x, y - width, y + width, colour)] if len(x) else []
            x, y = _xy([row for row in rows if Flag.EXTRAPOLATED in row.flags], field)
            if len(x):
                label = capital(term("balance-flag-extrapolated"))
                traces.append(Trace(x, y, "crosses", charts.RED, label))
        if field == "theoretical_head":
            x, y = _xy(balance.tables.get(Table.MOMENTS, ()), "swirl_free_head")
            label = name_of("swirl_free_head")
            traces += [Trace(x, y, "dashed", charts.GREY, label)] if len(x) else []
        if traces:
            found.append(replace(_over_flow(balance, heading(field), traces), areas=areas))
    return found


def loss_charts(rows: Sequence[Row]) -> list[Chart]:
    """The input power in layers, in watts and in per cent; then the efficiencies."""
    whole = [row for row in rows if row.power and row.hydraulic_loss and row.hydraulic_power]
    if not whole:
        return []
    x, power = _xy(whole, "power")
    found = []
    for title, scale in (
        (POWER.heading(_("Power and losses")), np.ones(len(x))),
        (PERCENT.heading(_("Share of the input")), 100 / np.where(power > 0, power, np.nan)),
    ):
        areas, level = [], np.zeros(len(x))
        for field, colour in _LAYERS.items():
            if all(getattr(row, field) for row in whole):
                lower, level = level, level + _xy(whole, field)[1] * scale
                areas.append(Area(x, lower, level, colour, name_of(field), opacity=0.6))
        top = Trace(x, power * scale, "dashed", "#000000", name_of("power"))
        found.append(Chart(heading("flow"), title, [top], areas))
    traces = [t for f, colour in _SHARES.items() for t in _curve(whole, f, colour, name_of(f))]
    return [*found, Chart(heading("flow"), heading("efficiency"), traces)]


def live_chart(points: Sequence[Point]) -> Chart:
    """A run's main quantity over the flow, as it is measured."""
    fields = ("head", "diffuser_moment", "seal_drop", "interstage_drop", "power")
    field = next((f for f in fields if any(getattr(point, f) for point in points)), None)
    if field is None:
        return Chart("", "")
    return Chart(heading("flow"), heading(field), _curve(points, field, charts.BLUE, ""))
