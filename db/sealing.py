"""A finished run's digest, and finding what was changed behind the program's back."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, select, update
from sqlalchemy.exc import DatabaseError

from db import journal, log, numbering, tables
from db.records import UNREADABLE as UNREADABLE
from db.records import Status

_runs = tables.runs
# Named one by one: a column added later must not change the digests of old runs.
_RUN_COLUMNS = (
    *("uuid", "kind", "status", "verdict", "serial", "serial_key", "stage_type", "stand"),
    *("operator", "simulated", "started_at", "finished_at", "program_version", "sample_count"),
    *("cause", "channels", "setup", "facts", "result"),
)
_PARTS = (
    (tables.points, ("number", "step", "time", "reading")),
    (tables.events, ("number", "time", "message")),
    (tables.sample_blocks, ("number", "numbers", "qualities")),
)


@dataclass(frozen=True)
class Damage:
    kind: Literal[
        "run-edited", "run-deleted", "run-unlogged", "log-edited", "log-gap", "journal-edited"
    ]
    run_uuid: str | None
    # The entry of the log, for damage to the log.
    entry: int | None = None


def fingerprint(row: Iterable[object]) -> bytes:
    """What one point, event or block of samples adds to its run's digest."""
    return log.canonical(
        [hashlib.sha256(v).hexdigest() if isinstance(v, bytes) else v for v in row]
    )


def run_digest(connection: Connection, run_id: int, blocks: Iterable[bytes] | None = None) -> str:
    """SHA-256 of everything in the run but its local number.

    Given the fingerprints of its blocks, the samples are not read again.
    """
    digest = hashlib.sha256()
    own = select(*(_runs.c[name] for name in _RUN_COLUMNS)).where(_runs.c.id == run_id)
    digest.update(log.canonical(list(connection.execute(own).one())))
    for table, names in _PARTS:
        digest.update(table.name.encode())
        query = select(*(table.c[name] for name in names)).where(table.c.run_id == run_id)
        if table is tables.sample_blocks and blocks is not None:
            parts = blocks
        else:
            parts = map(fingerprint, connection.execute(query.order_by(table.c.number)))
        for part in parts:
            digest.update(part)
    return digest.hexdigest()


def seal(connection: Connection, run_id: int, blocks: Iterable[bytes] | None = None) -> None:
    digest = run_digest(connection, run_id, blocks)
    statement = update(_runs).where(_runs.c.id == run_id).values(digest=digest)
    named = ("uuid", "operator", "serial", "verdict", "simulated", "started_at")
    run = connection.execute(statement.returning(*(_runs.c[name] for name in named))).one()
    details = {"digest": digest, "serial": run.serial}
    # Demonstrations and unfinished runs leave no gaps in the plant's numbers.
    if run.verdict and not run.simulated:
        details |= numbering.next_number(connection, run.uuid, run.started_at)
    log.append(connection, run.operator, log.FINISHED, details, run.uuid)
    journal.refresh(connection, run_id)


def is_intact(connection: Connection, run_id: int, digest: str | None) -> bool:
    try:
        return run_digest(connection, run_id) == digest
    except (*UNREADABLE, DatabaseError) as error:
        # A damaged page of a file costs only the runs on it; a server's error ends the transaction.
        if isinstance(error, DatabaseError) and connection.dialect.name != "sqlite":
            raise
        return False


def find_damage(connection: Connection) -> Iterator[Damage]:
    sealed: dict[str, str] = {}
    of_the_log = list(_log_damage(connection, sealed))
    yield from of_the_log
    query = select(_runs.c.id, _runs.c.uuid, _runs.c.status, _runs.c.digest).order_by(_runs.c.id)
    for run in connection.execute(query).all():
        logged = sealed.pop(run.uuid, None)
        if run.status == Status.RUNNING and run.digest is None and logged is None:
            continue
        if logged not in (None, run.digest) or not is_intact(connection, run.id, run.digest):
            yield Damage("run-edited", run.uuid)
        elif logged is None:
            yield Damage("run-unlogged", run.uuid)
        elif not of_the_log and not journal.is_true(connection, run.id):
            yield Damage("journal-edited", run.uuid)
    yield from (Damage("run-deleted", uuid) for uuid in sealed)


def _log_damage(connection: Connection, sealed: dict[str, str]) -> Iterator[Damage]:
    """Fills `sealed` with the first digest that the log gives each run."""
    actions, chain = tables.actions, ""
    own = (actions.c[name] for name in ("id", "run_uuid", "digest", "chain"))
    links = log.ENTRIES.with_only_columns(*own, tables.arrivals.c.source, tables.arrivals.c.held)
    for entry in connection.execute(links.order_by(actions.c.id)).all():
        try:
            row = connection.execute(select(actions).where(actions.c.id == entry.id)).one()
            action = log.action_of(row)
            intact = log.action_digest(action) == entry.digest
        except UNREADABLE:
            intact = False
        if not intact:
            yield Damage("log-edited", entry.run_uuid, entry.id)
        elif action.action == log.FINISHED:
            sealed.setdefault(entry.run_uuid, action.details["digest"])
        mark = log.arrival_mark(entry.source, entry.held)
        if log.link(chain, f"{entry.digest}{mark}") != entry.chain:
            yield Damage("log-gap", None, entry.id)
        chain = entry.chain
