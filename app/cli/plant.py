"""`plant`."""

from argparse import Namespace
from dataclasses import asdict, fields, replace
from pathlib import Path

from app.acceptance.report.copies import attempt_lines
from app.archive.location import open_archive
from app.archive.plant import Plant, plant_of, read_logo, save_plant
from app.archive.upkeep import last_attempts
from app.cli.inputs import actor_of
from app.cli.printing import print_table
from app.cli.streams import emit, say
from app.reports.result_json import message_json
from app.reports.tables import TextTable
from app.wording import _, term
from app.wording.quantities import NOTHING


def show(args: Namespace) -> None:
    with open_archive(args.db) as database:
        plant, attempts = plant_of(database), last_attempts(database)
    values = asdict(plant) | {"logo": bool(plant.logo)}
    if not args.json:
        rows = [[term(f"plant-{key}"), _shown(value)] for key, value in values.items()]
        print_table(TextTable([_("Settings"), ""], rows, (0, 1)))
        say("\n".join(["", *attempt_lines(attempts)]))
        return
    for chore, last in attempts.items():
        values[f"last_{chore}"] = {
            "worked_at": last.worked_at and last.worked_at.isoformat(),
            "target": last.target or None,
            "failed_at": last.failed_at and last.failed_at.isoformat(),
            "problem": last.problem and message_json(last.problem),
        }
    emit({key: None if value == "" else value for key, value in values.items()})


def _shown(value: object) -> str:
    return term("yes" if value else "no") if isinstance(value, bool) else str(value) or NOTHING


def change(args: Namespace) -> None:
    given = {own.name: getattr(args, own.name) for own in fields(Plant)}
    given["logo"] = args.logo and read_logo(Path(args.logo))
    given["may_approve_own"] = args.may_approve_own and args.may_approve_own == "yes"
    changes = {key: value for key, value in given.items() if value is not None}
    with open_archive(args.db) as database:
        save_plant(database, actor_of(args, database), replace(plant_of(database), **changes))
    show(args)
