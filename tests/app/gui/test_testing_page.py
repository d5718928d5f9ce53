"""An operator's shift, through the real widgets."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from app.acceptance.stored.runs import load_record
from app.archive.access import Actor
from app.archive.shelves import save_stand
from app.bench.clock import WallClock
from app.reports.charts import BLUE
from app.simulation import Demo, simulated_stand
from db.search import find_runs
from simulators.options import Fault
from tests.support import wait_for
from tests.support.pumps import EXAMPLE


def start(desk, **fields):
    page = desk.page("testing")
    desk.fill(
        page.setup.inputs, **{"serial": "=1+1 <b>", "stages": "120", "speedup": "200", **fields}
    )
    go(desk, page)
    return page


def go(desk, page):
    for box in page.setup.checklist:
        assert not page.setup.start.isEnabled()
        desk.click(box)
    desk.click(page.setup.start)


def confirm(desk, page):
    desk.until(page.live.panel.yes.isVisible)
    desk.click(page.live.panel.yes)


def ended(desk):
    desk.until(lambda: desk.context.live is None)
    desk.settle()


def pixels_of(widget, colour):
    image, wanted = widget.grab().toImage(), QColor(colour).rgb()
    return sum(
        image.pixel(x, y) == wanted for x in range(image.width()) for y in range(image.height())
    )


def test_a_whole_test(desk, database, tmp_path):
    page = start(desk, pump="low-head", state="repaired", well="Скв. 17", solids="0,3")
    assert pixels_of(page.live.charts.plots[0], BLUE) == 0
    confirm(desk, page)
    desk.until(lambda: page.live.progress.value() >= 3)
    desk.click(page.live.pause)
    desk.until(lambda: "Paused" in page.live.panel.step.text())
    assert pixels_of(page.live.charts.plots[0], BLUE) > 50
    assert 2880 < float(page.live.panel.readouts.tiles["speed"].value) < 2940
    assert desk.clipped() == []
    page.live.points.selectRow(1)
    desk.click(page.live.retake)
    desk.until(lambda: "waiting to be retaken: 2" in page.live.progress.text())
    assert page.live.points.table.rows[1][0] == "↻ 2"
    ahead = desk.context.live.console.flows_ahead
    assert page.live.progress.maximum() == page.live.progress.value() + len(ahead)
    assert page.live.sequence.labels[page.live.sequence.phase].text() == "Points"
    assert page.live.panel.subject.text() == "№ =1+1 <b> · Example 5-80 × 120"
    assert page.live.panel.simulated.isVisible()
    # The example's head is 6.1 m at shut-off and 5.6 m at 60 m³/day; this pump's is 8 % lower.
    desk.until(page.live.charts.markers[0].isVisible)
    assert 5.0 < float(page.live.curves.now["head"].text().split()[1]) < 5.7
    desk.click(page.live.pause)
    ended(desk)

    assert page.result.verdict.text() == "✘ FAIL"
    assert {tile.value for tile in page.live.panel.readouts.tiles.values()} == {"—"}
    assert page.result.reasons.text().startswith("4.3: head −8")
    assert "=1+1 <b>" in page.result.title.text()
    assert page.result.title.textFormat() is Qt.TextFormat.PlainText
    assert desk.clipped() == []
    record = load_record(database, 1)
    assert (record.job.details["well"], record.findings.facts.solids) == ("Скв. 17", 0.3)
    assert [said.code for said in record.notices] == ["point-retaken"]
    desk.click(page.protocol)
    desk.choose_file(tmp_path / "protocol.pdf")
    assert (tmp_path / "protocol.pdf").read_bytes().startswith(b"%PDF")
    desk.click(page.next)
    assert (page.setup.inputs["serial"].text(), page.setup.start.isEnabled()) == ("", False)
    assert [page.setup.inputs[key].text() for key in ("well", "solids")] == ["", ""]
    desk.scan("=1+1 <b>")
    assert page.setup.section.history.text().startswith("This section already FAILED")


def test_stop_by_its_key_from_another_page_and_continue(desk, database):
    page = start(desk, delay="2")
    confirm(desk, page)
    desk.until(lambda: page.live.progress.value() >= 8)
    desk.page("settings")
    desk.window.activateWindow()
    desk.until(desk.window.isActiveWindow)
    QTest.keyClick(desk.window, Qt.Key.Key_F12)
    ended(desk)
    desk.page("testing")
    assert (page.result.verdict.text(), page.result.reasons.text()) == (
        "■ NO VERDICT: aborted",
        "Stopped by the operator.",
    )
    assert not desk.window.alarm.isVisible()
    assert "star" not in [trace.style for trace in page.result.charts.charts[0].traces]
    page.setup.inputs["well"].setText("left over")
    desk.click(page.go_on)
    assert [page.setup.inputs[key].text() for key in ("well", "delay")] == ["", "2"]
    go(desk, page)
    confirm(desk, page)
    ended(desk)
    first, second = load_record(database, 1), load_record(database, 2)
    assert page.result.verdict.text() == "✔ PASS"
    assert second.ordered_readings[: len(first.readings)] == first.ordered_readings


def test_closing_asks_and_then_stops_the_stand(desk, database):
    page = start(desk)
    desk.until(page.live.panel.yes.isVisible)

    def close_and_answer(text):
        desk.window.close()
        box = desk.window.close_question
        assert not box.isModal()
        desk.click(next(button for button in box.buttons() if button.text() == text))

    close_and_answer("Go on testing")
    assert not desk.context.live.console.stopping.is_set()
    close_and_answer("Stop and close")
    desk.until(lambda: not desk.window.isVisible())
    assert load_record(database, 1).findings.stop_confirmed is True


def test_a_frozen_window_does_not_delay_a_trip(desk, database):
    demo = Demo(fault=Fault.SEIZURE, fault_time=25.0, speedup=10)
    with simulated_stand(EXAMPLE, 120, demo, WallClock(10)) as simulation:
        save_stand(database, Actor("E"), simulation.stand_file)
        desk.context.library_changed.emit()
        desk.settle()
        page = start(desk, stand=simulation.stand_file.settings.name)
        # From here the window handles no event until the run is over.
        wait_for(lambda: desk.context.live.wait(0))
        assert (simulation.physics.is_stopped, simulation.physics.drive.tripped) == (True, False)
    ended(desk)
    assert "Torque" in page.result.reasons.text()


def test_the_manual_mode_warns_while_a_rule_can_still_be_met(desk):
    page = start(desk, mode="manual")
    live = page.live
    confirm(desk, page)

    def order(name):
        desk.until(live.orders[name].isEnabled)
        desk.click(live.orders[name])
        desk.until(
            lambda: not desk.context.live or (live._waiting and live.orders[name].isEnabled())
        )

    desk.until(lambda: "No point at the closed valve" in live.warnings.text())
    assert desk.clipped() == []
    order("close"), order("take")
    for _ in range(4):
        order("flow"), order("take")
    assert (live.points.table.rows[-1][1][:1] in "56", live.warnings.text()) == (True, "")
    desk.type(live.flow, "900")
    desk.click(live.orders["flow"])
    assert ("at most about 150" in desk.banner, live._waiting) == (True, True)
    desk.type(live.flow, "75")
    order("flow")
    desk.until(lambda: "3.4.1: The step from" in live.warnings.text())
    order("withdraw")
    desk.until(lambda: "3.4.2" in live.warnings.text())
    desk.click(live.orders["finish"])
    desk.until(lambda: "Press Finish again" in live.warnings.text())
    order("finish")
    ended(desk)
    assert (page.result.verdict.text(), len(page.result.points.table.rows)) == ("! INVALID", 4)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"serial": ""}, "serial number"),
        ({"stages": "1,5"}, "Stages must be"),
        ({"oil": "x"}, "not a number"),
    ],
)
def test_a_mistake_in_the_form_starts_nothing(desk, database, fields, words):
    setup = start(desk, **fields).setup
    assert words in desk.banner
    [key] = fields
    assert [own for editor in setup._editors for own in editor.marks] == [key]
    assert setup.focusWidget() is setup.inputs[key]
    assert (desk.context.live, find_runs(database)) == (None, [])


def test_vibration_over_the_acceptance_limit_is_said_during_the_test(desk):
    live = desk.start_test(pump="vibrating").live
    desk.say_yes(live.panel)
    desk.until(lambda: "above the 4 mm/s allowed for acceptance" in live.warnings.text(), 30)
    assert "warning" in {tile.state for tile in live.panel.readouts.tiles.values()}
