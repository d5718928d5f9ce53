"""Reading a table, and asking what its columns hold if it cannot be read as it is."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QDialog

from app.files.columns import Column
from app.files.tables import Preview, TableOptions, preview_table
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, column, lay_out, row
from app.gui.widgets.import_preview import ImportPreview
from app.wording import _

T = TypeVar("T")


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
        lay_out(self, column(self.problem, (self.preview, 1), buttons), 8)
        self.resize(900, 420)


def read_or_ask(
    context: Context,
    path: Path,
    wanted: Sequence[Column],
    read: Callable[[TableOptions], T],
    done: Callable[[T], object],
) -> None:
    """`read` runs in another thread, again each time that the user has named the columns."""

    def failed(problem: str) -> None:
        context.background(
            lambda: preview_table(path, wanted, TableOptions()),
            lambda preview: ask(preview, problem),
            lambda _no_table: context.said.emit(problem, True),
        )

    def ask(preview: Preview, problem: str) -> None:
        def again() -> None:
            options = TableOptions(columns=dict(dialog.preview.mapping))
            dialog.setEnabled(False)
            context.background(lambda: read(options), accepted, refused)

        def accepted(result: T) -> None:
            dialog.accept()
            done(result)

        def refused(problem: str) -> None:
            dialog.setEnabled(True)
            dialog.problem.say(problem)

        dialog = ColumnDialog(context, wanted, again)
        dialog.preview.show_preview(preview)
        dialog.problem.say(problem)
        dialog.show()

    context.background(lambda: read(TableOptions()), done, failed)
