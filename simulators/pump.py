"""A simulated section of any stage type, at any speed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from processing.curves import Array
from processing.stage import REFERENCE_DENSITY, StageType
from simulators.options import PumpKind
from simulators.worn import Worn

_TABLE_POINTS = 2001
# A pump turned the wrong way still lifts, but poorly.
_BACKWARDS_HEAD = 0.45


@dataclass(frozen=True)
class Condition:
    """How the section differs from its catalogue."""

    head: float = 1.0
    power: float = 1.0
    vibration: float = 2.0e-3
    worn: Worn | None = None


CONDITIONS = {
    PumpKind.GOOD: Condition(head=0.993, power=1.004),
    PumpKind.LOW_HEAD: Condition(head=0.915, power=0.93),
    PumpKind.HIGH_POWER: Condition(head=1.0, power=1.12),
    PumpKind.VIBRATING: Condition(head=0.993, power=1.004, vibration=5.2e-3),
    PumpKind.WORN_SEAL: Condition(head=0.993, power=1.004, worn=Worn(leak=0.15)),
    PumpKind.WORN_GLAND: Condition(head=0.993, power=1.004, worn=Worn(relief=0.045)),
    PumpKind.WORN_BLADES: Condition(head=0.993, power=1.004, worn=Worn(widening=0.05)),
}


class Pump:
    def __init__(self, stage: StageType, stages: int, condition: Condition) -> None:
        self.stage, self.stages, self.condition = stage, stages, condition
        self.end_flow = stage.flows[-1]
        # Tables, because the stand's balance is solved thousands of times in a test.
        flows = np.linspace(0, self.end_flow, _TABLE_POINTS)
        self._heads: list[float] = self.true_head(flows).tolist()
        self._powers: list[float] = self.true_power(flows).tolist()
        self.top_head: float = max(self._heads)
        self.top_power: float = max(self._powers)

    def true_head(self, flow: Array) -> Array:
        """Of one stage, at the stage type's speed."""
        worn = self.condition.worn
        new = partial(self._extended, self.stage.head)
        return self.condition.head * (worn.head(self.stage, new, flow) if worn else new(flow))

    def true_power(self, flow: Array) -> Array:
        worn = self.condition.worn
        new = partial(self._extended, self.stage.power)
        return self.condition.power * (worn.power(self.stage, new, flow) if worn else new(flow))

    def _extended(self, curve: Callable[[Array], Array], flow: Array) -> Array:
        """A catalogue that starts above zero flow is continued along its tangent."""
        first, step = self.stage.flows[0], 1e-6 * self.end_flow
        at_first, beside = curve(np.array([first, first + step]))
        tangent = np.maximum(at_first + (beside - at_first) / step * (flow - first), at_first / 2)
        return np.where(flow < first, tangent, curve(flow))

    def head(self, flow: float, speed: float, *, backwards: bool = False) -> float:
        """Of the section. Past the curve's end, and at rest, the pump is a resistance."""
        ratio = speed / self.stage.speed
        beyond = flow / self.end_flow - ratio
        if beyond >= 0:
            end_slope = min((self._heads[-1] - self._heads[-2]) * (_TABLE_POINTS - 1), 0.0)
            head = ratio * (ratio * self._heads[-1] + end_slope * beyond)
            head -= self.top_head * beyond**2
        else:
            head = ratio**2 * _look_up(self._heads, flow / ratio / self.end_flow)
        return self.stages * (head * _BACKWARDS_HEAD if backwards and head > 0 else head)

    def torque(self, flow: float, speed: float, density: float) -> float:
        if speed <= 0:
            return 0.0
        ratio = speed / self.stage.speed
        power = ratio**3 * _look_up(self._powers, flow / ratio / self.end_flow)
        return self.stages * power * density / REFERENCE_DENSITY / speed


def _look_up(table: list[float], share: float) -> float:
    position = min(share, 1.0) * (len(table) - 1)
    index = min(int(position), len(table) - 2)
    return table[index] + (position - index) * (table[index + 1] - table[index])
