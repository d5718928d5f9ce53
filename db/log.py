"""The log of actions. Entries are only added, and each is chained to all before it."""

import hashlib
import json
import uuid
from collections.abc import Iterable
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Row, insert, select

from db.records import Action, Json
from db.tables import actions

FINISHED = "finished"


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


def append(
    connection: Connection, author: str, action: str, details: Json, run_uuid: str | None = None
) -> None:
    # Through JSON and back, so that the digest is of what will be read.
    stored = json.loads(canonical(details))
    copy_in(
        connection, Action(uuid.uuid4().hex, run_uuid, datetime.now(UTC), author, action, stored)
    )


def copy_in(connection: Connection, action: Action) -> None:
    last = connection.scalar(select(actions.c.chain).order_by(actions.c.id.desc()).limit(1))
    digest = action_digest(action)
    row = vars(action) | {"digest": digest, "chain": link(last or "", digest)}
    connection.execute(insert(actions), row)


def action_of(row: Row[Any]) -> Action:
    return Action(**{field.name: getattr(row, field.name) for field in fields(Action)})


def actions_on(connection: Connection, run_uuids: Iterable[str]) -> list[Action]:
    """In the order of their times, which a copy keeps."""
    query = select(actions).where(actions.c.run_uuid.in_(list(run_uuids)))
    return [action_of(row) for row in connection.execute(query.order_by(actions.c.time, "id"))]


def latest_actions(connection: Connection, count: int) -> list[Action]:
    query = select(actions).order_by(actions.c.id.desc()).limit(count)
    return [action_of(row) for row in connection.execute(query)]
