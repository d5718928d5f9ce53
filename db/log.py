"""The log of actions. Entries are only added, and each is chained to all before it."""

import hashlib
import json
import platform
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, insert, select

from db.records import UNREADABLE, Action, Json
from db.tables import actions, arrivals

FINISHED = "finished"
_COPIED = ("uuid", "run_uuid", "time", "author", "action", "details")
ENTRIES = select(actions, arrivals.c.source, arrivals.c.held).outerjoin(
    arrivals, arrivals.c.uuid == actions.c.uuid
)


def canonical(value: object) -> bytes:
    """The same bytes for the same value, from any database and any version."""

    def moment(time: datetime) -> str:
        return time.astimezone(UTC).isoformat(timespec="microseconds")

    return json.dumps(value, sort_keys=True, separators=(",", ":"), default=moment).encode()


def action_digest(action: Action) -> str:
    parts = [action.uuid, action.run_uuid, action.time, action.author, action.action]
    return hashlib.sha256(canonical([*parts, action.details])).hexdigest()


def link(previous_chain: str, digest: str) -> str:
    return hashlib.sha256(f"{previous_chain}{digest}".encode()).hexdigest()


def arrival_mark(source: str | None, held: bool | None) -> str:
    """What a copied entry adds to its link, so that it cannot be made to pass for one's own."""
    return "" if source is None else canonical([source, bool(held)]).decode()


def origin_of(connection: Connection) -> str:
    """The archive's name among others: its computer or server, and its own name there."""
    url = connection.engine.url
    name = f"{url.host or platform.node()}/{Path(url.database or '').name}"
    return name.encode(errors="replace").decode()


def append(
    connection: Connection, author: str, action: str, details: Json, run_uuid: str | None = None
) -> None:
    origin = {"origin": origin_of(connection)} if run_uuid else {}
    # Through JSON and back, so that the digest is of what will be read.
    stored = json.loads(canonical(details | origin))
    copy_in(
        connection, Action(uuid.uuid4().hex, run_uuid, datetime.now(UTC), author, action, stored)
    )


def receive(connection: Connection, action: Action, source: str, *, held: bool) -> None:
    copy_in(connection, replace(action, source=source, held=held))


def copy_in(connection: Connection, action: Action) -> None:
    last = connection.scalar(select(actions.c.chain).order_by(actions.c.id.desc()).limit(1))
    digest = action_digest(action)
    if action.source is not None:
        arrival = {"uuid": action.uuid, "source": action.source, "held": action.held}
        connection.execute(insert(arrivals), arrival)
    chain = link(last or "", digest + arrival_mark(action.source, action.held))
    row = {name: getattr(action, name) for name in _COPIED}
    connection.execute(insert(actions), row | {"digest": digest, "chain": chain})


def action_of(row: Row[Any]) -> Action:
    own = row._mapping
    copied = (own[name] for name in _COPIED)
    place = {"entry": own.get("id", 0), "source": own.get("source"), "held": bool(own.get("held"))}
    return Action(*copied, **place)


def actions_on(connection: Connection, run_uuids: Iterable[str]) -> list[Action]:
    """In the order of the log, which is that of their causes whatever any clock said.

    The first format's entries keep the order of their times, and so the outcome that they had.
    """
    query = ENTRIES.where(actions.c.run_uuid.in_(list(run_uuids)))
    # Sorted here: asked to order them, a database may walk the whole log.
    found = sorted(map(action_of, connection.execute(query)), key=lambda action: action.entry)
    first = list(takewhile(lambda action: action.origin is None, found))
    return sorted(first, key=lambda action: action.time) + found[len(first) :]


def latest_actions(connection: Connection, count: int) -> list[Action]:
    query = ENTRIES.order_by(actions.c.id.desc()).limit(count)
    return [action_of(row) for row in connection.execute(query)]


def seal_of(entries: Sequence[Action]) -> Json:
    """What was logged of a run as it finished; empty if it has not."""
    return next((action.details for action in entries if action.action == FINISHED), {})


def is_intact(connection: Connection, run_uuid: str) -> bool:
    """Whether each entry on the run still has its digest."""
    try:
        rows = connection.execute(select(actions).where(actions.c.run_uuid == run_uuid)).all()
        return all(action_digest(action_of(row)) == row.digest for row in rows)
    except UNREADABLE:
        return False
