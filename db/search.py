"""Finding runs. A page costs the same however many runs there are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    and_,
    case,
    func,
    literal,
    select,
    tuple_,
    union_all,
)

from db import log, tables
from db.database import Database
from db.journal import SEARCHED_DETAILS, search_key
from db.records import Action, Json, Status, Summary
from db.runs import CONTINUED_BY, CONTINUES, SUMMARY_COLUMNS, settle_interrupted, summary_of
from db.standing import CORRECTED, REJECTED, counted, former_serials
from db.tables import journal, runs
from processing.spelling import squash

# The columns whose known values are offered to choose from.
SEARCHED_BY = ("stage_type", "operator", "stand")
_AFTER_EVERY_LETTER = "\U0010ffff"
_JOINED = runs.outerjoin(journal, journal.c.run_id == runs.c.id)
_IS_REVISED = journal.c.revision > 1
SORT_KEYS: dict[str, ColumnElement[Any]] = {
    "date": runs.c.started_at,
    "id": runs.c.id,
    "number": func.coalesce(journal.c.number, ""),
    "serial": func.coalesce(journal.c.serial_key, runs.c.serial_key),
    "type": func.coalesce(journal.c.stage_type, runs.c.stage_type),
    "verdict": func.coalesce(journal.c.verdict, runs.c.status),
    "review": func.coalesce(journal.c.review, ""),
    "operator": runs.c.operator,
    "stand": runs.c.stand,
} | {name: func.coalesce(journal.c[f"{name}_key"], "") for name in SEARCHED_DETAILS}


@dataclass(frozen=True)
class Filter:
    # Matches from the start, or anywhere after a *. Case, punctuation and look-alikes are ignored.
    # Unless it is exact, a list of runs also has those that bore it before a correction.
    serial: str = ""
    exact_serial: bool = False
    kind: str | None = None
    stage_type: str | None = None
    operator: str | None = None
    stand: str | None = None
    # The original one, or the latest.
    verdict: str | None = None
    status: str | None = None
    simulated: bool | None = None
    since: datetime | None = None
    before: datetime | None = None
    # These four match anywhere; the last is the protocol's.
    customer: str = ""
    order: str = ""
    well: str = ""
    number: str = ""
    # "awaiting", "approved" or "rejected".
    review: str | None = None
    # Leaves out the runs that a later one went on with.
    whole_tests: bool = False

    def conditions(self) -> list[ColumnElement[bool]]:
        """For a query on the runs alone."""
        parts = (select(runs.c.id).select_from(_JOINED).where(*own) for own in self.parts())
        return [runs.c.id.in_(union_all(*(part.correlate(None) for part in parts)))]

    def parts(
        self, *, on_server: bool = False, renamed: Sequence[int] = ()
    ) -> list[list[ColumnElement[bool]]]:
        """For the runs as they were recorded, through their indexes, and for the revised few."""
        shared = self._of_the_journal()
        recorded = [func.coalesce(journal.c.revision, 1) == 1, *self._serial(runs, on_server)]
        recorded += self._never_revised(lambda name: runs.c[name])
        # With the indexes of the runs hidden, so that the search starts from these few.
        few = runs.c.id.in_(select(journal.c.run_id).where(_IS_REVISED).correlate(None))
        serial = self._serial(journal, on_server)
        if renamed:
            serial = [and_(*serial) | journal.c.run_id.in_(renamed)]
        revised: list[ColumnElement[bool]] = [few, *serial]
        revised += self._never_revised(lambda name: func.coalesce(runs.c[name], runs.c[name]))
        if self.stage_type is not None:
            recorded.append(runs.c.stage_type == self.stage_type)
            revised.append(journal.c.stage_type == self.stage_type)
        if self.verdict is not None:
            recorded.append(runs.c.verdict == self.verdict)
            revised.append((runs.c.verdict == self.verdict) | (journal.c.verdict == self.verdict))
        return [shared + recorded, shared + revised]

    def _never_revised(
        self, column: Callable[[str], ColumnElement[Any]]
    ) -> list[ColumnElement[bool]]:
        names = ("kind", "operator", "stand", "status", "simulated")
        found = [column(n) == value for n in names if (value := getattr(self, n)) is not None]
        if self.since:
            found.append(column("started_at") >= self.since)
        if self.before:
            found.append(column("started_at") < self.before)
        return found

    def _serial(self, table: Any, on_server: bool) -> list[ColumnElement[bool]]:
        key, column = squash(self.serial), table.c.serial_key
        if self.exact_serial:
            return [column == key]
        if self.serial.startswith("*") and table is runs:
            # Through the index alone, which is far smaller than the table.
            matching = select(runs.c.id).where(column.contains(key, autoescape=True))
            return [runs.c.id.in_(matching.correlate(None))]
        if self.serial.startswith("*"):
            return [column.contains(key, autoescape=True)]
        if key and on_server:
            # A server's encoding may lack the last letter, and its LIKE uses the index.
            return [column.like(f"{key}%")]
        if key:
            return [column >= key, column < key + _AFTER_EVERY_LETTER]
        return [table.c.serial == self.serial] if self.serial.strip() else []

    def _of_the_journal(self) -> list[ColumnElement[bool]]:
        found = [
            journal.c[f"{name}_key"].contains(search_key(text) or text, autoescape=True)
            for name in SEARCHED_DETAILS
            if (text := getattr(self, name).strip())
        ]
        if self.number.strip():
            found.append(journal.c.number.icontains(self.number.strip(), autoescape=True))
        if self.review in ("awaiting", "rejected"):
            found.append(journal.c[self.review].is_(True))
        elif self.review:
            found.append(journal.c.review == self.review)
        if self.whole_tests:
            found.append(CONTINUED_BY.scalar_subquery().is_(None))
        return found


def find_runs(
    database: Database,
    wanted: Filter | None = None,
    limit: int | None = None,
    after: Summary | None = None,
    *,
    sort: str = "date",
    descending: bool = True,
) -> list[Summary]:
    """Newest first, or by one of SORT_KEYS. The next page comes `after` this one's last run."""
    dead = settle_interrupted(database)
    with database.reading() as connection:
        wanted = wanted or Filter()
        renamed = _renamed(connection, wanted)
        page = _page(connection, wanted, limit, after, sort, descending, renamed)
        return [summary_of(row, dead) for row in connection.execute(page)]


