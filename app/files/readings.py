"""A table of bench readings."""

from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from app.files.columns import Column
from app.files.reading_fields import READING_FIELDS
from app.files.tables import Series, Table, TableOptions, read_table
from app.wording import UserError, _
from processing.acceptance import Conditions, Reading
from processing.acceptance.readings import liquid_density
from processing.messages import Message, located, message
from processing.units import Kind

READING_COLUMNS = tuple(column for own in READING_FIELDS for column in own.columns)
_FULLY_OPEN = 0.99
# A flowmeter's zero may read this share of the highest flow below nothing.
_ZERO_DRIFT = 0.02
_POSSIBLE = {column: own.possible for own in READING_FIELDS for column in own.columns}


@dataclass(frozen=True)
class ReadingOptions:
    table: TableOptions = field(default_factory=TableOptions)
    # For a table with no speed column.
    speed: float | None = None


@dataclass(frozen=True)
class ReadingsFile:
    readings: tuple[Reading, ...]
    notices: tuple[Message, ...]


def read_readings(path: Path, conditions: Conditions, options: ReadingOptions) -> ReadingsFile:
    table = read_table(path, READING_COLUMNS, options.table)
    with located(**table.place):
        _check_columns(table, options)
        _check_values(table)
        rows = _Rows(table, conditions, options)
        taken = [rows.reading(row) for row in range(len(table.rows))]
    # By reduced flow, so that the order of the rows changes nothing.
    readings = tuple(sorted(taken, key=lambda r: (r.flow / r.speed, -r.outlet_pressure, r.torque)))
    return ReadingsFile(readings, (*table.notices, *_notices(table, conditions, options)))


def _check_columns(table: Table, options: ReadingOptions) -> None:
    load = (
        Column.POWER if table.all(Column.POWER) and not table.all(Column.TORQUE) else Column.TORQUE
    )
    table.require(Column.FLOW, Column.INLET_PRESSURE, Column.OUTLET_PRESSURE, load)
    if not (table.all(Column.SPEED) or options.speed or table.facts.get(Column.SPEED)):
        raise UserError(_("there is no speed column; give the test's speed with --speed"))


def lowest_flow(series: Series) -> float:
    return -_ZERO_DRIFT * max(abs(value or 0.0) for value in series.values)


def _check_values(table: Table) -> None:
    for series in table.series:
        low, high = _POSSIBLE.get(series.column, (-float("inf"), float("inf")))
        if series.column is Column.FLOW:
            low = lowest_flow(series)
        for row, value in enumerate(series.values):
            if value is not None and not low <= value <= high:
                with table.at(row, series):
                    raise UserError(
                        _('"{name}" cannot be {value} {unit}; check the value and its unit'),
                        name=series.title,
                        value=f"{series.unit.from_si(value):g}",
                        unit=series.unit.symbol,
                    )


def _notices(table: Table, conditions: Conditions, options: ReadingOptions) -> list[Message]:
    notices = []
    stated, written = options.speed, table.facts.get(Column.SPEED)
    if table.all(Column.SPEED):
        if stated:
            notices.append(message("speed-option-unused"))
    elif written and not stated:
        notices.append(message("speed-from-sheet", speed=written))
    elif written and stated and abs(stated / written - 1) > 1e-3:
        notices.append(message("speed-differs", stated=stated, written=written))
    stages = table.facts.get(Column.STAGES, conditions.stages)
    if stages != conditions.stages:
        notices.append(message("stages-differ", stated=conditions.stages, written=int(stages)))
    return notices


def _mean(sensors: list[Series], row: int) -> float | None:
    values = [value for series in sensors if (value := series.values[row]) is not None]
    return fmean(values) if values else None


class _Rows:
    def __init__(self, table: Table, conditions: Conditions, options: ReadingOptions) -> None:
        self._table = table
        self._stated_density = conditions.density
        self._speed = options.speed or table.facts.get(Column.SPEED, 0.0)
        self._temperatures = table.all(Column.TEMPERATURE)
        self._currents = table.all(Column.CURRENT)
        self._vibrations = table.all(Column.VIBRATION)
        # A power column beside a torque column is derived from it, or is electrical.
        unread = {Column.TEMPERATURE, Column.VIBRATION, Column.CURRENT}
        for torque, power in (
            (Column.TORQUE, Column.POWER),
            (Column.IDLE_TORQUE, Column.IDLE_POWER),
        ):
            if table.all(torque):
                unread.add(power)
        found = {column: table.one(column) for column in READING_COLUMNS if column not in unread}
        self._series: dict[Column, Series] = {c: s for c, s in found.items() if s}

    def reading(self, row: int) -> Reading:
        speed = self._required(row, Column.SPEED) if Column.SPEED in self._series else self._speed
        temperature = _mean(self._temperatures, row)
        measured_density = self._optional(row, Column.DENSITY)
        density = liquid_density(measured_density, self._stated_density, temperature)
        flow = self._required(row, Column.FLOW)
        if self._series[Column.FLOW].unit.kind is Kind.MASS_FLOW:
            flow /= density
        viscosity = self._optional(row, Column.VISCOSITY)
        if viscosity and self._series[Column.VISCOSITY].unit.kind is Kind.DYNAMIC_VISCOSITY:
            viscosity /= density
        inlet = self._required(row, Column.INLET_PRESSURE)
        outlet = self._required(row, Column.OUTLET_PRESSURE)
        torque = self._torque(row, Column.TORQUE, Column.POWER, speed)
        has_idle = self._series.keys() & {Column.IDLE_TORQUE, Column.IDLE_POWER}
        idle = self._torque(row, Column.IDLE_TORQUE, Column.IDLE_POWER, speed) if has_idle else None
        opening = self._optional(row, Column.VALVE)
        with self._table.at(row):
            return Reading(
                flow=flow,
                inlet_pressure=inlet,
                outlet_pressure=outlet,
                speed=speed,
                torque=torque,
                idle_torque=idle,
                temperature=temperature,
                density=measured_density,
                viscosity=viscosity,
                vibration=tuple(series.values[row] for series in self._vibrations),
                current=_mean(self._currents, row),
                valve_open=opening is not None and opening >= _FULLY_OPEN,
            )

    def _required(self, row: int, column: Column) -> float:
        return self._table.required(row, self._series[column])

    def _optional(self, row: int, column: Column) -> float | None:
        return self._series[column].values[row] if column in self._series else None

    def _torque(self, row: int, torque: Column, power: Column, speed: float) -> float:
        if torque in self._series:
            return self._required(row, torque)
        return self._required(row, power) / speed
