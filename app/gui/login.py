"""Logging in, where the archive has accounts."""

from PySide6.QtWidgets import QDialog, QLineEdit, QPushButton

from app.archive.access import Actor
from app.archive.location import system_user
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, column, form, lay_out, row
from app.wording import _
from db.accounts import Account, list_accounts, log_in


def password_field() -> QLineEdit:
    return QLineEdit(echoMode=QLineEdit.EchoMode.Password)


class LoginButton(QPushButton):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.name, self.password, self.problem = QLineEdit(), password_field(), Note()
        self.enter = button(_("Log in"), self._log_in, primary=True)
        self.dialog = QDialog(self)
        self.dialog.setWindowTitle(_("Log in"))
        self.dialog.setMinimumWidth(360)
        fields = form((_("Login"), self.name), (_("Password"), self.password))
        lay_out(self.dialog, column(fields, self.problem, row(None, self.enter)), 12)
        self.clicked.connect(self._toggle)
        context.actor_changed.connect(self._refresh)
        self.hide()
        self._refresh()

    def _refresh(self) -> None:
        context, account = self._context, self._context.actor.account
        text = _("Log out: {name}").format(name=account.name) if account else _("Log in")
        self.setText(text.replace("&", "&&"))
        context.background(lambda: bool(list_accounts(context.database)), self.setVisible)

    def _toggle(self) -> None:
        if self._context.actor.account:
            self._become(Actor(system_user()))
        else:
            self.problem.say("")
            self.dialog.show()

    def _log_in(self) -> None:
        context, name, password = self._context, self.name.text().strip(), self.password.text()
        self.password.clear()
        context.background(
            lambda: log_in(context.database, name, password), self._accept, self.problem.say
        )

    def _accept(self, account: Account) -> None:
        self.dialog.close()
        self._become(Actor.of(account))

    def _become(self, actor: Actor) -> None:
        self._context.actor = actor
        self._context.actor_changed.emit()
