"""The journal of stored runs as JSON."""

from collections.abc import Mapping, Sequence

from app.acceptance.stored.namesakes import Namesakes
from app.reports.result_json import Json, message_json, summary_json
from db.records import Action, Summary
from db.standing import Standing, standing


def runs_json(
    runs: Sequence[Summary],
    actions: Mapping[str, Sequence[Action]],
    namesakes: Namesakes | None = None,
) -> list[Json]:
    rows = []
    for run in runs:
        now = standing(run.verdict, actions[run.uuid])
        latest: Json = {
            "revision": now.revision,
            "latest_verdict": now.verdict,
            "review": now.review and now.review.action,
            "review_comment": now.review and now.review.details["comment"],
            "details": run.details,
        }
        if doubts := (namesakes or {}).get(run.uuid):
            latest["namesakes"] = [message_json(said) for said in doubts]
        rows.append(summary_json(run) | latest | standing_json(now))
    return rows


def standing_json(now: Standing) -> Json:
    return {
        "rejection": now.rejection and decision_json(now.rejection),
        "awaits_review": now.awaits_review,
        "conflict": now.is_disputed,
        "unsettled": [decision_json(action) for action in now.unsettled],
    }


def decision_json(action: Action) -> Json:
    return {
        "decision": action.action,
        "author": action.author,
        "time": action.time.isoformat(),
        "comment": action.details.get("comment"),
        "origin": action.origin,
    }
