"""How well a unit rates the wear that its own model makes, and how long a diagnosis takes.

For pumps that owe nothing to that model, see benchmarks.diagnosis_trials.

python -m benchmarks.diagnosis [SWEEPS [FIRST_SEED]]
"""

import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import combinations

from app.diagnosis.units import EXAMPLE_UNIT
from benchmarks import medians
from processing.diagnosis import Part, diagnose
from processing.diagnosis.geometry import Liquid
from processing.diagnosis.sizes import severity_of
from tests.support.worn_pumps import TruePump, example_unit

DRIFT = 0.01
ANSWERS = ["none", *Part, "several", "unknown"]
# Two fifths are sound, since their rate is the smaller one to measure.
SINGLE = [(), (Part.FRONT_SEAL,), (Part.GLAND,), (), (Part.BLADES,)]
PAIRS = list(combinations(Part, 2))
FOREIGN = {
    "two stages lost": lambda unit: replace(unit, stages=unit.stages - 2),
    "bearing drags": lambda unit: replace(unit, bearings=replace(unit.bearings, viscosity=3.0)),
    "denser liquid": lambda unit: replace(unit, liquid=Liquid(1080.0, unit.liquid.viscosity)),
    "scale in channels": lambda unit: unit.with_tuning(
        replace(unit.tuning, channel_losses=1.3 * unit.tuning.channel_losses)
    ),
}


def trial(seed, parts, change=None):
    """Every third later sweep is at another supply frequency."""
    pump = TruePump.drawn(seed)
    sizes = {part: pump.size(part) for part in parts}
    frequency = pump.random.uniform(45, 55) if seed % 3 == 0 else 50.0
    baseline = pump.sweep()
    now = pump.sweep(sizes, frequency, drift=DRIFT, unit=change and change(pump.unit))
    return sizes, diagnose(baseline, now, example_unit()), diagnose(baseline, now)


def answer(diagnosis):
    return "several" if len(diagnosis.parts or ()) > 1 else diagnosis.finding


def print_confusion(title, rows):
    print(f"\n{title}\n{'truth':20}" + "".join(f"{name:>12}" for name in ANSWERS))
    for truth, counts in rows.items():
        print(f"{truth:20}" + "".join(f"{counts[name]:12}" for name in ANSWERS))


def share(name, hits):
    print(f"  {name}: {sum(hits)} of {len(hits)} ({100 * sum(hits) / len(hits):.1f} %)")


def single_faults(count, first):
    trials = [trial(seed, SINGLE[seed % 5]) for seed in range(first, first + count)]
    for index, title in ((1, "With the unit file"), (2, "Without it")):
        rows = defaultdict(Counter)
        for own in trials:
            rows[next(iter(own[0]), "none")][answer(own[index])] += 1
        print_confusion(f"{title} (simulated)", rows)
        faulty = [(tuple(own[0]), own[index]) for own in trials if own[0]]
        share("faults named rightly", [found.parts == parts for parts, found in faulty])
        same = [found.parts == parts for parts, found in faulty if found.now.frequency[0] == 50]
        share("of those at the baseline's frequency", same)
        limits = example_unit().limits
        grave = [t for t in trials if any(x >= limits[p].emergency for p, x in t[0].items())]
        share("emergencies called no wear", [own[index].parts == () for own in grave])
        share("sound pumps accused", [bool(own[index].parts) for own in trials if not own[0]])
    named = [
        (size, found.states[part])
        for sizes, found, _plain in trials
        for part, size in sizes.items()
        if part in (found.parts or ())
    ]
    print("\nSizes of the faults that were named")
    share("interval holds the truth", [s.estimate.low <= x <= s.estimate.high for x, s in named])
    off_limit = [(size, state) for size, state in named if size != state.limits.allowable]
    share("right zone", [severity_of(x, s.limits) is s.severity for x, s in off_limit])


def other_cases(count, first):
    print("\nTwo faults at once, both named and no other: with the unit, without it")
    for parts in PAIRS:
        trials = [trial(seed, parts) for seed in range(first, first + count)]
        right = [sum(set(own[n].parts or ()) == set(parts) for own in trials) for n in (1, 2)]
        print(f"  {' + '.join(parts)}: {right[0]}, {right[1]} of {count}")
    rows = {1: defaultdict(Counter), 2: defaultdict(Counter)}
    for name, change in FOREIGN.items():
        for seed in range(first, first + count):
            own = trial(seed, (), change)
            for index, table in rows.items():
                table[name][answer(own[index])] += 1
    print_confusion("Faults that the method does not know, with the unit file", rows[1])
    print_confusion("The same without it", rows[2])


def speed():
    pump, folder = TruePump.drawn(1), EXAMPLE_UNIT.parent
    baseline, now = pump.sweep(), pump.sweep({Part.FRONT_SEAL: 0.07})
    unit = example_unit()
    full, curve = medians([lambda: diagnose(baseline, now, unit), unit.curve], 9)
    print(f"\nA full diagnosis: {full:.3f} s, {full / curve:.0f} times one curve of the unit")
    files = [folder / "unit-new.csv", folder / "unit-front-seal.csv", "--unit", EXAMPLE_UNIT]
    commands = (["-m", "app", "diagnose", *files], ["-c", "import scipy.optimize"])
    run = partial(subprocess.run, check=True, capture_output=True)
    whole, bare = medians([partial(run, [sys.executable, *own]) for own in commands], 5)
    print(f"The whole command: {whole:.2f} s, {whole / bare:.1f} times importing scipy.optimize")


if __name__ == "__main__":
    sweeps, first_seed = [*map(int, sys.argv[1:]), 0, 0][:2]
    single_faults(sweeps or 300, first_seed)
    other_cases((sweeps or 300) // 10, first_seed)
    speed()
