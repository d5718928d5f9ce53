"""`sync`, `backup`, `restore` and `server`."""

from argparse import Namespace
from dataclasses import asdict

from app.acceptance.report.copies import restored_lines
from app.archive import restoring
from app.archive.access import Actor
from app.archive.differences import difference_lines
from app.archive.location import archive_location, open_archive
from app.archive.upkeep import noted_backup, noted_sync
from app.cli.exits import Exit
from app.cli.inputs import actor_of, operator_of
from app.cli.printing import print_table, say_saved
from app.cli.streams import emit, progress, say, tell
from app.reports.archive_tables import synced_lines
from app.reports.result_json import message_json
from app.reports.tables import TextTable
from app.wording import _, word
from db import postgres, server
from db.database import Database
from db.integrity import is_broken
from processing.messages import PumpbenchError


def sync(args: Namespace) -> Exit:
    with open_archive(args.db) as database:
        target, synced = noted_sync(database, args.url, progress)
    if args.json:
        reasons = [message_json(said) for said in synced.reasons]
        emit({"target": target, **asdict(synced), "reasons": reasons})
    else:
        say("\n".join([*synced_lines(target, synced), *difference_lines(synced.differing)]))
    return Exit.FAIL if synced.refused or synced.same_number else Exit.DONE


def backup(args: Namespace) -> Exit:
    with open_archive(args.db) as database:
        problem = noted_backup(database, args.file, overwrite=args.force)
    if not problem:
        say_saved(args, args.file)
    elif args.json:
        emit({"file": str(args.file), "damaged": message_json(problem)})
    else:
        tell(word(problem))
    return Exit.FAIL if problem else Exit.DONE


def restore(args: Namespace) -> None:
    archive = Database.file_of(archive_location(args.db))
    restored = restoring.restore(archive, args.file, _restorer(args), even_damaged=args.force)
    if args.json:
        kept = restored.kept and str(restored.kept)
        emit(asdict(restored) | {"archive": str(restored.archive), "kept": kept})
    else:
        say("\n".join(restored_lines(restored)))


def _restorer(args: Namespace) -> Actor:
    """Nobody can log in to an archive that is past reading."""
    try:
        with open_archive(args.db, lazy=True) as database:
            return actor_of(args, database)
    except PumpbenchError as error:
        if not (is_broken(error) or error.message.code == "database-foreign"):
            raise
        return Actor(operator_of(args))


def set_up_server(args: Namespace) -> None:
    if not postgres.is_url(args.url):
        raise PumpbenchError("database-url")
    with Database(args.url, lazy=True) as database:
        logins = server.set_up(database, args.bench, args.qa)
    if args.json:
        emit({"target": database.name, "logins": [asdict(login) for login in logins]})
        return
    roles = {"bench": _("bench"), "qa": _("quality control")}
    rows = [[own.name, roles[own.role], own.password or _("as before")] for own in logins]
    print_table(TextTable([_("Login"), _("Role"), _("Password")], rows, (0, 1, 2)))
    say(_("{target} is ready. New passwords are shown only now.").format(target=database.name))
