"""`simulate`."""

import re
import sys
import threading
from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path

from app.balance.simulation import EXAMPLE_PLAN, vertical_stand
from app.bench.clock import WallClock
from app.bench.signals import stopping_on_signals
from app.cli.inputs import stage_of
from app.cli.running import demo_of
from app.cli.streams import emit, say, tell
from app.files.output import write_toml
from app.files.text import read_toml
from app.simulation import simulated_stand
from app.wording import UserError, _
from processing.messages import PumpbenchError
from simulators.known_stage import Mounted
from simulators.vertical import VerticalStand

_TICK = 0.1


def simulate(args: Namespace) -> None:
    path = args.output or Path("simulated-stand.toml")
    _refuse_to_overwrite(path)
    clock, stop = WallClock(args.speedup), threading.Event()
    with stopping_on_signals(stop.set), ExitStack() as stack:
        if args.layout == "vertical":
            simulation = stack.enter_context(vertical_stand(demo_of(args), clock, args.port))
            example = f'study import "{EXAMPLE_PLAN}"'
        else:
            stage = stage_of(args)
            served = simulated_stand(stage, args.stages, demo_of(args), clock, args.port)
            simulation = stack.enter_context(served)
            options = f'--type "{args.type or stage.name}" --stages {args.stages} --serial SIM-1'
            example = f'run --stand "{path}" {options}'
        if isinstance(physics := simulation.physics, VerticalStand):
            physics.mount(Mounted(args.assembly))
            threading.Thread(target=_lend_hands, args=[physics], name="hands", daemon=True).start()
        write_toml(path, simulation.stand_file.document)
        buses = simulation.stand_file.document["buses"]
        if args.json:
            emit({"stand_file": str(path.resolve()), "buses": buses})
        else:
            say(_("The simulated stand is described in {path}").format(path=path.resolve()))
            say(f"  pumpbench {example}")
        tell(_("Serving until Ctrl-C."))
        # Time goes on with nobody polling, so that the drive's watchdog can trip.
        while not stop.wait(_TICK):
            physics.advance()


def _lend_hands(stand: VerticalStand) -> None:
    """What a fitter would do to the stand is typed in the simulator's terminal."""
    usage = _(
        'Type an assembly to mount it ({names}), or "diffuser KG" or "grid KG" to load a lever.'
    ).format(names=", ".join(Mounted))
    tell(usage)
    # Unbuffered: a thread left waiting on the buffered stream would crash the exit.
    with (
        suppress(OSError, ValueError, AttributeError),
        open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as raw,
    ):
        for line in raw:
            text = line.decode(errors="replace").strip().lower()
            weight = re.fullmatch(r"(diffuser|grid)\s+(\d{1,3}(?:[.,]\d+)?)", text)
            if weight:
                stand.hang(f"{weight[1]}_moment", float(weight[2].replace(",", ".")))
            elif text in list(Mounted):
                stand.mount(Mounted(text))
            tell(f"✔ {text}" if weight or text in list(Mounted) else usage)


def _refuse_to_overwrite(path: Path) -> None:
    try:
        is_free = not path.exists() or read_toml(path).get("simulated") is True
    except (PumpbenchError, OSError):
        is_free = False
    if not is_free:
        raise UserError(
            _("is not a simulator's stand file, and is left as it is; choose another with -o"),
            in_file=str(path),
        )
