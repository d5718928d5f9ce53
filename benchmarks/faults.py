"""A seeded campaign of faults in every phase of the test, on sound and bad simulated pumps."""

import statistics
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

from benchmarks import scratch_archive
from tests.support.campaign import trial

RUNS = 1000


def one(seed):
    with scratch_archive() as database:
        return trial(database, seed)


def main(first=1000):
    """The seeds below 1000 were in view while the procedure was tuned."""
    seeds = range(first, first + RUNS)
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(one, seeds, chunksize=5))
    print("struck in:", dict(Counter(t.step.removeprefix("step-") for t in trials)))
    print("verdicts:", dict(Counter(str(t.verdict) for t in trials)))
    delays = defaultdict(list)
    for found in (t for t in trials if t.delay is not None):
        delays[found.cause].append(found.delay)
    print("cause: runs; median and longest seconds to the stop word")
    for cause, own in sorted(delays.items()):
        print(f"  {cause}: {len(own)}; {statistics.median(own):.2f}, {max(own):.2f}")
    for seed, found in zip(seeds, trials, strict=True):
        if found.wrong:
            print(f"seed {seed}: {found}")
    print(f"{RUNS} runs; wrong:", dict(Counter(what for t in trials for what in t.wrong)))
    sys.exit(any(t.wrong for t in trials))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
