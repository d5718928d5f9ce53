"""Correcting what was typed of a section. The correction is a revision; the original stays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from statistics import median

from app.acceptance.job import DETAILS, Job, checked_details
from app.acceptance.record import Record
from app.acceptance.stored.reviews import add_to_log, intact_run, recompute, revisions, under
from app.archive.access import Actor, require
from app.archive.documents import dump, load
from app.files.stand_settings import StandSettings
from app.wording import UserError, _
from db.accounts import AccountRole
from db.database import Database
from db.records import Json
from db.standing import CORRECTED, REEVALUATED, REVISING, standing
from processing.acceptance import RuleSet
from processing.calibration import Calibration
from processing.schema import validate
from processing.stage import StageType

# A stand's errors at the nominal flow, which depend on the section.
Accuracy = Callable[[Job, StandSettings, Mapping[str, Calibration]], dict[str, float]]


@dataclass(frozen=True)
class Correction:
    """What is None or not named stays as it is. Empty text clears a detail."""

    serial: str | None = None
    stages: int | None = None
    stage: StageType | None = None
    details: dict[str, str] = field(default_factory=dict)

    def applied_to(self, job: Job) -> Job:
        stages = job.conditions.stages if self.stages is None else self.stages
        serial = job.serial if self.serial is None else self.serial.strip()
        if self.serial is not None and not serial:
            raise UserError(_("enter the section's serial number"))
        if not (1 <= stages <= 2000 and stages % 1 == 0):
            raise UserError(_("the number of stages is a whole number from 1 to 2000"))
        details = checked_details({k: v for k, v in (job.details | self.details).items() if v})
        conditions, stage = replace(job.conditions, stages=stages), self.stage or job.stage
        if stage != job.stage:
            # The test was run as it was run, whatever the right type would have asked for.
            job = replace(job, rotation=job.rotation or job.stage.rotation, speed=job.test_speed)
        return replace(job, serial=serial, conditions=conditions, stage=stage, details=details)


def correct(
    database: Database,
    actor: Actor,
    run_id: int,
    correction: Correction,
    reason: str,
    accuracy: Accuracy,
    seen: int | None = None,
) -> Record:
    author = require(database, actor, AccountRole.QA, AccountRole.ENGINEER)
    if not (author.strip() and reason.strip()):
        raise UserError(_("a correction needs a name and a reason"))
    run = intact_run(database, run_id)
    records = revisions(run)
    job = correction.applied_to(records[-1].job)
    if job == records[-1].job:
        raise UserError(_("the correction changes nothing"))
    record, details = _corrected(records[-1], job, accuracy)
    entry = (CORRECTED, details | {"comment": reason.strip()})
    add_to_log(database, run, author, [entry], seen or len(records))
    return record


def adopt(database: Database, actor: Actor, run_id: int, accuracy: Accuracy) -> Record:
    """Makes here, on this archive's authority, the revisions that wait from other archives."""
    author = require(database, actor, AccountRole.QA)
    if not author.strip():
        raise UserError(_("a review needs the reviewer's name"))
    run = intact_run(database, run_id)
    records, entries = revisions(run), []
    record = records[-1]
    for action in standing(run.summary.verdict, run.actions).unsettled:
        if action.action not in REVISING:
            continue
        if action.action == REEVALUATED:
            record = under(record, load(RuleSet, action.details["rules"]))
            result = recompute(record)
            record = replace(record, result=result)
            details = {"rules": dump(record.job.rules), "result": dump(result)}
        else:
            job = _as_correction(action.details).applied_to(record.job)
            record, details = _corrected(record, job, accuracy)
            details["comment"] = action.details["comment"]
        entries.append((action.action, details | {"settles": [action.uuid]}))
    if not entries:
        raise UserError(_("run {id} has no revision from another archive waiting"), id=run_id)
    add_to_log(database, run, author, entries, len(records))
    return record


def _as_correction(details: Json) -> Correction:
    """Only what it changed, so that it does not undo a correction that was made here."""
    job, changed = load(Job, details["job"]), {name for name, _old, _new in details["changes"]}
    return Correction(
        job.serial if "serial" in changed else None,
        job.conditions.stages if "stages" in changed else None,
        job.stage if "type" in changed else None,
        {key: job.details.get(key, "") for key in DETAILS if key in changed},
    )


def _corrected(before: Record, job: Job, accuracy: Accuracy) -> tuple[Record, Json]:
    """By the method of the revision before, so that only the correction can change the verdict."""
    setup, facts, old = replace(before.setup, job=job), before.findings.facts, before.job
    is_other_section = (job.stage, job.conditions) != (old.stage, old.conditions)
    if is_other_section and setup.stand and facts.accuracy and before.result:
        as_run = replace(job, speed=median(r.speed for r in before.readings.values()))
        errors = accuracy(as_run, validate(StandSettings, setup.stand), setup.calibrations)
        facts = replace(facts, accuracy=errors)
    record = replace(before, setup=setup, findings=replace(before.findings, facts=facts))
    if before.result and (is_other_section or job.facts != old.facts):
        record = replace(record, result=recompute(record, before.result.method))
    return record, {
        "job": dump(job),
        "accuracy": facts.accuracy,
        "result": dump(record.result) if record.result else None,
        "changes": _changes(old, job),
    }


def _changes(old: Job, new: Job) -> list[tuple[str, str, str]]:
    pairs = {
        "serial": (old.serial, new.serial),
        "stages": (old.conditions.stages, new.conditions.stages),
    } | {key: (old.details.get(key, ""), new.details.get(key, "")) for key in DETAILS}
    changes = [(name, str(was), str(now)) for name, (was, now) in pairs.items() if was != now]
    return changes + [("type", old.stage.name, new.stage.name)] * (old.stage != new.stage)
