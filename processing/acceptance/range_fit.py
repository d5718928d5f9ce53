"""The curves that a verdict rests on: polynomials through the points of the working range."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from processing.acceptance.coverage import count_flows, points_at_the_ends, range_points
from processing.acceptance.performance import (
    FITTED,
    Performance,
    RangeCurves,
    StrayPoint,
    best_point,
    characterise,
    whole_curves,
)
from processing.acceptance.readings import Conditions, Reading
from processing.acceptance.reduction import Point
from processing.acceptance.rules import RuleSet, flow_resolution
from processing.acceptance.strays import Strays, curve_terms, distances, find_strays
from processing.curves import Array, Curve, Span, fit, grid, noise_gain, usable_degree
from processing.messages import Message, message
from processing.stage import Quantity, StageType
from processing.statistics import student_95

# With fewer flows in the range, the nearest ones outside it are borrowed.
_FEWEST_FLOWS = 5
# A polynomial may swing between its points by this many times their scatter, and no more.
_MOST_NOISE_GAIN = 1.25
# Residuals below this share are rounding.
_EXACT = 1e-9
# Of the degrees that follow every point this closely, the one with the least scatter is taken,
_FOLLOWS = 0.01
# where each further degree must divide the scatter by this much. Else it only follows noise.
_PRICE_OF_A_DEGREE = 1.6
# Near zero head, a share of the head itself means nothing.
_SMALLEST_SCALE = 0.1
# From this multiple of the range's last flow, it is a share of the nominal head at least.
_WELL_BEYOND = 1.2
# Outside the range a point is only remarked on, from this share of the curve's highest value.
_FAR_OUTSIDE = 0.04
_MOST_NAMED = 5
_NOTICES_REPLACED = ("stray-point", "many-stray-points", "best-at-edge", "efficiency-impossible")


@dataclass(frozen=True)
class _Series:
    """One quantity of some of the points, beside the catalogue's at the same flows."""

    flows: Array
    values: Array
    catalogue: Array
    # What a residual is a share of.
    scales: Array
    # Of the pump as a whole, as a multiple of the catalogue.
    level: float

    @classmethod
    def of(cls, points: Sequence[Point], stage: StageType, quantity: Quantity) -> "_Series":
        flows = np.array([point.flow for point in points])
        values = np.array([getattr(point, quantity) for point in points])
        catalogue = stage.curve(quantity, flows)
        nominal = float(stage.curve(quantity, stage.nominal_flow)[0])
        sizes = np.maximum(catalogue, _SMALLEST_SCALE * nominal)
        level = float(np.median(values / sizes))
        far_out = flows > _WELL_BEYOND * stage.working_range[1]
        sizes = np.where(far_out, np.maximum(sizes, nominal), sizes)
        return cls(flows, values, catalogue, sizes * max(abs(level), 1e-6), level)


def characterise_range(
    readings: Sequence[Reading], conditions: Conditions, stage: StageType, rules: RuleSet
) -> Performance:
    """As `characterise`, with curves for the range, and with stray points named and left out."""
    whole = characterise(readings, conditions, stage.speed, rules.degree)
    if not whole.curves:
        return whole
    points = whole.points
    flows = [point.flow for point in points]
    inside = range_points(flows, stage, rules)
    used, strays, isolated = _sound_points(points, inside, stage, rules)
    curves = _range_curves(points, used, stage, rules)
    if curves is None:
        return whole
    strays = strays or _not_described(points, inside, stage, curves, rules.curve_distance)
    judged, known = {*used, *inside}, {stray.index for stray in strays}
    # A range that is in doubt is no measure of the points outside it.
    outside = _strays_outside(points, judged, known, stage, rules) if len(known) < 2 else []
    far = sorted({stray.index for stray in (*strays, *outside)})
    kept = [point for n, point in enumerate(points) if n in used or n not in far]
    overall = whole_curves(kept, rules.degree) or whole.curves
    in_range = tuple(stray for stray in strays if stray.index in inside)
    curves = replace(curves, strays=in_range, strays_isolated=isolated)
    best = _best_point(curves, overall)
    notices = [said for said in whole.notices if said.code not in _NOTICES_REPLACED]
    notices += _left_out([s for s in (*strays, *outside) if s.index not in inside], points)
    if best.flow in overall[Quantity.EFFICIENCY].span:
        notices.append(message("best-at-edge", flow=best.flow))
    return Performance(points, overall, best, tuple(far), tuple(notices), curves)


