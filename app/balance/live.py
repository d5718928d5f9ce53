"""One run of a balance study, from the first poll to its place in the study."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app import __version__
from app.archive.access import Actor, engineer
from app.archive.calibrations import from_stand_file
from app.archive.documents import dump, load
from app.balance.case import case_from
from app.balance.continuing import earlier_run
from app.balance.needs import Task
from app.balance.procedure import BalanceProcedure
from app.balance.studies import BALANCE_RUN, RunSetup, gather, name_of, named_study, save_study
from app.bench.bench import Bench
from app.bench.calibrating import calibrate
from app.bench.clock import Clock
from app.bench.console import Console
from app.bench.continuing import zeros_of
from app.bench.live import LiveRun
from app.files.stands import StandFile
from app.wording import UserError, _
from db.database import Database
from db.records import Ending, Header, PointRecord, Run, Status
from processing.balance import Point, Step
from processing.balance.takes import Assembly, RunReader, Take
from processing.messages import Message, PumpbenchError, located, message


@dataclass(frozen=True)
class Order:
    """`study` is the document as the archive has it."""

    study: dict[str, Any]
    step: Step
    actor: Actor
    # By default the study's.
    speed: float | None = None
    # The id of an aborted run whose points are taken over; 0 is this step's latest run.
    continues: int | None = None


@dataclass(frozen=True)
class Outcome:
    run_id: int
    status: Status
    cause: Message | None


class LiveBalance(LiveRun[Outcome]):
    def __init__(
        self, order: Order, stand: StandFile, database: Database, clock: Clock, console: Console
    ) -> None:
        self.order, self.task = order, Task.of(case_from(order.study), order.step, order.speed)
        super().__init__(stand, database, clock, console, self.task.nominal_flow)
        plan = self.task.plan
        self._assembly = Assembly(
            plan.stages, plan.stages_between_taps, stand.settings.water.density
        )
        self._takes: list[Take] = []
        self._uuid = ""
        self._earlier: Run | None = None

    def points_so_far(self) -> list[Point]:
        """From any thread."""
        return RunReader(self.task.step, list(self._takes), self._assembly, self._uuid).points()

    def _prepare(self) -> Header:
        stand, task, settings = self.stand_file, self.task, self.stand_file.settings
        # Found out now, and not when the finished run is to join its study.
        operator = engineer(self._database, self.order.actor)
        task.check(settings, self.calibrations)
        earlier = gather(task.case, self._database).recorded.values()
        if any(run.simulated != settings.simulated for run in earlier):
            raise UserError(_("a study cannot hold both simulated runs and real ones"))
        for name in task.channels(settings) if task.step is Step.GAUGES else []:
            self.calibrations[name] = from_stand_file(settings.channels[name])
        serial = f"{name_of(task.case)} / {task.step}"
        setup = RunSetup(
            task.step,
            task.speed,
            self._assembly,
            self.order.study,
            stand.document,
            stand.profile_documents,
            self.calibrations,
        )
        if self.order.continues is not None:
            self._earlier = earlier_run(self._database, self.order.continues, serial, setup)
        return Header(
            BALANCE_RUN,
            serial,
            task.case.stage,
            settings.name,
            operator,
            __version__,
            dump(setup),
            list(settings.channels),
            settings.simulated,
        )

    def _proceed(self, bench: Bench) -> None:
        self._uuid, today = bench.recorder.uuid, datetime.now().astimezone().date()
        overdue = [name for name, c in self.calibrations.items() if c.due and c.due < today]
        if overdue and self.task.step is not Step.GAUGES:
            bench.confirm(message("balance-ask-overdue", names=", ".join(overdue)))
        if earlier := self._earlier:
            self._takes += [load(Take, point.reading) for point in earlier.points]
            for step, take in enumerate(self._takes):
                bench.recorder.add_point(PointRecord(step, None, dump(take)))
            count = sum(take.kind == "point" for take in self._takes)
            bench.notice(message("run-continued", id=earlier.summary.id, count=count))
        procedure = BalanceProcedure(bench, self.task, self._takes)
        procedure.earlier_zeros = zeros_of(earlier) if earlier else {}
        self._rig = None if self.task.step is Step.GAUGES else procedure.rig
        procedure.run()

    def _conclude(
        self, run_id: int, cause: Message | None, *, stopped: bool
    ) -> tuple[Outcome, Ending]:
        if cause is None and self.task.step is Step.GAUGES:
            try:
                self._store_calibrations()
            except PumpbenchError as error:
                cause = error.message
        status = Status.ABORTED if cause else Status.COMPLETED
        facts = {"stop_confirmed": stopped}
        ending = Ending(status, cause=dump(cause) if cause else None, facts=facts)
        return Outcome(run_id, status, cause), ending

    def _store_calibrations(self) -> None:
        """As the stand's own, so that the readouts and every later run show true moments."""
        stand = self.stand_file
        for name in self.task.channels(stand.settings):
            shown = stand.settings.channels[name].measured_in.from_si
            points = [
                (shown(take.means[name].value), shown(take.load or 0.0))
                for take in self._takes
                if name in take.means
            ]
            with located(in_key=f"channels.{name}"):
                calibrate(self._database, stand, name, points, self.order.actor)

    def _run(self) -> None:
        super()._run()
        if self.record and self.record.status is Status.COMPLETED:
            # The latest revision, in case the study was edited meanwhile.
            study = named_study(self._database, name_of(self.task.case))
            runs = study.get("runs", {}) | {self.task.step.value: self._uuid}
            save_study(self._database, self.order.actor, study | {"runs": runs})
