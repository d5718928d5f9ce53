"""What an earlier run must show before its points are taken over."""

from app.bench.plausibility import VOIDING
from db.database import Database
from db.records import Run
from db.runs import load_run
from db.search import Filter, find_runs
from processing.messages import Message


def zeros_of(run: Run) -> dict[str, float]:
    """Empty for a run that did not read them."""
    return next((event["values"] for _, event in run.events if event["code"] == "zeros-read"), {})


def voided_by(database: Database, run: Run) -> Message | None:
    """An instrument that proved false in this run, or in a later one on the same section."""
    summary = run.summary
    same = Filter(summary.serial, True, summary.kind, stand=summary.stand)
    for later in (found for found in find_runs(database, same) if found.id >= summary.id):
        for _, event in load_run(database, later.id).events:
            if event["code"] in VOIDING:
                return Message("points-void", event["values"] | {"because": event["code"]})
    return None
