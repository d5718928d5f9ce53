"""A diagnosis and a trend as worded lines and tables."""

from collections.abc import Sequence

import numpy as np

from app.reports.tables import TextTable, capital
from app.wording import _, term, word
from app.wording.quantities import FLOW, KILOWATTS, MILLIMETRES, NOTHING, SPEED, Shown, fixed
from processing.diagnosis import Diagnosis, Part, Severity, Signal, Sweep, Trend
from processing.diagnosis.calibration import BOUNDS, Calibration
from processing.diagnosis.evidence import UNEXPLAINED
from processing.diagnosis.faults import Z_95
from processing.diagnosis.signatures import Change
from processing.diagnosis.trend import Visit
from processing.units import Kind

CURRENT, FREQUENCY = Shown(Kind.CURRENT), Shown(Kind.FREQUENCY)
LOADS = {Signal.CURRENT: CURRENT, Signal.POWER: KILOWATTS}


def percent(share: float | None, *, signed: bool = False) -> str:
    return fixed(None if share is None else 100 * share, 1, signed=signed)


def load_name(signal: Signal) -> str:
    return _("Motor current") if signal is Signal.CURRENT else _("Shaft power")


def part_name(part: Part) -> str:
    return capital(term(f"part-{part}"))


def reason(diagnosis: Diagnosis) -> str:
    return term(f"because-{diagnosis.because or UNEXPLAINED}")


def conclusion(diagnosis: Diagnosis) -> str:
    if diagnosis.parts is None:
        return _("Cannot tell: {reason}").format(reason=reason(diagnosis))
    if not diagnosis.parts:
        return _provided(_("No wear is seen"), diagnosis.assumes.get(Part.GLAND))
    lines = []
    for part in diagnosis.parts:
        state, worn = diagnosis.states.get(part), term(f"worn-{part}")
        worn = f"{worn}: {term(f'severity-{state.severity}')}" if state else worn
        lines.append(_provided(worn, diagnosis.assumes.get(part)))
    return capital("; ".join(lines))


def _provided(finding: str, unchanged: str | None) -> str:
    return f"{finding}, {term(f'if-same-{unchanged}')}" if unchanged else finding


def actions(diagnosis: Diagnosis) -> list[str]:
    parts, assumes = diagnosis.parts, diagnosis.assumes
    if parts is None:
        return [term(f"settle-{diagnosis.because or UNEXPLAINED}"), *missed_lines(diagnosis)]
    if not parts:
        return [term("action-none-density" if assumes else "action-none"), *missed_lines(diagnosis)]
    checks = [term(f"confirm-{unchanged}") for unchanged in dict.fromkeys(assumes.values())]
    if diagnosis.severity is Severity.ALLOWABLE:
        action = "settle-could-hide-emergency" if diagnosis.hidden else "action-allowable"
        return [term(action), *checks]
    steps = [(parts[0], diagnosis.severity or "unrated"), *((part, part) for part in parts)]
    sure = [term(f"action-{step}") for part, step in steps if part not in assumes]
    later = " ".join(term(f"action-{step}") for part, step in steps if part in assumes)
    if not later:
        return sure
    return [
        *sure,
        *checks,
        _("Only if the liquid proves the same: {actions}").format(actions=later),
    ]


def missed_lines(diagnosis: Diagnosis) -> list[str]:
    if not diagnosis.amounts:
        return []
    text = _(
        "These sweeps could have missed a seal that costs up to {seal} % of the efficiency, a "
        "gland whose lost drag is up to {gland} % of the power, and blades that widen the "
        "channels by up to {blades} %."
    )
    seal, gland, blades = (percent(diagnosis.amounts[part].high) for part in Part)
    return [text.format(seal=seal, gland=gland, blades=blades)]


def amounts_table(diagnosis: Diagnosis) -> TextTable:
    rows = [
        [
            part_name(part),
            term(f"amount-{part}"),
            percent(own.size),
            f"{percent(own.low)} … {percent(own.high)}",
            _("seen") if part in (diagnosis.parts or ()) else term("severity-none"),
        ]
        for part, own in diagnosis.amounts.items()
    ]
    headings = [_("Part"), _("What the curves show"), "%", _("95 % interval"), _("Wear")]
    return TextTable(headings, rows, (0, 1, 4))


def accuracy_line(diagnosis: Diagnosis) -> str:
    flow, head, load = (percent(share) for share in vars(diagnosis.accuracy).values())
    text = _("Allowed between the sweeps: {flow} % in flow, {head} % in head, {load} % in load.")
    return text.format(flow=flow, head=head, load=load)


def sweep_name(sweep: Sweep) -> str:
    return _("catalogue: {name}").format(name=sweep.name) if sweep.catalogue else sweep.name


def remarks(diagnosis: Diagnosis) -> list[str]:
    simulated = diagnosis.baseline.simulated or diagnosis.now.simulated
    lines = [_("Simulated data: no real pump was tested.")] if simulated else []
    return lines + [word(said) for said in diagnosis.notices]


