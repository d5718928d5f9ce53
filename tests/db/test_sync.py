"""Several benches and the plant's database."""

import json

import numpy as np
import pytest

from app.acceptance.stored import reviews
from app.acceptance.stored.runs import load_record, save_record
from app.acceptance.stored.verifying import verify
from app.archive.access import Actor
from app.files.rules import load_rules
from db import log
from db.database import Database
from db.recorder import Recorder
from db.runs import load_run, load_samples
from db.search import Filter, find_runs, known_values
from db.sync import sync
from processing.messages import PumpbenchError
from tests.db.test_recorder import DONE, HEADER
from tests.support import spawn
from tests.support.pumps import record


@pytest.fixture
def central(location):
    with Database(location) as opened:
        yield opened


def test_runs_arrive_whole_and_once_and_later_reviews_follow(database, central):
    saved = save_record(database, record("Секция №7", head=0.9))
    with_samples, live = Recorder(database, HEADER), Recorder(database, HEADER)
    with_samples.add_block([[0.0, 1, np.nan], [0.5, 3, 4]], bytes([0, 6, 0, 0]))
    with_samples.finish(DONE)
    assert (sync(database, central).runs, sync(database, central).runs) == (2, 0)
    assert load_record(central, 1) == saved
    np.testing.assert_array_equal(load_samples(central, 2).values, [[1, np.nan], [3, 4]])

    live.finish(DONE)
    reviews.reevaluate(database, Actor("QA"), 1, load_rules("iso9906-3b"))
    reviews.review(database, Actor("QA"), 1, "worn", approve=False)
    again = sync(database, central)
    assert (again.runs, again.actions, sync(database, central).actions) == (1, 2, 0)
    assert load_run(central, 1).actions == load_run(database, 1).actions
    assert verify(central).problems == []
    assert [run.id for run in find_runs(central, Filter(serial="cekция"))] == [1]
    assert known_values(central, "stage_type") == ["Parabola", "T"]


def test_an_interrupted_sync_leaves_no_half_run(database, central, monkeypatch):
    for number in range(3):
        save_record(database, record(f"S-{number}"))
    copy_in, calls = log.copy_in, []

    def break_on_the_second(connection, action):
        calls.append(action)
        if len(calls) == 2:
            raise KeyboardInterrupt
        copy_in(connection, action)

    monkeypatch.setattr(log, "copy_in", break_on_the_second)
    with pytest.raises(KeyboardInterrupt):
        sync(database, central)
    assert [run.serial for run in find_runs(central)] == ["S-0"]
    assert sync(database, central).runs == 2
    assert (verify(central).runs, verify(central).problems) == (3, [])


def test_benches_may_sync_at_once_into_an_empty_database(tmp_path, location):
    benches = [tmp_path / f"bench{number}.sqlite" for number in range(2)]
    for bench in benches:
        with Database(bench) as local:
            for number in range(4):
                save_record(local, record(f"{bench.stem}-{number}"))
    syncs = [spawn("sync", location, "--db", bench, "--json") for bench in benches * 2]
    outputs = [process.communicate() for process in syncs]
    assert [process.returncode for process in syncs] == [0] * 4, outputs
    assert sum(json.loads(out)["runs"] for out, _err in outputs) == 8
    with Database(location) as central:
        assert len({run.serial for run in find_runs(central)}) == len(find_runs(central)) == 8
        assert verify(central).problems == []


def test_an_edited_run_is_not_spread(database, central):
    for number in range(2):
        save_record(database, record(f"S-{number}", head=0.9))
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE runs SET verdict = 'PASS' WHERE id = 1")
    synced = sync(database, central)
    assert (synced.refused, [run.serial for run in find_runs(central)]) == ([1], ["S-1"])


def test_a_bench_never_records_to_the_central_database(postgres_url):
    with Database(postgres_url) as central, pytest.raises(PumpbenchError, match="not-local"):
        Recorder(central, HEADER)
