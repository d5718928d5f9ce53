"""Numbers that were not understood as facts, but stand by a word or a unit that bears on a verdict.

Each becomes a doubt, so that no wording can make a measurement pass for a remark.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from app.files.columns import KINDS, Column, Heading
from app.files.grids import Cell, Grid, cell_text
from app.files.numbers import is_text
from app.files.scales import scaled_unit
from app.files.sheets.facts import MENTION, Fact, is_of_an_instrument
from app.files.sheets.figures import Figure, figures_in
from app.files.vocabulary import QUANTITIES, ideas_in
from app.files.workbook_marks import Place
from processing import units
from processing.units import Kind, Unit

# The mark of a mention that is likelier than not, and of one that shares its cell with a reading.
LIKELY, ATTACHED = "likely", "attached"


@dataclass(frozen=True)
class _Cue:
    column: Column
    words: str
    # In SI.
    possible: tuple[float, float]
    # Tried in turn for a number with no unit.
    usual: tuple[Unit, ...] = ()
    # Whether its unit is enough, with no word for it.
    is_told_by_unit: bool = False
    # Ideas that make it a value of something else.
    not_of: frozenset[str] = frozenset()

    def said_in(self, text: str) -> int:
        """Where it is last named, or -1."""
        return max((found.start() for found in re.finditer(f"(?i){self.words}", text)), default=-1)


_RELATIVE = Unit("g/cm3", Kind.DENSITY, 1e3)
_POUNDS_A_GALLON = Unit("lb/gal", Kind.DENSITY, 119.8264)
_GAUGE = r"(?:манометр|датчик|отбор|gauge|gage|\btaps?\b|transducer|transmitter)"
_HEIGHT = r"(?:высот|выше|ниже|превыш|отметк|\bнад\b|height|elevat|above|below|higher|lower)"
_CUES = (
    _Cue(Column.SOLIDS, r"примес|взвес|взвеш|квч|песок|песка|solids|\bsand\b", (0, 500)),
    _Cue(Column.OIL, r"нефтепрод|масл|\boil\b", (0, 100)),
    _Cue(
        Column.DENSITY,
        r"плотн|\bуд\w*\.?\s*вес|ареометр|[ργ]|densit|gravity|\bs\.?g\b|hydrometer|\brho\b"
        r"|(?:fluid|liquid|mud|brine|water|specific)\s+weight|вес\s+(?:жидк|вод|раств)",
        (700, 1500),
        (units.KG_M3, _RELATIVE, _POUNDS_A_GALLON),
        is_told_by_unit=True,
        not_of=frozenset({"reduced"}),
    ),
    _Cue(
        Column.VIBRATION,
        r"вибр|\bvib|\bскз\b",
        (1e-4, 0.1),
        (units.MM_S,),
        is_told_by_unit=True,
        not_of=frozenset({"motion"}),
    ),
    _Cue(
        Column.TEMPERATURE,
        r"\bтемп|\btemp|нагре",
        (1, 100),
        (units.CELSIUS,),
        is_told_by_unit=True,
        not_of=frozenset({"foreign", "motor", "oil", "reduced"}),
    ),
    _Cue(Column.VISCOSITY, r"вязк|viscos", (1e-8, 1e3), is_told_by_unit=True),
    _Cue(
        Column.STAGES,
        r"ступеней|\bступ\b|stages|\bstgs?\b|рабочих\s+кол[её]с|impellers|\bz\s*[=:]"
        r"|(?:кол|числ)\S*\s+ст\b|stage\s+(?:count|qty|q-ty|number)",
        (2, 2000),
        (units.ONE,),
    ),
    _Cue(
        Column.SPEED,
        r"оборот|вращени|speed|\brpm\b",
        (50, 1500),
        (units.RPM,),
        is_told_by_unit=True,
        not_of=frozenset({"motor", "nominal", "idle", "reduced", "max", "min", "range"}),
    ),
    _Cue(
        Column.IDLE_TORQUE, r"холост|х\.?\s?х\b|потер|трени|idle|no.load|tare|loss|drag", (0, 1e4)
    ),
    _Cue(Column.INLET_PRESSURE, r"вход|при[её]м|всас|подпор|inlet|intake|suction", (-1e5, 1e7)),
    _Cue(
        Column.GAUGE_HEIGHT,
        rf"{_GAUGE}.{{0,50}}{_HEIGHT}|{_HEIGHT}.{{0,50}}{_GAUGE}|[δ∆d]z\b|z2\s*[-−–]\s*z1"
        r"|(?:разност|перепад)\w*\s+(?:высот|отмет)|(?:height|elevation)\s+diff",
        (-100, 100),
        (units.METRE,),
    ),
)
_ANY_CUE = re.compile("|".join(cue.words for cue in _CUES), re.IGNORECASE)
_A_CONDITION = re.compile(r"(?i)\b(?:при|at|к|to)\s*(?:\w\s*=\s*)?$")
_LOWER = re.compile(r"(?i)ниже|below|lower")
_INLET_FIRST = re.compile(rf"(?i)^(?:(?!выход|outlet|discharge).)*(?:вход|inlet|intake).*{_HEIGHT}")
_UNIT_IN_LABEL = re.compile(r"[,(\[|]\s*([^,()\[\]|:=]+)")
_KINDS = tuple(kind for kind in Kind if kind is not Kind.COUNT)
_Row = Sequence[tuple[Place, Cell]]


def mentions_in(
    grid: Grid,
    places: Mapping[int, Sequence[int]],
    facts: Sequence[Fact],
    told: Mapping[Place, str],
) -> list[Fact]:
    """In the cells around the tables, less what `facts` have read, and in the cells' comments."""
    read = {
        (cell, _digits(n)) for f in facts if _is_taken(f) for cell in f.cells for n in f.numbers
    }
    words = {f.cells[0] for f in facts if not f.numbers and len(f.cells) > 1}
    found: list[Fact] = []
    # The nearest text over each column, as far as the rows adjoin, and the title of a list.
    over: dict[int, str] = {}
    title = ""
    for row in sorted(places):
        if row - 1 not in places:
            over, title = {}, ""
        cells = [((row, column), grid.rows[row][column]) for column in places[row]]
        figures = list(figures_in(cells))
        for fact in _of_row(cells, figures, over, title):
            place = fact.cells[0]
            unread = tuple(n for n in fact.numbers if (place, _digits(n)) not in read)
            if unread and place not in told and place not in words:
                found.append(replace(fact, numbers=unread))
        if not figures:
            over = {column: str(cell) for (_row, column), cell in cells if is_text(cell)}
            title = " | ".join(over.values()) if len(over) < 3 else ""
    for place, text in grid.marks.comments.items():
        found += attached_mentions(text, place)
    return _joined(found)


