"""The balance page, as an engineer uses it."""

import pytest
from pypdf import PdfReader

from app.archive.access import Actor
from app.balance.case import read_case
from app.balance.simulation import EXAMPLE_PLAN
from app.balance.studies import named_study, save_study
from app.simulation import Demo
from app.wording import set_language
from processing.balance import Step


@pytest.fixture(params=["en", "ru"])
def language(request):
    set_language(request.param)


def test_every_view_of_the_example_fits_the_screen(language, desk):
    space = desk.page("balance").workspace
    for opening in (space.new, space.example):
        desk.click(opening)
        for index in range(space.tabs.count()):
            space.tabs.setCurrentIndex(index)
            assert desk.clipped() == []
    for key in ("compared-moments", "curves", "fixed", "floating", "moments"):
        assert space.results.choice.choose(key)
        assert space.results.charts.charts
        assert desk.clipped() == []


def test_a_study_is_typed_in_saved_and_reported(desk, database, tmp_path):
    space = desk.page("balance").workspace
    desk.fill(space.form.inputs, name="Typed")
    desk.until(lambda: "needs the dry run" in space.results.line.text())
    desk.fill(space.tables.forms["friction"].inputs, dry_w="8,6", dummy_disk_w="26,7")
    space.tables.turn_to("fixed")
    space.tables.grids["fixed"].grid.pasted.emit("200\t5,81491\t220,469573\t19,517674")
    desk.until(space.report.isEnabled)
    space.results.choice.choose("fixed")
    assert space.results.table.table.rows[0][3].value == pytest.approx(7.791, abs=1e-3)
    desk.click(space.save)
    assert named_study(database, "Typed")["fixed"]["flow_m3day"] == [200]
    space.tabs.setCurrentWidget(space.results)
    desk.click(space.report)
    desk.choose_file(tmp_path / "typed.pdf")
    assert "Typed" in PdfReader(tmp_path / "typed.pdf").pages[0].extract_text()

    space.tables.grids["fixed"].grid.item(0, 1).setText("high")
    assert '"high" is not a number' in space.problem.text()
    assert (space.save.isEnabled(), space.report.isEnabled()) == (False, False)


def test_a_new_study_cannot_replace_a_kept_one(desk, database):
    save_study(database, Actor("Tester"), read_case(EXAMPLE_PLAN))
    space = desk.page("balance").workspace
    desk.click(space.new)
    desk.fill(space.form.inputs, name="Simulated study")
    desk.click(space.save)
    assert "already a study" in desk.banner
    assert "plan" in named_study(database, "Simulated study")


def test_the_page_leads_through_a_live_run_to_the_next(desk, database):
    page = desk.page("balance")
    space, steps = page.workspace, page.workspace.steps
    desk.click(space.read)
    desk.choose_file(EXAMPLE_PLAN)
    desk.settle()
    assert steps.step is Step.RUN_IN
    assert not steps.start.isEnabled()
    desk.fill(steps.options.inputs, speedup="200")
    desk.click(steps.safe)
    desk.click(steps.start)
    for _question in ("mounted", "filled"):
        desk.until(lambda: page.panel.yes.isVisible() and page.panel.yes.isEnabled())
        assert desk.clipped() == []
        desk.click(page.panel.yes)
    desk.until(lambda: steps.step is Step.FLOATING)
    assert named_study(database, "Simulated study")["washer_contact_pct"] >= 80
    assert steps.table.table.rows[0][1].startswith("✔")
    steps.select(Step.RUN_IN)
    desk.click(steps.open_run)
    assert desk.window.page("archive").run.trends.isVisible()
    desk.page("balance")
    desk.click(steps.forget)
    desk.click(space.save)
    assert "runs" not in named_study(database, "Simulated study")


def test_stop_ends_the_whole_demo(desk, database):
    page = desk.page("balance")
    page.start_demo(Demo(speedup=1000))
    desk.until(lambda: len(page.points.table.rows) > 1)
    desk.click(desk.window.stop_button)
    desk.until(lambda: page.currentWidget() is page.workspace)
    desk.settle()
    assert desk.context.live is None
    assert list(named_study(database, "Simulated study 1")["runs"]) == ["run_in"]

    steps = page.workspace.steps
    assert steps.step is Step.FLOATING
    desk.fill(steps.options.inputs, speedup="200")
    for each in (steps.go_on, steps.safe, steps.start):
        desk.click(each)
    desk.until(page.panel.yes.isVisible)
    assert len(desk.context.live.points_so_far()) > 1
