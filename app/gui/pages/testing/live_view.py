"""During the test: points over the catalogue's curves, progress, warnings and the controls."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from app.acceptance.live import advice
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.report.stage_charts import add_points, stage_charts
from app.acceptance.report.tables import point_cells, point_headings
from app.bench.console import Event, Order, PointTaken, PointWithdrawn, Step
from app.bench.gauges import Gauges, usable_values
from app.gui.context import Context
from app.gui.widgets.basics import Note, button, column, holder, lay_out, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.fields import parse_number
from app.gui.widgets.live_panel import LivePanel
from app.gui.widgets.table_view import TableView
from app.reports.charts import BLUE
from app.reports.tables import TextTable
from app.wording import _, word
from app.wording.quantities import FLOW, NOTHING
from processing.acceptance import Reading, plan_flows
from processing.acceptance.checks import Finding

_NUDGE = 0.01
_MOST_WARNINGS = 3
# The steps from which on the pump runs, and a reading could be a point.
_MEASURING = ("step-run-in", "step-waiting", "step-closed")


class LiveView(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._run: LiveAcceptance | None = None
        self._taken: dict[int, PointTaken] = {}
        self._planned: tuple[float, ...] = ()
        self._about_points: list[Finding] = []
        self._pumping = self._waiting = False
        self.panel = LivePanel(context)
        self.charts, self.points = ChartsView(), TableView()
        self.progress, self.warnings = QProgressBar(), Note()
        self.pause = button(_("Pause"), self._toggle_pause)
        self.retake = button(_("Retake the point"), self._retake)
        self._automatic = holder(row((self.progress, 1), self.pause, self.retake))
        self.flow = QLineEdit(placeholderText=FLOW.symbol)
        self.flow.returnPressed.connect(self._set_flow)
        self.orders = {
            "close": button(_("Close the valve"), self._order(Order("close"))),
            "less": button("−1 %", self._order(Order("nudge", -_NUDGE))),
            "more": button("+1 %", self._order(Order("nudge", _NUDGE))),
            "open": button(_("Open the valve"), self._order(Order("open"))),
            "flow": button(_("Set the flow"), self._set_flow),
            "take": button(_("Take a point"), self._order(Order("take")), primary=True),
            "withdraw": button(_("Withdraw the last"), self._order(Order("withdraw"))),
            "finish": button(_("Finish"), self._finish),
        }
        buttons = list(self.orders.values())
        self._manual = holder(row(*buttons[:4], self.flow, *buttons[4:]))
        self._finish_warned = False
        lower = row((self.panel.trends, 1), (self.points, 1))
        parts = (self.panel, self.warnings, (self.charts, 5), (lower, 4))
        lay_out(self, column(*parts, self._automatic, self._manual))
        self.panel.happened.connect(self._take_event)
        self.points.selection_changed.connect(self._refresh)
        context.ticked.connect(self._refresh)

    def follow(self, run: LiveAcceptance) -> None:
        job = run.job
        self._run, self._taken, self._about_points = run, {}, []
        self._gauges = Gauges(run.stand_file.settings)
        self._planned = (*plan_flows(job.stage, job.rules).flows, job.stage.flows[-1])
        self._pumping = self._waiting = self._finish_warned = False
        self._automatic.setVisible(not job.manual)
        self._manual.setVisible(job.manual)
        for key in ("less", "more"):
            self.orders[key].setVisible(not run.stand_file.settings.valve.manual)
        self.progress.setRange(0, len(self._planned))
        self.progress.setFormat(_("Points: %v of %m"))
        self.panel.follow(run)
        self._show_points(run)

    def _take_event(self, event: Event) -> None:
        if isinstance(event, Step):
            code = event.message.code
            self._pumping = (self._pumping or code in _MEASURING) and code != "step-stopping"
            self._waiting = code == "step-waiting"
        elif self._run and isinstance(event, PointTaken | PointWithdrawn):
            self._taken.pop(event.step, None)
            if isinstance(event, PointTaken):
                self._taken[event.step] = event
            self._finish_warned = False
            self._show_points(self._run)

    def _show_points(self, run: LiveAcceptance) -> None:
        job, taken = run.job, self._taken
        charts = stage_charts(job.stage, job.rules, None)
        add_points(charts, [event.point for event in taken.values()], "points", BLUE, _("Measured"))
        self.charts.show_charts(charts)
        rows = []
        for step in range(len(taken) if job.manual else len(self._planned)):
            cells = point_cells(taken[step].point, uncertainty=False) if step in taken else None
            rows.append(
                [
                    str(step + 1),
                    *(cells or [f"({FLOW.number(self._planned[step])})", *[NOTHING] * 3]),
                ]
            )
        self.points.show_table(TextTable(point_headings(), rows))
        self.points.scrollTo(self.points.model().index(min(len(taken), len(rows) - 1), 0))
        self.progress.setValue(len(taken))
        self._about_points = advice.about_points(job, self._readings(), all_taken=False)
        if job.manual:
            reached = max((event.point.flow for event in taken.values()), default=-1.0)
            ahead = [
                flow for flow in self._planned if flow > reached + 0.02 * job.stage.nominal_flow
            ]
            self.flow.setText(FLOW.number(ahead[0]) if ahead else "")

    def _readings(self) -> list[Reading]:
        return [self._taken[step].reading for step in sorted(self._taken)]

    def _refresh(self) -> None:
        run, frame = self._run, self.panel.frame
        if run is None or frame is None or self.panel.run is None:
            return
        self.pause.setText(_("Continue") if run.console.paused else _("Pause"))
        self.retake.setEnabled(any(step in self._taken for step in self.points.selected_rows()))
        self._manual.setEnabled(self._waiting)
        findings = list(self._about_points)
        if self._pumping and not self._finish_warned:
            findings += advice.about_now(run.job, self._gauges, frame)
            values = usable_values(frame)
            flow, speed = self._gauges.flow(values), values(self._gauges.speed)
            if run.job.manual and self._waiting and flow is not None and speed:
                reduced = flow * run.job.stage.speed / speed
                findings += advice.about_next_point(run.job, self._readings(), reduced)
        lines = [f"⚠ {f.clause}: {word(f.message)}" for f in findings[:_MOST_WARNINGS]]
        if self._finish_warned:
            lines.append(_("Press Finish again to end the test as invalid."))
        self.warnings.say("\n".join(lines), "warning")

    def _toggle_pause(self) -> None:
        if self._run:
            self._run.console.paused = not self._run.console.paused

    def _retake(self) -> None:
        if self._run:
            self._run.console.retakes.extend(self.points.selected_rows())
            self.points.clearSelection()

    def _order(self, order: Order) -> Callable[[], None]:
        def give() -> None:
            if self._run and self._waiting:
                self._waiting = False
                self._run.console.orders.append(order)

        return give

    def _set_flow(self) -> None:
        flow = parse_number(self.flow.text())
        if flow is None or flow < 0:
            self._context.said.emit(
                _('"{text}" is not a number').format(text=self.flow.text()), True
            )
        else:
            self._order(Order("flow", FLOW.unit.to_si(flow)))()

    def _finish(self) -> None:
        if self._run is None or not self._taken:
            return
        missing = advice.about_points(self._run.job, self._readings(), all_taken=True)
        if missing and not self._finish_warned:
            self._about_points, self._finish_warned = missing, True
        else:
            self._order(Order("finish"))()
