"""The JSON of the two tools. Keys are only ever added."""

import math
from collections.abc import Iterable
from typing import Any

from app.engineering.curves import CurveTable
from app.engineering.losses_case import MM, Design, LossesStudy
from app.engineering.losses_report import advice_text, design_name, part_name
from app.engineering.wear_case import HOUR, Outlook, WearStudy
from app.engineering.wear_report import outlook_name
from app.reports.result_json import Json, message_json
from processing.units import M3_DAY, PERCENT, RPM
from processing.wear import Life

_DAILY, _PERCENT = M3_DAY.scale, PERCENT.scale


def _in(unit: float, value: float | None) -> float | None:
    return float(f"{value / unit:.10g}") if value is not None and math.isfinite(value) else None


def _each(unit: float, values: Iterable[float] | None) -> list[float | None] | None:
    return None if values is None else [_in(unit, value) for value in values]


def _source(curve: CurveTable | None) -> Json | None:
    if curve is None:
        return None
    return {"type": curve.name or None, "run_id": curve.run, "simulated": curve.simulated}


def losses_json(study: LossesStudy) -> Json:
    structure, point = study.structure, study.structure.point
    parts = [
        {
            "name": part_name(part),
            "role": str(part.role),
            "zeta": part.resistance,
            "factor": part.factor,
            "zeta_weighted": part.weighted,
        }
        for part in structure.parts
    ]
    return {
        "zeta_measured": structure.measured,
        "zeta_smooth": structure.smooth,
        "zeta_rough": structure.rough,
        "rough_share_pct": _in(_PERCENT, structure.rough_share),
        "zone": structure.zone.value,
        "advice": structure.advice and structure.advice.value,
        "advice_text": advice_text(structure),
        "source": _source(study.case.curve),
        "flow_m3day": _in(_DAILY, point.flow),
        "head_m": point.head,
        "efficiency_pct": _in(_PERCENT, point.efficiency),
        "efficiency_product": point.product,
        "balance_study": study.case.stage.balance_study,
        "hydraulic_efficiency_pct": _in(_PERCENT, point.efficiency / point.product),
        "theoretical_head_m": point.theoretical_head,
        "head_loss_m": structure.lost_head,
        "velocity_ms": structure.velocity,
        "reynolds": structure.reynolds,
        "elements": parts if structure.computed else None,
        "changes": [_design(design) for design in study.designs],
        "notices": [message_json(notice) for notice in study.notices],
    }


def _design(design: Design) -> Json:
    new = design.prediction
    return {
        "name": design_name(design),
        "delta_zeta_local": new.local_change,
        "delta_zeta_friction": new.friction_change,
        "delta_zeta": new.change,
        "delta_zeta_pct": _in(_PERCENT, new.relative_change),
        "zeta": new.resistance,
        "zeta_smooth": new.smooth,
        "zeta_rough": new.rough,
        "head_m": new.head,
        "efficiency_pct": _in(_PERCENT, new.efficiency),
        "length_factor": new.length_factor,
        "axial_factor": new.axial_factor,
        "axial_length_mm": _in(MM, new.geometry.axial_length),
        "notices": [message_json(notice) for notice in new.notices],
    }


def wear_json(study: WearStudy) -> Json:
    base, *variants = study.outlooks
    measured, document = study.measured, _outlook(base)
    del document["name"]
    return document | {
        "k_fitted": study.case.k_si is None,
        "report_hours": study.case.hours,
        "head_feedback": study.case.head_feedback,
        "source": _source(study.case.curve),
        "measured": measured
        and {
            "hours": _each(HOUR, measured.times),
            "gap_mm": _each(MM, measured.gaps),
            "computed_gap_mm": _each(MM, base.forecast.at(measured.times).gaps),
        },
        "variants": [_outlook(variant) for variant in variants],
        "notices": [message_json(notice) for notice in (*base.notices, *study.notices)],
    }


def _outlook(outlook: Outlook) -> Json:
    forecast, moments = outlook.forecast, outlook.moments
    duty, fit = forecast.duty, forecast.fit
    band: Any = forecast.gap_band(moments.times) or (None, None)
    return {
        "name": outlook_name(outlook),
        "k_si": fit.k,
        "k_uncertainty_si": fit.uncertainty,
        "k_interval_si": _each(1, fit.interval),
        "gap_mm": _each(MM, moments.gaps),
        "gap_low_mm": _each(MM, band[0]),
        "gap_high_mm": _each(MM, band[1]),
        "jamming_ends_h": _in(HOUR, forecast.jamming_ends),
        "wear_rate_mmh": _each(MM / HOUR, moments.rates),
        "new_leakage_m3day": _in(_DAILY, float(duty.leakage_at_head(duty.seal.gap, duty.head))),
        "leakage_m3day": _each(_DAILY, moments.leakage),
        "worn_leakage_m3day": _each(_DAILY, moments.worn_leakage if duty.curve else None),
        "worn_head_m": _each(1, moments.heads if duty.curve else None),
        "head_loss_pct": _each(_PERCENT, moments.head_loss if duty.curve else None),
        "worn_curve": _worn_curve(outlook),
        "to_gap": _life(outlook.to_gap),
        "to_head_loss": _life(outlook.to_head_loss),
        "speed_rpm": _in(RPM.scale, duty.speed),
        "flow_m3day": _in(_DAILY, duty.flow),
        "stage_head_m": duty.head,
        "concentration_kgm3": duty.sand.concentration,
        "notices": [message_json(notice) for notice in outlook.notices],
    }


def _worn_curve(outlook: Outlook) -> Json | None:
    """At the latest of the report's times."""
    duty, gap = outlook.forecast.duty, float(outlook.moments.gaps.max())
    if duty.curve is None or math.isnan(gap):
        return None
    worn, end = duty.worn(gap, duty.curve.flows), duty.curve.span[1] * (1 + 1e-6)
    known = zip(worn.head.tolist(), worn.curve_flow <= end, strict=True)
    return {
        "gap_mm": _in(MM, gap),
        "flow_m3day": _each(_DAILY, duty.curve.flows),
        "new_head_m": _each(1, duty.curve.heads),
        "worn_head_m": [head if on_curve else None for head, on_curve in known],
    }


def _life(life: Life | None) -> Json | None:
    if life is None:
        return None
    return {
        "time_h": _in(HOUR, life.time),
        "interval_h": _each(HOUR, life.interval),
        "gap_mm": _in(MM, life.gap),
    }
