"""Telling a live run from one whose recorder has died.

The recorder holds a lock file, which the system frees when the process ends. Unlike a heartbeat,
this cannot call a run dead because its disk is slow or its clock was changed.
"""

from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from processing.messages import PumpbenchError


def _lock(database: Path, uuid: str) -> BaseFileLock:
    return FileLock(database.with_name(f"{database.name}-{uuid}.lock"), thread_local=False)


def hold(database: Path, uuid: str) -> BaseFileLock:
    lock = _lock(database, uuid)
    try:
        lock.acquire(blocking=False)
    except OSError as error:
        raise PumpbenchError("database-failed", reason=str(error), in_file=str(database)) from None
    return lock


def let_go(lock: BaseFileLock) -> None:
    lock.release()
    with suppress(OSError):
        Path(lock.lock_file).unlink()


def is_alive(database: Path, uuid: str) -> bool:
    lock = _lock(database, uuid)
    if not Path(lock.lock_file).exists():
        return False
    try:
        lock.acquire(blocking=False)
    except (Timeout, OSError):
        return True
    let_go(lock)
    return False
