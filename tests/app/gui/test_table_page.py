"""The table page: its questions, the sheet as it was read, and many tests at once."""

import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.acceptance.stored.runs import load_record
from app.archive.shelves import stage_names
from app.files.sheets.account import Role
from app.gui.widgets.column_dialog import ColumnDialog
from app.gui.widgets.sheet_view import COLOURS
from db.search import find_runs
from tests.support.plant_sheets import CASES, Sheet


@pytest.fixture
def page(desk):
    page = desk.page("table")
    desk.fill(page.fields.inputs, stages="120")
    return page


def opened(desk, page, path):
    page.open_file(path)
    desk.settle()
    return page.result.verdict.text() if page.result.isVisibleTo(page.result.parent()) else None


def roles(page, *places):
    model, by_colour = page.sheet.cells.model(), {own: role for role, own in COLOURS.items()}
    return [
        by_colour[model.index(*at).data(Qt.ItemDataRole.BackgroundRole).name()] for at in places
    ]


def correct(desk, page, at, *titles):
    page.tabs.setCurrentWidget(page.sheet)
    cells = page.sheet.cells
    centre = cells.visualRect(cells.model().index(*at)).center()
    QTest.mouseClick(cells.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    menu = page.sheet.menu
    assert menu.isVisible()
    for title in titles:
        [action] = [own for own in menu.actions() if own.text() == title]
        menu = action.menu()
    page.sheet.menu.close()
    action.trigger()
    desk.settle()


def test_a_question_is_answered_in_place(desk, page):
    assert opened(desk, page, CASES / "two-sections-column.csv") is None
    assert "several tests" in page.question.text.text()
    assert (page.question.answer.isEnabled(), page.save.isEnabled()) == (False, False)
    assert (page.sheet.isVisible(), desk.clipped()) == (True, [])
    page.question.choice.choose("2")
    desk.click(page.question.answer)
    assert (page.result.isVisible(), page.result.verdict.text()) == (True, "✘ FAIL")
    assert roles(page, (0, 1), (1, 1), (20, 1)) == [Role.HEADING, Role.ASIDE, Role.POINT]
    # An answer is about one file only.
    assert opened(desk, page, CASES / "two-sections.csv") is None


def test_a_click_corrects_a_row_a_column_and_a_fact(desk, page, tmp_path):
    sheet = Sheet.of().put("x", "Шум, мм/с", 5.6).state("Рассол", 1040)
    assert opened(desk, page, sheet.save(tmp_path / "a.xlsx")) == "✘ FAIL"
    correct(desk, page, (4, 8), "Set this column aside")
    assert (page.result.verdict.text(), roles(page, (4, 8))) == ("✔ PASS", [Role.ASIDE])
    correct(desk, page, (0, 1), "This cell states", "Density", "kg/m³")
    assert (page.result.verdict.text(), roles(page, (0, 1))) == ("✘ FAIL", [Role.FACT])
    correct(desk, page, (2, 0), "This is not a point")
    assert ("INVALID" in page.result.verdict.text(), roles(page, (2, 0))) == (True, [Role.ASIDE])
    desk.click(page.sheet.undo)
    assert roles(page, (4, 8), (0, 1), (2, 0)) == [Role.POINT, Role.ASIDE, Role.POINT]


def test_the_idle_torque_may_be_typed(desk, page, tmp_path):
    desk.fill(page.fields.inputs, idle_torque="1,69")
    assert opened(desk, page, Sheet.of().drop("m0").save(tmp_path / "a.csv")) == "✔ PASS"


def test_a_folder_is_evaluated_and_kept(desk, page, database, tmp_path):
    (folder := tmp_path / "old").mkdir()
    for name in ("atm.csv", "form-signed.xlsx", "two-sections-column.csv"):
        shutil.copy(CASES / name, folder)
    page.tabs.setCurrentWidget(page.batch)
    desk.click(page.batch.folder)
    desk.choose_file(folder)
    assert page.batch.summary.text() == "Tests: 4. PASS: 2; FAIL: 1; needs an answer: 1."
    assert desk.clipped() == []
    desk.click(page.batch.keep)
    assert sorted(run.verdict for run in find_runs(database)) == ["FAIL", "PASS", "PASS"]
    page.batch.table.doubleClicked.emit(page.batch.table.model().index(0, 0))
    desk.settle()
    assert page.question.doubt.key == "atm"


def test_other_pages_ask_in_their_dialog(desk, database):
    desk.page("stage_types").import_files([CASES / "cat-efficiency.csv"])
    desk.settle()
    [dialog] = desk.window.findChildren(ColumnDialog)
    assert "cat-efficiency" not in stage_names(database)
    dialog.question.choice.choose("ignore")
    desk.click(dialog.question.answer)
    assert "cat-efficiency" in stage_names(database)


def test_the_example_stays_marked_and_its_serial_does_not_pass_to_the_next_table(
    desk, page, database, pumpbench, tmp_path
):
    desk.click(page.example)
    desk.fill(page.fields.inputs, serial="T-1", operator="Sidorov")
    desk.fill(page.judging.stand.inputs, tested_on="1.3.26")
    assert page.result.simulated.isVisible()
    desk.click(page.save)
    [run] = find_runs(database)
    assert (run.verdict, run.simulated, run.operator) == ("PASS", True, "Sidorov")
    assert str(load_record(database, 1).findings.facts.tested_on) == "2026-03-01"
    assert pumpbench("runs", "verify").code == 0
    assert pumpbench("report", 1, "-o", tmp_path / "protocol.pdf").code == 0
    rows = [f"{q},200,{7000 - 0.25 * q * q},2910,{25 + q / 9}" for q in range(0, 151, 10)]
    header = "flow [m3/day],inlet pressure [kPa],outlet pressure [kPa],speed [rpm],torque [N*m]"
    (tmp_path / "own.csv").write_text("\n".join([header, *rows]))
    desk.page("table")
    assert opened(desk, page, tmp_path / "own.csv")
    assert not page.result.simulated.isVisible()
    assert (page.fields.text("serial"), page.judging.stand.text("tested_on")) == ("", "")
