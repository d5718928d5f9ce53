"""The test's three screens in turn: set-up, the live run, the verdict."""

from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget

from app.acceptance.job import Job
from app.acceptance.live.idle_reuse import has_valid_idle
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.record import Record
from app.acceptance.routine import WatchedAcceptance, interrupted_run, stored_stand_of
from app.acceptance.stored.runs import record_of
from app.bench.console import Console
from app.files.stages import EXAMPLE_STAGE, read_stage
from app.gui.context import Context
from app.gui.pages.testing.filing import Filing
from app.gui.pages.testing.live_view import LiveView
from app.gui.pages.testing.setup_view import Request, SetupView, is_typing
from app.gui.protocols import save_protocol_as
from app.gui.stand_choice import SIMULATED, simulator, stored_stand
from app.gui.widgets.basics import button, column, holder, row
from app.gui.widgets.diagnose_button import DiagnoseButton
from app.gui.widgets.record_view import RecordView
from app.simulation import Demo
from app.wording import UserError, _
from db.records import Run
from db.runs import load_run
from processing.acceptance import Verdict

# Slow enough to follow, quick enough to sit through.
_DEMO_SPEEDUP = 20.0
_STALE_IDLE = "idle-zero-moved"


class Page(QStackedWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._record: Record | None = None
        # What the last run was made from; None for the demo.
        self._request: Request | None = None
        self.setup, self.live, self.result = SetupView(context), LiveView(context), RecordView()
        self.filing = Filing(context)
        self.next = button(_("Next section"), self._next, primary=True)
        self.retest = button(_("Test it again"), self._retest)
        self.new_idle = button(_("Repeat with a new idle run"), self._repeat_idle, primary=True)
        self.protocol = button(_("Save the protocol…"), self._save_protocol)
        self.go_on = button(_("Continue this test"), self._continue_last)
        self.to_archive = button(_("Open in the archive"), self._open_in_archive)
        self.diagnose = DiagnoseButton(context)
        testing = (self.next, self.new_idle, self.retest, self.go_on)
        actions = (*testing, self.protocol, self.diagnose, self.to_archive)
        for each in actions:
            # The Enter or Space in a scan must press nothing.
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._ending = holder(column((self.result, 1), self.filing, row(*actions, None)))
        for screen in (self.setup, self.live, self._ending):
            self.addWidget(screen)
        self.setup.start_wanted.connect(lambda: context.attempt(self._start))
        self.live.panel.ended.connect(self._ended)
        context.readiness_changed.connect(self._refresh)
        context.background(lambda: interrupted_run(context.database), self._offer_interrupted)

    def start_demo(self, job: Job, demo: Demo) -> LiveAcceptance:
        request = Request(job, SIMULATED, replace(demo, speedup=demo.speedup or _DEMO_SPEEDUP))
        with ExitStack() as resources:
            run = self._make(request, None, Console(confirm_all=True), resources)
            self._context.begin(run, resources.pop_all())
        self._begun(None, run)
        return run

    def offer_to_continue(self, run_id: int) -> None:
        """The checklist is gone through again before the pump turns."""
        if self._context.live is None:
            self._context.background(lambda: load_run(self._context.database, run_id), self._offer)

    def showEvent(self, event: QShowEvent) -> None:
        if self.currentWidget() is self._ending:
            self._ending.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A scan at the verdict begins the next section."""
        if self.currentWidget() is self._ending and is_typing(event):
            self._next()
            self.setup.section.serial.insert(event.text())
        else:
            event.ignore()

    def _offer(self, run: Run) -> None:
        def offer(stand: str | None) -> None:
            if self._context.live is None:
                self.setup.continue_from(run, record_of(run), stand or SIMULATED)
                self.setCurrentWidget(self.setup)

        self._context.background(lambda: stored_stand_of(self._context.database, run), offer)

    def _offer_interrupted(self, run: Run | None) -> None:
        context = self._context
        if (
            run
            and not context.live
            and run.summary.uuid != context.preferences.last.get("declined")
        ):
            self._offer(run)
            context.page_wanted.emit("testing")

    def _start(self) -> None:
        self._launch(self.setup.request(), self.setup.earlier)
        self.setup.clear_checklist()

    def _launch(self, request: Request, earlier: Run | None, *, ask: bool = False) -> None:
        def make(resources: ExitStack) -> LiveAcceptance:
            run = self._make(request, earlier, Console(), resources)
            run.asks_checklist = ask
            return run

        self._context.launch(make, partial(self._begun, request))

    def _make(
        self, request: Request, earlier: Run | None, console: Console, resources: ExitStack
    ) -> WatchedAcceptance:
        database, job = self._context.database, request.job
        if request.stand == SIMULATED:
            stand, clock = simulator(resources, job.stage, job.conditions.stages, request.demo)
        else:
            stand, clock = stored_stand(database, request.stand)
        if not stand.settings.simulated and job.stage == read_stage(EXAMPLE_STAGE):
            raise UserError(_("the example stage type is made up, and cannot judge a real section"))
        reuse = request.reuse_idle and not earlier and has_valid_idle(database, stand, job)
        return WatchedAcceptance(
            job, stand, database, clock, console, reuse_idle=reuse, continues=earlier
        )

    def _begun(self, request: Request | None, run: LiveAcceptance) -> None:
        self._request = request
        self.live.follow(run)
        self.setCurrentWidget(self.live)

    def _ended(self, run: LiveAcceptance) -> None:
        record = self._record = run.record
        if record is None:
            self.setCurrentWidget(self.setup)
            return
        self.result.show_record(record)
        self.filing.show_record(record)
        result, stale_idle = record.result, bool(record.cause and record.cause.code == _STALE_IDLE)
        self.go_on.setVisible(result is None and not stale_idle)
        self.new_idle.setVisible(stale_idle)
        self.retest.setVisible(self._request is not None and not stale_idle)
        self.diagnose.offer(record if result and result.verdict is Verdict.FAIL else None)
        self.setCurrentWidget(self._ending)
        if self.isVisible():
            self._ending.setFocus()
        if result and self._request and not run.error:
            self.filing.file(then_print=self.setup.inputs["print"].isChecked())

    def _refresh(self) -> None:
        self.retest.setEnabled(self._context.may_start)

    def _retest(self, *, new_idle: bool = False) -> None:
        """The form is passed by, so the run asks the checklist before anything moves."""
        if request := self._request:
            job = replace(request.job, operator=self._context.operator or request.job.operator)
            reuse = request.reuse_idle and not new_idle
            again = Request(job, request.stand, replace(request.demo, fault=None), reuse)
            self._context.attempt(lambda: self._launch(again, None, ask=True))

    def _repeat_idle(self) -> None:
        """This is the answer to that alarm, and to no other."""
        alarms = self._context.alarms
        own = [entry for entry in alarms.waiting if entry.cause.code == _STALE_IDLE]
        alarms.acknowledge(self._context.operator, own)
        self._retest(new_idle=True)

    def _next(self) -> None:
        self.setup.next_section()
        self.setCurrentWidget(self.setup)

    def _continue_last(self) -> None:
        if self._record and self._record.run_id:
            self.offer_to_continue(self._record.run_id)

    def _save_protocol(self) -> None:
        if self._record:
            save_protocol_as(self._context, self._record)

    def _open_in_archive(self) -> None:
        if self._record and self._record.run_id:
            self._context.run_wanted.emit(self._record.run_id)
