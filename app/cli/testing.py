"""`demo` and `run`."""

import sys
from argparse import Namespace
from dataclasses import replace

from app.acceptance.job import Job
from app.acceptance.live.run import LiveAcceptance
from app.acceptance.record import Record
from app.acceptance.stored.runs import record_of
from app.archive.location import open_archive
from app.bench.clock import SteppedClock, WallClock
from app.bench.console import Console
from app.bench.live import LiveRun
from app.cli.exits import Exit
from app.cli.inputs import (
    described,
    guard_own_files,
    operator_of,
    rules_of,
    stage_of,
    stand_of,
    typed_of,
)
from app.cli.printing import report
from app.cli.running import demo_of, outcome, wants_window
from app.simulation import simulated_stand
from app.wording import UserError, _
from db.runs import load_run
from processing.acceptance import Conditions
from processing.messages import PumpbenchError
from processing.stage import Rotation
from processing.units import RPM

_UNSTORED = ("run-rescued", "run-not-saved")


def demo(args: Namespace) -> Exit:
    if args.vertical:
        from app.cli.studies import demo_study

        return demo_study(args)
    serial = f"DEMO-{args.pump}-{args.seed}"
    job = Job(stage_of(args), Conditions(args.stages), rules_of(args), serial, operator_of(args))
    options = demo_of(args)
    with open_archive(args.db) as database:
        guard_own_files(args, database)
        database.wake()
        if wants_window(args):
            from app.gui.launch import show_demo

            record = show_demo(database, args.lang, job, options)
            return report(args, record) if record else Exit.ABORTED
        clock = SteppedClock(options.speedup)
        with simulated_stand(job.stage, args.stages, options, clock) as simulation:
            console = Console(confirm_all=True)
            test = LiveAcceptance(job, simulation.stand_file, database, clock, console)
            return _conclude(args, test, interactive=False)


def run(args: Namespace) -> Exit:
    stand = stand_of(args)
    with open_archive(args.db) as database:
        earlier = load_run(database, args.continues) if args.continues else None
        job = _earlier_job(args, record_of(earlier).job) if earlier else _job(args)
        if job.manual:
            raise UserError(_("a run in the manual mode is continued in the window"))
        guard_own_files(args, database)
        database.wake()
        # Nobody needs to look at a simulated pump.
        unattended = stand.settings.simulated and not (sys.stdin and sys.stdin.isatty())
        console = Console(confirm_all=args.yes or unattended)
        clock = WallClock(stand.settings.speedup)
        test = LiveAcceptance(
            job, stand, database, clock, console, reuse_idle=args.reuse_idle, continues=earlier
        )
        return _conclude(args, test, interactive=True)


def _job(args: Namespace) -> Job:
    if missing := [f"--{name}" for name in ("type", "stages", "serial") if not getattr(args, name)]:
        raise UserError(_("a new run needs {names}"), names=", ".join(missing))
    job = Job(
        stage_of(args),
        Conditions(args.stages),
        rules_of(args),
        rotation=args.rotation and Rotation(args.rotation),
        speed=args.speed and RPM.to_si(args.speed),
        delay=args.delay,
    )
    return described(args, job)


def _earlier_job(args: Namespace, job: Job) -> Job:
    """Points of two different sections or set-ups must not end up in one run."""
    same = {
        "serial": lambda: args.serial == job.serial,
        "stages": lambda: args.stages == job.conditions.stages,
        "type": lambda: stage_of(args) == job.stage,
        "rules": lambda: rules_of(args) == job.rules,
        "rotation": lambda: (args.rotation == Rotation.LEFT) == job.turns_left,
        "speed": lambda: abs(RPM.to_si(args.speed) / job.test_speed - 1) < 1e-9,
        "delay": lambda: args.delay == job.delay,
        "check": lambda: typed_of(args, job).items() <= job.typed.items(),
    }
    for name, agrees in same.items():
        if getattr(args, name) is not None and not agrees():  # type: ignore[no-untyped-call]
            raise UserError(_("--{name} differs from the run to be continued"), name=name)
    return replace(job, operator=operator_of(args))


def _conclude(args: Namespace, test: LiveRun[Record], *, interactive: bool) -> Exit:
    record, unstored = outcome(test, interactive=interactive), None
    if isinstance(test.error, PumpbenchError) and test.error.message.code in _UNSTORED:
        unstored = test.error.message
    code = report(args, record, unstored)
    # A verdict that is not in the archive must not look like an ordinary success.
    return Exit.ABORTED if test.error else code
