"""Reading a table, and asking about it if it cannot be read as it is."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QDialog, QTabWidget

from app.files.columns import Column
from app.files.doubts import Question
from app.files.sheets.book import open_sheets
from app.files.sheets.sheet import Sheet
from app.files.tables import Source, TableOptions, preview_of
from app.gui.context import Context, explain
from app.gui.widgets.basics import Note, button, column, lay_out, row
from app.gui.widgets.import_preview import ImportPreview
from app.gui.widgets.question_bar import QuestionBar
from app.gui.widgets.sheet_view import SheetView
from app.wording import _
from processing.messages import PumpbenchError

T = TypeVar("T")


@dataclass(frozen=True)
class _Refusal:
    error: PumpbenchError
    sheet: Sheet


class ColumnDialog(QDialog):
    """Never modal: Stop must stay within reach."""

    def __init__(
        self, context: Context, wanted: Sequence[Column], again: Callable[[], None]
    ) -> None:
        super().__init__(context.window)
        self.setWindowTitle(_("Columns of the file"))
        self.problem, self.preview = Note(), ImportPreview(wanted)
        self.read = button(_("Read the table"), again, primary=True)
        buttons = row(None, self.read, button(_("Cancel"), self.reject))
        self.question, self.sheet, self._tabs = QuestionBar(), SheetView(), QTabWidget()
        self._tabs.addTab(self.preview, _("Columns of the file"))
        self._tabs.addTab(self.sheet, _("The sheet as read"))
        self.answers: dict[str, str] = {}
        self._again = again
        self.question.answered.connect(self._answer)
        self.sheet.answered.connect(self._answer)
        self.sheet.column_named.connect(self.preview.name_column)
        self.sheet.column_named.connect(lambda: again())
        self.sheet.undone.connect(self._undo)
        lay_out(self, column(self.problem, self.question, (self._tabs, 1), buttons), 8)
        self.resize(900, 520)

    def ask(self, error: PumpbenchError, sheet: Sheet) -> None:
        doubt = error.doubt if isinstance(error, Question) else None
        self.question.ask(doubt)
        self.refuse("" if doubt else explain(error))
        self.preview.show_preview(preview_of(sheet))
        self.sheet.show_sheet(sheet)
        if doubt:
            self._tabs.setCurrentWidget(self.sheet)
        self.show()

    def refuse(self, problem: str) -> None:
        self.setEnabled(True)
        self.problem.say(problem)

    def _answer(self, key: str, choice: str) -> None:
        self.answers[key] = choice
        self._again()

    def _undo(self) -> None:
        self.answers = {}
        self.preview.undo()
        self._again()


def read_or_ask(
    context: Context,
    path: Path,
    wanted: Sequence[Column],
    read: Callable[[TableOptions], T],
    done: Callable[[T], object],
) -> None:
    """`read` runs in another thread, again each time that the user has said more of the table."""
    dialogs: list[ColumnDialog] = []

    def attempt(options: TableOptions) -> tuple[T] | _Refusal:
        try:
            return (read(options),)
        except PumpbenchError as error:
            try:
                source = Source(open_sheets(path, wanted, options)[0])
            except PumpbenchError:
                raise error from None
            with suppress(PumpbenchError):
                source.read({})
            return _Refusal(error, source.sheet)

    def again() -> None:
        [dialog] = dialogs
        options = TableOptions(columns=dict(dialog.preview.mapping), answers=dict(dialog.answers))
        dialog.setEnabled(False)
        context.background(lambda: attempt(options), shown, dialog.refuse)

    def shown(outcome: tuple[T] | _Refusal) -> None:
        if isinstance(outcome, _Refusal):
            dialogs[:] = dialogs or [ColumnDialog(context, wanted, again)]
            dialogs[0].ask(outcome.error, outcome.sheet)
            return
        for dialog in dialogs:
            dialog.accept()
        done(outcome[0])

    context.background(lambda: attempt(TableOptions()), shown)