def wear_table(diagnosis: Diagnosis) -> TextTable:
    rows = [
        [
            part_name(part),
            term(f"measure-{part}"),
            percent(state.estimate.size),
            f"{percent(state.estimate.low)} … {percent(state.estimate.high)}",
            f"{percent(state.limits.allowable)} / {percent(state.limits.emergency)}",
            term(f"severity-{state.severity}"),
        ]
        for part, state in diagnosis.states.items()
    ]
    headings = [_("Part"), _("What is lost"), _("Lost, %"), _("95 % interval"), _("Limits, %")]
    return TextTable([*headings, _("Wear")], rows, (0, 1, 5))


def gap_lines(diagnosis: Diagnosis) -> list[str]:
    state, calibration = diagnosis.states.get(Part.FRONT_SEAL), diagnosis.calibration
    if not (state and state.gap and calibration) or state.severity is Severity.NONE:
        return []
    size, low, high = (fixed(1e3 * gap, 2) for gap in vars(state.gap).values())
    new = MILLIMETRES.text(calibration.unit.stage.front_seal.gap)
    text = _("The front seal's gap has grown from {new} to {size} mm ({low} … {high}).")
    return [text.format(new=new, size=size, low=low, high=high)]


def changes_table(diagnosis: Diagnosis) -> TextTable:
    signature = diagnosis.signature

    def cell(change: Change, third: int) -> str:
        error = Z_95 * change.error(np.eye(3)[third])
        return f"{percent(change.values[third], signed=True)} ±{percent(error)}"

    rows = [
        [" … ".join(map(FLOW.number, flows)), cell(signature.head, n), cell(signature.load, n)]
        for n, flows in enumerate(signature.thirds)
    ]
    names = (_("Head"), load_name(diagnosis.signal))
    changes = [_("{name}: change, %").format(name=name) for name in names]
    return TextTable([FLOW.heading(_("Flow")), *changes], rows, (0,))


def noise_line(diagnosis: Diagnosis) -> str:
    head, load = (fixed(100 * share, 2) for share in diagnosis.noise)
    text = _("Scatter of one reading: {head} % in head, {load} % in load.")
    return text.format(head=head, load=load)


def calibration_table(calibration: Calibration) -> TextTable:
    rows = [
        [capital(term(f"factor-{name}")), fixed(value, 3), *(fixed(b, 2) for b in BOUNDS[name])]
        for name, value in calibration.factors.items()
    ]
    return TextTable([_("Factor on"), _("Fitted"), _("Lowest"), _("Highest")], rows, (0,))


def calibration_line(calibration: Calibration) -> str:
    text = _("The calibrated model misses the baseline by {head} % in head and {load} % in load.")
    head, load = (fixed(100 * rms, 2) for rms in (calibration.head_rms, calibration.load_rms))
    return text.format(head=head, load=load)


def day_text(sweep: Sweep) -> str:
    return sweep.taken_on.isoformat() if sweep.taken_on else NOTHING


def supply_text(sweep: Sweep) -> str:
    if sweep.speed:
        return SPEED.text(float(np.median(sweep.speed)))
    return FREQUENCY.text(float(np.median(sweep.frequency)) if sweep.frequency else None)


def sweeps_table(sweeps: Sequence[Sweep]) -> TextTable:
    rows = [
        [str(number), day_text(sweep), supply_text(sweep), sweep_name(sweep)]
        for number, sweep in enumerate(sweeps, 1)
    ]
    return TextTable(["№", _("Taken on"), _("Taken at"), _("Sweep")], rows, (1, 2, 3))


def points_table(sweep: Sweep, signal: Signal) -> TextTable:
    load, head = LOADS[signal], Shown(Kind.LENGTH)
    rows = [
        [FLOW.number(flow), head.number(metres), load.number(float(value))]
        for flow, metres, value in zip(sweep.flow, sweep.head, sweep.load(signal), strict=True)
    ]
    headings = [FLOW.heading(_("Flow")), head.heading(_("Head")), load.heading(load_name(signal))]
    return TextTable(headings, rows)


def visit_text(visit: Visit) -> str:
    if visit.diagnosis:
        return conclusion(visit.diagnosis)
    return word(visit.problem) if visit.problem else NOTHING


def trend_table(trend: Trend) -> TextTable:
    parts = trend_parts(trend)
    rows = []
    for visit in trend.visits:
        states = visit.diagnosis.states if visit.diagnosis else {}
        sizes = [percent(states[p].estimate.size if p in states else None) for p in parts]
        rows.append([day_text(visit.sweep), visit.sweep.name, *sizes, visit_text(visit)])
    headings = [_("Taken on"), _("Sweep"), *(f"{part_name(part)}, %" for part in parts)]
    return TextTable([*headings, _("Conclusion")], rows, (0, 1, len(headings)))


def trend_parts(trend: Trend) -> list[Part]:
    sized = {part for visit in trend.visits if visit.diagnosis for part in visit.diagnosis.states}
    return [part for part in Part if part in sized]


def forecast_lines(trend: Trend) -> list[str]:
    text = _("{part}: at its rate so far, wear reaches the emergency limit about {day}.")
    return [
        text.format(part=part_name(forecast.part), day=forecast.emergency_on.isoformat())
        for forecast in trend.forecasts
    ]
