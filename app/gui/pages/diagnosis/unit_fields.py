"""The fields of a unit file, in the groups of the editor."""

from typing import Literal

from app.diagnosis.tables import part_name
from app.gui.widgets.fields import Field
from app.wording import _
from app.wording.quantities import localise
from processing.diagnosis import Part
from processing.diagnosis.unit import USUAL_LIMITS
from processing.water import DEFAULT_DENSITY

Group = tuple[str, list[Field]]
_WHOLE = {"stages", "blades", "rings", "count", "pole_pairs"}
_DEFAULTS = {
    "roughness_mm": 0.1,
    "side_gap_mm": 2,
    "liquid.density_kgm3": DEFAULT_DENSITY,
    "liquid.viscosity_mm2s": 1,
    "gland.sliding_friction": 0.06,
    "gland.static_friction": 0.05,
    "motor.frequency_hz": 50,
    "motor.pole_pairs": 1,
    "motor.voltage_exponent": 1,
    "motor.overload": 2,
} | {
    f"limits.{part.name.lower()}_{level}_pct": 100 * share
    for part, limits in USUAL_LIMITS.items()
    for level, share in vars(limits).items()
}


def _fields(table: str, **titles: str) -> list[Field]:
    fields = []
    for name, title in titles.items():
        key = f"{table}.{name}" if table else name
        kind: Literal["whole", "number"] = "whole" if name in _WHOLE else "number"
        hint = localise(f"{_DEFAULTS[key]:g}") if key in _DEFAULTS else ""
        fields.append(Field(key, title, kind, hint=hint))
    return fields


def _cascade(table: str) -> list[Field]:
    return _fields(
        table,
        inlet_radius_mm=_("Inlet radius, mm"),
        outlet_radius_mm=_("Outlet radius, mm"),
        inlet_height_mm=_("Channel's height at the inlet, mm"),
        outlet_height_mm=_("Channel's height at the outlet, mm"),
        inlet_angle_deg=_("Inlet angle from the tangent, °"),
        outlet_angle_deg=_("Outlet angle from the tangent, °"),
        blades=_("Number of blades"),
        thickness_mm=_("Blade thickness, mm"),
        length_mm=_("Channel's length, mm"),
    )


def _annulus(table: str, **more: str) -> list[Field]:
    titles = {"radius_mm": _("Slit's radius, mm"), "length_mm": _("Slit's length, mm")}
    return _fields(table, **titles, gap_mm=_("Radial gap, mm"), **more)


def pump_groups() -> list[Group]:
    whole = _fields(
        "",
        stages=_("Stages"),
        roughness_mm=_("Walls' roughness, mm"),
        side_gap_mm=_("Gap beside the shroud, mm"),
    )
    liquid = _fields(
        "liquid", density_kgm3=_("Density, kg/m³"), viscosity_mm2s=_("Liquid's viscosity, mm²/s")
    )
    return [
        (_("Pumping unit"), [Field("name", _("Name")), *whole]),
        (_("Pumped liquid"), liquid),
        (_("Impeller's channels"), _cascade("impeller")),
        (_("Diffuser's channels"), _cascade("diffuser")),
    ]


def seal_groups() -> list[Group]:
    gland = _fields(
        "gland",
        shaft_radius_mm=_("Shaft's radius, mm"),
        ring_thickness_mm=_("Packing ring's thickness, mm"),
        rings=_("Number of rings"),
        pressure_mpa=_("Pressure on the packing, MPa"),
        sliding_friction=_("Sliding friction"),
        static_friction=_("Static friction"),
    )
    lubricant = _("Lubricant's viscosity, mPa·s")
    bearings = _annulus("bearings", count=_("Number of bearings"), viscosity_mpas=lubricant)
    return [
        (part_name(Part.FRONT_SEAL), _annulus("front_seal")),
        (_("Hub's seal"), _annulus("hub_seal")),
        (_("Gland, if there is one"), gland),
        (_("Plain bearings, if known"), bearings),
    ]


def motor_groups() -> list[Group]:
    plate = _fields(
        "motor",
        power_kw=_("Rated power, kW"),
        voltage_v=_("Line voltage, V"),
        frequency_hz=_("Rated frequency, Hz"),
        speed_rpm=_("Rated speed, rpm"),
        efficiency_pct=_("Efficiency, %"),
        power_factor="cos φ",
        overload=_("Breakdown over rated torque"),
        pole_pairs=_("Pole pairs"),
        voltage_exponent=_("Voltage as frequency to the power"),
    )
    circuit = _fields(
        "motor.circuit",
        stator_ohm=_("Stator resistance, Ω"),
        rotor_ohm=_("Rotor resistance, Ω"),
        reactance_ohm=_("Leakage reactance, Ω"),
        magnetising_a=_("Magnetising current, A"),
        iron_a=_("Iron-loss current, A"),
        friction_nm=_("Friction torque, N·m"),
    )
    return [(_("Motor's nameplate"), plate), (_("Equivalent circuit, if known"), circuit)]


def load_curve_fields() -> list[Field]:
    return _fields(
        "",
        load_pct=_("Motor load, %"),
        current_a=_("Motor current, A"),
        efficiency_pct=_("Efficiency, %"),
        power_factor="cos φ",
        speed_rpm=_("Motor speed, rpm"),
    )


def limit_groups() -> list[Group]:
    titles = {
        Part.FRONT_SEAL: _("Front seal: loss of the best efficiency"),
        Part.GLAND: _("Gland: loss of the pressure on the packing"),
        Part.BLADES: _("Blades: loss of thickness"),
    }
    levels = {"allowable": _("Allowable up to, %"), "emergency": _("Emergency from, %")}
    return [
        (title, _fields("limits", **{f"{p.name.lower()}_{n}_pct": t for n, t in levels.items()}))
        for p, title in titles.items()
    ]
