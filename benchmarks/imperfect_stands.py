"""Sound pumps of real stage types on simulated stands with random mixtures of quirks."""

import os
import statistics
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

from benchmarks import scratch_archive
from tests.support import quirks
from tests.support.catalogue import sound_stages

STANDS, WANTED = 300, 0.97


@cache
def stages():
    return sound_stages(Path(os.environ["PUMPBENCH_REFERENCE_DATA"]))


def one(seed):
    sizes, job = quirks.mixed_stand(stages(), seed)
    with scratch_archive() as database:
        return quirks.try_stand(database, sizes, seed, job)


def main(first=1000):
    """The seeds below 1300 were in view while the procedure was tuned."""
    seeds = range(first, first + STANDS)
    with ProcessPoolExecutor() as pool:
        runs = list(pool.map(one, seeds))
    passed = [run for run in runs if run.outcome == "PASS"]
    print("outcomes:", dict(Counter(run.outcome for run in runs)))
    print(
        "not passed:",
        [seed for seed, run in zip(seeds, runs, strict=True) if run.outcome != "PASS"],
    )
    for name in ("point_error", "error"):
        errors = sorted(getattr(run, name) for run in passed)
        over = sum(error > 0.01 for error in errors)
        middle, worst = statistics.median(errors), errors[-1]
        print(f"{name}: median {middle:.2%}, worst {worst:.2%}, over 1 %: {over}")
    minutes = sorted(run.minutes for run in passed)
    print(f"minutes: median {statistics.median(minutes):.1f}, longest {minutes[-1]:.1f}")
    sys.exit(len(passed) < WANTED * STANDS or any(run.outcome == "FAIL" for run in runs))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
