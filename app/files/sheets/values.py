"""A column's cells as values in SI."""

from statistics import fmean, median

from app.files.columns import KINDS, Column, Heading
from app.files.doubts import Inquiry
from app.files.grids import cell_name, cell_text
from app.files.numbers import is_fault, is_missing
from app.files.scales import times
from app.files.sheets.blocks import Block
from app.files.sheets.pressure_units import meant_unit
from app.files.sheets.rows import is_ditto
from app.files.sheets.table import Series
from app.wording import UserError, _
from processing.messages import PumpbenchError, located, message
from processing.spelling import squash
from processing.units import PERCENT, Kind, Unit, symbols

_FRACTION = Unit("", Kind.RATIO, 1.0)
# Written in the first row alone, these hold for the whole test.
_CONSTANT = (
    *(Column.SPEED, Column.FREQUENCY, Column.IDLE_TORQUE, Column.IDLE_POWER, Column.STAGES),
    *(Column.TEMPERATURE, Column.DENSITY, Column.VISCOSITY),
)
# The largest value of a column is within these, in SI, for any pump that is tested.
_USUAL = {
    Kind.FLOW: (2e-5, 0.5),
    Kind.PRESSURE: (2e4, 6e7),
    Kind.SPEED: (50.0, 1500.0),
    Kind.TORQUE: (0.05, 3e3),
    Kind.POWER: (10.0, 2e6),
    Kind.VELOCITY: (1e-4, 0.05),
    Kind.VISCOSITY: (1e-7, 5e-3),
    Kind.DENSITY: (500.0, 2500.0),
}


def series_of(
    block: Block,
    column: int,
    heading: Heading,
    points: list[list[int]],
    inquiry: Inquiry,
    *,
    is_spare: bool,
) -> Series | None:
    """`points` holds the rows of each point. A spare column only checks others, and may be bad."""
    rows = [row for own in points for row in own]
    unit = _unit(block, column, heading, rows, inquiry)
    if unit is None and is_spare:
        return None
    if unit is None:
        raise _no_unit(block, column, heading)
    numbers = _numbers(block, column, rows, is_spare=is_spare)
    if heading.column in _CONSTANT and list(numbers) == rows[:1]:
        numbers = dict.fromkeys(rows, numbers[rows[0]])
    if heading.column is Column.VIBRATION and not numbers:
        with located(in_cell=cell_name(*block.view.on_sheet(rows[0], column))):
            problem = _("holds the error {text}; correct it, or drop its column with --column")
            raise UserError(problem, text=cell_text(block.view.cell(rows[0], column)))
    level = median
    if heading.column is Column.VIBRATION and len(rows) > len(points):
        choices = {"mean": "answer-mean", "highest": "answer-highest"}
        choice = inquiry.weigh("log-vibration", message("doubt-log-vibration"), choices)
        level = max if choice == "highest" else fmean  # type: ignore[assignment]
    values: list[float | None] = []
    for own in points:
        known = [numbers[row] for row in own if row in numbers]
        values.append(unit.to_si(level(known) if len(known) > 1 else known[0]) if known else None)
    return Series(heading.column, block.header.titles[column], column, unit, values, heading)


def _numbers(block: Block, column: int, rows: list[int], *, is_spare: bool) -> dict[int, float]:
    plain, numbers, last = block.numbers(column), {}, None
    is_vibration = (own := block.headings.get(column)) and own.column is Column.VIBRATION
    for row in rows:
        number = plain.get(row)
        if number is None:
            cell = block.view.cell(row, column)
            # Several sensors may share a cell, as in "2,1 / 2,4". The highest decides.
            parts = (
                str(cell).split("/")
                if is_vibration and not is_fault(cell) and not is_missing(cell)
                else [cell]
            )
            try:
                with located(in_cell=cell_name(*block.view.on_sheet(row, column))):
                    found = (
                        [last]
                        if is_ditto(cell)
                        else [block.style.number(str(part).strip()) for part in parts]
                    )
            except PumpbenchError:
                if not is_spare:
                    raise
                continue
            number = None if None in found else max(n for n in found if n is not None)
        if number is not None:
            numbers[row] = last = number
    return numbers


def _unit(
    block: Block, column: int, heading: Heading, rows: list[int], inquiry: Inquiry
) -> Unit | None:
    numbers = block.numbers(column)
    largest = max((abs(numbers[row]) for row in rows if row in numbers), default=0.0)
    if heading.column is Column.EFFICIENCY:
        return _FRACTION if largest <= 1 else PERCENT
    title = block.header.titles[column]
    if heading.column is Column.VALVE and not heading.unit and squash(title).endswith("open"):
        return _FRACTION if all(numbers.get(row, 0) in (0, 1) for row in rows) else None
    unit = meant_unit(heading, inquiry)
    if unit is None or heading.factor == 1:
        return unit
    # By custom "Q·10³" heads values that were multiplied, but many mean the reverse.
    readings = {"divide": times(unit, 1 / heading.factor), "multiply": times(unit, heading.factor)}
    low, high = _USUAL.get(unit.kind, (0.0, 1e12))
    usual = [key for key, own in readings.items() if low <= own.scale * largest <= high]
    if len(usual) == 1:
        return readings[usual[0]]
    place = cell_name(*block.view.on_sheet(block.header.row, column))
    question = message("doubt-factor", name=title, factor=heading.factor, in_cell=place)
    choices = {key: f"answer-{key}" for key in readings}
    return readings[inquiry.weigh(f"factor-{column + 1}", question, choices)]


def _no_unit(block: Block, column: int, heading: Heading) -> UserError:
    title = block.header.titles[column]
    problem = (
        _('"{name}" has the unknown unit "{unit}"; use one of {units}, or {option}')
        if squash(heading.unit_text)
        else _('"{name}" has no unit; write one of {units} after it, or use {option}')
    )
    return UserError(
        problem,
        name=title,
        unit=heading.unit_text,
        units=symbols(*KINDS[heading.column]),
        option=f'--column "{title}={heading.column}:UNIT"',
        in_cell=cell_name(*block.view.on_sheet(block.header.row, column)),
    )
