"""Judging the measured curves against the catalogue's (section 4, and the ISO 9906 cross)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.acceptance.performance import Performance
from processing.acceptance.readings import Facts, Reading
from processing.acceptance.reduction import combined_errors
from processing.acceptance.rules import (
    MEASURES,
    Band,
    BestFlow,
    Criterion,
    Cross,
    EfficiencyPoints,
    Measure,
    TypedCheck,
    VibrationLimit,
    Where,
    within,
)
from processing.curves import Array, Curve, grid
from processing.stage import Quantity, StageType

# Halvings that take a step of the grid down to the last digits.
_BISECTIONS = 45


@dataclass(frozen=True)
class Outcome:
    """One criterion. Deviations are relative to the catalogue; other figures are in SI."""

    clause: str
    # A key of MEASURES; "flow" is the flow bar of a cross.
    quantity: str
    lower: float | None
    upper: float | None
    ok: bool | None = None
    worst: float | None = None
    at_flow: float | None = None
    uncertainty: float | None = None
    # Within its uncertainty, the criterion could have come out the other way.
    marginal: bool = False
    # For a typed check, whose name is then the quantity. A yes is 1, and a no is 0.
    typed: TypedCheck | None = None

    @property
    def measure(self) -> Measure:
        return self.typed.measure if self.typed else MEASURES[self.quantity]

    @property
    def limit(self) -> float:
        """The limit on the side of the worst value."""
        limits = [limit for limit in (self.upper, self.lower) if limit is not None]
        worst = self.worst
        return limits[0] if worst is None else min(limits, key=lambda limit: abs(limit - worst))


@dataclass(frozen=True)
class _Tested:
    stage: StageType
    performance: Performance
    readings: Sequence[Reading]
    range_points: Sequence[int]

    def curve(self, quantity: Quantity, flows: Array) -> Array:
        """The measured curve, less the error that the same fit makes of the catalogue's."""
        performance = self.performance
        values = performance.curves[quantity](flows)
        if performance.in_range:
            inside = performance.within_range_curves(flows)
            ratios = performance.in_range.ratio(quantity, flows[inside])
            values[inside] = ratios * self.stage.curve(quantity, flows[inside])
        return values


def judge(
    criterion: Criterion,
    stage: StageType,
    performance: Performance,
    readings: Sequence[Reading],
    range_points: Sequence[int] = (),
) -> Outcome:
    """Any criterion but a typed check. `range_points` are indices of the readings."""
    return _JUDGES[type(criterion)](criterion, _Tested(stage, performance, readings, range_points))


def judge_typed(check: TypedCheck, facts: Facts) -> Outcome:
    limits = (check.lower, check.upper) if check.must_be is None else (float(check.must_be),) * 2
    outcome = Outcome(check.clause, check.name, *limits, typed=check)
    value = facts.typed.get(check.name)
    # Under another rule set, the same name may have been a question and not a figure.
    if value is None or isinstance(value, bool) != (check.unit is None):
        return outcome
    return replace(outcome, ok=within(value, outcome.lower, outcome.upper), worst=float(value))


def _judge_band(band: Band, tested: _Tested) -> Outcome:
    outcome = Outcome(band.clause, band.quantity.value, band.lower, band.upper)
    return _compare(outcome, band.quantity, band.where, tested, relative=True)


def _judge_points(band: EfficiencyPoints, tested: _Tested) -> Outcome:
    outcome = Outcome(band.clause, band.kind, band.lower, band.upper)
    return _compare(outcome, Quantity.EFFICIENCY, band.where, tested, relative=False)


def _compare(
    outcome: Outcome, quantity: Quantity, where: Where, tested: _Tested, *, relative: bool
) -> Outcome:
    stage, flows = tested.stage, _flows_to_judge(where, tested)
    if not flows.size:
        return outcome
    reference = stage.curve(quantity, stage.nominal_flow if where is Where.RAY else flows)
    scale = reference if relative else 1.0
    deviations = (tested.curve(quantity, flows) - reference) / scale
    return _worst_of(outcome, flows, deviations, _uncertainty(quantity, flows, tested) / scale)


