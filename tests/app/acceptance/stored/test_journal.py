"""The journal, corrections and protocol numbers."""

import csv
from dataclasses import replace
from datetime import datetime

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from app.acceptance.stored.runs import load_record, save_record
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from db.database import Database
from db.runs import load_run
from db.search import SORT_KEYS, find_runs
from db.sync import sync
from tests.support.pumps import record

SAVE = ("evaluate", EXAMPLES / "good.csv", "--type", EXAMPLE_STAGE, "--save", "--json")


@pytest.fixture
def archive(pumpbench, database):
    """Run 1 is approved, 2 passed but is rejected, and 3 failed."""
    for serial, head, details in (
        ("B", 1.0, {"customer": "ООО «Нефть»", "order": "З-17", "well": "204"}),
        ("=C", 1.0, {"customer": "Газ", "order": "З-18"}),
        ("A", 0.94, {"customer": "нефть-2", "well": "1204"}),
    ):
        save_record(database, record(serial, details=details, head=head, power=head))
    pumpbench("runs", "approve", 1)
    pumpbench("runs", "reject", 2, "--comment", "трещина", "--user", "Q")
    return database


def ids(pumpbench, *options):
    return [run["id"] for run in pumpbench("runs", "list", "--json", *options).json]


def test_the_queue_searching_and_sorting(pumpbench, archive):
    for options, expected in {
        ("--review", "awaiting"): [3],
        ("--review", "rejected"): [2],
        ("--customer", "НЕФТЬ"): [3, 1],
        ("--order", "з18"): [2],
        ("--well", "1204"): [3],
        ("--customer", "%"): [],
        ("--number=-0002-",): [2],
        ("--sort", "serial"): [3, 1, 2],
        ("--sort", "serial", "--reverse"): [2, 1, 3],
        ("--reverse",): [1, 2, 3],
    }.items():
        assert ids(pumpbench, *options) == expected, options


def test_pages_in_any_order_hold_each_run_once_on_a_server_too(pumpbench, archive, postgres_url):
    pumpbench("runs", "correct", 1, "--serial", "Z", "--reason", "typo")
    with Database(postgres_url) as central:
        sync(archive, central)
        for database in (archive, central):
            for sort in SORT_KEYS:
                first = find_runs(database, limit=1, sort=sort, descending=False)
                rest = find_runs(database, after=first[0], sort=sort, descending=False)
                assert sorted(run.id for run in first + rest) == [1, 2, 3], sort
            assert [run.serial for run in find_runs(database, sort="serial")] == ["Z", "=C", "A"]
    stats = pumpbench("runs", "stats", "--type", "Parabola", "--db", postgres_url, "--json").json
    assert (stats["passed"], stats["rejected"], len(stats["runs"])) == (1, 1, 3)


def test_the_list_as_a_file(pumpbench, archive, tmp_path):
    pumpbench("runs", "list", "-o", book := tmp_path / "a.xlsx", "--lang", "ru")
    headings, *rows = CalamineWorkbook.from_path(book).get_sheet_by_index(0).to_python()
    row = dict(zip(headings, rows[1], strict=True))
    shown = [row[name] for name in ("№", "Заводской номер", "Проверка", "Комментарий", "Заказ")]
    assert (shown, type(row["Дата"])) == ([2, "=C", "отклонено", "трещина", "З-18"], datetime)
    pumpbench("runs", "list", "-o", text := tmp_path / "a.csv", "--customer", "газ")
    with text.open(encoding="utf-8-sig") as file:
        assert [(r["Serial number"], r["Verdict"]) for r in csv.DictReader(file)] == [
            ("'=C", "PASS")
        ]
    assert pumpbench("runs", "list", "-o", tmp_path / "a.doc").code == 2


def test_a_rejected_section_is_not_good_in_the_yield_even_once_revised(pumpbench, archive):
    for _ in range(2):
        stats = pumpbench("runs", "stats", "--type", "Parabola", "--json").json
        assert (stats["passed"], stats["rejected"], stats["yield_pct"]) == (1, 1, approx(100 / 3))
        assert "трещина" in pumpbench("runs", "list").out
        pumpbench("runs", "correct", 2, "--detail", "notes=x", "--reason", "r")
    assert "was rejected" in pumpbench("catalog", "from-runs", 1, 2, "--name", "Mean").err


