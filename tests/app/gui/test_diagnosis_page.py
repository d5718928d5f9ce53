"""The diagnosis page, as a user works it."""

from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.acceptance.stored.runs import save_record
from app.diagnosis.stored import kept_history, named_unit
from app.files.stages import EXAMPLES
from app.gui.widgets.diagnose_button import DiagnoseButton
from app.wording import set_language
from app.wording.quantities import PRESSURE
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
    assert page.result.diagnosis.severity == "none"
    for tab in (1, 3, 2):
        page.setCurrentIndex(tab)
        for part in range(page.units.tabs.count()):
            page.units.tabs.setCurrentIndex(part)
            assert desk.clipped() == []


def test_tables_are_diagnosed_dated_kept_and_reported(desk, database, tmp_path):
    page = desk.page("diagnosis")
    assert not page.report.isEnabled()
    open_table(desk, page, "unit-new.csv")
    open_table(desk, page, "unit-gland.csv")
    assert page.result.conclusion.text() == "Worn gland, if the liquid is unchanged"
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


def test_runs_of_two_pumps_are_compared_only_once_that_is_confirmed(desk, database):
    for serial in ("S-1", "S-2"):
        save_record(database, pumps.record(serial))
    page = desk.page("diagnosis")
    for run_id in "12":
        assert page.sweeps.runs.choose(run_id)
        desk.settle()
    assert page.result.conclusion.text() == "Cannot tell: these are sweeps of two different pumps"
    assert desk.clipped() == []
    desk.click(page.result.same_pump)
    assert page.result.diagnosis.finding == "none"


def test_a_failed_run_is_diagnosed_against_its_last_pass_or_else_the_catalogue(desk, database):
    button = DiagnoseButton(desk.context)
    for passed in (False, True):
        if passed:
            save_record(database, pumps.record())
        button.offer(save_record(database, pumps.record(head=0.9)))
        desk.click(button)
        page = desk.window.page("diagnosis")
        assert page.isVisible()
        found = page.result.diagnosis
        assert (found.baseline.catalogue, found.now.serial) == (not passed, "S-1")
    assert (found.baseline.name, found.now.name) == ("run:2", "run:3")
    button.offer(None)
    assert not button.isVisible()


def test_wellhead_pressures_are_typed_in_and_given_their_well(desk):
    page = desk.page("diagnosis")
    open_table(desk, page, "sweep-new.csv")
    new = page.sweeps.chosen
    # With the level at 20 m and tubing so wide that it takes no head.
    rows = [
        f"{86400 * flow}\t\t{current}\t\t{PRESSURE.unit.from_si((head - 20) * 998.2 * 9.80665)}"
        for flow, head, current in zip(new.flow, new.head, new.current, strict=True)
    ]
    page.setCurrentIndex(1)
    page.typed.points.grid.pasted.emit("\n".join(rows))
    desk.click(page.typed.add)
    assert "give the pump's depth" in page.result.problem.text()
    page.setCurrentIndex(3)
    desk.fill(page.details.inputs, depth="10", level="20", bore="300")
    desk.click(page.details.apply)
    assert "must lie between" in page.details.problem.text()
    desk.fill(page.details.inputs, depth="300")
    desk.click(page.details.apply)
    assert page.result.diagnosis.now.head == pytest.approx(new.head, abs=0.1)


def test_a_catalogue_type_becomes_the_baseline(desk):
    page = desk.page("diagnosis")
    open_table(desk, page, Path(__file__).parents[1] / "diagnosis/cases/new.csv")
    page.sweeps.types.setCurrentIndex(1)
    assert "number of stages" in desk.banner
    desk.type(page.sweeps.details.inputs["stages"], "100")
    QTest.keyClick(page.sweeps.details.inputs["stages"], Qt.Key.Key_Return)
    page.sweeps.types.setCurrentIndex(1)
    desk.settle()
    assert page.result.diagnosis.baseline.catalogue
    assert desk.clipped() == []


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
