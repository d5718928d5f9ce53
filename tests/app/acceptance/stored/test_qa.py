"""Reviews, revisions, verification, accounts, backups and the database's password."""

import json
import sqlite3
from contextlib import closing

import pytest
from pytest import approx

from app.acceptance.stored.runs import save_record
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from db import sealing
from db.database import Database
from db.recorder import Recorder
from db.runs import load_run, load_samples
from db.search import find_runs
from tests.db.test_recorder import DONE, HEADER
from tests.support import spawn, wait_for
from tests.support.pumps import record


@pytest.fixture
def archive(database):
    """Runs 1 and 3 pass; run 2 is 6 % short of head; run 4 has samples."""
    for serial, head in (("A", 1.0), ("B", 0.94), ("C", 0.99)):
        save_record(database, record(serial, "Op", head=head, power=head))
    recorder = Recorder(database, HEADER)
    recorder.add_row(0.0, [1.0, 2.0], [0, 0])
    recorder.add_event(0.0, {"code": "step-checking"})
    recorder.finish(DONE)
    return database


def tamper(database, *statements):
    with closing(sqlite3.connect(database.path)) as plain, plain:
        for statement in statements:
            assert plain.execute(statement).rowcount


def test_a_reevaluation_is_a_new_revision_that_needs_its_own_review(pumpbench, archive):
    before = load_run(archive, 2)
    assert pumpbench("runs", "reject", 2, "--user", "Q").code == 2
    pumpbench("runs", "reject", 2, "--user", "Q", "--comment", "low head")
    assert pumpbench("runs", "reevaluate", 2, "--rules", "iso9906-3b").code == 0
    latest, original = (
        pumpbench("runs", "show", 2, "--json", *more).json for more in ((), ("--revision", 1))
    )
    assert (latest["verdict"], latest["rules"], latest["original_verdict"], latest["review"]) == (
        "PASS",
        "iso9906-3b",
        "FAIL",
        None,
    )
    assert (original["verdict"], original["review"]["comment"], original["review"]["author"]) == (
        "FAIL",
        "low head",
        "Q",
    )
    pumpbench("runs", "approve", 2, "--user", "Q")
    after = load_run(archive, 2)
    assert (after.summary, after.ending, after.points) == (
        before.summary,
        before.ending,
        before.points,
    )
    assert [action.action for action in after.actions] == [
        "finished",
        "rejected",
        "re-evaluated",
        "approved",
    ]
    assert pumpbench("runs", "list", "--serial", "b", "--json").json[0]["review"] == "approved"
    assert pumpbench("runs", "verify").code == 0


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE runs SET verdict = 'PASS' WHERE id = 2", 2),
        ("UPDATE runs SET serial = 'Z' WHERE id = 1", 1),
        ("UPDATE runs SET status = 'running' WHERE id = 1", 1),
        ("UPDATE runs SET status = 'running', digest = NULL WHERE id = 1", 1),
        ("UPDATE runs SET started_at = 'soon' WHERE id = 3", 3),
        ("UPDATE runs SET setup = 'not JSON' WHERE id = 3", 3),
        ("UPDATE runs SET setup = replace(setup, '-0.05', '-0.07') WHERE id = 2", 2),
        ("UPDATE points SET reading = replace(reading, '0.002', '0.001') WHERE run_id = 3", 3),
        ("DELETE FROM points WHERE run_id = 1 AND number = 4", 1),
        ("UPDATE sample_blocks SET numbers = zeroblob(24)", 4),
        ("DELETE FROM events", 4),
        ("UPDATE actions SET author = 'Boss' WHERE id = 3", 3),
        ("DELETE FROM actions WHERE id = 4", 4),
    ],
)
def test_verify_names_the_run_that_was_edited(pumpbench, archive, statement, named):
    tamper(archive, statement)
    ran = pumpbench("runs", "verify", "--json")
    assert (ran.code, {problem["id"] for problem in ran.json["damaged"]}) == (1, {named})


def test_verify_finds_a_deleted_run_and_a_hole_in_the_log(pumpbench, archive):
    tamper(archive, "DELETE FROM runs WHERE id = 2")
    assert "was deleted" in pumpbench("runs", "verify").out
    tamper(archive, "DELETE FROM actions WHERE id = 2")
    assert "The log is broken before entry 3" in pumpbench("runs", "verify").out


def test_a_forged_digest_does_not_hide_a_verdict_that_the_readings_do_not_give(pumpbench, archive):
    tamper(
        archive,
        "UPDATE runs SET verdict = 'PASS', result = replace(result, 'FAIL', 'PASS') WHERE id = 2",
        "DELETE FROM actions",
    )
    with archive.writing() as connection:
        for run_id in range(1, 5):
            sealing.seal(connection, run_id)
    assert [
        (p["id"], p["code"]) for p in pumpbench("runs", "verify", "--json").json["damaged"]
    ] == [(2, "run-differs")]


def test_an_edited_run_cannot_be_approved_and_says_so_when_shown(pumpbench, archive):
    tamper(archive, "UPDATE runs SET serial = 'Z' WHERE id = 1")
    assert "was changed" in pumpbench("runs", "approve", 1).err
    assert "THIS RUN WAS CHANGED" in pumpbench("runs", "show", 1).out


