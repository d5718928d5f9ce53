"""The units of the field, their spellings, and conversion to and from SI."""

import math
from dataclasses import dataclass
from enum import StrEnum

from processing.spelling import squash

GRAVITY = 9.80665
ATMOSPHERE = 101_325.0
_DAY = 86_400.0
_BARREL = 0.158987294928
_KGF_CM2 = GRAVITY * 1e4
_PSI = 6894.757293168


class Kind(StrEnum):
    FLOW = "flow"
    MASS_FLOW = "mass_flow"
    PRESSURE = "pressure"
    SPEED = "speed"
    TORQUE = "torque"
    POWER = "power"
    TEMPERATURE = "temperature"
    VELOCITY = "velocity"
    LENGTH = "length"
    DENSITY = "density"
    VISCOSITY = "viscosity"
    DYNAMIC_VISCOSITY = "dynamic_viscosity"
    CURRENT = "current"
    FREQUENCY = "frequency"
    TIME = "time"
    RATIO = "ratio"
    COUNT = "count"
    VOLTAGE = "voltage"


@dataclass(frozen=True)
class Unit:
    symbol: str
    kind: Kind
    scale: float
    offset: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.scale + self.offset

    def from_si(self, value: float) -> float:
        return (value - self.offset) / self.scale


_BY_SPELLING: dict[tuple[Kind, str], Unit] = {}


def _unit(kind: Kind, scale: float, spellings: str, offset: float = 0.0) -> Unit:
    names = spellings.split("|")
    unit = Unit(names[0], kind, scale, offset)
    for name in names:
        # Punctuation is dropped, so "кгс/м2" would silently take the place of "кг/см2".
        if _BY_SPELLING.setdefault((kind, squash(name)), unit) is not unit:
            raise ValueError(f"{name} is spelled like another unit")
    return unit


def _pressure(scale: float, spellings: str) -> Unit:
    """Registers the absolute form too: pressures are gauge inside the program."""

    def marked(*marks: str) -> str:
        return "|".join(f"{name} {mark}" for name in spellings.split("|") for mark in marks)

    _unit(Kind.PRESSURE, scale, marked("abs", "a", "absolute", "абс"), -ATMOSPHERE)
    return _unit(Kind.PRESSURE, scale, f"{spellings}|{marked('g', 'gauge', 'изб', 'и')}")


