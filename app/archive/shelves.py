"""Stage types, rule sets and stands kept in the archive by name."""

import difflib
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from app.archive.access import Actor, engineer
from app.archive.look_alikes import could_pass_for
from app.files.rules import rules_document, rules_from_document, shipped_rules
from app.files.stages import EXAMPLE_STAGE, read_stage, stage_document, stage_from_document
from app.files.stands import StandFile, stand_from_document
from app.wording import UserError, _
from db import library
from db.database import Database
from db.library import Entry
from processing.spelling import fold
from processing.stage import StageType

STAGE_TYPES, RULES, STANDS = "stage-type", "rules", "stand"


def find_entry(database: Database, kind: str, name: str) -> Entry | None:
    """By its exact name, or the only one that differs in case or in look-alike letters."""
    if revisions := library.revisions(database, kind, name):
        return revisions[-1]
    alike = [e for e in library.latest(database, kind) if fold(e.name) == fold(name.strip())]
    return alike[0] if len(alike) == 1 else None


def save_stage(
    database: Database, actor: Actor, stage: StageType, *, importing: bool = False
) -> tuple[int, bool]:
    """The revision that holds this curve, and whether it is a new one."""
    author, document = engineer(database, actor), stage_document(stage)
    return library.save(database, STAGE_TYPES, stage.name, document, author, importing=importing)


def stage_documents(database: Database) -> dict[str, dict[str, Any]]:
    """The example is always there, so that a first start has something to test."""
    stored = {entry.name: entry.document for entry in library.latest(database, STAGE_TYPES)}
    example = stage_document(read_stage(EXAMPLE_STAGE))
    return stored | {example["name"]: stored.get(example["name"], example)}


def stage_names(database: Database) -> list[str]:
    return list(stage_documents(database))


def named_stage(database: Database, name: str) -> StageType:
    if entry := find_entry(database, STAGE_TYPES, name):
        return stage_from_document(entry.document)
    if name == (example := read_stage(EXAMPLE_STAGE)).name:
        return example
    if close := difflib.get_close_matches(name, stage_names(database), n=3):
        raise UserError(
            _('there is no file or stage type "{name}"; similar names: {names}'),
            name=name,
            names=", ".join(close),
        )
    raise UserError(
        _('there is no file or stage type "{name}"; see "pumpbench catalog list"'), name=name
    )


def save_rules(database: Database, actor: Actor, document: dict[str, Any]) -> tuple[int, bool]:
    name = rules_from_document(document).name
    if any(could_pass_for(name, shipped) for shipped in shipped_rules()):
        raise UserError(_('"{name}" comes with the program; choose another name'), name=name)
    return library.save(database, RULES, name, document, engineer(database, actor))


def rule_names(database: Database) -> list[str]:
    return [*shipped_rules(), *(entry.name for entry in library.latest(database, RULES))]


def named_rules(database: Database, name: str) -> dict[str, Any]:
    entry = None if name.lower() in shipped_rules() else find_entry(database, RULES, name)
    return entry.document if entry else rules_document(name)


def save_stand(database: Database, actor: Actor, file: StandFile) -> tuple[int, bool]:
    """With copies of its own profiles, so that it needs no file."""
    own = {name: doc for name, doc in file.profile_documents.items() if Path(name).suffix}
    document = to_jsonable_python({"stand": file.document, "profiles": own})
    return library.save(database, STANDS, file.settings.name, document, engineer(database, actor))


def stand_names(database: Database) -> list[str]:
    return [entry.name for entry in library.latest(database, STANDS)]


def named_stand(database: Database, name: str) -> StandFile | None:
    entry = find_entry(database, STANDS, name)
    if entry is None:
        return None
    return stand_from_document(entry.document["stand"], known=entry.document["profiles"])


def namesake(database: Database, file: StandFile) -> str | None:
    """The archive's stand that this file could be taken for, though it differs from it."""
    document = to_jsonable_python(file.document)
    name, stands = file.settings.name, library.latest(database, STANDS)
    alike = [e for e in stands if e.name == name] or [
        entry for entry in stands if could_pass_for(name, entry.name)
    ]
    for entry in alike:
        profiles = to_jsonable_python(
            {n: file.profile_documents.get(n) for n in entry.document["profiles"]}
        )
        if (entry.document["stand"], entry.document["profiles"]) != (document, profiles):
            return entry.name
    return None
