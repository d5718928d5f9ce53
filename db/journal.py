"""A line for each run as it now stands, so that runs can be found and sorted without their logs.

It follows from the runs and the log. Protocols never rest on it, and `runs verify` checks it.
"""

from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, bindparam, insert, select, update
from sqlalchemy.exc import DatabaseError

from db import log, numbering
from db.records import UNREADABLE, Json
from db.standing import CORRECTED, corrected_job, counted, standing, verdict_of
from db.tables import journal, runs
from processing.spelling import squash

SEARCHED_DETAILS = ("customer", "order", "well")
_LONGEST_KEY = 200
_NEEDED = ("uuid", "verdict", "serial", "stage_type", "started_at", "setup")
_RUN = select(*(runs.c[name] for name in _NEEDED)).where(runs.c.id == bindparam("id"))


def search_key(text: str) -> str:
    """Folded, short, and in letters that a server with the Russian Windows encoding has too."""
    return squash(text)[:_LONGEST_KEY].encode("cp1251", "backslashreplace").decode("cp1251")


def line_of(connection: Connection, run_id: int) -> Json:
    run = connection.execute(_RUN, {"id": run_id}).one()
    actions = log.actions_on(connection, [run.uuid])
    now, corrected = standing(run.verdict, actions), corrected_job(actions)
    details: dict[str, Any] = (corrected or run.setup.get("job", {})).get("details", {})
    serial = corrected["serial"] if corrected else run.serial
    corrections, sealed = counted(actions, [CORRECTED]), log.seal_of(actions)
    return {
        "run_id": run_id,
        "number": numbering.number_of(run.uuid, run.started_at, actions),
        "series": sealed.get("series"),
        "sequence": sealed.get("sequence"),
        "revision": now.revision,
        "serial": serial,
        "serial_key": squash(serial),
        "stage_type": corrected["stage"]["name"] if corrected else run.stage_type,
        "verdict": now.verdict,
        "tested_verdict": verdict_of(corrections[-1]) if corrections else run.verdict,
        "review": now.review and now.review.action,
        "rejected": now.objection is not None,
        "awaiting": now.awaits_review,
        "continues": run.setup.get("continues"),
        "details": {key: value for key, value in details.items() if key != "notes"},
    } | {f"{key}_key": search_key(details.get(key, "")) for key in SEARCHED_DETAILS}


def refresh(connection: Connection, run_id: int) -> None:
    line = line_of(connection, run_id)
    if not connection.execute(update(journal).where(journal.c.run_id == run_id), line).rowcount:
        connection.execute(insert(journal), line)


def fill(connection: Connection) -> None:
    """For the runs that have no line. A damaged one is left for `runs verify` to name."""
    lacking = select(runs.c.id).where(runs.c.id.not_in(select(journal.c.run_id)))
    damaged_page = [DatabaseError] * (connection.dialect.name == "sqlite")
    for run_id in connection.scalars(lacking).all():
        with suppress(*UNREADABLE, *damaged_page):
            connection.execute(insert(journal), line_of(connection, run_id))


def is_true(connection: Connection, run_id: int) -> bool:
    try:
        kept = connection.execute(select(journal).where(journal.c.run_id == run_id)).mappings()
        return [dict(line) for line in kept] == [line_of(connection, run_id)]
    except UNREADABLE:
        return False
