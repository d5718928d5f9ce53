"""Any flow in a target's window leaves the Council's rules on flows within reach."""

import random

import pytest

from app.files.rules import load_rules, shipped_rules
from processing.acceptance.targets import Targets
from tests.support.catalogue import sound_stages
from tests.support.pumps import COUNCIL, EXAMPLE, judged, reading_at

_OF_FLOWS = (
    "distinct_flows",
    "range_points",
    "range_step",
    "nominal_point",
    "range_ends",
    "points_near_nominal",
)


def broken_rules(stage, rules, pick):
    targets, taken = Targets(stage, rules), [0.0]
    while target := targets.next(taken):
        assert target.low <= target.aim <= target.high
        taken.append(pick(target.low, min(target.high, max(target.aim, stage.flows[-1]))))
        assert len(taken) < 60
    readings = [reading_at(stage, flow) for flow in taken]
    readings.append(reading_at(stage, stage.flows[-1] * 1.02, valve_open=True))
    codes = [f.message.code for f in judged(readings, stage=stage, rules=rules).violations]
    return [code for code in codes if code.removeprefix("violated-") in _OF_FLOWS]


@pytest.mark.parametrize("name", shipped_rules())
@pytest.mark.parametrize("pick", [min, max, random.Random(1).uniform])
def test_under_every_shipped_rule_set(name, pick):
    assert broken_rules(EXAMPLE, load_rules(name), pick) == []


@pytest.mark.parametrize("pick", [min, max, random.Random(2).uniform])
def test_for_every_real_stage_type(reference_data, pick):
    found = {s.name: broken_rules(s, COUNCIL, pick) for s in sound_stages(reference_data)}
    assert {name: codes for name, codes in found.items() if codes} == {}
