"""Finding runs, a page at a time."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.acceptance.report.copies import attempt_lines
from app.acceptance.report.journal import COLUMNS, runs_table
from app.acceptance.report.journal_file import JOURNAL_FORMATS, save_journal
from app.acceptance.stored.namesakes import namesakes_by_run
from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.upkeep import Attempt, last_attempts
from app.gui.context import Context, explain
from app.gui.protocols import print_protocols, save_protocols_in
from app.gui.widgets.basics import Note, button, column, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable, stand_title
from app.wording import _, term
from app.wording.quantities import day_start
from db.journal import SEARCHED_DETAILS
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
    copies: dict[str, Attempt]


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
        self._sort, self._descending = "date", True
        self._forms = _filter_forms()
        self.inputs = {key: w for editor in self._forms for key, w in editor.inputs.items()}
        self.table, self.problem, self.position = TableView(many=True), Note(), label()
        self.open = button(_("Open"), self._open, primary=True)
        self.overlay = button(_("Overlay"), self._overlay)
        self.history = button(_("Section's history"), self._history)
        self.statistics = button(_("Yield and control chart"), self._statistics)
        self.newer = button("← " + _("Previous page"), self._newer)
        self.older = button(_("Next page") + " →", self._older)
        self.export = button(_("Export the list…"), lambda: context.attempt(self._export))
        self.print = button(_("Print…"), lambda: print_protocols(context, self, self._tests()))
        self.protocols = button(
            _("Save the protocols…"), lambda: save_protocols_in(context, self._tests())
        )
        self.copies = Note()
        actions = row(self.open, self.overlay, self.history, self.statistics, None)
        issuing = row(
            self.print, self.protocols, self.export, None, self.position, self.newer, self.older
        )
        filters = row(*((editor, 1) for editor in self._forms))
        lay_out(self, column(filters, self.problem, self.copies, (self.table, 1), actions, issuing))
        self.table.horizontalHeader().setSortIndicatorShown(True)
        self.table.horizontalHeader().sectionClicked.connect(self._sort_by)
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

    def _sort_by(self, index: int) -> None:
        for key in COLUMNS[index : index + 1]:
            self._descending = not self._descending if key == self._sort else key == "date"
            self._sort = key
        self.search()

    def _tests(self) -> list[int]:
        return [run.id for run in self._selected() if run.kind == ACCEPTANCE]

    def _export(self) -> None:
        """Every page of it."""
        database, wanted = self._context.database, self._filter()
        sort, descending = self._sort, self._descending

        def save(path: Path) -> None:
            runs = find_runs(database, wanted, sort=sort, descending=descending)
            actions = actions_by_run(database, runs)
            save_journal(runs, actions, path, namesakes_by_run(database, runs, actions))

        self._context.save_as(_("Journal"), JOURNAL_FORMATS, save)

    def _filter(self) -> Filter:
        values: Document = {}
        for editor in self._forms:
            editor.store(values)
        since, until = values.pop("since", None), values.pop("until", None)
        days: Document = {
            "since": since and day_start(since),
            "before": until and day_start(until, 1),
        }
        return Filter(**values, **days, whole_tests=True)

    def _load(self) -> None:
        try:
            wanted = self._filter()
        except PumpbenchError as error:
            self.problem.say(explain(error))
            return
        database, after = self._context.database, self._marks[-1] if self._marks else None
        self._asked += 1
        asked, sort, descending = self._asked, self._sort, self._descending

        def find() -> _Found:
            runs = find_runs(
                database, wanted, PAGE_SIZE + 1, after, sort=sort, descending=descending
            )
            page = runs[:PAGE_SIZE]
            known: dict[str, list[str]] = {
                name: known_values(database, name) for name in SEARCHED_BY
            }
            actions = actions_by_run(database, page)
            table = runs_table(page, actions, namesakes_by_run(database, page, actions))
            return _Found(page, table, page != runs, known, last_attempts(database))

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
        order = Qt.SortOrder.DescendingOrder if self._descending else Qt.SortOrder.AscendingOrder
        self.table.horizontalHeader().setSortIndicator(COLUMNS.index(self._sort), order)
        has_failed = any(last.problem for last in found.copies.values())
        self.copies.say("\n".join(attempt_lines(found.copies)) if has_failed else "")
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
        for of_tests in (self.print, self.protocols):
            of_tests.setEnabled(bool(self._tests()))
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
            lambda: find_runs(
                database, Filter(serial, exact_serial=True, whole_tests=True), PAGE_SIZE
            ),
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
    reviews = {"": _("any"), "awaiting": _("awaiting review")}
    reviews |= {decision: term(decision) for decision in ("approved", "rejected")}
    columns = (
        [
            Field("serial", _("Serial number"), hint=_("its beginning, or *part")),
            Field("stage_type", _("Stage type"), "choice"),
            Field("number", _("Protocol")),
        ],
        [Field(key, term(f"detail-{key}")) for key in SEARCHED_DETAILS],
        [
            Field("since", _("From"), "date", hint=_("YYYY-MM-DD")),
            Field("until", _("To"), "date", hint=_("YYYY-MM-DD")),
            Field("stand", _("Stand"), "choice"),
        ],
        [
            Field("verdict", _("Verdict"), "choice", verdicts),
            Field("review", _("Review"), "choice", reviews),
            Field("operator", _("Operator"), "choice"),
        ],
    )
    return [FormEditor(fields) for fields in columns]
