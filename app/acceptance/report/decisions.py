"""Quality control's decisions and a run's revisions, worded to stand beside the verdict."""

from collections.abc import Sequence

from app.acceptance.job import DETAILS
from app.reports.tables import TextTable, capital, stand_title
from app.wording import _, term
from app.wording.quantities import NOTHING, local_time
from db.records import Action
from db.standing import (
    CORRECTED,
    DECIDING,
    REEVALUATED,
    REVISING,
    Standing,
    counted,
    former_serials,
    verdict_of,
)


def review_text(review: Action | None) -> str:
    if review is None:
        return _("Not reviewed.")
    text = f"{capital(term(review.action))}: {review.author}, {local_time(review.time)}"
    return f"{text}. {review.details['comment']}".strip()


def review_cell(now: Standing, *, has_namesake: bool = False) -> str:
    """For a list of runs."""
    if has_namesake and not (now.review or now.objection):
        return _("CHECK THE TYPE AND RULES")
    own = term(now.review.action) if now.review else NOTHING
    if now.rejection and not now.review:
        own = _("rejected before")
    if now.is_disputed and now.waiting_rejection and not now.rejection:
        return _("CONFLICT: {decision}").format(decision=_("rejected, to be confirmed"))
    if now.is_disputed:
        return _("CONFLICT: {decision}").format(decision=own)
    if now.waiting_rejection:
        return _("rejected, to be confirmed")
    return _("to be confirmed") if now.unsettled else own


def former_serial_notes(actions: Sequence[Action]) -> list[str]:
    serials = ", ".join(dict.fromkeys(former_serials(actions)))
    return (
        [_("Serial number before correction: {serials}.").format(serials=serials)]
        if serials
        else []
    )


def cautions(now: Standing, revision: int) -> list[str]:
    """What, beside its own review, keeps this revision from being the last word."""
    lines = []
    if revision < now.revision:
        lines.append(_("Superseded by revision {number}.").format(number=now.revision))
    if now.rejection and (revision < now.revision or not now.review):
        text = _("The last decision on this run is a rejection. {decision}")
        lines.append(text.format(decision=review_text(now.rejection)))
    text = _("CONFLICT, for quality control to settle: {entry}")
    if not now.is_disputed:
        text = _("Made in another archive, and does not count here until confirmed: {entry}")
    return lines + [text.format(entry=entry_text(action)) for action in now.unsettled]


def entry_text(action: Action) -> str:
    where = f" ({action.origin})" if action.origin else ""
    head = f"{term(action.action)}, {action.author}{where}, {local_time(action.time)}"
    return f"{head}. {entry_details(action)}".strip()


def entry_details(action: Action) -> str:
    details = action.details
    if action.action == REEVALUATED:
        return f"{details['rules']['name']}: {term(details['result']['verdict'])}"
    if action.action == CORRECTED:
        changes = "; ".join(_change(*change) for change in details["changes"])
        return _("{changes}. Reason: {reason}").format(changes=changes, reason=details["comment"])
    keys = ("comment", "serial", "name", "stand", "channel", "revision")
    return ", ".join(stand_title(str(details[key])) for key in keys if details.get(key))


def _change(key: str, *values: str) -> str:
    names = {"serial": _("Serial number"), "stages": _("Stages"), "type": _("Stage type")}
    was, now = (term(v) if v in DETAILS.get(key, ()) else v or NOTHING for v in values)
    return f"{names.get(key) or term(f'detail-{key}')}: {was} → {now}"


def revision_lines(actions: Sequence[Action], revision: int, original: str | None) -> list[str]:
    """How this revision came from the original."""
    steps = counted(actions, REVISING)[: revision - 1]
    lines = [
        _("Revision {number}, corrected. {details}").format(number=n, details=entry_details(step))
        for n, step in enumerate(steps, 2)
        if step.action == CORRECTED
    ]
    if any(step.action == REEVALUATED for step in steps):
        text = _("This is a re-evaluation. The original verdict was {verdict}.")
        lines.append(text.format(verdict=term(str(original))))
    elif steps and verdict_of(steps[-1]) != original:
        lines.append(_("The original verdict was {verdict}.").format(verdict=term(str(original))))
    return lines


def log_table(actions: Sequence[Action]) -> TextTable:
    rows = [
        [local_time(a.time), a.author, _action(a), entry_details(a), a.origin or ""]
        for a in actions
    ]
    headings = [_("Date"), _("Author"), _("Action"), _("Details"), _("Origin")]
    return TextTable(headings, rows, (0, 1, 2, 3, 4))


def history_table(actions: Sequence[Action]) -> TextTable:
    """With the details last, where a sheet has room for them."""
    table = log_table([action for action in actions if action.action in REVISING + DECIDING])
    headings, *rows = ([*row[:3], row[4], row[3]] for row in (table.headings, *table.rows))
    return TextTable(headings, rows, table.text_columns)


def _action(action: Action) -> str:
    name = term(action.action)
    return _("{action} (does not count here)").format(action=name) if action.held else name