M3_DAY = _unit(
    Kind.FLOW,
    1 / _DAY,
    "m3/day|m3/d|м3/сут|м3/сутки|куб.м/сут|м.куб/сут|куб.м/сутки|м3 в сутки|cu.m/day",
)
_unit(Kind.FLOW, 1 / 3600, "m3/h|m3/hr|m3/hour|м3/ч|м3/час|куб.м/ч|куб.м/час|м.куб/ч|м.куб/час")
_unit(Kind.FLOW, 1.0, "m3/s|м3/с")
_unit(Kind.FLOW, 1e-3, "l/s|л/с|л/сек|дм3/с")
_unit(Kind.FLOW, 1e-3 / 3600, "l/h|л/ч|л/час")
_unit(Kind.FLOW, 1e-3 / 60, "l/min|lpm|л/мин")
BBL_DAY = _unit(Kind.FLOW, _BARREL / _DAY, "bbl/day|bbl/d|bpd|bfpd|b/d|барр/сут")
_unit(Kind.FLOW, _BARREL / 42 / 60, "gpm|gal/min|US gpm")
_unit(Kind.MASS_FLOW, 1 / 3600, "kg/h|kg/hr|кг/ч|кг/час")
_unit(Kind.MASS_FLOW, 1.0, "kg/s|кг/с")
_unit(Kind.MASS_FLOW, 1 / 60, "kg/min|кг/мин")
_unit(Kind.MASS_FLOW, 1e3 / 3600, "t/h|т/ч|т/час")
_unit(Kind.MASS_FLOW, 1e3 / _DAY, "t/day|t/d|т/сут")
KPA = _pressure(1e3, "kPa|кПа")
MPA = _pressure(1e6, "MPa|МПа")
_pressure(1.0, "Pa|Па")
_pressure(1e5, "bar|бар")
KGF_CM2 = _pressure(
    _KGF_CM2,
    "kgf/cm2|kg/cm2|at|кгс/см2|кг/см2|ат|кгс/кв.см|кг/кв.см|кгс/см.кв|кг/см.кв|kgf/sq.cm"
    "|атм техн|техн атм|атм тех",
)
ATM = _pressure(ATMOSPHERE, "atm|атм|атм физ|физ атм")
METRE_OF_WATER = _pressure(GRAVITY * 1e3, "mH2O|mWC|m of water|м вод. ст.|м в. ст.|м H2O")
_pressure(GRAVITY, "mmH2O|мм вод. ст.")
_pressure(133.322387, "mmHg|мм рт. ст.")
_pressure(_PSI, "psi")
RPM = _unit(
    Kind.SPEED, math.tau / 60, "rpm|1/min|min-1|r/min|rev/min|об/мин|об/м|об. в мин|1/мин|мин-1"
)
_unit(Kind.SPEED, 1.0, "rad/s|рад/с")
_unit(Kind.SPEED, math.tau, "rev/s|rps|об/с|об/сек|1/с|с-1")
NEWTON_METRE = _unit(Kind.TORQUE, 1.0, "N*m|Н*м|Нхм")
_unit(Kind.TORQUE, 10.0, "daN*m|даН*м")
_unit(Kind.TORQUE, 1e3, "kN*m|кН*м")
_unit(Kind.TORQUE, GRAVITY, "kgf*m|кгс*м|кгм|kg*m")
_unit(Kind.TORQUE, 1.3558179483, "lbf*ft|lb*ft|ft*lbf|ft*lb")
_unit(Kind.TORQUE, 1.3558179483 / 12, "lbf*in|lb*in|in*lbf|in*lb")
WATT = _unit(Kind.POWER, 1.0, "W|Вт")
KILOWATT = _unit(Kind.POWER, 1e3, "kW|кВт")
HORSEPOWER = _unit(Kind.POWER, 745.7, "hp|bhp")
_unit(Kind.POWER, 735.49875, "л.с.")
CELSIUS = _unit(Kind.TEMPERATURE, 1.0, "°C|degC|oC|celsius|град|град.С|гр.С|0С|deg")
_unit(Kind.TEMPERATURE, 1.0, "K", -273.15)
_unit(Kind.TEMPERATURE, 5 / 9, "°F|degF", -160 / 9)
MM_S = _unit(Kind.VELOCITY, 1e-3, "mm/s|mm/sec|mm/s RMS|мм/с|мм/сек|мм/с СКЗ|СКЗ мм/с")
_unit(Kind.VELOCITY, 1e-2, "cm/s|см/с")
_unit(Kind.VELOCITY, 1.0, "m/s|м/с")
_unit(Kind.VELOCITY, 0.0254, "in/s|ips|in/s RMS")
METRE = _unit(Kind.LENGTH, 1.0, "m|метры|метров|metres|meters|м ст. ж.")
MILLIMETRE = _unit(Kind.LENGTH, 1e-3, "mm")
FOOT = _unit(Kind.LENGTH, 0.3048, "ft|feet|фут")
_unit(Kind.LENGTH, 0.0254, "in")
KG_M3 = _unit(Kind.DENSITY, 1.0, "kg/m3|g/l|кг/м3|г/л|кг/куб.м|кгс/м3")
MG_L = _unit(Kind.DENSITY, 1e-3, "mg/l|мг/л")
_unit(Kind.DENSITY, 1e3, "g/cm3|kg/l|t/m3|г/см3|т/м3|кг/л|кг/дм3|г/куб.см")
_unit(Kind.DENSITY, 16.01846337, "lb/ft3")
CENTISTOKES = _unit(Kind.VISCOSITY, 1e-6, "mm2/s|cSt|мм2/с|сСт")
_unit(Kind.VISCOSITY, 1.0, "m2/s|м2/с")
_unit(Kind.DYNAMIC_VISCOSITY, 1e-3, "cP|mPa*s|сП|сПз|мПа*с")
_unit(Kind.DYNAMIC_VISCOSITY, 1.0, "Pa*s|Па*с")
AMPERE = _unit(Kind.CURRENT, 1.0, "A")
VOLT = _unit(Kind.VOLTAGE, 1.0, "V|В")
_unit(Kind.VOLTAGE, 1e3, "kV|кВ")
HERTZ = _unit(Kind.FREQUENCY, 1.0, "Hz|Гц")
SECOND = _unit(Kind.TIME, 1.0, "s|с|sec|сек")
_unit(Kind.TIME, 1e-3, "ms|мс")
_unit(Kind.TIME, 60.0, "min|мин")
PERCENT = _unit(Kind.RATIO, 0.01, "%")
ONE = _unit(Kind.COUNT, 1.0, "|шт|pcs|ед")


def find_unit(spelling: str, *kinds: Kind) -> Unit | None:
    """The unit so spelled, among the given kinds of quantity.

    >>> find_unit("кгс/см²", Kind.PRESSURE).to_si(1.5)
    147099.75
    """
    key = squash(spelling)
    return next((_BY_SPELLING[kind, key] for kind in kinds if (kind, key) in _BY_SPELLING), None)


def unit_names(*kinds: Kind) -> list[str]:
    return list(dict.fromkeys(unit.symbol for unit in _BY_SPELLING.values() if unit.kind in kinds))


def symbols(*kinds: Kind) -> str:
    """The usual spellings, to offer in a message."""
    return ", ".join(name for name in unit_names(*kinds) if not name.endswith(" abs"))
