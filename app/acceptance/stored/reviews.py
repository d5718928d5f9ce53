"""What QA does with a finished run. The run itself never changes; the log grows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from app.acceptance.record import Record
from app.acceptance.stored.runs import record_of
from app.archive.access import Actor, require
from app.archive.documents import dump, load
from app.wording import UserError, _
from db import log, sealing
from db.accounts import AccountRole
from db.database import Database
from db.records import Action, Run
from db.runs import load_run
from processing.acceptance import Result, RuleSet, evaluate
from processing.acceptance.first_method import FIRST_METHOD, evaluate_as_first
from processing.acceptance.verdict import METHOD

REEVALUATED, APPROVED, REJECTED = "re-evaluated", "approved", "rejected"
METHODS: dict[int, Callable[..., Result]] = {FIRST_METHOD: evaluate_as_first, METHOD: evaluate}


@dataclass(frozen=True)
class Standing:
    """Where a run stands after all that was done to it."""

    # 1 is the original.
    revision: int
    verdict: str | None
    # The last decision on the latest revision.
    review: Action | None


def standing(verdict: str | None, actions: Sequence[Action]) -> Standing:
    later = _reevaluations(actions)
    if later:
        verdict = later[-1].details["result"]["verdict"]
    return Standing(len(later) + 1, verdict, review_of(actions, len(later) + 1))


def review_of(actions: Sequence[Action], revision: int) -> Action | None:
    # By UUID, because two databases may number the revisions of one run differently.
    key = [None, *(action.uuid for action in _reevaluations(actions))][revision - 1]
    reviews = [a for a in actions if a.action in (APPROVED, REJECTED) and a.details["of"] == key]
    return reviews[-1] if reviews else None


def revisions(run: Run) -> list[Record]:
    original = record_of(run)
    return [original, *(_revised(original, action) for action in _reevaluations(run.actions))]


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
    record = _under(record_of(run), rules)
    result = recompute(record)
    with database.writing() as connection:
        details = {"rules": dump(rules), "result": dump(result)}
        log.append(connection, author, REEVALUATED, details, run.summary.uuid)
    return replace(record, result=result)


def review(
    database: Database,
    actor: Actor,
    run_id: int,
    comment: str,
    *,
    approve: bool,
    seen: int | None = None,
) -> None:
    """On the latest revision, which must be the one `seen`. It signs any verdict."""
    author = require(database, actor, AccountRole.QA)
    if not author.strip():
        raise UserError(_("a review needs the reviewer's name"))
    if not (approve or comment.strip()):
        raise UserError(_("a rejection needs a comment"))
    run = sound_run(database, run_id)
    with database.writing() as connection:
        later = _reevaluations(log.actions_on(connection, [run.summary.uuid]))
        if seen not in (None, len(later) + 1):
            raise UserError(_("only the latest revision can be reviewed"))
        details = {"comment": comment.strip(), "of": later[-1].uuid if later else None}
        log.append(connection, author, APPROVED if approve else REJECTED, details, run.summary.uuid)


def is_intact(database: Database, run: Run) -> bool:
    """A run that is still being recorded has no digest to fail."""
    summary = run.summary
    sealed = [a.details.get("digest") for a in run.actions if a.action == log.FINISHED]
    if summary.digest is None and not sealed:
        return run.ending.result is None
    with database.reading() as connection:
        return sealed[:1] == [summary.digest] and sealing.is_intact(
            connection, summary.id, summary.digest
        )


def sound_run(database: Database, run_id: int) -> Run:
    run = load_run(database, run_id)
    if not is_intact(database, run):
        raise UserError(_("run {id} was changed after it finished"), id=run_id)
    if run.ending.result is None:
        raise UserError(_("run {id} has no verdict"), id=run_id)
    return run


def _reevaluations(actions: Sequence[Action]) -> list[Action]:
    return [action for action in actions if action.action == REEVALUATED]


def _under(record: Record, rules: RuleSet) -> Record:
    return replace(record, setup=replace(record.setup, job=replace(record.job, rules=rules)))


def _revised(original: Record, action: Action) -> Record:
    record = _under(original, load(RuleSet, action.details["rules"]))
    return replace(record, result=load(Result, action.details["result"]))
