"""One section after another: what the archive already knows, and the run that a screen watches."""

from app.acceptance.job import Job
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.record import Record
from app.acceptance.stored.runs import ACCEPTANCE, record_of
from app.archive.shelves import STANDS
from app.bench.bench import Bench
from app.bench.gauges import usable_values
from app.bench.watching import Watched
from db import library
from db.database import Database
from db.records import Run, Status, Summary
from db.runs import load_run
from db.search import Filter, find_runs
from drivers.values import Frame
from processing.acceptance import Point, Reading, reduce_reading
from processing.acceptance.rules import VibrationLimit
from processing.messages import PumpbenchError, message

_RUNS_SEARCHED = 20
# Below this share of the test's speed, reducing a reading magnifies its noise past any use.
_LEAST_SPEED = 0.5


class WatchedAcceptance(Watched[Record], LiveAcceptance):
    # For a start that did not pass through the form.
    asks_checklist = False

    def _begin(self, bench: Bench) -> None:
        if self.asks_checklist:
            bench.confirm(message("ask-checklist"))

    def point_now(self, frame: Frame) -> Point | None:
        """From one frame, for the eye alone. None unless the pump runs and all is measured."""
        bench, idle, job = self.bench, self._progress.idle, self.job
        if not (bench and idle and bench.interlocks.pump_coupled and frame.drive):
            return None
        gauges, values = bench.gauges, usable_values(frame)
        flow, torque, speed = gauges.flow(values), gauges.torque(values), values(gauges.speed)
        inlet, outlet = values(gauges.inlet), values(gauges.outlet)
        if flow is None or torque is None or inlet is None or outlet is None or speed is None:
            return None
        if not frame.drive.running or speed < _LEAST_SPEED * job.test_speed:
            return None
        warmth = values(gauges.temperature) if gauges.temperature else None
        try:
            reading = Reading(flow, inlet, outlet, speed, torque, idle.torque(speed), warmth)
            return reduce_reading(reading, job.conditions, job.stage.speed)
        except PumpbenchError:
            return None


def vibration_limit(job: Job) -> float | None:
    criteria = job.section_rules.criteria
    return min((c.upper for c in criteria if isinstance(c, VibrationLimit)), default=None)


def earlier_verdict(database: Database, serial: str, *, simulated: bool) -> Summary | None:
    """The section's latest test that passed or failed it."""
    runs = find_runs(
        database, Filter(serial, True, ACCEPTANCE, simulated=simulated), _RUNS_SEARCHED
    )
    return next((run for run in runs if run.verdict in ("PASS", "FAIL")), None)


def interrupted_run(database: Database) -> Run | None:
    """The last test made on a stand, if the program died during it."""
    runs = find_runs(database, Filter(kind=ACCEPTANCE), _RUNS_SEARCHED)
    last = next((run for run in runs if run.sample_count or run.status != Status.COMPLETED), None)
    return load_run(database, last.id) if last and last.status is Status.INTERRUPTED else None


def stored_stand_of(database: Database, run: Run) -> str | None:
    """None for the built-in simulator. A served one shares its name, so the lines decide."""
    name, document = run.summary.stand, record_of(run).setup.stand or {}
    if not run.summary.simulated:
        return name
    stored = (entry.document["stand"] for entry in library.revisions(database, STANDS, name))
    return name if any(own.get("buses") == document.get("buses") for own in stored) else None
