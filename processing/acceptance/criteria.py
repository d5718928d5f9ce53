"""Judging the measured curves against the catalogue's (section 4, and the ISO 9906 cross)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.acceptance.performance import Performance
from processing.acceptance.readings import Reading
from processing.acceptance.reduction import combined_errors
from processing.acceptance.rules import (
    MEASURES,
    Band,
    Criterion,
    Cross,
    Measure,
    VibrationLimit,
    Where,
    within,
)
from processing.curves import Array, Curve, grid
from processing.stage import Quantity, StageType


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

    @property
    def measure(self) -> Measure:
        return MEASURES[self.quantity]

    @property
    def limit(self) -> float:
        """The limit on the side of the worst value."""
        limits = [limit for limit in (self.upper, self.lower) if limit is not None]
        worst = self.worst
        return limits[0] if worst is None else min(limits, key=lambda limit: abs(limit - worst))


def judge(
    criterion: Criterion, stage: StageType, performance: Performance, readings: Sequence[Reading]
) -> Outcome:
    return _JUDGES[type(criterion)](criterion, stage, performance, readings)


def _judge_band(
    band: Band, stage: StageType, performance: Performance, _readings: Sequence[Reading]
) -> Outcome:
    outcome = Outcome(band.clause, band.quantity.value, band.lower, band.upper)
    flows = _flows_to_judge(band.where, stage, performance)
    if not flows.size:
        return outcome
    reference = stage.curve(band.quantity, stage.nominal_flow if band.where is Where.RAY else flows)
    deviations = performance.curves[band.quantity](flows) / reference - 1
    uncertainties = _uncertainty(band.quantity, flows, performance) / reference
    return _worst_of(outcome, flows, deviations, uncertainties)


def _judge_cross(
    cross: Cross, stage: StageType, performance: Performance, _readings: Sequence[Reading]
) -> Outcome:
    by_head = Outcome(cross.clause, Quantity.HEAD.value, *cross.head)
    flows = _flows_to_judge(cross.where, stage, performance)
    if not flows.size:
        return by_head
    curve, heads = performance.curves[Quantity.HEAD], stage.head(flows)
    head_deviations = curve(flows) / heads - 1
    head_errors = _uncertainty(Quantity.HEAD, flows, performance)
    met_at = np.array([_crossing(curve, h, 0.0, q) for q, h in zip(flows, heads, strict=True)])
    flow_deviations = met_at / flows - 1
    head_use, flow_use = _use(head_deviations, cross.head), _use(flow_deviations, cross.flow)
    # At each flow the nearer bar counts; the worst flow decides which bar is reported.
    flow_bar = flow_use < head_use
    if not flow_bar[np.argmax(np.where(flow_bar, flow_use, head_use))]:
        keep = ~flow_bar
        return _worst_of(by_head, flows[keep], head_deviations[keep], (head_errors / heads)[keep])
    steepness = np.maximum(np.abs(_slope(curve, met_at[flow_bar])), 1e-12)
    return _worst_of(
        Outcome(cross.clause, "flow", *cross.flow),
        flows[flow_bar],
        flow_deviations[flow_bar],
        head_errors[flow_bar] / steepness / flows[flow_bar],
    )


def _judge_vibration(
    limit: VibrationLimit, _stage: StageType, performance: Performance, readings: Sequence[Reading]
) -> Outcome:
    outcome = Outcome(limit.clause, "vibration", None, limit.upper)
    measured = [
        (point.flow, value, errors.vibration if (errors := combined_errors(reading)) else 0.0)
        for point, reading in zip(performance.points, readings, strict=True)
        for value in reading.vibration
        if value is not None
    ]
    if not measured:
        return outcome
    flows, values, uncertainties = np.array(measured).T
    outcome = _worst_of(outcome, flows, values, uncertainties)
    if not uncertainties.any():
        outcome = replace(outcome, uncertainty=None)
    if outcome.ok and any(map(lacks_vibration, readings)):
        return replace(outcome, ok=None, marginal=False)
    return outcome


_JUDGES: dict[type, Callable[..., Outcome]] = {
    Band: _judge_band,
    Cross: _judge_cross,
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


def _flows_to_judge(where: Where, stage: StageType, performance: Performance) -> Array:
    """Only as far as the measured flows reach: a polynomial says nothing beyond them."""
    if not performance.curves:
        return np.empty(0)
    curve = performance.curves[Quantity.HEAD]
    first, last = curve.span
    if where is Where.RANGE:
        low, high = max(first, stage.working_range[0]), min(last, stage.working_range[1])
        return grid((low, high)) if low <= high else np.empty(0)
    flow = stage.best_flow if where is Where.BEST else stage.nominal_flow
    if where is Where.RAY:
        flow = _crossing(curve, 0.0, float(stage.head(flow)[0]) / flow, flow)
    return np.array([flow] if first <= flow <= last else [])


def _crossing(curve: Curve, intercept: float, slope: float, near: float) -> float:
    """The measured flow nearest to `near` where the curve meets a line; infinity if none."""
    middle, half = sum(curve.span) / 2, (curve.span[1] - curve.span[0]) / 2
    line = (intercept + slope * middle, slope * half)
    difference = np.polynomial.Polynomial(curve.coefficients) - np.polynomial.Polynomial(line)
    roots = np.asarray(difference.trim(1e-12).roots(), dtype=complex)
    flows = [middle + half * r.real for r in roots if abs(r.imag) < 1e-9 and abs(r.real) <= 1]
    return float(min(flows, key=lambda flow: abs(flow - near), default=np.inf))


def _use(deviations: Array, bar: tuple[float, float]) -> Array:
    """0 in the middle of a bar and 1 at its ends."""
    return np.abs(deviations - sum(bar) / 2) / ((bar[1] - bar[0]) / 2)


def _slope(curve: Curve, flows: Array) -> Array:
    step = 1e-4 * (curve.span[1] - curve.span[0])
    return (curve(flows + step) - curve(flows - step)) / (2 * step)


def _uncertainty(quantity: Quantity, flows: Array, performance: Performance) -> Array:
    """Instrument errors repeat from point to point, so the fit does not average them away."""
    curve = performance.curves[quantity]
    known = sorted(
        (point.flow, point.uncertainty.flow, getattr(point.uncertainty, quantity))
        for point in performance.points
        if point.uncertainty
    )
    if not known:
        return curve.uncertainty(flows)
    at, of_flow, of_value = np.array(known).T
    through_flow = _slope(curve, flows) * np.interp(flows, at, of_flow)
    of_points = np.hypot(np.interp(flows, at, of_value), through_flow)
    return np.asarray(np.hypot(of_points, curve.uncertainty(flows)))
