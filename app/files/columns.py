"""The quantities that a table may hold, and what a heading says of one."""

import re
from dataclasses import dataclass
from enum import StrEnum

from processing.units import Kind, Unit


class Column(StrEnum):
    FLOW = "flow"
    INLET_PRESSURE = "inlet-pressure"
    OUTLET_PRESSURE = "outlet-pressure"
    SPEED = "speed"
    TORQUE = "torque"
    POWER = "power"
    IDLE_TORQUE = "idle-torque"
    IDLE_POWER = "idle-power"
    TEMPERATURE = "temperature"
    DENSITY = "density"
    VISCOSITY = "viscosity"
    VIBRATION = "vibration"
    VALVE = "valve"
    HEAD = "head"
    EFFICIENCY = "efficiency"
    CURRENT = "current"
    FREQUENCY = "frequency"
    STAGES = "stages"
    # In a catalogue.
    NAME = "name"
    MAKER = "maker"
    NOMINAL_SPEED = "nominal-speed"
    NOMINAL_FLOW = "nominal-flow"
    MIN_FLOW = "min-flow"
    MAX_FLOW = "max-flow"
    # In a calibration.
    INDICATED = "indicated"
    REFERENCE = "reference"
    # Outlet less inlet, from one differential gauge.
    PRESSURE_RISE = "pressure-rise"
    WELLHEAD_PRESSURE = "wellhead-pressure"
    VOLTAGE = "voltage"
    POWER_FACTOR = "power-factor"
    SOLIDS = "solids"
    OIL = "oil"
    # Which test a row belongs to.
    TIME = "time"
    DATE = "date"
    SERIAL = "serial"
    SERIES = "series"
    OPERATOR = "operator"
    ROTATION = "rotation"
    # Of the stand.
    GAUGE_HEIGHT = "gauge-height"
    STAND_VIBRATION = "stand-vibration"


_ANY = tuple(kind for kind in Kind if kind not in (Kind.COUNT, Kind.TIME, Kind.LENGTH))
# A column with no kinds holds words.
KINDS: dict[Column, tuple[Kind, ...]] = {
    Column.NAME: (),
    Column.MAKER: (),
    Column.NOMINAL_SPEED: (Kind.SPEED,),
    Column.NOMINAL_FLOW: (Kind.FLOW,),
    Column.MIN_FLOW: (Kind.FLOW,),
    Column.MAX_FLOW: (Kind.FLOW,),
    Column.INDICATED: _ANY,
    Column.REFERENCE: _ANY,
    Column.FLOW: (Kind.FLOW, Kind.MASS_FLOW),
    Column.INLET_PRESSURE: (Kind.PRESSURE,),
    Column.OUTLET_PRESSURE: (Kind.PRESSURE,),
    Column.SPEED: (Kind.SPEED,),
    Column.TORQUE: (Kind.TORQUE,),
    Column.POWER: (Kind.POWER,),
    Column.IDLE_TORQUE: (Kind.TORQUE,),
    Column.IDLE_POWER: (Kind.POWER,),
    Column.TEMPERATURE: (Kind.TEMPERATURE,),
    Column.DENSITY: (Kind.DENSITY,),
    Column.VISCOSITY: (Kind.VISCOSITY, Kind.DYNAMIC_VISCOSITY),
    Column.VIBRATION: (Kind.VELOCITY,),
    Column.VALVE: (Kind.RATIO,),
    Column.HEAD: (Kind.LENGTH,),
    Column.EFFICIENCY: (Kind.RATIO,),
    Column.CURRENT: (Kind.CURRENT,),
    Column.FREQUENCY: (Kind.FREQUENCY,),
    Column.STAGES: (Kind.COUNT,),
    Column.PRESSURE_RISE: (Kind.PRESSURE,),
    Column.WELLHEAD_PRESSURE: (Kind.PRESSURE,),
    Column.VOLTAGE: (Kind.VOLTAGE,),
    Column.POWER_FACTOR: (Kind.COUNT,),
    Column.SOLIDS: (Kind.DENSITY,),
    Column.OIL: (Kind.DENSITY,),
    Column.GAUGE_HEIGHT: (Kind.LENGTH,),
    Column.STAND_VIBRATION: (Kind.VELOCITY,),
    **dict.fromkeys((Column.TIME, Column.DATE, Column.SERIAL, Column.SERIES), ()),
    **dict.fromkeys((Column.OPERATOR, Column.ROTATION), ()),
}
# Each sensor or phase has a column of its own.
SEVERAL = (Column.VIBRATION, Column.TEMPERATURE, Column.CURRENT, Column.VOLTAGE)


@dataclass(frozen=True)
class Heading:
    column: Column
    # None when the heading gives no unit, or one that is not known for this quantity.
    unit: Unit | None
    unit_text: str = ""
    # The ideas of its other words, such as "net", "measured" or "reduced".
    marks: frozenset[str] = frozenset()
    # Why it is not the pump's own measured quantity, as the key of a term.
    aside: str = ""
    # False if it has words that are not known, or only its unit tells what it is.
    sure: bool = True
    # The values are for so many stages, or at this speed.
    stages: int | None = None
    speed: float | None = None
    # Written at the symbol, as in "Q·10³".
    factor: float = 1.0


def name_part(title: str) -> str:
    """
    >>> name_part("Подача, м3/сут"), name_part("torque [N*m]")
    ('Подача', 'torque')
    """
    return re.split(r"[,\[(]", title, maxsplit=1)[0].rstrip()
