"""Impossible data from both sides of each border, and what a failure's pattern suggests."""

from dataclasses import replace

import pytest
from pytest import approx

from app.files.rules import load_rules
from processing.acceptance import Conditions, evaluate
from tests.support.pumps import COUNCIL, DAY, EXACT, FLOWS, STAGES, judged, reading_at, readings


def causes(result):
    assert (result.verdict == "INVALID") == bool(result.violations)
    return [finding.message.code for finding in result.violations]


def under(taken=None, rules=COUNCIL, stages=STAGES, **conditions):
    return causes(evaluate(taken or readings(), Conditions(stages, **conditions), EXACT, rules))


@pytest.mark.parametrize(
    ("possible", "impossible", "code"),
    [
        # The stage's efficiency peaks at 58.1 % among these flows.
        ({"power": 0.59}, {"power": 0.58}, "efficiency-impossible"),
        ({"head": 0.76, "power": 0.76}, {"head": 0.74, "power": 0.74}, "impossible-stages"),
        ({"head": 1.24, "power": 1.24}, {"head": 1.26, "power": 1.26}, "impossible-stages"),
        ({"head": 0.5, "power": 0.7}, {"head": 0.5, "power": 0.55}, "impossible-stages"),
        ({"head": 0.46}, {"head": 0.44}, "hint-gross"),
        ({"power": 2.1}, {"power": 2.3}, "hint-gross"),
        ({"vibration": (0.1e-3,)}, {"vibration": (0.09e-3,)}, "impossible-vibration"),
        ({"vibration": (2e-3, 2e-3)}, {"vibration": (2e-3, 0.0)}, "impossible-vibration"),
        # Water at 20 °C is 998.2 kg/m³.
        ({"density": 989.0}, {"density": 988.0}, "impossible-density"),
        # And 992.2 kg/m³ at 40 °C, the warmest that the rules allow.
        (
            {"density": 983.0, "temperature": None},
            {"density": 982.0, "temperature": None},
            "impossible-density",
        ),
    ],
)
def test_impossible_readings(possible, impossible, code):
    assert (under(readings(**possible)), under(readings(**impossible))) == ([], [code])


def test_an_impossible_stand():
    assert under(gauge_height=-3.0) == []
    assert under(gauge_height=-3.1) == ["impossible-height"]
    # 200 m³/day runs at 29.5 m/s in a bore of 10 mm, and at 36.4 m/s in one of 9 mm.
    assert (under(bores=(0.01, 0.01)), under(bores=(0.009, 0.009))) == ([], ["impossible-bore"])


def test_rules_with_no_limits_on_water_or_vibration():
    iso, flows = load_rules("iso9906-2b"), FLOWS
    assert under(readings(flows, density=1150.0, vibration=(0.0,)), iso) == []
    assert under(readings(flows, density=1300.0), iso) == ["impossible-density"]


def test_an_open_valve_must_pass_the_highest_flow():
    def opened_at(index):
        taken = readings(FLOWS[:-1])
        taken[index] = replace(taken[index], valve_open=True)
        return under(taken)

    assert (opened_at(-1), opened_at(5)) == ([], ["violated-open_valve"])
    assert opened_at(0) == ["impossible-open-valve", "violated-open_valve"]


@pytest.mark.parametrize(
    ("pump", "verdict"),
    [
        ({"power": 1.06}, "INVALID"),
        ({"power": 1.15}, "INVALID"),
        ({"power": 0.85}, "FAIL"),
        ({"power": 1.1, "head": 0.93}, "FAIL"),
        ({"power": 1.1, "vibration": (5e-3,)}, "FAIL"),
    ],
)
def test_a_missing_idle_torque_voids_only_a_failure_that_it_could_explain(pump, verdict):
    assert judged(readings(**pump)).verdict == "FAIL"
    result = judged(readings(**pump, idle_torque=None))
    assert result.verdict == verdict
    assert [finding.clause for finding in result.violations] == ["2.8"] * (verdict == "INVALID")


@pytest.mark.parametrize(
    ("pump", "hints"),
    [
        ({"head": 0.92, "power": 0.92}, ["both-low"]),
        ({"head": 1.1, "power": 1.1}, ["both-high"]),
        ({"head": 0.92}, ["head-low"]),
        ({"head": 1.07}, ["head-high"]),
        ({"power": 1.1}, ["power-high"]),
        ({"power": 0.9}, ["power-low"]),
        ({"head": 0.96, "power": 1.04}, ["losses"]),
        ({"head": 0.5}, ["gross"]),
        ({"vibration": (5e-3,)}, ["vibration"]),
        ({"head": 0.96, "power": 0.96}, []),
        ({"head": 0.9, "inlet_pressure": 1e5}, []),
    ],
)
def test_a_failure_says_what_its_pattern_suggests(pump, hints):
    assert [said.code.removeprefix("hint-") for said in judged(readings(**pump)).hints] == hints


def test_the_hint_counts_the_stages_and_sees_a_leak():
    [said] = judged(readings(head=0.92, power=0.92)).hints
    assert said.values == {"size": approx(0.08), "stated": 100, "fit": 92}
    leaking = [replace(reading_at(EXACT, (q + 10) / DAY), flow=q / DAY) for q in FLOWS]
    assert [said.code for said in judged(leaking).hints] == ["hint-head-low"]
    steep = [reading_at(EXACT, q / DAY, head=1 - (q - 80) / 500) for q in FLOWS]
    assert [said.code for said in judged(steep).hints] == ["hint-steeper"]
