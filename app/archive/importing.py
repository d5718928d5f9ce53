"""Filling the catalogue from files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from app.archive.access import Actor, engineer
from app.archive.shelves import save_stage
from app.files.catalogues import Found, catalogue_files, read_catalogue
from app.files.tables import TableOptions
from app.wording import _, word
from app.wording.phrases import kept_line
from db.database import Database


@dataclass(frozen=True)
class Imported:
    found: Found
    revision: int | None = None
    new: bool = False

    @property
    def line(self) -> str:
        stage, said = self.found.stage, self.found.message
        kept = [kept_line(stage.name, self.revision or 0, self.new)] if stage else []
        return ". ".join([*kept, *([word(said)] if said else [])])


def import_catalogue(
    database: Database,
    actor: Actor,
    paths: Sequence[Path],
    options: TableOptions | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Iterator[Imported]:
    engineer(database, actor)
    files = catalogue_files(paths)
    for done, path in enumerate(files, 1):
        for found in read_catalogue(path, options):
            kept = save_stage(database, actor, found.stage, importing=True) if found.stage else ()
            yield Imported(found, *kept)
        if progress:
            progress(done, len(files))


def imported_line(kept: int, refused: int) -> str:
    return _("Stage types read: {kept}; refused: {refused}.").format(kept=kept, refused=refused)
