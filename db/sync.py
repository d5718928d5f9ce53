"""Copying finished runs and their log to a central database.

Each run goes in one transaction, keyed by its UUID, so a sync may be repeated, interrupted, or
run from several benches at once.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from sqlalchemy import Connection, insert, select

from db import log, sealing, tables
from db.database import Database
from db.records import Status
from db.runs import settle_interrupted

_runs, _actions = tables.runs, tables.actions
_ROWS_AT_ONCE = 500


@dataclass
class Synced:
    runs: int = 0
    actions: int = 0
    already_there: int = 0
    # Local numbers of runs that fail their digest, or differ from their central copy.
    refused: list[int] = field(default_factory=list)


def sync(
    source: Database, target: Database, progress: Callable[[int, int], None] | None = None
) -> Synced:
    settle_interrupted(source)
    with target.reading() as central:
        digests = dict(central.execute(select(_runs.c.uuid, _runs.c.digest)).all())
        logged = set(central.scalars(select(_actions.c.uuid)))
    with source.reading() as local:
        finished = select(_runs.c.id, _runs.c.uuid, _runs.c.digest).order_by(_runs.c.id)
        runs = local.execute(finished.where(_runs.c.status != Status.RUNNING)).all()
        entries = local.execute(select(_actions.c.uuid, _actions.c.run_uuid)).all()
    behind = {entry.run_uuid for entry in entries if entry.uuid not in logged}
    synced = Synced()
    for done, run in enumerate(runs, 1):
        if digests.get(run.uuid) == run.digest and run.digest and run.uuid not in behind:
            synced.already_there += 1
        else:
            with source.reading() as local, target.writing() as central:
                _copy(local, central, run.id, run.uuid, run.digest, synced)
        if progress:
            progress(done, len(runs))
    return synced


def _copy(
    local: Connection, central: Connection, run_id: int, uuid: str, digest: str, synced: Synced
) -> None:
    # Asked again under the lock: another bench may have brought the run meanwhile.
    there = central.execute(select(_runs.c.digest).where(_runs.c.uuid == uuid)).first()
    sound = there.digest == digest if there else sealing.is_intact(local, run_id, digest)
    if not (sound and _log_is_intact(local, uuid)):
        synced.refused.append(run_id)
        return
    if there:
        synced.already_there += 1
    else:
        _copy_run(local, central, run_id)
        synced.runs += 1
    known = set(central.scalars(select(_actions.c.uuid).where(_actions.c.run_uuid == uuid)))
    for action in log.actions_on(local, [uuid]):
        if action.uuid not in known:
            log.copy_in(central, action)
            synced.actions += action.action != log.FINISHED


def _log_is_intact(local: Connection, uuid: str) -> bool:
    """A copy gets a fresh digest, which must not make an edited review look sound."""
    try:
        rows = local.execute(select(_actions).where(_actions.c.run_uuid == uuid)).all()
        return all(log.action_digest(log.action_of(row)) == row.digest for row in rows)
    except sealing.UNREADABLE:
        return False


def _copy_run(local: Connection, central: Connection, run_id: int) -> None:
    row = dict(local.execute(select(_runs).where(_runs.c.id == run_id)).mappings().one())
    del row["id"]
    new_id = central.execute(insert(_runs).returning(_runs.c.id), row).scalar_one()
    for table in (tables.points, tables.events, tables.sample_blocks):
        parts = local.execute(select(table).where(table.c.run_id == run_id)).mappings()
        for batch in parts.partitions(_ROWS_AT_ONCE):
            central.execute(insert(table), [{**part, "run_id": new_id} for part in batch])
