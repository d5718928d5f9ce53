"""The verdict on a table, given only if no other plausible reading of the table would change it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from app.acceptance.job import Job
from app.acceptance.record import Record
from app.files.circumstances import About, one_value
from app.files.columns import Column
from app.files.doubts import Answers, Doubt, settle
from app.files.measurements import head_series
from app.files.readings import ReadingOptions, ReadingsFile, readings_in
from app.files.sheets.written_checks import checked_against_sheet
from app.files.tables import Source, Table
from processing.messages import located, message
from processing.spelling import squash

Judge = Callable[[ReadingsFile, Job], Record]


@dataclass(frozen=True)
class Judged:
    record: Record
    about: About

    @property
    def verdict(self) -> str | None:
        return self.record.result.verdict if self.record.result else None


def settled_verdict(source: Source, job: Job, options: ReadingOptions, judge: Judge) -> Judged:
    """Raises `Question` where the verdict hangs on a doubt."""

    def read(trial: Answers) -> tuple[Judged, list[Doubt]]:
        table = source.read(trial)
        with located(**table.place):
            file = readings_in(table, job.conditions, options)
            own_job = _completed(job, file.about, table)
            judged = Judged(judge(replace(file, notices=tuple(table.notices)), own_job), file.about)
            # A protocol's file lacks what the stand knew, such as a calibration out of date.
            if judged.verdict == "PASS" and table.recorded not in (None, "PASS"):
                question = message("doubt-protocol", verdict=table.recorded or "")
                table.inquiry.ask("protocol", question, {"readings": "answer-readings"})
        return judged, table.inquiry.doubts

    judged, passed = settle(read, lambda one, other: one.verdict == other.verdict, slight=True)
    findings = judged.record.findings
    findings = replace(findings, notices=(*findings.notices, *passed))
    return replace(judged, record=replace(judged.record, findings=findings))


def _completed(job: Job, said: About, table: Table) -> Job:
    """With what the sheet says and the options do not."""
    if job.rotation and said.rotation and job.rotation is not said.rotation:
        question = message("doubt-rotation", written=said.rotation, given=job.rotation)
        table.inquiry.ask("rotation", question, {"option": "answer-option"})
    elif said.rotation and said.rotation is not job.stage.rotation:
        table.notices.append(message("rotation-differs", written=said.rotation))
    for column, written, given in (
        (Column.SERIAL, said.serial, job.serial),
        (Column.NAME, said.stage_type, job.stage.name),
    ):
        if written and given and not is_same_name(written, given, exactly=column is Column.SERIAL):
            table.notices.append(
                message("name-differs", quantity=column, written=written, given=given)
            )
    typed = {
        check.name: checked_against_sheet(table, check, job.typed.get(check.name))
        for check in job.section_rules.typed_checks
    }
    return replace(
        job,
        conditions=replace(job.conditions, gauge_height=_gauge_height(job, table)),
        typed={name: own for name, own in (job.typed | typed).items() if own is not None},
        serial=job.serial or said.serial,
        rotation=job.rotation or said.rotation,
        solids=one_value(table, Column.SOLIDS, job.solids),
        oil=one_value(table, Column.OIL, job.oil),
    )


def _gauge_height(job: Job, table: Table) -> float:
    """A head that the plant has worked out has the gauges' height in it."""
    given, head = job.conditions.gauge_height, head_series(table)
    if head and head.column is Column.HEAD:
        return given
    return one_value(table, Column.GAUGE_HEIGHT, given or None) or 0.0


def is_same_name(written: str, given: str, *, exactly: bool = False) -> bool:
    """A section's name is often that of its stage type with more added."""
    one, other = squash(written), squash(given)
    return one == other or (not exactly and (one in other or other in one))