def test_yield_and_control_limits_by_hand(pumpbench, database):
    for head in (1.0, 1.01, 1.0, 1.01, 1.0, 1.01, 1.0, 0.93):
        save_record(database, record(head=head))
    save_record(database, record(head=0.5, inlet_pressure=1e3))
    stats = pumpbench("runs", "stats", "--type", "Parabola", "--json").json
    assert (stats["passed"], stats["failed"], stats["invalid"], stats["yield_pct"]) == (
        7,
        1,
        1,
        87.5,
    )
    # The mean is −0.5 %, and the mean moving range 13/7 %.
    assert stats["limits_pct"]["head"] == approx({"lower": -5.44, "centre": -0.5, "upper": 4.44})
    assert [run["id"] for run in stats["runs"] if run["out_of_control"]] == [8]


def test_roles_on_the_command_line(pumpbench, archive, monkeypatch):
    monkeypatch.setenv("PUMPBENCH_NEW_PASSWORD", "same secret")
    monkeypatch.setenv("PUMPBENCH_PASSWORD", "same secret")
    assert "must be an engineer" in pumpbench("accounts", "set", "qa", "--role", "qa").err
    assert pumpbench("accounts", "set", "eng", "--role", "engineer").code == 0
    assert pumpbench("accounts", "set", "qa", "--role", "qa").code == 2
    assert pumpbench("accounts", "set", "qa", "--role", "qa", "--user", "eng").code == 0
    assert pumpbench("accounts", "set", "qa", "--role", "engineer", "--user", "qa").code == 2
    evaluate = (
        "evaluate",
        EXAMPLES / "good.csv",
        "--stages",
        120,
        "--save",
        "--serial",
        "X",
        "--type",
    )
    for allowed, command in (
        ("eng", ("catalog", "import", EXAMPLE_STAGE)),
        ("eng", ("rules", "import", EXAMPLES / "customer-rules.toml")),
        ("eng", ("stand", "import", EXAMPLES / "stand.toml")),
        ("eng", ("calibration", "add", "Stand 1", "flow", "--point", "0=0", "--point", "1=1")),
        ("eng", (*evaluate, EXAMPLE_STAGE)),
        ("qa", ("runs", "approve", 1)),
    ):
        other = {"eng": "qa", "qa": "eng"}[allowed]
        codes = [
            pumpbench(*command, *user).code for user in ((), ("--user", other), ("--user", allowed))
        ]
        assert codes == [2, 2, 0], command
    assert pumpbench(*evaluate, "Example 5-80", "--rules", "customer-example").code == 1
    monkeypatch.setenv("PUMPBENCH_PASSWORD", "wrong")
    assert (
        "the name or the password is wrong" in pumpbench("runs", "approve", 1, "--user", "qa").err
    )
    with closing(sqlite3.connect(archive.path)) as plain:
        hashes = {row[0] for row in plain.execute("SELECT password_hash FROM accounts")}
        assert (len(hashes), "same secret" in "".join(plain.iterdump())) == (2, False)


def test_a_backup_during_a_test(pumpbench, archive, tmp_path):
    live = Recorder(archive, HEADER)
    live.add_row(0.0, [5.0, 6.0], [0, 0])
    wait_for(lambda: find_runs(archive)[0].sample_count)
    assert pumpbench("backup", tmp_path / "copy.sqlite").code == 0
    assert "already exists" in pumpbench("backup", tmp_path / "copy.sqlite").err
    assert "the archive itself" in pumpbench("backup", archive.path, "--force").err
    assert find_runs(archive)[0].status == "running"
    live.finish(DONE)
    with Database(tmp_path / "copy.sqlite") as copy:
        assert [run.status for run in find_runs(copy)] == ["interrupted", *["completed"] * 4]
        assert load_samples(copy, 5).values.tolist() == [[5, 6]]
    assert pumpbench("runs", "verify", "--db", tmp_path / "copy.sqlite").code == 0


def test_qa_works_in_the_central_database(pumpbench, archive, postgres_url, tmp_path):
    synced = pumpbench("sync", postgres_url)
    central = ("--db", postgres_url)
    assert pumpbench("runs", "approve", 1, *central).code == 0
    assert pumpbench("report", 1, "-o", tmp_path / "a.json", *central).code == 0
    assert json.loads((tmp_path / "a.json").read_text())["review"]["decision"] == "approved"
    assert pumpbench("runs", "verify", *central).code == 0
    password = postgres_url.split(":")[2].split("@")[0]
    assert "runs copied: 4" in synced.out
    assert password not in synced.out + synced.err


@pytest.mark.parametrize(
    "arguments",
    [
        "sync postgresql://user:S3cret@{server}/pumps",
        "sync postgresql://user@{server}/pumps?password=S3cret",
        "sync postgresql://user:a@S3cret@{server}/pumps",
        "sync postgresql:/user:S3cret@{server}/pumps",
        "runs list --db mysql://user:S3cret@{server}/pumps",
        "runs list postgresql://user:S3cret@{server}/pumps",
    ],
)
def test_a_database_password_is_never_shown_or_logged(postgres_url, tmp_path, arguments):
    server = postgres_url.split("@")[1].split("/")[0]
    with spawn(*arguments.format(server=server).split(), "--json") as process:
        said = "".join(process.communicate())
    logs = "".join(path.read_text() for path in tmp_path.rglob("*.log"))
    assert (process.returncode, "S3cret" in said + logs) == (2, False)
