"""What a column holds and in which unit, from its heading in Russian or English."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from processing.spelling import fold, squash, words
from processing.units import Kind, Unit, find_unit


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
}

# Words by the idea they carry. A final * matches any ending.
_IDEAS = {
    "flow": "flow flowrate capacity q подач* расход* дебит* производительност*",
    "pressure": "pressure press p давл*",
    "inlet": "inlet in intake suction вх вход* прием* всас*",
    "outlet": "outlet out discharge вых выход* выкид* нагнетани*",
    "speed": "speed rpm rotation* частот* скорост* вращени* оборот*",
    "torque": "torque moment момент*",
    "power": "power мощност*",
    "idle": "idle noload хх холост*",
    "temperature": "temperature temp t темп температур*",
    "density": "density rho ρ плотност*",
    "viscosity": "viscosity вязкост*",
    "vibration": "vib vibr* вибр*",
    "valve": "valve throttle задвижк* клапан*",
    "head": "head h напор*",
    "efficiency": "efficiency eff η eta кпд",
    "current": "current i ток тока",
    "frequency": "frequency freq f supply питани*",
    "stages": "stages ступеней",
    "name": "name model type тип модел* назван* наименован* типоразмер*",
    "maker": "maker manufacturer vendor изготовител* производитель завод",
    "nominal": "nominal rated ном номинальн*",
    "min": "min minimum from left мин минимальн* от лев*",
    "max": "max maximum to right макс максимальн* до прав*",
    "range": "range working operating диапазон* рабоч* границ* зона зоны",
    "indicated": "indicated indication reading показани*",
    "reference": "reference true эталон* образцов*",
    "stand": "stand rig limit стенд* собственн* допуст* предел*",
    "": "shaft net pump average avg mean measured rate water liquid fluid mass volume volumetric "
    "kinematic dynamic position opening number of at the gauge abs absolute "
    "на в по вал* насос* вод* жидкост* средн* измеренн* крутящ* потребляем* ход* массов* объемн* "
    "кинематическ* динамическ* положени* открыти* число количество "
    "кр stage per esp эцн ступень ступени прибор* изб* абс* сила",
}
_EXACT = {fold(w): idea for idea, text in _IDEAS.items() for w in text.split() if "*" not in w}
_STEMS = [(fold(w[:-1]), idea) for idea, text in _IDEAS.items() for w in text.split() if "*" in w]
# Sensor numbers and symbols that trail a name: "T1", "№2", "ρi", "Tm,i".
_TAG = re.compile(r"(?:[^\W\d]{1,2})?\d{1,2}|[ρμµνmt][imo]?|[ion]|no")

_BY_IDEAS = {frozenset(column.value.split("-")): column for column in Column} | {
    frozenset({"inlet", "temperature"}): Column.TEMPERATURE,
    frozenset({"range", "min"}): Column.MIN_FLOW,
    frozenset({"range", "max"}): Column.MAX_FLOW,
    frozenset({"range", "min", "flow"}): Column.MIN_FLOW,
    frozenset({"range", "max", "flow"}): Column.MAX_FLOW,
    frozenset({"indicated", "reference"}): Column.REFERENCE,
    frozenset({"inlet", "density"}): Column.DENSITY,
    frozenset({"inlet", "viscosity"}): Column.VISCOSITY,
}
# A bare symbol may mean several things; its unit settles which.
_SYMBOLS = {
    "p1 pin рвх рвход рпр pm1": (Column.INLET_PRESSURE,),
    "p2 pout рвых рвыход рвык pm2": (Column.OUTLET_PRESSURE,),
    "n": (Column.SPEED, Column.POWER),
    "ω omega": (Column.SPEED,),
    "p": (Column.POWER,),
    "m мкр": (Column.TORQUE,),
    "t": (Column.TEMPERATURE, Column.TORQUE),
    "t1 tin твх": (Column.TEMPERATURE,),
    "m0 мхх midle": (Column.IDLE_TORQUE,),
    "n0 nхх": (Column.IDLE_POWER,),
    "qnom qном": (Column.NOMINAL_FLOW,),
    "qmin qмин": (Column.MIN_FLOW,),
    "qmax qмакс": (Column.MAX_FLOW,),
    "ν μ": (Column.VISCOSITY,),
}
_BY_SYMBOL = {squash(s): columns for text, columns in _SYMBOLS.items() for s in text.split()}
_ABSOLUTE = {fold(word) for word in ("abs", "absolute", "абс", "абсолютное")}


@dataclass(frozen=True)
class Heading:
    column: Column
    # None when the heading gives no unit, or one that is not known for this quantity.
    unit: Unit | None
    unit_text: str = ""


def _idea(word: str) -> str | None:
    if word in _EXACT:
        return _EXACT[word]
    if (bare := word.rstrip("0123456789")) != word and len(bare) > 2:
        return _idea(bare)
    return next((idea for stem, idea in _STEMS if word.startswith(stem)), None)


def _candidates(name: str) -> tuple[Column, ...]:
    """Every word must be known, so that "bearing temperature" is not taken for the water's."""
    if squash(name) in _BY_SYMBOL:
        return _BY_SYMBOL[squash(name)]
    parts = words(re.sub(r"\bx\W{0,2}x\b", "xx", re.sub(r"\bno\Wload", "noload", fold(name))))
    ideas = {_idea(word) for word in parts}
    # Missing a vibration sensor could pass a bad pump, so any other word may stand beside it.
    if "vibration" in ideas:
        return () if "stand" in ideas else (Column.VIBRATION,)
    tags = []
    while len(parts) > 1 and _TAG.fullmatch(parts[-1]):
        tags.append(parts.pop())
    known = {_idea(word) for word in parts} - {""}
    if known == {"pressure"} and len(tags) == 1:
        known.add({"p1": "inlet", "p2": "outlet"}.get(tags[0]))
    if known == {"current"} | {None} and {"motor", fold("двигателя"), fold("пэд")} & set(parts):
        return (Column.CURRENT,)
    if known == {"temperature"} and "o" in tags:
        return ()
    # In Russian one word serves both: "частота вращения" and "частота тока".
    if known in ({"speed", "current"}, {"speed", "frequency"}):
        return (Column.FREQUENCY,)
    if known == {"speed"} and fold("частота") in parts and len(parts) == 1:
        return (Column.SPEED, Column.FREQUENCY)
    column = _BY_IDEAS.get(frozenset(known))  # type: ignore[arg-type]
    return (column,) if column else ()


