"""The window's alarms: those that wait to be acknowledged, and all that have been."""

import logging
from concurrent.futures import Executor
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.archive.alarms import LEFT_UNSAFE, AlarmEntry, is_alarm, keep_alarm, stored_alarms
from app.bench.console import Alarm, Event, Notice
from app.bench.live import LiveRun
from db.database import Database
from processing.messages import Message, PumpbenchError

_log = logging.getLogger(__name__)


class AlarmBook(QObject):
    """An alarm sounds whether or not the archive takes it, and outlives the program if it does."""

    raised = Signal(object)
    changed = Signal()

    def __init__(self, database: Database, worker: Executor) -> None:
        super().__init__()
        self._database, self._worker = database, worker
        self._of_run: list[Message] = []
        self.entries: list[AlarmEntry] = []
        try:
            self.entries = stored_alarms(database)
        except PumpbenchError:
            _log.exception("the list of alarms cannot be read")

    @property
    def waiting(self) -> list[AlarmEntry]:
        """The gravest first, and then the earliest, which is most likely the cause of the rest."""
        own = (entry for entry in self.entries if entry.is_waiting_here)
        return sorted(own, key=lambda entry: not entry.may_be_running)

    def sound(self, entry: AlarmEntry) -> None:
        """One that is still waiting is not listed again."""
        if not any((own.cause, own.stand) == (entry.cause, entry.stand) for own in self.waiting):
            self.entries.append(entry)
            self._keep(entry, "pumpbench")
        self.changed.emit()
        self.raised.emit(entry)

    def acknowledge(self, name: str, entries: list[AlarmEntry]) -> None:
        for index, entry in enumerate(self.entries):
            if entry in entries:
                self.entries[index] = entry.acknowledged(name)
                self._keep(self.entries[index], name)
        self.changed.emit()

    @property
    def run_left_turning(self) -> bool:
        """Whether the latest run may have left the pump running."""
        return any(AlarmEntry(cause).may_be_running for cause in self._of_run)

    def new_run(self) -> None:
        self._of_run = []

    def look_at(self, run: LiveRun[Any], events: list[Event], *, over: bool) -> None:
        """Sounds once for each thing that goes wrong in a run, as soon as it is known."""
        causes = [getattr(run, "trip", None), *map(alarm_in, events)]
        if over and run.record is not None:
            causes.append(run.record.cause)
        settings, job = run.stand_file.settings, getattr(run, "job", None)
        for cause in causes:
            if cause and is_alarm(cause) and cause not in self._of_run:
                self._of_run.append(cause)
                serial = job.serial if job else ""
                self.sound(AlarmEntry(cause, settings.name, serial, settings.simulated))

    def _keep(self, entry: AlarmEntry, author: str) -> None:
        def keep() -> None:
            try:
                keep_alarm(self._database, entry, author)
            except PumpbenchError:
                _log.exception("an alarm was not stored: %s", entry)

        self._worker.submit(keep)


def alarm_in(event: Event) -> Message | None:
    if isinstance(event, Alarm) or (
        isinstance(event, Notice) and event.message.code in LEFT_UNSAFE
    ):
        return event.message
    return None
