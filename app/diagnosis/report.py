"""The report of a diagnosis, and of a unit's model."""

from app import __version__
from app.diagnosis import model, tables
from app.diagnosis.charts import calibration_charts, map_charts, trend_charts
from app.reports.charts import GREY, VERDICT_COLOURS
from app.reports.document import Banner, Block, Pairs, Plots, Report, Section, Signatures
from app.wording import _
from processing.diagnosis import Diagnosis, Severity, Sweep, Trend
from processing.diagnosis.calibration import Calibration

_FOOTER = f"pumpbench {__version__}"


def gravity_of(diagnosis: Diagnosis) -> str:
    """The verdict whose colour suits it."""
    is_allowable = diagnosis.severity is Severity.ALLOWABLE and not diagnosis.hidden
    if diagnosis.parts == () or is_allowable:
        return "PASS"
    return "FAIL" if diagnosis.severity is Severity.EMERGENCY else "INVALID"


def diagnosis_report(diagnosis: Diagnosis, trend: Trend | None = None, serial: str = "") -> Report:
    calibration, both = diagnosis.calibration, (diagnosis.baseline, diagnosis.now)
    serial = serial or diagnosis.now.serial or diagnosis.baseline.serial
    verdict: list[Block] = []
    if any(sweep.simulated for sweep in both):
        verdict.append(Banner(_("SIMULATED DATA"), GREY))
    verdict.append(Banner(tables.conclusion(diagnosis), VERDICT_COLOURS[gravity_of(diagnosis)]))
    facts = [
        (_("Serial number"), serial or _("not stated")),
        (_("Stages"), str(diagnosis.now.stages or "")),
        (_("Pumping unit"), calibration.unit.name if calibration else ""),
        (_("Baseline sweep"), _sweep_text(diagnosis.baseline)),
        (_("Later sweep"), _sweep_text(diagnosis.now)),
    ]
    wear: list[Block] = [tables.wear_table(diagnosis), *tables.gap_lines(diagnosis)]
    changes: list[Block] = [tables.changes_table(diagnosis), tables.noise_line(diagnosis)]
    changes.append(tables.accuracy_line(diagnosis))
    changes += [tables.amounts_table(diagnosis)] if diagnosis.amounts else []
    sections = [
        Section("", [*verdict, *tables.actions(diagnosis)]),
        Section(_("What was compared"), [Pairs([fact for fact in facts if fact[1]])]),
        Section(_("Wear"), wear if diagnosis.states else []),
        Section(_("Changes since the baseline"), changes),
        Section(_("Notes"), list(tables.remarks(diagnosis))),
        *_maps(diagnosis),
        *([_trend(trend)] if trend and len(trend.visits) > 1 else []),
        *([_calibration(diagnosis, calibration)] if calibration else []),
        Section(_("Baseline sweep"), [tables.points_table(diagnosis.baseline, diagnosis.signal)]),
        Section(_("Later sweep"), [tables.points_table(diagnosis.now, diagnosis.signal)]),
        Section("", [Signatures([(_("Diagnosed by"), "")])]),
    ]
    footer = f"{serial} · {_FOOTER}" if serial else _FOOTER
    return Report(_("Diagnosis of a pump's wear"), sections, footer)


def unit_report(curves: model.UnitCurves) -> Report:
    supply = (_("Supply frequency"), tables.FREQUENCY.text(curves.frequency))
    sections = [
        Section("", [Pairs([(_("Pumping unit"), curves.unit.name), supply])]),
        Section(_("Curves of the unit"), [Plots(model.unit_charts(curves), columns=2)]),
        Section(_("Pump and motor together"), [model.together_table(curves)]),
        Section(_("Where the power goes"), [model.powers_table(curves)]),
        Section(_("The motor alone"), [model.motor_table(curves)] if curves.motor else []),
    ]
    return Report(_("Uncalibrated model of a pumping unit"), sections, _FOOTER)


def _sweep_text(sweep: Sweep) -> str:
    day = [tables.day_text(sweep)] if sweep.taken_on else []
    serial = [f"№ {sweep.serial}"] if sweep.serial else []
    return "; ".join([tables.sweep_name(sweep), *serial, *day, tables.supply_text(sweep)])


def _maps(diagnosis: Diagnosis) -> list[Section]:
    if not diagnosis.maps.zones:
        return [Section(_("Maps"), [Plots(map_charts(diagnosis, None), columns=2)])]
    parts = dict.fromkeys([*(diagnosis.parts or ()), *diagnosis.maps.zones])
    # The whole curves look alike on every map, so only the first one has them.
    return [
        Section(
            _("Map of wear: {part}").format(part=tables.part_name(part).lower()),
            [Plots(map_charts(diagnosis, part)[2 if index else 0 :], columns=2)],
        )
        for index, part in enumerate(parts)
    ]


def _trend(trend: Trend) -> Section:
    charts = trend_charts(trend)
    plots = Plots(charts, columns=min(len(charts), 2))
    return Section(
        _("Over time"), [tables.trend_table(trend), *tables.forecast_lines(trend), plots]
    )


def _calibration(diagnosis: Diagnosis, calibration: Calibration) -> Section:
    blocks: list[Block] = [
        tables.calibration_table(calibration),
        tables.calibration_line(calibration),
        Plots(calibration_charts(diagnosis, calibration), columns=2),
    ]
    return Section(_("Model's calibration"), blocks)
