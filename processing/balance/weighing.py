"""The second method: theoretical head from the moment on the diffuser (eqs. 12 to 16)."""

from collections.abc import Sequence
from dataclasses import replace
from operator import add, sub

from processing.balance import formulas
from processing.balance.characteristics import curve_of
from processing.balance.estimates import Maybe, attempt
from processing.balance.mechanical import Mechanical
from processing.balance.rows import Flag, Row, balance_row
from processing.balance.rudnev import overlaps, reaches
from processing.balance.study import Point, Study


def weighed_rows(
    weighed: Sequence[Point],
    characteristic: Sequence[Point],
    losses: Mechanical,
    study: Study,
    part_load_below: float,
    *,
    fixed: bool,
) -> list[Row]:
    rows = []
    for point in _with_characteristic(weighed, characteristic):
        turned = attempt(formulas.circulation, point.diffuser_moment, point.flow, study.density)
        outlet = attempt(formulas.circulation, point.grid_moment, point.flow, study.density)
        weighed_head = attempt(formulas.circulation_head, turned, study.speed)
        swirl = attempt(formulas.circulation_head, outlet, study.speed)
        head = _less_leakage_swirl(weighed_head, point, study) if fixed else weighed_head
        row = replace(
            balance_row(point, head, losses, fixed=fixed),
            impeller_circulation=attempt(add, turned, outlet),
            outlet_circulation=outlet,
            swirl_head=swirl,
            swirl_free_head=attempt(add, weighed_head, swirl),
        )
        rows.append(
            row.flagged(Flag.NO_OVERLAP, point.power is None)
            .flagged(Flag.ZERO_FLOW, turned is None)
            .flagged(Flag.PART_LOAD, turned is not None and point.flow.value < part_load_below)
        )
    return rows


def _less_leakage_swirl(head: Maybe, point: Point, study: Study) -> Maybe:
    """Eq. 9 backwards: the diffuser does not feel the swirl that leakage brings to the inlet."""
    arguments = (point.flow, point.leakage, study.speed, study.seal_diameter)
    return attempt(sub, head, attempt(formulas.leakage_swirl_head, *arguments))


def _with_characteristic(weighed: Sequence[Point], characteristic: Sequence[Point]) -> list[Point]:
    """Head, power and leakage come from the ordinary assembly's curves."""
    points = list(weighed)
    doubtful = curve_of([point for point in characteristic if point.extrapolated], "head")
    for name in ("head", "power", "leakage"):
        curve = curve_of(characteristic, name)
        if curve is None:
            continue
        overlapping = overlaps(curve, points)
        for index, point in enumerate(points):
            flow = point.flow.value
            if reaches(curve, flow, overlapping=overlapping):
                beyond = not curve.covers(flow)
                beyond |= name == "leakage" and bool(doubtful and doubtful.covers(flow))
                marked = replace(point, extrapolated=point.extrapolated or beyond)
                points[index] = replace(marked, **{name: curve(point.flow)})  # type: ignore[arg-type]
    return points
