"""A section's designation, with the models that match any part of what is typed."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QObject, QStringListModel, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit

from app.acceptance.sections import SectionModel, find_models
from processing.spelling import fold

_MOST_OFFERED = 50


class ModelFinder(QObject):
    chosen = Signal(object)

    def __init__(self, line: QLineEdit) -> None:
        super().__init__(line)
        self._line = line
        self.models: Sequence[SectionModel] = ()
        self.found: list[SectionModel] = []
        self._list = QStringListModel(self)
        self.completer = QCompleter(self._list, self)
        self.completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.completer.setWidget(line)
        self.completer.activated[QModelIndex].connect(self._activated)  # type: ignore[index]
        line.textEdited.connect(self._search)
        line.returnPressed.connect(self._take_the_only_one)

    def named(self, designation: str) -> SectionModel | None:
        wanted = fold(designation.strip())
        return next((model for model in self.models if fold(model.designation) == wanted), None)

    def _search(self, text: str) -> None:
        self.found = find_models(self.models, text)[:_MOST_OFFERED]
        self._list.setStringList([f"{m.designation} · {m.type} × {m.stages}" for m in self.found])
        if self.found:
            self.completer.complete()
        else:
            self._hide()

    def _hide(self) -> None:
        if popup := self.completer.popup():
            popup.hide()

    def _activated(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self.found):
            self.chosen.emit(self.found[index.row()])

    def _take_the_only_one(self) -> None:
        found = find_models(self.models, self._line.text())
        if model := self.named(self._line.text()) or (found[0] if len(found) == 1 else None):
            self._hide()
            self.chosen.emit(model)
