from dataclasses import replace

from app.acceptance.job import Job
from app.acceptance.live import advice
from processing.acceptance import Conditions, Facts, Instrument
from tests.support.pumps import COUNCIL, DAY, EXACT, STAGES, readings

JOB = Job(EXACT, Conditions(STAGES), COUNCIL)


def codes(findings):
    return [finding.message.code.removeprefix("violated-") for finding in findings]


def test_a_gap_is_warned_of_before_the_point_that_would_leave_it():
    taken = readings((0, 40, 80))
    assert codes(advice.about_next_point(JOB, taken, 91 / DAY)) == []
    assert codes(advice.about_next_point(JOB, taken, 93 / DAY)) == ["range_step"]
    assert codes(advice.about_next_point(JOB, taken[:2], 90 / DAY)) == ["range_ends"]
    assert codes(advice.about_next_point(JOB, [], 30 / DAY)) == ["closed_valve"]


def test_points_still_to_come_are_not_missed_until_the_end():
    taken = readings((0, 40), inlet_pressure=100e3)
    assert codes(advice.about_points(JOB, taken, all_taken=False)) == ["inlet_pressure"]
    assert "distinct_flows" in codes(advice.about_points(JOB, taken, all_taken=True))


def test_what_voids_a_test_before_it_starts():
    facts = Facts(instruments=(Instrument("v", "vibration"),))
    assert codes(advice.before_start(JOB, facts)) == []
    assert codes(advice.before_start(JOB, Facts())) == ["vibration_measured"]
    slow = replace(JOB, speed=0.7 * EXACT.speed)
    assert codes(advice.before_start(slow, replace(facts, oil=0.01))) == ["water_oil", "speed"]
