"""What goes into the archive and comes out of it. The documents inside are the application's."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
# What reading a value that is no longer JSON, a date or bytes, or lacks its keys, raises.
UNREADABLE = (ValueError, TypeError, AttributeError, KeyError)


class Status(StrEnum):
    RUNNING = "running"
    COMPLETED = "completed"
    ABORTED = "aborted"
    # Its recorder died.
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Header:
    """What is known of a run when it starts."""

    kind: str
    serial: str
    stage_type: str
    stand: str
    operator: str
    program_version: str
    setup: Json
    channels: list[str] = field(default_factory=list)
    simulated: bool = False


@dataclass(frozen=True)
class Ending:
    status: Status
    verdict: str | None = None
    cause: Json | None = None
    facts: Json | None = None
    result: Json | None = None


@dataclass(frozen=True)
class Summary:
    """The serial number and the stage type are as corrected; the verdict is the original one."""

    id: int
    uuid: str
    kind: str
    status: Status
    verdict: str | None
    serial: str
    stage_type: str
    stand: str
    operator: str
    started_at: datetime
    finished_at: datetime | None
    sample_count: int
    simulated: bool
    # None until the run has finished.
    digest: str | None
    # The protocol's.
    number: str = ""
    # What is said of the section and its order, but for the notes.
    details: dict[str, str] = field(default_factory=dict, hash=False)
    # The run whose test this one went on with, and the one that went on with this.
    continues: int | None = None
    continued_by: int | None = None


@dataclass(frozen=True)
class PointRecord:
    step: int
    # Seconds from the run's start; None for a point from a file or from an earlier run.
    time: float | None
    # None withdraws the point.
    reading: Json | None


@dataclass(frozen=True)
class Action:
    """An entry of the log."""

    uuid: str
    run_uuid: str | None
    time: datetime
    author: str
    action: str
    details: Json
    # The rest differs between archives: its place in the log, and the archive that sent it here.
    entry: int = field(default=0, compare=False)
    source: str | None = field(default=None, compare=False)
    # A revision or a decision from elsewhere that is shown here, but does not count.
    held: bool = field(default=False, compare=False)

    @property
    def origin(self) -> str | None:
        """The archive in which it was made. The first format did not record it."""
        origin: str | None = self.details.get("origin", self.source)
        return origin


@dataclass(frozen=True)
class Run:
    summary: Summary
    header: Header
    ending: Ending
    # In the order taken, replaced ones included.
    points: list[PointRecord]
    events: list[tuple[float, Json]]
    actions: list[Action]


@dataclass(frozen=True)
class Samples:
    """One row for each poll, one column for each channel, in SI."""

    channels: list[str]
    times: NDArray[np.float64]
    values: NDArray[np.float64]
    qualities: NDArray[np.uint8]
