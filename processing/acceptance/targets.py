"""The next flow of a test, planned from the points in hand (clause 3.4).

The rules name only a few flows. Any other point may lie wherever the valve will hold it, so each
target is a window: the flows that leave every rule still within reach.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from processing.acceptance.planner import plan_flows
from processing.acceptance.rules import NEAR_NOMINAL, RuleSet, Subject, flow_resolution
from processing.stage import StageType

# A step is planned at no more than this share of the allowed one.
_USED = 0.87
_USUAL_MARGIN = 0.05
# A point may fall short of its aim by this share of the step to it, or go as far past.
_SHORT = 0.55
# Within a rule's limit by this share of the nominal flow, for rounding and the meter's zero.
_SAFE = 0.001


@dataclass(frozen=True)
class Target:
    aim: float
    low: float
    high: float
    # Whether a rule depends on it. Any other point only fills in the curve.
    needed: bool = True
    # A flow from here up to the window is a step on the way, and does no harm.
    least: float = math.inf

    @classmethod
    def around(cls, aim: float, tolerance: float) -> "Target":
        return cls(aim, aim - tolerance, aim + tolerance)

    def holds(self, flow: float) -> bool:
        return self.low <= flow <= self.high

    def allows(self, flow: float) -> bool:
        return min(self.low, self.least) <= flow <= self.high


class Targets:
    """Flows are reduced. Neither the closed valve nor the open one is a target."""

    def __init__(self, stage: StageType, rules: RuleSet) -> None:
        self._stage, self._rules, nominal = stage, rules, stage.nominal_flow
        self._plan = plan_flows(stage, rules).flows[1:]
        self._step = (rules.upper(Subject.RANGE_STEP) or 0.15) * nominal
        self._safe = _SAFE * nominal
        self._apart = flow_resolution(stage) + self._safe
        (low, high), ends = stage.working_range, rules.end_margin
        self._inside = low * (1 - ends), high * (1 + ends)
        middle = rules.upper(Subject.NOMINAL_POINT) or _USUAL_MARGIN
        named = ((low, ends), (nominal, middle), (high, ends))
        self._named = [Target.around(flow, margin * flow - self._safe) for flow, margin in named]
        near = nominal * (1 - NEAR_NOMINAL), nominal * (1 + NEAR_NOMINAL)
        # How many points each stretch needs; the open valve is one of the whole curve's.
        self._counts = [
            (near, int(rules.lower(Subject.POINTS_NEAR_NOMINAL) or 0)),
            (self._inside, int(rules.lower(Subject.RANGE_POINTS) or 0)),
            ((-math.inf, self._inside[1]), int(rules.lower(Subject.DISTINCT_FLOWS) or 0) - 1),
        ]

    def ahead(self, taken: Sequence[float], passed: float = 0.0) -> list[float]:
        """The aims still to come, rising. No aim up to `passed` is tried again."""
        last = max(taken, default=0.0)
        since = max(last, passed)
        aims = [
            flow
            for before, flow in pairwise((0.0, *self._plan))
            if flow > passed and flow - last > 0.5 * (flow - before)
        ]
        for named in self._unmet(taken):
            if named.high > since + self._apart and not any(map(named.holds, aims)):
                aims.append(max(named.aim, (since + named.high) / 2))
        aims = self._evened(last, sorted(aims), taken)
        # Once a named flow has been passed by, more points cannot save the test.
        missed = any(named.high < last for named in self._unmet(taken))
        for (low, high), count in [] if missed else self._counts:
            for _ in range(count - sum(low <= flow <= high for flow in (*taken, *aims))):
                edges = [max(since, low), *(q for q in aims if low < q < high), high]
                before, after = max(pairwise(edges), key=lambda gap: gap[1] - gap[0])
                if after - before > 2 * self._apart:
                    aims = sorted([*aims, (before + after) / 2])
        return [aim for aim in aims if aim > passed]

    def _evened(self, last: float, aims: list[float], taken: Sequence[float]) -> list[float]:
        """Within the range, equal steps lead from the last point to the next named flow."""
        named = [q for q in aims if any(one.holds(q) for one in self._unmet(taken))]
        if not (named and self._is_inside(last)):
            return aims
        goal = min(named, key=lambda q: abs(q - self._unmet([*taken])[0].aim))
        if self._rules.lower(Subject.POINTS_NEAR_NOMINAL) or goal < last:
            return aims
        steps = math.ceil((goal - last) / (_USED * self._step))
        even = [last + (goal - last) * (index + 1) / steps for index in range(steps)]
        return [*even, *(q for q in aims if q > goal)]

    def next(self, taken: Sequence[float], passed: float = 0.0) -> Target | None:
        aims = self.ahead(taken, passed)
        if not aims:
            return None
        last, (aim, *later) = max(taken, default=0.0), aims
        low = max(aim - _SHORT * (aim - last), last + self._apart)
        high = aim + _SHORT * (later[0] - aim) if later else math.inf
        unmet = [named for named in self._unmet(taken) if named.high > low]
        if not unmet and aim > self._inside[1]:
            # A point that fell just inside the range's margin could break the rule on steps.
            return Target(
                aim, max(low, min(self._inside[1] + 5 * self._safe, aim)), math.inf, False
            )
        if unmet:
            if unmet[0].holds(aim):
                low, high = max(low, unmet[0].low), max(high, unmet[0].high)
            elif aim < self._inside[0]:
                low, high = last + 0.3 * (aim - last), math.inf
            high = min(high, unmet[0].high)
        if self._is_inside(last):
            high = min(high, last + self._step - self._safe)
        for (first, top), count in self._counts:
            if (lacking := count - sum(first <= flow <= top for flow in taken)) > 0:
                high = min(high, max(top - self._safe - (lacking - 1) * 3 * self._apart, aim))
        target = _centred(aim, low, high, needed=self._is_inside(aim))
        return replace(target, least=last + 3 * self._apart)

    def again(self, flow: float, others: Sequence[float]) -> Target:
        """For taking a point anew between its neighbours."""
        before = max((q for q in others if q < flow), default=0.0)
        after = min((q for q in others if q > flow), default=math.inf)
        low, high = before + self._apart, after - self._apart
        if self._is_inside(flow):
            low, high = max(low, self._inside[0]), min(high, self._inside[1])
            if self._is_inside(before):
                high = min(high, before + self._step - self._safe)
            if self._is_inside(after):
                low = max(low, after - self._step + self._safe)
        for named in self._unmet(others):
            if named.holds(flow):
                low, high = max(low, named.low), min(high, named.high)
        return _centred(flow, min(low, flow), max(high, flow), needed=self._is_inside(flow))

    def _unmet(self, taken: Sequence[float]) -> list[Target]:
        return [named for named in self._named if not any(map(named.holds, taken))]

    def _is_inside(self, flow: float) -> bool:
        return self._inside[0] <= flow <= self._inside[1]


def _centred(aim: float, low: float, high: float, *, needed: bool) -> Target:
    """An aim at the window's edge would be missed half the time."""
    low = min(low, high)
    room = 0.3 * (high - low) if math.isfinite(high) else 0.0
    return (
        Target(min(max(aim, low + room), high - room), low, high, needed)
        if needed
        else Target(min(max(aim, low), high), low, high, False)
    )