def attached_mentions(text: str, place: Place) -> list[Fact]:
    """In a cell's comment, or in a remark beside a point."""
    cells = [(place, text)]
    return _joined(
        [
            replace(fact, heading=replace(fact.heading, marks=fact.heading.marks | {ATTACHED}))
            for fact in _of_row(cells, list(figures_in(cells)), {}, "")
        ]
    )


def _digits(number: float) -> str:
    """As a cell's text has them, whatever dash stands before."""
    return cell_text(abs(number))


def _is_taken(fact: Fact) -> bool:
    """A limit is judged again here, number by number."""
    return fact.heading.aside != "specified"


def _joined(found: list[Fact]) -> list[Fact]:
    """One for each quantity in a cell."""
    groups: dict[object, list[Fact]] = {}
    for fact in found:
        groups.setdefault((fact.cells, fact.heading.column, fact.heading.unit), []).append(fact)
    return [
        replace(own[0], numbers=tuple(n for fact in own for n in fact.numbers))
        for own in groups.values()
    ]


def _of_row(
    cells: _Row, figures: list[Figure], over: Mapping[int, str], title: str
) -> Iterator[Fact]:
    text = " ".join(cell_text(cell)[:200] for _place, cell in cells[:8])
    # What the row speaks of goes on from one number to the next, until another thing is named.
    subject = ""
    for figure in figures:
        heading = over.get(figure.place[1], "")
        if _names_a_quantity(figure.label):
            subject = figure.label
        context = subject or (heading if _names_a_quantity(heading) else title)
        label = figure.label if figure.label == context else f"{context} | {figure.label}"
        is_limit = figure.is_limit or (not subject and _is_of_limits(context))
        if is_limit or _is_of_limits(heading) or is_of_an_instrument(label, figure.numbers):
            continue
        if (own := _heading_of(figure, label)) and not _is_a_condition(own, figure, label):
            is_lower = own.column is Column.GAUGE_HEIGHT and _is_outlet_lower(label + figure.tail)
            numbers = tuple(-abs(n) if is_lower else n for n in figure.numbers)
            if own.column is Column.STAGES and not _ANY_CUE.search(label):
                # In "5-80; 120 ступеней", only the last is a count.
                numbers = numbers[-1:]
            name = text if subject or not context else f"{context}: {text}"
            yield Fact(own, numbers, name, (figure.place,))


