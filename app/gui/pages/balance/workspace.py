"""The studies in the archive, and the one that is open."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from app.archive.access import Actor
from app.balance.case import EXAMPLE_CASE, Case, case_from, read_case
from app.balance.report import REPORT_FORMATS, save_balance
from app.balance.studies import Gathered, gather, name_of, named_study, save_study, study_names
from app.balance.tables import title_line
from app.files.output import write_toml
from app.gui.context import Context, explain
from app.gui.pages.balance.data_view import StudyForm, TablesView
from app.gui.pages.balance.results_view import ResultsView, View, views_of
from app.gui.pages.balance.steps_view import StepsView
from app.gui.widgets.basics import button, column
from app.gui.widgets.fields import Document, put
from app.gui.widgets.shelf_page import ShelfPage
from app.wording import UserError, _
from db.database import Database
from processing.balance import Balance, analyse
from processing.messages import PumpbenchError

_TYPING_PAUSE_MS = 250


@dataclass(frozen=True)
class _Computed:
    gathered: Gathered | None = None
    balance: Balance | None = None
    views: dict[str, View] = field(default_factory=dict)
    problem: str = ""


def _compute(case: Case, database: Database) -> _Computed:
    gathered = None
    try:
        gathered = gather(case, database)
        balance = analyse(gathered.study)
    except PumpbenchError as error:
        return _Computed(gathered, problem=explain(error))
    return _Computed(gathered, balance, views_of(balance))


class Workspace(ShelfPage):
    def __init__(self, context: Context, *buttons: QWidget) -> None:
        super().__init__(context)
        self._loaded: Document = {}
        # The name under which the open study is in the archive, if it is.
        self._kept_as = ""
        self._computed, self._edition = _Computed(), 0
        self.report = button(_("Save the report…"), self._save_report)
        self.steps, self.form, self.tables = StepsView(), StudyForm(), TablesView()
        self.results = ResultsView(self.report)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.form, _("Study"))
        self.tabs.addTab(self.steps, _("Runs of the study"))
        self.tabs.addTab(self.tables, _("Typed-in tables"))
        self.tabs.addTab(self.results, _("Power balance"))
        self.new = button(_("New study"), self._new)
        self.example = button(_("Open the example case"), lambda: self._read([EXAMPLE_CASE]))
        self.read = button(
            _("Read a case file…"), lambda: context.choose_files("TOML (*.toml)", self._read)
        )
        self.write = button(_("Write a case file…"), lambda: context.attempt(self._write))
        self._pause = QTimer(self, interval=_TYPING_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._recompute)
        self.form.changed.connect(self._typed)
        self.tables.changed.connect(self._typed)
        self.steps.forget_wanted.connect(self._forget)
        self.steps.run_wanted.connect(context.run_wanted)
        self.build(column(self.tabs), self.new, self.example, self.read, self.write, *buttons)
        self._new()

    def list_names(self) -> list[str]:
        return study_names(self.context.database)

    def fetch(self, name: str) -> Document:
        return named_study(self.context.database, name)

    def load(self, document: Document) -> None:
        self._loaded, self._kept_as = deepcopy(document), document.get("name", "")
        self.form.load(document)
        self.tables.load(document)
        self._recompute()

    def document(self) -> Document:
        document = deepcopy(self._loaded)
        self.form.store(document)
        self.tables.store(document)
        return document

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        document = self.document()
        name = name_of(case_from(document))

        def keep(actor: Actor) -> tuple[int, bool]:
            # Saving over another study would take its runs from it.
            if name != self._kept_as and name in self.list_names():
                problem = _('there is already a study "{name}"; open it, or choose another name')
                raise UserError(problem, name=name)
            kept = save_study(self.context.database, actor, document)
            self._kept_as = name
            return kept

        return name, keep

    def open_study(self, name: str) -> None:
        """As the archive has it now."""

        def show(found: tuple[list[str], Document]) -> None:
            names, document = found
            self.names.blockSignals(True)
            self.names.clear()
            self.names.addItems(names)
            self.names.setCurrentRow(names.index(name))
            self.names.blockSignals(False)
            self.show_document(document)

        self.context.background(lambda: (self.list_names(), self.fetch(name)), show)

    def _new(self) -> None:
        self._begin({"speed_rpm": 2910}, self.form)

    def _read(self, paths: list[Path]) -> None:
        def show(document: Document) -> None:
            is_measured = "friction" in document or "runs" in document
            self._begin(document, self.results if is_measured else self.steps)

        self.context.background(lambda: read_case(paths[0]), show)

    def _begin(self, document: Document, tab: QWidget) -> None:
        self.names.setCurrentRow(-1)
        self.load(document)
        self._kept_as = ""
        self.tabs.setCurrentWidget(tab)
        # An empty form is not a mistake yet.
        self.problem.say("")
        self.save.setEnabled("name" in document)

    def _write(self) -> None:
        document = self.document()
        name = case_from(document).name
        self.context.save_as(name, (".toml",), lambda path: write_toml(path, document))

    def _forget(self) -> None:
        put(self._loaded, f"runs.{self.steps.step}", None)
        self.check()
        self._recompute()

    def _typed(self) -> None:
        self.check()
        self.report.setEnabled(False)
        self._edition += 1
        self._pause.start()

    def _recompute(self) -> None:
        self._edition += 1
        edition, database = self._edition, self.context.database

        def show(computed: _Computed) -> None:
            if edition == self._edition:
                self._computed = computed
                self.steps.show_study(computed.gathered)
                self.results.title.setText(
                    title_line(computed.gathered) if computed.balance and computed.gathered else ""
                )
                self.results.show_views(computed.views, computed.problem)
                self.report.setEnabled(computed.balance is not None)

        try:
            case = case_from(self.document())
        except PumpbenchError as error:
            show(_Computed(problem=explain(error)))
        else:
            self.context.background(lambda: _compute(case, database), show)

    def _save_report(self) -> None:
        gathered, balance = self._computed.gathered, self._computed.balance
        if gathered and balance:
            self.context.save_as(
                gathered.case.name,
                REPORT_FORMATS,
                lambda path: save_balance(gathered, balance, path),
            )
