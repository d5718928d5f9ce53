"""Reading stored runs."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Row, Table, func, select, update

from db import liveness, log, numbering, rescue, sealing, tables
from db.database import Database
from db.records import Action, Ending, Header, Json, PointRecord, Run, Samples, Status, Summary
from db.standing import corrected_job
from processing.messages import PumpbenchError

_runs = tables.runs
SUMMARY_COLUMNS = [_runs.c[field.name] for field in fields(Summary) if field.name in _runs.c]
_earlier, _later = _runs.alias("earlier"), tables.journal.alias("later")
CONTINUES = select(_earlier.c.id).where(_earlier.c.uuid == tables.journal.c.continues)
CONTINUED_BY = select(func.max(_later.c.run_id)).where(_later.c.continues == _runs.c.uuid)
_OF_THE_JOURNAL = ("number", "details", "continues", "continued_by")
_LARGEST_ID = 2**31 - 1


def load_run(database: Database, run_id: int) -> Run:
    dead = settle_interrupted(database)
    with database.reading() as connection:
        row = _run_row(connection, run_id)
        actions = log.actions_on(connection, [row.uuid])
        summary = _as_it_stands(connection, summary_of(row, dead), row.setup, actions)
        points = _parts(connection, tables.points, run_id)
        return Run(
            summary,
            Header(**_pick(row, Header)),
            replace(Ending(**_pick(row, Ending)), status=summary.status),
            [PointRecord(**_pick(point, PointRecord)) for point in points],
            [(event.time, event.message) for event in _parts(connection, tables.events, run_id)],
            actions,
        )


def _as_it_stands(
    connection: Connection, summary: Summary, setup: Json, actions: list[Action]
) -> Summary:
    job = corrected_job(actions)
    if job:
        summary = replace(summary, serial=job["serial"], stage_type=job["stage"]["name"])
    details = (job or setup.get("job", {})).get("details", {})
    earlier = select(_runs.c.id).where(_runs.c.uuid == setup.get("continues"))
    later = select(func.max(_later.c.run_id)).where(_later.c.continues == summary.uuid)
    return replace(
        summary,
        number=numbering.number_of(summary.uuid, summary.started_at, actions),
        details={key: value for key, value in details.items() if key != "notes"},
        continues=connection.scalar(earlier) if setup.get("continues") else None,
        continued_by=connection.scalar(later),
    )


def run_id_of(database: Database, uuid: str) -> int | None:
    with database.reading() as connection:
        run_id: int | None = connection.scalar(select(_runs.c.id).where(_runs.c.uuid == uuid))
    return run_id


def load_samples(database: Database, run_id: int) -> Samples:
    with database.reading() as connection:
        channels = _run_row(connection, run_id).channels
        try:
            packed, flags = _join_blocks(connection, run_id)
            numbers = packed.view("<f8").reshape(-1, len(channels) + 1)
            qualities = flags.reshape(len(numbers), len(channels))
        except sealing.UNREADABLE as error:
            raise PumpbenchError("run-damaged", reason=str(error)) from None
    return Samples(channels, numbers[:, 0], numbers[:, 1:], qualities)


def _join_blocks(connection: Connection, run_id: int) -> list[NDArray[np.uint8]]:
    """Block by block into arrays of the final size, so that a long run is in memory once."""
    table = tables.sample_blocks
    columns, own = (table.c.numbers, table.c.qualities), table.c.run_id == run_id
    sizes = select(*(func.sum(func.length(column)) for column in columns)).where(own)
    joined = [np.empty(size or 0, np.uint8) for size in connection.execute(sizes).one()]
    free = [array.data for array in joined]
    for block in connection.execute(select(*columns).where(own).order_by(table.c.number)):
        for n, part in enumerate(block):
            free[n][: len(part)] = part
            free[n] = free[n][len(part) :]
    return joined


def settle_interrupted(database: Database) -> set[str]:
    """Marks the runs whose recorder has died. Returns them, in case the mark could not be made.

    One whose end is in a rescue file gets that end instead, even in an archive that is only read.
    """
    path, running = database.path, _runs.c.status == Status.RUNNING
    if path is None:
        return set()
    with database.reading() as connection:
        uuids = connection.scalars(select(_runs.c.uuid).where(running)).all()
    dead = {uuid for uuid in uuids if not liveness.is_alive(path, uuid)}
    rescued = {uuid: rescue.take_in(database, uuid) for uuid in dead}
    lost = {uuid for uuid in dead if rescued[uuid] is None}
    if lost and database.is_awake:
        with suppress(PumpbenchError), database.writing() as connection:
            # A run that finished meanwhile is no longer running, and is left alone.
            statement = update(_runs).where(
                running, _runs.c.uuid.in_(lost), _runs.c.digest.is_(None)
            )
            marked = statement.values(status=Status.INTERRUPTED).returning(_runs.c.id)
            for run_id in connection.scalars(marked).all():
                sealing.seal(connection, run_id)
    return dead


def summary_of(row: Row[Any], dead: set[str]) -> Summary:
    if row.status not in list(Status):
        raise PumpbenchError("run-damaged", reason=f"{row.id}: status {row.status!r}")
    died = row.status == Status.RUNNING and row.uuid in dead
    status = Status.INTERRUPTED if died else Status(row.status)
    known = {name: row._mapping.get(name) for name in _OF_THE_JOURNAL}
    own = {column.name: getattr(row, column.name) for column in SUMMARY_COLUMNS}
    return replace(Summary(**own | {name: v for name, v in known.items() if v}), status=status)


def _run_row(connection: Connection, run_id: int) -> Row[Any]:
    query = select(_runs).where(_runs.c.id == run_id)
    row = connection.execute(query).first() if 0 < run_id <= _LARGEST_ID else None
    if row is None:
        raise PumpbenchError("run-unknown", id=str(run_id))
    return row


def _parts(connection: Connection, table: Table, run_id: int) -> list[Row[Any]]:
    query = select(table).where(table.c.run_id == run_id).order_by(table.c.number)
    return list(connection.execute(query))


def _pick(row: Row[Any], record: type[Any]) -> dict[str, Any]:
    return {field.name: getattr(row, field.name) for field in fields(record)}
