"""What is particular to an archive in a file: its write-ahead log, and the disk it lies on."""

import os
import re
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, QueuePool, create_engine, event

COMPANIONS = ("-wal", "-shm", "-journal")
_MOUNTS = Path("/proc/self/mounts")
_REMOTE = re.compile(r"nfs\d?|cifs|smb\w*|afs|ceph|davfs|fuse\.(sshfs|gvfsd-fuse|glusterfs|rclone)")
_DRIVE_REMOTE = 4
# The header's bytes 18 and 19 are 1 with a rollback journal, and 2 with a write-ahead log.
_JOURNAL_BYTES, _ROLLBACK = slice(18, 20), b"\1\1"


def connect(path: Path | None, timeout: float, access: str = "mode=rw") -> sqlite3.Connection:
    """With no path, to an empty database in memory."""
    # With an empty authority, which is the only way to name a UNC path.
    uri = re.sub(r"^file://(?!/)", "file:////", path.as_uri()) if path else "file::memory:"
    return sqlite3.connect(
        f"{uri}?{access}", timeout=timeout, isolation_level=None, check_same_thread=False, uri=True
    )


def engine(path: Path | None, timeout: float, access: str, to_json: Callable[[Any], str]) -> Engine:
    made = create_engine(
        URL.create("sqlite", database=str(path) if path else None),
        creator=lambda: connect(path, timeout, access),
        poolclass=QueuePool,
        json_serializer=to_json,
    )

    @event.listens_for(made, "connect")
    def configure(connection: Any, _: object) -> None:
        # Only a new file takes it; large pages suit blocks of samples.
        connection.execute("PRAGMA page_size=16384")
        connection.execute("PRAGMA foreign_keys=ON")
        connection.execute("PRAGMA synchronous=FULL")

    return made


def is_empty(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size == 0 if path.exists() else True
    except FileNotFoundError:
        return True


def gentlest_access(path: Path) -> str:
    """How to read the file and leave it, and its folder, as they are."""
    if not is_empty(Path(f"{path}-wal")):
        # A connection that may write would fold the log into the file as it closes.
        return "mode=ro"
    # One that may not write would leave an empty log behind, or fail to make one.
    return "mode=rw" if os.access(path.parent, os.W_OK) else "immutable=1"


def has_foreign_log(path: Path) -> bool:
    """Whether a backup was copied over a crashed archive, whose log would be replayed into it.

    Not for a file that this process has open: closing it here would drop SQLite's locks.
    """
    if is_empty(Path(f"{path}-wal")) or is_empty(path):
        return False
    with path.open("rb") as file:
        return file.read(_JOURNAL_BYTES.stop)[_JOURNAL_BYTES] == _ROLLBACK


def set_log_aside(path: Path) -> None:
    with suppress(FileNotFoundError):
        Path(f"{path}-wal").rename(f"{path}.{stamp()}.foreign-wal")
        Path(f"{path}-shm").unlink()


def is_in_use(path: Path) -> bool:
    """Whether any connection has the file open with its log, or is writing to it."""
    try:
        with closing(connect(path, timeout=1.0)) as plain:
            plain.execute("PRAGMA locking_mode=EXCLUSIVE")
            plain.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return error.sqlite_errorname.startswith("SQLITE_BUSY")
    return False


def is_on_share(path: Path) -> bool:
    """Of a resolved path. Locks and the write-ahead log cannot be trusted over a network."""
    if sys.platform == "win32":
        import ctypes

        drive = path.drive.removeprefix("\\\\?\\")
        is_remote = ctypes.windll.kernel32.GetDriveTypeW(f"{drive}\\") == _DRIVE_REMOTE
        return is_remote or drive.upper().startswith(("\\\\", "UNC\\"))
    try:
        mounts = [line.split() for line in os.fsdecode(_MOUNTS.read_bytes()).splitlines()]
    except OSError:
        return False
    kinds = {Path(mount[1].replace("\\040", " ")): mount[2] for mount in mounts}
    kind = next((kinds[folder] for folder in (path, *path.parents) if folder in kinds), "")
    return bool(_REMOTE.fullmatch(kind))


def stamp() -> str:
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
