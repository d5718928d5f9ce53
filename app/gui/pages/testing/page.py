"""The test's three screens in turn: set-up, the live run, the verdict."""

from contextlib import ExitStack
from dataclasses import replace

from PySide6.QtWidgets import QStackedWidget

from app.acceptance.job import Job
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.record import Record
from app.acceptance.stored.runs import record_of
from app.bench.console import Console
from app.gui.context import Context
from app.gui.pages.testing.live_view import LiveView
from app.gui.pages.testing.setup_view import Request, SetupView
from app.gui.protocols import save_protocol_as
from app.gui.stand_choice import SIMULATED, simulator, stored_stand
from app.gui.widgets.basics import button, column, holder, row
from app.gui.widgets.diagnose_button import DiagnoseButton
from app.gui.widgets.record_view import RecordView
from app.simulation import Demo
from app.wording import _
from db.records import Run
from db.runs import load_run
from processing.acceptance import Verdict

# Slow enough to follow, quick enough to sit through.
_DEMO_SPEEDUP = 20.0


class Page(QStackedWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._record: Record | None = None
        self.setup, self.live, self.result = SetupView(context), LiveView(context), RecordView()
        self.next = button(_("Next section"), self._next, primary=True)
        self.protocol = button(_("Save the protocol…"), self._save_protocol)
        self.go_on = button(_("Continue this test"), self._continue_last)
        self.to_archive = button(_("Open in the archive"), self._open_in_archive)
        self.diagnose = DiagnoseButton(context)
        actions = row(self.next, self.protocol, self.go_on, self.diagnose, self.to_archive, None)
        self._ending = holder(column((self.result, 1), actions))
        for screen in (self.setup, self.live, self._ending):
            self.addWidget(screen)
        self.setup.start_wanted.connect(self._start)
        self.live.panel.ended.connect(self._ended)

    def start_demo(self, job: Job, demo: Demo) -> LiveAcceptance:
        paced = replace(demo, speedup=demo.speedup or _DEMO_SPEEDUP)
        return self._begin(*self._prepare(Request(job, SIMULATED, paced), None, unattended=True))

    def offer_to_continue(self, run_id: int) -> None:
        """The checklist is gone through again before the pump turns."""

        def offer(run: Run) -> None:
            self.setup.continue_from(run, record_of(run))
            self.setCurrentWidget(self.setup)

        if self._context.live is None:
            self._context.background(lambda: load_run(self._context.database, run_id), offer)

    def _start(self) -> None:
        def start() -> None:
            request, earlier = self.setup.request(), self.setup.earlier
            self.setup.clear_checklist()
            self._context.background(
                lambda: self._prepare(request, earlier), lambda made: self._begin(*made)
            )

        self._context.attempt(start)

    def _prepare(
        self, request: Request, earlier: Run | None, *, unattended: bool = False
    ) -> tuple[LiveAcceptance, ExitStack]:
        database, job = self._context.database, request.job
        with ExitStack() as resources:
            if request.stand == SIMULATED:
                stand, clock = simulator(resources, job.stage, job.conditions.stages, request.demo)
            else:
                stand, clock = stored_stand(database, request.stand)
            console = Console(confirm_all=unattended)
            run = LiveAcceptance(
                job,
                stand,
                database,
                clock,
                console,
                reuse_idle=request.reuse_idle,
                continues=earlier,
            )
            return run, resources.pop_all()

    def _begin(self, run: LiveAcceptance, resources: ExitStack) -> LiveAcceptance:
        self._context.begin(run, resources)
        self.live.follow(run)
        self.setCurrentWidget(self.live)
        return run

    def _ended(self, run: LiveAcceptance) -> None:
        self._record = run.record
        if run.record is None:
            self.setCurrentWidget(self.setup)
            return
        self.result.show_record(run.record)
        result = run.record.result
        self.go_on.setVisible(result is None)
        self.diagnose.offer(run.record if result and result.verdict is Verdict.FAIL else None)
        self.setCurrentWidget(self._ending)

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
