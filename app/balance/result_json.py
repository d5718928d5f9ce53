"""A balance as JSON."""

from app.balance.studies import Gathered
from app.reports.result_json import Json, message_json
from processing.balance import Balance, Flag, Row, Table
from processing.balance.comparison import agreement, worst_difference
from processing.balance.estimates import Maybe
from processing.balance.rebuilding import Rebuilding
from processing.messages import Message
from processing.units import M3_DAY, PERCENT, RPM

_SCALES = {"m3day": M3_DAY.scale, "pct": PERCENT.scale}
_COMMON = """flow_m3day head_m power_w theoretical_head_m useful_power_w hydraulic_power_w
    hydraulic_loss_w disk_loss_w friction_loss_w interstage_loss_w
    efficiency_pct hydraulic_efficiency_pct mechanical_efficiency_pct"""
_FIXED = "leakage_m3day leakage_w volumetric_efficiency_pct"
_WEIGHED = "outlet_circulation_m2s impeller_circulation_m2s swirl_head_m swirl_free_head_m"
_KEYS = {
    Table.FIXED: f"{_COMMON} {_FIXED}",
    Table.FLOATING: f"{_COMMON} thrust_loss_w",
    Table.MOMENTS: f"{_COMMON} thrust_loss_w {_WEIGHED}",
    Table.FIXED_MOMENTS: f"{_COMMON} {_FIXED} remainder_w {_WEIGHED}",
}


def _with_uncertainty(estimates: dict[str, Maybe]) -> Json:
    """The half-widths of the 95 % intervals stand apart, under the same keys."""
    values: Json = {}
    widths: Json = {}
    for key, estimate in estimates.items():
        scale = _SCALES.get(key.rpartition("_")[2], 1.0)
        # Rounding keeps a typed-in flow as it was typed, after its trip through SI.
        values[key] = estimate and float(f"{estimate.value / scale:.12g}")
        widths[key] = estimate and estimate.uncertainty / scale
    return values | {"uncertainty": widths}


def _row(table: Table, row: Row) -> Json:
    fields = {key: key.rpartition("_")[0] for key in _KEYS[table].split()}
    fields |= {"leakage_w": "leakage_loss"} if "leakage_w" in fields else {}
    return _with_uncertainty({key: getattr(row, name) for key, name in fields.items()}) | {
        "extrapolated": Flag.EXTRAPOLATED in row.flags,
        "lifted": Flag.LIFTED in row.flags,
        "notes": [message_json(Message(f"balance-{flag}")) for flag in row.flags],
    }


def _comparison(balance: Balance, table: Table) -> Json | None:
    compared = balance.comparisons.get(table)
    if not compared:
        return None
    worst = worst_difference(compared, balance.working_range)
    return {
        "agree_m3day": [[M3_DAY.from_si(flow) for flow in span] for span in agreement(compared)],
        "worst_in_working_range_pct": None if worst is None else PERCENT.from_si(worst),
        "points": [
            {"flow_m3day": M3_DAY.from_si(c.flow), "agrees": c.agrees}
            | _with_uncertainty(
                {"method1_m": c.by_power, "method2_m": c.by_weighing, "difference_m": c.difference}
            )
            for c in compared
        ],
    }


def _rebuild(rebuilding: Rebuilding) -> Json:
    differences = {step.value: PERCENT.from_si(d) for step, d in rebuilding.differences.items()}
    return {"uncertainty_pct": PERCENT.from_si(rebuilding.share), "differences_pct": differences}


def balance_json(gathered: Gathered, balance: Balance) -> Json:
    losses = balance.mechanical
    friction = {
        "friction_loss_w": losses.friction,
        "disk_loss_w": losses.disk,
        "disk_by_dummy_w": losses.by_dummy_disk,
        "disk_by_paraffin_w": losses.by_paraffin,
        "rim_correction_w": losses.rim,
    }
    return {
        "name": gathered.case.name,
        "simulated": gathered.simulated,
        "speed_rpm": round(RPM.from_si(balance.study.speed), 6),
        "density_kgm3": balance.study.density,
        "working_range_m3day": [M3_DAY.from_si(flow) for flow in balance.working_range],
        "friction": _with_uncertainty(friction) | {"disks_agree": losses.disks_agree},
        **{t.value: [_row(t, row) for row in balance.tables.get(t, ())] for t in Table},
        "comparison": _comparison(balance, Table.MOMENTS),
        "fixed_comparison": _comparison(balance, Table.FIXED_MOMENTS),
        "rebuild": balance.rebuilding and _rebuild(balance.rebuilding),
        "lift_flow_m3day": balance.lift_flow and M3_DAY.from_si(balance.lift_flow),
        "runs": {step.value: run.id for step, run in gathered.recorded.items()},
        "missing": [step.value for step in gathered.missing],
        "notices": [message_json(said) for said in balance.notices],
    }
