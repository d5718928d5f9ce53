"""Twenty benches syncing at once while they are killed, and the cost of 1,000 and 10,000 runs.

The runs are made up. PUMPBENCH_TEST_POSTGRES names the server. `kills` or `growth` runs one part.
"""

import multiprocessing
import random
import sys
import time
import uuid
from contextlib import ExitStack

from sqlalchemy import func, insert, select

from app.acceptance.stored import reviews
from app.acceptance.stored.runs import ending_of, header_of
from app.acceptance.stored.verifying import verify
from app.archive.access import Actor
from app.archive.copying import sync_to
from app.archive.documents import dump
from benchmarks import scratch_archive, seconds
from db import sealing, tables
from db.database import Database
from db.recorder import Recorder
from db.records import PointRecord
from tests.support.postgres import fresh_database
from tests.support.pumps import record

BENCHES, RUNS_EACH, KILLS_EACH = 20, 40, 5
PARTS = (tables.points, tables.events, tables.sample_blocks)


def fill(database, count):
    """Sealed copies of one run with 11 points and 300 polls of two channels."""
    made = record()
    recorder = Recorder(database, header_of(made.setup, ["a", "b"]))
    recorder.add_block([[second, 1.0, 2.0] for second in range(300)], bytes(600))
    recorder.add_event(0.0, {"code": "step-checking"})
    for step, reading in made.readings.items():
        recorder.add_point(PointRecord(step, None, dump(reading)))
    recorder.finish(ending_of(made))
    with database.writing() as connection:
        run = dict(connection.execute(select(tables.runs)).mappings().one())
        parts = {table: connection.execute(select(table)).mappings().all() for table in PARTS}
        for run_id in range(2, count + 1):
            connection.execute(insert(tables.runs), run | {"id": run_id, "uuid": uuid.uuid4().hex})
            for table, rows in parts.items():
                connection.execute(insert(table), [{**row, "run_id": run_id} for row in rows])
            sealing.seal(connection, run_id)


def contents(database):
    """Every run's digest and every entry on a run, and the count of each kind of part."""
    runs, actions = tables.runs, tables.actions
    with database.reading() as connection:
        held = [*connection.execute(select(runs.c.uuid, runs.c.digest))]
        held += connection.execute(select(actions.c.uuid, actions.c.digest))
        counts = [connection.scalar(select(func.count()).select_from(table)) for table in PARTS]
    return list(map(tuple, held)), counts


def bench(path, url, copying):
    """Tells once it is among the runs that the server lacks, so that a kill falls amid the work."""
    with Database(path) as database:
        with Database(url, lazy=True) as central:
            there = set(contents(central)[0])
        done = sum(own in there for own in contents(database)[0][:RUNS_EACH])
        synced = sync_to(database, url, lambda number, _all: number > done and copying.set())[1]
    sys.exit(bool(synced.refused))


def kills():
    chance = random.Random(0)
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    with ExitStack() as stack, fresh_database() as url:
        benches = [stack.enter_context(scratch_archive()) for _ in range(BENCHES)]
        for database in benches:
            fill(database, RUNS_EACH)
            for run_id in range(1, RUNS_EACH, 4):
                reviews.review(database, Actor("QA"), run_id, "", approve=True)
            database.close()

        def start(database):
            copying = context.RawValue("b", 0)
            process = context.Process(target=bench, args=(database.path, url, Flag(copying)))
            process.start()
            return process, copying

        running, left, killed = (
            {d: start(d) for d in benches},
            dict.fromkeys(benches, KILLS_EACH),
            0,
        )
        while running:
            time.sleep(0.02)
            for database, (process, copying) in list(running.items()):
                if process.exitcode is not None:
                    assert process.exitcode == 0, process.exitcode
                    del running[database]
                elif left[database] and copying.value and chance.random() < 0.1:
                    process.kill()
                    process.join()
                    left[database], killed = left[database] - 1, killed + bool(process.exitcode)
                    running[database] = start(database)
        sent = [contents(database) for database in benches]
        with Database(url) as central:
            (arrived, parts), verified = contents(central), verify(central)
    expected = {own for held, _counts in sent for own in held}
    surplus = [n - sum(counts[i] for _held, counts in sent) for i, n in enumerate(parts)]
    print(
        f"{BENCHES} benches, {killed} kills, {verified.runs} runs: "
        f"lost {len(expected - set(arrived))}, doubled {len(arrived) - len(expected)}, "
        f"surplus points, events and blocks {surplus}, problems {len(verified.problems)}"
    )


class Flag:
    """With no lock, which a killed process would take with it."""

    def __init__(self, shared):
        self.shared = shared

    def set(self):
        self.shared.value = 1


def cost(action):
    """Seconds on the clock and of this process's own time, which other programs do not disturb."""
    start = time.process_time()
    return seconds(action), time.process_time() - start


def measure(count):
    with scratch_archive() as database, fresh_database() as url:
        fill(database, count)
        found = []
        costs = {
            "verify": cost(lambda: found.append(verify(database))),
            "first sync": cost(lambda: found.append(sync_to(database, url)[1])),
            "sync with nothing new": cost(lambda: found.append(sync_to(database, url)[1])),
        }
    assert (found[0].problems, found[1].runs, found[2].already_there) == ([], count, count)
    return costs


def growth():
    measure(10)
    few, many = measure(1000), measure(10_000)
    for name in few:
        for kind, a, b in zip(("clock", "processor"), few[name], many[name], strict=True):
            print(f"{name}, {kind}: {a:.2f} s and {b:.2f} s: {b / a:.1f}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("kills", "growth"):
        {"kills": kills, "growth": growth}[part]()
