"""An acceptance test from the first poll to the stored verdict."""

import threading
from contextlib import suppress
from dataclasses import replace

from pydantic_core import to_jsonable_python

from app.acceptance.instruments import stand_facts
from app.acceptance.job import Job
from app.acceptance.live.advice import as_question, before_start
from app.acceptance.live.idle_reuse import has_valid_idle
from app.acceptance.live.loads import check_job_fits
from app.acceptance.live.procedure import AcceptanceTest, Progress
from app.acceptance.record import Findings, Record, Setup
from app.acceptance.stored.runs import ending_of, header_of, record_of
from app.archive.calibrations import recent_idle, store_idle
from app.archive.documents import dump
from app.bench.bench import Bench
from app.bench.clock import Clock
from app.bench.console import Console, PointTaken, PointWithdrawn
from app.bench.continuing import voided_by, zeros_of
from app.bench.live import LiveRun
from app.files.stands import StandFile
from app.wording import UserError, _
from db.database import Database
from db.records import Ending, Header, PointRecord, Run, Status
from processing.acceptance import Facts, Reading, evaluate, reduce_reading
from processing.acceptance.idle import IdleCurve
from processing.messages import Message, PumpbenchError, message


class LiveAcceptance(LiveRun[Record]):
    def __init__(
        self,
        job: Job,
        stand: StandFile,
        database: Database,
        clock: Clock,
        console: Console,
        *,
        reuse_idle: bool = False,
        continues: Run | None = None,
    ) -> None:
        super().__init__(stand, database, clock, console, job.stage.nominal_flow)
        geometry, water = stand.settings.geometry, stand.settings.water
        conditions = replace(
            job.conditions,
            density=job.conditions.density or water.density,
            gauge_height=geometry.gauge_height,
            bores=geometry.bores,
        )
        self.job = replace(job, conditions=conditions)
        self._reuse_idle, self._continues = reuse_idle, continues
        self._progress = Progress(may_repeat_idle=not reuse_idle)
        self._saving_idle: threading.Thread | None = None
        self._opening_notices: list[Message] = []
        self._notices: list[Message] = []

    def _prepare(self) -> Header:
        stand, job, earlier = self.stand_file, self.job, self._continues
        check_job_fits(job, stand.settings)
        if earlier:
            self._take_over(earlier)
        if self._reuse_idle or earlier:
            self._look_up_idle()
        self._setup = Setup(
            job,
            to_jsonable_python(stand.document),
            stand.profile_documents,
            self.calibrations,
            continues=earlier.summary.uuid if earlier else None,
        )
        return header_of(self._setup, list(stand.settings.channels))

    def _take_over(self, earlier: Run) -> None:
        summary = earlier.summary
        if summary.status not in (Status.ABORTED, Status.INTERRUPTED):
            raise UserError(_("only an aborted or interrupted run can be continued"))
        if summary.stand != self.stand_file.settings.name:
            raise UserError(_('that run was made on the stand "{name}"'), name=summary.stand)
        if summary.simulated != self.stand_file.settings.simulated:
            raise UserError(_("a simulated run and a real one cannot continue each other"))
        record = record_of(earlier)
        if replace(record.job, operator=self.job.operator) != self.job:
            raise UserError(_("the section or the stand's geometry differs from that run's"))
        voided = voided_by(self._database, earlier)
        if not voided:
            self._progress.readings, self._progress.zeros = dict(record.readings), zeros_of(earlier)
        said = message("run-continued", id=summary.id, count=len(self._progress.readings))
        self._opening_notices += filter(None, (said, voided))

    def _look_up_idle(self) -> None:
        name, job = self.stand_file.settings.name, self.job
        found = recent_idle(self._database, name, job.test_speed, left=job.turns_left)
        if found and has_valid_idle(self._database, self.stand_file, job, if_unknown=True):
            self._progress.idle, measured = found
            date = measured.astimezone().date().isoformat()
            self._opening_notices.append(message("idle-reused", date=date))
        elif self._reuse_idle:
            raise UserError(_("this stand has no recent idle run for this speed and rotation"))

    def _proceed(self, bench: Bench) -> None:
        self._notices = bench.notices
        job = self.job
        for said in self._opening_notices:
            bench.notice(said)
        for finding in before_start(job, stand_facts(job, bench.settings, self.calibrations)):
            bench.confirm(as_question(finding))

        def keep_point(step: int, reading: Reading | None, time: float | None) -> None:
            bench.recorder.add_point(PointRecord(step, time, dump(reading) if reading else None))
            if reading:
                point = reduce_reading(reading, job.conditions, job.stage.speed)
                self.console.tell(PointTaken(step, point, reading))
            else:
                self.console.tell(PointWithdrawn(step))

        for step, reading in self._progress.readings.items():
            keep_point(step, reading, None)
        self._test = AcceptanceTest(bench, job, self._progress, self._keep_idle, keep_point)
        self._rig = self._test.rig
        self._test.run()

    def _void_points(self, bench: Bench) -> None:
        self._test.void_points()

    def _keep_idle(self, curve: IdleCurve) -> None:
        def save() -> None:
            job, name = self.job, self.stand_file.settings.name
            # The run keeps its own copy, so a failure costs only the chance to reuse it.
            with suppress(PumpbenchError):
                store_idle(self._database, name, curve, job.operator, left=job.turns_left)

        self._saving_idle = threading.Thread(target=save, name="idle")
        self._saving_idle.start()

    def _conclude(
        self, run_id: int, cause: Message | None, *, stopped: bool
    ) -> tuple[Record, Ending]:
        if self._saving_idle:
            self._saving_idle.join()
        job, progress, facts = self.job, self._progress, self._facts()
        result = None
        if cause is None:
            result = evaluate(progress.ordered(), job.conditions, job.stage, job.rules, facts)
        findings = Findings(facts, progress.idle, stopped, tuple(self._notices))
        status = Status.ABORTED if cause else Status.COMPLETED
        record = Record(self._setup, progress.readings, findings, result, status, cause, run_id)
        return record, ending_of(record)

    def _facts(self) -> Facts:
        progress = self._progress
        return replace(
            stand_facts(self.job, self.stand_file.settings, self.calibrations),
            stand_vibration=progress.idle.vibration if progress.idle else None,
            filled=progress.filled,
            started_open=progress.started_open,
            run_in=progress.run_in,
            closed_to_open=progress.closed_to_open(self.job.stage),
        )
