"""Runs that stand otherwise at the centre than on the bench, worded."""

from collections.abc import Sequence
from itertools import groupby

from app.wording import _, term
from db.standing import REJECTED
from db.sync import Difference


def difference_lines(differing: Sequence[Difference]) -> list[str]:
    """A line for each rejection. The rest are grouped, as the centre may approve thousands."""
    groups: dict[str, list[int]] = {}
    for run in sorted(differing, key=lambda run: run.decision != REJECTED):
        state = term(run.decision) if run.decision else _("awaiting review")
        if run.verdict:
            state = f"{term(run.verdict)}, {state}"
        if run.comment:
            state = f"{state} ({run.author}: {run.comment})"
        groups.setdefault(state, []).append(run.id)
    text = _("Runs that stand otherwise at the centre: {ids} — {state}.")
    return [text.format(ids=_spans(ids), state=state) for state, ids in groups.items()]


def warning_lines(differing: Sequence[Difference]) -> list[str]:
    """For the sync that follows each run, where an ordinary approval is no news."""
    ids = [run.id for run in differing if run.decision == REJECTED or run.verdict]
    text = _('Rejected or judged otherwise at the centre: runs {ids}; see "pumpbench sync".')
    return [text.format(ids=_spans(ids))] if ids else []


def _spans(ids: Sequence[int]) -> str:
    """
    >>> _spans([1, 2, 3, 7])
    '1–3, 7'
    """
    rows = groupby(enumerate(ids), lambda pair: pair[1] - pair[0])
    spans = ([run_id for _place, run_id in row] for _offset, row in rows)
    return ", ".join(f"{own[0]}–{own[-1]}" if own[1:] else str(own[0]) for own in spans)
