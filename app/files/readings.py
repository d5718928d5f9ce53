"""A table of bench readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from app.files import bases, measurements, self_checks
from app.files.circumstances import (
    About,
    about,
    each_row,
    stated_speed,
)
from app.files.columns import Column
from app.files.measurements import lowest_flow
from app.files.read_back import as_recorded
from app.files.reading_fields import READING_FIELDS
from app.files.sheets.stated import agree
from app.files.tables import Source, Table, TableOptions, open_table
from processing.acceptance import Conditions, Reading, reduce_reading
from processing.messages import Message, message
from processing.stage import REFERENCE_DENSITY

READING_COLUMNS = (
    *(column for own in READING_FIELDS for column in own.columns),
    *(Column.HEAD, Column.PRESSURE_RISE, Column.EFFICIENCY),
    *(Column.FREQUENCY, Column.VOLTAGE, Column.POWER_FACTOR),
)
_FULLY_OPEN = 0.99
_POSSIBLE = {column: own.possible for own in READING_FIELDS for column in own.columns}


@dataclass(frozen=True)
class ReadingOptions:
    table: TableOptions = field(default_factory=TableOptions)
    # These serve where the table has no such column.
    speed: float | None = None
    idle_torque: float | None = None
    inlet_pressure: float | None = None


@dataclass(frozen=True)
class ReadingsFile:
    readings: tuple[Reading, ...]
    notices: tuple[Message, ...]
    about: About = field(default_factory=About)
    # The highest that the sheet gives for the stand alone.
    stand_vibration: float | None = None


def read_readings(path: Path, conditions: Conditions, options: ReadingOptions) -> ReadingsFile:
    """Asks if another plausible reading would change the points. A verdict asks for itself."""
    return settled_readings(open_readings(path, options), conditions, options)


def open_readings(path: Path, options: ReadingOptions) -> Source:
    return open_table(path, READING_COLUMNS, options.table)


def settled_readings(
    source: Source, conditions: Conditions, options: ReadingOptions
) -> ReadingsFile:
    def figures(file: ReadingsFile) -> list[list[float]]:
        points = [reduce_reading(reading, conditions, 300.0) for reading in file.readings]
        return [[getattr(point, name) for point in points] for name in ("flow", "head", "power")]

    file, notices = source.settled(lambda table: readings_in(table, conditions, options), figures)
    return replace(file, notices=tuple(notices))


def readings_in(table: Table, conditions: Conditions, options: ReadingOptions) -> ReadingsFile:
    """By the likeliest reading. Its doubts are in the table's inquiry."""
    taken = _Section(table, conditions, options).readings()
    if table.recorded:
        taken = as_recorded(table, taken, conditions)
    # By reduced flow, so that the order of the rows changes nothing.
    readings = tuple(sorted(taken, key=lambda r: (r.flow / r.speed, -r.outlet_pressure, r.torque)))
    of_stand = max((own.value for own in table.stated.claims(Column.STAND_VIBRATION)), default=None)
    return ReadingsFile(readings, tuple(table.notices), about(table), of_stand)


