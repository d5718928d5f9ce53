"""Which points stand for the working range (3.4.1 and 3.4.2)."""

from collections.abc import Sequence

from processing.acceptance.rules import RuleSet, Subject, flow_resolution, within
from processing.curves import distinct_flows
from processing.stage import StageType

# No valve sets a flow exactly: a point that misses an end by this share of it was meant for it.
_AT_THE_END = 0.01


def needed_points(flows: Sequence[float], stage: StageType, rules: RuleSet) -> list[int]:
    """Indices of the points in the range, and of those in its margins that the test relies on.

    Any other point in a margin is a further one, which must not void a test that is valid.
    """
    needed = {n for n, flow in enumerate(flows) if within(flow, *stage.working_range)}
    spare = [n for n, q in enumerate(flows) if n not in needed and rules.counts_as_inside(stage, q)]
    for end in stage.working_range:
        miss = min((abs(flows[n] / end - 1) for n in needed), default=1.0)
        nearest = min(spare, key=lambda n: abs(flows[n] - end), default=None)
        if nearest is not None and not within(miss, None, rules.end_margin):
            needed.add(nearest)
    fewest = rules.lower(Subject.RANGE_POINTS) or 0
    spare = [n for n in spare if n not in needed]
    while needed and spare and count_flows([flows[n] for n in needed], stage) < fewest:
        low, high = min(flows[n] for n in needed), max(flows[n] for n in needed)
        spare.sort(key=lambda n: max(low - flows[n], flows[n] - high))
        needed.add(spare.pop(0))
    return sorted(needed)


def points_at_the_ends(
    flows: Sequence[float], stage: StageType, rules: RuleSet
) -> tuple[list[int], list[int]]:
    """The point nearest to each end: those that are on it, and those within its margin."""
    on_it, near_it = list[int](), list[int]()
    for end in stage.working_range:
        miss, nearest = min((abs(flow / end - 1), n) for n, flow in enumerate(flows))
        if within(miss, None, rules.end_margin):
            (on_it if miss <= _AT_THE_END else near_it).append(nearest)
    return on_it, near_it


def range_points(flows: Sequence[float], stage: StageType, rules: RuleSet) -> list[int]:
    """Indices of the points that answer for the range: a bad one among them voids the test."""
    return sorted(
        {*needed_points(flows, stage, rules), *points_at_the_ends(flows, stage, rules)[0]}
    )


def count_flows(flows: Sequence[float], stage: StageType) -> int:
    return len(distinct_flows(flows, flow_resolution(stage)))
