"""Storing an acceptance run, and reading it back."""

from dataclasses import replace

from app import __version__
from app.acceptance.job import Job
from app.acceptance.record import Findings, Record, Setup
from app.archive.documents import dump, load
from app.wording import UserError, _
from db.database import Database
from db.recorder import Recorder
from db.records import Action, Ending, Header, PointRecord, Run, Status
from db.runs import load_run
from db.standing import CORRECTED, counted
from processing.acceptance import Reading, Result
from processing.messages import Message

ACCEPTANCE = "acceptance"


def header_of(setup: Setup, channels: list[str]) -> Header:
    job = setup.job
    stand = str(setup.stand["name"]) if setup.stand else ""
    return Header(
        ACCEPTANCE,
        job.serial,
        job.stage.name,
        stand,
        job.operator,
        __version__,
        dump(setup),
        channels,
        setup.simulated,
    )


def ending_of(record: Record) -> Ending:
    result = record.result
    return Ending(
        Status(record.status),
        verdict=result.verdict.value if result else None,
        cause=dump(record.cause) if record.cause else None,
        facts=dump(record.findings),
        result=dump(result) if result else None,
    )


def save_record(database: Database, record: Record) -> Record:
    """For a run that was not recorded live."""
    recorder = Recorder(database, header_of(record.setup, []))
    for step, reading in record.readings.items():
        recorder.add_point(PointRecord(step, None, dump(reading)))
    recorder.finish(ending_of(record))
    return replace(record, run_id=recorder.run_id)


def record_of(run: Run) -> Record:
    """As it was tested, with what has been corrected since."""
    record = as_recorded(run)
    for action in counted(run.actions, [CORRECTED]):
        record = corrected(record, action)
    return record


def corrected(record: Record, correction: Action) -> Record:
    details, findings = correction.details, record.findings
    return replace(
        record,
        setup=replace(record.setup, job=load(Job, details["job"])),
        findings=replace(findings, facts=replace(findings.facts, accuracy=details["accuracy"])),
        result=load(Result, details["result"]) if details["result"] else None,
    )


def as_recorded(run: Run) -> Record:
    ending = run.ending
    if run.header.kind != ACCEPTANCE:
        raise UserError(_("run {id} is not an acceptance test"), id=run.summary.id)
    latest = {point.step: point.reading for point in run.points}
    return Record(
        load(Setup, run.header.setup),
        {step: load(Reading, reading) for step, reading in latest.items() if reading},
        load(Findings, ending.facts or {}),
        load(Result, ending.result) if ending.result else None,
        ending.status.value,
        load(Message, ending.cause) if ending.cause else None,
        run.summary.id,
    )


def load_record(database: Database, run_id: int) -> Record:
    return record_of(load_run(database, run_id))
