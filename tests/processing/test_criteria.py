"""Each limit from both sides, and on the limit itself."""

from dataclasses import replace

import pytest
from pytest import approx

from app.files.rules import load_rules, shipped_rules
from processing.acceptance import Errors, RuleSet
from processing.acceptance.rules import Band, VibrationLimit
from processing.stage import Quantity
from tests.support.pumps import DAY, EXACT, FLOWS, judged, reading_at, readings

DENSE = (0, 30, 55, 80, 88, 92, 96, 100, 104, 108, 114, 120, 150, 175, 200)


def outcome(result, clause):
    return next(criterion for criterion in result.criteria if criterion.clause == clause)


@pytest.mark.parametrize(
    ("clause", "pump", "worst", "ok"),
    [
        ("4.3", {"head": 1.05}, 0.05, True),
        ("4.3", {"head": 1.05004}, 0.05004, False),
        ("4.3", {"head": 0.95, "power": 0.95}, -0.05, True),
        ("4.3", {"head": 0.94996, "power": 0.95}, -0.05004, False),
        ("4.4", {"power": 1 / 0.95}, -0.05, True),
        ("4.4", {"power": 1 / 0.9499}, -0.0501, False),
        ("4.4", {"head": 1.04, "power": 0.93}, 1.04 / 0.93 - 1, True),
        ("4.5", {"vibration": (1e-3, 4e-3)}, 4e-3, True),
        ("4.5", {"vibration": (1e-3, 4.001e-3)}, 4.001e-3, False),
        ("4.6", {"power": 1.08, "head": 1.04}, 0.08, True),
        ("4.6", {"power": 1.0801, "head": 1.04}, 0.0801, False),
        ("4.6", {"power": 0.92}, -0.08, True),
        ("4.6", {"power": 0.9199}, -0.0801, False),
    ],
)
def test_the_councils_limits(clause, pump, worst, ok):
    result = judged(readings(**pump))
    assert outcome(result, clause).worst == approx(worst)
    assert [c.clause for c in result.criteria if not c.ok] == ([] if ok else [clause])
    assert result.verdict == ("PASS" if ok else "FAIL")


def test_the_worst_place_may_lie_between_the_points():
    # −5.2 % at 95 m³/day, and −4.9 % at the points on either side.
    def sag(flow):
        return 0.948 + 0.003 * ((flow - 95) / 5) ** 2

    flows = (80, 85, 90, 100, 105, 110, 115, 120)
    taken = [reading_at(EXACT, flow / DAY, head=sag(flow)) for flow in flows]
    head = outcome(judged(taken), "4.3")
    assert (head.ok, head.worst, head.at_flow * DAY) == (False, approx(-0.052), approx(95, abs=0.1))


def test_deviations_outside_the_working_range_do_not_count():
    taken = [reading_at(EXACT, q / DAY, power=1 + 0.2 * ((q - 100) / 100) ** 2) for q in FLOWS]
    assert outcome(judged(taken), "4.6").worst == approx(0.008)


def test_vibration_counts_at_every_point_even_outside_the_range():
    taken = readings()
    taken[0] = replace(taken[0], vibration=(4.2e-3,))
    vibration = outcome(judged(taken), "4.5")
    assert (vibration.ok, vibration.at_flow) == (False, 0)


def test_criteria_reach_only_as_far_as_the_measured_flows():
    partial = judged(readings((0, 30, 55, 80, 90), head=0.9))
    assert (partial.verdict, outcome(partial, "4.3").ok) == ("INVALID", False)
    assert outcome(partial, "4.3").at_flow * DAY <= 90.001
    assert outcome(judged(readings((0, 30, 55))), "4.3").ok is None


@pytest.mark.parametrize(
    ("head", "ok", "marginal"),
    [(0.99, True, False), (0.96, True, True), (0.94, False, True), (0.92, False, False)],
)
def test_uncertainty_marks_a_criterion_marginal_and_leaves_the_verdict(head, ok, marginal):
    # 80 kPa is 1.2 to 1.6 % of the pressure rise over the range.
    result = judged(readings(head=head, power=head, instrument_errors=Errors(outlet_pressure=80e3)))
    assert (outcome(result, "4.3").ok, outcome(result, "4.3").marginal) == (ok, marginal)
    assert result.verdict == judged(readings(head=head, power=head)).verdict


