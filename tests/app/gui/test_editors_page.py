"""The engineer's pages, the table page and the settings."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from app.acceptance.stored.runs import save_record
from app.archive.access import Actor
from app.archive.shelves import named_rules, named_stage, save_stage
from app.files.rules import load_rules, rules_from_document, shipped_rules
from app.files.stages import EXAMPLES
from db.accounts import list_accounts
from db.database import Database
from db.search import find_runs
from tests.support.pumps import EXAMPLE, record


def select(desk, page, name):
    page.select(name)
    desk.settle()


def test_a_stage_type_is_pasted_previewed_and_saved(desk, database):
    page = desk.page("stage_types")
    desk.fill(page.fields.inputs, name="Новая")
    QGuiApplication.clipboard().setText("0\t6\t0,06\n70\t5,5\t0,08\n150\t0\t0,1\n")
    page.points.load([])
    QTest.keySequence(page.points.grid, "Ctrl+V")
    assert "check the units of head and power" in page.problem.text()
    assert (page.save.isEnabled(), page.preview.charts) == (False, [])
    for number, watts in enumerate(("60", "80", "100")):
        page.points.grid.item(number, 2).setText(watts)
    assert list(page.preview.charts[1].traces[-1].y) == [60, 80, 100]
    desk.click(page.save)
    assert named_stage(database, "Новая").heads == (6, 5.5, 0)
    assert desk.page("testing").setup.inputs["type"].choose("Новая")


def test_importing_a_folder_says_what_was_refused(desk, tmp_path):
    folder = tmp_path / "types"
    folder.mkdir()
    (folder / "good.csv").write_bytes((EXAMPLES / "catalogue.csv").read_bytes())
    (folder / "bad.DTA").write_text("nothing")
    page = desk.page("stage_types")
    page.import_files([folder])
    desk.settle()
    assert (desk.banner, page.names.count()) == ("Stage types read: 2; refused: 1.", 3)
    assert "bad.DTA: is too short" in page.remarks.toPlainText()


def test_each_shipped_rule_set_comes_through_the_editor_unchanged_as_a_copy(desk, database):
    page = desk.page("rules")
    assert page.names.item(0).text().startswith("Expert Council")
    desk.click(page.save)
    assert "choose another name" in desk.banner
    for name in shipped_rules():
        select(desk, page, name)
        desk.fill(page.fields.inputs, name=f"my {name}")
        desk.click(page.save)
        copy, original = rules_from_document(named_rules(database, f"my {name}")), load_rules(name)
        assert (copy.criteria, copy.checks) == (original.criteria, original.checks)
    page.criteria.grid.item(0, 2).setText("5")
    assert "criteria.efficiency.min" in page.problem.text()


def test_unsaved_edits_are_not_dropped_unasked_and_a_type_can_be_retired(desk, database):
    save_stage(
        database,
        Actor("E"),
        replace(EXAMPLE, name="Old", heads=tuple(h / 3 * 3.0001 for h in EXAMPLE.heads)),
    )
    heads = named_stage(database, "Old").heads
    page = desk.page("stage_types")
    assert max(len(page.points.grid.item(row, 1).text()) for row in range(len(heads))) <= 8
    desk.fill(page.fields.inputs, maker="Plant")
    select(desk, page, "Example 5-80")
    desk.answer("Cancel")
    assert (page.chosen, page.fields.inputs["maker"].text()) == ("Old", "Plant")
    desk.click(page.save)
    assert named_stage(database, "Old").heads == pytest.approx(heads, rel=1e-12)
    desk.click(page.retire)
    types = desk.window.page("testing").setup.inputs["type"]
    assert types.findData("Old") < 0
    desk.click(page.retire)
    assert types.findData("Old") >= 0
    desk.fill(page.fields.inputs, maker="Other")
    select(desk, page, "Example 5-80")
    desk.answer("Drop the changes")
    assert page.fields.inputs["name"].text() == "Example 5-80"


def test_a_table_is_mapped_in_the_preview_evaluated_and_kept(desk, database, tmp_path, pumpbench):
    path = tmp_path / "old bench.csv"
    path.write_text((EXAMPLES / "low-head.csv").read_text().replace("outlet pressure [kPa]", "Ch3"))
    page = desk.page("table")
    desk.fill(page.fields.inputs, stages="120", serial="T-1")
    desk.click(page.open)
    desk.choose_file(path)
    assert ("outlet pressure" in page.problem.text(), page.preview.isVisible()) == (True, True)
    quantity, unit = page.preview.choices[2]
    quantity.choose("outlet-pressure")
    desk.settle()
    assert "has no unit" in page.problem.text()
    unit.choose("kPa")
    desk.settle()
    assert (page.problem.text(), page.result.verdict.text()) == ("", "✘ FAIL")
    desk.click(page.save)
    assert [(run.serial, run.verdict) for run in find_runs(database)] == [("T-1", "FAIL")]
    assert pumpbench("evaluate", path, "--type", "Example 5-80", "--stages", 120).code == 1


def test_language_and_units(desk):
    page = desk.page("settings")
    page.language.choose("ru"), page.pressure.choose("kgf/cm2"), page.flow.choose("bbl/day")
    desk.click(page.apply)
    table = desk.page("table")
    desk.click(table.example)
    readings = table.result.readings.table
    assert table.result.verdict.text() == "✔ ГОДЕН"
    assert (readings.headings[1:3], readings.rows[1][1:3]) == (
        ["Подача, барр/сут", "Вход, кгс/см²"],
        ["96,1", "2,039"],
    )


def test_accounts_verify_sync_and_backup(desk, database, tmp_path):
    save_record(database, record())
    page = desk.page("settings")
    desk.fill(
        {"name": page.name, "first": page.password, "again": page.again},
        name="eng",
        first="secret-1",
        again="secret-1",
    )
    desk.click(page.set_account)
    assert (
        [account.name for account in list_accounts(database)],
        desk.window.login.isVisible(),
    ) == (["eng"], True)
    desk.click(page.verify)
    assert "problems: 0" in page.outcome.text()
    desk.type(page.central, str(tmp_path / "central.sqlite"))
    desk.click(page.sync)
    desk.click(page.backup)
    desk.choose_file(tmp_path / "copy.sqlite")
    for name in ("central", "copy"):
        with Database(tmp_path / f"{name}.sqlite") as other:
            assert len(find_runs(other)) == 1
