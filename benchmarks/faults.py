"""A seeded campaign of faults in every phase of the test."""

import logging
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks import scratch_archive
from tests.support.campaign import trial

RUNS = 200


def one(seed):
    # The simulator's server complains of each link that a fault cuts.
    logging.disable(logging.ERROR)
    with scratch_archive() as database:
        return trial(database, seed)


def main():
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(one, range(RUNS)))
    print("faults:", dict(Counter(str(t.fault) for t in trials)))
    print("struck in:", dict(Counter(t.step.removeprefix("step-") for t in trials)))
    print("verdicts:", dict(Counter(str(t.verdict) for t in trials)))
    running = [seed for seed, t in enumerate(trials) if not t.stopped]
    wrong = [seed for seed, t in enumerate(trials) if not t.right]
    print(f"{RUNS} runs; left running: {running}; wrong verdict: {wrong}")
    sys.exit(bool(running or wrong))


if __name__ == "__main__":
    main()
