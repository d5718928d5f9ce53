"""Whether a stand's last idle run still holds."""

from app.acceptance.job import Job
from app.acceptance.record import Setup
from app.acceptance.stored.runs import ACCEPTANCE, record_of
from app.archive.calibrations import calibrations_in_force, recent_idle
from app.files.stands import StandFile, stand_from_document
from db.database import Database
from db.runs import load_run
from db.search import Filter, find_runs
from processing.calibration import Calibration

_RUNS_SEARCHED = 20


def has_valid_idle(
    database: Database, stand: StandFile, job: Job, *, if_unknown: bool = False
) -> bool:
    """Whether a recent idle run was made with the very instrument and calibration now in use.

    A run that was interrupted leaves its idle run behind, but no record of what it was made with.
    """
    settings = stand.settings
    found = recent_idle(database, settings.name, job.test_speed, left=job.turns_left)
    if found is None:
        return False
    now = _load_measuring(stand, calibrations_in_force(database, settings))
    for summary in find_runs(
        database, Filter(kind=ACCEPTANCE, stand=settings.name), _RUNS_SEARCHED
    ):
        record = record_of(load_run(database, summary.id))
        if record.findings.idle == found[0]:
            return _load_measuring_of(record.setup) == now
    return if_unknown


def _load_measuring_of(setup: Setup) -> object:
    stand = stand_from_document(setup.stand or {}, known=setup.profiles)
    return _load_measuring(stand, setup.calibrations)


def _load_measuring(stand: StandFile, calibrations: dict[str, Calibration]) -> object:
    settings = stand.settings
    channel, own = settings.channels[settings.load_channel], calibrations[settings.load_channel]
    # A simulated stand is built to the size of its pump, drive head and all.
    size = settings.limits if settings.simulated else None
    scaling = channel.si_range, channel.raw_range, own.serial, own.points, own.zero
    return scaling, settings.motor, size
