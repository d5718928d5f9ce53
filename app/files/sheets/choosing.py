"""Which columns of a test are read, where several could give the same quantity."""

from dataclasses import dataclass, field, replace
from statistics import median

from app.files.columns import KINDS, SEVERAL, Column, Heading, name_part
from app.files.doubts import Inquiry
from app.files.grids import cell_name
from app.files.headers import IGNORE
from app.files.labels import is_stroke
from app.files.numbers import is_fault, is_missing
from app.files.sheets.blocks import Block
from app.files.sheets.stated import agree
from processing.messages import message
from processing.units import CELSIUS

_IDLE = {Column.TORQUE: Column.IDLE_TORQUE, Column.POWER: Column.IDLE_POWER}
# With no other column for one of these, a doubtful one is the only way to read the table.
_NEEDED = (
    *(Column.FLOW, Column.INLET_PRESSURE, Column.OUTLET_PRESSURE, Column.HEAD),
    *(Column.PRESSURE_RISE, Column.TORQUE, Column.POWER, Column.INDICATED, Column.REFERENCE),
)
_STEADY_LIMITS = (Column.VIBRATION, Column.TEMPERATURE, Column.DENSITY, Column.VISCOSITY)
# A drive head takes no more than this share of the load.
IDLE_SHARE = 0.3
# A column further than this from another is not a second gauge of the same thing.
_LIKE = 0.3


@dataclass
class Columns:
    read: dict[int, Heading] = field(default_factory=dict)
    # Every other column that holds something, with the reason.
    aside: dict[int, str] = field(default_factory=dict)

    def of(self, quantity: Column) -> list[int]:
        return [n for n, heading in self.read.items() if heading.column is quantity]


def choose_columns(block: Block, rows: list[int], inquiry: Inquiry) -> Columns:
    return _Chooser(block, rows, inquiry).choose()