def _renamed(connection: Connection, wanted: Filter) -> list[int]:
    """The runs that had the wanted serial number before a correction."""
    key = squash(wanted.serial)
    if wanted.exact_serial or not key:
        return []
    revised = runs.c.id.in_(select(journal.c.run_id).where(_IS_REVISED))
    ids = dict(connection.execute(select(runs.c.uuid, runs.c.id).where(revised)).all())
    corrections = log.ENTRIES.where(
        tables.actions.c.run_uuid.in_(select(runs.c.uuid).where(revised)),
        tables.actions.c.action == CORRECTED,
    )
    matches = str.__contains__ if wanted.serial.startswith("*") else str.startswith
    return [
        ids[row.run_uuid]
        for row in connection.execute(corrections)
        if any(matches(squash(was), key) for was in former_serials([log.action_of(row)]))
    ]


def _page(
    connection: Connection,
    wanted: Filter,
    limit: int | None,
    after: Summary | None,
    sort: str,
    descending: bool,
    renamed: Sequence[int] = (),
) -> Select[*tuple[Any, ...]]:
    key = SORT_KEYS[sort]

    def ordered(query: Any, *columns: Any) -> Any:
        return query.order_by(*(c.desc() if descending else c for c in columns)).limit(limit)

    keys = select(runs.c.id, key.label("key")).select_from(_JOINED)
    if after:
        value = connection.scalar(keys.with_only_columns(key).where(runs.c.id == after.id))
        own, last = tuple_(key, runs.c.id), tuple_(literal(value, key.type), literal(after.id))
        keys = keys.where(own < last if descending else own > last)
    on_server = connection.dialect.name != "sqlite"
    parts = wanted.parts(on_server=on_server, renamed=renamed)
    tops = (ordered(keys.where(*part), key, runs.c.id).subquery() for part in parts)
    found = union_all(*(select(top) for top in tops)).subquery()
    standing = {
        name: case((_IS_REVISED, journal.c[name]), else_=runs.c[name]).label(name)
        for name in ("serial", "stage_type")
    }
    columns = select(
        *(standing.get(column.name, column) for column in SUMMARY_COLUMNS),
        *(journal.c.number, journal.c.details),
        CONTINUES.scalar_subquery().label("continues"),
        CONTINUED_BY.scalar_subquery().label("continued_by"),
    )
    joined = found.join(runs, runs.c.id == found.c.id).outerjoin(
        journal, journal.c.run_id == runs.c.id
    )
    page: Select[*tuple[Any, ...]] = ordered(columns.select_from(joined), found.c.key, found.c.id)
    return page