def name_part(title: str) -> str:
    """
    >>> name_part("Подача, м3/сут"), name_part("torque [N*m]")
    ('Подача', 'torque')
    """
    return re.split(r"[,\[(]", title, maxsplit=1)[0].rstrip()


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read the text as a name followed by a unit."""
    for separator in re.finditer(r"[\s,;:_/\[({]+", text):
        yield text[: separator.start()], text[separator.end() :]


def _heading(name: str, unit_text: str) -> Heading | None:
    for column in _candidates(name):
        absolute = KINDS[column] == (Kind.PRESSURE,) and _ABSOLUTE & set(words(name))
        unit = find_unit(f"{unit_text} abs", Kind.PRESSURE) if absolute else None
        if unit := unit or find_unit(unit_text, *KINDS[column]):
            return Heading(column, unit, unit_text)
    return None


def recognise(text: str, unit_below: str = "") -> Heading | None:
    """`unit_below` comes from a row of units, and serves if the heading has none of its own."""
    text = " ".join(text.split())
    if len(text) > 120:
        return None
    readings = [*_splits(text), (text, unit_below)]
    if squash(text) == "rpm":
        readings.append((text, text))
    for name, unit_text in readings:
        if heading := _heading(name, unit_text):
            return heading
    for _, unit_text in readings:
        unit = find_unit(unit_text, Kind.VELOCITY)
        if unit and "stand" not in map(_idea, words(text)):
            return Heading(Column.VIBRATION, unit, unit_text)
    return _without_unit(text, unit_below)


def _without_unit(text: str, unit_below: str) -> Heading | None:
    marked = re.fullmatch(r"(.+?)\s*[,\[(]\s*(.*?)[\])]?", text)
    for name, unit_text in ([(marked[1], marked[2])] if marked else []) + [(text, unit_below)]:
        # "N" or "T" with no unit to tell what it is may be a row number or a time.
        if len(candidates := _candidates(name)) == 1 and len(squash(name)) > 1:
            return Heading(candidates[0], None, unit_text.strip("[]() "))
        if squash(name) == "q":
            return Heading(Column.FLOW, None, unit_text.strip("[]() "))
    return None
