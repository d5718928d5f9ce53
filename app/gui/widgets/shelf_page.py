"""A page that edits named documents of one kind: a list of them beside an editor."""

from collections.abc import Callable

from PySide6.QtWidgets import QLayout, QListWidget, QWidget

from app.archive.access import Actor
from app.gui.context import Context, explain
from app.gui.widgets.basics import Note, button, column, holder, lay_out, row
from app.gui.widgets.fields import Document
from app.wording import _
from app.wording.phrases import kept_line
from processing.messages import PumpbenchError


class ShelfPage(QWidget):
    """A subclass builds its editor, calls `build`, and connects its changes to `check`."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.names, self.problem = QListWidget(), Note()
        self.save = button(_("Save"), self._save, primary=True)
        self.save.setToolTip(_("Under a new name it is a copy; under the same, a new revision."))

    def list_names(self) -> list[str]:
        """In another thread."""
        raise NotImplementedError

    def fetch(self, name: str) -> Document:
        """In another thread."""
        raise NotImplementedError

    def load(self, document: Document) -> None:
        raise NotImplementedError

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        """Checks what is edited. Returns its name, and how to save it in another thread."""
        raise NotImplementedError

    def build(self, editor: QLayout, *buttons: QWidget) -> None:
        side = holder(column((self.names, 1), *buttons, self.save))
        side.setFixedWidth(215)
        lay_out(self, row(side, (column((editor, 1), self.problem), 1)))
        self.names.currentTextChanged.connect(self._open)
        self.context.library_changed.connect(self.reload)
        self.reload()

    def reload(self) -> None:
        self.context.background(self.list_names, self._offer)

    def show_document(self, document: Document) -> None:
        self.load(document)
        self.check()

    def check(self) -> None:
        try:
            self.edited()
        except PumpbenchError as error:
            self.problem.say(explain(error))
        else:
            self.problem.say("")
        self.save.setEnabled(not self.problem.text())

    def _offer(self, names: list[str]) -> None:
        current = self.names.currentItem()
        chosen, first_time = current.text() if current else "", self.names.count() == 0
        self.names.blockSignals(True)
        self.names.clear()
        self.names.addItems(names)
        if chosen in names:
            self.names.setCurrentRow(names.index(chosen))
        self.names.blockSignals(False)
        if first_time and names:
            self.names.setCurrentRow(0)

    def _open(self, name: str) -> None:
        if name:
            self.context.background(lambda: self.fetch(name), self.show_document)

    def _save(self) -> None:
        context = self.context

        def save() -> None:
            (name, keep), actor = self.edited(), context.actor

            def kept(outcome: tuple[int, bool]) -> None:
                context.said.emit(kept_line(name, *outcome), False)
                self.names.blockSignals(True)
                self.names.addItem(name)
                self.names.setCurrentRow(self.names.count() - 1)
                self.names.blockSignals(False)
                context.library_changed.emit()

            context.background(lambda: keep(actor), kept)

        context.attempt(save)
