"""A diagnosis and a trend for other programs."""

import numpy as np

from app.diagnosis.tables import actions, reason
from app.reports.result_json import Json
from app.wording import word
from processing.diagnosis import Diagnosis, Part, Sweep, Trend
from processing.diagnosis.calibration import Calibration
from processing.diagnosis.faults import Z_95, Estimate
from processing.diagnosis.method import PartState
from processing.messages import Message
from processing.units import M3_DAY


def sweep_json(sweep: Sweep) -> Json:
    return {
        "name": sweep.name,
        "date": sweep.taken_on and sweep.taken_on.isoformat(),
        "points": len(sweep.flow),
        "simulated": sweep.simulated,
        "serial": sweep.serial or None,
        "stages": sweep.stages,
        "catalogue": sweep.catalogue,
    }


def diagnosis_json(diagnosis: Diagnosis) -> Json:
    calibration = diagnosis.calibration
    return {
        "finding": diagnosis.finding,
        "severity": diagnosis.severity,
        "because": diagnosis.because,
        "reason": diagnosis.because and reason(diagnosis),
        "serial": diagnosis.now.serial or diagnosis.baseline.serial or None,
        "findings": list(diagnosis.parts or ()),
        "assumes_unchanged": {part.value: what for part, what in diagnosis.assumes.items()},
        "actions": actions(diagnosis),
        "signal": diagnosis.signal,
        "unit": calibration and calibration.unit.name,
        "baseline": sweep_json(diagnosis.baseline),
        "now": sweep_json(diagnosis.now),
        "parts": [_state(part, state) for part, state in diagnosis.states.items()],
        "amounts": [_amount(diagnosis, part) for part in diagnosis.amounts],
        "accuracy_pct": {name: 100 * share for name, share in vars(diagnosis.accuracy).items()},
        "changes": _changes(diagnosis),
        "head_noise_pct": 100 * diagnosis.noise[0],
        "load_noise_pct": 100 * diagnosis.noise[1],
        "calibration": calibration and _calibration(calibration),
        "notices": [_said(said) for said in diagnosis.notices],
    }


def trend_json(trend: Trend) -> Json:
    sweeps = [
        sweep_json(visit.sweep)
        | {
            "diagnosis": visit.diagnosis and diagnosis_json(visit.diagnosis),
            "error": visit.problem and _said(visit.problem),
        }
        for visit in trend.visits
    ]
    forecasts = [
        {"part": own.part, "rate_pct_day": 100 * own.rate, "emergency_on": str(own.emergency_on)}
        for own in trend.forecasts
    ]
    return {"baseline": sweep_json(trend.baseline), "sweeps": sweeps, "forecasts": forecasts}


def _said(said: Message) -> Json:
    return {"code": said.code, "message": word(said)}


def _estimate(name: str, unit: str, estimate: Estimate | None, scale: float) -> Json:
    return {
        f"{name}_{unit}": estimate and scale * estimate.size,
        f"{name}_interval_{unit}": estimate and [scale * estimate.low, scale * estimate.high],
    }


def _amount(diagnosis: Diagnosis, part: Part) -> Json:
    own, is_named = diagnosis.amounts[part], part in (diagnosis.parts or ())
    return {
        "part": part,
        **_estimate("amount", "pct", own, 100),
        "could_miss_pct": None if is_named else 100 * own.high,
        "could_hide_emergency": part in diagnosis.hidden,
    }


def _state(part: Part, state: PartState) -> Json:
    return {
        "part": part,
        "severity": state.severity,
        **_estimate("lost", "pct", state.estimate, 100),
        "allowable_pct": 100 * state.limits.allowable,
        "emergency_pct": 100 * state.limits.emergency,
        **_estimate("gap", "mm", state.gap, 1e3),
    }


def _changes(diagnosis: Diagnosis) -> list[Json]:
    signature, rows = diagnosis.signature, []
    for flows, third in zip(signature.thirds, np.eye(3), strict=True):
        row: Json = {"flow_m3day": [M3_DAY.from_si(flow) for flow in flows]}
        for name, change in (("head", signature.head), ("load", signature.load)):
            row[f"{name}_pct"] = 100 * change.mean(third)
            row[f"{name}_uncertainty_pct"] = 100 * Z_95 * change.error(third)
        rows.append(row)
    return rows


def _calibration(calibration: Calibration) -> Json:
    columns = (calibration.flow, calibration.head_residuals, calibration.load_residuals)
    return {
        "factors": calibration.factors,
        "head_rms_pct": 100 * calibration.head_rms,
        "load_rms_pct": 100 * calibration.load_rms,
        "residuals": [
            {"flow_m3day": M3_DAY.from_si(flow), "head_pct": 100 * head, "load_pct": 100 * load}
            for flow, head, load in np.array(columns).T.tolist()
        ],
    }
