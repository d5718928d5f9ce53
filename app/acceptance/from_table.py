"""The verdict on a table of readings."""

from dataclasses import replace
from pathlib import Path

from app.acceptance.job import Job
from app.acceptance.record import Findings, Record, Setup
from app.files.readings import ReadingOptions, ReadingsFile, read_readings
from processing.acceptance import Facts, evaluate


def evaluate_file(path: Path, job: Job, options: ReadingOptions) -> Record:
    return evaluate_readings(read_readings(path, job.conditions, options), path.name, job, options)


def evaluate_readings(file: ReadingsFile, name: str, job: Job, options: ReadingOptions) -> Record:
    facts = Facts(solids=job.solids, oil=job.oil)
    result = evaluate(file.readings, job.conditions, job.stage, job.rules, facts)
    setup = Setup(replace(job, speed=options.speed), source_file=name)
    findings = Findings(facts, notices=file.notices)
    return Record(setup, dict(enumerate(file.readings)), findings, result)
