"""Filling the catalogue: from files, or from stored runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.archive.access import Actor, engineer
from app.archive.reviews import sound_run
from app.archive.runs import record_of
from app.archive.shelves import save_stage
from app.files.catalogues import Found, catalogue_files, read_catalogue
from app.files.tables import TableOptions
from app.reports.tables import kept_line
from app.wording import UserError, _, word
from db.database import Database
from processing.acceptance import Verdict
from processing.acceptance.reference import reference_stage
from processing.stage import StageType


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


def stage_from_runs(database: Database, name: str, run_ids: Sequence[int]) -> StageType:
    """Speed, nominal flow and working range are those of the runs' stage type."""
    records = [record_of(sound_run(database, run_id)) for run_id in dict.fromkeys(run_ids)]
    like = records[0].job.stage
    for record in records:
        stage, run_id = record.job.stage, record.run_id or 0
        if record.result and record.result.verdict is Verdict.INVALID:
            raise UserError(_("run {id} is an invalid test"), id=run_id)
        if (stage.name, stage.speed) != (like.name, like.speed):
            raise UserError(_("run {id} is of another stage type"), id=run_id)
    simulated = any(record.setup.simulated for record in records)
    stage = reference_stage(name, like, [record.performance for record in records])
    numbers = ", ".join(str(record.run_id) for record in records)
    origin = _("simulated runs {numbers}") if simulated else _("runs {numbers}")
    return replace(stage, maker=origin.format(numbers=numbers))
