"""Language and units, accounts, the backup and the sync."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QTabWidget, QVBoxLayout, QWidget

from app import __version__
from app.acceptance.report import journal
from app.acceptance.report.copies import attempt_lines
from app.acceptance.stored.verifying import Verified, verify
from app.archive import accounts
from app.archive.upkeep import last_attempts, noted_backup, noted_sync
from app.gui.context import Context
from app.gui.login import password_field
from app.gui.pages.settings.plant_view import PlantView
from app.gui.pages.settings.restore_view import RestoreBar
from app.gui.preferences import FLOW_UNITS, PRESSURE_UNITS
from app.gui.widgets.basics import (
    Choice,
    Note,
    button,
    column,
    form,
    group,
    holder,
    label,
    lay_out,
    row,
)
from app.gui.widgets.table_view import TableView
from app.logs import log_file
from app.reports import archive_tables
from app.reports.tables import TextTable, capital
from app.wording import UserError, _, language, set_language, term, word
from app.wording.quantities import unit_text
from db import log, postgres
from db.accounts import Account, AccountRole, list_accounts
from db.sync import Synced
from processing.messages import PumpbenchError

_LOG_ENTRIES = 200
_MOST_PROBLEMS = 8


class Page(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.log, self.accounts = TableView(), TableView()
        about = label(f"pumpbench {__version__}\n{log_file()}", wrap=True)
        left = column(self._appearance(), (self._accounts(), 1), about)
        self.plant, self.tabs = PlantView(context), QTabWidget()
        archive = column(self._archive(), (group(_("Log"), self.log), 1))
        self.tabs.addTab(holder(archive, 8), _("Archive"))
        self.tabs.addTab(self.plant, _("Plant"))
        lay_out(self, row((left, 2), (self.tabs, 3)))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _appearance(self) -> QWidget:
        preferences = self._context.preferences
        self.language = Choice({"ru": "Русский", "en": "English"})
        self.pressure = Choice({unit: unit_text(unit) for unit in PRESSURE_UNITS})
        self.flow = Choice({unit: unit_text(unit) for unit in FLOW_UNITS})
        self.language.choose(language())
        self.pressure.choose(preferences.pressure_unit)
        self.flow.choose(preferences.flow_unit)
        self.apply = button(_("Apply"), lambda: self._context.attempt(self._apply))
        rows = (
            (_("Language"), self.language),
            (_("Pressure"), self.pressure),
            (_("Flow"), self.flow),
        )
        return group(_("Language and units"), column(form(*rows), row(None, self.apply)))

    def _accounts(self) -> QWidget:
        self.name, self.password, self.again = QLineEdit(), password_field(), password_field()
        self.role = Choice({role.value: term(f"account-{role}") for role in AccountRole})
        self.role.choose(AccountRole.ENGINEER)
        self.set_account = button(_("Add or change"), self._set_account)
        self.remove_account = button(_("Remove"), self._remove_account)
        self.accounts.selection_changed.connect(self._pick_account)
        rows = [(_("Login"), self.name), (_("Role"), self.role)]
        fields = form(*rows, (_("Password"), self.password), (_("Password again"), self.again))
        hint = _(
            "With no accounts, anyone may do anything. Once there are any, only an engineer "
            "changes rules, types, stands and calibrations, and only quality control approves."
        )
        buttons = row(None, self.set_account, self.remove_account)
        return group(
            _("Accounts"), column(label(hint, wrap=True), (self.accounts, 1), fields, buttons)
        )

    def _archive(self) -> QVBoxLayout:
        context = self._context
        self.central = QLineEdit(context.preferences.last.get("central", ""))
        self.central.setPlaceholderText("postgresql://user@server/pumps")
        self.central_password, self.outcome = password_field(), Note()
        self.sync = button(_("Copy finished runs there"), self._sync)
        self.verify = button(_("Verify the archive"), self._verify)
        self.backup = button(_("Back up…"), self._back_up)
        self.restoring, self.copies = RestoreBar(context, self.outcome), Note()
        self.restore = button(_("Restore…"), self.restoring.choose)
        for of_a_file in (self.backup, self.restore):
            of_a_file.setEnabled(context.database.path is not None)
        fields = form(
            (_("Central database"), self.central), (_("Its password"), self.central_password)
        )
        buttons = row(self.verify, self.backup, self.restore, None)
        name, syncing = label(context.database.name, wrap=True), row(None, self.sync)
        return column(name, self.copies, buttons, self.restoring, fields, syncing, self.outcome)

    def _show_copies(self) -> None:
        attempts = last_attempts(self._context.database)
        has_failed = any(last.problem for last in attempts.values())
        lines = attempt_lines(attempts) if self._context.database.path else []
        self.copies.say("\n".join(lines), "error" if has_failed else "info")

    def _refresh(self) -> None:
        database = self._context.database
        self._show_copies()

        def entries() -> TextTable:
            with database.reading() as connection:
                return journal.log_table(log.latest_actions(connection, _LOG_ENTRIES))

        self._context.background(entries, self.log.show_table)
        self._context.background(
            lambda: archive_tables.accounts_table(list_accounts(database)), self.accounts.show_table
        )

    def _apply(self) -> None:
        context, preferences = self._context, self._context.preferences
        if context.live or context.jobs:
            raise UserError(_("wait until the test or the job in hand has ended"))
        preferences.language = self.language.key
        preferences.pressure_unit, preferences.flow_unit = self.pressure.key, self.flow.key
        preferences.save()
        set_language(preferences.language)
        context.restyled.emit()

    def _pick_account(self) -> None:
        for index in self.accounts.selected_rows():
            name, role = self.accounts.table.rows[index]
            self.name.setText(name)
            self.role.setCurrentText(role)

    def _set_account(self) -> None:
        context, password = self._context, self.password.text()
        if password != self.again.text():
            context.said.emit(capital(_("the two passwords differ")), True)
            return
        account = Account(" ".join(self.name.text().split()), AccountRole(self.role.key))
        self.password.clear()
        self.again.clear()
        work = partial(accounts.set_account, context.database, context.actor, account, password)
        context.background(work, self._accounts_changed)

    def _remove_account(self) -> None:
        context = self._context
        work = partial(accounts.remove_account, context.database, context.actor, self.name.text())
        context.background(work, self._accounts_changed)

    def _accounts_changed(self, _nothing: None) -> None:
        self._context.actor_changed.emit()
        self._refresh()

    def _back_up(self) -> None:
        context = self._context

        def save(path: Path) -> None:
            try:
                # The dialog has already asked about replacing a file.
                if problem := noted_backup(context.database, path, overwrite=True):
                    raise PumpbenchError(problem.code, **problem.values)
            finally:
                context.in_window(self._show_copies)

        context.save_as(f"pumpbench-{datetime.now().astimezone():%Y-%m-%d}", (".sqlite",), save)

    def _verify(self) -> None:
        def show(verified: Verified) -> None:
            lines = [word(problem.message) for problem in verified.problems[:_MOST_PROBLEMS]]
            text = "\n".join([*lines, journal.verified_line(verified)])
            self.outcome.say(text, "error" if lines else "info")

        self.outcome.say(_("Working…"), "info")
        self._context.background(
            partial(verify, self._context.database), show, self.outcome.say, slow=True
        )

    def _sync(self) -> None:
        context, address = self._context, self.central.text().strip()

        def show(outcome: tuple[str, Synced]) -> None:
            target, synced = outcome
            # The name has no password in it, whatever was typed.
            context.preferences.last["central"] = target
            self.central.setText(target)
            lines = archive_tables.synced_lines(target, synced)[:_MOST_PROBLEMS]
            self.outcome.say(
                "\n".join(lines), "error" if synced.refused or synced.same_number else "info"
            )
            self._show_copies()

        password = self.central_password.text()
        if address:
            self.outcome.say(_("Working…"), "info")
            context.background(
                lambda: noted_sync(context.database, postgres.with_password(address, password)),
                show,
                self.outcome.say,
                slow=True,
            )
