from dataclasses import replace
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from app.files.rules import load_rules, shipped_rules
from processing.acceptance import plan_flows
from tests.support.pumps import COUNCIL, DAY, EXACT, judged, reading_at

RULE_SETS = [load_rules(name) for name in shipped_rules()]


def measured_as_planned(stage, rules, misses):
    plan = plan_flows(stage, rules)
    steered = [q + plan.tolerance * miss for q, miss in zip(plan.flows[1:], misses, strict=False)]
    taken = [reading_at(stage, flow) for flow in (0.0, *steered)]
    return [*taken, reading_at(stage, stage.flows[-1], valve_open=True)]


@settings(max_examples=250)
@given(
    low=st.floats(8, 170),
    width=st.floats(0.001, 1),
    place=st.one_of(st.sampled_from([0.0, 1.0]), st.floats(0, 1)),
    rules=st.one_of(st.just(COUNCIL), st.sampled_from(RULE_SETS)),
    random=st.randoms(use_true_random=False),
)
@example(low=99.9, width=0.001, place=0.5, rules=COUNCIL, random=Random(1))
def test_any_plan_meets_its_rules_even_when_the_valve_misses(low, width, place, rules, random):
    high = low + width * (195 - low)
    nominal = min(low + place * (high - low), high)
    stage = replace(EXACT, nominal_flow=nominal / DAY, working_range=(low / DAY, high / DAY))
    plan = plan_flows(stage, rules)
    assert plan.flows[0] == 0
    assert list(plan.flows) == sorted(set(plan.flows))
    assert plan.tolerance >= 0.001 * low / DAY
    misses = [random.choice((-1, 1)) for _ in plan.flows]
    assert judged(measured_as_planned(stage, rules, misses), rules, stage=stage).violations == ()


def test_a_curve_that_ends_at_the_ranges_end():
    stage = replace(
        EXACT,
        flows=EXACT.flows[:4],
        heads=EXACT.heads[:4],
        powers=EXACT.powers[:4],
        working_range=(80 / DAY, 150 / DAY),
    )
    assert judged(measured_as_planned(stage, COUNCIL, [0] * 99), stage=stage).verdict == "PASS"


def test_the_plan_names_the_range_and_the_nominal_flow_and_runs_in_at_the_left_end():
    plan = plan_flows(EXACT, COUNCIL)
    assert {80, 100, 120} <= {round(flow * DAY, 6) for flow in plan.flows}
    assert plan.run_in_flow * DAY == pytest.approx(80)