def _sound_points(
    points: Sequence[Point], inside: list[int], stage: StageType, rules: RuleSet
) -> tuple[list[int], list[StrayPoint], bool]:
    """The points to fit, the stray ones, and whether those could be told from the rest."""
    flows = [point.flow for point in points]
    used = _with_borrowed(flows, inside, stage)
    strays, isolated = _strays_among(points, used, stage, rules)
    strays = strays or _strays_at_the_ends(points, used, stage, rules)
    # A further point beside an end saves extrapolating to it, if it agrees with the others.
    for further in points_at_the_ends(flows, stage, rules)[1]:
        wider = sorted({*used, further})
        if wider != used and not (strays or _strays_among(points, wider, stage, rules)[0]):
            used = wider
    left_out = {stray.index for stray in strays if isolated}
    return [n for n in used if n not in left_out], strays, isolated


def _with_borrowed(flows: Sequence[float], inside: list[int], stage: StageType) -> list[int]:
    (low, high), used = stage.working_range, list(inside)
    others = set(range(len(flows))) - set(inside)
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
    found: dict[Quantity, Strays] = {}
    for quantity in FITTED:
        series = _Series.of(own, stage, quantity)
        terms = curve_terms(series.flows, series.catalogue, _term_count(count, rules))
        found[quantity] = find_strays(terms, series.values, series.scales, rules.curve_distance)
    strays = [
        StrayPoint(used[n], quantity, distance)
        for quantity in FITTED
        for n, distance in found[quantity].distances.items()
    ]
    return strays, all(own.isolated for own in found.values())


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
            series = _Series.of([points[n] for n in used], stage, stray.quantity)
            terms = curve_terms(series.flows, series.catalogue, _term_count(count, rules))
            [own] = distances(terms, series.values, series.scales, [used.index(end)]).values()
            strays += [stray] if abs(own) > rules.curve_distance else []
    return strays


def _range_curves(
    points: Sequence[Point], used: list[int], stage: StageType, rules: RuleSet
) -> RangeCurves | None:
    own = [points[n] for n in used]
    flows = [point.flow for point in own]
    count = count_flows(flows, stage)
    if count < 2:
        return None
    span = _reach(flows, [point.flow for point in points], stage, rules)
    # Points repeated at one flow share one vote.
    ordered, near = np.sort(flows), flow_resolution(stage)
    repeats = np.searchsorted(ordered, np.add(flows, near), "right").astype(float)
    repeats -= np.searchsorted(ordered, np.subtract(flows, near))
    highest = usable_degree(rules.degree, count)
    fits = {q: _fit(_Series.of(own, stage, q), repeats, span, highest) for q in FITTED}
    return RangeCurves(
        {quantity: pair[0] for quantity, pair in fits.items()},
        {quantity: pair[1] for quantity, pair in fits.items()},
        tuple(used),
    )


def _reach(used: list[float], measured: list[float], stage: StageType, rules: RuleSet) -> Span:
    """A point within the margin of an end carries the curves to it, if the test went that far."""
    (low, high), first, last = stage.working_range, min(used), max(used)
    slack = rules.end_margin * (1 + 1e-6)
    if low < first <= low * (1 + slack):
        first = max(low, min(measured))
    if high * (1 - slack) <= last < high:
        last = min(high, max(measured))
    return first, last


