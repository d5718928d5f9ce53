"""The verdict on a table of readings."""

from dataclasses import replace
from pathlib import Path

from app.acceptance.job import Job
from app.acceptance.record import Findings, Record, Setup
from app.files.readings import ReadingOptions, read_readings
from processing.acceptance import Facts, evaluate


def evaluate_file(path: Path, job: Job, options: ReadingOptions) -> Record:
    file = read_readings(path, job.conditions, options)
    facts = Facts(solids=job.solids, oil=job.oil)
    result = evaluate(file.readings, job.conditions, job.stage, job.rules, facts)
    setup = Setup(replace(job, speed=options.speed), source_file=path.name)
    findings = Findings(facts, notices=file.notices)
    return Record(setup, dict(enumerate(file.readings)), findings, result)
