"""The journal of stored runs as JSON."""

from collections.abc import Mapping, Sequence

from app.acceptance.stored.reviews import standing
from app.reports.result_json import Json, summary_json
from db.records import Action, Summary


def runs_json(runs: Sequence[Summary], actions: Mapping[str, Sequence[Action]]) -> list[Json]:
    rows = []
    for run in runs:
        now = standing(run.verdict, actions[run.uuid])
        latest = {"revision": now.revision, "latest_verdict": now.verdict}
        rows.append(summary_json(run) | latest | {"review": now.review and now.review.action})
    return rows
