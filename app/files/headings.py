"""What a column holds and in which unit, from its heading in Russian or English."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from app.files import scales
from app.files.columns import KINDS, Column, Heading
from app.files.labels import label_of
from app.files.vocabulary import QUANTITIES, UNKNOWN, ideas_in
from processing.spelling import squash
from processing.units import METRE_OF_WATER, ONE, Kind, Unit, find_unit

_LONGEST = 160
# Symbols that may be the number of stages.
_COUNTS = ("z", squash("zст"), squash("nст"))
_HYPHENATION = re.compile(r"\xad|(?<=[а-я]{2})- (?=[а-я]{2})")
_OF_THE_SHAFT = re.compile(r"(?i)вращ|оборот|speed|rotation")
# What a unit of each kind may measure.
_MEASURES = {
    Kind.FLOW: ("flow",),
    Kind.MASS_FLOW: ("flow",),
    Kind.PRESSURE: ("pressure", "head"),
    Kind.SPEED: ("speed",),
    Kind.TORQUE: ("torque",),
    Kind.POWER: ("power",),
    Kind.TEMPERATURE: ("temperature",),
    Kind.VELOCITY: ("vibration",),
    Kind.LENGTH: ("head", "pressure"),
    Kind.DENSITY: ("density", "solids"),
    Kind.VISCOSITY: ("viscosity",),
    Kind.DYNAMIC_VISCOSITY: ("viscosity",),
    Kind.CURRENT: ("current",),
    Kind.VOLTAGE: ("voltage",),
    Kind.FREQUENCY: ("frequency",),
    Kind.TIME: ("time",),
    Kind.RATIO: ("efficiency", "valve"),
}
# With no name for it, one of these units still tells what is measured.
_TOLD_BY_UNIT = ("flow", "speed", "torque", "power", "temperature", "vibration", "density")
_PLACES = {
    "inlet": Column.INLET_PRESSURE,
    "outlet": Column.OUTLET_PRESSURE,
    "rise": Column.PRESSURE_RISE,
    "wellhead": Column.WELLHEAD_PRESSURE,
}
_VARIANTS = {
    "flow": {"nominal": Column.NOMINAL_FLOW, "min": Column.MIN_FLOW, "max": Column.MAX_FLOW},
    "speed": {"nominal": Column.NOMINAL_SPEED},
    "torque": {"idle": Column.IDLE_TORQUE},
    "power": {"idle": Column.IDLE_POWER},
}
_OTHER_MOTION = {
    squash(unit)
    for unit in [
        "g",
        "m/s2",
        "м/с2",
        "mm/s2",
        "мм/с2",
        "мкм",
        "µm",
        "um",
        "mil",
        "mils",
        "dB",
        "дБ",
    ]
}


def recognise(text: str, unit_below: str = "") -> Heading | None:
    """`unit_below` comes from a row of units, and serves if the heading has none of its own."""
    heading = describe(text, unit_below)
    is_ours = heading and heading.sure and not heading.aside and heading.column is not Column.TIME
    return heading if is_ours else None


@lru_cache(maxsize=8192)
def describe(text: str, unit_below: str = "") -> Heading | None:
    """Also what a heading may be, and what it is if it is not a quantity of the pump.

    >>> describe("Норма вибрации, мм/с").aside, describe("Момент потерь, Н·м").sure
    ('specified', False)
    """
    text = scales.plain_powers(_HYPHENATION.sub("", " ".join(text.split())))
    if not text or len(text) > _LONGEST:
        return None
    column = label_of(text)
    if column and not (unit_below and column in (Column.ROTATION, Column.TIME)):
        return Heading(column, None)
    text, speed = scales.split_condition(scales.without_limit(text))
    text, stages = scales.split_stages(text)
    unit_below, stages_below = scales.split_stages(unit_below)
    heading = _with_unit(text, unit_below) or _without_unit(text, unit_below)
    if heading is None:
        return None
    if heading.column not in (Column.HEAD, Column.POWER, Column.TORQUE, Column.PRESSURE_RISE):
        return replace(heading, speed=speed)
    stages = stages or stages_below or (1 if scales.is_of_a_stage(text) else None)
    return replace(heading, stages=stages, speed=speed)


def _splits(text: str, unit_below: str) -> Iterator[tuple[str, str]]:
    """Each way to read the text as a name and a unit."""
    for separator in re.finditer(r"[\s,;:_/\[({]+", text):
        name = text[: separator.start()]
        # A number just before the unit multiplies it, and is never a sensor's number.
        if not re.search(r"[,\[(]\s*[x×х*]?\s*\d[\d.,^-]*$", name) or "," in separator[0]:
            yield name, text[separator.end() :]
    for inner in re.finditer(r"[,\[(]([^,\[\]()]+)(?=[,\[\]()].*\w)", text):
        yield f"{text[: inner.start()]} {text[inner.end() :]}", inner[1]
    if unit_below:
        yield text, unit_below
    if squash(text) == "rpm":
        yield text, text


def _with_unit(text: str, unit_below: str) -> Heading | None:
    unnamed = None
    for whole_name, unit_text in _splits(text, unit_below):
        name, factor = scales.split_factor(whole_name)
        for kind, quantities in _MEASURES.items():
            unit = _unit(unit_text, kind)
            if unit is None or _is_of_another_kind(name, unit, unit_text):
                continue
            if heading := _named(name, unit, unit_text, quantities):
                return replace(heading, factor=factor)
            if heading := None if unnamed else _unnamed(name, unit, unit_text, quantities[0]):
                unnamed = replace(heading, factor=factor)
    return unnamed


@lru_cache(maxsize=8192)
def _unit(text: str, kind: Kind) -> Unit | None:
    return scales.scaled_unit(text, kind) if len(text) < 30 else None


def _is_of_another_kind(name: str, unit: Unit, unit_text: str) -> bool:
    """The Russian for seconds looks like the C of degrees, a speed in Hz is not the supply's
    frequency, and m/s is seldom a vibration."""
    if unit.kind is Kind.TEMPERATURE and unit_text.strip("[]() .") in ("с", "c"):
        return "temperature" not in ideas_in(name)
    if unit.kind is Kind.FREQUENCY:
        return _OF_THE_SHAFT.search(name) is not None
    is_flow_velocity = unit.kind is Kind.VELOCITY and unit.symbol.split()[-1] == "m/s"
    return is_flow_velocity and "vibration" not in ideas_in(name)


def _named(name: str, unit: Unit, unit_text: str, quantities: tuple[str, ...]) -> Heading | None:
    for quantity in quantities:
        ideas = _settled(ideas_in(name, quantity), unit.kind)
        named = ideas & QUANTITIES
        if named & {"indicated", "reference"} and not named - {"indicated", "reference", quantity}:
            column = Column.REFERENCE if "reference" in named else Column.INDICATED
            if unit.kind in KINDS[column]:
                return Heading(column, unit, unit_text, aside=_aside("", ideas))
        if quantity in named:
            # "Давление перед задвижкой" is a pressure, but which one is not sure.
            doubt = {UNKNOWN} if named - {quantity, "stages"} else set()
            return _heading(quantity, ideas | doubt, unit, unit_text)
    return None


def _settled(ideas: frozenset[str], kind: Kind | None) -> frozenset[str]:
    """Words that name a quantity only together with others, or with the unit."""
    if "vibration" in ideas:
        return ideas - (QUANTITIES - {"vibration"})
    # In Russian one word serves both: "частота вращения" and "частота тока".
    if "speed" in ideas and (kind is Kind.FREQUENCY or ideas & {"current", "frequency"}):
        other = "speed" if kind is Kind.SPEED else "frequency"
        return ideas - {"speed", "current", "frequency"} | {other}
    if kind is Kind.VOLTAGE:
        return ideas - {"frequency"}
    bare = ideas - {"measured", "pump", "nominal", "absolute"}
    if kind is Kind.PRESSURE and bare and bare <= set(_PLACES):
        return ideas | {"pressure"}
    if kind is Kind.TEMPERATURE and bare == {"water"}:
        return ideas | {"temperature"}
    if kind is Kind.FLOW and "range" in ideas:
        return ideas | {"flow"}
    if kind is Kind.DENSITY and "oil" in ideas and "density" not in ideas:
        return ideas | {"solids"}
    return ideas


def _unnamed(name: str, unit: Unit, unit_text: str, quantity: str) -> Heading | None:
    ideas = ideas_in(name, quantity)
    is_clear = len(squash(unit_text)) > 1 or "°" in unit_text
    others = ideas & QUANTITIES - {"speed" if quantity == "vibration" else "", "stages"}
    if quantity not in _TOLD_BY_UNIT or not is_clear or others:
        return None
    return _heading(quantity, ideas | {UNKNOWN}, unit, unit_text)


def _heading(
    quantity: str, ideas: frozenset[str], unit: Unit | None, unit_text: str
) -> Heading | None:
    column, sure = _column(quantity, ideas, unit), UNKNOWN not in ideas
    if column is None:
        return None
    if unit and column in _PLACES.values():
        unit = _pressure_unit(column, unit, unit_text, ideas)
    if column is Column.VIBRATION:
        # Missing a vibration sensor could pass a bad pump, so any other word may stand beside it.
        sure = not ideas & {"motor", "peak"} and not {"stand", "pump"} <= ideas
    elif column is Column.TEMPERATURE and not ideas & {"water", "inlet"}:
        sure = sure and not ideas & {"pump", "outlet", "stand", "rise", "max", "min"}
    elif column in (Column.TEMPERATURE, Column.DENSITY, Column.VISCOSITY):
        sure = sure and "outlet" not in ideas
    elif column is Column.SPEED:
        sure = sure and not ideas & {"max", "min"}
    elif column is Column.TORQUE:
        sure = sure and not ideas & {"motor", "stand"}
    aside = _aside(quantity, ideas) if column is not Column.OIL else _aside("", ideas)
    if column is Column.VIBRATION and squash(unit_text) in _OTHER_MOTION:
        ideas |= {"motion"}
    return Heading(column, unit, unit_text, ideas - QUANTITIES, aside, sure)


def _column(quantity: str, ideas: frozenset[str], unit: Unit | None) -> Column | None:
    places = [column for place, column in _PLACES.items() if place in ideas]
    if quantity == "head" and not (places or (unit and unit.kind is Kind.PRESSURE)):
        return Column.HEAD
    if quantity in ("pressure", "head"):
        if not places:
            return Column.PRESSURE_RISE if quantity == "head" or "pump" in ideas else None
        if "rise" in ideas:
            is_head = quantity == "head" and not (unit and unit.kind is Kind.PRESSURE)
            return Column.HEAD if is_head else Column.PRESSURE_RISE
        # The "in" of "outlet pressure in kPa" is no inlet.
        return places[-1]
    if quantity == "solids" and "oil" in ideas:
        return Column.OIL
    variants = [own for idea, own in _VARIANTS.get(quantity, {}).items() if idea in ideas]
    if variants and "net" not in ideas:
        return variants[0]
    return Column.POWER_FACTOR if quantity == "cos" else Column(quantity)


def _pressure_unit(
    column: Column, unit: Unit, unit_text: str, ideas: frozenset[str]
) -> Unit | None:
    if unit.kind is Kind.LENGTH:
        return scales.times(METRE_OF_WATER, unit.scale)
    if column is Column.PRESSURE_RISE:
        return replace(unit, offset=0.0)
    return ("absolute" in ideas and _unit(f"{unit_text} abs", Kind.PRESSURE)) or unit


def _aside(quantity: str, ideas: frozenset[str]) -> str:
    if "deviation" in ideas:
        return "derived"
    if quantity == "stages" and not ideas & {"max", "min"}:
        # The number in a section's papers is the number that it has.
        return ""
    if "idle" in ideas and quantity in ("current", "voltage"):
        return "other-quantity"
    is_rated = "nominal" in ideas and quantity not in ("flow", "speed", "frequency")
    is_rated = is_rated or (quantity == "temperature" and {"max", "range"} <= ideas)
    if ("limit" in ideas and "measured" not in ideas) or is_rated:
        return "specified"
    if quantity == "vibration":
        if "motion" in ideas:
            return "other-quantity"
        return "stand" if "stand" in ideas and "pump" not in ideas else ""
    if quantity == "power" and "idle" not in ideas:
        if "useful" in ideas:
            return "derived"
        if "electric" in ideas or ("motor" in ideas and "shaft" not in ideas):
            return "electrical"
    if quantity in ("temperature", "efficiency") and ideas & {"motor", "electric"}:
        return "foreign"
    is_foreign = ideas & {"foreign", "oil"} and quantity not in ("", "torque", "power", "solids")
    return "foreign" if is_foreign and quantity != "viscosity" and "inlet" not in ideas else ""


def _without_unit(text: str, unit_below: str) -> Heading | None:
    marked = re.fullmatch(r"(.+?)\s*[,\[(]\s*(.*?)[\])]?", text)
    for name, unit_text in ([(marked[1], marked[2])] if marked else []) + [(text, unit_below)]:
        # "N" or "T" with no unit to tell what it is may be a row number or a time.
        symbols = ("flow", "pressure", "efficiency", "density", "torque")
        is_symbol = len(name) > 2 and name.isalnum()
        readings = (ideas_in(name, q) for q in ("", *symbols) if q != "torque" or is_symbol)
        ideas = next((own for own in readings if own & QUANTITIES), frozenset())
        ideas = _settled(ideas | (ideas_in(unit_text) & {"limit", "stand"}), None)
        named = ideas & QUANTITIES
        if "motion" in ideas_in(name):
            return Heading(Column.VIBRATION, None, unit_text, aside="other-quantity")
        if named == {"indicated", "reference"}:
            named = frozenset({"reference"})
        if len(named) != 1 or (
            UNKNOWN in ideas and "vibration" not in named and squash(name) not in _COUNTS
        ):
            continue
        [quantity], unit_text = named, unit_text.strip("[]() ")
        unit = find_unit(unit_text, Kind.COUNT) if quantity in ("stages", "cos") else None
        if heading := _heading(quantity, ideas, ONE if quantity == "cos" else unit, unit_text):
            return heading
    return None
