"""Checking that the archive is as the program left it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from sqlalchemy import select

from app.acceptance.stored.reviews import METHODS, recompute, revisions
from app.acceptance.stored.runs import ACCEPTANCE
from db import numbering, sealing, tables
from db.database import Database
from db.integrity import as_damage, file_damage
from db.runs import load_run, settle_interrupted
from processing.acceptance import Result
from processing.messages import Message, PumpbenchError, message

# Another processor or library version may change the last digits of a fit.
_SAME = 1e-7


@dataclass(frozen=True)
class Problem:
    run_id: int | None
    uuid: str | None
    message: Message


@dataclass(frozen=True)
class Verified:
    runs: int
    problems: list[Problem]
    # Of the whole log. Kept elsewhere, it shows later whether the log's end was cut off.
    chain: str | None


def verify(database: Database, progress: Callable[[int, int], None] | None = None) -> Verified:
    """The file first, then the runs, as far as they can still be read."""
    broken = [Problem(None, None, said) for said in filter(None, [file_damage(database)])]
    try:
        verified = _verify_runs(database, progress)
    except (PumpbenchError, *sealing.UNREADABLE) as error:
        unread = Problem(None, None, as_damage(error))
        return Verified(0, broken or [unread], None)
    return replace(verified, problems=broken + verified.problems)


def _verify_runs(database: Database, progress: Callable[[int, int], None] | None) -> Verified:
    settle_interrupted(database)
    runs, actions = tables.runs, tables.actions
    with database.reading() as connection:
        damage = list(sealing.find_damage(connection))
        known = connection.execute(select(runs.c.uuid, runs.c.id, runs.c.kind)).all()
        chain = connection.scalar(select(actions.c.chain).order_by(actions.c.id.desc()).limit(1))
        shared = numbering.shared_numbers(connection)
    ids = {run.uuid: run.id for run in known}
    problems = []
    for found in damage:
        run_id = ids.get(found.run_uuid)
        said = message(found.kind, id=str(run_id or found.run_uuid or "—"), entry=found.entry or 0)
        problems.append(Problem(run_id, found.run_uuid, said))
    named = {problem.run_id for problem in problems}
    for done, run in enumerate(known, 1):
        if run.kind == ACCEPTANCE and run.id not in named and (doubt := _doubt(database, run.id)):
            problems.append(Problem(run.id, run.uuid, doubt))
        if progress:
            progress(done, len(known))
    uuids = {run.id: run.uuid for run in known}
    for number, run_ids in shared.items():
        said = message("number-shared", number=number, ids=", ".join(map(str, run_ids)))
        problems.append(Problem(run_ids[-1], uuids.get(run_ids[-1]), said))
    return Verified(len(known), problems, chain)


def _doubt(database: Database, run_id: int) -> Message | None:
    """Each result is recomputed by the method that gave it."""
    differs = message("run-differs", id=run_id)
    try:
        run = load_run(database, run_id)
        records = revisions(run)
        original = records[0].result
        if run.ending.verdict != (original.verdict if original else None):
            return differs
        for record in records:
            if (result := record.result) and result.method not in METHODS:
                return message("run-method-unknown", id=run_id, method=result.method)
            if result and not _same(result, recompute(record, result.method)):
                return differs
    except (PumpbenchError, *sealing.UNREADABLE):
        return differs
    return None


def _same(stored: Result, fresh: Result) -> bool:
    def facts(result: Result) -> list[object]:
        broken = [(finding.clause, finding.message.code) for finding in result.violations]
        rated = result.energy_class and (result.energy_class.outcome, result.energy_class.name)
        return [result.verdict, broken, rated, [(c.clause, c.ok) for c in result.criteria]]

    def numbers(result: Result) -> list[float]:
        points = result.performance.points
        own = [value for p in points for value in (p.flow * 1e3, p.head, p.power, p.efficiency)]
        return [*own, *(outcome.worst or 0.0 for outcome in result.criteria)]

    old, new = numbers(stored), numbers(fresh)
    close = (
        math.isclose(a, b, rel_tol=_SAME, abs_tol=_SAME) for a, b in zip(old, new, strict=True)
    )
    return facts(stored) == facts(fresh) and len(old) == len(new) and all(close)
