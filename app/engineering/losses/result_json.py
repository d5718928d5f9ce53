"""A study of hydraulic losses as JSON. Keys are only ever added."""

from app.engineering.losses.case import MM, Design, LossesStudy
from app.engineering.losses.report import advice_text, design_name, part_name
from app.engineering.results_json import scaled, source_json
from app.reports.result_json import Json, message_json
from processing.units import M3_DAY, PERCENT


def losses_json(study: LossesStudy) -> Json:
    structure, point = study.structure, study.structure.point
    parts = [
        {
            "name": part_name(part),
            "role": str(part.role),
            "zeta": part.resistance,
            "correction": part.correction,
            "factor": part.factor,
            "zeta_weighted": part.weighted,
        }
        for part in structure.parts
    ]
    return {
        "zeta_measured": structure.measured,
        "zeta_smooth": structure.smooth,
        "zeta_rough": structure.rough,
        "rough_share_pct": scaled(PERCENT.scale, structure.rough_share),
        "zeta_wall_friction": structure.wall_friction,
        "turn_corrections": structure.geometry.corrected,
        "compared": [
            own.model_dump() | {"rough_share_pct": scaled(PERCENT.scale, own.rough_share)}
            for own in study.by_width
        ],
        "zone": structure.zone.value,
        "advice": structure.advice and structure.advice.value,
        "advice_text": advice_text(structure),
        "source": source_json(study.case.curve),
        "flow_m3day": scaled(M3_DAY.scale, point.flow),
        "head_m": point.head,
        "efficiency_pct": scaled(PERCENT.scale, point.efficiency),
        "efficiency_product": point.product,
        "balance_study": study.case.stage.balance_study,
        "hydraulic_efficiency_pct": scaled(PERCENT.scale, point.efficiency / point.product),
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
    low, high = new.efficiency_bounds or (None, None)
    return {
        "name": design_name(design),
        "delta_zeta_local": new.local_change,
        "delta_zeta_friction": new.friction_change,
        "delta_zeta": new.change,
        "delta_zeta_pct": scaled(PERCENT.scale, new.relative_change),
        "zeta": new.resistance,
        "zeta_smooth": new.smooth,
        "zeta_rough": new.rough,
        "head_m": new.head,
        "efficiency_pct": scaled(PERCENT.scale, new.efficiency),
        "efficiency_low_pct": scaled(PERCENT.scale, low),
        "efficiency_high_pct": scaled(PERCENT.scale, high),
        "length_factor": new.length_factor,
        "axial_factor": new.axial_factor,
        "axial_length_mm": scaled(MM, new.geometry.axial_length),
        "notices": [message_json(notice) for notice in new.notices],
    }
