"""The energy-efficiency class, from borders that the plant enters. It changes no verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from processing.acceptance.performance import Performance
from processing.acceptance.rules import ClassBorder, within
from processing.spelling import fold
from processing.stage import Quantity, StageType


@dataclass(frozen=True)
class EnergyClass:
    # "below" the lowest class, which `name` then is; or why there is no class.
    outcome: Literal["reached", "below", "no-housing", "no-borders"]
    name: str | None = None
    # At the nominal flow, and the least that the named class needs.
    efficiency: float | None = None
    border: float | None = None


def energy_class(
    borders: Sequence[ClassBorder], housing: str | None, stage: StageType, performance: Performance
) -> EnergyClass:
    if not housing:
        return EnergyClass("no-housing")
    flow = stage.nominal_flow
    own = [b for b in borders if fold(b.housing) == fold(housing) and b.covers(flow)]
    if not own:
        return EnergyClass("no-borders")
    efficiency = float(performance.value(Quantity.EFFICIENCY, flow)[0])
    reached = [border for border in own if within(efficiency, border.lowest, None)]
    if reached:
        best = max(reached, key=lambda border: border.lowest)
        return EnergyClass("reached", best.name, efficiency, best.lowest)
    lowest = min(own, key=lambda border: border.lowest)
    return EnergyClass("below", lowest.name, efficiency, lowest.lowest)
