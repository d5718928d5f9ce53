"""The diagnosis page, as a user works it."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.acceptance.stored.runs import save_record
from app.diagnosis.stored import kept_history, named_unit
from app.files.stages import EXAMPLES
from app.wording import set_language
from tests.support import pumps


@pytest.fixture(params=["en", "ru"])
def language(request):
    set_language(request.param)
    return request.param


def open_table(desk, page, name):
    desk.click(page.sweeps.open)
    desk.choose_file(EXAMPLES / name)
    desk.settle()


def test_the_example_fills_every_view_and_fits_the_screen(language, desk):
    page = desk.page("diagnosis")
    desk.click(page.sweeps.example)
    wanted = {"en": "Worn front seal: past the allowable", "ru": "Износ переднего уплотнения: выше"}
    assert page.result.conclusion.text().startswith(wanted[language])
    for view in range(page.result.views.count()):
        page.result.views.setCurrentIndex(view)
        assert len(page.result.charts.charts) == 2
        assert page.result.table.table.rows
        assert desk.clipped() == []
    page.sweeps.table.selectRow(1)
    assert page.result.diagnosis.severity == "allowable"
    for tab in (1, 2):
        page.setCurrentIndex(tab)
        for part in range(page.units.tabs.count()):
            page.units.tabs.setCurrentIndex(part)
            assert desk.clipped() == []


def test_tables_are_diagnosed_dated_kept_and_reported(desk, database, tmp_path):
    page = desk.page("diagnosis")
    assert not page.report.isEnabled()
    open_table(desk, page, "unit-new.csv")
    open_table(desk, page, "unit-gland.csv")
    assert page.result.conclusion.text() == "Worn gland"
    desk.type(page.sweeps.details.inputs["date"], "31.03.2026")
    QTest.keyClick(page.sweeps.details.inputs["date"], Qt.Key.Key_Return)
    desk.click(page.sweeps.keep)
    assert "serial number" in desk.banner
    desk.type(page.sweeps.serial, "A-7")
    desk.click(page.sweeps.keep)
    assert str(kept_history(database, "A-7").sweeps[1].taken_on) == "2026-03-31"
    desk.click(page.sweeps.clear)
    assert page.result.diagnosis is None
    page.sweeps.pumps.choose("A-7")
    desk.settle()
    desk.click(page.report)
    desk.choose_file(tmp_path / "report.pdf")
    assert "Replace the gland" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    desk.click(page.sweeps.first)
    assert page.result.diagnosis.finding == "unknown"
    desk.click(page.sweeps.remove)
    assert [sweep.name for sweep in page.sweeps.history.sweeps] == ["unit-gland.csv"]


def test_keeping_under_a_known_serial_adds_to_its_sweeps(desk, database, pumpbench):
    pumpbench("sweeps", "add", "A-7", EXAMPLES / "unit-new.csv")
    page = desk.page("diagnosis")
    open_table(desk, page, "unit-blades.csv")
    desk.type(page.sweeps.serial, "A-7")
    desk.click(page.sweeps.keep)
    assert len(kept_history(database, "A-7").sweeps) == 2
    assert page.result.diagnosis.finding == "blades"


def test_a_bad_file_loses_nothing(desk, tmp_path):
    page = desk.page("diagnosis")
    open_table(desk, page, "sweep-new.csv")
    (tmp_path / "notes.txt").write_text("no table here")
    open_table(desk, page, tmp_path / "notes.txt")
    assert "notes.txt" in desk.banner
    assert len(page.sweeps.history.sweeps) == 1


def test_stored_runs_are_sweeps(desk, database):
    for power in (1.0, 0.95):
        save_record(database, pumps.record(power=power))
    page = desk.page("diagnosis")
    for run_id in "12":
        assert page.sweeps.runs.choose(run_id)
        desk.settle()
    assert page.result.diagnosis.finding == "gland"


def test_a_sweep_is_pasted_in(desk):
    page = desk.page("diagnosis")
    open_table(desk, page, "sweep-new.csv")
    page.setCurrentIndex(1)
    desk.click(page.typed.add)
    assert page.typed.problem.text()
    lines = (EXAMPLES / "sweep-front-seal.csv").read_text(encoding="utf-8").splitlines()[1:]
    page.typed.points.grid.pasted.emit("\n".join(lines).replace(",", "\t").replace(".", ","))
    desk.click(page.typed.add)
    assert page.result.diagnosis.finding == "front-seal"


def test_a_unit_is_edited_checked_and_saved(desk, database):
    page = desk.page("diagnosis")
    page.setCurrentIndex(2)
    editor = page.units
    desk.fill(editor.inputs, **{"impeller.thickness_mm": "15"})
    assert "impossible geometry" in editor.problem.text()
    assert not editor.save.isEnabled()
    desk.fill(editor.inputs, name="Well 12", stages="28", **{"impeller.thickness_mm": "2,5"})
    desk.click(editor.save)
    saved = named_unit(database, "Well 12")
    assert (saved["stages"], saved["impeller"]["thickness_mm"]) == (28, 2.5)
    assert len(saved["motor"]["load_curve"]["load_pct"]) == 4
    assert page.sweeps.unit.choose("Well 12")
