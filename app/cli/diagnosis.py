"""`diagnose`, and `sweeps add`, `list`, `remove` and `trend`."""

import re
from argparse import Namespace
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from app.archive.location import open_archive
from app.cli.diagnosis_units import save_outputs, unit_of
from app.cli.inputs import is_file, operator_of, stage_of
from app.cli.printing import print_list, print_table, say_kept
from app.cli.streams import emit, say
from app.cli.tables import table_options
from app.diagnosis import tables
from app.diagnosis.charts import map_charts, trend_charts
from app.diagnosis.report import diagnosis_report
from app.diagnosis.result_json import diagnosis_json, sweep_json, trend_json
from app.diagnosis.stated import Stated
from app.diagnosis.sweeps import read_sweep
from app.wording import UserError, _
from processing import diagnosis as method
from processing.diagnosis import Diagnosis, Sweep
from processing.diagnosis.catalogue import catalogue_sweep
from processing.diagnosis.geometry import Liquid
from processing.diagnosis.sweep import Accuracy, Well
from processing.messages import Message, PumpbenchError

_CATALOGUE = "catalog"


def _run_id(source: str) -> int | None:
    run = None if is_file(source) else re.fullmatch(r"(?:run:)?([0-9]{1,10})", source)
    return int(run[1]) if run else None


def _sweep(
    args: Namespace, source: str, sheet: str | None, stated: Stated, liquid: Liquid | None = None
) -> tuple[Sweep, list[Message]]:
    if (run_id := _run_id(source)) is None:
        options = replace(table_options(args), sheet=sheet)
        return read_sweep(Path(source), options, liquid.density if liquid else None, stated)
    from app.diagnosis.stored import sweep_of_run

    with open_archive(args.db) as database:
        sweep = sweep_of_run(database, run_id)
    if sweep.stages and stated.stages not in (None, sweep.stages):
        problem = _("the run has {written} stages, not {given}")
        raise UserError(problem, written=sweep.stages, given=stated.stages)
    return sweep, []


def _catalogue(args: Namespace, now: Sweep) -> Sweep | None:
    """None if the baseline is a measured one."""
    source: str = args.baseline
    is_stage_file = Path(source).suffix.lower() in (".toml", ".dta")
    word, _colon, name = source.partition(":")
    if word == _CATALOGUE and not is_file(source):
        source = name
    elif not is_stage_file:
        return None
    if not source:
        if (run_id := _run_id(args.now)) is None:
            raise UserError(_("name the stage type, as in catalog:NAME_OR_FILE"))
        from app.diagnosis.stored import catalogue_of_run

        with open_archive(args.db) as database:
            return catalogue_of_run(database, run_id)
    if now.stages is None:
        raise UserError(_("a catalogue as the baseline needs the number of stages"))
    return catalogue_sweep(stage_of(Namespace(**vars(args) | {"type": source})), now.stages)


def _well(args: Namespace, level: float | None, casing_pressure: float | None) -> Well | None:
    if (args.depth is None) != (level is None):
        raise UserError(_("give both the pump's depth and the liquid's level"))
    if level is None:
        return None
    return Well(args.depth, level, 1e-3 * args.tubing_bore, 1e6 * (casing_pressure or 0.0))


def _baseline_well(args: Namespace) -> Well | None:
    """The level and the gas above it move between sweeps, and a move looks like lost head."""
    for name in ("level", "casing_pressure"):
        if getattr(args, name) and getattr(args, f"baseline_{name}") is None:
            problem = _(
                "{option} is for the later sweep; give the baseline's with {other}, even if it is "
                "the same"
            )
            option = name.replace("_", "-")
            raise UserError(problem, option=f"--{option}", other=f"--baseline-{option}")
    return _well(args, args.baseline_level, args.baseline_casing_pressure)


def _stated(args: Namespace) -> Stated:
    given = {n: getattr(args, f"{n}_accuracy") or args.accuracy for n in vars(Accuracy())}
    shares = {name: percent / 100 for name, percent in given.items() if percent}
    return Stated(
        args.frequency,
        args.density,
        args.viscosity and 1e-6 * args.viscosity,
        Accuracy(**shares) if shares else None,
        serial=args.serial or "",
        stages=args.stages,
    )


def _completed(args: Namespace, sweep: Sweep, liquid: Liquid | None = None) -> Sweep:
    """The sweep that the options speak of: the later one, or the one to keep."""
    well = _well(args, args.level, args.casing_pressure) if sweep.lacks_head else None
    return replace(_stated(args), well=well).completing(sweep, liquid)


