"""Accounts and the outcome of a sync, worded."""

from collections.abc import Sequence

from app.reports.tables import TextTable
from app.wording import _, term
from db.accounts import Account
from db.sync import Synced


def synced_lines(target: str, synced: Synced) -> list[str]:
    text = _(
        "{target}: runs copied: {runs}; reviews and revisions: {actions}; already there: {there}."
    )
    refusal = _("Run {id} was not copied: it was changed after it finished, here or there.")
    line = text.format(
        target=target, runs=synced.runs, actions=synced.actions, there=synced.already_there
    )
    return [line, *(refusal.format(id=run_id) for run_id in synced.refused)]


def accounts_table(accounts: Sequence[Account]) -> TextTable:
    rows = [[account.name, term(f"account-{account.role}")] for account in accounts]
    return TextTable([_("Login"), _("Role")], rows, (0, 1))
