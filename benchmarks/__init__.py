"""Measurements, each run as `python -m benchmarks.NAME`. Their figures are in docs/."""

import statistics
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from db.database import Database


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def medians(actions, repeats):
    """Taken in turn, so that a change in the machine's load touches all alike."""
    times = [[seconds(action) for action in actions] for _ in range(repeats)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


@contextmanager
def scratch_archive():
    with tempfile.TemporaryDirectory() as folder, Database(Path(folder, "runs.sqlite")) as database:
        yield database