def actions_by_run(database: Database, found: list[Summary]) -> dict[str, list[Action]]:
    by_run: dict[str, list[Action]] = {run.uuid: [] for run in found}
    uuids = list(by_run)
    with database.reading() as connection:
        # In parts, because a statement may hold only so many values.
        for start in range(0, len(uuids), 500):
            for action in log.actions_on(connection, uuids[start : start + 500]):
                by_run[str(action.run_uuid)].append(action)
    return by_run


def setups_of(database: Database, found: Sequence[Summary]) -> Iterator[tuple[str, Json]]:
    """With each run's UUID."""
    with database.reading() as connection:
        for start in range(0, len(found), 500):
            own = runs.c.id.in_([run.id for run in found[start : start + 500]])
            for run in connection.execute(select(runs.c.uuid, runs.c.setup).where(own)):
                yield run.uuid, run.setup


def known_values(database: Database, column: str) -> list[str]:
    """Skips along the index, so the cost follows the number of values and not of runs."""
    values = [""]
    with database.reading() as connection:
        while following := connection.scalar(
            select(func.min(runs.c[column])).where(runs.c[column] > values[-1])
        ):
            values.append(following)
        if column == "stage_type":
            values += connection.scalars(select(journal.c.stage_type).where(_IS_REVISED).distinct())
    return list(dict.fromkeys(values))[1:]


def count_verdicts(database: Database, wanted: Filter) -> dict[str | None, int]:
    """As tested and corrected. A pass with a standing or waiting rejection counts as "rejected"."""
    verdict = func.coalesce(journal.c.tested_verdict, runs.c.verdict)
    query = select(verdict, journal.c.rejected, func.count()).select_from(_JOINED)
    counts: dict[str | None, int] = {}
    with database.reading() as connection:
        for part in wanted.parts(on_server=connection.dialect.name != "sqlite"):
            grouped = query.where(*part).group_by(verdict, journal.c.rejected)
            for own, rejected, count in connection.execute(grouped):
                name = REJECTED if rejected and own == "PASS" else own
                counts[name] = counts.get(name, 0) + count
    return counts


def latest_results(
    database: Database, wanted: Filter, limit: int
) -> list[tuple[Summary, Json, Json]]:
    """Each run with its set-up and its result, as corrected, oldest first."""
    found = []
    with database.reading() as connection:
        page = _page(
            connection, replace(wanted, status=Status.COMPLETED), limit, None, "date", True
        )
        for row in connection.execute(page.add_columns(runs.c.setup, runs.c.result)).all():
            setup, result = row.setup, row.result
            for correction in counted(log.actions_on(connection, [row.uuid]), [CORRECTED]):
                setup = setup | {"job": correction.details["job"]}
                result = correction.details["result"]
            if result:
                found.append((summary_of(row, set()), setup, result))
    return found[::-1]
