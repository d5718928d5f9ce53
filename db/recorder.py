"""Writes a run as it happens. No method but `finish` ever waits for the disk."""

import logging
import struct
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from itertools import starmap
from typing import NamedTuple

from sqlalchemy import Connection, insert, update

from db import journal, liveness, log, rescue, sealing, sqlite, tables
from db.database import Database
from db.records import Ending, Header, Json, PointRecord, Status
from processing.messages import Message, PumpbenchError, message
from processing.spelling import squash

_log = logging.getLogger(__name__)
# With the commit itself, this keeps the loss at a kill under 0.25 s.
COMMIT_PERIOD = 0.1
# How long writing may keep failing before the run is told to stop.
PATIENCE = 30.0

# A slow poll would otherwise leave a block for every row, and be slow to read back.
_SHORTEST_BLOCK = 200
# A backlog is written in parts that fit the processor's cache, as each is copied several times.
_BATCH_BYTES = 250_000


class _Block(NamedTuple):
    rows: int
    numbers: bytes
    qualities: bytes


@dataclass
class _Saved:
    """What has been committed."""

    # One for each block. The run is sealed as it was measured, whatever the file holds by then.
    fingerprints: tuple[bytes, ...] = ()
    rows: int = 0
    # The last block, while it is short enough to be written again with more rows.
    tail: _Block | None = None
    points: int = 0
    events: int = 0


@dataclass
class _Backlog:
    # Blocks are dropped once saved. Points and events are few, and all are kept for a rescue.
    blocks: list[_Block] = field(default_factory=list)
    points: list[PointRecord] = field(default_factory=list)
    events: list[tuple[float, Json]] = field(default_factory=list)


