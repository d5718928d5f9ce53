"""How often a diagnosis is right on real sound pumps, and on makers' curves worn by the simulator.

PUMPBENCH_REFERENCE_DATA=FOLDER python -m benchmarks.diagnosis_trials [--development]

By default it takes the data that were held out while the method was developed.
"""

import os
import sys
from collections import Counter
from dataclasses import replace
from itertools import cycle, islice, permutations
from pathlib import Path

import numpy as np

from app.files.stages import EXAMPLE_STAGE, read_stage
from processing.diagnosis import diagnose
from processing.diagnosis.catalogue import catalogue_sweep
from simulators.worn import Worn
from tests.support import maker_pumps as makers
from tests.support import published_pumps as published

GAIN = 0.01


def show(title, pairs):
    found = [diagnose(*pair) for pair in pairs]
    counts = Counter(" + ".join(own.parts or ()) or own.because or own.finding for own in found)
    named = sum(bool(own.parts) for own in found)
    provisional = sum(bool(own.parts and own.assumes) for own in found)
    answers = ", ".join(f"{answer} {count}" for answer, count in counts.most_common())
    said = f"{named} of {len(found)} have a part named, {provisional} on a condition"
    print(f"  {title}: {said} ({answers})", flush=True)


def real_pumps(data, pump, water_pumps):
    print(f"Real sound pumps: the {pump}, one step of viscosity apart, in both orders")
    steps = list(published.viscosity_steps(data, pump))
    steps += [pair[::-1] for pair in steps]
    for title, hidden in (
        ("with the viscosity", ()),
        ("without it", ("viscosity",)),
        ("without the density too", ("viscosity", "density", "temperature")),
    ):
        show(title, ([replace(own, **dict.fromkeys(hidden)) for own in pair] for pair in steps))
    if pump == "P100":
        unit = published.p100_unit(data)
        blind = ([replace(own, viscosity=None, temperature=None) for own in pair] for pair in steps)
        show("without the viscosity, with the unit", ((*pair, unit) for pair in blind))
    print(f"Real pumps on water at two speeds: {', '.join(water_pumps)}")
    sweeps = [
        [published.water_sweep(data, p, s) for s in published.P100_SHEETS] for p in water_pumps
    ]
    pairs = [pair for own in sweeps for pair in permutations(own, 2)]
    show("sound", pairs)
    near = [(a, b) for a, b in pairs if 0.79 < a.speed[0] / b.speed[0] < 1.26]
    leaks = ((a, makers.leaking(b, 0.15 * best(b))) for a, b in near)
    show("within 20 % of speed, with a simulated leak of 15 %", leaks)


def best(sweep):
    return sweep.flow[np.argmax(np.multiply(sweep.flow, sweep.head) / sweep.power)]


def makers_curves(stages):
    print(f"Simulated sweeps on {len(stages)} makers' curves, with gain errors of 1 %")
    random = np.random.default_rng(17)

    def sweep(stage, worn=makers.SOUND, gain=GAIN, **options):
        return makers.bench_sweep(stage, random, worn, gain, **options)

    def trial(title, count, worn, first_gain=0.0, **options):
        chosen = islice(cycle(stages), count)
        show(
            title,
            ((sweep(s, gain=first_gain, **options), sweep(s, worn, **options)) for s in chosen),
        )

    trial("sound", 400, Worn())
    trial("sound, errors in both sweeps", 400, Worn(), GAIN)
    trial("leak of 15 %", 200, Worn(leak=0.15))
    trial("the same, errors in both sweeps", 200, Worn(leak=0.15), GAIN)
    trial(
        "the same, 8 noisy points to 80 %", 200, Worn(leak=0.15), points=8, noise=0.006, reach=0.8
    )
    steady = ((s, sweep(s, points=16)) for s in islice(cycle(stages), 100))
    show(
        "a leak of 15 % that does not fall with the head",
        ((sweep(s, gain=0), makers.leaking(now, 0.15 * s.nominal_flow, 0.0)) for s, now in steady),
    )
    trial("leak of 15 % and 4.5 % of drag gone", 30, Worn(leak=0.15, relief=0.045))
    example, both = read_stage(EXAMPLE_STAGE), Worn(leak=0.15, relief=0.045)
    own = np.random.default_rng(30)
    pairs = (
        (makers.bench_sweep(example, own), makers.bench_sweep(example, own, both, GAIN))
        for _ in range(30)
    )
    show("the same on the example stage", pairs)
    trial("4.5 % of drag gone", 100, Worn(relief=0.045))
    trial("channels 5 % wider", 100, Worn(widening=0.05))
    trial("channels 7 % wider", 100, Worn(widening=0.07))
    print("The catalogue as the baseline")
    chosen = [(catalogue_sweep(s, makers.STAGES), s) for s in islice(cycle(stages), 200)]
    show("sound, within tolerance", ((c, makers.within_tolerance(s, random)) for c, s in chosen))
    show(
        "the same with a leak of 15 %",
        (
            (c, makers.leaking(makers.within_tolerance(s, random), 0.15 * s.nominal_flow))
            for c, s in chosen[:100]
        ),
    )
    print("A density that is not stated")
    for title, worn, share in (
        ("sound, 4 % lighter", Worn(), 0.96),
        ("4.5 % of drag gone, 5 % denser", Worn(relief=0.045), 1.05),
    ):
        pairs = ((sweep(s, gain=0), sweep(s, worn)) for _c, s in chosen[:100])
        show(title, ((a, replace(b, power=tuple(share * p for p in b.power))) for a, b in pairs))


if __name__ == "__main__":
    if not (folder := os.environ.get("PUMPBENCH_REFERENCE_DATA")):
        sys.exit("This needs PUMPBENCH_REFERENCE_DATA, the folder of public bench data.")
    held_out = "--development" not in sys.argv
    real_pumps(Path(folder), *(("P100", ("P100", "P37")) if held_out else ("P47", ("P47",))))
    makers_curves(makers.makers_stages(Path(folder), held_out=held_out))
