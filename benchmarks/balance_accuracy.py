"""How near a simulated balance study comes to the truth, and how often its intervals hold it.

    python -m benchmarks.balance_accuracy [--seeds N] [--wired] [--rebuild PCT]

With --wired each study goes through the drivers, the procedure and the archive. Without it the
same sensors are read at steady states, which is many times quicker, and --rebuild then gives each
run an error of that standard deviation.
"""

import argparse
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any

from app.archive.access import Actor
from app.balance.case import case_from, read_case
from app.balance.live import Order
from app.balance.needs import Task, gain_error
from app.balance.simulation import (
    DEMO_SPEEDS,
    EXAMPLE_PLAN,
    SimulatedBalance,
    mounted_for,
    new_demo_study,
)
from app.balance.studies import bare_study, gather, named_study
from app.bench import console
from app.simulation import Demo
from db.database import Database
from processing.balance import Balance, Estimate, Flag, Step, Study, Table, analyse, formulas
from processing.balance.comparison import worst_difference
from processing.balance.study import CHARACTERISTICS, LEAKAGES, SPINS, USUAL_REBUILD, WEIGHINGS
from processing.balance.takes import DROPS, MOMENTS, TAPS, Assembly, Mean, RunReader, Take
from processing.calibration import Calibration
from processing.statistics import scatter
from processing.units import GRAVITY, M3_DAY
from simulators import known_stage as known
from simulators.horizontal import Scenario
from simulators.vertical import LEVER, STAGES, STAGES_BETWEEN_TAPS, VerticalStand

# As the simulated stand's file has them.
_SAMPLES, _PERIOD, _BETWEEN_POINTS = 16, 0.5, 15.0
_FINE_METER_BELOW = M3_DAY.to_si(38)


@dataclass(frozen=True)
class Trial:
    balance: Balance
    # Of each run's points, at the study's speed.
    true_flows: dict[Step, list[float]]


class _Day:
    """One run, with no wires."""

    def __init__(self, seed: int, task: Task, levers: dict[str, list[tuple[float, float]]]) -> None:
        self._stand = VerticalStand(Scenario(seed), lambda: 0.0, task.step)
        self._stand.mount(mounted_for(task.step))
        self._task, self._levers = task, levers
        self._takes: list[Take] = []

    def takes(self) -> list[Take]:
        step, speed = self._task.step, self._task.speed
        if step in (*CHARACTERISTICS, *SPINS):
            self._stand.coupled = False
            for share in (0.9, 1.0):
                self._take("idle", share * speed, 0.0, ["speed", "torque"])
            self._stand.coupled = True
        if step is Step.GAUGES:
            self._weigh()
        elif step in SPINS:
            for _ in range(3):
                self._take("point", speed, 0.0, ["speed", "torque", "temperature"])
        elif step in LEAKAGES:
            self._leak()
        elif step is not Step.RUN_IN:
            names = MOMENTS if step in WEIGHINGS else (*TAPS, *DROPS)
            self._take("zero", 0.0, 0.0, names)
            for flow in self._task.flows:
                own = ["flow", "speed", "torque", "temperature", *names]
                self._take("point", speed, flow * speed / known.SPEED, own)
            self._take("zero", 0.0, 0.0, names)
        return self._takes

    def _weigh(self) -> None:
        for name in MOMENTS:
            points = []
            for mass in self._task.masses(name):
                self._stand.hang(name, mass)
                shown = self._take("weight", 0.0, 0.0, [name])[name].value
                points.append((shown, formulas.lever_moment(mass, LEVER)))
            self._levers[name] = points

    def _leak(self) -> None:
        name, gap = DROPS[0], known.SEAL_GAP
        if self._task.step is Step.INTERSTAGE_LEAKAGE:
            name, gap = DROPS[1], known.INTERSTAGE_GAP
        self._take("zero", 0.0, 0.0, [name])
        for n in range(1, 7):
            flow = gap * (150 * n * self._stand.stage_sensors[name].high) ** 0.5
            self._take("point", self._task.speed, flow, ["flow", "speed", "temperature", name])

    def _take(self, kind: Any, speed: float, flow: float, names: Sequence[str]) -> dict[str, Mean]:
        stand, samples = self._stand, defaultdict(list)
        sensors = stand.sensors | stand.stage_sensors
        other = {
            "temperature": "water",
            "flow": "leak_flow" if flow < _FINE_METER_BELOW else "flow",
        }
        stand.hold(speed, flow, _BETWEEN_POINTS)
        for _ in range(_SAMPLES):
            stand.hold(speed, flow, _PERIOD)
            for name in names:
                sensor = sensors[other.get(name, name)]
                samples[name].append(sensor.unit.to_si(sensor.reading))
        means = {}
        for name, raw in samples.items():
            sensor = sensors[other.get(name, name)]
            calibration = Calibration(error=sensor.error, points=tuple(self._levers.get(name, ())))
            values = [calibration.apply(value) for value in raw]
            error = gain_error(calibration, (sensor.low, sensor.high))
            means[name] = Mean(fmean(values), scatter(values), other.get(name, name), error)
        self._takes.append(Take(kind, stand.time, means))
        return means


