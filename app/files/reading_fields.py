"""The fields of a reading, listed once for tables, the protocol, its exports and JSON."""

import math
from dataclasses import dataclass

from app.files.columns import Column
from app.wording import N_
from processing import units, water
from processing.stage import SLOWEST_SPEED
from processing.units import Unit

# Wide enough for any liquid, narrow enough to catch a wrong unit.
DENSITIES = (500.0, 2500.0)


@dataclass(frozen=True)
class ReadingField:
    # Of the attribute of a Reading.
    name: str
    # The columns of a table that can give it; the first is the usual one.
    columns: tuple[Column, ...]
    # In JSON and CSV, with the unit that the key names.
    key: str
    unit: Unit | None
    # In the protocol; with none, the field is not printed there.
    title: str = ""
    # In SI. A value outside is a mistake in the table.
    possible: tuple[float, float] = (-math.inf, math.inf)


# Exports keep this order, so a new field goes last.
READING_FIELDS = (
    ReadingField("flow", (Column.FLOW,), "flow_m3day", units.M3_DAY, N_("Flow")),
    ReadingField(
        "inlet_pressure", (Column.INLET_PRESSURE,), "inlet_pressure_kpa", units.KPA, N_("Inlet")
    ),
    ReadingField(
        "outlet_pressure", (Column.OUTLET_PRESSURE,), "outlet_pressure_kpa", units.KPA, N_("Outlet")
    ),
    # Anything slower is a thousands mark taken for a decimal one.
    ReadingField(
        "speed", (Column.SPEED,), "speed_rpm", units.RPM, N_("Speed"), (SLOWEST_SPEED, 1e4)
    ),
    ReadingField(
        "torque", (Column.TORQUE, Column.POWER), "torque_nm", units.NEWTON_METRE, N_("Torque")
    ),
    ReadingField(
        "idle_torque",
        (Column.IDLE_TORQUE, Column.IDLE_POWER),
        "idle_torque_nm",
        units.NEWTON_METRE,
        N_("Idle torque"),
        (0.0, 1e8),
    ),
    ReadingField(
        "temperature",
        (Column.TEMPERATURE,),
        "temperature_c",
        units.CELSIUS,
        N_("Water"),
        water.LIQUID_TEMPERATURES,
    ),
    ReadingField(
        "vibration", (Column.VIBRATION,), "vibration_mms", units.MM_S, N_("Vibration"), (0.0, 1.0)
    ),
    ReadingField("density", (Column.DENSITY,), "density_kgm3", units.KG_M3, possible=DENSITIES),
    ReadingField(
        "viscosity", (Column.VISCOSITY,), "viscosity_mm2s", units.CENTISTOKES, possible=(1e-8, 1e3)
    ),
    ReadingField("valve_open", (Column.VALVE,), "valve_open", None),
    ReadingField("current", (Column.CURRENT,), "current_a", units.AMPERE),
)
