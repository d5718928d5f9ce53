"""The page's work with a file, which runs in another thread."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from app.acceptance.example_marks import marked_if_example
from app.acceptance.from_table import TableStand, evaluate_readings
from app.acceptance.job import Job
from app.acceptance.questions import settled_verdict
from app.acceptance.record import Record
from app.files.grids import read_grids
from app.files.readings import READING_COLUMNS, ReadingOptions
from app.files.sheets.book import open_sheets
from app.files.sheets.sheet import Sheet
from app.files.tables import Source, TableOptions
from processing.messages import PumpbenchError


@dataclass(frozen=True)
class Outcome:
    """The sheet is there to be shown even when it gives no verdict."""

    sheet: Sheet | None = None
    record: Record | None = None
    error: PumpbenchError | None = None


def sheet_names(path: Path) -> list[str]:
    """Those that hold a test come first."""
    names, tests = [grid.sheet for grid in read_grids(path) if grid.sheet], []
    with suppress(PumpbenchError):
        tests = [sheet.grid.sheet for sheet in open_sheets(path, READING_COLUMNS, TableOptions())]
    return sorted(names, key=lambda name: name not in tests)


def evaluated(
    path: Path, job: Job | PumpbenchError, options: ReadingOptions, stand: TableStand | None = None
) -> Outcome:
    """In place of the job comes the reason, while its fields are not filled in."""
    outcome = Outcome()
    try:
        source = Source(open_sheets(path, READING_COLUMNS, options.table)[0])
        outcome = Outcome(source.sheet)
        if isinstance(job, PumpbenchError):
            with suppress(PumpbenchError):
                source.read({})
            raise job
        job = stand.applied_to(job) if stand else job
        judged = settled_verdict(
            source,
            job,
            options,
            lambda file, own: evaluate_readings(file, path.name, own, options, stand),
        )
    except PumpbenchError as error:
        return replace(outcome, error=error)
    return replace(outcome, record=marked_if_example(judged.record))
