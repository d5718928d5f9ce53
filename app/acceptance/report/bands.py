"""Where a rule set's tolerances lie on a plot."""

from dataclasses import dataclass

import numpy as np

from processing.acceptance import RuleSet
from processing.acceptance.rules import Band, Cross, EfficiencyPoints, Where
from processing.curves import Array
from processing.stage import Quantity, StageType

_BAND_POINTS = 60
# A limit at one flow is drawn as a dash this wide, as a share of that flow.
_DASH = 0.04


@dataclass(frozen=True)
class Tolerance:
    """Lines in SI. With `filled`, two of them over the same flows bound a band."""

    lines: list[tuple[Array, Array]]
    filled: bool = False


def tolerances(stage: StageType, rules: RuleSet, quantity: Quantity) -> list[Tolerance]:
    found = []
    for criterion in rules.criteria:
        if isinstance(criterion, Band | EfficiencyPoints) and criterion.quantity is quantity:
            found.append(_band(stage, criterion, _flow_at(stage, criterion.where)))
        elif isinstance(criterion, Cross) and quantity is Quantity.HEAD:
            found.append(_cross(stage, criterion, _flow_at(stage, criterion.where)))
    return found


def _flow_at(stage: StageType, where: Where) -> float:
    return stage.best_flow if where is Where.BEST else stage.nominal_flow


def _band(stage: StageType, band: Band | EfficiencyPoints, at: float) -> Tolerance:
    if band.where is Where.RANGE:
        flows = np.linspace(*stage.working_range, _BAND_POINTS)
        values = stage.curve(band.quantity, flows)
    else:
        flows = at * np.array([1 - _DASH, 1 + _DASH])
        values = np.repeat(stage.curve(band.quantity, at), 2)
    limits = [limit for limit in (band.lower, band.upper) if limit is not None]
    scale = values if isinstance(band, Band) else 1.0
    return Tolerance([(flows, values + limit * scale) for limit in limits], len(limits) == 2)


def _cross(stage: StageType, cross: Cross, at: float) -> Tolerance:
    if cross.where is not Where.RANGE:
        head = stage.head(at)
        flow_bar = (at * (1 + np.array(cross.flow)), np.repeat(head, 2))
        return Tolerance([flow_bar, (np.full(2, at), head * (1 + np.array(cross.head)))])
    flows = np.linspace(*stage.working_range, _BAND_POINTS)
    edges = []
    for side, outer in ((0, np.minimum), (1, np.maximum)):
        shifted = stage.head(np.clip(flows / (1 + cross.flow[side]), *stage.span))
        edges.append((flows, outer(stage.head(flows) * (1 + cross.head[side]), shifted)))
    return Tolerance(edges, filled=True)
