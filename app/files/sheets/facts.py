"""Facts in the cells around a table: a name, a value and a unit, in one cell or in several."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from app.files.columns import KINDS, Column, Heading
from app.files.grids import Cell, Grid, cell_text
from app.files.headers import IGNORE, named
from app.files.headings import describe
from app.files.labels import date_in, label_of, labelled, rotation_in, without_signature
from app.files.numbers import NumberStyle, is_fault, is_missing, is_number, is_text
from app.files.scales import split_condition, split_stages, without_limit
from app.files.sheets.figures import IN_TEXT, NUMBER
from app.files.titles import is_unit
from app.files.vocabulary import QUANTITIES, UNKNOWN, ideas_in
from app.files.workbook_marks import Place
from processing.messages import PumpbenchError
from processing.units import ONE, RPM

# The mark of a number that was not understood, and may be this quantity.
MENTION = "mention"
_CLAUSES = re.compile(
    r";(?!\s*[\d.,]+\s*(?:[;°]|$))|\n|[,.]\s+(?=[^\W\d])|\s(?=при температуре|at a temperature)"
)
_ITS_LIMIT = re.compile(
    r"(?i)(\d[^\d(;]{0,12}?)[\s,]*(?:\(\s*|\bпри\s+)"
    r"(?:(?:выше\s+|в\s+)?норм|не\s+более|допус|по\s+ТУ|limit|max)[^);]*\)?"
)
_VELOCITY = re.compile(r"(?i)мм/с(?:ек)?|mm/s|in/s")
_BLANK = re.compile(r"[\W_]*|\(.*\)")
_LONGEST, _MOST_SENSORS = 400, 40
_RANGED = (Column.MIN_FLOW, Column.MAX_FLOW)


@dataclass(frozen=True)
class Fact:
    heading: Heading
    # As written, in the heading's unit. A range or several sensors give more than one.
    numbers: tuple[float, ...]
    # The value of a fact in words; else its name.
    text: str
    # The value's cell comes first.
    cells: tuple[Place, ...]
    # Set if it is written on another sheet than the table.
    sheet: str | None = None
    # The cell that should hold the number, if that is an error or a bare formula.
    fault: str = ""

    def taken_as(self, column: Column) -> "Fact":
        """Doubtfully."""
        return replace(self, heading=replace(self.heading, column=column, sure=False))


def facts_in(
    grid: Grid, places: Mapping[int, Sequence[int]], style: NumberStyle, told: Mapping[Place, str]
) -> list[Fact]:
    """`places` are the filled columns of each row to look in. `told` is what the user has said."""
    reader = _Reader(grid, places, style)
    found = [fact for row in sorted(places) for fact in reader.row(row)]
    kept = [
        fact.taken_as(fact.heading.column) if _is_hidden(grid, fact) else fact
        for fact in found
        if not told.keys() & set(fact.cells)
    ]
    for (row, column), mapping in told.items():
        if mapping != IGNORE and column in places.get(row, ()):
            kept += reader.told(row, column, mapping)
    return [part for fact in kept for part in _parts(fact)]


def _is_hidden(grid: Grid, fact: Fact) -> bool:
    row, column = fact.cells[0]
    return row in grid.marks.hidden_rows or column in grid.marks.hidden_columns


def is_of_an_instrument(name: str, numbers: Sequence[float]) -> bool:
    """Its scale, as in "Термометр, 0–100 °С"."""
    is_scale = len(numbers) == 2 and (numbers[0] == 0 or re.search(r"(?i)шкал|scale", name))
    return bool(is_scale and re.search(r"(?i)[оа]метр\b|датчик|ometer|sensor", name))


def of_the_stand(fact: Fact) -> Fact:
    """Its frame may have been measured with the pump running, which is not its own vibration."""
    is_sure = fact.heading.sure and not re.search(r"(?i)\bрам|фундамент", fact.text)
    heading = replace(fact.heading, column=Column.STAND_VIBRATION, aside="", sure=is_sure)
    return replace(fact, heading=heading)


def _parts(fact: Fact) -> list[Fact]:
    """A working range is two facts."""
    heading = fact.heading
    if heading.aside == "stand":
        return [of_the_stand(fact)]
    if heading.column is Column.STAGES and heading.unit is None:
        # Its words were not understood, so its numbers are left to be asked about.
        return []
    if is_of_an_instrument(fact.text, fact.numbers):
        return [replace(fact, heading=replace(heading, aside="specified"))]
    if "range" not in heading.marks or heading.column not in (Column.FLOW, *_RANGED):
        return [fact]
    if len(fact.numbers) != 2:
        return [fact]
    ends = zip(_RANGED, sorted(fact.numbers), strict=True)
    return [replace(fact, heading=replace(heading, column=c), numbers=(n,)) for c, n in ends]


class _Reader:
    def __init__(self, grid: Grid, places: Mapping[int, Sequence[int]], style: NumberStyle) -> None:
        self._grid, self._places, self._style = grid, places, style
        # Columns under "Specified" or "Deviation" in a table of results.
        self._limits: set[int] = set()

    def row(self, row: int) -> Iterator[Fact]:
        cells = [(column, self._grid.rows[row][column]) for column in self._places[row]]
        if row - 1 not in self._places:
            self._limits = set()
        if len(cells) > 1 and not any(is_number(cell) for _column, cell in cells):
            own = {n for n, cell in cells[1:] if ideas_in(str(cell)) & {"limit", "deviation"}}
            self._limits = own or self._limits
        taken = 0
        for index, (column, cell) in enumerate(cells):
            if index < taken or not is_text(cell) or len(text := str(cell)) > _LONGEST:
                continue
            after = cells[index + 1 : index + 14]
            fact = self._in_words(row, column, text, after) or self._over(row, column, text, after)
            yield from [fact] if fact else self._within(text, (row, column))
            if fact:
                last = max(place for line, place in fact.cells if line == row)
                taken = index + 1 + sum(place <= last for place, _cell in after)

    def told(self, row: int, column: int, mapping: str) -> list[Fact]:
        text, heading = cell_text(self._grid.rows[row][column]), named(mapping, "", "")
        found = list(IN_TEXT.finditer(text))
        if heading is None or (KINDS[heading.column] and not found):
            return []
        numbers = self._values(found[-1]) if KINDS[heading.column] else ()
        return [Fact(heading, numbers, text, ((row, column),))]

    def _number(self, cell: Cell) -> float:
        try:
            return self._style.number(cell) or 0.0
        except PumpbenchError:
            # Beside its name, "1,030" is far likelier to have a decimal comma.
            return float(re.sub(r"[^\d.-]", "", str(cell).replace(",", ".", 1))[:20] or "0")

    def _values(self, found: re.Match[str]) -> tuple[float, ...]:
        others = re.findall(NUMBER.removeprefix("[-+−]?"), found[2])
        return tuple(map(self._number, [found[1], *others]))

    def _below(self, row: int, column: int) -> Cell:
        is_free = column in self._places.get(row + 1, ())
        return self._grid.rows[row + 1][column] if is_free else ""

    def _in_words(
        self, row: int, column: int, text: str, after: list[tuple[int, Cell]]
    ) -> Fact | None:
        label = label_of(text)
        if label is None:
            return None
        beside = [((row, place), cell_text(cell)) for place, cell in after[:2]]
        # A line for the signature may stand between the label and the name.
        beside = beside[1:] if beside and not beside[0][1].strip("_ ") else beside[:1]
        is_row_of_labels = bool(beside) and describe(beside[0][1]) is not None
        below = [((row + 1, column), cell_text(self._below(row, column)))]
        for place, value in [*beside, *below * is_row_of_labels]:
            if _is_value_of(label, value):
                return Fact(
                    Heading(label, None), (), without_signature(value), (place, (row, column))
                )
        return None

    def _over(self, row: int, column: int, text: str, after: list[tuple[int, Cell]]) -> Fact | None:
        """A name in one cell, and its unit and values in those that follow or in the one below."""
        name, unit, fault = text.rstrip(":= "), "", ""
        numbers: list[float] = []
        values, others = [], [(row, column)]
        for place, cell in _less_limits(after):
            written = cell_text(cell).strip()
            within = IN_TEXT.match(written) if is_text(cell) else None
            if is_number(cell) or (within and _is_unit_or_nothing(written[within.end() :])):
                unit = unit or (written[within.end() :].strip() if within else "")
                if place not in self._limits:
                    numbers += self._values(within) if within else [self._number(cell)]
                    values.append((row, place))
            elif is_fault(cell) and not values:
                fault, values = written, [(row, place)]
                break
            elif not unit and is_unit(written) and not is_missing(cell):
                unit = written
                others.append((row, place))
            elif _is_place_of_a_sensor(name, written):
                others.append((row, place))
            elif values or len(written) > 3:
                break
        if not values:
            values = self._under(row, [place for _row, place in others], name)
            numbers = [self._number(self._grid.rows[line][place]) for line, place in values]
        heading = describe(name, unit) if values else None
        if heading is None or not KINDS[heading.column] or _has_own_value(name):
            return None
        return Fact(heading, tuple(numbers), name, (*values, *others), fault=fault)

    def _under(self, row: int, columns: list[int], name: str) -> list[Place]:
        """The number under a name. A vibration has one for each sensor, across or down."""
        is_vibration, found = "vibration" in ideas_in(name), []
        for column in columns if is_vibration else columns[:1]:
            for line in range(row, row + (_MOST_SENSORS if is_vibration else 1)):
                if column in self._limits or not is_number(self._below(line, column)):
                    break
                found.append((line + 1, column))
        return found

    def _within(self, text: str, place: Place) -> Iterator[Fact]:
        # What follows a value, as in "2,1 мм/с (норма 4)", is its limit.
        text = _ITS_LIMIT.sub(r"\1", without_limit(text))
        if sensors := self._sensors(text, place):
            yield sensors
            return
        for clause in _clauses(text):
            if (own := labelled(clause)) and _is_value_of(*own):
                yield Fact(Heading(own[0], None), (), without_signature(own[1]), (place,))
                if own[0] is Column.SERIAL and (day := date_in(clause)):
                    yield Fact(Heading(Column.DATE, None), (), day.isoformat(), (place,))
            stated = self._stated(clause, place)
            yield from [stated] if stated else ()
            is_bare = stated is None or not stated.heading.sure
            yield from _implied(clause, place) if is_bare else ()

    def _sensors(self, text: str, place: Place) -> Fact | None:
        """Such as "Вибрация, мм/с: верх 2,1; низ 5,6"."""
        name, _colon, rest = text.partition(":")
        unit = _VELOCITY.search(rest)
        heading = describe(name, unit[0] if unit else "") if rest else None
        rest = _VELOCITY.sub(" ", rest)
        if not heading or heading.column is not Column.VIBRATION or ideas_in(rest) & QUANTITIES:
            return None
        # A whole number before a dash or a colon is the sensor's own.
        rest = re.sub(r"(?<![\d.,])\d+\s*[-–—:=)]\s+(?=\d)", " ", rest)
        numbers = [n for found in IN_TEXT.finditer(rest) for n in self._values(found)]
        return Fact(heading, tuple(numbers), name, (place,)) if numbers else None

    def _stated(self, clause: str, place: Place) -> Fact | None:
        for found in reversed(list(IN_TEXT.finditer(clause))[:6]):
            name, unit = clause[: found.start()].rstrip(":=–—- ("), clause[found.end() :]
            plain, speed = split_condition(unit)
            unit = unit if speed else plain
            if not _is_unit_or_nothing(unit) or re.search(r"(?i)\b(?:при|at|к)$|[№#]$", name):
                continue
            heading = describe(name or "?", unit.strip(" .)"))
            last = describe(re.split(r"[,:]", name)[-1], unit.strip(" .)"))
            is_told_last = (
                last
                and last.sure
                and last.unit
                and not (heading and (heading.sure or heading.aside))
            )
            heading = last if is_told_last else heading
            if heading and KINDS[heading.column]:
                heading = heading if name else replace(heading, sure=True)
                return Fact(heading, self._values(found), name or clause, (place,))
        return None


def _less_limits(cells: list[tuple[int, Cell]]) -> list[tuple[int, Cell]]:
    """Of "не более 4; 5,3" and of "норма; 4; факт; 5,3", the measured value."""
    kept, is_limit_next = [], False
    for place, cell in cells:
        ideas = ideas_in(str(cell)) if is_text(cell) and not is_unit(str(cell)) else frozenset()
        if ideas == {"limit"}:
            is_limit_next = not IN_TEXT.search(str(cell))
        elif is_limit_next and IN_TEXT.match(cell_text(cell)):
            is_limit_next = False
        elif ideas != {"measured"} or IN_TEXT.search(str(cell)):
            kept.append((place, cell))
    return kept


def _is_place_of_a_sensor(name: str, text: str) -> bool:
    """Such as "top" or "X", between a vibration's name and its values."""
    is_plain = len(text) < 20 and not ideas_in(text) & {*QUANTITIES, "limit"} and not label_of(text)
    return is_plain and "vibration" in ideas_in(name)


