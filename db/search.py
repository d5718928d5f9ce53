"""Finding runs. A page costs the same however many runs there are."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, func, literal, select, tuple_

from db import log
from db.database import Database
from db.records import Action, Json, Summary
from db.runs import SUMMARY_COLUMNS, settle_interrupted, summary_of
from db.tables import UtcTime, runs
from processing.spelling import squash

# The columns whose known values are offered to choose from.
SEARCHED_BY = ("stage_type", "operator", "stand")
_AFTER_EVERY_LETTER = "\U0010ffff"


@dataclass(frozen=True)
class Filter:
    # Matches from the start, or anywhere after a *. Case, punctuation and look-alikes are ignored.
    serial: str = ""
    exact_serial: bool = False
    kind: str | None = None
    stage_type: str | None = None
    operator: str | None = None
    stand: str | None = None
    verdict: str | None = None
    status: str | None = None
    simulated: bool | None = None
    since: datetime | None = None
    before: datetime | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        names = ("kind", "stage_type", "operator", "stand", "verdict", "status", "simulated")
        found = [runs.c[n] == value for n in names if (value := getattr(self, n)) is not None]
        key = squash(self.serial)
        if self.exact_serial:
            found.append(runs.c.serial_key == key)
        elif self.serial.startswith("*"):
            # Through the index alone, which is far smaller than the table.
            matching = select(runs.c.id).where(runs.c.serial_key.contains(key, autoescape=True))
            found.append(runs.c.id.in_(matching.correlate(None)))
        elif key:
            found += [runs.c.serial_key >= key, runs.c.serial_key < key + _AFTER_EVERY_LETTER]
        elif self.serial.strip():
            found.append(runs.c.serial == self.serial)
        if self.since:
            found.append(runs.c.started_at >= self.since)
        if self.before:
            found.append(runs.c.started_at < self.before)
        return found


def find_runs(
    database: Database,
    wanted: Filter | None = None,
    limit: int | None = None,
    after: Summary | None = None,
) -> list[Summary]:
    """Newest first. The next page is the one `after` the last run of this one."""
    dead = settle_interrupted(database)
    query = select(*SUMMARY_COLUMNS).where(*(wanted or Filter()).conditions())
    if after:
        last = tuple_(literal(after.started_at, UtcTime), literal(after.id))
        query = query.where(tuple_(runs.c.started_at, runs.c.id) < last)
    query = query.order_by(runs.c.started_at.desc(), runs.c.id.desc()).limit(limit)
    with database.reading() as connection:
        return [summary_of(row, dead) for row in connection.execute(query)]


def actions_by_run(database: Database, found: list[Summary]) -> dict[str, list[Action]]:
    by_run: dict[str, list[Action]] = {run.uuid: [] for run in found}
    uuids = list(by_run)
    with database.reading() as connection:
        # In parts, because a statement may hold only so many values.
        for start in range(0, len(uuids), 500):
            for action in log.actions_on(connection, uuids[start : start + 500]):
                by_run[str(action.run_uuid)].append(action)
    return by_run


def known_values(database: Database, column: str) -> list[str]:
    """Skips along the index, so the cost follows the number of values and not of runs."""
    values = [""]
    with database.reading() as connection:
        while following := connection.scalar(
            select(func.min(runs.c[column])).where(runs.c[column] > values[-1])
        ):
            values.append(following)
    return values[1:]


def count_verdicts(database: Database, wanted: Filter) -> dict[str | None, int]:
    query = (
        select(runs.c.verdict, func.count()).where(*wanted.conditions()).group_by(runs.c.verdict)
    )
    with database.reading() as connection:
        return dict(connection.execute(query).all())


def latest_results(
    database: Database, wanted: Filter, limit: int
) -> list[tuple[Summary, Json, Json]]:
    """Each run with its set-up and its result, oldest first."""
    query: Any = select(*SUMMARY_COLUMNS, runs.c.setup, runs.c.result).where(*wanted.conditions())
    query = query.order_by(runs.c.started_at.desc(), runs.c.id.desc()).limit(limit)
    with database.reading() as connection:
        rows = connection.execute(query.where(runs.c.result.is_not(None))).all()
    return [(summary_of(row, set()), row.setup, row.result) for row in reversed(rows)]
