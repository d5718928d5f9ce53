"""Copying finished runs and their log to a central database.

Each run goes in one transaction, keyed by its UUID, so a sync may be repeated, interrupted, or
run from several benches at once.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import Connection, case, func, insert, select
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError

from db import journal, log, postgres, sealing, tables
from db.database import Database
from db.integrity import reason_of
from db.records import UNREADABLE, Action, Status
from db.runs import settle_interrupted
from db.standing import DECIDING, REJECTED, REVISING, counted, standing
from processing.messages import Message, PumpbenchError, message

_runs, _actions = tables.runs, tables.actions
_ROWS_AT_ONCE = 500
# The class of SQLSTATE for such faults as a value too long for its index.
_OVER_A_LIMIT = "54"


@dataclass(frozen=True)
class Difference:
    """How a run stands at the centre, where that is not as it stands here."""

    id: int
    decision: str | None
    # None if it is the same as here.
    verdict: str | None
    # Of a rejection.
    author: str = ""
    comment: str = ""


@dataclass
class Synced:
    """Runs are named by their local numbers."""

    runs: int = 0
    actions: int = 0
    already_there: int = 0
    # Runs that were not copied, and why.
    refused: list[int] = field(default_factory=list)
    reasons: list[Message] = field(default_factory=list)
    # Runs with a revision or a decision that has arrived, but waits for quality control there.
    held: list[int] = field(default_factory=list)
    # Runs whose protocol number another run already has there.
    same_number: list[int] = field(default_factory=list)
    differing: list[Difference] = field(default_factory=list)


class _RefusedError(Exception):
    def __init__(self, said: Message) -> None:
        self.said = said


def sync(
    source: Database, target: Database, progress: Callable[[int, int], None] | None = None
) -> Synced:
    if settle_interrupted(source) and _is_recorded_to(source):
        source.wake()
        settle_interrupted(source)
    target.wake()
    with source.reading() as local:
        # From the index alone, so that a damaged page of the table hides no other run.
        runs = sorted(local.execute(select(_runs.c.id, _runs.c.uuid).order_by(_runs.c.uuid)))
    same, synced = _already_there(source, target), Synced()
    for done, (run_id, uuid) in enumerate(runs, 1):
        try:
            if uuid in same:
                synced.already_there += 1
            else:
                _send(source, target, run_id, uuid, synced)
        except _RefusedError as refusal:
            synced.refused.append(run_id)
            synced.reasons.append(refusal.said)
        if progress:
            progress(done, len(runs))
    target.checkpoint()
    synced.differing = _differences(source, target)
    return synced


def _differences(source: Database, target: Database) -> list[Difference]:
    line = tables.journal.c
    decision = func.coalesce(line.review, case((line.rejected, REJECTED))).label("decision")
    query = select(_runs.c.uuid, _runs.c.id, line.verdict, decision).join_from(
        _runs, tables.journal, line.run_id == _runs.c.id
    )
    here, found = {}, []
    # Damage here has been named run by run.
    with suppress(PumpbenchError), source.reading() as local:
        here = {run.uuid: run for run in local.execute(query)}
    with target.reading() as central:
        for there in central.execute(query).all():
            own = here.get(there.uuid)
            if own is None or (own.verdict, own.decision) == (there.verdict, there.decision):
                continue
            verdict = None if own.verdict == there.verdict else there.verdict
            entries = log.actions_on(central, [there.uuid]) if there.decision == REJECTED else []
            why = standing(there.verdict, entries).objection
            said = (why.author, why.details["comment"]) if why else ()
            found.append(Difference(own.id, there.decision, verdict, *said))
    return sorted(found, key=lambda difference: difference.id)


def _is_recorded_to(source: Database) -> bool:
    """In a backup, a run that looks interrupted may well have ended in the archive itself."""
    with source.reading() as local:
        return bool(local.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal")


def _already_there(source: Database, target: Database) -> set[str]:
    with target.reading() as central:
        postgres.check_shared(central, target.name)
        digests = dict(central.execute(select(_runs.c.uuid, _runs.c.digest)).all())
        logged = set(central.scalars(select(_actions.c.uuid)))
    # If the list cannot be read, each run is looked at by itself.
    with suppress(PumpbenchError), source.reading() as local:
        entries = local.execute(select(_actions.c.uuid, _actions.c.run_uuid))
        behind = {entry.run_uuid for entry in entries if entry.uuid not in logged}
        own = local.execute(select(_runs.c.uuid, _runs.c.digest))
        return {uuid for uuid, digest in own if digest and digests.get(uuid) == digest} - behind
    return set()


def _send(source: Database, target: Database, run_id: int, uuid: str, synced: Synced) -> None:
    try:
        with source.reading() as local:
            own = select(_runs.c.status, _runs.c.digest).where(_runs.c.id == run_id)
            status, digest = local.execute(own).one()
            if status == Status.RUNNING:
                return
            # A copy gets a fresh link in the chain, which must not make an edit look sound.
            if not (sealing.is_intact(local, run_id, digest) and log.is_intact(local, uuid)):
                raise _RefusedError(message("sync-edited", id=run_id))
            entries, origin = log.actions_on(local, [uuid]), log.origin_of(local)
            number = journal.line_of(local, run_id)["number"]
    except (PumpbenchError, *UNREADABLE) as error:
        raise _RefusedError(message("sync-unread", id=run_id, reason=reason_of(error))) from None
    with source.reading() as local, target.writing(only_run=uuid) as central:
        try:
            # Asked under the lock: another sync may have brought the run meanwhile.
            own = select(_runs.c.id, _runs.c.digest).where(_runs.c.uuid == uuid)
            there = central.execute(own).first()
            if there and there.digest != digest:
                raise _RefusedError(message("sync-edited", id=run_id))
            new_id = there.id if there else _copy_run(local, central, run_id)
            # Only now, so that a bench that freezes amid its samples holds up no other.
            postgres.lock(central)
            same = select(tables.journal.c.run_id).where(tables.journal.c.number == number)
            is_taken = not there and central.execute(same).first() is not None
            copied = _copy_log(central, uuid, entries, origin)
            journal.refresh(central, new_id)
        except DBAPIError as error:
            is_too_large = str(getattr(error.orig, "sqlstate", "")).startswith(_OVER_A_LIMIT)
            if not (is_too_large or isinstance(error, DataError | IntegrityError)):
                raise
            reason = str(error.orig).splitlines()[0]
            raise _RefusedError(message("sync-not-taken", id=run_id, reason=reason)) from None
    synced.runs += not there
    synced.already_there += bool(there)
    synced.actions += len(copied)
    synced.held += [run_id] * any(copied)
    synced.same_number += [run_id] * is_taken


def _copy_log(central: Connection, uuid: str, entries: list[Action], source: str) -> list[bool]:
    """For each new revision or decision, whether it is held.

    It counts only where there are no accounts, and only if whoever made it knew all that counts.
    """
    there = log.actions_on(central, [uuid])
    known, last_there = {a.uuid for a in there}, [a.uuid for a in counted(there)][-1:]
    has_accounts = central.scalar(select(tables.accounts.c.name).limit(1)) is not None
    last_here: list[str] = []
    copied = []
    for action in entries:
        judges = action.action in REVISING + DECIDING
        if action.uuid not in known:
            held = judges and (action.held or has_accounts or last_here != last_there)
            log.receive(central, action, source, held=held)
            copied += [held] * judges
            last_there = [action.uuid] if judges and not held else last_there
        last_here = [action.uuid] if judges and not action.held else last_here
    return copied


def _copy_run(local: Connection, central: Connection, run_id: int) -> int:
    row = dict(local.execute(select(_runs).where(_runs.c.id == run_id)).mappings().one())
    del row["id"]
    new_id: int = central.execute(insert(_runs).returning(_runs.c.id), row).scalar_one()
    for table in (tables.points, tables.events, tables.sample_blocks):
        parts = local.execute(select(table).where(table.c.run_id == run_id)).mappings()
        for batch in parts.partitions(_ROWS_AT_ONCE):
            central.execute(insert(table), [{**part, "run_id": new_id} for part in batch])
    return new_id
