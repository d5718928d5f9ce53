"""The pages of hydraulic losses and seal wear."""

import pytest
from pypdf import PdfReader

from app.acceptance.stored.runs import save_record
from app.wording import set_language
from tests.support import pumps
from tests.support.desk import SMALL_SCREEN


def figure(page, table, row, column):
    return page.tables[table].table.rows[row][column].value


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_tab_fits_the_small_screen(desk, language):
    set_language(language)
    desk.context.restyled.emit()
    desk.settle()
    desk.window.resize(*SMALL_SCREEN)
    desk.settle()
    for name in ("losses", "wear"):
        page = desk.page(name)
        assert len(page.charts.charts) == 4
        for tabs in (page.form_tabs, page.tabs):
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                assert desk.clipped() == []


def test_losses_follow_the_fields(desk):
    page = desk.page("losses")
    desk.fill(page.inputs, **{"stage.efficiency_pct": "60", "stage.smooth_resistance": "3,5"})
    # 2.55 m lost in place of 3.4 m.
    assert figure(page, 0, 1, 1) == pytest.approx(17.921 * 0.75 - 3.5, abs=1e-3)
    page.lists["change"].grid.item(0, 0).setText("50")
    desk.settle()
    assert page.tables[1].table.rows[1][1] == "diagonal 50°"


def test_a_wrong_field_is_named_and_leaves_no_stale_result(desk):
    page = desk.page("wear")
    desk.fill(page.inputs, **{"seal.gap_mm": "0"})
    assert page.problem.text().startswith("New gap, mm: must be")
    assert (page.charts.charts, page.tables[0].table.rows) == ([], [])
    assert not page.report.isEnabled()
    desk.fill(page.inputs, **{"seal.gap_mm": "0,175"})
    page.measured.grid.item(1, 1).setText("0,5")
    desk.settle()
    assert page.problem.text().startswith("Measured gap, mm: the gap shrinks")
    page.measured.grid.item(1, 1).setText("1")
    page.lists["variant"].grid.item(1, 0).setText("-5")
    desk.settle()
    assert page.problem.text().startswith("Variants, № 2: n, rpm: must be")


def test_laminar_flow_is_said_beside_the_plots(desk):
    page = desk.page("wear")
    desk.fill(page.inputs, viscosity_m2s="2e-5")
    assert "laminar" in page.conclusion.text()


def test_a_stage_from_a_run_is_saved_with_the_study(desk, database, pumpbench):
    number = save_record(database, pumps.record(head=0.97)).run_id
    page = desk.page("losses")
    desk.fill({"source": page.source.choice}, source=f"run:{number}")
    desk.fill(page.inputs, name="Опыт")
    assert figure(page, 1, 0, 6) == pytest.approx(5.82)
    desk.click(page.save)
    assert pumpbench("losses", "Опыт", "--json").json["head_m"] == pytest.approx(5.82)
    for row, head in ((0, 5.1), (3, 5.82)):
        page.names.setCurrentRow(row)
        desk.settle()
        assert figure(page, 1, 0, 6) == pytest.approx(head)


def test_an_unknown_run_leaves_the_stage_as_it_was(desk):
    page = desk.page("wear")
    desk.type(page.source.run_number, "99")
    desk.click(page.source.take_run)
    assert "99" in desk.banner
    assert figure(page, 0, 0, 7) == pytest.approx(10.52)


def test_a_case_goes_to_a_file_and_back_and_into_a_report(desk, tmp_path):
    page = desk.page("wear")
    desk.fill(page.inputs, report_hours="2; 8")
    desk.click(page.export)
    desk.choose_file(tmp_path / "case.toml")
    desk.fill(page.inputs, report_hours="1")
    desk.click(page.open)
    desk.choose_file(tmp_path / "case.toml")
    assert figure(page, 0, 2, 1) == pytest.approx(0.9724, abs=1e-4)
    desk.click(page.report)
    desk.choose_file(tmp_path / "wear.pdf")
    assert "0.972" in PdfReader(tmp_path / "wear.pdf").pages[0].extract_text()


def test_less_sand_in_the_example_gives_less_wear_with_the_same_k(desk):
    page = desk.page("wear")
    desk.fill(page.inputs, **{"solids.concentration_kgm3": "0,1"})
    assert "K = 3.80" in page.conclusion.text()
    assert "Jamming ends after 230 h" in page.conclusion.text()
    page.form_tabs.setCurrentIndex(2)
    desk.click(page.retest)
    assert "K = 380" in page.conclusion.text()


def test_a_new_study_of_wear_keeps_its_gaps_with_their_conditions(desk):
    page = desk.page("wear")
    desk.click(page.new)
    assert (page.shown, page.measured.rows()) == (None, [])
    assert page.problem.text().startswith("Seal radius, mm")
    page.measured.load([{"hours": 2, "gap_mm": 0.7}, {"hours": 8, "gap_mm": 1.0}])
    seal = {"seal.radius_mm": "26,8", "seal.length_mm": "6", "seal.gap_mm": "0,175"}
    desk.fill(page.inputs, speed_rpm="4500", stage_head_m="10,52", **seal)
    desk.fill(page.inputs, **{"solids.particle_mm": "0,6", "solids.concentration_kgm3": "10"})
    desk.fill(page.inputs, speed_rpm="3000", **{"solids.concentration_kgm3": "1"})
    assert "K = 3.80" in page.conclusion.text()


def test_a_new_study_of_losses_is_compared_with_a_saved_one(desk):
    page = desk.page("losses")
    desk.click(page.new)
    point = {"flow_m3day": "80", "head_m": "5,1", "efficiency_pct": "54"}
    channels = {"channel_area_mm2": "240", "channel_width_mm": "9", "smooth_resistance": "3"}
    desk.fill(page.inputs, **{f"stage.{key}": text for key, text in (point | channels).items()})
    page.others.activated.emit(page.others.choose("Example: radial stage"))
    desk.settle()
    assert [figure(page, 1, row, 3) for row in (0, 1)] == pytest.approx([17.92, 4.48], abs=0.01)
    assert page.charts.charts[0].x_title == "Channel width, mm"
