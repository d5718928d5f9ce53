"""Gather a pump's sweeps and see which part is worn; describe units; type a sweep in."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from app.diagnosis.report import diagnosis_report
from app.diagnosis.stored import named_unit
from app.diagnosis.units import unit_from_document
from app.gui.context import Context
from app.gui.pages.diagnosis.result_view import Outcome, ResultView
from app.gui.pages.diagnosis.sweep_details import SweepDetails
from app.gui.pages.diagnosis.sweep_list import SweepList
from app.gui.pages.diagnosis.typed_sweep import TypedSweep
from app.gui.pages.diagnosis.unit_editor import UnitEditor
from app.gui.widgets.basics import button, column, holder, row
from app.reports.saving import save_report
from app.wording import _
from processing.diagnosis import Sweep


class Page(QTabWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._asked = 0
        self.sweeps, self.result = SweepList(context), ResultView()
        self.typed, self.units = TypedSweep(), UnitEditor(context)
        self.report = button(_("Save the report…"), self._save_report)
        side = holder(column((self.sweeps, 1), self.report))
        side.setFixedWidth(350)
        self.addTab(holder(row(side, (self.result, 1)), 6), _("Diagnosis"))
        self.addTab(self.typed, _("Type a sweep in"))
        self.addTab(holder(column(self.units), 6), _("Pumping units"))
        self.details = SweepDetails()
        self.addTab(self.details, _("Conditions of the sweep"))
        self.details.edited.connect(self._use_details)
        self.sweeps.changed.connect(self._diagnose_anew)
        self.result.same_pump.clicked.connect(lambda: self._diagnose())
        self.sweeps.table.selection_changed.connect(self._select)
        self.typed.entered.connect(self._add_typed)
        self._select()

    def open_run(self, run_id: int) -> None:
        self.sweeps.open_run(run_id)
        self.setCurrentIndex(0)

    def _use_details(self, sweep: Sweep) -> None:
        self.sweeps.replace_chosen(sweep)
        self.setCurrentIndex(0)

    def _diagnose_anew(self) -> None:
        """What was confirmed was confirmed of other sweeps."""
        self.result.same_pump.setChecked(False)
        self._diagnose()

    def _add_typed(self, sweep: Sweep) -> None:
        self.sweeps.add([sweep])
        self.setCurrentIndex(0)

    def _diagnose(self) -> None:
        self._asked += 1
        asked, database, history = self._asked, self._context.database, self.sweeps.history
        same_pump = self.result.same_pump.isChecked()

        def work() -> Outcome:
            if asked != self._asked:
                return Outcome()
            unit = unit_from_document(named_unit(database, history.unit)) if history.unit else None
            return Outcome.of(history.sweeps, unit, same_pump=same_pump)

        # What is on the screen is for other inputs now, and must not be reported.
        self._show(asked, Outcome(waiting=True))
        self._context.background(
            work,
            partial(self._show, asked),
            lambda problem: self._show(asked, Outcome(problem=problem)),
            slow=True,
        )

    def _show(self, asked: int, outcome: Outcome) -> None:
        if asked == self._asked:
            self.result.outcome = outcome
            self._select()

    def _select(self) -> None:
        """The baseline's own row shows the latest sweep."""
        self.result.show_visit((self.sweeps.selected or 0) - 1)
        self.details.show_sweep(self.sweeps.chosen)
        self.report.setEnabled(self.result.diagnosis is not None)

    def _save_report(self) -> None:
        found, trend = self.result.diagnosis, self.result.outcome.trend
        if found:
            serial = self.sweeps.serial.text().strip() or found.now.serial
            self._context.save_as(
                f"{_('Diagnosis')} {serial}",
                (".pdf", ".xlsx"),
                lambda path: save_report(diagnosis_report(found, trend, serial), path),
            )
