"""What the journal, the protocol and the sync say of a run that is not a plain pass."""

from dataclasses import replace

import pytest

from app.acceptance.report.protocol import load_protocol, protocol_report
from app.acceptance.stored.runs import save_record
from app.archive.access import Actor
from app.archive.shelves import save_rules, save_stage
from app.archive.upkeep import after_run
from app.files.rules import rules_document
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from app.reports.document import Banner
from db import accounts
from db.accounts import Account, AccountRole, set_account
from db.database import Database
from db.search import Filter, find_runs
from tests.support.pumps import COUNCIL, EXACT, record


def first_blocks(database, run_id=1):
    return protocol_report(load_protocol(database, run_id)).sections[0].blocks


def test_a_waiting_rejection_is_shown_and_is_no_pass(pumpbench, database, tmp_path, monkeypatch):
    monkeypatch.setattr(accounts, "_COST", 16)
    monkeypatch.setenv("PUMPBENCH_PASSWORD", "secret-1")
    centre = ("--db", tmp_path / "centre.sqlite")
    with Database(centre[1]) as central:
        for name, role in (("eng", AccountRole.ENGINEER), ("qa", AccountRole.QA)):
            set_account(central, Account(name, role), "secret-1", "")
    save_record(database, record())
    pumpbench("runs", "reject", 1, "--comment", "crack")
    pumpbench("sync", centre[1])
    pumpbench("runs", "list", "-o", journal := tmp_path / "j.csv", *centre)
    for text in (pumpbench("runs", "list", *centre).out, journal.read_text("utf-8")):
        assert "rejected, to be confirmed" in text
        assert "crack" in text
        assert "✔" not in text
    stats = ("runs", "stats", "--type", EXACT.name, "--json", *centre)
    assert pumpbench(*stats).json["yield_pct"] == 0
    pumpbench("runs", "approve", 1, "--settle", "--user", "qa", *centre)
    assert pumpbench(*stats).json["yield_pct"] == 100


def test_a_mistyped_archive_does_not_replace_a_journal(pumpbench, tmp_path):
    (journal := tmp_path / "j.csv").write_text("kept")
    assert pumpbench("runs", "list", "--db", tmp_path / "typo.sqlite", "-o", journal).code == 2
    assert journal.read_text() == "kept"


def test_verify_names_runs_that_share_a_number(pumpbench, tmp_path):
    centre, codes = tmp_path / "centre.sqlite", []
    for bench in (tmp_path / "1.sqlite", tmp_path / "2.sqlite"):
        pumpbench("plant", "set", "--bench", "A", "--number-pattern", "{bench}-{n}", "--db", bench)
        with Database(bench) as own:
            save_record(own, record())
        pumpbench("sync", centre, "--db", bench)
        codes.append((ran := pumpbench("runs", "verify", "--db", centre)).code)
    assert codes == [0, 1]
    assert "Runs 1, 2 have the same protocol number, A-1." in ran.out


def test_a_run_is_found_by_every_serial_that_it_has_borne(pumpbench, database):
    save_record(database, record("OLD-1"))
    for serial in ("MID-2", "NEW-3"):
        pumpbench("runs", "correct", 1, "--serial", serial, "--reason", "typo")
    wanted = ("old", "*d2", "NEW-3", "LD")
    assert [len(find_runs(database, Filter(serial))) for serial in wanted] == [1, 1, 1, 0]
    assert find_runs(database, Filter("OLD-1", exact_serial=True)) == []
    assert "MID-2" in pumpbench("runs", "list", "--serial", "OLD-1").out


def test_a_rejection_does_not_soften_a_failure(pumpbench, database):
    save_record(database, record(head=0.8))
    pumpbench("runs", "reject", 1, "--comment", "crack")
    blocks = first_blocks(database)
    assert isinstance(blocks[0], Banner)
    assert "FAIL" in blocks[0].text
    assert "REJECTED" in blocks[1].text
    assert "alone" not in str(blocks)


def test_a_bench_hears_of_the_centres_rejection(pumpbench, database, tmp_path):
    centre = tmp_path / "centre.sqlite"
    save_record(database, record())
    pumpbench("runs", "approve", 1)
    assert pumpbench("sync", centre, "--json").json["differing"] == []
    pumpbench("runs", "reject", 1, "--comment", "crack", "--user", "qa", "--db", centre)
    assert "centre: 1 — rejected (qa: crack)." in pumpbench("sync", centre).out
    pumpbench("plant", "set", "--central", centre)
    assert "at the centre: runs 1;" in after_run(database)[0]
    pumpbench("runs", "reject", 1, "--comment", "as at the centre")
    assert after_run(database) == []


def test_a_lax_type_under_an_official_name_is_flagged(pumpbench, database, tmp_path):
    save_stage(database, Actor("eng"), replace(EXACT, heads=(8.4, 7.9, 6.3, 3.7, 0.0)))
    with Database(scratch := tmp_path / "scratch.sqlite") as own:
        save_record(own, record())
    pumpbench("sync", database.path, "--db", scratch)
    pumpbench("runs", "list", "-o", journal := tmp_path / "j.csv")
    assert "✔" not in pumpbench("runs", "list").out
    assert pumpbench("runs", "list", "--json").json[0]["namesakes"]
    assert "NOT FINAL" in first_blocks(database)[0].text
    for text in (pumpbench("runs", "show", 1).out, journal.read_text("utf-8")):
        assert "matches no revision" in text
    pumpbench("runs", "approve", 1)
    assert "matches no revision" in str(first_blocks(database))
    # Any revision will do, not only the latest.
    for stage in (EXACT, replace(EXACT, powers=(125.0,) * 5)):
        save_stage(database, Actor("eng"), stage)
    assert load_protocol(database, 1).namesakes == ()


@pytest.mark.parametrize(
    ("name", "criteria", "is_flagged"),
    [
        ("expert-council", COUNCIL.criteria, False),
        ("expert-council", COUNCIL.criteria[1:], True),
        ("Ехреrt Council", COUNCIL.criteria[1:], True),
        ("buyer", COUNCIL.criteria, False),
        ("Buyer", COUNCIL.criteria[1:], True),
        ("other", COUNCIL.criteria[1:], False),
    ],
)
def test_lax_rules_under_an_official_name_are_flagged(database, name, criteria, is_flagged):
    save_rules(database, Actor("eng"), rules_document("expert-council") | {"name": "buyer"})
    made = record()
    job = replace(made.job, rules=replace(COUNCIL, name=name, criteria=criteria))
    save_record(database, replace(made, setup=replace(made.setup, job=job)))
    assert bool(load_protocol(database, 1).namesakes) == is_flagged


def test_the_shipped_type_and_rules_are_not_flagged(pumpbench, database):
    section = ("--type", EXAMPLE_STAGE, "--stages", 120, "--serial", "A")
    pumpbench("evaluate", EXAMPLES / "good.csv", "--save", *section)
    assert "✔" in pumpbench("runs", "list").out
