"""The studies' workspace, and in its place the live run while there is one."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from PySide6.QtWidgets import QStackedWidget

from app.archive.alarms import is_alarm
from app.balance.charts import live_chart
from app.balance.live import LiveBalance, Order, Outcome
from app.balance.simulation import DEMO_SPEEDS, SimulatedBalance, new_demo_study
from app.balance.studies import named_study
from app.balance.tables import points_table
from app.bench.console import Console, Event
from app.bench.console import Step as LiveStep
from app.bench.watching import Watched
from app.gui.context import Context
from app.gui.job_fields import stands_in_use
from app.gui.pages.balance.workspace import Workspace
from app.gui.stand_choice import SIMULATED, stored_stand
from app.gui.widgets.basics import button, column, holder, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.live_panel import LivePanel
from app.gui.widgets.table_view import TableView
from app.reports.tables import capital
from app.simulation import Demo
from app.wording import UserError, _, term, word
from app.wording.quantities import SPEED
from processing.balance import Step

# The whole study takes over an hour of the stand's time.
_DEMO_SPEEDUP = 60.0


class _Balance(Watched[Outcome], LiveBalance):
    pass


class _SimulatedBalance(Watched[Outcome], SimulatedBalance):
    pass


class Page(QStackedWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        # While a demo goes on: how it is run, and its runs still to come.
        self._demo, self._ahead = Demo(), list[Step]()
        self.demo = button(_("Run a simulated study"), lambda: self.start_demo(Demo()))
        self.workspace = Workspace(context, self.demo)
        self.panel = LivePanel(context)
        self.title = self.panel.subject
        self.chart, self.points = ChartsView(1), TableView()
        plots = row((self.panel.mimic, 3), (self.panel.trends, 3), (self.chart, 2))
        self._live = holder(column(self.panel, (plots, 3), (self.points, 2)))
        self.addWidget(self.workspace)
        self.addWidget(self._live)
        self.workspace.steps.start_wanted.connect(lambda: context.attempt(self._start))
        self.panel.happened.connect(self._show_points)
        self.panel.ended.connect(self._ended)
        context.began.connect(self._refresh)
        context.readiness_changed.connect(self._refresh)
        context.library_changed.connect(self._list_stands)
        self._list_stands()
        self._refresh()

    def start_demo(self, demo: Demo) -> None:
        self._demo, self._ahead = replace(demo, speedup=demo.speedup or _DEMO_SPEEDUP), list(Step)
        database, actor = self._context.database, self._context.actor
        self._demo_step(lambda: new_demo_study(database, actor)["name"])

    def _demo_step(self, study_name: Callable[[], str]) -> None:
        database, actor, demo = self._context.database, self._context.actor, self._demo
        step = self._ahead.pop(0)

        def make(resources: ExitStack) -> LiveBalance:
            order = Order(named_study(database, study_name()), step, actor, DEMO_SPEEDS.get(step))
            return _SimulatedBalance(order, database, demo, resources)

        self._launch(make)

    def _start(self) -> None:
        """The study is saved first, since the run will join it in the archive."""
        database, actor, steps = self._context.database, self._context.actor, self.workspace.steps
        (name, keep), step, options = self.workspace.edited(), steps.step, steps.options.store({})
        speed, stand = options.get("speed"), options.get("stand", SIMULATED)
        if step is None:
            return
        if speed is not None and speed <= 0:
            raise UserError(_("the speed of the run must be above zero"))
        continues = 0 if steps.go_on.isEnabled() and steps.go_on.isChecked() else None
        steps.safe.setChecked(False)
        steps.go_on.setChecked(False)

        def make(resources: ExitStack) -> LiveBalance:
            keep(actor)
            study = named_study(database, name)
            order = Order(study, step, actor, speed and SPEED.unit.to_si(speed), continues)
            if stand == SIMULATED:
                demo = Demo(speedup=float(options["speedup"]))
                return _SimulatedBalance(order, database, demo, resources, confirm_all=False)
            file, clock = stored_stand(database, stand)
            return _Balance(order, file, database, clock, Console())

        self._launch(make)

    def _launch(self, make: Callable[[ExitStack], LiveBalance]) -> None:
        def begun(run: LiveBalance) -> None:
            self.panel.follow(run)
            self.panel.subject.setText(f"{run.task.case.name}. {capital(term(run.task.step.term))}")
            self._show_points(None)
            self.setCurrentWidget(self._live)

        if not self._context.attempt(lambda: self._context.launch(make, begun, self._leave_live)):
            self._leave_live()

    def _show_points(self, event: Event | None) -> None:
        run = self.panel.run
        if isinstance(run, LiveBalance) and (event is None or isinstance(event, LiveStep)):
            points = run.points_so_far()
            if event is None or len(points) != len(self.points.table.rows):
                self.points.show_table(points_table(points))
                self.points.scrollToBottom()
                self.chart.show_charts([live_chart(points)])

    def _ended(self, run: LiveBalance) -> None:
        name, cause = run.task.case.name, run.record and run.record.cause
        completed = run.record is not None and not (cause or run.error)
        # A Stop that came as the run was ending must end the demo all the same.
        if completed and self._ahead and not run.console.stopping.is_set():
            self._demo_step(lambda: name)
            return
        self._leave_live()
        self.workspace.open_study(name)
        is_last = completed and run.task.step is list(Step)[-1]
        self.workspace.tabs.setCurrentWidget(
            self.workspace.results if is_last else self.workspace.steps
        )
        if cause and not is_alarm(cause):
            self._context.said.emit(capital(word(cause)), True)
        elif completed and run.record:
            self._context.said.emit(_("Stored as run {id}.").format(id=run.record.run_id), False)

    def _leave_live(self) -> None:
        self._ahead = []
        self.setCurrentWidget(self.workspace)
        self._refresh()

    def _refresh(self) -> None:
        busy = not self._context.may_start
        self.workspace.steps.set_busy(busy)
        self.demo.setEnabled(not busy)

    def _list_stands(self) -> None:
        database = self._context.database
        self._context.background(lambda: stands_in_use(database), self.workspace.steps.offer_stands)
