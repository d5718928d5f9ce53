"""Making a backup the archive, after a second look at which one."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.acceptance.report.copies import restored_lines
from app.archive.restoring import Restored, restore
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, lay_out, row
from app.wording import UserError, _


class RestoreBar(QWidget):
    """Hidden until a file has been chosen."""

    def __init__(self, context: Context, outcome: Note) -> None:
        super().__init__()
        self._context, self._outcome, self._file = context, outcome, Path()
        self.question = Note()
        self.confirm = button(_("Restore"), lambda: context.attempt(self._restore))
        lay_out(self, row((self.question, 1), self.confirm, button(_("Cancel"), self.hide)))
        self.hide()

    def choose(self) -> None:
        filters = "SQLite (*.sqlite *.sqlite3 *.db *.backup);;" + _("All files") + " (*)"
        self._context.choose_files(filters, lambda paths: self._ask(paths[0]))

    def _ask(self, file: Path) -> None:
        self._file = file
        text = _("Make {path} the archive? The present one will be kept beside it.")
        self.question.say(text.format(path=file), "warning")
        self.show()

    def _restore(self) -> None:
        context, database, actor, file = (
            self._context,
            self._context.database,
            self._context.actor,
            self._file,
        )
        if context.live or context.jobs:
            raise UserError(_("wait until the test or the job in hand has ended"))

        def work() -> Restored:
            with database.released():
                return restore(database.local_path(), file, actor)

        self.hide()
        self._outcome.say(_("Working…"), "info")
        context.background(work, self._restored, self._outcome.say)

    def _restored(self, restored: Restored) -> None:
        context = self._context
        self._outcome.say(
            "\n".join(restored_lines(restored)), "warning" if restored.missing else "info"
        )
        for changed in (context.actor_changed, context.library_changed, context.runs_changed):
            changed.emit()
