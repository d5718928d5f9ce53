"""The verdict rests on the points in the range, and its curves must describe them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

from app.files.rules import load_rules
from processing.acceptance import Conditions, RuleSet, evaluate
from processing.acceptance.rules import Band
from processing.stage import Quantity
from tests.support.catalogue import every_sound_stage, planned_flows, planned_test, real_tests
from tests.support.pumps import COUNCIL, DAY, EXACT, EXAMPLE, judged, reading_at, readings

# For the example stage, whose range is 60 to 105 m³/day.
USUAL = (0, 15, 30, 45, 60, 65, 70, 75, 80, 86, 92, 99, 105, 120, 135, 150)


def pump(flows=USUAL, level=1.0, off=None, stage=EXAMPLE, rules=COUNCIL):
    """`off` multiplies the head at some of the flows."""
    taken = [reading_at(stage, q / DAY, level * (off or {}).get(q, 1), level) for q in flows]
    return judged(taken, rules, stage=stage)


def flagged(result):
    return [round(result.performance.points[n].flow * DAY, 1) for n in result.performance.stray]


@pytest.mark.parametrize("flow", USUAL[4:13])
@pytest.mark.parametrize("share", [0.1, 0.85, 0.96, 1.04])
def test_a_bad_point_in_the_range_voids_the_test_and_is_named_alone(flow, share):
    result = pump(off={flow: share})
    assert (result.verdict, flagged(result)) == ("INVALID", [flow])
    [finding] = result.violations
    assert (finding.clause, finding.message.values["value"]) == ("3.3.3", approx(abs(share - 1)))


def test_a_point_under_two_per_cent_from_its_curve_is_scatter():
    assert (pump(off={80: 0.981}).verdict, pump(off={80: 0.975}).verdict) == ("PASS", "INVALID")


def test_a_bad_power_is_found_too():
    taken = readings()
    taken[5] = reading_at(EXACT, 100 / DAY, power=1.06)
    [finding] = judged(taken).violations
    assert (finding.message.values["number"], finding.message.values["quantity"]) == (6, "power")


@pytest.mark.parametrize("flow", [15, 45, 58, 108, 120, 135])
@pytest.mark.parametrize("share", [0.1, 0.7])
def test_a_bad_point_outside_the_range_moves_nothing(flow, share):
    result = pump(sorted({*USUAL, flow}), 0.952, {flow: share})
    assert (result.verdict, flagged(result)) == ("PASS", [flow])
    assert result.criteria[0].worst == approx(-0.048)


def test_a_bad_further_point_is_left_out_though_it_is_the_nearest_to_the_end():
    flows = [62 if flow == 60 else flow for flow in USUAL]
    result = pump([*flows, 58.5], off={58.5: 0.85})
    assert (result.verdict, flagged(result)) == ("PASS", [58.5])
    needed = pump([58.5 if flow == 60 else flow for flow in USUAL], off={58.5: 0.85})
    assert (needed.verdict, flagged(needed)) == ("INVALID", [58.5])


@given(st.floats(57, 59.99) | st.floats(105.01, 110.25))
@example(110.0)
def test_a_further_point_in_a_margin_voids_nothing(flow):
    assert pump((0, 20, 40, 62, 71, 80, 89, 95, 100, 130, 150, flow)).verdict == "PASS"


def test_repeated_points_share_one_vote():
    off = {80: 0.985}
    once, often = pump(off=off), pump([*USUAL, *[60, 105] * 10], off=off)
    assert often.criteria[0].worst == approx(once.criteria[0].worst)


def test_a_curve_does_not_swing_on_its_way_to_the_ends_of_the_range():
    flows = (0, 30, 45, 62.9, 69, 75, 81, 87, 93, 100, 120, 150)
    result = pump(flows, off={81: 0.981})
    assert (result.verdict, result.criteria[0].worst) == ("PASS", approx(0, abs=0.012))


def test_points_that_the_allowed_degree_cannot_follow_void_the_test():
    flows = (0, 30, 45, *range(60, 106, 3), 120, 150)
    wave = {q: 1 + 0.12 * (x**3 - 0.6 * x) for q in flows[3:-2] for x in [(q - 82.5) / 22.5]}
    assert pump(flows, off=wave).verdict == "PASS"
    assert pump(flows, off=wave, rules=replace(COUNCIL, degree=2)).verdict == "INVALID"


def test_on_a_steep_curve_the_scatter_of_flow_is_allowed_for():
    # At 160 m³/day the head falls by 3.6 % for each per cent of flow.
    steep = replace(EXACT, nominal_flow=150 / DAY, working_range=(130 / DAY, 170 / DAY))
    flows = (0, 50, 100, *range(130, 171, 5), 200)
    verdicts = [pump(flows, off={160: share}, stage=steep).verdict for share in (0.97, 0.94)]
    assert verdicts == ["PASS", "INVALID"]


def test_a_smooth_sag_in_the_range_is_the_pumps_own():
    result = pump(off={q: 0.94 + 0.05 * ((q - 82) / 23) ** 2 for q in USUAL[4:13]})
    assert (result.verdict, result.criteria[0].worst) == ("FAIL", approx(-0.06, abs=1e-3))


def test_a_rule_set_with_no_checks_still_needs_curves_that_describe_the_points():
    bare = RuleSet("bare", "", (Band("x", Quantity.HEAD, -0.05, 0.05),))
    assert [f.clause for f in pump(off={80: 0.85}, rules=bare).violations] == ["data"]
    # With no point near the right end, the next one beyond it carries the curve there.
    flows = (0, 30, 60, 65, 70, 75, 80, 120, 150)
    sagging = pump(flows, off={q: 1 - 0.12 * ((q - 60) / 60) ** 2 for q in flows}, rules=bare)
    assert (sagging.verdict, sagging.criteria[0].at_flow * DAY) == ("FAIL", approx(105))


def test_three_points_in_the_range_are_enough_for_the_api_rules():
    result = pump((0, 60, 80, 105, 150), 0.97, rules=load_rules("api-rp-11s2"))
    assert (result.verdict, result.criteria[0].worst) == ("PASS", approx(-0.03, abs=0.002))


def test_no_head_at_all_is_impossible_data_and_keeps_its_figures_finite():
    *taken, last = readings(head=0.0)
    result = judged([*taken, replace(last, valve_open=True)])
    assert (result.verdict, result.criteria[0].worst) == ("INVALID", approx(-1))
    assert [finding.clause for finding in result.violations] == ["data"]
    assert all(np.isfinite(outcome.uncertainty or 0) for outcome in result.criteria)


@pytest.mark.parametrize(("head", "verdict"), [(0.955, "PASS"), (0.945, "FAIL")])
def test_every_real_stage_type_is_judged_rightly_beside_the_limit(reference_data, head, verdict):
    stages = every_sound_stage(reference_data)
    assert {judged(planned_test(own, head), stage=own).verdict for own in stages} == {verdict}


def test_a_low_nominal_point_voids_the_test_of_every_real_stage_type(reference_data):
    for stage in every_sound_stage(reference_data):
        misses = np.abs(planned_flows(stage) - stage.nominal_flow)
        result = judged(planned_test(stage, np.where(misses == misses.min(), 0.85, 1)), stage=stage)
        assert (result.verdict, result.performance.stray) == ("INVALID", (misses.argmin(),))


def test_no_real_bench_point_is_called_stray(reference_data):
    results = [
        evaluate(own, Conditions(3), stage, COUNCIL) for stage, own in real_tests(reference_data)
    ]
    assert [result.performance.stray for result in results] == [()] * 12
