"""`units list`, `import`, `show` and `curves`."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomli_w

from app.archive.location import open_archive
from app.cli.inputs import actor_of, is_file
from app.cli.printing import print_table, say_kept
from app.cli.streams import emit, say, tell
from app.diagnosis import model
from app.diagnosis.report import unit_report
from app.diagnosis.units import read_unit, read_unit_document, unit_from_document
from app.reports.charts import Chart
from app.reports.document import Report
from app.reports.saving import save_report
from app.wording import _
from processing.diagnosis import Unit

# The archive is imported and opened only when a name needs it: a diagnosis of files does not.


def _document(args: Namespace, name: str) -> dict[str, Any]:
    if is_file(name):
        return read_unit_document(Path(name))
    from app.diagnosis.stored import named_unit

    with open_archive(args.db) as database:
        return named_unit(database, name)


def unit_of(args: Namespace, name: str) -> Unit:
    return read_unit(Path(name)) if is_file(name) else unit_from_document(_document(args, name))


def save_outputs(
    args: Namespace, title: str, report: Callable[[], Report], charts: Callable[[], list[Chart]]
) -> None:
    if args.report:
        save_report(report(), args.report)
        tell(_("Saved {path}").format(path=args.report))
    if args.plot:
        from app.reports.figures import save_charts

        save_charts(charts(), title, args.plot)
        tell(_("Saved {path}").format(path=args.plot))


def list_units(args: Namespace) -> None:
    from app.diagnosis.stored import unit_names

    with open_archive(args.db) as database:
        names = unit_names(database)
    if args.json:
        emit([{"name": name} for name in names])
    else:
        say("\n".join(names))


def import_file(args: Namespace) -> None:
    from app.diagnosis.stored import save_unit

    document = read_unit_document(args.file)
    with open_archive(args.db) as database:
        outcome = save_unit(database, actor_of(args, database), document)
    say_kept(args, document["name"].strip(), *outcome)


def show(args: Namespace) -> None:
    document = _document(args, args.unit)
    if args.json:
        emit(document)
    else:
        say(tomli_w.dumps(document))


def curves(args: Namespace) -> None:
    found = model.UnitCurves.of(unit_of(args, args.unit), args.frequency)
    save_outputs(
        args, found.unit.name, lambda: unit_report(found), lambda: model.unit_charts(found)
    )
    if args.json:
        emit(model.curves_json(found))
        return
    say(found.unit.name)
    for table in (model.together_table, model.powers_table, model.motor_table):
        if (shown := table(found)).rows:
            say()
            print_table(shown)
