"""Each procedure rule from both sides."""

from dataclasses import replace
from datetime import date

import pytest

from app.files.rules import load_rules
from processing.acceptance import Facts, Instrument
from processing.acceptance.rules import DESIGN
from tests.support.pumps import DAY, EXACT, FLOWS, judged, reading_at, readings

TODAY = date(2026, 6, 1)
CLASS_2 = {"flow": 0.03, "pressure": 0.03, "speed": 0.015, "power": 0.03, "vibration": 0.065}
ON_THE_LIMITS = Facts(
    tested_on=TODAY,
    instruments=tuple(Instrument(name, name, error, TODAY) for name, error in CLASS_2.items()),
    booster_capacity=240 / DAY,
    stand_vibration=1.5e-3,
    solids=2.5,
    oil=3.2e-3,
    filled=True,
    started_open=True,
    run_in=True,
    closed_to_open=True,
    accuracy={"flow": 0.025, "head": 0.025, "speed": 0.014, "power": 0.02},
    design=dict.fromkeys(DESIGN, True),
)


def broken(result):
    assert (result.verdict == "INVALID") == bool(result.violations)
    return [(f.clause, f.message.code.removeprefix("violated-")) for f in result.violations]


def flows(without=(), plus=()):
    return sorted({*FLOWS, *plus} - set(without))


def test_facts_on_their_limits_pass_with_nothing_unverified():
    result = judged(readings(), facts=ON_THE_LIMITS)
    assert (result.verdict, result.violations, result.unverified) == ("PASS", (), ())


@pytest.mark.parametrize(
    ("change", "clause", "rule"),
    [
        ({"booster_capacity": 239.9 / DAY}, "2.5", "booster_capacity"),
        ({"stand_vibration": 1.501e-3}, "2.6", "stand_vibration"),
        ({"solids": 2.501}, "3.1.1", "water_solids"),
        ({"oil": 3.201e-3}, "3.1.1", "water_oil"),
        *(
            ({name: False}, "3.3", name)
            for name in ("filled", "started_open", "run_in", "closed_to_open")
        ),
    ],
)
def test_a_fact_past_its_limit_voids_the_test_and_an_unknown_one_does_not(change, clause, rule):
    assert broken(judged(readings(), facts=replace(ON_THE_LIMITS, **change))) == [(clause, rule)]
    unknown = judged(readings(), facts=replace(ON_THE_LIMITS, **dict.fromkeys(change)))
    assert (unknown.verdict, [finding.clause for finding in unknown.unverified]) == (
        "PASS",
        [clause],
    )


@pytest.mark.parametrize("measures", CLASS_2)
def test_instruments_past_their_error_or_date(measures):
    def with_another(error, due):
        extra = Instrument("extra", measures, error, due)
        return judged(
            readings(),
            facts=replace(ON_THE_LIMITS, instruments=(*ON_THE_LIMITS.instruments, extra)),
        )

    assert broken(with_another(CLASS_2[measures] + 1e-5, TODAY)) == [("4.2", f"{measures}_error")]
    assert broken(with_another(0.001, date(2026, 5, 31))) == [("4.1", "calibration")]
    assert [finding.clause for finding in with_another(None, None).unverified] == ["4.1", "4.2"]


@pytest.mark.parametrize(
    ("name", "allowed", "refused", "violation"),
    [
        ("inlet_pressure", 147_099.75, 147_090.0, ("2.5", "inlet_pressure")),
        ("temperature", 40.0, 40.01, ("3.1.1", "water_temperature")),
        # Water is 1.75 mm²/s at about 0.7 °C.
        ("temperature", 1.0, 0.3, ("3.1.1", "water_viscosity")),
        ("viscosity", 1.75e-6, 1.751e-6, ("3.1.1", "water_viscosity")),
        ("density", 1050.0, 1050.1, ("3.1.1", "water_density")),
        ("speed", 0.8, 0.7999, ("3.4.4", "speed")),
        ("speed", 1.2, 1.2001, ("3.4.4", "speed")),
        ("vibration", (2e-3,), (), ("4.5", "vibration_measured")),
        ("vibration", (2e-3, 1e-3), (2e-3, None), ("4.5", "vibration_measured")),
    ],
)
def test_one_point_past_a_limit_voids_the_test(name, allowed, refused, violation):
    def with_one(value):
        taken = readings()
        taken[2] = reading_at(EXACT, FLOWS[2] / DAY, **{name: value})
        return judged(taken)

    assert broken(with_one(allowed)) == []
    assert broken(with_one(refused)) == [violation]


@pytest.mark.parametrize(
    ("allowed", "refused", "violation"),
    [
        (flows([30]), flows([30, 55]), ("3.4.1", "distinct_flows")),
        (flows([30, 55], [150.6]), flows([30, 55], [150.4]), ("3.4.1", "distinct_flows")),
        (flows([0], [1.0]), flows([0], [1.01]), ("3.4.1", "closed_valve")),
        # The head is a tenth of shut-off at 200·√0.9 = 189.74 m³/day.
        (flows([200], [189.74]), flows([200], [189.7]), ("3.4.1", "open_valve")),
        (flows([90], [92]), flows([90], [92.01]), ("3.4.1", "range_step")),
        (flows([100], [95, 106]), flows([100], [94.9, 106]), ("3.4.2", "nominal_point")),
        (flows([80], [84]), flows([80], [84.1]), ("3.4.2", "range_ends")),
        (flows([120], [114]), flows([120], [113.9]), ("3.4.2", "range_ends")),
        # A point just outside an end counts as inside.
        (
            flows([120, 110], [106, 113, 125]),
            flows([120, 110], [106, 113.9, 126]),
            ("3.4.1", "range_step"),
        ),
        (flows([80, 90], [76, 88]), flows([80, 90], [75.9, 86, 93]), ("3.4.2", "range_ends")),
        (
            flows(),
            flows([80, 90, 100, 110, 120], [83, 94, 104, 115, 160]),
            ("3.4.1", "range_points"),
        ),
    ],
)
def test_the_rules_on_flows(allowed, refused, violation):
    assert broken(judged(readings(allowed))) == []
    assert broken(judged(readings(refused))) == [violation]


def test_the_rules_look_at_reduced_flows():
    assert broken(judged(readings(speed=0.85))) == []


def test_a_valve_logged_open_counts_whatever_the_head():
    taken = readings(flows([200]))
    assert broken(judged(taken)) == [("3.4.1", "open_valve")]
    assert broken(judged([*taken[:-1], replace(taken[-1], valve_open=True)])) == []


def test_unknown_idle_torque_is_unverified():
    result = judged(readings(idle_torque=None), facts=ON_THE_LIMITS)
    assert (result.verdict, [finding.clause for finding in result.unverified]) == ("PASS", ["2.8"])


def test_a_violation_outweighs_a_failure_and_the_criteria_are_still_given():
    result = judged(readings(head=0.9, inlet_pressure=100e3))
    assert (result.verdict, result.criteria[0].ok) == ("INVALID", False)


def test_iso_grade_1_wants_five_points_near_the_guarantee_point():
    rules = load_rules("iso9906-1b")
    assert broken(judged(readings(flows(plus=[95, 105])), rules)) == []
    assert broken(judged(readings(flows(plus=[95])), rules)) == [("points", "points_near_nominal")]