def _fit(series: _Series, repeats: Array, span: Span, highest: int) -> tuple[Curve, Curve]:
    """The measured polynomial, and the catalogue's from the same flows, weights and degree."""
    flows, weights = series.flows.tolist(), 1 / (series.scales * np.sqrt(repeats))

    def through(values: Array, degree: int) -> Curve:
        return fit(flows, values.tolist(), degree, weights=weights, span=span)

    # What a polynomial misses of the catalogue's own shape is not scatter.
    both = series.values, series.values - series.level * series.catalogue

    def scatter(values: Array, degree: int) -> float:
        misses = (values - through(values, degree)(flows)) * weights
        freedom = max(round((1 / repeats).sum()) - degree - 1, 1)
        return max(student_95(freedom) * float(np.sqrt(misses @ misses / freedom)), _EXACT)

    def follows(degree: int) -> bool:
        misses = (series.values - through(series.values, degree)(flows)) / series.scales
        return bool(np.abs(misses).max() <= _FOLLOWS)

    lowest = min(2, highest)
    higher = range(lowest + 1, highest + 1)
    steady = [lowest, *takewhile(lambda n: noise_gain(flows, n, span) <= _MOST_NOISE_GAIN, higher)]
    candidates = list(filter(follows, steady)) or steady[-1:]
    _cost, degree, which = min(
        (scatter(values, n) * _PRICE_OF_A_DEGREE**n, n, which)
        for n in candidates
        for which, values in enumerate(both)
    )
    confidence = through(both[which], degree).confidence
    measured = replace(through(series.values, degree), confidence=confidence)
    return measured, through(series.catalogue, degree)


def _not_described(
    points: Sequence[Point], inside: list[int], stage: StageType, curves: RangeCurves, limit: float
) -> list[StrayPoint]:
    """Points that agree with one another, but that a polynomial of this degree cannot follow."""
    strays = []
    for quantity in FITTED if inside else ():
        series = _Series.of([points[n] for n in inside], stage, quantity)
        plain = series.values - curves.measured[quantity](series.flows)
        shaped = series.values - curves.ratio(quantity, series.flows) * series.catalogue
        misses = np.where(np.abs(plain) < np.abs(shaped), plain, shaped) / series.scales
        far = np.flatnonzero(np.abs(misses) > limit)
        strays += [StrayPoint(inside[n], quantity, float(misses[n])) for n in far]
    return strays


def _strays_outside(
    points: Sequence[Point], judged: set[int], known: set[int], stage: StageType, rules: RuleSet
) -> list[StrayPoint]:
    rest = [n for n in range(len(points)) if n not in known]
    own = [points[n] for n in rest]
    count = count_flows([point.flow for point in own], stage)
    strays = []
    for quantity in FITTED if count > _FEWEST_FLOWS else ():
        series = _Series.of(own, stage, quantity)
        terms = curve_terms(series.flows, series.catalogue, min(count // 2, rules.degree))
        highest = np.full(len(own), series.scales.max())
        found = find_strays(terms, series.values, highest, _FAR_OUTSIDE)
        strays += [
            StrayPoint(rest[n], quantity, distance)
            for n, distance in found.distances.items()
            if found.isolated and rest[n] not in judged
        ]
    return strays


def _left_out(strays: Sequence[StrayPoint], points: Sequence[Point]) -> list[Message]:
    notices = [
        message("stray-outside", quantity=stray.quantity.value, flow=points[stray.index].flow)
        for stray in strays[:_MOST_NAMED]
    ]
    if len(strays) > _MOST_NAMED:
        notices.append(message("many-stray-points", count=len(strays)))
    return notices


def _best_point(curves: RangeCurves, overall: dict[Quantity, Curve]) -> Point:
    """From the range's curves, unless efficiency still rises at an end of them."""
    flows = grid(curves.span)
    flow = float(flows[np.argmax(curves.value(Quantity.EFFICIENCY, flows))])
    beyond = best_point(overall)
    first, last = curves.span
    if beyond.flow < first == flow or flow == last < beyond.flow:
        return beyond
    head, power, peak = (float(curves.value(quantity, flow)[0]) for quantity in Quantity)
    return Point(flow, head, power, peak)
