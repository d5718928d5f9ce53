"""A page of the archive among 1,000 runs and among 100,000."""

import uuid
from contextlib import ExitStack
from datetime import timedelta
from functools import partial

from sqlalchemy import insert, select

from app.acceptance.report.journal import runs_table
from app.acceptance.stored.runs import save_record
from benchmarks import medians, scratch_archive
from db import tables
from db.search import SEARCHED_BY, Filter, actions_by_run, find_runs, known_values
from tests.support.pumps import record

PAGE = 100
FILTERS = {
    "newest": Filter(whole_tests=True),
    "awaiting review": Filter(review="awaiting"),
    "type": Filter(stage_type="Type 3"),
    "operator": Filter(operator="Operator 2"),
    "verdict": Filter(verdict="FAIL"),
    "stand and verdict": Filter(stand="Stand 1", verdict="PASS"),
    "serial": Filter(serial="S-000421"),
    "serial, any part": Filter(serial="*000421"),
}


def fill(database, count):
    """Copies of one real run, whole documents included, with their log and journal."""
    save_record(database, record())
    with database.writing() as connection:
        run, entry, line = (
            dict(connection.execute(select(t)).mappings().one())
            for t in (tables.runs, tables.actions, tables.journal)
        )
        del run["id"], entry["id"]
        for start in range(1, count, 5000):
            rows = [
                run
                | {"uuid": uuid.uuid4().hex, "serial": f"S-{n:06}", "serial_key": f"s{n:06}"}
                | {
                    "stage_type": f"Type {n % 9}",
                    "operator": f"Operator {n % 5}",
                    "stand": f"Stand {n % 4}",
                }
                | {
                    "verdict": "PASS" if n % 7 else "FAIL",
                    "started_at": run["started_at"] - timedelta(hours=count - n),
                }
                for n in range(start, min(start + 5000, count))
            ]
            connection.execute(insert(tables.runs), rows)
            entries = [entry | {"uuid": uuid.uuid4().hex, "run_uuid": row["uuid"]} for row in rows]
            connection.execute(insert(tables.actions), entries)
            own = ("serial", "serial_key", "stage_type", "verdict")
            lines = [
                line | {"run_id": n + 1} | {name: row[name] for name in own}
                for n, row in enumerate(rows, start)
            ]
            connection.execute(insert(tables.journal), lines)


def page(database, wanted, after=None):
    """All that the window asks for to show one."""
    runs = find_runs(database, wanted, PAGE, after)
    assert runs_table(runs, actions_by_run(database, runs)).rows
    assert all(known_values(database, name) for name in SEARCHED_BY)


def main():
    with ExitStack() as stack:
        archives = [stack.enter_context(scratch_archive()) for _ in range(2)]
        for database, count in zip(archives, (1000, 100_000), strict=True):
            fill(database, count)
        cases = {
            name: [partial(page, a, wanted) for a in archives] for name, wanted in FILTERS.items()
        }
        cases["the oldest page"] = [
            partial(page, a, Filter(), find_runs(a, Filter("S-000200"))[0]) for a in archives
        ]
        for name, actions in cases.items():
            few, many = medians(actions, 21)
            print(f"{name}: {few * 1e3:.1f} ms and {many * 1e3:.1f} ms: {many / few:.2f}")


if __name__ == "__main__":
    main()