def _names_a_quantity(text: str) -> bool:
    return bool(ideas_in(text) & QUANTITIES or _ANY_CUE.search(text))


def _is_a_condition(own: Heading, figure: Figure, label: str) -> bool:
    """Of another quantity, as in "density at 20 °C"."""
    if own.column not in (Column.TEMPERATURE, Column.SPEED, Column.DENSITY):
        return False
    others = ideas_in(label) & QUANTITIES - {own.column}
    is_of_another = others or any(c.said_in(label) >= 0 for c in _CUES if c.column != own.column)
    return bool(is_of_another and _A_CONDITION.search(figure.label))


def _is_of_limits(text: str) -> bool:
    ideas = ideas_in(text)
    return bool(ideas & {"limit", "deviation"}) and "measured" not in ideas and "(" not in text


def _is_outlet_lower(text: str) -> bool:
    return bool(_LOWER.search(text)) != bool(_INLET_FIRST.search(text))


def _heading_of(figure: Figure, label: str) -> Heading | None:
    in_label = [text for text in _UNIT_IN_LABEL.findall(label) if scaled_unit(text, *_KINDS)]
    written = [figure.tail] if figure.unit(*_KINDS) else in_label[-1:]
    own = ideas_in(figure.label)
    ideas = own if own & {"water", "foreign", "motor", "stand"} else ideas_in(label)
    for cue in sorted(_CUES, key=lambda cue: -cue.said_in(label)):
        may_follow = bool(written) or cue.column is Column.STAGES
        is_named = cue.said_in(label) >= 0 or (may_follow and cue.said_in(figure.tail[:40]) >= 0)
        if written:
            unit = replace(figure, tail=written[0]).unit(*KINDS[cue.column])
            is_told = cue.is_told_by_unit and unit and _is_plain(unit, written[0])
            candidates = [unit] if unit and (is_named or is_told) else []
        else:
            candidates = list(cue.usual) if is_named and _may_be_bare(cue, figure, label) else []
        low, high = cue.possible
        fitting = (u for u in candidates if all(low <= u.to_si(n) <= high for n in figure.numbers))
        unit = next(fitting, None)
        if unit and not (ideas & cue.not_of and "water" not in ideas - {"reduced"} & own):
            return _mention(cue.column, unit, ideas, is_near=cue.said_in(figure.label) >= 0)
    return None


def _is_plain(unit: Unit, written: str) -> bool:
    """A lone "с" or "к" is a word, and m/s is seldom a vibration."""
    return len(written.split()[0].strip(".,;)|")) != 1 and unit.symbol != "m/s"


def _may_be_bare(cue: _Cue, figure: Figure, label: str) -> bool:
    """Not a part of a name, such as "5А-160", nor a value of something that is named later."""
    if figure.tail[:1].isalpha() or ideas_in(label) & {"deviation"}:
        return False
    if cue.column is Column.STAGES:
        is_counted = cue.said_in(figure.label or label) >= 0 or cue.said_in(figure.tail[:20]) == 1
        is_a_part = re.search(r"(?i)замен|брак|изнош|replac|worn|reject", label)
        return is_counted and figure.numbers[0].is_integer() and not is_a_part
    # A whole number far from the quantity's name, or by a meter's, is of something else.
    is_far = (cue.said_in(figure.label) < 0 and len(figure.label) > 20) or figure.label.count(
        "|"
    ) > 1
    is_far = is_far or bool(re.search(r"(?i)(?:вибро|термо|тахо)метр|(?:vibro|tacho)meter", label))
    return not (is_far and all(number.is_integer() and number < 700 for number in figure.numbers))


def _mention(column: Column, unit: Unit, ideas: frozenset[str], *, is_near: bool) -> Heading:
    if column is Column.VIBRATION and "stand" in ideas and "pump" not in ideas:
        column = Column.STAND_VIBRATION
    is_likely = is_near and column in (Column.DENSITY, Column.GAUGE_HEIGHT)
    marks = frozenset({MENTION, LIKELY} if is_likely else {MENTION})
    return Heading(column, unit, unit.symbol, marks, sure=False)
