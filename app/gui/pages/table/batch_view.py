"""The verdicts on a folder or a workbook of tests, and keeping them all in the archive."""

import threading
from collections.abc import Callable, Iterable
from itertools import takewhile
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QProgressBar, QWidget

from app.acceptance import batch
from app.gui.context import Context, table_filters
from app.gui.widgets.basics import Note, button, column, label, lay_out, row
from app.gui.widgets.table_view import TableView
from app.wording import _


class BatchView(QWidget):
    # An entry that the user wants to look at.
    chosen = Signal(object)

    def __init__(self, context: Context, order: Callable[[bool], batch.Order]) -> None:
        """`order` is told whether each sheet names its own stage type."""
        super().__init__()
        self._context, self._order = context, order
        self._stopped = threading.Event()
        self.entries: list[batch.Entry] = []
        self.folder = button(
            _("Evaluate a folder…"), lambda: context.choose_folder(lambda own: self.start([own]))
        )
        self.files = button(
            _("Evaluate workbooks…"),
            lambda: context.choose_files(table_filters(), self.start, many=True),
        )
        self.own_types = QCheckBox(_("Each sheet names its stage type"))
        self.keep = button(_("Keep all in the archive"), self._keep)
        self.stop = button(_("Cancel"), self._stopped.set)
        self.progress, self.summary, self.table = QProgressBar(), Note(), TableView()
        self.table.doubleClicked.connect(lambda index: self.chosen.emit(self.entries[index.row()]))
        hint = _(
            "With the number of stages left empty, each sheet gives its own. Double-click a test"
            " to open it and answer its question."
        )
        top = row(self.folder, self.files, self.own_types, None)
        bottom = row((label(hint, wrap=True), 1), self.keep)
        working = row((self.progress, 1), self.stop)
        lay_out(self, column(top, working, self.summary, (self.table, 1), bottom), 4)
        self._show([])
        self.destroyed.connect(self._stopped.set)

    def start(self, paths: list[Path]) -> None:
        order = self._order(self.own_types.isChecked())
        self._run(lambda: batch.evaluate_all(paths, order, self._tell), [])

    def _keep(self) -> None:
        entries, database = self.entries, self._context.database

        def kept() -> Iterable[batch.Entry]:
            for done, entry in enumerate(entries, 1):
                yield entry if self._stopped.is_set() else batch.keep(database, entry)
                self._tell(done, len(entries))

        self._run(kept, entries)

    def _run(self, work: Callable[[], Iterable[batch.Entry]], kept: list[batch.Entry]) -> None:
        """`kept` are the entries that are being stored. They all stay listed, whatever happens."""

        def done(entries: list[batch.Entry]) -> None:
            self._show(entries)
            if kept:
                self._context.runs_changed.emit()

        def failed(problem: str) -> None:
            done(kept)
            self.summary.say(problem)

        self._stopped.clear()
        self._set_busy(is_busy=True)
        self.progress.setRange(0, 0)
        self._context.background(
            lambda: list(takewhile(lambda _one: kept or not self._stopped.is_set(), work())),
            done,
            failed,
            slow=True,
        )

    def _tell(self, done: int, count: int) -> None:
        def show() -> None:
            self.progress.setRange(0, count)
            self.progress.setValue(done)

        self._context.in_window(show)

    def _set_busy(self, *, is_busy: bool) -> None:
        for widget in (self.progress, self.stop):
            widget.setVisible(is_busy)
        for widget in (self.folder, self.files):
            widget.setEnabled(not is_busy)
        self.keep.setEnabled(not is_busy and any(e.record and not e.run_id for e in self.entries))

    def _show(self, entries: list[batch.Entry]) -> None:
        self.entries = entries
        self._set_busy(is_busy=False)
        self.table.show_table(batch.batch_table(entries))
        line = batch.summary_line(entries) if entries else ""
        line += (" " + _("Cancelled before the end.")) * self._stopped.is_set()
        is_whole = all(entry.record for entry in entries) and not self._stopped.is_set()
        self.summary.say(line.strip(), "info" if is_whole else "warning")
