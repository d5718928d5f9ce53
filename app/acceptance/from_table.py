"""The verdict on a table of readings."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from pydantic_core import to_jsonable_python

from app.acceptance.job import Job
from app.acceptance.questions import settled_verdict
from app.acceptance.record import Findings, Record, Setup
from app.files.doubts import Inquiry
from app.files.readings import ReadingOptions, ReadingsFile, open_readings
from processing.acceptance import evaluate
from processing.calibration import Calibration
from processing.messages import message

if TYPE_CHECKING:
    from app.files.stands import StandFile


@dataclass(frozen=True)
class TableStand:
    """The stand on which a table's readings were taken."""

    file: "StandFile"
    calibrations: dict[str, Calibration]
    # The day on which the calibrations had to be in date; by default the sheet's, or today.
    tested_on: date | None = None

    def applied_to(self, job: Job) -> Job:
        """Its geometry and water serve where the job states none."""
        settings, own = self.file.settings, job.conditions
        conditions = replace(
            own,
            density=own.density or settings.water.density,
            gauge_height=own.gauge_height or settings.geometry.gauge_height,
            bores=own.bores or settings.geometry.bores,
        )
        return replace(job, conditions=conditions)


def evaluate_file(
    path: Path, job: Job, options: ReadingOptions, stand: TableStand | None = None
) -> Record:
    """Raises a question if another reading of the table would change the verdict."""

    def judge(file: ReadingsFile, own: Job) -> Record:
        return evaluate_readings(file, path.name, own, options, stand)

    job = stand.applied_to(job) if stand else job
    return settled_verdict(open_readings(path, options), job, options, judge).record


def evaluate_readings(
    file: ReadingsFile,
    name: str,
    job: Job,
    options: ReadingOptions,
    stand: TableStand | None = None,
) -> Record:
    job = replace(stand.applied_to(job) if stand else job, speed=options.speed)
    setup, readings, facts = Setup(job, source_file=name), file.readings, job.facts
    if stand and readings:
        # The drivers are imported only for a table that names its stand.
        from app.acceptance.instruments import full_scales, stand_facts, with_errors

        settings, calibrations = stand.file.settings, stand.calibrations
        readings = tuple(with_errors(reading, settings, calibrations) for reading in readings)
        as_run = replace(job, speed=median(reading.speed for reading in readings))
        facts = stand_facts(as_run, settings, calibrations)
        day = _day(stand, file.about.day, options) or facts.tested_on
        facts = replace(facts, tested_on=day, full_scales=full_scales(settings))
        document = to_jsonable_python(stand.file.document)
        setup = Setup(job, document, stand.file.profile_documents, calibrations, name)
    facts = replace(facts, stand_vibration=file.stand_vibration)
    result = evaluate(readings, job.conditions, job.stage, job.rules, facts)
    return Record(setup, dict(enumerate(readings)), Findings(facts, notices=file.notices), result)


def _day(stand: TableStand, written: date | None, options: ReadingOptions) -> date | None:
    """Two days are asked about if a calibration ran out between them."""
    given = stand.tested_on
    if not (given and written):
        return given or written
    dues = (own.due for own in stand.calibrations.values() if own.due)
    if all((given <= due) == (written <= due) for due in dues):
        return given
    question = message(
        "doubt-contradiction", quantity="date", written=str(written), given=str(given)
    )
    choices = {"sheet": "answer-sheet", "option": "answer-option"}
    is_written = Inquiry(options.table.answers).ask("date", question, choices) == "sheet"
    return written if is_written else given
