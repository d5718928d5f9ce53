"""Studies in the archive. Each holds its whole case, with its curve, so it needs nothing else."""

from typing import Any

from app import __version__
from app.archive.access import Actor, engineer
from app.archive.shelves import find_entry
from app.engineering.tools import Case, Tool
from app.engineering.wear.case import with_fixed_conditions
from app.wording import UserError, _
from db import library
from db.database import Database

FORMAT = 1


def save_study(database: Database, actor: Actor, tool: Tool[Any], case: Case) -> tuple[int, bool]:
    """Only a case that can be worked out is kept."""
    author = engineer(database, actor)
    tool.study(case)
    name = case.get("name", "").strip()
    if not name or not name.isprintable():
        raise UserError(_("a study needs a printable name to be saved under"))
    kept = with_fixed_conditions(case) | {"name": name}
    document = {"format": FORMAT, "program": __version__, "case": kept}
    return library.save(database, tool.kind, name, document, author)


def study_names(database: Database, tool: Tool[Any]) -> list[str]:
    return [entry.name for entry in library.latest(database, tool.kind)]


def named_study(database: Database, tool: Tool[Any], name: str) -> Case:
    """A saved study, or else an example."""
    if entry := find_entry(database, tool.kind, name):
        if entry.document["format"] > FORMAT:
            raise UserError(_('the study "{name}" needs a newer pumpbench'), name=entry.name)
        return dict(entry.document["case"])
    if example := tool.example(name):
        return example
    raise UserError(_('there is no file, saved study or example "{name}"'), name=name)
