"""The job list: importing it, and picking a section whose label cannot be scanned."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from app.acceptance.sections import JobList, import_job_list, save_job_list, stored_job_list
from app.gui.context import Context, table_filters
from app.gui.widgets.asking import ask
from app.gui.widgets.basics import Note, button, column, label, lay_out, row
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import _, term

_MOST_NAMED = 10


class JobListView(QDialog):
    picked = Signal(str)

    def __init__(self, context: Context, parent: QWidget) -> None:
        super().__init__(parent)
        self._context = context
        self.setWindowTitle(_("Job list"))
        self.table, self.outcome, self.gaps = TableView(), Note(), Note()
        self.load = button(_("Import…"), self._choose, primary=True)
        self.empty = button(_("Empty the list"), self._ask_to_empty)
        about = _(
            "A table with a row for each section: its serial number, and its model's designation "
            "or its stage type and number of stages. An import replaces the list. A double click "
            "picks a section."
        )
        buttons = row(self.load, self.empty, None)
        notes = self.outcome, self.gaps
        lay_out(self, column(label(about, wrap=True), (self.table, 1), *notes, buttons), 8)
        self.table.doubleClicked.connect(self._pick)
        self.resize(860, 480)

    def reload(self) -> None:
        self._context.background(lambda: stored_job_list(self._context.database), self._show)

    def _show(self, jobs: JobList) -> None:
        titles = {"serial": _("Serial number"), "designation": _("Designation")}
        titles |= {"type": _("Stage type"), "stages": _("Stages")}
        titles |= {key: term(f"detail-{key}") for key in ("customer", "order", "well")}
        filled = (jobs.find(own["serial"]) or own for own in jobs.rows)
        rows = [[own.get(key, "") for key in titles] for own in filled]
        self.table.show_table(TextTable(list(titles.values()), rows, (0, 1, 2, 4, 5, 6)))
        serials = jobs.incomplete()
        named = ", ".join(serials[:_MOST_NAMED]) + "…" * (len(serials) > _MOST_NAMED)
        text = _("These sections have no known model, and lack a stage type or count: {serials}")
        self.gaps.say(text.format(serials=named) if serials else "", "warning")

    def _choose(self) -> None:
        self._context.choose_files(table_filters(), lambda paths: self._import(paths[0]))

    def _import(self, path: Path) -> None:
        context, actor = self._context, self._context.actor

        def done(outcome: tuple[int, list[str]]) -> None:
            text = _("Sections in the list: {count}.").format(count=outcome[0])
            self.outcome.say(" ".join([text, *unread_lines(outcome[1])]), "info")
            self._changed()

        context.background(
            lambda: import_job_list(context.database, actor, path), done, self.outcome.say
        )

    def _ask_to_empty(self) -> None:
        context, actor = self._context, self._context.actor

        def empty() -> None:
            context.background(
                lambda: save_job_list(context.database, actor, []), lambda _: self._changed()
            )

        ask(self, _("Take every section off the job list?"), _("Empty the list"), empty)

    def _changed(self) -> None:
        self.reload()
        self._context.library_changed.emit()

    def _pick(self) -> None:
        for index in self.table.selected_rows():
            self.picked.emit(self.table.table.rows[index][0])
            self.close()


def unread_lines(headings: list[str]) -> list[str]:
    text = _("These columns were not read: {names}.")
    return [text.format(names=", ".join(headings))] if headings else []
