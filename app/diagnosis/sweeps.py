"""A sweep for a diagnosis, from a table."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import fmean

from app.files.columns import Column
from app.files.reading_fields import DENSITIES
from app.files.readings import lowest_flow
from app.files.stages import EXAMPLES
from app.files.tables import Series, Table, TableOptions, read_table, table_readers
from app.wording import UserError, _, term
from processing import water
from processing.acceptance.readings import liquid_density
from processing.diagnosis.sweep import Sweep
from processing.messages import Message, PumpbenchError, located
from processing.units import GRAVITY, Kind

SWEEP_COLUMNS = (
    *(Column.FLOW, Column.HEAD, Column.INLET_PRESSURE, Column.OUTLET_PRESSURE),
    *(Column.CURRENT, Column.POWER, Column.TORQUE, Column.IDLE_POWER, Column.IDLE_TORQUE),
    *(Column.FREQUENCY, Column.SPEED, Column.DENSITY, Column.TEMPERATURE),
)
_POSSIBLE = {
    Column.HEAD: (-1e3, 2e4),
    Column.CURRENT: (1e-3, 1e5),
    Column.POWER: (1e-3, 1e8),
    Column.TORQUE: (1e-6, 1e6),
    Column.FREQUENCY: (5.0, 500.0),
    Column.SPEED: (10.0, 4e3),
    Column.DENSITY: DENSITIES,
    Column.TEMPERATURE: (-50.0, 300.0),
}
# Simulated sweeps of the example unit, as its front seal wears.
_EXAMPLES = {
    "unit-new.csv": date(2026, 1, 12),
    "unit-seal-early.csv": date(2026, 4, 13),
    "unit-front-seal.csv": date(2026, 8, 10),
}
_Values = tuple[float, ...]


def read_sweep(
    path: Path, options: TableOptions | None = None, density: float | None = None
) -> tuple[Sweep, list[Message]]:
    """`density` turns pressure into head and mass flow into volume, if no column gives it."""
    return _sweep(path, read_table(path, SWEEP_COLUMNS, options or TableOptions()), density)


def _sweep(path: Path, table: Table, density: float | None) -> tuple[Sweep, list[Message]]:
    sheet = table.place.get("in_sheet")
    with located(**table.place):
        for series in table.series:
            _check(table, series)
        measured = _column(table, Column.DENSITY)
        densities = measured or _densities(table, density)
        flow = _needed(table, Column.FLOW)
        if table.all(Column.FLOW)[0].unit.kind is Kind.MASS_FLOW:
            flow = tuple(mass / rho for mass, rho in zip(flow, densities, strict=True))
        speed = _column(table, Column.SPEED)
        sweep = Sweep(
            name=f"{path.name}, {sheet}" if sheet else path.name,
            flow=flow,
            head=_head(table, densities),
            current=_phases(table),
            power=_power(table, speed),
            frequency=_column(table, Column.FREQUENCY),
            speed=speed,
            density=measured,
        )
    return sweep, [Message(n.code, n.values | {"in_file": sweep.name}) for n in table.notices]


def read_sheets(path: Path, options: TableOptions) -> list[tuple[Sweep, list[Message]]]:
    """A sweep from each sheet that holds one."""
    read, failures = [], []
    for reader in table_readers(path, SWEEP_COLUMNS, options):
        try:
            read.append(_sweep(path, reader(), None))
        except PumpbenchError as error:
            failures.append(error)
    if not read:
        raise failures[0]
    read[0][1].extend(failure.message for failure in failures)
    return read


def example_sweeps() -> tuple[Sweep, ...]:
    return tuple(
        replace(read_sweep(EXAMPLES / name)[0], taken_on=day, simulated=True)
        for name, day in _EXAMPLES.items()
    )


def _check(table: Table, series: Series) -> None:
    low, high = _POSSIBLE.get(series.column, (-1e9, 1e9))
    if series.column is Column.FLOW:
        low, high = lowest_flow(series), 1e4
    for row, value in enumerate(series.values):
        if value is not None and not low <= value <= high:
            problem = _('"{name}" cannot be {value} {unit}; check the value and its unit')
            shown = f"{series.unit.from_si(value):g}"
            with table.at(row, series):
                raise UserError(problem, name=series.title, value=shown, unit=series.unit.symbol)


def _filled(table: Table, series: Series) -> _Values:
    return tuple(table.required(row, series) for row in range(len(table.rows)))


def _column(table: Table, column: Column) -> _Values | None:
    """Conditions of the whole sweep may stand above the header in place of a column."""
    if series := table.one(column):
        return _filled(table, series)
    if column in (Column.SPEED, Column.FREQUENCY, Column.DENSITY) and column in table.facts:
        low, high = _POSSIBLE[column]
        if not low <= table.facts[column] <= high:
            raise UserError(_("above the header, {name} is impossible"), name=term(column))
        return (table.facts[column],) * len(table.rows)
    return None


def _needed(table: Table, column: Column) -> _Values:
    return _filled(table, *table.require(column))


def _densities(table: Table, stated: float | None) -> _Values:
    sensors = table.all(Column.TEMPERATURE)
    low, high = water.LIQUID_TEMPERATURES
    densities = []
    for row in range(len(table.rows)):
        known = [t for s in sensors if (t := s.values[row]) is not None and low <= t <= high]
        densities.append(liquid_density(None, stated, fmean(known) if known else None))
    return tuple(densities)


def _head(table: Table, densities: _Values) -> _Values:
    if table.all(Column.HEAD) or not table.all(Column.OUTLET_PRESSURE):
        return _needed(table, Column.HEAD)
    inlet, outlet = _needed(table, Column.INLET_PRESSURE), _needed(table, Column.OUTLET_PRESSURE)
    rows = zip(inlet, outlet, densities, strict=True)
    return tuple((after - before) / (density * GRAVITY) for before, after, density in rows)


def _phases(table: Table) -> _Values | None:
    """The mean of the currents, if there is one for each phase."""
    phases = [_filled(table, series) for series in table.all(Column.CURRENT)]
    return tuple(map(fmean, zip(*phases, strict=True))) or None


def _power(table: Table, speed: _Values | None) -> _Values | None:
    zeros = (0.0,) * len(table.rows)
    if speed and (torque := _column(table, Column.TORQUE)):
        idle = _column(table, Column.IDLE_TORQUE) or zeros
        gross = tuple((m - m0) * n for m, m0, n in zip(torque, idle, speed, strict=True))
        if table.all(Column.IDLE_TORQUE):
            return gross
    else:
        gross = _column(table, Column.POWER) or ()
    idle = _column(table, Column.IDLE_POWER) or zeros
    return tuple(power - lost for power, lost in zip(gross, idle, strict=False)) or None