class _Section:
    def __init__(self, table: Table, conditions: Conditions, options: ReadingOptions) -> None:
        self._table, self._conditions, self._options = table, conditions, options
        self._head = measurements.head_series(table)
        is_power = table.all(Column.POWER) and not table.all(Column.TORQUE)
        if not (is_power or table.all(Column.TORQUE)):
            self_checks.refuse_electrical(table)
        pressures = [] if self._head else [Column.OUTLET_PRESSURE]
        has_inlet = options.inlet_pressure is not None or table.stated.about(Column.INLET_PRESSURE)
        pressures[:0] = [] if self._head or has_inlet else [Column.INLET_PRESSURE]
        load = Column.POWER if is_power else Column.TORQUE
        self._flow, *_pressures, self._load = table.require(Column.FLOW, *pressures, load)
        for series in table.series:
            low, high = _POSSIBLE.get(series.column, (-float("inf"), float("inf")))
            table.check(series, lowest_flow(series) if series is self._flow else low, high)
        if is_power:
            self_checks.check_shaft_power(table, self._load)

    def readings(self) -> list[Reading]:
        table, conditions = self._table, self._conditions
        reduced_to = bases.reduced_speed(table, self._head, self._load, self._options.speed)
        speeds = self._speeds(reduced_to)
        degrees = measurements.temperatures(table)
        measured = measurements.measured_densities(table, conditions.density)
        if reduced_to and bases.is_of_water(
            table, has_density=any(measured) or bool(conditions.density)
        ):
            measured = [REFERENCE_DENSITY for _speed in speeds]
        liquid = measurements.densities(measured, conditions.density, degrees)
        flows = measurements.volume_flows(table, liquid)
        head_factor, load_factor = bases.stage_factors(
            table,
            self._head,
            self._load,
            conditions.stages,
            self._efficiency(flows, liquid, speeds),
        )
        inlets, outlets = self._pressures(liquid, head_factor)
        torques, idles = self._torques(speeds, load_factor)
        if not table.recorded:
            outlets = self_checks.checked_outlets(
                table, self._head, inlets, outlets, liquid, conditions.stages
            )
            useful = [q * (p2 - p1) for q, p1, p2 in zip(flows, inlets, outlets, strict=True)]
            torques = self_checks.checked_torques(
                table, self._load, torques, idles, speeds, useful, conditions.stages
            )
        columns: dict[str, Sequence[object]] = {
            "flow": flows,
            "inlet_pressure": inlets,
            "outlet_pressure": outlets,
            "speed": speeds,
            "torque": torques,
            "idle_torque": idles or [None for _speed in speeds],
            "temperature": degrees,
            "density": measured,
            "viscosity": measurements.viscosities(table, liquid),
            "vibration": self._vibrations(),
            "current": measurements.mean_of(table.all(Column.CURRENT), len(speeds)),
            "valve_open": self._valve_open(),
        }
        return [self._reading(row, columns) for row in range(len(speeds))]

    def _reading(self, row: int, columns: Mapping[str, Any]) -> Reading:
        with self._table.at(row):
            return Reading(**{name: values[row] for name, values in columns.items()})

    def _valve_open(self) -> list[bool]:
        series = self._table.one(Column.VALVE)
        openings = series.values if series else [None] * len(self._table.rows)
        return [opening is not None and opening >= _FULLY_OPEN for opening in openings]

    def _speeds(self, reduced_to: float | None) -> list[float]:
        table, given = self._table, self._options.speed
        series = table.one(Column.SPEED)
        if reduced_to or series is None:
            return [reduced_to or stated_speed(table, given)] * len(table.rows)
        each_row(table, Column.SPEED, given)
        return table.filled(series)

    def _efficiency(self, flows: list[float], liquid: list[float], speeds: list[float]) -> float:
        """By the head and the load as they are written."""
        rises = measurements.rises(self._table, self._head, liquid) if self._head else []
        useful = [flow * rise for flow, rise in zip(flows, rises, strict=False)]
        powers = [torque * n for torque, n in zip(self._loads(speeds), speeds, strict=True)]
        return (self_checks.ratio(useful, powers) or 0.0) if useful else 0.0

    def _pressures(self, liquid: list[float], factor: float) -> tuple[list[float], list[float]]:
        table, given = self._table, self._options.inlet_pressure
        if self._head is None:
            return measurements.both_pressures(table, given)
        rises = [factor * rise for rise in measurements.rises(table, self._head, liquid)]
        if outlet := table.one(Column.OUTLET_PRESSURE):
            outlets = table.filled(outlet)
            return [after - rise for after, rise in zip(outlets, rises, strict=True)], outlets
        known = each_row(table, Column.INLET_PRESSURE, given)
        if inlet := table.one(Column.INLET_PRESSURE):
            table.filled(inlet)
        elif None in known:
            table.notices.append(message("inlet-unknown"))
        inlets = [value or 0.0 for value in known]
        return inlets, [before + rise for before, rise in zip(inlets, rises, strict=True)]

    def _loads(self, speeds: list[float]) -> list[float]:
        rows = zip(self._table.filled(self._load), speeds, strict=True)
        return [own / speed if self._load.column is Column.POWER else own for own, speed in rows]

    def _torques(
        self, speeds: list[float], factor: float
    ) -> tuple[list[float], list[float] | None]:
        table, load = self._table, self._load
        torques = [factor * torque for torque in self._loads(speeds)]
        idles = measurements.idle_torques(table, speeds, torques, self._options.idle_torque)
        is_net = measurements.is_net(load)
        if idles and not is_net and (load.stages or load.is_reduced):
            choices = {"net": "answer-net", "gross": "answer-gross"}
            is_net = (
                table.inquiry.weigh("load", message("doubt-net", name=load.title), choices) == "net"
            )
        if not is_net:
            return torques, idles
        table.notices.append(message("load-is-net", name=load.title))
        idles = idles or [0.0] * len(speeds)
        return [net + idle for net, idle in zip(torques, idles, strict=True)], idles

    def _vibrations(self) -> list[tuple[float | None, ...]]:
        table, stated = self._table, self._table.stated
        sensors = [series.values for series in table.all(Column.VIBRATION)]
        highest = max((value or 0.0 for values in sensors for value in values), default=0.0)
        stated.drop_mentions(Column.VIBRATION, highest)
        claims = stated.claims(Column.VIBRATION)
        if claims and sensors:
            claim = max(claims, key=lambda claim: claim.value)
            is_more = claim.value > highest and not agree(claim.value, highest, 0.02)
            question = message("doubt-vibration", value=claim.value, limit=highest, **claim.place)
            choices = {"column": "answer-column", "both": "answer-both"}
            is_open = is_more and claim.fact.heading.sure
            if not is_more or (
                is_open and table.inquiry.weigh("vibration", question, choices) == "column"
            ):
                stated.outranked(Column.VIBRATION)
                claims = []
        for claim in claims[:20]:
            table.notices.append(
                message("fact-used", quantity=Column.VIBRATION, text=claim.text, **claim.place)
            )
        written = sorted({claim.value for claim in claims})[-20:]
        return [(*(own[row] for own in sensors), *written) for row in range(len(table.rows))]
