"""Finding the aborted balance run that a new one goes on from."""

from app.archive.documents import dump, load
from app.balance.studies import BALANCE_RUN, RunSetup
from app.bench.continuing import voided_by
from app.wording import UserError, _
from db.database import Database
from db.records import Run, Status
from db.runs import load_run
from db.search import Filter, find_runs
from processing.balance import Step
from processing.messages import PumpbenchError


def earlier_run(database: Database, run_id: int, serial: str, setup: RunSetup) -> Run:
    """With an id of 0, the latest run of this study's step."""
    latest = find_runs(database, Filter(serial, True, BALANCE_RUN), 1)
    if not (run_id or latest):
        raise UserError(_("this step has no earlier run to continue"))
    run = load_run(database, run_id or latest[0].id)
    if run.summary.status not in (Status.ABORTED, Status.INTERRUPTED):
        raise UserError(_("only an aborted or interrupted run can be continued"))
    if setup.step in (Step.GAUGES, Step.RUN_IN):
        raise UserError(_("this step has no points to keep; start it anew"))
    if run.summary.serial != serial or _set_up(load(RunSetup, run.header.setup)) != _set_up(setup):
        raise UserError(_("that run has another step, plan, speed, stand or calibration"))
    if voided := voided_by(database, run):
        raise PumpbenchError(voided.code, **voided.values)
    return run


def _set_up(setup: RunSetup) -> object:
    kept = dump(setup)
    plan = [kept["study"].get(key) for key in ("plan", "speed_rpm")]
    # A date of calibration may be extended without the instrument changing.
    scales = {name: own | {"due": None} for name, own in kept["calibrations"].items()}
    return kept["step"], kept["speed"], kept["assembly"], kept["stand"]["name"], plan, scales
