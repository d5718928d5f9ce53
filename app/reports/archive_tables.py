"""Accounts and the outcome of a sync, worded."""

from collections.abc import Sequence

from app.reports.tables import TextTable
from app.wording import _, term, word
from db.accounts import Account
from db.sync import Synced
from processing.messages import message


def synced_lines(target: str, synced: Synced) -> list[str]:
    text = _(
        "{target}: runs copied: {runs}; reviews and revisions: {actions}; already there: {there}."
    )
    line = text.format(
        target=target, runs=synced.runs, actions=synced.actions, there=synced.already_there
    )
    lines = [line, *map(word, synced.reasons)]
    if synced.held:
        text = _("Revisions or decisions on these runs wait for quality control there: {ids}.")
        lines.append(text.format(ids=", ".join(map(str, synced.held))))
    if synced.same_number:
        lines.append(word(message("sync-same-number", ids=", ".join(map(str, synced.same_number)))))
    return lines


def accounts_table(accounts: Sequence[Account]) -> TextTable:
    rows = [[account.name, term(f"account-{account.role}")] for account in accounts]
    return TextTable([_("Login"), _("Role")], rows, (0, 1))
