"""During the test: points over the catalogue's curves, progress, warnings and the controls."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from app.acceptance.live import advice
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.report.tables import point_cells, point_headings
from app.acceptance.routine import WatchedAcceptance, vibration_limit
from app.bench.console import Event, Order, PointTaken, PointWithdrawn, Step
from app.bench.gauges import Gauges, usable_values
from app.gui.context import Context
from app.gui.pages.testing.curves_view import CurvesView
from app.gui.widgets.basics import Note, button, column, holder, label, lay_out, row
from app.gui.widgets.fields import parse_number
from app.gui.widgets.live_panel import LivePanel
from app.gui.widgets.sequence import Sequence
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import _, word
from app.wording.quantities import FLOW, NOTHING, clock_time
from drivers.values import Frame
from processing.acceptance import Reading, plan_flows
from processing.acceptance.checks import Finding
from processing.messages import message

_NUDGE = 0.01
_MOST_WARNINGS = 2
# A typed flow may pass the end of the catalogue by this share, as a strong pump does.
_PAST_THE_END = 0.2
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
        self.curves, self.points, self.sequence = CurvesView(), TableView(), Sequence()
        self.charts = self.curves.charts
        self.panel.heading.addWidget(self.sequence)
        # What the table shows, and when the work on each point began.
        self._listed: object = None
        self._began_at: dict[int, float] = {}
        self.progress, self.warnings = QProgressBar(), Note()
        self.pause = button(_("Pause"), self._toggle_pause)
        self.retake = button(_("Retake the point"), self._retake)
        self._automatic = holder(row((self.progress, 1), self.pause, self.retake))
        self.flow = QLineEdit()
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
        self._manual = holder(row(*buttons[:4], self.flow, label(FLOW.symbol), *buttons[4:]))
        self._finish_warned = False
        lower = row((self.panel.mimic, 12), (self.panel.trends, 9), (self.points, 13))
        layout = column(self.panel, (self.curves, 6), (lower, 5), self.warnings)
        layout.addWidget(self._automatic)
        layout.addWidget(self._manual)
        layout.setSpacing(3)
        lay_out(self, layout)
        self.panel.glanced.connect(self._show_now)
        self.panel.happened.connect(self._take_event)
        self.points.selection_changed.connect(self._refresh)
        context.ticked.connect(self._refresh)

    def follow(self, run: LiveAcceptance) -> None:
        job = run.job
        self._run, self._taken, self._about_points = run, {}, []
        self._gauges, self._most_vibration = Gauges(run.stand_file.settings), vibration_limit(job)
        self._planned = (*plan_flows(job.stage, job.rules).flows, job.stage.flows[-1])
        self._pumping = self._waiting = self._finish_warned = False
        self._automatic.setVisible(not job.manual)
        self._manual.setVisible(job.manual)
        for key in ("less", "more"):
            self.orders[key].setVisible(not run.stand_file.settings.valve.manual)
        self._began_at, self._listed = {}, None
        self.sequence.restart()
        self.panel.follow(run)
        self._show_points(run)

    def _take_event(self, event: Event) -> None:
        if isinstance(event, Step):
            code = event.message.code
            self._pumping = (self._pumping or code in _MEASURING) and code != "step-stopping"
            self._waiting = code == "step-waiting"
            self.sequence.take_step(code)
            if code in ("step-closed", "step-flow", "step-open"):
                self._began_at.setdefault(len(self._taken), event.time)
        elif self._run and isinstance(event, PointTaken | PointWithdrawn):
            self._taken.pop(event.step, None)
            if isinstance(event, PointTaken):
                self._taken[event.step] = event
            self._finish_warned = False
            self._show_points(self._run)

    def _show_points(self, run: LiveAcceptance) -> None:
        job, taken = run.job, self._taken
        self.curves.show_points(job, [event.point for event in taken.values()])
        self._listed = None
        self._list_points(run)
        self._about_points = advice.about_points(job, self._readings(), all_taken=False)
        if job.manual:
            reached = max((event.point.flow for event in taken.values()), default=-1.0)
            ahead = [
                flow for flow in self._planned if flow > reached + 0.02 * job.stage.nominal_flow
            ]
            self.flow.setText(FLOW.number(ahead[0]) if ahead else "")

    def _ahead(self, run: LiveAcceptance) -> tuple[float, ...]:
        """The plan changes as the test goes; before the first point there is only a forecast."""
        if run.job.manual:
            return ()
        if run.console.flows_ahead is not None:
            return run.console.flows_ahead
        reached = max((event.point.flow for event in self._taken.values()), default=-1.0)
        return tuple(flow for flow in self._planned if flow > reached)

    def _list_points(self, run: LiveAcceptance) -> None:
        ahead, queued, steps = (
            self._ahead(run),
            set(run.console.retakes.copy()),
            sorted(self._taken),
        )
        if (ahead, queued) == self._listed:
            return
        self._listed, selected = (ahead, queued), self.points.selected_rows()
        rows = [
            [
                f"{'↻ ' * (step in queued)}{step + 1}",
                *point_cells(self._taken[step].point, uncertainty=False),
            ]
            for step in steps
        ]
        for number, flow in enumerate(ahead, max(steps, default=-1) + 2):
            rows.append([str(number), f"({FLOW.number(flow)})", *[NOTHING] * 3])
        self.points.show_table(TextTable(point_headings(), rows))
        if selected and selected[0] < len(steps):
            self.points.selectRow(selected[0])
        else:
            self.points.scrollTo(self.points.model().index(min(len(steps), len(rows) - 1), 0))
        self.progress.setRange(0, max(len(rows), 1))
        self.progress.setValue(len(steps))
        self.progress.setFormat(self._progress_text(len(ahead), sorted(queued)))

    def _progress_text(self, to_come: int, queued: list[int]) -> str:
        parts, times = [_("Points: %v of %m")], list(self._began_at.values())
        if to_come and len(times) > 2:
            # The first point closes the valve from far away, and says little of the others.
            each = (times[-1] - times[1]) / (len(times) - 2)
            parts.append(_("about {time} left").format(time=clock_time(each * to_come)))
        if queued:
            numbers = ", ".join(str(step + 1) for step in queued)
            parts.append(_("waiting to be retaken: {numbers}").format(numbers=numbers))
        return "; ".join(parts)

    def _selected_steps(self) -> list[int]:
        steps = sorted(self._taken)
        return [steps[index] for index in self.points.selected_rows() if index < len(steps)]

    def _show_now(self, frame: Frame | None) -> None:
        run = self._run
        self.curves.show_now(
            run.point_now(frame) if frame and isinstance(run, WatchedAcceptance) else None
        )

    def _shaking(self, frame: Frame) -> list[str]:
        limit, values = self._most_vibration, usable_values(frame)
        shaking = [n for n in self._gauges.vibrations if limit and (values(n) or 0.0) > limit]
        if not (limit and shaking):
            return []
        # The tile has the value. Here it would lay the window out again at every frame.
        said = message("vibration-over-acceptance", name=shaking[0], limit=limit)
        return [f"⚠ {word(said)}"]

    def _readings(self) -> list[Reading]:
        return [self._taken[step].reading for step in sorted(self._taken)]

    def _refresh(self) -> None:
        run, frame = self._run, self.panel.frame
        if run is None or frame is None or self.panel.run is None:
            return
        self.pause.setText(_("Continue") if run.console.paused else _("Pause"))
        self._list_points(run)
        self.retake.setEnabled(bool(self._selected_steps()))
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
        lines += self._shaking(frame)
        if self._finish_warned:
            lines.append(_("Press Finish again to end the test as invalid."))
        self.warnings.say("\n".join(lines), "warning")

    def _toggle_pause(self) -> None:
        if self._run:
            self._run.console.paused = not self._run.console.paused

    def _retake(self) -> None:
        if self._run:
            queued = self._run.console.retakes
            queued.extend([step for step in self._selected_steps() if step not in queued.copy()])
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
        elif self._run and FLOW.unit.to_si(flow) > (1 + _PAST_THE_END) * self._planned[-1]:
            text = _("This pump gives at most about {flow}. For all of it, press “Open the valve”.")
            self._context.said.emit(text.format(flow=FLOW.text(self._planned[-1])), True)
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