def _judge_best_flow(band: BestFlow, tested: _Tested) -> Outcome:
    outcome = Outcome(band.clause, band.kind, band.lower, band.upper)
    best = tested.performance.best_efficiency
    if best is None:
        return outcome
    deviation = best.flow / tested.stage.nominal_flow - 1
    ok: bool | None = within(deviation, band.lower, band.upper)
    # At the end of the measured flows, the true peak may lie anywhere beyond.
    if ok and best.flow in tested.performance.curves[Quantity.EFFICIENCY].span:
        ok = None
    return replace(outcome, ok=ok, worst=deviation, at_flow=best.flow)


def _judge_cross(cross: Cross, tested: _Tested) -> Outcome:
    by_head = Outcome(cross.clause, Quantity.HEAD.value, *cross.head)
    flows = _flows_to_judge(cross.where, tested)
    if not flows.size:
        return by_head
    heads = tested.stage.head(flows)
    head_deviations = tested.curve(Quantity.HEAD, flows) / heads - 1
    head_errors = _uncertainty(Quantity.HEAD, flows, tested)
    met_at = _crossings(tested, heads, 0.0, flows)
    flow_deviations = met_at / flows - 1
    head_use, flow_use = _use(head_deviations, cross.head), _use(flow_deviations, cross.flow)
    # At each flow the nearer bar counts; the worst flow decides which bar is reported.
    flow_bar = flow_use < head_use
    if not flow_bar[np.argmax(np.where(flow_bar, flow_use, head_use))]:
        keep = ~flow_bar
        return _worst_of(by_head, flows[keep], head_deviations[keep], (head_errors / heads)[keep])
    steepness = np.maximum(np.abs(_slope(Quantity.HEAD, met_at[flow_bar], tested)), 1e-12)
    return _worst_of(
        Outcome(cross.clause, "flow", *cross.flow),
        flows[flow_bar],
        flow_deviations[flow_bar],
        head_errors[flow_bar] / steepness / flows[flow_bar],
    )


def _judge_vibration(limit: VibrationLimit, tested: _Tested) -> Outcome:
    outcome = Outcome(limit.clause, "vibration", None, limit.upper)
    pairs = list(zip(tested.performance.points, tested.readings, strict=True))
    if limit.range_only:
        pairs = [pairs[n] for n in tested.range_points]
    measured = [
        (point.flow, value, errors.vibration if (errors := combined_errors(reading)) else 0.0)
        for point, reading in pairs
        for value in reading.vibration
        if value is not None
    ]
    if not measured:
        return outcome
    flows, values, uncertainties = np.array(measured).T
    outcome = _worst_of(outcome, flows, values, uncertainties)
    if not uncertainties.any():
        outcome = replace(outcome, uncertainty=None)
    if outcome.ok and any(lacks_vibration(reading) for _point, reading in pairs):
        return replace(outcome, ok=None, marginal=False)
    return outcome


_JUDGES: dict[type, Callable[..., Outcome]] = {
    Band: _judge_band,
    BestFlow: _judge_best_flow,
    Cross: _judge_cross,
    EfficiencyPoints: _judge_points,
    VibrationLimit: _judge_vibration,
}


def lacks_vibration(reading: Reading) -> bool:
    return not reading.vibration or None in reading.vibration


def _worst_of(outcome: Outcome, flows: Array, values: Array, uncertainties: Array) -> Outcome:
    lower = -np.inf if outcome.lower is None else outcome.lower
    upper = np.inf if outcome.upper is None else outcome.upper
    excess = np.maximum(lower - values, values - upper)
    index = int(np.argmax(excess))
    ok = within(float(values[index]), outcome.lower, outcome.upper)
    could_fail, surely_fails = (excess + uncertainties > 0).any(), (excess > uncertainties).any()
    return replace(
        outcome,
        ok=ok,
        worst=float(values[index]),
        at_flow=float(flows[index]),
        uncertainty=float(uncertainties[index]),
        marginal=bool(could_fail if ok else not surely_fails),
    )


