"""Several runs at once: overlaid, or as a stage type's yield and control chart."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from app.acceptance.report.comparison import comparison_table, overlay_charts
from app.acceptance.report.journal import control_charts, deviations_table, yield_line
from app.acceptance.stored.quality import QualityReport, quality_report
from app.acceptance.stored.reference import stage_from_runs
from app.acceptance.stored.runs import ACCEPTANCE, record_of
from app.archive.shelves import save_stage
from app.gui.context import Context
from app.gui.widgets.basics import button, column, holder, label, lay_out, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.table_view import TableView
from app.reports.charts import Chart
from app.reports.tables import TextTable
from app.wording import UserError, _
from app.wording.phrases import kept_line
from db.runs import load_run
from db.search import Filter


class Overview(QWidget):
    closed = Signal()
    loaded = Signal()
    opened = Signal(int)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._wanted = Filter()
        self.title = label(wrap=True, size=16, bold=True)
        self.charts, self.table = ChartsView(), TableView()
        self.simulated = QCheckBox(_("Count simulated runs"))
        self.simulated.clicked.connect(lambda: self.show_statistics(self._wanted))
        self.back = button("← " + _("Back"), self.closed.emit)
        self.table.activated.connect(
            lambda index: self.opened.emit(int(self.table.table.rows[index.row()][0]))
        )
        self._run_ids: list[int] = []
        self.new_name = QLineEdit(placeholderText=_("Name of a new stage type"))
        self.new_name.setMinimumWidth(220)
        self.make_type = button(_("Save their mean curve"), self._make_type)
        self._reference = holder(row(self.new_name, self.make_type))
        top = row(self.back, (self.title, 1), self.simulated, self._reference)
        lay_out(self, column(top, (self.charts, 3), (self.table, 2)))

    def compare(self, run_ids: list[int], title: str) -> None:
        def load() -> tuple[str, list[Chart], TextTable]:
            runs = [load_run(self._context.database, run_id) for run_id in run_ids]
            runs.sort(key=lambda run: run.summary.started_at)
            records = [(r.summary, record_of(r)) for r in runs if r.header.kind == ACCEPTANCE]
            if not records:
                raise UserError(_("only acceptance tests can be overlaid"))
            actions = {run.summary.uuid: run.actions for run in runs}
            return title, overlay_charts(records), comparison_table(records, actions)

        self._run_ids = run_ids
        self.simulated.hide()
        self._reference.show()
        self._context.background(load, lambda made: self._show(*made))

    def show_statistics(self, wanted: Filter) -> None:
        def show(report: QualityReport) -> None:
            title = f"{wanted.stage_type}. {yield_line(report)}"
            self._show(title, control_charts(report), deviations_table(report))

        self._wanted = wanted
        counted = replace(wanted, simulated=None if self.simulated.isChecked() else False)
        self.simulated.show()
        self._reference.hide()
        self._context.background(lambda: quality_report(self._context.database, counted), show)

    def _make_type(self) -> None:
        context, actor, run_ids = self._context, self._context.actor, self._run_ids
        name = " ".join(self.new_name.text().split())

        def kept(outcome: tuple[int, bool]) -> None:
            context.said.emit(kept_line(name, *outcome), False)
            context.library_changed.emit()

        database = context.database
        context.background(
            lambda: save_stage(database, actor, stage_from_runs(database, name, run_ids)), kept
        )

    def _show(self, title: str, charts: list[Chart], table: TextTable) -> None:
        self.title.setText(title)
        self.charts.show_charts(charts)
        self.table.show_table(table)
        self.loaded.emit()
