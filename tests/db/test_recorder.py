import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from sqlalchemy import event

from db import database as database_module
from db.database import Database
from db.recorder import Recorder
from db.records import Ending, Header, PointRecord, Status
from db.runs import load_run, load_samples
from db.sealing import find_damage
from db.search import find_runs
from processing.messages import PumpbenchError
from tests.support import ROOT, wait_for

HEADER = Header("test", "S'; DROP TABLE runs; --", "T", "Stand", "Op", "0", {}, ["a", "b"])
DONE = Ending(Status.COMPLETED, "PASS")
ENDLESS = """
import sys, time
from db.database import Database
from db.recorder import Recorder
from db.records import Header
recorder = Recorder(Database(sys.argv[1]), Header("test", "", "", "", "", "0", {}, ["a"]))
for row in range(10**6):
    recorder.add_row(row, [2.0 * row], [0])
    time.sleep(0.002)
"""


def test_rows_and_blocks_come_back_in_order_with_their_gaps(database):
    recorder = Recorder(database, HEADER)
    recorder.add_row(0.0, [1.0, np.nan], [0, 6])
    recorder.add_block([[1.0, 3, 4], [2.0, 5, 6]], bytes([0, 0, 1, 0]))
    wait_for(lambda: find_runs(database)[0].sample_count == 3)
    assert find_runs(database)[0].status == "running"
    recorder.add_row(3.0, [7.0, 8.0], [0, 0])
    recorder.finish(DONE)
    samples = load_samples(database, recorder.run_id)
    assert samples.times.tolist() == [0, 1, 2, 3]
    np.testing.assert_array_equal(samples.values, [[1, np.nan], [3, 4], [5, 6], [7, 8]])
    assert samples.qualities.tolist() == [[0, 6], [0, 0], [1, 0], [0, 0]]
    assert load_run(database, recorder.run_id).header == HEADER
    assert not list(database.path.parent.glob("*.lock"))


def test_a_killed_recorder_leaves_a_sound_file_and_an_interrupted_run(database):
    with subprocess.Popen([sys.executable, "-c", ENDLESS, database.path], cwd=ROOT) as process:
        try:
            wait_for(lambda: any(run.sample_count > 100 for run in find_runs(database)))
            [alive] = find_runs(database)
        finally:
            process.kill()
    [dead] = find_runs(database)
    assert (alive.status, dead.status, dead.verdict) == ("running", "interrupted", None)
    values = load_samples(database, dead.id).values[:, 0]
    assert len(values) == dead.sample_count >= alive.sample_count
    assert values.tolist() == [2.0 * row for row in range(len(values))]
    with database.reading() as connection:
        assert connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
        assert list(find_damage(connection)) == []


def test_nothing_is_lost_while_another_program_holds_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(database_module, "BUSY_TIMEOUT", 0.05)
    with (
        Database(tmp_path / "a.sqlite") as database,
        closing(sqlite3.connect(database.path)) as other,
    ):
        recorder = Recorder(database, HEADER, patience=0.2)
        other.execute("BEGIN IMMEDIATE")
        recorder.add_row(0.0, [1.0, 2.0], [0, 0])
        assert "locked" in wait_for(lambda: recorder.problem).values["reason"]
        assert find_runs(database)[0].status == "running"
        other.rollback()
        wait_for(lambda: recorder.problem is None)
        recorder.finish(DONE)
        assert load_samples(database, 1).values.tolist() == [[1, 2]]


def test_on_a_full_disk_the_run_is_rescued_to_another_file(database):
    recorder = Recorder(database, HEADER, patience=0.2)
    recorder.add_point(PointRecord(0, 1.0, {"flow": 1}))
    wait_for(lambda: load_run(database, 1).points)

    @event.listens_for(database._engine, "checkout")
    def fill(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")

    recorder.add_block([[time, 1, 1] for time in range(9000)], bytes(2 * 9000))
    recorder.add_point(PointRecord(1, 2.0, {"flow": 2}))
    with pytest.raises(PumpbenchError, match=r"run-rescued.*full") as failure:
        recorder.finish(DONE)
    with Database(Path(failure.value.message.values["path"])) as rescue:
        run = load_run(rescue, 1)
    assert (
        [p.reading["flow"] for p in run.points],
        run.summary.verdict,
        run.summary.sample_count,
    ) == ([1, 2], "PASS", 9000)


def test_a_long_backlog_comes_back_whole_and_sealed(database):
    recorder, rows = Recorder(database, HEADER), np.arange(150_000.0).reshape(-1, 3)
    for block in np.split(rows, 100):
        recorder.add_block(block.tolist(), bytes(2 * 500))
    recorder.finish(DONE)
    np.testing.assert_array_equal(load_samples(database, recorder.run_id).values, rows[:, 1:])
    with database.reading() as connection:
        assert list(find_damage(connection)) == []


def test_samples_edited_before_the_run_ends_are_found(database):
    recorder = Recorder(database, HEADER)
    recorder.add_block([[time, 1, 1] for time in range(300)], bytes(2 * 300))
    wait_for(lambda: find_runs(database)[0].sample_count == 300)
    with closing(sqlite3.connect(database.path)) as plain, plain:
        plain.execute("UPDATE sample_blocks SET numbers = zeroblob(length(numbers))")
    recorder.finish(DONE)
    with database.reading() as connection:
        assert [damage.kind for damage in find_damage(connection)] == ["run-edited"]


@pytest.mark.parametrize(
    ("values", "qualities"), [([1.0], [0, 0]), ([1.0, None], [0, 0]), ([1.0, 2.0], [0])]
)
def test_a_row_of_the_wrong_shape_is_refused_at_once(database, values, qualities):
    recorder = Recorder(database, HEADER)
    with pytest.raises(ValueError, match="for each channel"):
        recorder.add_row(0.0, values, qualities)
    recorder.finish(DONE)
    assert len(load_samples(database, recorder.run_id).times) == 0
