"""A page that edits named documents of one kind: a list of them beside an editor."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QListWidget, QListWidgetItem, QWidget

from app.archive.access import Actor
from app.archive.retiring import retired_names, set_retired
from app.gui.context import Context, explain
from app.gui.widgets.asking import ask
from app.gui.widgets.basics import Note, button, column, holder, lay_out, row
from app.gui.widgets.fields import Document
from app.wording import _
from app.wording.phrases import kept_line
from processing.messages import PumpbenchError


class ShelfPage(QWidget):
    """A subclass builds its editor, calls `build`, and connects its changes to `check`."""

    # Whether it asks before unsaved edits are dropped.
    GUARDS_EDITS = False
    # The archive's kind of its documents, if they can be taken out of use.
    RETIRES = ""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.names, self.problem = QListWidget(), Note()
        self.save = button(_("Save"), self._save, primary=True)
        self.save.setToolTip(_("Under a new name it is a copy; under the same, a new revision."))
        self.retire = button(_("Retire"), self._retire)
        self._retired: set[str] = set()
        self._opened, self._is_edited = "", False
        self.names.setWordWrap(True)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def list_names(self) -> list[str]:
        """In another thread."""
        raise NotImplementedError

    def title_of(self, name: str) -> str:
        """In another thread."""
        return name

    def fetch(self, name: str) -> Document:
        """In another thread."""
        raise NotImplementedError

    def load(self, document: Document) -> None:
        raise NotImplementedError

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        """Checks what is edited. Returns its name, and how to save it in another thread."""
        raise NotImplementedError

    def build(self, editor: QLayout, *buttons: QWidget) -> None:
        side = holder(column((self.names, 1), *buttons, self.retire, self.save))
        self.retire.setVisible(bool(self.RETIRES))
        side.setFixedWidth(215)
        lay_out(self, row(side, (column((editor, 1), self.problem), 1)))
        self.names.currentRowChanged.connect(self._turned)
        self.context.library_changed.connect(self.reload)
        self.reload()

    def reload(self) -> None:
        def listed() -> tuple[dict[str, str], set[str]]:
            retired = retired_names(self.context.database, self.RETIRES) if self.RETIRES else set()
            names = sorted(self.list_names(), key=lambda name: name in retired)
            return {name: self.title_of(name) for name in names}, retired

        self.context.background(listed, lambda found: self._offer(*found))

    @property
    def chosen(self) -> str:
        item = self.names.currentItem()
        return _name_of(item) if item else ""

    def select(self, name: str) -> None:
        names = [_name_of(self.names.item(index)) for index in range(self.names.count())]
        self.names.setCurrentRow(names.index(name) if name in names else -1)

    def unless_edited(self, action: Callable[[], object]) -> None:
        def drop() -> None:
            self._is_edited = False
            action()

        if self.GUARDS_EDITS and self._is_edited:
            ask(self, _("The changes are not saved. Drop them?"), _("Drop the changes"), drop)
        else:
            action()

    def show_document(self, document: Document) -> None:
        self.load(document)
        self.check()
        self._is_edited = False

    def check(self) -> None:
        self._is_edited = True
        try:
            self.edited()
        except PumpbenchError as error:
            self.problem.say(explain(error))
        else:
            self.problem.say("")
        self.save.setEnabled(not self.problem.text())

    def _offer(self, titles: dict[str, str], retired: set[str]) -> None:
        chosen, first_time = self.chosen, self.names.count() == 0
        self._retired = retired
        self.names.blockSignals(True)
        self.names.clear()
        for name, title in titles.items():
            item = QListWidgetItem(title + " " + _("(retired)") if name in retired else title)
            item.setData(Qt.ItemDataRole.UserRole, name)
            self.names.addItem(item)
        self.select(chosen)
        self.names.blockSignals(False)
        if first_time and titles and not (self.GUARDS_EDITS and self._is_edited):
            self.names.setCurrentRow(0)
        self._word_retire()

    def _turned(self) -> None:
        name = self.chosen
        if name and self.GUARDS_EDITS and self._is_edited:
            self._select_quietly(self._opened)
            self.unless_edited(lambda: self.select(name))
            return
        self._opened = name
        self._word_retire()
        if name:
            self.context.background(lambda: self.fetch(name), self.show_document)

    def _select_quietly(self, name: str) -> None:
        self.names.blockSignals(True)
        self.select(name)
        self.names.blockSignals(False)

    def _word_retire(self) -> None:
        self.retire.setEnabled(bool(self.chosen))
        self.retire.setText(_("Bring back") if self.chosen in self._retired else _("Retire"))

    def _retire(self) -> None:
        context, name, actor = self.context, self.chosen, self.context.actor
        retired = name not in self._retired
        context.background(
            lambda: set_retired(context.database, actor, self.RETIRES, name, retired=retired),
            lambda _: context.library_changed.emit(),
        )

    def _save(self) -> None:
        context = self.context

        def save() -> None:
            (name, keep), actor = self.edited(), context.actor

            def kept(outcome: tuple[int, bool]) -> None:
                context.said.emit(kept_line(name, *outcome), False)
                self._opened, self._is_edited = name, False
                self.names.blockSignals(True)
                self.names.addItem(name)
                self.names.setCurrentRow(self.names.count() - 1)
                self.names.blockSignals(False)
                context.library_changed.emit()

            context.background(lambda: keep(actor), kept)

        context.attempt(save)


def _name_of(item: QListWidgetItem) -> str:
    return str(item.data(Qt.ItemDataRole.UserRole) or item.text())
