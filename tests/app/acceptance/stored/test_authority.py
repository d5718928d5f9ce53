"""Whose revisions and decisions count, and the ways round the roles that are closed."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from app.acceptance.report.tables import rules_full_title, rules_title
from app.acceptance.stored.runs import save_record
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from db import accounts, log
from db.accounts import Account, AccountRole, set_account
from tests.support.pumps import COUNCIL, EXAMPLE, record

RULES = EXAMPLES / "customer-rules.toml"


@pytest.fixture
def guarded(database, monkeypatch):
    monkeypatch.setattr(accounts, "_COST", 16)
    monkeypatch.setenv("PUMPBENCH_PASSWORD", "secret-1")
    for name, role in (("eng", AccountRole.ENGINEER), ("qa", AccountRole.QA)):
        set_account(database, Account(name, role), "secret-1", "")
    return database


def line(pumpbench, *options):
    [run] = pumpbench("runs", "list", "--json", *options).json
    return run["latest_verdict"], run["review"], run["conflict"], len(run["unsettled"])


def test_a_scratch_file_cannot_turn_a_fail_into_an_approved_pass(pumpbench, guarded, tmp_path):
    save_record(guarded, record(head=0.94, power=0.94))
    scratch = ("--db", tmp_path / "scratch.sqlite")
    pumpbench("sync", scratch[1])
    pumpbench("runs", "reevaluate", 1, "--rules", "iso9906-3b", *scratch)
    pumpbench("runs", "approve", 1, "--user", "qa", *scratch)
    assert "wait for quality control" in pumpbench("sync", guarded.path, *scratch).out
    assert line(pumpbench) == ("FAIL", None, False, 2)
    assert "scratch.sqlite" in pumpbench("runs", "show", 1).out
    pumpbench("sync", onward := tmp_path / "central.sqlite")
    assert line(pumpbench, "--db", onward)[:2] == ("FAIL", None)

    assert pumpbench("runs", "adopt", 1, "--user", "eng").code == 2
    assert pumpbench("runs", "adopt", 1, "--user", "qa").code == 0
    assert line(pumpbench)[:2] == ("PASS", None)
    pumpbench("runs", "approve", 1, "--user", "qa", "--settle")
    assert (line(pumpbench), pumpbench("runs", "verify").code) == (
        ("PASS", "approved", False, 0),
        0,
    )


@pytest.mark.parametrize(
    "statement",
    ["UPDATE arrivals SET held = 0", "DELETE FROM arrivals", "UPDATE journal SET awaiting = 0"],
)
def test_verify_finds_an_entry_that_was_made_to_count(pumpbench, guarded, tmp_path, statement):
    save_record(guarded, record())
    pumpbench("sync", scratch := tmp_path / "scratch.sqlite")
    pumpbench("runs", "approve", 1, "--db", scratch)
    pumpbench("sync", guarded.path, "--db", scratch)
    assert pumpbench("runs", "verify").code == 0
    with closing(sqlite3.connect(guarded.path)) as plain, plain:
        plain.execute(statement)
    assert pumpbench("runs", "verify").code == 1


def test_a_benchs_approval_does_not_replace_the_centres_rejection(pumpbench, database, tmp_path):
    save_record(database, record())
    centre = ("--db", tmp_path / "centre.sqlite")
    pumpbench("sync", centre[1])
    pumpbench("runs", "reject", 1, "--comment", "crack", *centre)
    pumpbench("runs", "approve", 1)
    pumpbench("sync", centre[1])
    assert line(pumpbench, "--review", "awaiting", *centre) == ("PASS", "rejected", True, 1)
    assert "CONFLICT" in pumpbench("runs", "list", *centre).out
    assert "--settle" in pumpbench("runs", "approve", 1, *centre).err
    pumpbench("runs", "reject", 1, "--comment", "still", "--settle", *centre)
    pumpbench("sync", centre[1])
    assert line(pumpbench, *centre) == ("PASS", "rejected", False, 0)


def test_decisions_follow_their_causes_when_the_clock_is_put_back(
    pumpbench, database, tmp_path, monkeypatch
):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2001, 1, 1, tzinfo=UTC)

    save_record(database, record())
    pumpbench("runs", "approve", 1)
    monkeypatch.setattr(log, "datetime", Earlier)
    assert pumpbench("runs", "reject", 1, "--comment", "crack").out.startswith("Rejected")
    pumpbench("sync", centre := tmp_path / "centre.sqlite")
    assert line(pumpbench) == line(pumpbench, "--db", centre) == ("PASS", "rejected", False, 0)


def test_a_file_of_a_stand_or_of_rules_needs_an_engineer(pumpbench, guarded, tmp_path):
    # With a port that does not exist, in case a guard lets it through.
    text = (EXAMPLES / "stand.toml").read_text("utf-8").replace('"COM', f'"{tmp_path.as_posix()}/')
    (stand := tmp_path / "stand.toml").write_text(text, "utf-8")
    section = ("--stand", stand, "--type", "Example 5-80", "--stages", 120, "--serial", "A")
    save = ("evaluate", EXAMPLES / "good.csv", "--save", *section)
    demo = ("demo", "--headless")
    for words in (
        ("run", *section),
        save,
        (*demo, "--rules", RULES),
        (*demo, "--type", EXAMPLE_STAGE),
    ):
        assert 'the role "engineer"' in pumpbench(*words).err, words
    pumpbench("stand", "import", stand, "--user", "eng")
    assert pumpbench(*save, "--user", "eng", "--json").json["run_id"] == 1
    stand.write_text(text.replace("20 MPa", "24 MPa"), "utf-8")
    assert "whose name it bears" in pumpbench("run", *section, "--user", "eng").err


@pytest.mark.parametrize(
    "name", ["ехреrt-council", "Expert Council", "expert\u200b-cοuncil", "IS09906-2В", "gost6134-l"]
)
def test_rules_cannot_pass_for_shipped_ones(pumpbench, tmp_path, name):
    (file := tmp_path / "a.toml").write_text(f'name = "{name}"\nextends = "iso9906-3b"\n', "utf-8")
    assert "comes with the program" in pumpbench("rules", "import", file).err
    own = replace(COUNCIL, name=name, title="Ехреrt Council, 2021")
    assert rules_title(own) == rules_full_title(own) == f"the plant's own rules “{name}”"


def test_a_plant_may_forbid_approving_ones_own_run(pumpbench, guarded):
    save = ("evaluate", EXAMPLES / "good.csv", "--type", "Example 5-80", "--stages", 120, "--save")
    for who in (("--operator", "QА"), ("--user", "qa", "--operator", "Op"), ("--operator", "Op")):
        pumpbench(*save, "--serial", "A", *who)
    assert pumpbench("runs", "approve", 1, "--user", "qa").code == 0
    assert pumpbench("plant", "set", "--may-approve-own", "no", "--user", "qa").code == 2
    pumpbench("plant", "set", "--may-approve-own", "no", "--user", "eng")
    assert [pumpbench("runs", "approve", n, "--user", "qa").code for n in (1, 2, 3)] == [2, 2, 0]
    assert pumpbench("runs", "reject", 1, "--user", "qa", "--comment", "mine").code == 0


def test_a_demo_cannot_be_continued_as_a_real_run(pumpbench, database, tmp_path):
    text = (EXAMPLES / "stand.toml").read_text("utf-8").replace('"COM', f'"{tmp_path.as_posix()}/')
    (stand := tmp_path / "stand.toml").write_text(text, "utf-8")
    made = record()
    job = replace(made.job, stage=EXAMPLE)
    setup = replace(made.setup, job=job, stand={"name": "Stand 1", "simulated": True})
    save_record(database, replace(made, setup=setup, result=None, status="aborted"))
    assert "cannot continue each other" in pumpbench("run", "--stand", stand, "--continue", 1).err
