"""A question about a table, asked in place."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.files.doubts import Doubt
from app.gui.widgets.basics import Choice, Note, button, column, lay_out, row
from app.reports.tables import capital
from app.wording import _, term, word
from processing.messages import Message


class QuestionBar(QWidget):
    # The doubt's key, and the choice.
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.doubt: Doubt | None = None
        self.text, self.choice = Note(), Choice()
        self.answer = button(_("Answer"), self._answer, primary=True)
        self.choice.currentIndexChanged.connect(self._allow)
        lay_out(self, column(self.text, row((self.choice, 1), self.answer)))
        self.hide()

    def ask(self, doubt: Doubt | None) -> None:
        self.doubt = doubt
        self.setVisible(doubt is not None)
        if doubt:
            said = doubt.question
            values = {k: v for k, v in said.values.items() if k not in ("in_file", "in_sheet")}
            self.text.say(capital(word(Message(said.code, values))), "warning")
            labels = {choice: capital(term(label)) for choice, label in doubt.choices.items()}
            # Nothing is chosen beforehand, so that a hasty click decides nothing.
            self.choice.offer({"": _("Choose an answer")} | labels)
            self.choice.choose("")
            self._allow()

    def _allow(self) -> None:
        self.answer.setEnabled(bool(self.choice.key))

    def _answer(self) -> None:
        if self.doubt:
            self.answered.emit(self.doubt.key, self.choice.key)
