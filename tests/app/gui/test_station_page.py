"""The stand by hand, and what the window shows when it goes silent or the program goes down."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.archive.alarms import AlarmEntry
from app.bench.watching import Outputs
from app.files.stages import EXAMPLES
from app.files.stands import read_stand
from app.gui.preferences import Preferences
from drivers.values import Frame, Quality, Sample
from processing.messages import message
from tests.support.desk import Desk


@pytest.mark.parametrize("stop", ["halt", "booster_off"])
@pytest.mark.parametrize("during", ["question", "ramp"])
def test_a_stop_by_hand_overtakes_a_start(desk, stop, during):
    with desk.served_stand(speedup=10) as simulation:
        page, physics = desk.page("station"), simulation.physics
        hands, panel, steps, speeds = page.hands, page.panel, [], [0.0]
        panel.happened.connect(lambda event: steps.append(event.message.code))
        desk.context.frames.connect(
            lambda frames: speeds.extend(frame.samples["speed"].value for frame in frames)
        )
        for each in (hands.safe, hands.begin, hands.booster_on):
            desk.click(each)
        desk.type(hands.speed, "2900")
        desk.click(hands.turn)
        desk.until(panel.yes.isVisible, 30)
        run = desk.context.live
        question = run.console.question
        if during == "ramp":
            # In the bench's own thread, so that a busy PC cannot make the click late.
            def press():
                if run.bench.frame.drive.running and press in run.bench.regulators:
                    run.bench.regulators.remove(press)
                    run.stop_drive() if stop == "halt" else run.set_booster(on=False)

            run.bench.regulators.append(press)
            desk.click(panel.yes)
            desk.until(lambda: "step-drive-stopping" in steps, 10)
        else:
            desk.click(getattr(hands, stop))
            desk.until(lambda: not panel.yes.isVisible(), 10)
            run.console.answer(question, True)
        desk.until(lambda: steps[-1] == "step-by-hand", 20)
        desk.until(lambda: physics.booster_on == (stop == "halt"), 10)
        assert ("step-starting" in steps) == (during == "ramp")
        # Half of the 2900 rpm that were asked for, in rad/s.
        assert (max(speeds) < 152, run.bench.frame.drive.running) == (True, False)
        assert (desk.context.live, desk.context.alarms.waiting) == (run, [])
        desk.click(hands.finish)
        desk.until_ended()


def test_the_outputs_of_a_silent_stand_are_unknown(desk):
    settings, panel = read_stand(EXAMPLES / "stand.toml").settings, desk.page("station").panel
    outputs = Outputs({"booster.switch": 1.0, "valve": 1.0, "coupling": 0.0})
    states = []
    for quality in (Quality.GOOD, Quality.STALE):
        samples = dict.fromkeys(settings.channels, Sample(1.0, 0.0, quality))
        panel.show_stand(settings)
        panel.show_frames([Frame(9.0, samples, None, {})], outputs)
        states.append([panel.mimic.parts[key].state for key in ("booster", "valve", "pump")])
    assert states == [["on", "on", "off"], ["unknown", "unknown", "fault"]]


def test_a_crash_in_work_by_hand_is_an_alarm(desk, database, qtbot):
    hands = desk.page("station").hands
    desk.click(hands.safe)
    desk.click(hands.begin)
    left_by_a_crash = Preferences.load()
    desk.click(hands.finish)
    desk.until_ended()
    for preferences, crashed in ((Preferences.load(), False), (left_by_a_crash, True)):
        restarted = Desk(database, qtbot, preferences=preferences)
        shown, may_start = restarted.window.alarm.text(), restarted.context.may_start
        restarted.close()
        assert ("worked by hand" in shown, may_start) == (crashed, not crashed)


def test_the_guide_leaves_stop_uncovered_and_its_key_working(desk):
    window = desk.window
    window.activateWindow()
    desk.until(window.isActiveWindow)
    QTest.keyClick(window, Qt.Key.Key_F1)
    guide, stop = window.guide, window.stop_button
    assert (guide.isVisible(), guide.isWindow()) == (True, False)
    assert window.childAt(stop.mapTo(window, stop.rect().center())) is stop
    QTest.keyClick(guide, Qt.Key.Key_F12)
    assert desk.banner.startswith("Nothing is running")
    desk.click(window.help)
    assert (guide.isVisible(), window.page("testing").isVisible()) == (False, True)


@pytest.mark.parametrize(("simulated", "said"), [(True, "switched off"), (False, "emergency stop")])
def test_stop_does_not_contradict_an_unconfirmed_stop(desk, simulated, said):
    desk.context.alarms.sound(AlarmEntry(message("stop-unconfirmed"), simulated=simulated))
    desk.window.stop_button.click()
    assert said in desk.banner


def test_alarms_are_listed_once_and_leave_the_stand_readable(desk):
    page, alarms = desk.page("station"), desk.context.alarms
    desk.until(lambda: page.panel.frame, 30)
    causes = [message("stop-unconfirmed"), message("booster-left-on")] * 2
    for cause in (*causes, message("output-unconfirmed", name="valve"), message("drive-fault")):
        alarms.sound(AlarmEntry(cause, "Stand 1", simulated=True))
    desk.settle()
    assert (desk.window.alarm.text().count("NOT CONFIRMED"), len(alarms.entries)) == (1, 4)
    for part in (page.panel.readouts, page.hands, page.panel.mimic):
        assert part.height() >= max(part.minimumSizeHint().height(), 100)
    assert page.panel.mimic.height() >= 172
    desk.click(desk.window.silence)
    assert page.alarms.isVisible()
