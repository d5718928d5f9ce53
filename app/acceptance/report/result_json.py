"""An acceptance run as JSON. Keys are only ever added."""

from collections.abc import Iterable
from typing import Any

from app.acceptance.job import Job
from app.acceptance.record import Record
from app.acceptance.report.tables import decision_rule
from app.reports.result_json import Json, in_unit, message_json
from app.wording import word
from processing.acceptance import Outcome, Performance, Point
from processing.acceptance.checks import Finding
from processing.acceptance.energy_class import EnergyClass
from processing.acceptance.performance import FITTED, RangeCurves
from processing.acceptance.rules import ACCURACY, TypedCheck
from processing.curves import Curve
from processing.messages import Message
from processing.stage import Quantity
from processing.units import M3_DAY, PERCENT, RPM

_CURVE_KEYS = {
    Quantity.HEAD: ("head_m", 1.0),
    Quantity.POWER: ("power_w", 1.0),
    Quantity.EFFICIENCY: ("efficiency_pct", 100.0),
}


def _four(values: Any) -> Json:
    return {
        "flow_m3day": in_unit(M3_DAY, values.flow),
        "head_m": values.head,
        "power_w": values.power,
        "efficiency_pct": in_unit(PERCENT, values.efficiency),
    }


def point_json(point: Point) -> Json:
    return _four(point) | {"uncertainty": _four(point.uncertainty) if point.uncertainty else None}


def _curve_json(curve: Curve, scale: float) -> Json:
    return {
        "degree": curve.degree,
        "span_m3day": [in_unit(M3_DAY, flow) for flow in curve.span],
        "coefficients": [scale * coefficient for coefficient in curve.coefficients],
    }


def _range_json(curves: RangeCurves) -> Json:
    def both(own: dict[Quantity, Curve]) -> Json:
        return {_CURVE_KEYS[q][0]: _curve_json(own[q], _CURVE_KEYS[q][1]) for q in FITTED}

    fits = {"measured": both(curves.measured), "catalogue": both(curves.catalogue)}
    return fits | {"points": list(curves.used)}


def performance_json(performance: Performance, notices: Iterable[Message]) -> Json:
    best, stray = performance.best_efficiency, set(performance.stray)
    points = [
        point_json(point) | {"flagged": index in stray}
        for index, point in enumerate(performance.points)
    ]
    curves = {
        key: _curve_json(performance.curves[quantity], scale)
        for quantity, (key, scale) in _CURVE_KEYS.items()
        if performance.curves
    }
    return {
        "points": points,
        "best_efficiency": point_json(best) if best else None,
        "curves": curves or None,
        "range_curves": _range_json(performance.in_range) if performance.in_range else None,
        "notices": [message_json(said) for said in notices],
    }


def _criterion_json(outcome: Outcome) -> Json:
    unit = outcome.measure.unit
    return {
        "clause": outcome.clause,
        "quantity": outcome.quantity,
        "typed": outcome.typed is not None,
        "ok": outcome.ok,
        "marginal": outcome.marginal,
        "unit": unit.symbol,
        "worst": in_unit(unit, outcome.worst),
        "limit": in_unit(unit, abs(outcome.limit)),
        "lower": in_unit(unit, outcome.lower),
        "upper": in_unit(unit, outcome.upper),
        "uncertainty": in_unit(unit, outcome.uncertainty),
        "at_flow_m3day": in_unit(M3_DAY, outcome.at_flow),
    }


def _findings_json(findings: Iterable[Finding]) -> list[Json]:
    return [{"clause": finding.clause, **message_json(finding.message)} for finding in findings]


def _typed_json(job: Job) -> Json:
    def written(check: TypedCheck) -> Json:
        value = job.typed.get(check.name)
        own = value if isinstance(value, bool) else in_unit(check.measure.unit, value)
        return {"value": own, "unit": check.unit}

    return {check.name: written(check) for check in job.section_rules.typed_checks}


def _class_json(rated: EnergyClass) -> Json:
    return {
        "class": rated.name if rated.outcome == "reached" else None,
        "outcome": rated.outcome,
        "efficiency_pct": in_unit(PERCENT, rated.efficiency),
        "border_pct": in_unit(PERCENT, rated.border),
    }


def record_json(record: Record) -> Json:
    result, job, cause = record.result, record.job, record.cause
    rated, accuracy = result and result.energy_class, record.findings.facts.accuracy
    return {
        "run_id": record.run_id,
        "status": str(record.status),
        "cause": cause.code if cause else None,
        "cause_message": word(cause) if cause else None,
        "stop_confirmed": record.findings.stop_confirmed,
        "simulated": record.setup.simulated,
        "serial": job.serial,
        "type": job.stage.name,
        "stages": job.conditions.stages,
        "speed_rpm": in_unit(RPM, job.stage.speed),
        "rules": job.rules.name,
        "rules_unconfirmed": list(job.rules.unconfirmed),
        "verdict": result.verdict.value if result else None,
        "criteria": [_criterion_json(outcome) for outcome in result.criteria] if result else [],
        "violations": _findings_json(result.violations if result else ()),
        "unverified": _findings_json(result.unverified if result else ()),
        "method": result.method if result else None,
        "decision_rule": decision_rule(),
        "hints": [message_json(said) for said in result.hints] if result else [],
        "typed": _typed_json(job),
        "energy_class": _class_json(rated) if rated else None,
        "stand_errors_pct": {name: in_unit(PERCENT, accuracy.get(name)) for name in ACCURACY},
        **performance_json(record.performance, record.notices),
    }
