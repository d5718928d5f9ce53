"""Which points the range's curves are fitted to, and which lie too far from them."""

from collections.abc import Sequence

import numpy as np

from processing.acceptance.coverage import count_flows, points_at_the_ends
from processing.acceptance.performance import (
    FITTED,
    RangeCurves,
    StrayPoint,
)
from processing.acceptance.reduction import Point
from processing.acceptance.rules import RuleSet, within
from processing.acceptance.series import Series
from processing.acceptance.strays import curve_terms, distances, find_strays
from processing.stage import StageType

# With fewer flows in the range, the nearest ones outside it are borrowed.
_FEWEST_FLOWS = 5
# Outside the range a point is only remarked on, from this share of the curve's highest value.
_FAR_OUTSIDE = 0.04


def sound_points(
    points: Sequence[Point], inside: list[int], stage: StageType, rules: RuleSet
) -> tuple[list[int], list[StrayPoint], bool]:
    """The points to fit, the stray ones, and whether those could be told from the rest."""
    flows = [point.flow for point in points]
    used = _with_borrowed(flows, inside, stage, rules)
    strays, isolated = _strays_among(points, used, stage, rules)
    strays = strays or _strays_at_the_ends(points, used, stage, rules)
    # A further point beside an end saves extrapolating to it, if it agrees with the others.
    for further in points_at_the_ends(flows, stage, rules)[1]:
        wider = sorted({*used, further})
        if wider != used and not (strays or _strays_among(points, wider, stage, rules)[0]):
            used = wider
    left_out = {stray.index for stray in strays if isolated}
    return [n for n in used if n not in left_out], strays, isolated


def _with_borrowed(
    flows: Sequence[float], inside: list[int], stage: StageType, rules: RuleSet
) -> list[int]:
    """A rule set may ask for too few points in the range, or for none at its ends."""
    (low, high), used = stage.working_range, list(inside)
    others = set(range(len(flows))) - set(inside)
    whole = any(criterion.needs_whole_range for criterion in rules.criteria)
    for end, side in ((low, -1), (high, 1)) if whole else ():
        beyond = [n for n in others if side * (flows[n] - end) > 0]
        if beyond and not any(
            within(abs(flows[n] / end - 1), None, rules.end_margin) for n in used
        ):
            used.append(min(beyond, key=lambda n: (side * flows[n], n)))
    others -= set(used)
    for nearest in sorted(others, key=lambda n: (max(low - flows[n], flows[n] - high), n)):
        if count_flows([flows[n] for n in used], stage) >= _FEWEST_FLOWS:
            break
        used.append(nearest)
    return sorted(used)


def _strays_among(
    points: Sequence[Point], used: list[int], stage: StageType, rules: RuleSet
) -> tuple[list[StrayPoint], bool]:
    own = [points[n] for n in used]
    count = count_flows([point.flow for point in own], stage)
    if count < _FEWEST_FLOWS - 1:
        return [], True
    strays, isolated = list[StrayPoint](), True
    for quantity in FITTED:
        series = Series.of(own, stage, quantity)
        terms = curve_terms(series.flows, series.catalogue, _term_count(count, rules))
        found = find_strays(terms, series.values, series.scales, rules.curve_distance)
        misses = found.distances.items()
        strays += [StrayPoint(used[n], quantity, series.share(n, miss)) for n, miss in misses]
        isolated &= found.isolated
    return strays, isolated


def _term_count(flow_count: int, rules: RuleSet) -> int:
    """Half as many as flows: with more, the curve would bend to meet a bad point."""
    return min(max(3, flow_count // 2), rules.degree + 2)


def _strays_at_the_ends(
    points: Sequence[Point], used: list[int], stage: StageType, rules: RuleSet
) -> list[StrayPoint]:
    """A curve follows its last point closely, so the next one outside is called as a witness.

    The point is stray only if it also lies off the curve of the other points in the range.
    """
    flows = [point.flow for point in points]
    by_flow = sorted(range(len(points)), key=flows.__getitem__)
    places = np.flatnonzero(np.isin(by_flow, used))
    count = count_flows([flows[n] for n in used], stage)
    strays = []
    for place, step in ((places[0], -1), (places[-1], 1)) if count >= _FEWEST_FLOWS else ():
        end, wider = by_flow[place], by_flow[max(place + step, 0) :][:1]
        blamed = _strays_among(points, sorted({*used, *wider}), stage, rules)[0]
        for stray in blamed if {stray.index for stray in blamed} == {end} else ():
            series = Series.of([points[n] for n in used], stage, stray.quantity)
            terms = curve_terms(series.flows, series.catalogue, _term_count(count, rules))
            [own] = distances(terms, series.values, series.scales, [used.index(end)]).values()
            strays += [stray] if abs(own) > rules.curve_distance else []
    return strays


def not_described(
    points: Sequence[Point], inside: list[int], stage: StageType, curves: RangeCurves, limit: float
) -> list[StrayPoint]:
    """Points that agree with one another, but that a polynomial of this degree cannot follow."""
    strays = []
    for quantity in FITTED if inside else ():
        series = Series.of([points[n] for n in inside], stage, quantity)
        plain = series.values - curves.measured[quantity](series.flows)
        shaped = series.values - curves.ratio(quantity, series.flows) * series.catalogue
        misses = np.where(np.abs(plain) < np.abs(shaped), plain, shaped) / series.scales
        far = np.flatnonzero(np.abs(misses) > limit)
        strays += [
            StrayPoint(inside[n], quantity, series.share(n, misses[n])) for n in map(int, far)
        ]
    return strays


def strays_outside(
    points: Sequence[Point], judged: set[int], known: set[int], stage: StageType, rules: RuleSet
) -> list[StrayPoint]:
    rest = [n for n in range(len(points)) if n not in known]
    own = [points[n] for n in rest]
    count = count_flows([point.flow for point in own], stage)
    strays = []
    for quantity in FITTED if count > _FEWEST_FLOWS else ():
        series = Series.of(own, stage, quantity)
        terms = curve_terms(series.flows, series.catalogue, min(count // 2, rules.degree))
        highest = np.full(len(own), series.scales.max())
        found = find_strays(terms, series.values, highest, _FAR_OUTSIDE)
        strays += [
            StrayPoint(rest[n], quantity, distance)
            for n, distance in found.distances.items()
            if found.isolated and rest[n] not in judged
        ]
    return strays
