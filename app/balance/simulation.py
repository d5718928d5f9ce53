"""The simulated vertical stand, and a fitter for it who does what a run asks for."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from app.archive.access import Actor
from app.balance.case import read_case
from app.balance.live import LiveBalance, Order
from app.balance.studies import named_study, save_study, study_names
from app.bench import console
from app.bench.clock import Clock, SteppedClock
from app.simulation import Demo, Simulation, served
from db.database import Database
from processing.balance import Step
from processing.units import PERCENT, RPM
from simulators.known_stage import Mounted
from simulators.vertical import VerticalStand

EXAMPLE_PLAN = Path(__file__).parents[1] / "examples" / "balance-plan.toml"
_MOUNTED = {
    Step.RUN_IN: Mounted.FLOATING,
    Step.GAUGES: Mounted.FLOATING,
    Step.MOMENTS: Mounted.FLOATING,
    Step.FIXED_MOMENTS: Mounted.FIXED,
}
# The demo's runs are not all at the study's speed, as real ones seldom are.
DEMO_SPEEDS = {
    Step.FIXED_SWAPPED: RPM.to_si(2800),
    Step.MOMENTS: RPM.to_si(2850),
    Step.DRY: RPM.to_si(2750),
    Step.PARAFFIN: RPM.to_si(2980),
}


def mounted_for(step: Step) -> Mounted:
    return _MOUNTED.get(step) or Mounted(step.replace("_", "-"))


@contextmanager
def vertical_stand(demo: Demo, clock: Clock, port: int = 0, day: str = "") -> Iterator[Simulation]:
    with served(
        lambda scenario: VerticalStand(scenario, clock.now, day), demo, clock, port
    ) as stand:
        yield stand


class _Fitter(console.Console):
    """Acts in the bench's own thread, so that a seed gives one result."""

    def __init__(self, physics: VerticalStand, step: Step, *, confirm_all: bool) -> None:
        super().__init__(confirm_all=confirm_all)
        self._physics, self._step = physics, step

    def tell(self, event: console.Event) -> None:
        if isinstance(event, console.Step):
            code, values = event.message.code, event.message.values
            if code == "balance-step-mount":
                self._physics.mount(mounted_for(self._step))
            elif code == "balance-step-weight":
                gauge = str(values["gauge"]).removeprefix("balance-")
                self._physics.hang(gauge, float(values["mass"]))
        super().tell(event)


class SimulatedBalance(LiveBalance):
    """A run on a stand of its own, which `resources` closes."""

    def __init__(
        self,
        order: Order,
        database: Database,
        demo: Demo,
        resources: ExitStack,
        *,
        confirm_all: bool = True,
    ) -> None:
        clock = SteppedClock(demo.speedup)
        simulation = resources.enter_context(vertical_stand(demo, clock, day=order.step))
        assert isinstance(simulation.physics, VerticalStand)
        self.physics = simulation.physics
        fitter = _Fitter(self.physics, order.step, confirm_all=confirm_all)
        super().__init__(order, simulation.stand_file, database, clock, fitter)

    def _run(self) -> None:
        super()._run()
        if self.task.step is Step.RUN_IN and self.record and self.record.cause is None:
            # The fitter takes the assembly apart and looks at the washers.
            contact = round(PERCENT.from_si(self.physics.washer_contact))
            study = named_study(self._database, self.task.case.name)
            save_study(self._database, self.order.actor, study | {"washer_contact_pct": contact})


def new_demo_study(database: Database, actor: Actor) -> dict[str, Any]:
    """Under a name that no study has yet."""
    document, taken = read_case(EXAMPLE_PLAN), study_names(database)
    names = (f"{document['name']} {number}" for number in range(1, len(taken) + 2))
    document["name"] = next(name for name in names if name not in taken)
    save_study(database, actor, document)
    return document
