"""The curves that a verdict rests on: polynomials through the points of the working range."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from processing.acceptance.coverage import count_flows, range_points
from processing.acceptance.performance import (
    FITTED,
    Performance,
    RangeCurves,
    StrayPoint,
    best_point,
    characterise,
    whole_curves,
)
from processing.acceptance.range_strays import not_described, sound_points, strays_outside
from processing.acceptance.readings import Conditions, Reading
from processing.acceptance.reduction import Point
from processing.acceptance.rules import RuleSet, flow_resolution
from processing.acceptance.series import Series
from processing.curves import Array, Curve, Span, fit, grid, noise_gain, usable_degree
from processing.messages import Message, message
from processing.stage import Quantity, StageType
from processing.statistics import student_95

# A polynomial may swing between its points by this many times their scatter, and no more.
_MOST_NOISE_GAIN = 1.25
# Residuals below this share are rounding.
_EXACT = 1e-9
# A degree must follow every point this closely, and the curve's shape without scatter closer.
_FOLLOWS, _FOLLOWS_SHAPE = 0.01, 0.003
# Each further degree must divide the scatter by this much, or it only follows noise.
_PRICE_OF_A_DEGREE = 1.6
_MOST_NAMED = 5
_NOTICES_REPLACED = ("stray-point", "many-stray-points", "best-at-edge", "efficiency-impossible")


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
    used, strays, isolated = sound_points(points, inside, stage, rules)
    curves = _range_curves(points, used, stage, rules)
    if curves is None:
        return whole
    strays = strays or not_described(points, inside, stage, curves, rules.curve_distance)
    judged, known = {*used, *inside}, {stray.index for stray in strays}
    # A range that is in doubt is no measure of the points outside it.
    outside = strays_outside(points, judged, known, stage, rules) if len(known) < 2 else []
    far = sorted({stray.index for stray in (*strays, *outside)})
    kept = [point for n, point in enumerate(points) if n in used or n not in far]
    overall = whole_curves(kept, rules.degree) or whole.curves
    in_range = tuple(stray for stray in strays if stray.index in inside)
    curves = replace(curves, strays=in_range, strays_isolated=isolated)
    best = _best_point(curves, overall, stage)
    notices = [said for said in whole.notices if said.code not in _NOTICES_REPLACED]
    notices += _left_out([s for s in (*strays, *outside) if s.index not in inside], points)
    if best.flow in overall[Quantity.EFFICIENCY].span:
        notices.append(message("best-at-edge", flow=best.flow))
    return Performance(points, overall, best, tuple(far), tuple(notices), curves)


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
    fits = {q: _fit(Series.of(own, stage, q), repeats, span, highest) for q in FITTED}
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


def _fit(series: Series, repeats: Array, span: Span, highest: int) -> tuple[Curve, Curve]:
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

    def miss(values: Array, degree: int) -> float:
        return float(np.abs((values - through(values, degree)(flows)) / series.scales).max())

    def follows(degree: int) -> bool:
        own, shape = miss(series.values, degree), miss(series.level * series.catalogue, degree)
        return own <= _FOLLOWS and min(own, shape) <= _FOLLOWS_SHAPE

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


def _left_out(strays: Sequence[StrayPoint], points: Sequence[Point]) -> list[Message]:
    notices = [
        message("stray-outside", quantity=stray.quantity.value, flow=points[stray.index].flow)
        for stray in strays[:_MOST_NAMED]
    ]
    if len(strays) > _MOST_NAMED:
        notices.append(message("many-stray-points", count=len(strays)))
    return notices


def _best_point(curves: RangeCurves, overall: dict[Quantity, Curve], stage: StageType) -> Point:
    """From the range's curves, unless efficiency still rises at an end of them."""
    flows = grid(curves.span)
    # The peak is flat, so the fit's own error would move it by several per cent.
    efficiencies = curves.ratio(Quantity.EFFICIENCY, flows) * stage.efficiency(flows)
    flow = float(flows[np.argmax(efficiencies)])
    beyond = best_point(overall)
    first, last = curves.span
    if beyond.flow < first == flow or flow == last < beyond.flow:
        return beyond
    head, power, peak = (float(curves.value(quantity, flow)[0]) for quantity in Quantity)
    return Point(flow, head, power, peak)