def test_a_flow_error_counts_through_the_curves_slope():
    # The head falls by 0.048 m per m³/day at 120 m³/day, where it is 5.12 m.
    taken = [
        reading_at(EXACT, q / DAY, head=1 - q / 1e5, instrument_errors=Errors(flow=2 / DAY))
        for q in FLOWS
    ]
    assert outcome(judged(taken), "4.3").uncertainty == approx(2 * 0.048 / 5.12, rel=2e-3)


@pytest.mark.parametrize(
    "criterion", [Band("x", Quantity.HEAD, -0.05, 0.05), VibrationLimit("x", 4e-3)]
)
def test_a_rule_set_with_no_checks_still_passes_nothing_unmeasured(criterion):
    result = judged(readings((0, 40, 80, 90), vibration=()), RuleSet("bare", "", (criterion,)))
    assert result.verdict == "INVALID"
    assert [finding.message.code for finding in result.violations] == ["not-judged"]


@pytest.mark.parametrize("name", shipped_rules())
def test_a_perfect_pump_passes_every_shipped_rule_set(name):
    assert judged(readings(DENSE), load_rules(name)).verdict == "PASS"


# With the head scaled by k, the guaranteed 6 m comes at Q = √((8 − 6/k)/2e-4).
@pytest.mark.parametrize(
    ("rules", "head", "ok"),
    [
        ("iso9906-2b", 0.9513, True),  # the flow bar would be cut at −8.0 %; the head bar holds
        ("iso9906-2b", 0.9499, False),
        ("iso9906-2b", 1.058, True),  # misses the head bar, but cuts the flow bar at +7.9 %
        ("iso9906-2b", 1.060, False),  # +8.2 %
        ("iso9906-1u", 1.0, True),
        ("iso9906-1u", 0.999, False),
        ("iso9906-1u", 1.075, True),  # flow +9.97 %
        ("iso9906-1u", 1.076, False),
        ("gost6134-1", 0.97, True),
        ("gost6134-1", 0.969, False),  # flow −4.9 %
    ],
)
def test_one_bar_of_the_cross_is_enough(rules, head, ok):
    assert outcome(judged(readings(DENSE, head=head), load_rules(rules)), "head-flow").ok is ok


def test_iso_efficiency_is_read_where_the_ray_meets_the_curve():
    # 0.96·(8 − 2e-4·Q²) = 0.06·Q at Q = 97.549, where the head is 5.8530 m.
    efficiency = outcome(judged(readings(DENSE, head=0.96), load_rules("iso9906-2b")), "efficiency")
    assert efficiency.at_flow * DAY == approx(97.549, abs=2e-3)
    assert efficiency.worst == approx(97.549 * 5.8530 / 600 - 1, abs=1e-4)


@pytest.mark.parametrize(
    ("pump", "failed"),
    [
        ({"head": 0.951, "power": 0.951}, []),
        ({"head": 0.949, "power": 0.949}, ["head-flow"]),
        ({"head": 0.96, "power": 0.96 / 0.9}, []),
        ({"head": 0.96, "power": 0.96 / 0.899}, ["efficiency"]),
        ({"power": 1.081}, ["power"]),
    ],
)
def test_api_limits(pump, failed):
    result = judged(readings(**pump), load_rules("api-rp-11s2"))
    assert [criterion.clause for criterion in result.criteria if not criterion.ok] == failed


def test_the_api_band_forgives_a_shift_in_flow_where_the_curve_is_steep():
    # At 120 m³/day, 4.8 % less flow is 5.8 % less head.
    taken = [replace(reading, flow=reading.flow * 0.952) for reading in readings(range(0, 201, 5))]
    assert outcome(judged(taken), "4.3").ok is False
    assert outcome(judged(taken, load_rules("api-rp-11s2")), "head-flow").ok is True
