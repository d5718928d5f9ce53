"""Choosing a stand, and getting a connection to it ready."""

from contextlib import ExitStack

from app.archive.shelves import named_stand
from app.bench.clock import Clock, SteppedClock, WallClock
from app.files.stands import StandFile
from app.simulation import Demo, simulated_stand
from app.wording import UserError, _
from db.database import Database
from processing.stage import StageType

# The key of the built-in simulated stand among the stands' names.
SIMULATED = ""


def stored_stand(database: Database, name: str) -> tuple[StandFile, Clock]:
    stand = named_stand(database, name)
    if stand is None:
        raise UserError(_('there is no stand "{name}"'), name=name)
    return stand, WallClock(stand.settings.speedup)


def simulator(
    resources: ExitStack, stage: StageType, stages: int, demo: Demo
) -> tuple[StandFile, Clock]:
    clock = SteppedClock(demo.speedup)
    return resources.enter_context(simulated_stand(stage, stages, demo, clock)).stand_file, clock
