"""The maps of a diagnosis, its calibration and a trend, as charts."""

import numpy as np

from app.diagnosis.tables import LOADS, load_name, part_name, trend_parts
from app.reports.charts import BLUE, GOLD, GREEN, GREY, PURPLE, RED, SKY, Area, Chart, Trace
from app.reports.charts import converted as in_units
from app.wording import _, term
from app.wording.quantities import FLOW, HEAD, Shown
from processing.curves import Array
from processing.diagnosis import Diagnosis, Part, Severity, Trend
from processing.diagnosis.calibration import Calibration

_ZONES = ((Severity.ALLOWABLE, GREEN), (Severity.WARNING, GOLD), (Severity.EMERGENCY, RED))
_OPACITY = 0.25


def _quantities(diagnosis: Diagnosis) -> list[tuple[str, Shown]]:
    return [(_("Head"), HEAD), (load_name(diagnosis.signal), LOADS[diagnosis.signal])]


def flow_title() -> str:
    return FLOW.heading(_("Flow"))


def _zones(x: Array, edges: list[Array]) -> list[Area]:
    return [
        Area(x, edges[n], edges[n + 1], colour, term(f"severity-{severity}"), _OPACITY)
        for n, (severity, colour) in enumerate(_ZONES)
    ]


def map_charts(diagnosis: Diagnosis, part: Part | None) -> list[Chart]:
    """Head and load, and under them the same less the new pump's curves, which shows more."""
    return [_map(diagnosis, part, row, less) for less in (False, True) for row in (0, 1)]


def _map(diagnosis: Diagnosis, part: Part | None, row: int, less_new: bool) -> Chart:
    maps, (name, shown) = diagnosis.maps, _quantities(diagnosis)[row]
    x, point_x = in_units(FLOW.unit, maps.flow), in_units(FLOW.unit, maps.point_flow)
    zero = maps.new[row] * less_new

    def curve(both: Array) -> Array:
        return in_units(shown.unit, both[row] - zero)

    y = in_units(shown.unit, maps.points[row] - np.interp(maps.point_flow, maps.flow, zero))
    first, later = ~maps.later & maps.used, maps.later & maps.used
    traces = [
        Trace(x, curve(maps.new), "line", GREY, _("new pump")),
        Trace(point_x[first], y[first], "points", SKY, _("baseline sweep")),
        Trace(point_x[later], y[later], "points", "#000000", _("later sweep")),
    ]
    if maps.fitted is not None:
        traces.append(Trace(x, curve(maps.fitted), "dashed", BLUE, _("with the wear found")))
    # Beyond the baseline's flows there is no curve to take off.
    left = ~maps.used & ((maps.point_flow <= maps.flow[-1]) | (not less_new))
    if left.any():
        traces.append(Trace(point_x[left], y[left], "crosses", PURPLE, _("left out")))
    edges = [maps.new, *maps.zones[part]] if part in maps.zones else []
    return Chart(
        flow_title(),
        shown.heading(_("Change") if less_new else name),
        traces,
        _zones(x, list(map(curve, edges))) if edges else [],
        from_zero=row == 0 and not less_new,
    )


def calibration_charts(diagnosis: Diagnosis, calibration: Calibration) -> list[Chart]:
    order = np.argsort(calibration.flow)
    x = in_units(FLOW.unit, calibration.flow[order])
    measured = (np.array(diagnosis.baseline.head), diagnosis.baseline.load(diagnosis.signal))
    shares = (calibration.head_residuals, calibration.load_residuals)
    curves, residuals = [], []
    for (name, shown), values, share in zip(_quantities(diagnosis), measured, shares, strict=True):
        y, miss = (in_units(shown.unit, v[order]) for v in (values, share * values.max()))
        model = Trace(x, y - miss, "line", GREY, _("calibrated model"))
        points = Trace(x, y, "points", SKY, _("baseline sweep"))
        curves.append(Chart(flow_title(), shown.heading(name), [model, points], from_zero=False))
        misses = [Trace(x, 0 * miss, "line", GREY), Trace(x, miss, "points", SKY)]
        residuals.append(Chart(flow_title(), shown.heading(_("Residual")), misses))
    return curves + residuals


def trend_charts(trend: Trend) -> list[Chart]:
    start = trend.baseline.taken_on
    days = [(v.sweep.taken_on - start).days for v in trend.visits if start and v.sweep.taken_on]
    is_dated = len(days) == len(trend.visits) and any(days)
    title = _("Days since the baseline") if is_dated else _("Sweeps since the baseline")
    places = days if is_dated else range(1, len(trend.visits) + 1)
    judged = [(x, v.diagnosis) for x, v in zip(places, trend.visits, strict=True) if v.diagnosis]
    charts = [_size_trend(title, part, judged) for part in trend_parts(trend)]
    if not judged:
        return charts
    x = np.array([0, *(place for place, _found in judged)], dtype=float)
    traces = []
    for name, colour, changes in (
        (_("Head"), BLUE, [found.signature.head for _x, found in judged]),
        (load_name(judged[0][1].signal), PURPLE, [found.signature.load for _x, found in judged]),
    ):
        y = 100 * np.array([0.0, *(change.values[1] for change in changes)])
        traces += [Trace(x, y, "line", colour, name), Trace(x, y, "points", colour)]
    return [*charts, Chart(title, _("At middle flow, %"), traces, whole_x=True)]


def _size_trend(title: str, part: Part, judged: list[tuple[int, Diagnosis]]) -> Chart:
    states = [(x, found.states[part]) for x, found in judged if part in found.states]
    x = np.array([0, *(place for place, _state in states)], dtype=float)
    estimates = [(0.0, 0.0, 0.0), *(tuple(vars(state.estimate).values()) for _x, state in states)]
    size, low, high = 100 * np.array(estimates).T
    limits = states[0][1].limits
    top = max(120 * limits.emergency, float(high.max()))
    levels = (0, 100 * limits.allowable, 100 * limits.emergency, top)
    ends = np.array([x.min(), x.max()])
    traces = [
        Trace(x, size, "line", "#000000"),
        Trace(x, size, "points", "#000000"),
        Trace(x, low, "dashed", GREY, _("95 % interval")),
        Trace(x, high, "dashed", GREY),
    ]
    areas = _zones(ends, [np.full(2, float(level)) for level in levels])
    return Chart(title, _("Lost, %"), traces, areas, whole_x=True, title=part_name(part))
