"""`simulate`."""

import threading
from argparse import Namespace
from pathlib import Path

from app.bench.clock import WallClock
from app.bench.signals import stopping_on_signals
from app.cli.inputs import stage_of
from app.cli.streams import emit, say, tell
from app.cli.testing import demo_of
from app.files.stands import write_stand
from app.files.text import read_toml
from app.simulation import simulated_stand
from app.wording import UserError, _
from processing.messages import PumpbenchError

_TICK = 0.1


def simulate(args: Namespace) -> None:
    path = args.output or Path("simulated-stand.toml")
    _refuse_to_overwrite(path)
    stage, clock, stop = stage_of(args), WallClock(args.speedup), threading.Event()
    with (
        stopping_on_signals(stop.set),
        simulated_stand(stage, args.stages, demo_of(args), clock, args.port) as simulation,
    ):
        write_stand(path, simulation.stand_file.document)
        buses = simulation.stand_file.document["buses"]
        if args.json:
            emit({"stand_file": str(path.resolve()), "buses": buses})
        else:
            say(_("The simulated stand is described in {path}").format(path=path.resolve()))
            options = f'--type "{args.type or stage.name}" --stages {args.stages} --serial SIM-1'
            say(f'  pumpbench run --stand "{path}" {options}')
        tell(_("Serving until Ctrl-C."))
        # Time goes on with nobody polling, so that the drive's watchdog can trip.
        while not stop.wait(_TICK):
            simulation.physics.advance()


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
