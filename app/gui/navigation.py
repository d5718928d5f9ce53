"""The pages, grouped by who uses them."""

import importlib
import pkgutil
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QWidget

from app.gui import pages
from app.gui.context import Context
from app.gui.widgets.basics import Choice, column, lay_out
from app.wording import _
from db.accounts import AccountRole

# The engineer has every page.
_PAGES_OF = {
    AccountRole.OPERATOR: ("testing", "station"),
    AccountRole.QA: ("archive", "table", "rules", "settings"),
}


def page_specs() -> dict[str, Any]:
    names = [module.name for module in pkgutil.iter_modules(pages.__path__)]
    specs = {name: importlib.import_module(f"{pages.__name__}.{name}") for name in names}
    return dict(sorted(specs.items(), key=lambda item: item[1].ORDER))


class Navigation(QWidget):
    """A role here only shortens the list. What a user may do is checked where it is done."""

    turned = Signal(str)

    def __init__(self, context: Context, specs: dict[str, Any]) -> None:
        super().__init__()
        self._context, self._specs = context, specs
        self.shown: list[str] = []
        self.current = ""
        titles = (_("Operator"), _("Quality control"), _("Engineer"))
        roles = (AccountRole.OPERATOR, AccountRole.QA, AccountRole.ENGINEER)
        self.role = Choice({role.value: title for role, title in zip(roles, titles, strict=True)})
        self.role.choose(context.preferences.last.get("role", ""))
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A scan that landed in the list would turn the page.
        self.list.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.role.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        lay_out(self, column(self.role, (self.list, 1)))
        self.list.currentRowChanged.connect(lambda index: self.turn_to(self.shown[index]))
        self.role.currentIndexChanged.connect(lambda: self.turn_to(""))
        self.role.activated.connect(lambda: context.remember(role=self.role.key))
        context.actor_changed.connect(self._follow_login)

    def turn_to(self, name: str) -> None:
        """With no name, stays on the page if the role has it. A page of another role is added."""
        own = _PAGES_OF.get(AccountRole(self.role.key), self._specs)
        name = name or (self.current if self.current in own else next(iter(own)))
        self.list.blockSignals(True)
        if (shown := [key for key in self._specs if key in own or key == name]) != self.shown:
            self.shown = shown
            self.list.clear()
            self.list.addItems([_(self._specs[key].TITLE) for key in shown])
        self.list.setCurrentRow(shown.index(name))
        self.list.blockSignals(False)
        if name != self.current:
            self.current = name
            self.turned.emit(name)

    def _follow_login(self) -> None:
        """The page stays, since a login is most often made for something on it."""
        account = self._context.actor.account
        self.role.blockSignals(True)
        self.role.choose(account.role.value if account else AccountRole.OPERATOR.value)
        self.role.blockSignals(False)
        self.turn_to(self.current)
