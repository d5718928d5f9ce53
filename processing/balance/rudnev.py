"""The first method: theoretical head from the power that fixed impellers take (eqs. 2 to 11)."""

from collections.abc import Sequence
from dataclasses import replace
from operator import add

from processing.balance import formulas
from processing.balance.estimates import Estimate, attempt, propagate
from processing.balance.interpolation import Through
from processing.balance.mechanical import Mechanical
from processing.balance.rows import Flag, Row, balance_row
from processing.balance.study import Point, Study

_FEWEST_FOR_POWER = 5


def fixed_rows(points: Sequence[Point], losses: Mechanical) -> list[Row]:
    rows = []
    for point in points:
        hydraulic = attempt(formulas.hydraulic_power, point.power, losses.friction, losses.disk)
        through_impeller = attempt(add, point.flow, point.leakage)
        head = attempt(formulas.head_from_power, hydraulic, through_impeller, point.density)
        # Here the head comes from the balance itself, so there can be no remainder.
        row = replace(balance_row(point, head, losses, fixed=True), remainder=None)
        row = row.flagged(Flag.NO_LEAKAGE, point.leakage is None)
        rows.append(row.flagged(Flag.ZERO_FLOW, point.leakage is not None and head is None))
    return rows


class FloatingHead:
    """A floating impeller's theoretical head, at the same flow through the impeller (eq. 9)."""

    def __init__(self, fixed: Sequence[Row], study: Study, seal_diameter: float) -> None:
        """At least one of the rows has a theoretical head."""
        self._density = study.density
        points = []
        for row in fixed:
            if row.theoretical_head and row.leakage:
                gain = propagate(
                    formulas.leakage_swirl_head, row.flow, row.leakage, study.speed, seal_diameter
                )
                points.append((row.flow + row.leakage, row.theoretical_head + gain))
        self.heads = Through(points)
        self._powers = Through(
            [(q, propagate(formulas.liquid_power, q, h, study.density)) for q, h in points]
        )

    def __call__(self, flow: Estimate) -> Estimate:
        # Near shut-off the head may climb as 1/Q, while the power stays smooth.
        if self.heads.count >= _FEWEST_FOR_POWER and self.heads.covers(flow.value):
            head = attempt(formulas.head_from_power, self._powers(flow), flow, self._density)
            return head or self.heads(flow)
        return self.heads(flow)


def overlaps(curve: Through, points: Sequence[Point]) -> bool:
    """Whether the points' span of flows meets the curve's. A single point is not a curve."""
    flows = [point.flow.value for point in points]
    meets = min(flows) <= curve.span[1] and max(flows) >= curve.span[0]
    return (meets and curve.count > 1) or any(map(curve.covers, flows))


def reaches(curve: Through, flow: float, *, overlapping: bool) -> bool:
    return curve.covers(flow) or (overlapping and curve.count > 1)


def floating_rows(points: Sequence[Point], head: FloatingHead, losses: Mechanical) -> list[Row]:
    rows, overlapping = [], overlaps(head.heads, points)
    for point in points:
        known = reaches(head.heads, point.flow.value, overlapping=overlapping)
        beyond = known and not head.heads.covers(point.flow.value)
        marked = replace(point, extrapolated=point.extrapolated or beyond)
        row = balance_row(marked, head(point.flow) if known else None, losses, fixed=False)
        rows.append(row.flagged(Flag.NO_OVERLAP, not known))
    return rows
