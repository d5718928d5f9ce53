"""Finding runs, a page at a time."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.acceptance.report.journal import runs_table
from app.gui.context import Context, explain
from app.gui.widgets.basics import Note, button, column, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable, stand_title
from app.wording import _, term
from app.wording.quantities import day_start
from db.records import Summary
from db.search import SEARCHED_BY, Filter, actions_by_run, find_runs, known_values
from processing.acceptance import Verdict
from processing.messages import PumpbenchError

PAGE_SIZE = 100
_TYPING_MS = 250


@dataclass(frozen=True)
class _Found:
    runs: list[Summary]
    table: TextTable
    has_more: bool
    known: dict[str, list[str]]


class SearchView(QWidget):
    opened = Signal(int)
    # With the runs' numbers, and a title.
    compared = Signal(list, str)
    statistics_wanted = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.runs: list[Summary] = []
        # The last run of each page before this one.
        self._marks: list[Summary] = []
        self._asked = 0
        self._forms = _filter_forms()
        self.inputs = {key: w for editor in self._forms for key, w in editor.inputs.items()}
        self.table, self.problem, self.position = TableView(many=True), Note(), label()
        self.open = button(_("Open"), self._open, primary=True)
        self.overlay = button(_("Overlay"), self._overlay)
        self.history = button(_("Section's history"), self._history)
        self.statistics = button(_("Yield and control chart"), self._statistics)
        self.newer = button("← " + _("Newer"), self._newer)
        self.older = button(_("Older") + " →", self._older)
        actions = row(self.open, self.overlay, self.history, self.statistics, None)
        for widget in (self.position, self.newer, self.older):
            actions.addWidget(widget)
        filters = row(*((editor, 1) for editor in self._forms))
        lay_out(self, column(filters, self.problem, (self.table, 1), actions))
        self._typing = QTimer(self, interval=_TYPING_MS, singleShot=True)
        self._typing.timeout.connect(self.search)
        for editor in self._forms:
            editor.changed.connect(self._typing.start)
        self.table.selection_changed.connect(self._refresh)
        self.table.activated.connect(self._open)
        context.runs_changed.connect(self._load)
        self.search()

    def search(self) -> None:
        self._typing.stop()
        self._marks = []
        self._load()

    def showEvent(self, event: QShowEvent) -> None:
        """Other programs and benches add runs too."""
        self._load()

    def _filter(self) -> Filter:
        values: Document = {}
        for editor in self._forms:
            editor.store(values)
        since, until = values.pop("since", None), values.pop("until", None)
        return Filter(
            **values, since=since and day_start(since), before=until and day_start(until, 1)
        )

    def _load(self) -> None:
        try:
            wanted = self._filter()
        except PumpbenchError as error:
            self.problem.say(explain(error))
            return
        database, after = self._context.database, self._marks[-1] if self._marks else None
        self._asked += 1
        asked = self._asked

        def find() -> _Found:
            runs = find_runs(database, wanted, PAGE_SIZE + 1, after)
            page = runs[:PAGE_SIZE]
            known: dict[str, list[str]] = {
                name: known_values(database, name) for name in SEARCHED_BY
            }
            return _Found(
                page, runs_table(page, actions_by_run(database, page)), page != runs, known
            )

        self._context.background(find, lambda found: self._show(asked, found), self.problem.say)

    def _show(self, asked: int, found: _Found) -> None:
        if asked != self._asked:
            return
        self.problem.say("")
        for key, values in found.known.items():
            self.inputs[key].offer({"": _("any")} | {value: stand_title(value) for value in values})
        if found.table != self.table.table:
            self.runs = found.runs
            self.table.show_table(found.table)
        self.newer.setEnabled(bool(self._marks))
        self.older.setEnabled(found.has_more)
        first = len(self._marks) * PAGE_SIZE
        self.position.setText(
            f"{first + 1}–{first + len(self.runs)}" if self.runs else _("No runs")
        )

    def _selected(self) -> list[Summary]:
        return [self.runs[index] for index in self.table.selected_rows()]

    def _refresh(self) -> None:
        count = len(self._selected())
        self.open.setEnabled(count == 1)
        self.history.setEnabled(count == 1)
        self.overlay.setEnabled(count > 1)
        self.statistics.setEnabled(count > 0 or bool(self.inputs["stage_type"].key))

    def _older(self) -> None:
        if self.runs and self.runs[-1] not in self._marks:
            self._marks.append(self.runs[-1])
            self._load()

    def _newer(self) -> None:
        del self._marks[-1:]
        self._load()

    def _open(self) -> None:
        for run in self._selected()[:1]:
            self.opened.emit(run.id)

    def _overlay(self) -> None:
        self.compared.emit([run.id for run in self._selected()], _("Chosen runs"))

    def _history(self) -> None:
        serial, database = self._selected()[0].serial, self._context.database
        title = _("History of section {serial}").format(serial=serial)
        self._context.background(
            lambda: find_runs(database, Filter(serial, exact_serial=True), PAGE_SIZE),
            lambda runs: self.compared.emit([run.id for run in runs], title),
        )

    def _statistics(self) -> None:
        def ask() -> None:
            wanted = self._filter()
            stage_type = wanted.stage_type or self._selected()[0].stage_type
            self.statistics_wanted.emit(replace(wanted, stage_type=stage_type))

        self._context.attempt(ask)


def _filter_forms() -> list[FormEditor]:
    verdicts = {"": _("any")} | {verdict.value: term(f"short-{verdict}") for verdict in Verdict}
    columns = (
        [
            Field("serial", _("Serial number"), hint=_("its beginning, or *part")),
            Field("stage_type", _("Stage type"), "choice"),
        ],
        [Field("operator", _("Operator"), "choice"), Field("stand", _("Stand"), "choice")],
        [
            Field("since", _("From"), "date", hint=_("YYYY-MM-DD")),
            Field("until", _("To"), "date", hint=_("YYYY-MM-DD")),
        ],
        [Field("verdict", _("Verdict"), "choice", verdicts)],
    )
    return [FormEditor(fields) for fields in columns]
