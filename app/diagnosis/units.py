"""A pump, and its motor if it has one, described in TOML for a diagnosis."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from app.files.stages import EXAMPLES
from app.files.text import read_toml
from processing import water
from processing.diagnosis.geometry import Annulus, Cascade, Edge, Gland, Liquid, Part, Stage
from processing.diagnosis.motor import Circuit, Motor
from processing.diagnosis.nameplate import LoadPoint, Nameplate, motor_from_nameplate, tuned
from processing.diagnosis.unit import USUAL_LIMITS, Bearings, Limits, Unit
from processing.messages import PumpbenchError, located
from processing.schema import Document, Name, validate
from processing.units import RPM

EXAMPLE_UNIT = EXAMPLES / "unit.toml"
_MM = 1e-3
# Wide enough for any well pump, narrow enough to catch metres and radians.
_Size = Annotated[float, Field(strict=True, ge=0.5, le=2000)]
_Thin = Annotated[float, Field(strict=True, ge=0.01, le=100)]
_Angle = Annotated[float, Field(strict=True, ge=3, le=90)]
_Count = Annotated[int, Field(strict=True, ge=1, le=50)]
_Friction = Annotated[float, Field(strict=True, ge=0.001, le=0.3)]
_Factor = Annotated[float, Field(strict=True, ge=0.05, lt=1)]
_Efficiency = Annotated[float, Field(strict=True, ge=10, lt=100)]
_Lost = Annotated[float, Field(strict=True, gt=0, le=90)]
_Amount = Annotated[float, Field(strict=True, ge=1e-3, le=1e5)]
_Slight = Annotated[float, Field(strict=True, ge=0, le=1e4)]


class _Cascade(Document):
    inlet_radius_mm: _Size
    outlet_radius_mm: _Size
    inlet_height_mm: _Size
    outlet_height_mm: _Size
    inlet_angle_deg: _Angle
    outlet_angle_deg: _Angle
    blades: Annotated[int, Field(strict=True, ge=2, le=50)]
    thickness_mm: _Thin
    length_mm: _Size | None = None


class _Annulus(Document):
    radius_mm: _Size
    length_mm: _Size
    gap_mm: _Thin


class _Bearings(_Annulus):
    count: _Count
    viscosity_mpas: _Amount


class _Gland(Document):
    shaft_radius_mm: _Size
    ring_thickness_mm: _Size
    rings: _Count
    pressure_mpa: Annotated[float, Field(strict=True, gt=0, le=100)]
    sliding_friction: _Friction = Gland.sliding_friction
    static_friction: _Friction = Gland.static_friction


class _Liquid(Document):
    density_kgm3: Annotated[float, Field(strict=True, ge=500, le=2500)] = water.DEFAULT_DENSITY
    viscosity_mm2s: Annotated[float, Field(strict=True, ge=0.1, le=500)] = 1.0


class _Circuit(Document):
    stator_ohm: _Amount
    rotor_ohm: _Amount
    reactance_ohm: _Amount
    magnetising_a: _Amount
    iron_a: _Slight = 0.0
    friction_nm: _Slight = 0.0


class _LoadCurve(Document):
    load_pct: list[Annotated[float, Field(strict=True, ge=5, le=200)]]
    current_a: list[_Amount]
    efficiency_pct: list[_Efficiency]
    power_factor: list[_Factor]
    speed_rpm: list[_Amount] | None = None


class _Motor(Document):
    power_kw: _Amount
    voltage_v: _Amount
    frequency_hz: Annotated[float, Field(strict=True, ge=10, le=400)] = 50.0
    pole_pairs: _Count = 1
    voltage_exponent: Annotated[float, Field(strict=True, ge=0, le=2)] = 1.0
    speed_rpm: _Amount | None = None
    efficiency_pct: _Efficiency | None = None
    power_factor: _Factor | None = None
    overload: Annotated[float, Field(strict=True, ge=1.2, le=5)] = Nameplate.overload
    circuit: _Circuit | None = None
    load_curve: _LoadCurve | None = None


class _Limits(Document):
    front_seal_allowable_pct: _Lost | None = None
    front_seal_emergency_pct: Annotated[float, Field(strict=True, gt=0, le=25)] | None = None
    gland_allowable_pct: _Lost | None = None
    gland_emergency_pct: _Lost | None = None
    blades_allowable_pct: _Lost | None = None
    blades_emergency_pct: _Lost | None = None


class _UnitFile(Document):
    name: Name
    stages: Annotated[int, Field(strict=True, ge=1, le=2000)]
    roughness_mm: _Slight = 0.1
    side_gap_mm: _Thin = 2.0
    impeller: _Cascade
    diffuser: _Cascade
    front_seal: _Annulus
    hub_seal: _Annulus
    gland: _Gland | None = None
    bearings: _Bearings | None = None
    liquid: _Liquid | None = None
    motor: _Motor | None = None
    limits: _Limits | None = None


def read_unit_document(path: Path) -> dict[str, Any]:
    """Checked, but as written."""
    document = read_toml(path)
    with located(in_file=str(path)):
        unit_from_document(document)
    return document


def read_unit(path: Path) -> Unit:
    with located(in_file=str(path)):
        return unit_from_document(read_toml(path))


def unit_from_document(document: object) -> Unit:
    file = validate(_UnitFile, document)
    stage = Stage(
        _cascade(file.impeller, "impeller"),
        _cascade(file.diffuser, "diffuser"),
        _annulus(file.front_seal, "front_seal"),
        _annulus(file.hub_seal, "hub_seal"),
        file.roughness_mm * _MM,
        file.side_gap_mm * _MM,
    )
    liquid = file.liquid or _Liquid()
    unit = Unit(
        file.name.strip() or file.name,
        file.stages,
        stage,
        _motor(file.motor) if file.motor else None,
        _gland(file.gland) if file.gland else None,
        _bearings(file.bearings) if file.bearings else None,
        Liquid(liquid.density_kgm3, liquid.viscosity_mm2s * 1e-6),
        {part: _limits(file.limits or _Limits(), part) for part in Part},
    )
    # Refuses a geometry that gives no head.
    unit.curve()
    return unit


def _cascade(own: _Cascade, key: str) -> Cascade:
    def edge(radius: float, height: float, angle: float) -> Edge:
        return Edge(radius * _MM, height * _MM, math.radians(angle))

    with located(in_key=key):
        return Cascade(
            edge(own.inlet_radius_mm, own.inlet_height_mm, own.inlet_angle_deg),
            edge(own.outlet_radius_mm, own.outlet_height_mm, own.outlet_angle_deg),
            own.blades,
            own.thickness_mm * _MM,
            own.length_mm and own.length_mm * _MM,
        )


def _annulus(own: _Annulus, key: str) -> Annulus:
    with located(in_key=key):
        return Annulus(own.radius_mm * _MM, own.length_mm * _MM, own.gap_mm * _MM)


def _gland(own: _Gland) -> Gland:
    sizes = (own.shaft_radius_mm * _MM, own.ring_thickness_mm * _MM, own.rings)
    return Gland(*sizes, own.pressure_mpa * 1e6, own.sliding_friction, own.static_friction)


def _bearings(own: _Bearings) -> Bearings:
    return Bearings(_annulus(own, "bearings"), own.count, own.viscosity_mpas * 1e-3)


def _limits(own: _Limits, part: Part) -> Limits:
    name, values = part.name.lower(), []
    for level, usual in vars(USUAL_LIMITS[part]).items():
        given = getattr(own, f"{name}_{level}_pct")
        values.append(usual if given is None else given / 100)
    with located(in_key=f"limits.{name}_allowable_pct, {name}_emergency_pct"):
        return Limits(*values)


def _motor(own: _Motor) -> Motor:
    rating = (own.power_kw * 1e3, own.voltage_v, own.frequency_hz)
    if given := own.circuit:
        impedances = (given.stator_ohm, given.rotor_ohm, given.reactance_ohm)
        circuit = Circuit(*impedances, given.iron_a, given.magnetising_a, given.friction_nm)
        motor = Motor(*rating, circuit, own.pole_pairs)
    elif own.speed_rpm and own.efficiency_pct and own.power_factor:
        rated = (RPM.to_si(own.speed_rpm), own.efficiency_pct / 100, own.power_factor)
        with located(in_key="motor"):
            motor = motor_from_nameplate(Nameplate(*rating, *rated, own.overload, own.pole_pairs))
    else:
        needed = ("speed_rpm", "efficiency_pct", "power_factor")
        missing = next(key for key in needed if getattr(own, key) is None)
        raise PumpbenchError("key-missing", in_key=f"motor.{missing}")
    motor = replace(motor, voltage_exponent=own.voltage_exponent)
    with located(in_key="motor.load_curve"):
        return tuned(motor, _load_points(own.load_curve)) if own.load_curve else motor


def _load_points(curve: _LoadCurve) -> list[LoadPoint]:
    speeds = curve.speed_rpm or [0.0] * len(curve.load_pct)
    columns = (curve.load_pct, curve.current_a, curve.efficiency_pct, curve.power_factor, speeds)
    if len(set(map(len, columns))) > 1:
        raise PumpbenchError("diagnosis-motor-lengths")
    return [
        LoadPoint(load / 100, current, efficiency / 100, factor, RPM.to_si(speed) or None)
        for load, current, efficiency, factor, speed in zip(*columns, strict=True)
    ]