def steady_study(seed: int, rebuild: float = 0.0) -> Trial:
    case, assembly = case_from(read_case(EXAMPLE_PLAN)), Assembly(STAGES, STAGES_BETWEEN_TAPS)
    levers: dict[str, list[tuple[float, float]]] = {}
    runs = {}
    for step in Step:
        takes = _Day(seed, Task.of(case, step, DEMO_SPEEDS.get(step)), levers).takes()
        runs[step] = RunReader(step, takes, assembly, step).points()
    flows = {step: Task.of(case, step).flows for step in Step}
    study = replace(bare_study(case), runs=runs)
    # The simulated stand is rebuilt exactly, so its intervals need no room for that.
    exact = Trial(analyse(replace(study, rebuild=0.0)), flows)
    return rebuilt_trial(exact, rebuild, seed) if rebuild else exact


def rebuilt_trial(exact: Trial, deviation: float, seed: int) -> Trial:
    study = replace(exact.balance.study, rebuild=USUAL_REBUILD)
    return replace(exact, balance=analyse(_rebuilt(study, deviation, seed)))


def _rebuilt(study: Study, deviation: float, seed: int) -> Study:
    """Each run's power and moment are off by a factor of their own."""
    random, runs = Random(seed), {}
    for step, points in study.runs.items():
        off = random.gauss(1, deviation)
        runs[step] = [
            replace(
                p,
                power=p.power and p.power * off,
                diffuser_moment=p.diffuser_moment and p.diffuser_moment * off,
            )
            for p in points
        ]
    return replace(study, runs=runs)


def _note_true_flows(run: SimulatedBalance) -> list[float]:
    """The list grows as each point's measuring ends."""
    flows: list[float] = []
    tell, last = run.console.tell, ""

    def watch(event: console.Event) -> None:
        nonlocal last
        if isinstance(event, console.Step):
            if last == "step-measuring":
                flows.append(run.physics.flow * known.SPEED / run.physics.drive.speed)
            last = event.message.code
        tell(event)

    run.console.tell = watch  # type: ignore[method-assign]
    return flows


def wired_study(seed: int) -> Trial:
    flows = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        Database(Path(folder) / "runs.sqlite") as database,
    ):
        actor = Actor("benchmark")
        name = new_demo_study(database, actor)["name"]
        for step in Step:
            order = Order(named_study(database, name), step, actor, DEMO_SPEEDS.get(step))
            with ExitStack() as resources:
                run = SimulatedBalance(order, database, Demo(seed=seed), resources)
                flows[step] = _note_true_flows(run)
                run.start()
                run.wait()
            if run.record is None or run.record.cause or run.error:
                raise RuntimeError(f"seed {seed}, {step}: {run.error or run.record}")
        study = gather(case_from(named_study(database, name)), database).study
    return Trial(analyse(replace(study, rebuild=0.0)), flows)


def against_truth(trial: Trial) -> Iterator[tuple[str, Estimate, float]]:
    """Each estimate that claims to be right, beside its truth."""
    losses = trial.balance.mechanical
    assert losses.by_dummy_disk and losses.by_paraffin  # noqa: PT018
    yield "friction", losses.friction, known.FRICTION_LOSS
    yield "disk, dummy", losses.by_dummy_disk, known.DISK_LOSS
    yield "disk, paraffin", losses.by_paraffin, known.DISK_LOSS
    for table, rows in trial.balance.tables.items():
        is_fixed = table in (Table.FIXED, Table.FIXED_MOMENTS)
        for row, flow in zip(rows, trial.true_flows[Step(table)], strict=True):
            if Flag.PART_LOAD in row.flags or not row.flow.value:
                continue
            state, weight = known.truth(flow, fixed=is_fixed), known.DENSITY * GRAVITY
            for name, true in (
                ("theoretical_head", state.theoretical_head),
                ("hydraulic_loss", weight * flow * (state.theoretical_head - state.head)),
                ("leakage_loss", weight * state.leakage * state.theoretical_head),
                ("thrust_loss", state.thrust_loss),
                ("outlet_circulation", state.circulation),
            ):
                if estimate := getattr(row, name):
                    yield f"{table}: {name}", estimate, true


def coverage(trials: Sequence[Trial]) -> dict[str, list[bool]]:
    inside = defaultdict(list)
    for trial in trials:
        for name, estimate, true in against_truth(trial):
            inside[name].append(abs(estimate.value - true) <= estimate.uncertainty)
    return inside


def errors(trial: Trial) -> dict[str, float]:
    """As shares."""
    balance = trial.balance
    found = {name: x.value / true - 1 for name, x, true in list(against_truth(trial))[:3]}
    found["dummy less paraffin"] = found["disk, dummy"] - found["disk, paraffin"]
    heads = worst_difference(balance.comparisons[Table.MOMENTS], balance.working_range)
    assert heads is not None
    return found | {"heads, working range": heads}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--wired", action="store_true")
    parser.add_argument("--rebuild", type=float, default=0.0)
    args = parser.parse_args()
    study = wired_study if args.wired else partial(steady_study, rebuild=args.rebuild / 100)
    studies = [study(seed) for seed in range(args.seeds)]
    print(f"{args.seeds} simulated studies; errors in %: root mean square, worst")
    found = [errors(trial) for trial in studies]
    for name in found[0]:
        own = [100 * abs(each[name]) for each in found]
        print(f"  {name:40}{fmean(x * x for x in own) ** 0.5:6.2f}{max(own):6.2f}")
    print("truth inside the 95 % interval, %")
    inside = coverage(studies)
    inside["all"] = [hit for hits in inside.values() for hit in hits]
    for name, hits in inside.items():
        print(f"  {name:40}{100 * fmean(hits):6.1f} of {len(hits)}")


if __name__ == "__main__":
    main()