def _flows_to_judge(where: Where, tested: _Tested) -> Array:
    """Only as far as the measured flows reach: a polynomial says nothing beyond them."""
    stage, performance = tested.stage, tested.performance
    if not performance.curves:
        return np.empty(0)
    first, last = performance.curves[Quantity.HEAD].span
    if where is Where.RANGE:
        first, last = performance.in_range.span if performance.in_range else (first, last)
        low, high = max(first, stage.working_range[0]), min(last, stage.working_range[1])
        return grid((low, high)) if low <= high else np.empty(0)
    flows = np.array([stage.best_flow if where is Where.BEST else stage.nominal_flow])
    if where is Where.RAY:
        flows = _crossings(tested, np.zeros(1), float((stage.head(flows) / flows)[0]), flows)
    return flows[(first <= flows) & (flows <= last)]


def _crossings(tested: _Tested, intercepts: Array, slope: float, near: Array) -> Array:
    """For each line, the flow nearest to `near` where the head meets it; infinity if none."""
    whole = tested.performance.curves[Quantity.HEAD]
    if tested.performance.in_range is None:
        pairs = zip(intercepts, near, strict=True)
        return np.array([_root(whole, intercept, slope, flow) for intercept, flow in pairs])

    def height(flows: Array) -> Array:
        return tested.curve(Quantity.HEAD, flows) - slope * flows

    flows = grid(whole.span)
    above = height(flows) > intercepts[:, None]
    crosses = above[:, :-1] != above[:, 1:]
    middles = (flows[:-1] + flows[1:]) / 2
    step = np.where(crosses, np.abs(middles - near[:, None]), np.inf).argmin(axis=1)
    low, high, starts_above = flows[step], flows[step + 1], above[np.arange(len(near)), step]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        before = (height(middle) > intercepts) == starts_above
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    return np.where(crosses.any(axis=1), (low + high) / 2, np.inf)


def _root(curve: Curve, intercept: float, slope: float, near: float) -> float:
    """The same for a single polynomial, to the digits that the first method stored."""
    middle, half = sum(curve.span) / 2, (curve.span[1] - curve.span[0]) / 2
    line = (intercept + slope * middle, slope * half)
    difference = np.polynomial.Polynomial(curve.coefficients) - np.polynomial.Polynomial(line)
    roots = np.asarray(difference.trim(1e-12).roots(), dtype=complex)
    flows = [middle + half * r.real for r in roots if abs(r.imag) < 1e-9 and abs(r.real) <= 1]
    return float(min(flows, key=lambda flow: abs(flow - near), default=np.inf))


def _use(deviations: Array, bar: tuple[float, float]) -> Array:
    """0 in the middle of a bar and 1 at its ends."""
    return np.abs(deviations - sum(bar) / 2) / ((bar[1] - bar[0]) / 2)


def _slope(quantity: Quantity, flows: Array, tested: _Tested) -> Array:
    """Of one polynomial on both sides: the range's and the overall one need not meet."""
    performance = tested.performance
    curve = performance.curves[quantity]
    step = 1e-4 * (curve.span[1] - curve.span[0])
    rise = curve(flows + step) - curve(flows - step)
    if own := performance.in_range:
        inside = own.value(quantity, flows + step) - own.value(quantity, flows - step)
        rise = np.where(performance.within_range_curves(flows), inside, rise)
    return rise / (2 * step)


def _uncertainty(quantity: Quantity, flows: Array, tested: _Tested) -> Array:
    """Instrument errors repeat from point to point, so the fit does not average them away."""
    performance = tested.performance
    of_fit = (
        performance.in_range.uncertainty(quantity, flows)
        if performance.in_range
        else performance.curves[quantity].uncertainty(flows)
    )
    known = sorted(
        (point.flow, point.uncertainty.flow, getattr(point.uncertainty, quantity))
        for point in performance.points
        if point.uncertainty
    )
    if not known:
        return of_fit
    at, of_flow, of_value = np.array(known).T
    through_flow = _slope(quantity, flows, tested) * np.interp(flows, at, of_flow)
    of_points = np.hypot(np.interp(flows, at, of_value), through_flow)
    return np.asarray(np.hypot(of_points, of_fit))
