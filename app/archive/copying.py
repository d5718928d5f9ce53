"""Backups, and the sync to a plant's database."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import select

from app.archive.location import check_exists, check_target
from app.files.output import replacing
from app.wording import UserError, _, word
from db import log, postgres, sealing, tables
from db.database import Database
from db.integrity import file_damage
from db.runs import settle_interrupted
from db.sync import Synced, sync
from processing.messages import PumpbenchError


def back_up(database: Database, target: Path, *, overwrite: bool = False) -> int:
    """The number of edited or damaged runs and entries in the copy, which is checked whole.

    Only a sound copy replaces a file, and only if it has all that the file had.
    """
    source = database.local_path()
    check_exists(database)
    if target.resolve() == source:
        raise UserError(_("is the archive itself"), in_file=str(target))
    if target.exists() and not overwrite:
        raise UserError(
            _("already exists; choose another name, or use --force"), in_file=str(target)
        )
    # Another archive's unfinished writes would be replayed into the copy.
    if Path(f"{target}-wal").exists():
        raise UserError(_("is an archive in use; choose another name"), in_file=str(target))
    settle_interrupted(database)
    with replacing(target) as draft, checked_copy(database, draft) as (copy, damage):
        if damage and target.exists():
            problem = _('is kept, because the archive is damaged; see "pumpbench runs verify"')
            raise UserError(problem, in_file=str(target))
        if lost := count_missing(target, copy):
            problem = _(
                "is kept, because it has runs or log entries that this archive lacks ({count}); "
                "check --db, or choose another name"
            )
            raise UserError(problem, count=lost, in_file=str(target))
    return damage


@contextmanager
def checked_copy(database: Database, draft: Path) -> Iterator[tuple[Database, int]]:
    """The copy, on the disk, and how many faults its digests show. A broken file is refused."""
    draft.write_bytes(b"")
    database.back_up(draft)
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    with Database(draft, lazy=True) as copy:
        if found := file_damage(copy):
            raise UserError(_("{why} Nothing was copied."), why=word(found), in_file=database.name)
        with copy.reading() as connection:
            damage = len(list(sealing.find_damage(connection)))
        yield copy, damage


def count_missing(older: Path, newer: Database) -> int:
    """What would be lost with the older file. One that is no archive has nothing to lose."""
    try:
        with Database(older, lazy=True) as kept:
            had = _contents(kept)
    except PumpbenchError as error:
        if error.message.code == "database-newer":
            raise
        return 0
    return len(had - _contents(newer))


def _contents(database: Database) -> set[str]:
    runs, actions = tables.runs, tables.actions
    later = select(actions.c.uuid).where(actions.c.action != log.FINISHED)
    with database.reading() as connection:
        return {*connection.scalars(select(runs.c.uuid)), *connection.scalars(later)}


def sync_to(
    database: Database, location: str, progress: Callable[[int, int], None] | None = None
) -> tuple[str, Synced]:
    """The target's name, without its password, and what was done."""
    check_exists(database)
    if not postgres.is_url(location.removeprefix("sqlite:///")):
        check_target(location)
    with Database(location, lazy=True) as target:
        if target.name == database.name:
            raise UserError(_("is the archive itself"), in_file=target.name)
        return target.name, sync(database, target, progress)
