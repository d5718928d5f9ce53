"""The backup and the sync that follow runs by themselves, and when each last worked."""

import hashlib
import json
import logging
import platform
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

from app.archive.copying import back_up, count_missing, sync_to
from app.archive.differences import warning_lines
from app.archive.documents import dump, load
from app.archive.location import data_folder
from app.archive.plant import Plant, plant_of
from app.files.output import replacing
from app.wording import UserError, _, word
from db import postgres
from db.database import Database
from db.sync import Synced
from processing.messages import Message, PumpbenchError, message

_log = logging.getLogger(__name__)
BACKUP, SYNC = "backup", "sync"
# Drafts are named after the process, so two of its threads must not copy at once.
_one_at_a_time = threading.RLock()


@dataclass(frozen=True)
class Attempt:
    worked_at: datetime | None = None
    target: str = ""
    # Both None if the last attempt worked.
    failed_at: datetime | None = None
    problem: Message | None = None


def after_run(database: Database) -> list[str]:
    """Backs up and syncs as the plant has set. Never raises: returns what went wrong, worded."""
    problems: list[str] = []
    chores: list[Callable[[Database, Plant], list[str] | None]] = [_back_up, _sync]
    for chore in chores:
        try:
            with _one_at_a_time:
                problems += chore(database, plant_of(database)) or []
        except Exception as error:  # noqa: BLE001 - the run is stored, whatever happens here
            _log.warning("upkeep failed", exc_info=True)
            text = (
                _("The backup failed: {why}") if chore is _back_up else _("The sync failed: {why}")
            )
            problems.append(text.format(why=word(_problem(error))))
    return problems


def last_attempts(database: Database) -> dict[str, Attempt]:
    """Kept outside the archive: a backup does not change it, and it may be what has failed."""
    known = {}
    with suppress(OSError, ValueError, AttributeError, PumpbenchError):
        kept = json.loads(_diary(database).read_text(encoding="utf-8"))
        known = {chore: load(Attempt, document) for chore, document in kept.items()}
    return {chore: known.get(chore, Attempt()) for chore in (BACKUP, SYNC)}


def noted_backup(database: Database, target: Path, *, overwrite: bool = False) -> Message | None:
    """What is wrong with the copy, if anything."""
    with _one_at_a_time:
        damage = back_up(database, target, overwrite=overwrite)
    problem = message("backup-damaged", count=damage, path=str(target)) if damage else None
    _note(database, BACKUP, str(target.resolve()), problem)
    return problem


def noted_sync(
    database: Database, location: str, progress: Callable[[int, int], None] | None = None
) -> tuple[str, Synced]:
    target, synced = sync_to(database, location, progress)
    central = plant_of(database).central or target
    if postgres.is_url(central):
        central = postgres.public_name(postgres.parse(central))
    # A copy to some other place must not hide that the plant's own sync is failing.
    if target == central:
        _note(database, SYNC, target, _problem_of(synced))
    return target, synced


def _back_up(database: Database, plant: Plant) -> None:
    if not plant.backup_folder:
        return
    folder, last = Path(plant.backup_folder), last_attempts(database)[BACKUP]
    age = datetime.now(UTC) - last.worked_at if last.worked_at else timedelta.max
    if not last.problem and timedelta(0) <= age < timedelta(hours=plant.backup_hours):
        return
    with _noting_failure(database, BACKUP):
        # It is not made: a share that is not connected would become a folder on this disk.
        if not folder.is_dir():
            raise UserError(_("there is no such folder"), in_file=str(folder))
        stem, older = _backups_in(folder, database)
        # Numbered, because a clock can be put back.
        target = folder / f"{stem}-{max(older, default=0) + 1:06}.sqlite"
        if problem := noted_backup(database, target):
            # Damaged copies must neither crowd out the sound ones nor fill the disk.
            aside = target.replace(folder / f"{stem}-damaged.sqlite")
            raise PumpbenchError(problem.code, **problem.values | {"path": str(aside)})
        with Database(target, lazy=True) as newest:
            for number in sorted(older, reverse=True)[plant.backups_kept - 1 :]:
                if not count_missing(older[number], newest):
                    older[number].unlink()


def _backups_in(folder: Path, database: Database) -> tuple[str, dict[int, Path]]:
    """Several benches may share the folder."""
    stem = f"{database.local_path().stem}-{_mark(database)[:8]}"
    names = (
        (re.fullmatch(rf"{re.escape(stem)}-(\d+)\.sqlite", p.name), p) for p in folder.iterdir()
    )
    return stem, {int(found[1]): path for found, path in names if found}


def _sync(database: Database, plant: Plant) -> list[str]:
    if not plant.central:
        return []
    last = last_attempts(database)[SYNC]
    with _noting_failure(database, SYNC):
        is_file = not postgres.is_url(plant.central)
        if is_file and last.target == plant.central and not Path(plant.central).exists():
            raise UserError(_("the central archive is no longer there"), in_file=plant.central)
        target, synced = sync_to(database, plant.central)
        if problem := _problem_of(synced):
            raise PumpbenchError(problem.code, **problem.values)
    _note(database, SYNC, target, None)
    return warning_lines(synced.differing)


def _problem_of(synced: Synced) -> Message | None:
    ids = ", ".join(map(str, synced.same_number))
    return next(iter(synced.reasons), message("sync-same-number", ids=ids) if ids else None)


@contextmanager
def _noting_failure(database: Database, chore: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        _note(database, chore, "", _problem(error))
        raise


def _problem(error: Exception) -> Message:
    if isinstance(error, PumpbenchError):
        return error.message
    code = "database-failed" if isinstance(error, OSError) else "internal-error"
    return message(code, reason=str(error))


def _note(database: Database, chore: str, target: str, problem: Message | None) -> None:
    with _one_at_a_time, suppress(OSError, ValueError, PumpbenchError):
        attempts, now = last_attempts(database), datetime.now(UTC)
        failed = replace(attempts[chore], failed_at=now, problem=problem)
        attempts[chore] = failed if problem else Attempt(now, target)
        path = _diary(database)
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            kept = {name: dump(attempt) for name, attempt in attempts.items()}
            draft.write_text(json.dumps(kept), encoding="utf-8")


def _diary(database: Database) -> Path:
    return data_folder() / "copies" / f"{_mark(database)[:16]}.json"


def _mark(database: Database) -> str:
    return hashlib.sha256(ascii((platform.node(), database.name)).encode()).hexdigest()