class _Chooser:
    def __init__(self, block: Block, rows: list[int], inquiry: Inquiry) -> None:
        self._block, self._rows, self._inquiry = block, rows, inquiry
        self._columns = Columns()

    def choose(self) -> Columns:
        block, columns = self._block, self._columns
        by_quantity: dict[Column, dict[int, Heading]] = {}
        for n in range(len(block.header.titles)):
            heading = block.headings.get(n) or self._continued(n, by_quantity)
            heading = heading or self._varying_limit(n)
            if self._is_empty(n, heading):
                continue
            if heading and self._is_no_time(n, heading):
                heading = Heading(Column.TEMPERATURE, CELSIUS, sure=False)
            if heading:
                by_quantity.setdefault(heading.column, {})[n] = heading
            else:
                meaning = block.meanings.get(n)
                reason = (meaning.aside or "not-needed") if meaning else "unknown"
                columns.aside[n] = "told" if n in block.mapped else reason
        doubtful: dict[int, Heading] = {}
        for quantity, own in by_quantity.items():
            doubtful |= self._take_sure(quantity, own)
        # The largest first: of two doubtful torques, the smaller may be the idle one.
        for n in sorted(doubtful, key=lambda n: -self._size(n, doubtful[n])):
            self._weigh(n, doubtful[n])
        columns.read = dict(sorted(columns.read.items()))
        return columns

    def _is_empty(self, column: int, heading: Heading | None) -> bool:
        cells = [self._block.view.cell(row, column) for row in self._rows]
        # A sensor that gives nothing but #N/A has failed; it is not absent.
        is_failed = heading and heading.column is Column.VIBRATION and any(map(is_fault, cells))
        return all(map(is_missing, cells)) and not is_failed

    def _varying_limit(self, column: int) -> Heading | None:
        """A limit of these is the same at every point, so one that varies may be a reading."""
        block, own = self._block, self._block.meanings.get(column)
        if not own or own.aside != "specified" or own.column not in _STEADY_LIMITS:
            return None
        numbers = block.numbers(column)
        varies = len({numbers[row] for row in self._rows if row in numbers}) > 1
        if not (varies and own.unit and own.column in block.wanted):
            return None
        return replace(own, aside="", sure=False, marks=own.marks | {"limit"})

    def _is_no_time(self, column: int, heading: Heading) -> bool:
        """Seconds that do not run on may be degrees, with the sign left out."""
        if heading.column is not Column.TIME or heading.unit_text.strip("[]() ") not in ("с", "c"):
            return False
        numbers = self._block.numbers(column)
        times = [numbers[row] for row in self._rows if row in numbers]
        is_bare = name_part(self._block.header.titles[column]).lower() in ("t", "т")
        return is_bare and len(set(times)) < len(times) and max(times) - min(times) < 10

    def _continued(self, n: int, found: dict[Column, dict[int, Heading]]) -> Heading | None:
        """A column with no name of its own after a sensor's, as a merged heading leaves it."""
        block, before = self._block, found.get(Column.VIBRATION, {}).get(n - 1)
        numbers = block.numbers(n) if before and n not in block.mapped else {}
        is_filled = 2 * sum(row in numbers for row in self._rows) > len(self._rows)
        if not before or not is_filled or n in block.meanings or len(block.header.titles[n]) > 10:
            return None
        return replace(before, sure=False, marks=frozenset())

    def _size(self, column: int, heading: Heading) -> float:
        """Its usual value in SI."""
        numbers = self._block.numbers(column)
        values = [abs(numbers[row]) for row in self._rows[:500] if row in numbers]
        return heading.unit.to_si(median(values)) if values and heading.unit else 0.0

    def _is_doubtful(self, column: int, heading: Heading, others: int) -> bool:
        if "named" in heading.marks:
            return False
        # One highest value in every row is more like a limit than a reading.
        numbers = self._block.numbers(column)
        is_limit = "max" in heading.marks and len({numbers.get(row) for row in self._rows}) == 1
        is_limit = is_limit and heading.column is Column.VIBRATION and others > 0
        return not heading.sure or is_limit or self._block.view.is_column_hidden(column)

    def _take_sure(self, quantity: Column, found: dict[int, Heading]) -> dict[int, Heading]:
        """Returns the doubtful ones."""
        columns = self._columns
        if any(own.unit for own in found.values()):
            for n, own in list(found.items()):
                is_sensor = quantity is Column.VIBRATION and "motion" not in own.marks
                if not (own.unit or is_sensor or "named" in own.marks):
                    columns.aside[n] = "other-quantity" if own.unit_text else "no-unit"
                    del found[n]
        sure = {n: own for n, own in found.items() if not self._is_doubtful(n, own, len(found) - 1)}
        best = max(map(_rank, sure.values()), default=None)
        for n, own in sure.items():
            is_copy = any(self._is_copy(n, own, kept) for kept in columns.of(quantity))
            if quantity is Column.VIBRATION or (_rank(own) == best and not is_copy):
                columns.read[n] = own
            else:
                columns.aside[n] = "copy" if is_copy else "outranked"
        return {n: own for n, own in found.items() if n not in sure}

    def _is_copy(self, column: int, heading: Heading, other: int) -> bool:
        """The same values again, in another unit."""
        ours, theirs = heading.unit, self._columns.read[other].unit
        if heading.column in SEVERAL or not KINDS[heading.column] or not (ours and theirs):
            return False
        if heading.column is Column.INDICATED and is_stroke(self._block.header.titles[column]):
            return False
        one, two = self._block.numbers(column), self._block.numbers(other)
        pairs = [
            (ours.to_si(one[n]), theirs.to_si(two[n])) for n in self._rows if n in one and n in two
        ]
        margin = 0.003 * max((abs(value) for value, _other in pairs), default=0.0)
        return len(pairs) == len(self._rows) and all(abs(a - b) <= margin for a, b in pairs)

    def _weigh(self, column: int, heading: Heading) -> None:
        block, columns, quantity = self._block, self._columns, heading.column
        readings = self._readings(column, heading)
        title = block.header.titles[column] or "—"
        place = cell_name(*block.view.on_sheet(block.header.first_data_row - 1, column))
        is_hidden = block.view.is_column_hidden(column)
        choice = readings[0]
        if len(readings) > 1:
            code = "doubt-hidden-column" if is_hidden else "doubt-column"
            choices = {own: "answer-ignore" if own == IGNORE else own for own in readings}
            key = block.view.column_key(column)
            choice = self._inquiry.weigh(key, message(code, name=title, in_cell=place), choices)
        elif choice != IGNORE and KINDS[quantity]:
            self._inquiry.notices.append(message("column-taken", name=title, quantity=choice))
        if choice == IGNORE:
            columns.aside[column] = "hidden" if is_hidden else "doubtful"
            return
        for other in columns.of(Column(choice)) if choice not in SEVERAL else ():
            columns.aside[other] = "outranked"
            del columns.read[other]
        columns.read[column] = replace(heading, column=Column(choice))

    def _readings(self, column: int, heading: Heading) -> list[str]:
        """What a doubtful column may be, the likeliest first."""
        columns, quantity = self._columns, heading.column
        is_hidden = self._block.view.is_column_hidden(column)
        if quantity in _STEADY_LIMITS and "limit" in heading.marks and not heading.sure:
            return [IGNORE, quantity]
        if not (taken := columns.of(quantity)):
            is_needed = quantity in _NEEDED or is_hidden or not KINDS[quantity]
            if quantity in _IDLE and columns.of(Column.TORQUE) + columns.of(Column.POWER):
                return [IGNORE, *self._as_idle(column, heading)]
            return [quantity] if is_needed else [quantity, IGNORE]
        if quantity is Column.VIBRATION:
            is_sensor = not (is_hidden or heading.marks & {"max", "peak", "motor"})
            is_sensor = is_sensor and not self._block.header.titles[column]
            return [quantity, IGNORE] if is_sensor else [IGNORE, quantity]
        if is_hidden or quantity in SEVERAL or not KINDS[quantity] or "outlet" in heading.marks:
            return [IGNORE]
        size, usual = self._size(column, heading), self._size(taken[0], columns.read[taken[0]])
        return [
            IGNORE,
            *([quantity] if agree(size, usual, _LIKE) else self._as_idle(column, heading)),
        ]

    def _as_idle(self, column: int, heading: Heading) -> list[str]:
        columns, idle = self._columns, _IDLE.get(heading.column)
        if idle not in self._block.wanted or any(map(columns.of, _IDLE.values())) or not idle:
            return []
        loads = [(n, columns.read[n]) for load in _IDLE for n in columns.of(load)]
        # At the usual 300 rad/s, if the one is a torque and the other a power.
        watts = [
            self._size(n, own) * (300 if own.column is Column.TORQUE else 1)
            for n, own in [(column, heading), *loads]
        ]
        return [idle] if 0 < watts[0] <= IDLE_SHARE * max(watts[1:], default=0) else []


def _rank(heading: Heading) -> tuple[bool, ...]:
    marks = heading.marks
    is_raw = not (heading.stages or heading.speed or "reduced" in marks)
    if heading.column is Column.TEMPERATURE:
        return "named" in marks, "named" in marks or bool(marks & {"water", "inlet"})
    if heading.column in SEVERAL:
        return ("named" in marks,)
    is_net = bool(marks & {"net", "useful"})
    return (
        "named" in marks,
        is_raw,
        "measured" in marks,
        "shaft" in marks or is_net,
        is_net,
        "mean" in marks,
    )