class Recorder:
    def __init__(
        self,
        database: Database,
        header: Header,
        patience: float = PATIENCE,
        *,
        started: datetime | None = None,
    ) -> None:
        """`started` is for a test that was made before it is recorded."""
        self._database, self._header, self._patience = database, header, patience
        self.uuid = uuid.uuid4().hex
        self._started = started or datetime.now(UTC)
        self._incoming: deque[_Block] = deque()
        self._backlog, self._saved = _Backlog(), _Saved()
        self._pack_numbers = struct.Struct(f"<{1 + len(header.channels)}d").pack
        self._ending: Ending | None = None
        self._finishing = threading.Event()
        self._failure: tuple[float, Message] | None = None
        if sqlite.is_on_share(database.local_path()):
            raise PumpbenchError("database-on-share", in_file=database.name)
        database.wake()
        # Taken before the row exists, so that no reader sees a running run without it.
        self._lock = liveness.hold(database.local_path(), self.uuid)
        try:
            with database.writing() as connection:
                self.run_id = self._insert_run(connection)
                journal.refresh(connection, self.run_id)
        except BaseException:
            liveness.let_go(self._lock)
            raise
        self._thread = threading.Thread(target=self._write_on, name="recorder", daemon=True)
        self._thread.start()

    def add_row(self, time: float, values: Sequence[float], qualities: Sequence[int]) -> None:
        self.add_block([(time, *values)], bytes(qualities))

    def add_block(self, rows: Sequence[Sequence[float]], qualities: bytes) -> None:
        """Each row is a time and then a value for each channel. Each value has a quality byte."""
        count, width = len(rows), len(self._header.channels)
        try:
            numbers = b"".join(starmap(self._pack_numbers, rows))
        except struct.error as error:
            raise ValueError("a row must have a time and one number for each channel") from error
        if len(qualities) != count * width:
            raise ValueError("a row must have one quality for each channel")
        self._incoming.append(_Block(count, numbers, qualities))

    def add_point(self, point: PointRecord) -> None:
        self._backlog.points.append(point)

    def add_event(self, time: float, event: Json) -> None:
        self._backlog.events.append((time, event))

    @property
    def problem(self) -> Message | None:
        """Why nothing has been saved for too long, if so."""
        failure = self._failure
        return failure[1] if failure and time.monotonic() - failure[0] > self._patience else None

    def finish(self, ending: Ending) -> None:
        """If the archive will not take the rest, saves it in a new file and says where."""
        self._ending = ending
        self._finishing.set()
        self._thread.join()
        try:
            if self._failure:
                reason = self._failure[1].values["reason"]
                raise PumpbenchError("run-rescued", reason=reason, path=self._rescue(reason))
        finally:
            # Only now, or a reader would seal the run as interrupted before its rescue is there.
            liveness.let_go(self._lock)
        self._database.checkpoint()

    def _write_on(self) -> None:
        while True:
            self._finishing.wait(COMMIT_PERIOD)
            ending, attempted = self._ending, time.monotonic()
            try:
                incoming = self._incoming
                self._backlog.blocks += [incoming.popleft() for _ in range(len(incoming))]
                self._commit(ending)
                self._failure = None
            except Exception as error:  # noqa: BLE001 - kept as the recorder's problem
                if not self._failure:
                    _log.warning("recording failed", exc_info=True)
                values = error.message.values if isinstance(error, PumpbenchError) else {}
                said = message("recorder-failed", reason=values.get("reason", repr(error)))
                self._failure = (self._failure[0] if self._failure else attempted, said)
                time.sleep(COMMIT_PERIOD)
            if ending and (not self._failure or self.problem):
                return

    def _commit(self, ending: Ending | None) -> None:
        backlog, saved = self._backlog, self._saved
        counts = (len(backlog.points), len(backlog.events))
        if backlog.blocks or ending or counts != (saved.points, saved.events):
            with self._database.writing() as connection:
                now_saved = self._write(connection, self.run_id, saved, ending)
            self._saved = now_saved
            backlog.blocks.clear()

    def _write(
        self, connection: Connection, run_id: int, saved: _Saved, ending: Ending | None
    ) -> _Saved:
        backlog = self._backlog
        for batch in _batches(backlog.blocks):
            saved = _write_samples(connection, run_id, saved, batch)
        points = [asdict(point) for point in backlog.points[saved.points :]]
        events = [{"time": t, "message": said} for t, said in backlog.events[saved.events :]]
        for table, rows, first in (
            (tables.points, points, saved.points),
            (tables.events, events, saved.events),
        ):
            if rows:
                numbered = enumerate(rows, first)
                connection.execute(
                    insert(table), [{"run_id": run_id, "number": n, **row} for n, row in numbered]
                )
        changes: Json = {"sample_count": saved.rows}
        if ending:
            changes |= vars(ending) | {"finished_at": datetime.now(UTC)}
        connection.execute(update(tables.runs).where(tables.runs.c.id == run_id), changes)
        if ending:
            sealing.seal(connection, run_id, saved.fingerprints)
        return replace(saved, points=saved.points + len(points), events=saved.events + len(events))

    def _insert_run(self, connection: Connection, new_uuid: str | None = None) -> int:
        row = vars(self._header) | {
            "uuid": new_uuid or self.uuid,
            "serial_key": squash(self._header.serial),
            "status": Status.RUNNING,
            "started_at": self._started,
            "sample_count": 0,
        }
        return int(
            connection.execute(insert(tables.runs).returning(tables.runs.c.id), row).one()[0]
        )

    def _rescue(self, reason: str | float) -> str:
        """All points, the ending, and the samples that the archive lacks, as a run of its own."""
        note = {"archive": self._database.name, "reason": reason}
        for path in rescue.places(self.uuid):
            try:
                with Database(path) as kept, kept.writing() as connection:
                    run_id = self._insert_run(connection, uuid.uuid4().hex)
                    self._write(connection, run_id, _Saved(), self._ending)
                    log.append(connection, "", rescue.RESCUED, note)
            except PumpbenchError:
                _log.warning("no rescue in %s", path.parent, exc_info=True)
            else:
                return str(path)
        raise PumpbenchError("run-not-saved", reason=reason)


def _batches(blocks: list[_Block]) -> Iterator[list[_Block]]:
    start = size = 0
    for end, block in enumerate(blocks, 1):
        size += len(block.numbers)
        if size >= _BATCH_BYTES or end == len(blocks):
            yield blocks[start:end]
            start, size = end, 0


def _write_samples(connection: Connection, run_id: int, saved: _Saved, new: list[_Block]) -> _Saved:
    parts, table = [saved.tail, *new] if saved.tail else new, tables.sample_blocks
    row = {
        name: b"".join(getattr(part, name) for part in parts) for name in ("numbers", "qualities")
    }
    block = _Block(sum(part.rows for part in parts), **row)
    before = saved.fingerprints[:-1] if saved.tail else saved.fingerprints
    number = len(before)
    if saved.tail:
        last = update(table).where(table.c.run_id == run_id, table.c.number == number)
        connection.execute(last, row)
    else:
        connection.execute(insert(table), {"run_id": run_id, "number": number, **row})
    return replace(
        saved,
        fingerprints=(*before, sealing.fingerprint((number, block.numbers, block.qualities))),
        rows=saved.rows + sum(part.rows for part in new),
        tail=block if block.rows < _SHORTEST_BLOCK else None,
    )
