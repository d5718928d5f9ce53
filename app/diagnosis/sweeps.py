"""A sweep for a diagnosis, from a table."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import fmean

from app.diagnosis.stated import Stated
from app.files import measurements, self_checks
from app.files.circumstances import about, check_stages, each_row, written_stages
from app.files.columns import Column
from app.files.grids import quoted
from app.files.measurements import lowest_flow
from app.files.reading_fields import DENSITIES
from app.files.sheets.stated import agree
from app.files.stages import EXAMPLES
from app.files.tables import Series, Source, Table, TableOptions, open_table, open_tables
from app.wording import UserError, _
from processing import water
from processing.diagnosis.sweep import Sweep
from processing.messages import Message, PumpbenchError, message
from processing.units import GRAVITY, Kind

SWEEP_COLUMNS = (
    *(Column.FLOW, Column.HEAD, Column.INLET_PRESSURE, Column.OUTLET_PRESSURE),
    *(Column.CURRENT, Column.POWER, Column.TORQUE, Column.IDLE_POWER, Column.IDLE_TORQUE),
    *(Column.FREQUENCY, Column.SPEED, Column.DENSITY, Column.TEMPERATURE),
    *(Column.PRESSURE_RISE, Column.WELLHEAD_PRESSURE, Column.VISCOSITY),
    *(Column.VOLTAGE, Column.POWER_FACTOR),
)
_POSSIBLE = {
    Column.HEAD: (-1e3, 2e4),
    Column.CURRENT: (1e-3, 1e5),
    Column.POWER: (1e-3, 1e8),
    Column.TORQUE: (1e-6, 1e6),
    Column.FREQUENCY: (5.0, 500.0),
    Column.SPEED: (10.0, 4e3),
    Column.DENSITY: DENSITIES,
    Column.VISCOSITY: (1e-8, 1e3),
    Column.VOLTAGE: (1.0, 1e5),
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
    path: Path,
    options: TableOptions | None = None,
    density: float | None = None,
    stated: Stated | None = None,
) -> tuple[Sweep, list[Message]]:
    """`density` turns pressure into head and mass flow into volume, if nothing else gives it.

    A fact written around the table is asked about if it contradicts what is `stated`.
    """
    options = options or TableOptions()
    source = open_table(path, SWEEP_COLUMNS, options)
    # One set of options serves both sweeps of a diagnosis, and their columns may differ.
    headers = [block.header for block in source.sheet.blocks]
    absent = [key for key in options.columns if all(h.column_of(key) is None for h in headers)]
    if absent:
        columns = {key: to for key, to in options.columns.items() if key not in absent}
        source.sheet.options = replace(options, columns=columns)
        said = message("columns-absent", names=quoted(absent))
        source.sheet.notices = [*source.sheet.notices, said]
    return _settled(path, source, density, stated or Stated())


def read_sheets(path: Path, options: TableOptions) -> list[tuple[Sweep, list[Message]]]:
    """Each sweep of each sheet."""
    read, failures = [], []
    for source in open_tables(path, SWEEP_COLUMNS, options):
        try:
            read.append(_settled(path, source, None, Stated()))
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


def _settled(
    path: Path, source: Source, density: float | None, stated: Stated
) -> tuple[Sweep, list[Message]]:
    def figures(sweep: Sweep) -> list[_Values]:
        loads = (sweep.current, sweep.power, sweep.wellhead_pressure, sweep.speed, sweep.frequency)
        return [sweep.flow, sweep.head, *(own or () for own in loads)]

    sweep, notices = source.settled(lambda table: _sweep(path, table, density, stated), figures)
    return sweep, [Message(n.code, n.values | {"in_file": sweep.name}) for n in notices]


def _sweep(path: Path, table: Table, density: float | None, stated: Stated) -> Sweep:
    for series in table.series:
        low, high = _POSSIBLE.get(series.column, (-1e9, 1e9))
        is_flow = series.column is Column.FLOW
        table.check(series, *((lowest_flow(series), 1e4) if is_flow else (low, high)))
    degrees = measurements.temperatures(table)
    low, high = water.LIQUID_TEMPERATURES
    of_water = [t if t is not None and low <= t <= high else None for t in degrees]
    # The unit's usual liquid is no contradiction of what the sheet says of this sweep.
    measured = measurements.measured_densities(table, stated.density)
    liquid = measurements.densities(measured, stated.density or density, of_water)
    speed, said = _column(table, Column.SPEED), about(table)
    stages = _stages(table, stated.stages)
    wellhead = table.one(Column.WELLHEAD_PRESSURE)
    current = _phases(table, Column.CURRENT)
    return Sweep(
        name=", ".join(filter(None, (path.name, table.place.get("in_sheet"), table.title))),
        flow=tuple(measurements.volume_flows(table, liquid)),
        head=_head(table, liquid, stages),
        current=current,
        power=_power(table, speed, stages, has_current=bool(current)),
        frequency=_column(table, Column.FREQUENCY, stated.frequency),
        speed=speed,
        density=_whole(measured),
        taken_on=said.day,
        temperature=_whole(degrees),
        viscosity=_viscosity(table, liquid, stated.viscosity),
        voltage=_phases(table, Column.VOLTAGE) or _column(table, Column.VOLTAGE),
        wellhead_pressure=tuple(table.filled(wellhead))
        if wellhead and _is_of_a_well(table)
        else None,
        serial=said.serial,
        stages=stages,
    )


def _whole(values: list[float | None]) -> _Values | None:
    """None unless every point has one."""
    known = tuple(value for value in values if value is not None)
    return known if len(known) == len(values) else None


def _column(table: Table, column: Column, given: float | None = None) -> _Values | None:
    """Conditions of the whole sweep may be written around the table in place of a column."""
    if series := table.one(column):
        table.filled(series)
    return _whole(each_row(table, column, given))


def _viscosity(table: Table, liquid: list[float], given: float | None) -> _Values | None:
    if given is not None:
        claim = None if table.all(Column.VISCOSITY) else table.stated.claim(Column.VISCOSITY)
        is_dynamic = claim is not None and claim.unit.kind is Kind.DYNAMIC_VISCOSITY
        as_written = given * liquid[0] if is_dynamic else given
        if each_row(table, Column.VISCOSITY, as_written) == [as_written] * len(liquid):
            return (given,) * len(liquid)
    return _whole(measurements.viscosities(table, liquid))


def _stages(table: Table, given: int | None) -> int | None:
    if given is not None:
        check_stages(table, given, written_stages(table))
        return given
    counts = list(dict.fromkeys(count for count, _place in written_stages(table)))
    if len(counts) > 1:
        choices = {str(count): str(count) for count in counts}
        question = message("doubt-several-values", quantity=Column.STAGES)
        return int(table.inquiry.ask("stages", question, choices))
    return counts[0] if counts else None


def _for_the_pump(series: Series, stages: int | None) -> float:
    if series.stages and not stages:
        problem = _(
            '"{name}" is not for the whole pump; write its number of stages above the table'
        )
        raise UserError(problem, name=series.title)
    return stages / series.stages if series.stages and stages else 1.0


def _is_of_a_well(table: Table) -> bool:
    """Whether the pressure at the wellhead is all that the table has for the head."""
    others = (Column.HEAD, Column.PRESSURE_RISE, Column.OUTLET_PRESSURE)
    return bool(table.all(Column.WELLHEAD_PRESSURE)) and not any(map(table.all, others))


def _head(table: Table, liquid: list[float], stages: int | None) -> _Values:
    if _is_of_a_well(table):
        return (0.0,) * len(liquid)
    series = measurements.head_series(table)
    if series is None and table.all(Column.OUTLET_PRESSURE):
        inlet, outlet = measurements.both_pressures(table, None)
        rows = zip(inlet, outlet, liquid, strict=True)
        heads = tuple((after - before) / (density * GRAVITY) for before, after, density in rows)
        # The plant's own head has the gauges' height in it, so it is taken where the two agree.
        own = table.one(Column.HEAD)
        if own is None or table.recorded or None in own.values:
            return heads
        if agree(self_checks.ratio(own.values, heads) or 1.0, 1.0, self_checks.AGREEMENT):
            return tuple(table.filled(own))
        factor = self_checks.second_opinion(table, own, [heads], stages or 1)
        return tuple(factor * head for head in heads)
    [series] = [series] if series else table.require(Column.HEAD)
    factor = _for_the_pump(series, stages)
    if series.column is Column.HEAD:
        return tuple(factor * head for head in table.filled(series))
    pairs = zip(table.filled(series), liquid, strict=True)
    return tuple(factor * rise / (density * GRAVITY) for rise, density in pairs)


def _phases(table: Table, column: Column) -> _Values | None:
    """The mean, if there is a column for each phase."""
    phases = [table.filled(series) for series in table.all(column)]
    return tuple(map(fmean, zip(*phases, strict=True))) or None


def _power(
    table: Table, speed: _Values | None, stages: int | None, *, has_current: bool
) -> _Values | None:
    load = (speed and table.one(Column.TORQUE)) or table.one(Column.POWER)
    if not load:
        if not has_current:
            self_checks.refuse_electrical(table)
        return None
    if load.column is Column.POWER and self_checks.is_electrical(table, load):
        said = message("columns-aside", names=quoted([load.title]), reason="aside-electrical")
        table.notices.append(said)
        return None
    speeds, factor = list(speed or (1.0,) * len(table.rows)), _for_the_pump(load, stages)
    rows = zip(table.filled(load), speeds, strict=True)
    torques = [factor * (own if load.column is Column.TORQUE else own / n) for own, n in rows]
    idles: Sequence[float | None] | None = None
    if not measurements.is_net(load):
        # Without a speed, only an idle power can be taken off.
        known = measurements.idle_torques(table, speeds, torques, None) if speed else None
        idles = known if speed else _column(table, Column.IDLE_POWER)
    net = zip(torques, idles or [0.0] * len(speeds), speeds, strict=True)
    return tuple((torque - (idle or 0.0)) * n for torque, idle, n in net)
