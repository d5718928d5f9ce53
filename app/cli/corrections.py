"""`runs correct` and `runs adopt`."""

from argparse import Namespace

from app.acceptance.instruments import stand_accuracy
from app.acceptance.report import exports
from app.acceptance.report.protocol import load_protocol
from app.acceptance.stored import corrections
from app.archive.location import open_archive
from app.cli.inputs import actor_of, guard_own_files, stage_of
from app.cli.printing import print_protocol
from app.cli.streams import emit
from db.database import Database


def correct(args: Namespace) -> None:
    stage = stage_of(args) if args.type else None
    details = dict(args.detail) | dict.fromkeys(args.clear, "")
    correction = corrections.Correction(args.serial, args.stages, stage, details)
    with open_archive(args.db) as database:
        guard_own_files(args, database)
        actor = actor_of(args, database)
        corrections.correct(database, actor, args.id, correction, args.reason, stand_accuracy)
        _show(args, database)


def adopt(args: Namespace) -> None:
    with open_archive(args.db) as database:
        corrections.adopt(database, actor_of(args, database), args.id, stand_accuracy)
        _show(args, database)


def _show(args: Namespace, database: Database) -> None:
    protocol = load_protocol(database, args.id)
    if args.json:
        emit(exports.protocol_json(protocol))
    else:
        print_protocol(protocol)
