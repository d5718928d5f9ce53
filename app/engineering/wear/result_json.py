"""A study of seal wear as JSON. Keys are only ever added."""

import math
from typing import Any

from app.engineering.results_json import each_scaled, scaled, source_json
from app.engineering.wear.case import HOUR, MM, Outlook, WearStudy
from app.engineering.wear.report import outlook_name
from app.reports.result_json import Json, message_json
from processing.units import M3_DAY, PERCENT, RPM
from processing.wear import Life


def wear_json(study: WearStudy) -> Json:
    base, *variants = study.outlooks
    measured, document = study.measured, _outlook(base)
    del document["name"]
    return document | {
        "k_fitted": study.case.k_si is None,
        "report_hours": study.case.hours,
        "head_feedback": study.case.head_feedback,
        "source": source_json(study.case.curve),
        "measured": measured
        and {
            "hours": each_scaled(HOUR, measured.times),
            "gap_mm": each_scaled(MM, measured.gaps),
            "computed_gap_mm": each_scaled(MM, study.tested.at(measured.times).gaps),
            "under_other_conditions": study.test is not None,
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
        "k_interval_si": each_scaled(1, fit.interval),
        "gap_mm": each_scaled(MM, moments.gaps),
        "gap_low_mm": each_scaled(MM, band[0]),
        "gap_high_mm": each_scaled(MM, band[1]),
        "jamming_ends_h": scaled(HOUR, forecast.jamming_ends),
        "wear_rate_mmh": each_scaled(MM / HOUR, moments.rates),
        "new_leakage_m3day": scaled(
            M3_DAY.scale, float(duty.leakage_at_head(duty.seal.gap, duty.head))
        ),
        "leakage_m3day": each_scaled(M3_DAY.scale, moments.leakage),
        "worn_leakage_m3day": each_scaled(
            M3_DAY.scale, moments.worn_leakage if duty.curve else None
        ),
        "worn_head_m": each_scaled(1, moments.heads if duty.curve else None),
        "head_loss_pct": each_scaled(PERCENT.scale, moments.head_loss if duty.curve else None),
        "worn_curve": _worn_curve(outlook),
        "to_gap": _life(outlook.to_gap),
        "to_head_loss": _life(outlook.to_head_loss),
        "speed_rpm": scaled(RPM.scale, duty.speed),
        "flow_m3day": scaled(M3_DAY.scale, duty.flow),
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
        "gap_mm": scaled(MM, gap),
        "flow_m3day": each_scaled(M3_DAY.scale, duty.curve.flows),
        "new_head_m": each_scaled(1, duty.curve.heads),
        "worn_head_m": [head if on_curve else None for head, on_curve in known],
    }


def _life(life: Life | None) -> Json | None:
    if life is None:
        return None
    return {
        "time_h": scaled(HOUR, life.time),
        "interval_h": each_scaled(HOUR, life.interval),
        "gap_mm": scaled(MM, life.gap),
    }
