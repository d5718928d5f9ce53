"""What every command that runs a stand needs."""

from argparse import Namespace
from typing import TypeVar

from app.bench.live import LiveRun
from app.cli.streams import tell
from app.cli.watching import watch
from app.gui.preflight import has_display, why_no_window
from app.simulation import Demo
from app.wording import _, word
from processing.messages import PumpbenchError
from simulators.options import Fault, Link, PumpKind

R = TypeVar("R")


def demo_of(args: Namespace) -> Demo:
    fault = Fault(args.fault) if args.fault else None
    return Demo(PumpKind(args.pump), fault, args.seed, Link(args.link), args.speedup)


def wants_window(args: Namespace) -> bool:
    if args.headless:
        return False
    problem = why_no_window() if has_display() else _("There is no display.")
    if problem:
        tell(problem + " " + _("The demo runs in the terminal."))
    return problem is None


def outcome(run: LiveRun[R], *, interactive: bool) -> R:
    """Watches the run to its end. A record that could not be stored is still shown."""
    watch(run, interactive=interactive)
    if run.record is None:
        raise run.error or RuntimeError("the run ended with nothing")
    if run.error:
        tell(word(run.error.message) if isinstance(run.error, PumpbenchError) else repr(run.error))
    return run.record
