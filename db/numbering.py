"""A protocol's number. It is given once, as the run ends, and is the same in every archive."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime

from sqlalchemy import Connection, func, select

from db import log
from db.records import Action, Json
from db.tables import actions, journal, library
from processing.messages import PumpbenchError

# The kind and the name of the plant's settings in the library.
PLANT = "plant"
RESTORED = "restored"
DEFAULT_PATTERN = "{year}-{n:4}-{uid}"
_FIELD = re.compile(r"\{(bench|year|yy|month|day|uid|n)(?::0?([1-9]))?\}")
_LONGEST = 60


def check_pattern(pattern: str, bench: str) -> None:
    """Refuses one under which two benches, or one, could give a number twice."""
    names = [found[1] for found in _FIELD.finditer(pattern)]
    is_plain = not re.search(r"[{}]", _FIELD.sub("", pattern) + bench)
    if not is_plain or max(len(pattern), len(bench)) > _LONGEST or names.count("n") != 1:
        raise PumpbenchError("number-pattern", pattern=pattern)
    if "uid" not in names and not ("bench" in names and bench):
        raise PumpbenchError("number-not-unique", pattern=pattern)
    # Bench 1 with count 11 would read as bench 11 with count 1.
    if "uid" not in names and re.search(r"\{bench\}\d*\{n\b|\{n(:\d+)?\}\d*\{bench\}", pattern):
        raise PumpbenchError("number-not-unique", pattern=pattern)


def next_number(connection: Connection, uuid: str, started: datetime) -> Json:
    """The count starts anew whenever the rest of the number changes, as with the year."""
    own = select(library.c.document).where(library.c.kind == PLANT, library.c.name == PLANT)
    plant = connection.scalar(own.order_by(library.c.revision.desc()).limit(1)) or {}
    day = started.astimezone()
    values = {"year": f"{day:%Y}", "yy": f"{day:%y}", "month": f"{day:%m}", "day": f"{day:%d}"}
    values["bench"] = plant.get("bench", "")
    pattern = plant.get("number_pattern", DEFAULT_PATTERN)
    series = _FIELD.sub(lambda found: values.get(found[1], f"{{{found[1]}}}"), pattern)
    last = connection.scalar(select(func.max(journal.c.sequence)).where(journal.c.series == series))
    sequence = max(last or 0, _given_before_restoring(connection).get(series, 0)) + 1
    values |= {"uid": uuid[:8].upper(), "n": str(sequence)}
    number = _FIELD.sub(lambda found: values[found[1]].zfill(int(found[2] or 0)), pattern)
    return {"number": number, "series": series, "sequence": sequence}


def number_of(uuid: str, started: datetime, entries: Sequence[Action]) -> str:
    """A run that was given none has one made of its year and UUID."""
    given = log.seal_of(entries).get("number")
    return str(given or f"{started.astimezone(UTC):%Y}-{uuid[:12].upper()}")


def shared_numbers(connection: Connection) -> dict[str, list[int]]:
    """The runs of each number that more than one run has."""
    shared = select(journal.c.number).group_by(journal.c.number).having(func.count() > 1)
    query = select(journal.c.number, journal.c.run_id).where(journal.c.number.in_(shared))
    found: dict[str, list[int]] = {}
    for number, run_id in connection.execute(query.order_by(journal.c.run_id)):
        found.setdefault(number, []).append(run_id)
    return found


def last_given(connection: Connection) -> dict[str, int]:
    """By series."""
    query = select(journal.c.series, func.max(journal.c.sequence)).group_by(journal.c.series)
    given = _given_before_restoring(connection)
    for series, last in connection.execute(query.where(journal.c.series.is_not(None))):
        given[series] = max(last, given.get(series, 0))
    return given


def _given_before_restoring(connection: Connection) -> dict[str, int]:
    query = select(actions.c.details).where(
        actions.c.run_uuid.is_(None), actions.c.action == RESTORED
    )
    given: dict[str, int] = {}
    for details in connection.scalars(query):
        given |= {name: max(n, given.get(name, 0)) for name, n in details["given"].items()}
    return given
