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
from processing.diagnosis.sweep import Accuracy, Well
from processing.messages import Message, PumpbenchError

_CATALOGUE = "catalog"


def _run_id(source: str) -> int | None:
    run = None if is_file(source) else re.fullmatch(r"(?:run:)?([0-9]{1,10})", source)
    return int(run[1]) if run else None


def _sweep(
    args: Namespace, source: str, sheet: str | None, density: float | None
) -> tuple[Sweep, list[Message]]:
    if (run_id := _run_id(source)) is not None:
        from app.diagnosis.stored import sweep_of_run

        with open_archive(args.db) as database:
            return sweep_of_run(database, run_id), []
    return read_sweep(Path(source), replace(table_options(args), sheet=sheet), density)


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


def _stated(args: Namespace, frequency: float | None, level: float | None) -> Stated:
    if (args.depth is None) != (level is None):
        raise UserError(_("give both the pump's depth and the liquid's level"))
    well = None
    if level is not None:
        well = Well(args.depth, level, 1e-3 * args.tubing_bore, 1e6 * args.casing_pressure)
    given = {n: getattr(args, f"{n}_accuracy") or args.accuracy for n in vars(Accuracy())}
    shares = {name: percent / 100 for name, percent in given.items() if percent}
    return Stated(
        frequency,
        args.density,
        args.viscosity and 1e-6 * args.viscosity,
        Accuracy(**shares) if shares else None,
        well,
        args.serial or "",
        args.stages,
    )


def diagnose(args: Namespace) -> None:
    unit = None if args.unit is None else unit_of(args, args.unit)
    liquid = unit.liquid if unit else None
    density = args.density or (liquid.density if liquid else None)
    now, notices = _sweep(args, args.now, args.sheet, density)
    now = _stated(args, args.frequency, args.level).completing(now, liquid)
    if (baseline := _catalogue(args, now)) is None:
        baseline, earlier = _sweep(args, args.baseline, args.baseline_sheet or args.sheet, density)
        level = args.level if args.baseline_level is None else args.baseline_level
        stated = _stated(args, args.baseline_frequency or args.frequency, level)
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

    sweep, _notices = _sweep(args, args.source, args.sheet, args.density)
    sweep = _stated(args, args.frequency, args.level).completing(sweep)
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
