"""Opening an archive, in SQLite or PostgreSQL, and transactions on it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import SQLAlchemyError

from db import postgres, schema
from processing.messages import PumpbenchError, located

BUSY_TIMEOUT = 30.0
_to_json = partial(json.dumps, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


class Database:
    """Created if it is missing. An old SQLite file is backed up, then migrated."""

    def __init__(self, location: str | Path) -> None:
        text = str(location).removeprefix("sqlite:///")
        self.path: Path | None = None
        self._secrets: list[str] = []
        if postgres.is_url(text):
            url = postgres.parse(text)
            # The only form of the address that is ever shown or logged.
            self.name, self._secrets = postgres.public_name(url), postgres.secrets(url)
            self._engine = postgres.engine(url, _to_json)
        else:
            self.name = text
            with self._explaining():
                self.path = Path(text).expanduser().resolve()
                self.name = str(self.path)
                self.path.parent.mkdir(parents=True, exist_ok=True)
            self._engine = _sqlite_engine(self.path)
        try:
            self._prepare()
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

    def local_path(self) -> Path:
        """A bench records to its own disk, so that no network can hold up or lose a run."""
        if self.path is None:
            raise PumpbenchError("database-not-local", in_file=self.name)
        return self.path

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot: a run is never seen half written."""
        with self._explaining(), self._engine.begin() as connection:
            connection.exec_driver_sql("BEGIN" if self.path else postgres.SNAPSHOT)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One writer at a time, in either kind of database."""
        with self._explaining(), self._engine.begin() as connection:
            # A read that turns into a write fails at once on a busy SQLite file; this one waits.
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.path else postgres.ONE_WRITER)
            yield connection

    def back_up(self, target: Path) -> None:
        """A consistent copy in one file. A test that is being recorded is not held up."""
        source = self.local_path()
        with (
            self._explaining(),
            closing(sqlite3.connect(source, timeout=BUSY_TIMEOUT)) as original,
            closing(sqlite3.connect(target)) as copy,
        ):
            original.backup(copy)
            # A backup often goes to a network share, where WAL is not safe.
            copy.execute("PRAGMA journal_mode=DELETE")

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
            reason = " ".join(str(getattr(error, "orig", None) or error).split())
            for secret in self._secrets:
                reason = reason.replace(secret, "***")
            raise PumpbenchError("database-failed", reason=reason, in_file=self.name) from None

    def _prepare(self) -> None:
        with located(in_file=self.name), self.reading() as connection:
            revision = schema.revision_of(connection)
        if revision != schema.REVISIONS[-1]:
            if revision:
                self._back_up_before_migrating(revision)
            schema.upgrade(self.writing)
        if self.path:
            self._use_wal()

    def _back_up_before_migrating(self, revision: str) -> None:
        if self.path:
            stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
            self.back_up(self.path.with_name(f"{self.path.name}.{revision}.{stamp}.backup"))
        else:
            with self.writing() as connection:
                postgres.copy_tables(connection, f"backup_{revision}")

    def _use_wal(self) -> None:
        """Readers and the recorder then never wait for each other. A read-only file stays as is."""
        with (
            suppress(sqlite3.OperationalError),
            closing(sqlite3.connect(self.local_path(), timeout=BUSY_TIMEOUT)) as plain,
        ):
            plain.execute("PRAGMA journal_mode=WAL")


def _sqlite_engine(path: Path) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args={"timeout": BUSY_TIMEOUT, "isolation_level": None},
        json_serializer=_to_json,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # Only a new file takes it; large pages suit blocks of samples.
        connection.execute("PRAGMA page_size=16384")
        connection.execute("PRAGMA foreign_keys=ON")
        connection.execute("PRAGMA synchronous=FULL")

    return engine
