"""Choosing the flows of a test so that it meets a rule set (clause 3.4)."""

import math
from dataclasses import dataclass
from itertools import pairwise

from processing.acceptance.rules import NEAR_NOMINAL, RuleSet, Subject, flow_resolution
from processing.stage import StageType

# The polynomials want this much even from a rule set that asks for less.
_FEWEST_FLOWS = 10
_FEWEST_IN_RANGE = 5
_WIDEST_STEP = 0.12
_STEPS_OVER_CURVE = 9
# Plan this much of each allowance, and leave the rest to the valve.
_USED = 0.8
# The share of the margins beyond its ends that a narrow range may take.
_BORROWED = 0.6
# A valve cannot set apart flows closer than this share of the nominal one.
_NARROWEST_STEP = 0.015


@dataclass(frozen=True)
class Plan:
    """Flows at the stage type's speed. The test ends with one more point, at the open valve."""

    # Rising, from the closed valve.
    flows: tuple[float, ...]
    # The rules hold even if every flow is missed by this much.
    tolerance: float
    run_in_flow: float


def plan_flows(stage: StageType, rules: RuleSet) -> Plan:
    allowed_step = (rules.upper(Subject.RANGE_STEP) or _WIDEST_STEP) * stage.nominal_flow
    inside = _inside(stage, rules, _USED * allowed_step)
    first, last, end = inside[0], inside[-1], stage.flows[-1]
    stride = end / _STEPS_OVER_CURVE
    # A weak pump may not reach the flows above the range, so they are not counted on.
    fewest = max(_FEWEST_FLOWS, int(rules.lower(Subject.DISTINCT_FLOWS) or 0))
    below = _divide(0.0, first, max(math.ceil(first / stride), fewest - len(inside) - 1))
    above = _divide(last, end, round((end - last) / stride))[1:]
    flows = _bridge_margins([*below, *inside, *above, end], stage, rules, _USED * allowed_step)
    nearest = min(after - before for before, after in pairwise(flows))
    tolerance = min(
        (1 - _USED) / 2.5 * allowed_step,
        (nearest - flow_resolution(stage)) / 2.5,
        *(_room(inside, edge, rules.end_margin) for edge in stage.working_range),
        _room(inside, stage.nominal_flow, rules.upper(Subject.NOMINAL_POINT) or 1.0),
    )
    return Plan(tuple(flows), tolerance, run_in_flow=stage.working_range[0])


def _room(flows: list[float], target: float, margin: float) -> float:
    """How far the flow that stands for `target` may stray, and stay within the margin."""
    miss = min(abs(flow - target) for flow in flows)
    return _USED * (margin * target - max(miss, _BORROWED * margin * target))


def _inside(stage: StageType, rules: RuleSet, step: float) -> list[float]:
    nominal = stage.nominal_flow
    fewest = max(_FEWEST_IN_RANGE, int(rules.lower(Subject.RANGE_POINTS) or 0))
    low, high = stage.working_range
    # A narrow range borrows from the margins, which count as inside it.
    lacking = max(0.0, (fewest - 1) * _NARROWEST_STEP * nominal - (high - low)) / 2
    low -= min(lacking, _BORROWED * rules.end_margin * low)
    high = min(high + min(lacking, _BORROWED * rules.end_margin * high), stage.flows[-1])
    anchors = _anchors(low, high, stage, rules)
    counts = [math.ceil((b - a) / step - 1e-9) for a, b in pairwise(anchors)]
    while sum(counts) + 1 < fewest:
        widths = [(b - a) / n for (a, b), n in zip(pairwise(anchors), counts, strict=True)]
        counts[widths.index(max(widths))] += 1
    pieces = (_divide(a, b, n) for (a, b), n in zip(pairwise(anchors), counts, strict=True))
    return [*(flow for piece in pieces for flow in piece), anchors[-1]]


def _anchors(low: float, high: float, stage: StageType, rules: RuleSet) -> list[float]:
    """The flows that the rules name, without those that a neighbour can stand in for."""
    nominal = stage.nominal_flow
    wanted = [nominal]
    if near := int(rules.lower(Subject.POINTS_NEAR_NOMINAL) or 0):
        reach = 0.7 * NEAR_NOMINAL * nominal
        top = min(nominal + reach, stage.flows[-1] - _NARROWEST_STEP * nominal)
        wanted += [*_divide(nominal - reach, top, max(near - 1, 1)), top]
    same = min(_NARROWEST_STEP, (rules.upper(Subject.NOMINAL_POINT) or 1.0) / 2.5) * nominal
    anchors = [low, high]
    for flow in wanted:
        if all(abs(flow - anchor) > same for anchor in anchors):
            anchors.append(flow)
    return sorted(anchors)


def _bridge_margins(
    flows: list[float], stage: StageType, rules: RuleSet, step: float
) -> list[float]:
    """Keeps the step beside flows that land in the margins. Leaves out the last, open, one."""
    bridged: list[float] = []
    slack = step / 4
    for before, after in pairwise(flows):
        inner = min(before + slack, after), max(after - slack, before)
        both_inside = all(rules.counts_as_inside(stage, flow) for flow in inner)
        if after > before:
            steps = math.ceil((after - before) / step - 1e-9) if both_inside else 1
            bridged += _divide(before, after, steps)
    return bridged


def _divide(start: float, end: float, steps: int) -> list[float]:
    """Equal steps from `start`, without `end`."""
    return [start + (end - start) * index / steps for index in range(steps)]
