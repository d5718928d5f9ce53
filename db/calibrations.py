"""The history of each channel's calibrations. Entries are only ever added."""

from dataclasses import dataclass
from datetime import UTC, datetime

from sqlalchemy import insert, select

from db import log
from db.database import Database
from db.records import Json
from db.tables import calibrations


@dataclass(frozen=True)
class Entry:
    channel: str
    created_at: datetime
    author: str
    document: Json


def add_calibration(
    database: Database, stand: str, channel: str, author: str, document: Json
) -> None:
    row = {"stand": stand, "channel": channel, "author": author, "document": document}
    with database.writing() as connection:
        connection.execute(insert(calibrations).values(created_at=datetime.now(UTC), **row))
        log.append(connection, author, "calibrated", {"stand": stand, "channel": channel})


def calibration_history(database: Database, stand: str) -> list[Entry]:
    """Oldest first."""
    query = select(calibrations).where(calibrations.c.stand == stand).order_by(calibrations.c.id)
    with database.reading() as connection:
        rows = connection.execute(query)
        return [Entry(row.channel, row.created_at, row.author, row.document) for row in rows]