def diagnose(args: Namespace) -> None:
    unit = None if args.unit is None else unit_of(args, args.unit)
    liquid = unit.liquid if unit else None
    stated = _stated(args)
    read, notices = _sweep(args, args.now, args.sheet, stated, liquid)
    serial, answered = stated.serial_of(read, table_options(args).answers)
    now, notices = _completed(args, replace(read, serial=serial), liquid), [*notices, *answered]
    if (baseline := _catalogue(args, now)) is None:
        stated = replace(stated, frequency=args.baseline_frequency or args.frequency)
        # A baseline of other stages or another serial is questioned as a pair, later.
        sheet, of_table = args.baseline_sheet or args.sheet, replace(stated, stages=None)
        baseline, earlier = _sweep(args, args.baseline, sheet, of_table, liquid)
        if args.serial and baseline.serial == read.serial:
            baseline = replace(baseline, serial=serial)
        well = _baseline_well(args) if baseline.lacks_head else None
        stated = replace(stated, well=well, serial=serial if args.serial else "")
        baseline, notices = stated.completing(baseline, liquid), [*earlier, *notices]
    found = method.diagnose(baseline, now, unit, same_pump=args.same_pump)
    found = replace(found, notices=(*notices, *found.notices))
    part = next(iter(found.parts or ()), None)
    title = tables.conclusion(found)
    save_outputs(args, title, lambda: diagnosis_report(found), lambda: map_charts(found, part))
    if args.json:
        emit(diagnosis_json(found))
    else:
        _print_diagnosis(found)


def _print_diagnosis(found: Diagnosis) -> None:
    say(f"{tables.sweep_name(found.baseline)} → {found.now.name}\n")
    print_table(tables.changes_table(found))
    say(tables.noise_line(found))
    say(tables.accuracy_line(found))
    if found.amounts:
        say()
        print_table(tables.amounts_table(found))
    if found.calibration:
        say()
        print_table(tables.calibration_table(found.calibration))
        say(tables.calibration_line(found.calibration))
    if found.states:
        say()
        print_table(tables.wear_table(found))
    print_list(_("Notes:"), tables.remarks(found))
    print_list(tables.conclusion(found), [*tables.gap_lines(found), *tables.actions(found)])


def add_sweep(args: Namespace) -> None:
    from app.diagnosis.stored import History, kept_history, save_history

    stated = _stated(args)
    sweep, _notices = _sweep(args, args.source, args.sheet, stated)
    serial, _notices = stated.serial_of(sweep, table_options(args).answers)
    sweep = _completed(args, replace(sweep, serial=serial))
    if sweep.lacks_head:
        raise PumpbenchError("diagnosis-needs-well", in_file=sweep.name)
    today = datetime.now(UTC).astimezone().date()
    sweep = replace(sweep, taken_on=args.date or sweep.taken_on or today)
    with open_archive(args.db) as database:
        history = kept_history(database, args.serial)
        history = history.extended(History((sweep,)))
        outcome = save_history(database, operator_of(args), args.serial, history)
    say_kept(args, args.serial, *outcome)


def remove_sweep(args: Namespace) -> None:
    from app.diagnosis.stored import kept_history, save_history

    with open_archive(args.db) as database:
        history = kept_history(database, args.serial)
        if args.number > len(history.sweeps):
            problem = _('the pump "{serial}" has no kept sweep № {number}')
            raise UserError(problem, serial=args.serial, number=args.number)
        left = tuple(s for number, s in enumerate(history.sweeps, 1) if number != args.number)
        history = replace(history, sweeps=left)
        outcome = save_history(database, operator_of(args), args.serial, history)
    say_kept(args, args.serial, *outcome)


def list_sweeps(args: Namespace) -> None:
    from app.diagnosis.stored import history_names, history_of

    with open_archive(args.db) as database:
        serials = history_names(database)
        sweeps = history_of(database, args.serial).sweeps if args.serial else ()
    if args.json:
        emit(list(map(sweep_json, sweeps)) or [{"serial": serial} for serial in serials])
    elif sweeps:
        print_table(tables.sweeps_table(sweeps))
    else:
        say("\n".join(serials) or _("No sweeps are kept."))


def trend(args: Namespace) -> None:
    from app.diagnosis.stored import history_of

    with open_archive(args.db) as database:
        history = history_of(database, args.serial)
    name = args.unit or history.unit
    found = method.follow(
        history.sweeps, unit_of(args, name) if name else None, same_pump=args.same_pump
    )
    judged = [visit.diagnosis for visit in found.visits if visit.diagnosis]
    if not judged and (problem := found.visits[-1].problem):
        raise PumpbenchError(problem.code, **problem.values)
    last = judged[-1]
    save_outputs(
        args,
        args.serial,
        lambda: diagnosis_report(last, found, args.serial),
        lambda: trend_charts(found),
    )
    if args.json:
        emit({"serial": args.serial} | trend_json(found))
        return
    print_table(tables.trend_table(found))
    print_list(_("Notes:"), tables.remarks(last))
    lines = [*tables.forecast_lines(found), *tables.actions(last)]
    print_list(f"{last.now.name}: {tables.conclusion(last)}", lines)