def test_a_correction_gives_what_the_right_entry_would_have_and_keeps_the_original(
    pumpbench, database
):
    stand = ("--stand", EXAMPLES / "stand.toml")
    pumpbench(*SAVE, *stand, "--stages", 12, "--serial", "A-21", "--detail", "well=1")
    right = pumpbench(*SAVE, *stand, "--stages", 120, "--serial", "A-12").json
    before = load_run(database, 1)
    fix = ("runs", "correct", 1, "--stages", 120, "--serial", "A-12", "--clear", "well", "--reason")
    assert pumpbench(*fix, " ").code == 2
    now = pumpbench(*fix, "typo", "--json").json
    assert (now["revision"], now["serial"], now["details"]) == (2, "A-12", {})
    for key in ("verdict", "points", "criteria", "violations", "stand_errors_pct"):
        assert now[key] == right[key], key
    assert "changes nothing" in pumpbench(*fix, "again").err
    original = pumpbench("runs", "show", 1, "--revision", 1, "--json").json
    assert (original["serial"], original["stages"], original["number"]) == (
        "A-21",
        12,
        now["number"],
    )
    assert load_run(database, 1).summary.digest == before.summary.digest
    assert (ids(pumpbench, "--serial", "a12"), ids(pumpbench, "--serial", "a21")) == ([2, 1], [1])
    assert load_record(database, 1).job.conditions.stages == 120
    assert (
        pumpbench("runs", "reevaluate", 1, "--rules", "iso9906-2b", "--json").json["stages"] == 120
    )
    assert pumpbench("runs", "verify").code == 0


def test_a_corrected_type_is_judged_and_listed_as_that_type(pumpbench, archive):
    now = pumpbench("runs", "correct", 1, "--type", "Example 5-80", "--reason", "r", "--json").json
    assert (now["type"], now["verdict"] == "PASS", now["review"]) == ("Example 5-80", False, None)
    assert (ids(pumpbench, "--type", "Example 5-80"), ids(pumpbench, "--type", "Parabola")) == (
        [1],
        [3, 2],
    )
    assert pumpbench("runs", "correct", 1, "--detail", "state=old", "--reason", "r").code == 2


def test_a_continued_test_is_one_line(pumpbench, database):
    made = record()
    save_record(database, replace(made, result=None, status="aborted"))
    setup = replace(made.setup, continues=load_run(database, 1).summary.uuid)
    save_record(database, replace(made, setup=setup))
    listed = pumpbench("runs", "list").out
    assert (listed.count("S-1"), "Continues run 1" in listed) == (1, True)
    assert pumpbench("runs", "list", "--all").out.count("S-1") == 2
    links = [(r["continues"], r["continued_by"]) for r in pumpbench("runs", "list", "--json").json]
    assert links == [(1, None), (None, 2)]
    assert pumpbench("runs", "stats", "--type", "Parabola", "--json").json["unfinished"] == 0


def test_numbers_follow_the_plants_pattern_and_are_the_same_at_the_centre(pumpbench, tmp_path):
    centre = tmp_path / "centre.sqlite"
    codes = []
    for name, mark, count in (("a", "С1", 2), ("b", "С2", 1), ("c", "С2", 1)):
        db = ("--db", tmp_path / f"{name}.sqlite")
        pumpbench("plant", "set", "--bench", mark, "--number-pattern", "П-{bench}/{n:3}", *db)
        with Database(db[1]) as bench:
            save_record(bench, replace(record(), result=None, status="aborted"))
            for _ in range(count):
                save_record(bench, record())
        codes.append(pumpbench("sync", centre, *db).code)
    listed = pumpbench(
        "runs", "list", "--db", centre, "--verdict", "PASS", "--reverse", "--json"
    ).json
    assert [run["number"] for run in listed] == ["П-С1/001", "П-С1/002", "П-С2/001", "П-С2/001"]
    assert codes == [0, 0, 1]


@pytest.mark.parametrize("pattern", ["{year}-{n}", "{bench}", "{bench}{n}", "{uid}-{n}-{n.real}"])
def test_a_pattern_that_could_repeat_a_number_is_refused(pumpbench, pattern):
    assert pumpbench("plant", "set", "--bench", "1", "--number-pattern", pattern).code == 2
