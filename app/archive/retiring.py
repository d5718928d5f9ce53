"""Taking a stage type or a stand out of use. It stays in the archive, and can be brought back."""

from app.archive.access import Actor, engineer
from db import library
from db.database import Database

RETIREMENTS = "retirement"


def set_retired(database: Database, actor: Actor, kind: str, name: str, *, retired: bool) -> None:
    document = {"kind": kind, "name": name, "retired": retired}
    library.save(database, RETIREMENTS, f"{kind}: {name}", document, engineer(database, actor))


def retired_names(database: Database, kind: str) -> set[str]:
    marks = (entry.document for entry in library.latest(database, RETIREMENTS))
    return {mark["name"] for mark in marks if mark["kind"] == kind and mark["retired"]}
