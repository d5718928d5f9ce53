"""Plots of a study of seal wear."""

from itertools import cycle

import numpy as np

from app.engineering.wear.case import HOUR, MM, Outlook, WearStudy
from app.reports.charts import BLUE, GREY, PALETTE, RED, Area, Chart, Trace, converted
from app.reports.tables import axis_title
from app.wording import _
from app.wording.quantities import FLOW, localise
from processing.curves import Array

_POINTS = 120
_LONGEST_NAME = 32


def wear_charts(study: WearStudy, names: list[str]) -> list[Chart]:
    base = study.outlooks[0]
    shown = None if study.test else study.measured
    end = max(base.horizon, *(shown.times if shown else (0.0,))) or HOUR
    time_title, gap_title = _("Running time, h"), _("Seal gap, mm")
    gaps, rates = Chart(time_title, gap_title), Chart(gap_title, _("Wear, mm/h"))
    leaks = Chart(time_title, FLOW.heading(_("Seal leakage")))
    for number, (outlook, name, colour) in enumerate(zip(study.outlooks, names, cycle(PALETTE))):
        moments = outlook.forecast.at(_times(outlook, end))
        hours = moments.times / HOUR
        short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
        gaps.traces.append(Trace(hours, moments.gaps / MM, "line", colour, f"{number}: {short}"))
        rates.traces.append(Trace(moments.gaps / MM, moments.rates * HOUR / MM, "line", colour))
        leaks.traces.append(Trace(hours, converted(FLOW.unit, moments.leakage), "line", colour))
    _mark(gaps, study, end)
    return [gaps, rates, leaks, *_head_charts(base)]


def _times(outlook: Outlook, end: float) -> Array:
    """With a point just on each side of the end of jamming, so that the step is drawn upright."""
    times, event = np.linspace(0, end, _POINTS), outlook.forecast.jamming_ends
    if event is None or event >= end:
        return times
    return np.union1d(times, event * np.array([1 - 1e-6, 1 + 1e-6]))


def _mark(chart: Chart, study: WearStudy, end: float) -> None:
    base = study.outlooks[0]
    times = np.linspace(0, end, _POINTS)
    if band := base.forecast.gap_band(times):
        label = _("95 % interval of K")
        chart.areas.append(Area(times / HOUR, band[0] / MM, band[1] / MM, BLUE, label, 0.12))
    # Gaps measured under other conditions do not belong on these curves.
    if (measured := study.measured) and study.test is None:
        points = np.array(measured.times) / HOUR, np.array(measured.gaps) / MM
        chart.traces.append(Trace(*points, "points", GREY, _("measured gaps")))
    if limit := study.case.limits.gap_mm:
        line = np.array([0, end / HOUR]), np.full(2, limit)
        chart.traces.append(Trace(*line, "dashed", RED, _("gap limit")))


def _head_charts(base: Outlook) -> list[Chart]:
    duty, last = base.forecast.duty, int(base.moments.times.argmax())
    gap = base.moments.gaps[last]
    if duty.curve is None or duty.flow is None or np.isnan(gap):
        return []
    flows = np.linspace(max(duty.curve.span[0], 0.0), duty.curve.span[1], _POINTS)
    worn, x = duty.worn(gap, flows), converted(FLOW.unit, flows)
    # Drawn only as far as the new stage's curve is known.
    known = worn.curve_flow <= duty.curve.span[1] * (1 + 1e-6)
    hours = localise(f"{base.moments.times[last] / HOUR:g}")
    label = _("head after {hours} h").format(hours=hours)
    heads = np.array([duty.curve_head, base.moments.heads[last]])
    traces = [
        Trace(x, duty.curve(flows), "line", GREY, _("head when new")),
        Trace(x[known], worn.head[known], "dashed", BLUE, label),
        Trace(converted(FLOW.unit, [duty.flow] * 2), heads, "crosses", BLUE),
    ]
    return [Chart(axis_title("flow"), axis_title("head"), traces)]
