"""Opening an archive, in SQLite or PostgreSQL, and transactions on it."""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import Self
from weakref import WeakSet

from sqlalchemy import URL, Connection, Engine
from sqlalchemy.exc import SQLAlchemyError

from db import postgres, schema, sqlite
from processing.messages import PumpbenchError, located

BUSY_TIMEOUT = 30.0
# A checkpoint that waits for a reader holds up the recorder.
_CHECKPOINT_TIMEOUT = 1.0
_IGNORING_THE_LOG = "immutable=1"
_to_json = partial(json.dumps, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
_in_use: WeakSet["Database"] = WeakSet()


class Database:
    """Created if it is missing. An old one is backed up, then migrated.

    A `lazy` one is left exactly as it is until something is written. Until then, a missing one
    reads as empty.
    """

    def __init__(self, location: str | Path, *, lazy: bool = False) -> None:
        text = str(location).removeprefix("sqlite:///")
        self.path: Path | None = None
        self._url: URL | None = None
        self._secrets: list[str] = []
        self._opening = threading.RLock()
        # Whether it has been made ready for writing, and whether a run or a review then came in.
        self.is_awake = self.has_news = False
        if postgres.is_url(text):
            self._url = postgres.parse(text)
            # The only form of the address that is ever shown or logged.
            self.name, self._secrets = postgres.public_name(self._url), postgres.secrets(self._url)
        else:
            self.name = text
            with self._explaining():
                self.path = self.file_of(text)
                self.name = str(self.path)
        self._engine = sqlite.engine(None, BUSY_TIMEOUT, "", _to_json)
        self._revision: str | None = None
        try:
            self._look() if lazy else self.wake()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.close()

    def close(self) -> None:
        self._engine.dispose()
        _in_use.discard(self)

    @staticmethod
    def file_of(location: str) -> Path:
        """Without opening it, as it may be past that."""
        text = location.removeprefix("sqlite:///")
        if postgres.is_url(text):
            name = postgres.public_name(postgres.parse(text))
            raise PumpbenchError("database-not-local", in_file=name)
        return Path(text).expanduser().resolve()

    @property
    def exists(self) -> bool:
        return self._revision is not None

    def local_path(self) -> Path:
        """A bench records to its own disk, so that no network can hold up or lose a run."""
        if self.path is None:
            raise PumpbenchError("database-not-local", in_file=self.name)
        return self.path

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot: a run is never seen half written."""
        with self._opening:
            if not self.exists:
                self._look()
        with self._explaining(), self._engine.connect() as connection:
            schema.stand_in_for_missing_tables(connection, self._revision)
            with connection.begin():
                is_file = connection.dialect.name == "sqlite"
                connection.exec_driver_sql("BEGIN" if is_file else postgres.SNAPSHOT)
                yield connection

    @contextmanager
    def writing(self, only_run: str | None = None) -> Iterator[Connection]:
        """One writer at a time, in either kind of database.

        A server lets in one for each run's UUID, until it calls `postgres.lock` to add to the log.
        """
        self.wake()
        with self._transaction(only_run) as connection:
            yield connection

    def wake(self) -> None:
        """Creates or migrates it, if that is needed."""
        with self._opening:
            if self.is_awake:
                return
            with self._explaining():
                if self.path:
                    self.path.parent.mkdir(parents=True, exist_ok=True)
                    if self._has_foreign_log():
                        sqlite.set_log_aside(self.path)
                self._connect("mode=rwc")
            if self._revision != schema.REVISIONS[-1]:
                if self._revision:
                    self._back_up_before_migrating(self._revision)
                schema.upgrade(self._transaction)
                self._revision = schema.REVISIONS[-1]
            if self.path and not sqlite.is_on_share(self.path):
                # Readers and the recorder then never wait for each other.
                self._try("PRAGMA journal_mode=WAL", BUSY_TIMEOUT)
            self.is_awake = True

    @contextmanager
    def released(self) -> Iterator[None]:
        """Lets go of the file, so that it can be replaced, and then opens what is there."""
        with self._opening:
            was_awake, self.is_awake = self.is_awake, False
            self.close()
            try:
                yield
            finally:
                self.wake() if was_awake else self._look()

    def checkpoint(self) -> None:
        """After a run or a review, so that the file alone holds it, without its -wal file."""
        self.has_news = True
        if self.path:
            self._try("PRAGMA wal_checkpoint(TRUNCATE)", _CHECKPOINT_TIMEOUT)

    def back_up(self, target: Path) -> None:
        """A consistent copy in one file. A test that is being recorded is not held up."""
        self.local_path()
        with (
            self._explaining(),
            closing(self._engine.raw_connection()) as original,
            closing(sqlite3.connect(target)) as copy,
        ):
            original.backup(copy)
            # A backup often goes to a network share, where WAL is not safe.
            copy.execute("PRAGMA journal_mode=DELETE")

    @contextmanager
    def _transaction(self, only_run: str | None = None) -> Iterator[Connection]:
        with self._explaining(), self._engine.begin() as connection:
            if self.path:
                # A read that turns into a write fails at once on a busy file; this one waits.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                postgres.lock(connection, only_run)
            yield connection

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (
            SQLAlchemyError,
            sqlite3.Error,
            OSError,
            json.JSONDecodeError,
            UnicodeError,
        ) as error:
            cause = getattr(error, "orig", None) or error
            reason = " ".join(str(cause).split())
            for secret in self._secrets:
                reason = reason.replace(secret, "***")
            place = {"in_file": self.name, "reason": reason}
            if getattr(cause, "sqlstate", None) in postgres.NOT_ALLOWED:
                raise PumpbenchError("database-rights", **place) from None
            broken = getattr(cause, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB")
            raise PumpbenchError("database-failed", broken=broken, **place) from None

    def _look(self) -> None:
        with self._explaining():
            self._revision = None
            if self.path is None:
                self._connect("")
            elif not sqlite.is_empty(self.path):
                is_foreign = self._has_foreign_log()
                self._connect(
                    _IGNORING_THE_LOG if is_foreign else sqlite.gentlest_access(self.path)
                )
            if not self.exists and self._engine.url.database:
                self._use(sqlite.engine(None, BUSY_TIMEOUT, "", _to_json))

    def _connect(self, access: str) -> None:
        if self._url:
            # Escaped, so that a document fits a server of any encoding.
            self._use(postgres.engine(self._url, partial(_to_json, ensure_ascii=True)))
        else:
            self._use(sqlite.engine(self.path, BUSY_TIMEOUT, access, _to_json))
            if access != _IGNORING_THE_LOG:
                _in_use.add(self)
        with located(in_file=self.name), self._engine.begin() as connection:
            connection.exec_driver_sql("BEGIN" if self.path else postgres.SNAPSHOT)
            self._revision = schema.revision_of(connection)

    def _use(self, engine: Engine) -> None:
        self._engine.dispose()
        self._engine = engine

    def _has_foreign_log(self) -> bool:
        self.close()
        is_open = any(other.path == self.path for other in list(_in_use))
        return not is_open and sqlite.has_foreign_log(self.local_path())

    def _back_up_before_migrating(self, revision: str) -> None:
        if self.path:
            name = f"{self.path.name}.{revision}.{sqlite.stamp()}.backup"
            self.back_up(self.path.with_name(name))
        else:
            with self._transaction() as connection:
                postgres.copy_tables(connection, f"backup_{revision}")

    def _try(self, pragma: str, timeout: float) -> None:
        """A read-only or full disk leaves the file as it is, and nothing is lost by that."""
        with suppress(sqlite3.Error), closing(sqlite.connect(self.path, timeout)) as plain:
            plain.execute(pragma)
