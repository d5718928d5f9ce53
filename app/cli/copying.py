"""`sync` and `backup`."""

from argparse import Namespace
from dataclasses import asdict

from app.archive.copying import back_up, sync_to
from app.archive.location import open_archive
from app.cli.exits import Exit
from app.cli.printing import say_saved
from app.cli.streams import emit, progress, say
from app.reports.archive_tables import synced_lines


def sync(args: Namespace) -> Exit:
    with open_archive(args.db) as database:
        target, synced = sync_to(database, args.url, progress)
    if args.json:
        emit({"target": target, **asdict(synced)})
    else:
        say("\n".join(synced_lines(target, synced)))
    return Exit.FAIL if synced.refused else Exit.DONE


def backup(args: Namespace) -> None:
    with open_archive(args.db) as database:
        back_up(database, args.file, overwrite=args.force)
    say_saved(args, args.file)
