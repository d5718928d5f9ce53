"""`diagnose`, and `sweeps add`, `list`, `remove` and `trend`."""

import re
from argparse import Namespace
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from app.archive.location import open_archive
from app.cli.diagnosis_units import save_outputs, unit_of
from app.cli.inputs import is_file, operator_of
from app.cli.printing import print_list, print_table, say_kept
from app.cli.streams import emit, say
from app.cli.tables import table_options
from app.diagnosis import tables
from app.diagnosis.charts import map_charts, trend_charts
from app.diagnosis.report import diagnosis_report
from app.diagnosis.result_json import diagnosis_json, sweep_json, trend_json
from app.diagnosis.sweeps import read_sweep
from app.wording import UserError, _
from processing import diagnosis as method
from processing.diagnosis import Diagnosis, Sweep
from processing.messages import Message, PumpbenchError


def _sweep(
    args: Namespace, source: str, sheet: str | None, density: float | None
) -> tuple[Sweep, list[Message]]:
    if not is_file(source) and (run := re.fullmatch(r"(?:run:)?([0-9]{1,10})", source)):
        from app.diagnosis.stored import sweep_of_run

        with open_archive(args.db) as database:
            return sweep_of_run(database, int(run[1])), []
    return read_sweep(Path(source), replace(table_options(args), sheet=sheet), density)


def _supplied(sweep: Sweep, frequency: float | None) -> Sweep:
    if frequency is None or sweep.frequency:
        return sweep
    return replace(sweep, frequency=(frequency,) * len(sweep.flow))


def diagnose(args: Namespace) -> None:
    unit = None if args.unit is None else unit_of(args, args.unit)
    density = args.density or (unit.liquid.density if unit else None)
    baseline, first_notices = _sweep(
        args, args.baseline, args.baseline_sheet or args.sheet, density
    )
    now, later_notices = _sweep(args, args.now, args.sheet, density)
    baseline = _supplied(baseline, args.baseline_frequency or args.frequency)
    found = method.diagnose(baseline, _supplied(now, args.frequency), unit)
    found = replace(found, notices=(*first_notices, *later_notices, *found.notices))
    part = next(iter(found.parts or ()), None)
    title = tables.conclusion(found)
    save_outputs(args, title, lambda: diagnosis_report(found), lambda: map_charts(found, part))
    if args.json:
        emit(diagnosis_json(found))
    else:
        _print_diagnosis(found)


def _print_diagnosis(found: Diagnosis) -> None:
    say(f"{found.baseline.name} → {found.now.name}\n")
    print_table(tables.changes_table(found))
    say(tables.noise_line(found))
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
    today = datetime.now(UTC).astimezone().date()
    sweep = replace(sweep, taken_on=args.date or sweep.taken_on or today)
    with open_archive(args.db) as database:
        history = kept_history(database, args.serial)
        history = history.extended(History((_supplied(sweep, args.frequency),)))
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
    found = method.follow(history.sweeps, unit_of(args, name) if name else None)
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
