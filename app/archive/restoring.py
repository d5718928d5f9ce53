"""Making a backup the archive again. Whatever was there is kept beside it."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import func, select

from app.archive.access import Actor, engineer
from app.archive.copying import checked_copy, count_missing
from app.archive.location import check_exists
from app.files.output import replacing
from app.wording import UserError, _
from db import log, numbering, sqlite, tables
from db.database import Database
from processing.messages import PumpbenchError


@dataclass(frozen=True)
class Restored:
    archive: Path
    runs: int
    # What was there before, and how many of its runs and log entries the backup lacks.
    kept: Path | None
    missing: int


def restore(archive: Path, backup: Path, actor: Actor, *, even_damaged: bool = False) -> Restored:
    """No program may have the archive open, this one included."""
    if backup.resolve() == archive:
        raise UserError(_("is the archive itself"), in_file=str(backup))
    if archive.exists() and not archive.is_file():
        raise UserError(_("is not a file"), in_file=str(archive))
    given = _numbers_given(archive, actor)
    with Database(backup, lazy=True) as source, replacing(archive) as draft:
        check_exists(source)
        archive.parent.mkdir(parents=True, exist_ok=True)
        with checked_copy(source, draft) as (copy, damage), copy.reading() as connection:
            runs = connection.scalar(select(func.count()).select_from(tables.runs)) or 0
            if damage and not even_damaged:
                problem = _(
                    'has damaged runs, which "pumpbench runs verify --db" names; '
                    "choose another backup, or use restore --force"
                )
                raise UserError(problem, in_file=str(backup))
            missing = count_missing(archive, copy)
        kept = _set_aside(archive)
    with Database(archive) as database, database.writing() as connection:
        # The protocols that were numbered after the backup must keep their numbers to themselves.
        log.append(
            connection, actor.name, numbering.RESTORED, {"name": backup.name, "given": given}
        )
    return Restored(archive, runs, kept, missing)


def _numbers_given(archive: Path, actor: Actor) -> dict[str, int]:
    """An archive that can still be read has its say on who may replace it."""
    try:
        with Database(archive, lazy=True) as database:
            engineer(database, actor)
            with database.reading() as connection:
                return numbering.last_given(connection)
    except PumpbenchError as error:
        if error.message.code in ("role-needed", "database-newer"):
            raise
        return {}


def _set_aside(archive: Path) -> Path | None:
    """With its log, which would otherwise be replayed into the backup."""
    if sqlite.has_foreign_log(archive):
        sqlite.set_log_aside(archive)
    if archive.exists() and sqlite.is_in_use(archive):
        raise UserError(_("is open in a program; close that first"), in_file=str(archive))
    kept = archive.with_name(f"{archive.stem}.before-restore-{sqlite.stamp()}{archive.suffix}")
    for ending in ("", *sqlite.COMPANIONS):
        with suppress(FileNotFoundError):
            Path(f"{archive}{ending}").rename(f"{kept}{ending}")
    return kept if kept.exists() else None
