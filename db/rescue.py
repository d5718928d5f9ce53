"""Taking back the end of a run that the archive would not take when it was recorded."""

import logging
import tempfile
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, func, insert, select, update

from db import log, sealing, tables
from db.database import Database
from db.records import Json, Status
from processing.messages import PumpbenchError

_log = logging.getLogger(__name__)
RESCUED = "rescued"
_runs = tables.runs
_ENDING = ("status", "verdict", "cause", "facts", "result", "finished_at")


def places(uuid: str) -> list[Path]:
    folders = (Path.home(), Path(tempfile.gettempdir()))
    return [folder / f"pumpbench-rescue-{uuid}.sqlite" for folder in folders]


def take_in(database: Database, uuid: str) -> bool | None:
    """None if this archive's run has no rescue file; False if the file must wait."""
    for path in filter(Path.is_file, places(uuid)):
        is_ours = False
        try:
            with Database(path, lazy=True) as rescue, rescue.reading() as kept:
                is_ours = _note(kept).get("archive") == database.name and _is_whole(kept)
                if not is_ours:
                    continue
                with database.writing() as connection:
                    _complete(connection, uuid, kept)
        except PumpbenchError:
            _log.warning("%s was not taken in", path, exc_info=True)
            if is_ours:
                return False
        else:
            database.checkpoint()
            with suppress(OSError):
                path.unlink()
            return True
    return None


def _note(kept: Connection) -> Json:
    own = select(tables.actions.c.details).where(tables.actions.c.action == RESCUED)
    return kept.scalar(own) or {}


def _is_whole(kept: Connection) -> bool:
    return sealing.is_intact(kept, 1, kept.scalar(select(_runs.c.digest).where(_runs.c.id == 1)))


def _complete(connection: Connection, uuid: str, kept: Connection) -> None:
    """The file has all the points and events, and the samples that the archive lacks."""
    own = select(_runs.c.id, _runs.c.status, _runs.c.sample_count).where(_runs.c.uuid == uuid)
    run = connection.execute(own).one()
    if run.status != Status.RUNNING:
        # Another program has just taken it in.
        return
    for table in (tables.points, tables.events, tables.sample_blocks):
        have = connection.scalar(select(func.count()).where(table.c.run_id == run.id)) or 0
        shift = have if table is tables.sample_blocks else 0
        rest = select(table).where(table.c.run_id == 1, table.c.number >= have - shift)
        for part in kept.execute(rest).mappings():
            place = {"run_id": run.id, "number": part["number"] + shift}
            connection.execute(insert(table), {**part, **place})
    ending = kept.execute(select(_runs).where(_runs.c.id == 1)).mappings().one()
    changes = {name: ending[name] for name in _ENDING}
    changes["sample_count"] = run.sample_count + ending["sample_count"]
    connection.execute(update(_runs).where(_runs.c.id == run.id), changes)
    sealing.seal(connection, run.id)
    log.append(connection, "", RESCUED, {"reason": _note(kept)["reason"]}, uuid)
