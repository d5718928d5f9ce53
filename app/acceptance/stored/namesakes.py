"""Stage types and rule sets that bear an official name, but not the figures that go with it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.documents import load
from app.archive.look_alikes import could_pass_for
from app.archive.shelves import RULES, STAGE_TYPES
from app.files.rules import load_rules, rules_from_document, shipped_rules
from app.files.stages import EXAMPLE_STAGE, read_stage, stage_document, stage_from_document
from db import library, log
from db.database import Database
from db.records import UNREADABLE, Action, Json, Summary
from db.search import setups_of
from db.standing import CORRECTED, REVISING, counted
from processing.acceptance import RuleSet
from processing.messages import Message, PumpbenchError, message
from processing.spelling import squash
from processing.stage import StageType

# By the run's UUID.
Namesakes = Mapping[str, Sequence[Message]]
_shipped_rules = cache(load_rules)


def namesakes(database: Database, stage: StageType, rules: RuleSet) -> list[Message]:
    found = [message("type-namesake", name=stage.name)] * _is_false_stage(database, stage)
    return found + [message("rules-namesake", name=rules.name)] * _are_false_rules(database, rules)


def namesakes_by_run(
    database: Database, runs: Sequence[Summary], actions: Mapping[str, Sequence[Action]]
) -> Namesakes:
    """Of each run's latest revision. A damaged run is left for `runs verify` to name."""
    seen: dict[bytes, tuple[Json, Json, list[str]]] = {}
    with suppress(PumpbenchError):
        for uuid, setup in setups_of(database, [run for run in runs if run.kind == ACCEPTANCE]):
            with suppress(*UNREADABLE):
                used = _judged_by(setup["job"], actions[uuid])
                seen.setdefault(log.canonical(used), (*used, []))[2].append(uuid)
    found: dict[str, list[Message]] = {}
    for stage, rules, uuids in seen.values():
        with suppress(PumpbenchError):
            said = namesakes(database, load(StageType, stage), load(RuleSet, rules))
            found |= dict.fromkeys(uuids, said)
    return found


def _judged_by(job: Json, actions: Sequence[Action]) -> tuple[Json, Json]:
    for action in counted(actions, REVISING):
        is_correction = action.action == CORRECTED
        job = action.details["job"] if is_correction else job | {"rules": action.details["rules"]}
    return job["stage"], job["rules"]


def _revisions(database: Database, kind: str, name: str) -> list[Json]:
    names = library.names(database, kind)
    alike = [name] if name in names else [own for own in names if squash(own) == squash(name)]
    return [entry.document for own in alike for entry in library.revisions(database, kind, own)]


def _is_false_stage(database: Database, stage: StageType) -> bool:
    def figures(own: StageType) -> Json:
        return stage_document(own) | {"name": "", "maker": ""}

    kept, official = _revisions(database, STAGE_TYPES, stage.name), []
    for document in kept:
        with suppress(PumpbenchError):
            official.append(stage_from_document(document))
    if could_pass_for(stage.name, (example := read_stage(EXAMPLE_STAGE)).name):
        official.append(example)
    return bool(kept or official) and figures(stage) not in map(figures, official)


def _are_false_rules(database: Database, rules: RuleSet) -> bool:
    def figures(own: RuleSet) -> RuleSet:
        return replace(own, name="", title="", unconfirmed=())

    if rules.name in shipped_rules():
        # No file can take this very name, and the checks of a shipped set grow between releases.
        return rules.criteria != _shipped_rules(rules.name).criteria
    kept = _revisions(database, RULES, rules.name)
    official = [_shipped_rules(n) for n in shipped_rules() if could_pass_for(rules.name, n)]
    for document in kept:
        with suppress(PumpbenchError):
            official.append(rules_from_document(document))
    return bool(kept or official) and figures(rules) not in map(figures, official)
