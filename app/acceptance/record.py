"""An acceptance run as the application sees it, whether live, stored, or read from a file."""

from dataclasses import dataclass, field
from typing import Any

from app.acceptance.job import Job
from processing.acceptance import Facts, Performance, Reading, Result, characterise
from processing.acceptance.idle import IdleCurve
from processing.calibration import Calibration
from processing.messages import Message


@dataclass(frozen=True)
class Setup:
    """All that a run started from, so that it can be recomputed whatever is edited later."""

    job: Job
    # The stand file and its profiles as written; None for a table of readings.
    stand: dict[str, Any] | None = None
    profiles: dict[str, dict[str, Any]] = field(default_factory=dict)
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    source_file: str | None = None
    # The UUID of the run whose points this one took over.
    continues: str | None = None

    @property
    def simulated(self) -> bool:
        return bool(self.stand and self.stand.get("simulated"))


@dataclass(frozen=True)
class Findings:
    """What became known during a run, beside its points."""

    facts: Facts = field(default_factory=Facts)
    idle: IdleCurve | None = None
    # None where there was no stand to stop, or the recorder died first.
    stop_confirmed: bool | None = None
    notices: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Record:
    setup: Setup
    # By step of the plan, or by row of the table.
    readings: dict[int, Reading]
    findings: Findings
    # None for an unfinished run.
    result: Result | None
    status: str = "completed"
    cause: Message | None = None
    run_id: int | None = None

    @property
    def job(self) -> Job:
        return self.setup.job

    @property
    def ordered_readings(self) -> list[Reading]:
        return [self.readings[step] for step in sorted(self.readings)]

    @property
    def performance(self) -> Performance:
        if self.result:
            return self.result.performance
        job = self.job
        return characterise(
            self.ordered_readings, job.conditions, job.stage.speed, job.rules.degree
        )

    @property
    def notices(self) -> tuple[Message, ...]:
        return (*self.findings.notices, *(self.result.performance.notices if self.result else ()))
