"""Named documents: stage types, rule sets, stands, studies. A change is a new revision."""

from dataclasses import dataclass, fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Select, func, insert, select

from db import log
from db.database import Database
from db.records import Json
from db.tables import library


@dataclass(frozen=True)
class Entry:
    name: str
    revision: int
    created_at: datetime
    author: str
    document: Json


_ENTRIES = select(*(library.c[field.name] for field in fields(Entry)))


def save(
    database: Database,
    kind: str,
    name: str,
    document: Json,
    author: str,
    *,
    importing: bool = False,
) -> tuple[int, bool]:
    """The revision that holds the document, and whether it is a new one.

    Importing what any revision already holds changes nothing. Saving it makes it the latest again.
    """
    with database.writing() as connection:
        known = connection.execute(_revisions(kind, name)).all()
        for row in known if importing else known[-1:]:
            if log.canonical(row.document) == log.canonical(document):
                return row.revision, False
        key = {"kind": kind, "name": name, "revision": len(known) + 1}
        row_values = {"created_at": datetime.now(UTC), "author": author, "document": document}
        connection.execute(insert(library), key | row_values)
        log.append(connection, author, "saved", key)
        return len(known) + 1, True


def latest(database: Database, kind: str) -> list[Entry]:
    """The latest revision of each, by name."""
    newest = select(func.max(library.c.id)).where(library.c.kind == kind).group_by(library.c.name)
    with database.reading() as connection:
        rows = connection.execute(_ENTRIES.where(library.c.id.in_(newest)))
        return sorted((Entry(*row) for row in rows), key=lambda entry: entry.name.casefold())


def names(database: Database, kind: str) -> list[str]:
    query = select(library.c.name).where(library.c.kind == kind).distinct()
    with database.reading() as connection:
        return list(connection.scalars(query))


def revisions(database: Database, kind: str, name: str) -> list[Entry]:
    """Oldest first; empty for an unknown name."""
    with database.reading() as connection:
        return [Entry(*row) for row in connection.execute(_revisions(kind, name))]


def _revisions(kind: str, name: str) -> Select[*tuple[Any, ...]]:
    own = _ENTRIES.where(library.c.kind == kind, library.c.name == name)
    return own.order_by(library.c.revision)