def _has_own_value(name: str) -> bool:
    return re.search(r"[:=]\s*[-+]?\d", split_condition(without_limit(name))[0]) is not None


def _clauses(text: str) -> Iterable[str]:
    """A comma ends a clause only after a value: "Density, kg/m3: 1030, stages: 120"."""
    start = 0
    for cut in _CLAUSES.finditer(text):
        clause = text[start : cut.start()]
        is_unit_next = is_unit(re.split(r"[:=]", text[cut.end() :])[0])
        if cut[0][0] in ";\n" or (
            IN_TEXT.search(clause) and not is_unit_next and _ends(clause, cut[0])
        ):
            yield clause.strip()
            start = cut.end()
    yield text[start:].strip()


def _ends(clause: str, cut: str) -> bool:
    last = list(IN_TEXT.finditer(clause))[-1]
    return cut[0] == "," or _is_unit_or_nothing(clause[last.end() :])


def _is_unit_or_nothing(text: str) -> bool:
    text = text.strip(" .),")
    return not text or is_unit(text)


def _is_value_of(label: Column, text: str) -> bool:
    if label is Column.DATE:
        return date_in(text) is not None
    if label is Column.ROTATION:
        return rotation_in(text) is not None
    heading = describe(text)
    is_label = heading is not None and heading.sure and (heading.unit or label_of(text))
    return not (_BLANK.fullmatch(text) or is_label or is_missing(text) or is_fault(text))


def _implied(clause: str, place: Place) -> Iterator[Fact]:
    """What a title says in passing: "for 100 stages", "120 stages", "at 2910 rpm"."""
    rest, stages = split_stages(clause)
    rest, speed = split_condition(rest)
    ideas = ideas_in(rest)
    if "limit" in ideas and UNKNOWN not in ideas:
        return
    if stages:
        is_basis = stages == 1 or re.search(rf"(?i)\b(?:на|для|per|for)\s+{stages}\b", clause)
        marks = frozenset({"basis"} if is_basis else ())
        yield Fact(Heading(Column.STAGES, ONE, marks=marks), (stages,), clause, (place,))
    if speed and not ideas & {"idle", "vibration", "limit"}:
        is_sure = not ideas & {"motor", "nominal", "idle", "stand", "max", "min"}
        heading = Heading(Column.SPEED, RPM, marks=ideas & {"reduced"}, sure=is_sure)
        yield Fact(heading, (RPM.from_si(speed),), clause, (place,))
