"""`study run` and `demo --vertical`."""

import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from app.archive.location import open_archive
from app.balance.case import case_from
from app.balance.live import LiveBalance, Order
from app.balance.result_json import balance_json
from app.balance.simulation import DEMO_SPEEDS, SimulatedBalance, new_demo_study
from app.balance.studies import gather, named_study
from app.balance.tables import points_table
from app.bench.clock import WallClock
from app.bench.console import Console
from app.cli.balance import print_balance
from app.cli.exits import Exit
from app.cli.inputs import actor_of, stand_of
from app.cli.printing import print_table
from app.cli.running import demo_of, outcome, wants_window
from app.cli.streams import emit, say, tell
from app.reports.result_json import message_json
from app.reports.tables import capital
from app.wording import _, term, word
from processing.balance import Step, analyse
from processing.messages import PumpbenchError
from processing.units import RPM


def run_step(args: Namespace) -> Exit:
    if args.step not in list(Step):
        raise PumpbenchError("expected-choice", text=args.step, choices=", ".join(Step))
    stand, speed = stand_of(args), args.speed and RPM.to_si(args.speed)
    with open_archive(args.db) as database:
        study = named_study(database, args.name)
        order = Order(study, Step(args.step), actor_of(args, database), speed, args.continues)
        unattended = stand.settings.simulated and not (sys.stdin and sys.stdin.isatty())
        console = Console(confirm_all=args.yes or unattended)
        run = LiveBalance(order, stand, database, WallClock(stand.settings.speedup), console)
        outcome(run, interactive=True)
    return _report(args, run)


def _ending(run: LiveBalance) -> dict[str, Any]:
    assert run.record
    cause = run.record.cause and message_json(run.record.cause)
    names = {"name": run.task.case.name, "step": run.task.step.value}
    return names | {"run_id": run.record.run_id, "status": run.record.status.value, "cause": cause}


def _report(args: Namespace, run: LiveBalance) -> Exit:
    assert run.record
    cause = run.record.cause
    if args.json:
        emit(_ending(run))
    else:
        if points := run.points_so_far():
            print_table(points_table(points))
        if cause:
            say(word(cause))
        say(_("Stored as run {id}.").format(id=run.record.run_id))
    if cause and cause.code == "internal-error":
        return Exit.INTERNAL
    return Exit.ABORTED if cause or run.error else Exit.DONE


def demo_study(args: Namespace) -> Exit:
    demo = demo_of(args)
    with open_archive(args.db) as database:
        if wants_window(args):
            from app.gui.launch import show_window

            show_window(database, args.lang, lambda w: w.show_page("balance").start_demo(demo))
            return Exit.DONE
        actor = actor_of(args, database)
        name = new_demo_study(database, actor)["name"]
        for number, step in enumerate(Step, 1):
            tell(f"\n{number}/{len(Step)}. {capital(term(step.term))}")
            order = Order(named_study(database, name), step, actor, DEMO_SPEEDS.get(step))
            with ExitStack() as resources:
                run = SimulatedBalance(order, database, demo, resources)
                if outcome(run, interactive=False).cause or run.error:
                    return _report(args, run)
        gathered = gather(case_from(named_study(database, name)), database)
    result = analyse(gathered.study)
    if args.json:
        emit(balance_json(gathered, result) | {"status": "completed", "cause": None})
    else:
        print_balance(gathered, result)
        say(f'\n  pumpbench balance "{name}" -o balance.pdf')
    return Exit.DONE
