"""Backups, and the sync to a plant's database."""

from collections.abc import Callable
from pathlib import Path

from app.files.output import replacing
from app.wording import UserError, _
from db.database import Database
from db.runs import settle_interrupted
from db.sync import Synced, sync


def back_up(database: Database, target: Path, *, overwrite: bool = False) -> None:
    source = database.local_path()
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
    with replacing(target) as draft:
        draft.touch()
        database.back_up(draft)


def sync_to(
    database: Database, location: str, progress: Callable[[int, int], None] | None = None
) -> tuple[str, Synced]:
    """The target's name, without its password, and what was done."""
    with Database(location) as target:
        if target.name == database.name:
            raise UserError(_("is the archive itself"), in_file=target.name)
        return target.name, sync(database, target, progress)
