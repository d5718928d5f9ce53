"""The runs of a study: what is there, what is missing, and starting the next."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from app.balance import tables
from app.balance.studies import Gathered
from app.gui.stand_choice import SIMULATED
from app.gui.widgets.basics import button, column, group, holder, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Field
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable, capital
from app.wording import _, term
from app.wording.quantities import SPEED
from processing.balance import Step


class StepsView(QWidget):
    start_wanted = Signal()
    forget_wanted = Signal()
    run_wanted = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._gathered: Gathered | None = None
        self._busy = False
        self.table, self.readiness = TableView(), label(wrap=True)
        self.title, self.how = label(wrap=True, size=16, bold=True), label(wrap=True)
        self.options = FormEditor(
            [
                Field("stand", _("Stand"), "choice"),
                Field("speed", SPEED.heading(_("Speed")), "number", hint=_("as the study's")),
                Field(
                    "speedup", _("Pace"), "choice", {x: f"×{x}" for x in ("20", "1", "5", "200")}
                ),
            ]
        )
        self.safe = QCheckBox(_("Nobody is near the stand"))
        self.go_on = QCheckBox(_("Continue the aborted run"))
        self.start = button(_("Start the run"), self.start_wanted.emit, primary=True)
        self.start.setMinimumHeight(44)
        self.open_run = button(_("Open in the archive"), self._open_run)
        self.forget = button(_("Take the run out of the study"), self.forget_wanted.emit)
        starting = (
            self.options,
            self.go_on,
            self.safe,
            self.start,
            None,
            self.open_run,
            self.forget,
        )
        side = holder(column(self.title, self.how, *starting))
        side.setFixedWidth(325)
        results = group(_("What can be computed"), self.readiness)
        lay_out(self, row((column((self.table, 1), results), 1), side), 4)
        for signal in (self.table.selection_changed, self.safe.toggled, self.options.changed):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def step(self) -> Step | None:
        rows = self.table.selected_rows()
        return list(Step)[rows[0]] if rows else None

    def select(self, step: Step) -> None:
        self.table.selectRow(list(Step).index(step))

    def offer_stands(self, names: Sequence[str]) -> None:
        self.options.inputs["stand"].offer(
            {n: n for n in names} | {SIMULATED: _("Simulated stand")}
        )
        self._refresh()

    def set_busy(self, busy: bool) -> None:
        self._busy = busy
        self._refresh()

    def show_study(self, gathered: Gathered | None) -> None:
        """Turns to the first missing run whenever the set of missing ones changes."""
        before, chosen = self._gathered, self.step
        self._gathered = gathered
        self.table.show_table(tables.steps_table(gathered) if gathered else TextTable([], []))
        self.readiness.setText("\n".join(tables.readiness_lines(gathered)) if gathered else "")
        if gathered:
            kept = chosen if before and before.missing == gathered.missing else None
            self.select(kept or next(iter(gathered.missing), Step.RUN_IN))

    def _refresh(self) -> None:
        step, gathered = self.step, self._gathered
        self.title.setText(capital(term(step.term)) if step else "")
        self.how.setText(term(f"balance-how-{step}") if step else "")
        self.start.setEnabled(bool(step) and self.safe.isChecked() and not self._busy)
        # These two steps have no points to keep.
        self.go_on.setEnabled(step not in (None, Step.GAUGES, Step.RUN_IN))
        self.open_run.setEnabled(bool(gathered and step in gathered.recorded))
        self.forget.setEnabled(bool(gathered and step in gathered.case.runs))
        self.options.inputs["speedup"].setEnabled(self.options.inputs["stand"].key == SIMULATED)

    def _open_run(self) -> None:
        if self._gathered and self.step:
            self.run_wanted.emit(self._gathered.recorded[self.step].id)
