"""What QA does with a finished run. The run itself never changes; the log grows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from app.acceptance.record import Record
from app.acceptance.stored.runs import as_recorded, corrected
from app.archive.access import Actor, require
from app.archive.documents import dump, load
from app.archive.plant import plant_of
from app.wording import UserError, _
from db import journal, log, sealing
from db.accounts import AccountRole
from db.database import Database
from db.records import Action, Json, Run, Status
from db.runs import load_run
from db.standing import APPROVED as APPROVED
from db.standing import REEVALUATED as REEVALUATED
from db.standing import REJECTED as REJECTED
from db.standing import REVISING, counted
from db.standing import Standing as Standing
from db.standing import review_of as review_of
from db.standing import standing as standing
from processing.acceptance import Result, RuleSet, evaluate
from processing.acceptance.first_method import FIRST_METHOD, evaluate_as_first
from processing.acceptance.verdict import METHOD
from processing.spelling import squash

METHODS: dict[int, Callable[..., Result]] = {FIRST_METHOD: evaluate_as_first, METHOD: evaluate}


def revisions(run: Run) -> list[Record]:
    records = [as_recorded(run)]
    for action in counted(run.actions, REVISING):
        records.append(_revised(records[-1], action))
    return records


def revision_of(run: Run, number: int | None) -> tuple[int, Record]:
    """The latest, if no number is given."""
    records = revisions(run)
    if number is not None and not 1 <= number <= len(records):
        raise UserError(_("run {id} has no revision {number}"), id=run.summary.id, number=number)
    return number or len(records), records[(number or len(records)) - 1]


def recompute(record: Record, method: int = METHOD) -> Result:
    job, own = record.job, record.job.facts
    # The first method's runs kept these in the job alone.
    facts = replace(record.findings.facts, repaired=own.repaired, housing=own.housing)
    return METHODS[method](record.ordered_readings, job.conditions, job.stage, job.rules, facts)


def reevaluate(database: Database, actor: Actor, run_id: int, rules: RuleSet) -> Record:
    author = require(database, actor, AccountRole.QA, AccountRole.ENGINEER)
    run = sound_run(database, run_id)
    records = revisions(run)
    record = under(records[-1], rules)
    result = recompute(record)
    details = {"rules": dump(rules), "result": dump(result)}
    add_to_log(database, run, author, [(REEVALUATED, details)], len(records))
    return replace(record, result=result)


def review(
    database: Database,
    actor: Actor,
    run_id: int,
    comment: str,
    *,
    approve: bool,
    seen: int | None = None,
    settles: Sequence[Action] = (),
) -> None:
    """On the latest revision, which must be the one `seen`. It signs any verdict.

    It `settles` the entries from other archives that the reviewer has been shown.
    """
    author = require(database, actor, AccountRole.QA)
    if not author.strip():
        raise UserError(_("a review needs the reviewer's name"))
    if not (approve or comment.strip()):
        raise UserError(_("a rejection needs a comment"))
    run = sound_run(database, run_id)
    if approve and not plant_of(database).may_approve_own and _made_by(database, run, author):
        raise UserError(_("this plant does not let anyone approve a run of their own"))
    later = counted(run.actions, REVISING)
    details: Json = {"comment": comment.strip(), "of": later[-1].uuid if later else None}
    if settles:
        details["settles"] = [action.uuid for action in settles]
    entry = (APPROVED if approve else REJECTED, details)
    add_to_log(database, run, author, [entry], len(later) + 1 if seen is None else seen)


def _made_by(database: Database, run: Run, name: str) -> bool:
    """Wholly, or in the part that it took over."""
    job, earlier = as_recorded(run).job, run.summary.continues
    if squash(name) in (squash(job.operator), squash(job.login)):
        return True
    return earlier is not None and _made_by(database, load_run(database, earlier), name)


def add_to_log(
    database: Database, run: Run, author: str, entries: Sequence[tuple[str, Json]], seen: int
) -> None:
    """Unless someone has added a revision after the one `seen`."""
    summary = run.summary
    with database.writing() as connection:
        if standing(summary.verdict, log.actions_on(connection, [summary.uuid])).revision != seen:
            raise UserError(_("only the latest revision can be reviewed"))
        for action, details in entries:
            log.append(connection, author, action, details, summary.uuid)
        journal.refresh(connection, summary.id)
    database.checkpoint()


def is_intact(database: Database, run: Run) -> bool:
    """With its revisions and decisions. A run that is being recorded has no digest to fail."""
    summary, sealed = run.summary, log.seal_of(run.actions)
    if summary.digest is None and not sealed:
        return run.ending.result is None
    with database.reading() as connection:
        return (
            sealed.get("digest", "") == summary.digest
            and sealing.is_intact(connection, summary.id, summary.digest)
            and log.is_intact(connection, summary.uuid)
        )


def intact_run(database: Database, run_id: int) -> Run:
    """To add to. A run whose recorder has died is sealed first."""
    run = load_run(database, run_id)
    if run.summary.status is Status.INTERRUPTED and run.summary.digest is None:
        database.wake()
        run = load_run(database, run_id)
    if _unchanged(database, run).summary.digest is None:
        raise UserError(_("run {id} has not finished"), id=run_id)
    return run


def sound_run(database: Database, run_id: int) -> Run:
    run = _unchanged(database, load_run(database, run_id))
    if run.ending.result is None:
        raise UserError(_("run {id} has no verdict"), id=run_id)
    return run


def _unchanged(database: Database, run: Run) -> Run:
    if not is_intact(database, run):
        raise UserError(_("run {id} was changed after it finished"), id=run.summary.id)
    return run


def under(record: Record, rules: RuleSet) -> Record:
    return replace(record, setup=replace(record.setup, job=replace(record.job, rules=rules)))


def _revised(before: Record, action: Action) -> Record:
    if action.action != REEVALUATED:
        return corrected(before, action)
    record = under(before, load(RuleSet, action.details["rules"]))
    return replace(record, result=load(Result, action.details["result"]))
