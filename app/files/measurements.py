"""A table's columns as the quantities of a whole section, whichever shape the table has."""

from statistics import fmean

from app.files.circumstances import each_row, one_value
from app.files.columns import Column
from app.files.self_checks import pressures_in_order
from app.files.sheets.choosing import IDLE_SHARE
from app.files.sheets.stated import Stated
from app.files.tables import Series, Table
from processing.acceptance.readings import liquid_density
from processing.messages import message
from processing.units import GRAVITY, Kind

Optional = list[float | None]
# Sensors in one liquid agree within this many degrees.
_SAME_LIQUID = 5.0


def lowest_flow(series: Series) -> float:
    """A flowmeter's zero may read 2 % of the highest flow below nothing."""
    return -0.02 * max(abs(value or 0.0) for value in series.values)


def mean_of(sensors: list[Series], count: int) -> Optional:
    rows = ([v for own in sensors if (v := own.values[row]) is not None] for row in range(count))
    return [fmean(values) if values else None for values in rows]


def temperatures(table: Table) -> Optional:
    sensors, count = table.all(Column.TEMPERATURE), len(table.rows)
    if not sensors:
        return each_row(table, Column.TEMPERATURE)
    table.stated.outranked(Column.TEMPERATURE)
    levels = [fmean(value for value in own.values if value is not None) for own in sensors]
    if max(levels) - min(levels) > _SAME_LIQUID:
        choices = {str(own.index + 1): own.title for own in sensors}
        question = message("doubt-temperatures", value=max(levels) - min(levels))
        choice = table.inquiry.weigh("temperature", question, {"mean": "answer-mean"} | choices)
        sensors = [own for own in sensors if choice in ("mean", str(own.index + 1))]
    return mean_of(sensors, count)


def measured_densities(table: Table, given: float | None) -> Optional:
    """None where the option or the temperature is to give it."""
    values = each_row(table, Column.DENSITY, given)
    if not table.all(Column.DENSITY):
        return [None if value == given else value for value in values]
    # The liquid is the same between two samples of it.
    filled, last = [], next(value for value in values if value is not None)
    for value in values:
        last = last if value is None else value
        filled.append(last)
    return list(filled)


def densities(measured: Optional, given: float | None, degrees: Optional) -> list[float]:
    return [liquid_density(own, given, t) for own, t in zip(measured, degrees, strict=True)]


def volume_flows(table: Table, liquid: list[float]) -> list[float]:
    [series] = table.require(Column.FLOW)
    is_mass = series.unit.kind is Kind.MASS_FLOW
    return [q / rho if is_mass else q for q, rho in zip(table.filled(series), liquid, strict=True)]


def viscosities(table: Table, liquid: list[float]) -> Optional:
    """Kinematic."""
    series = table.one(Column.VISCOSITY)
    claim = None if series else table.stated.claim(Column.VISCOSITY)
    unit = series.unit if series else claim.unit if claim else None
    is_dynamic = unit is not None and unit.kind is Kind.DYNAMIC_VISCOSITY
    rows = zip(each_row(table, Column.VISCOSITY), liquid, strict=True)
    return [value / rho if value and is_dynamic else value for value, rho in rows]


def head_series(table: Table) -> Series | None:
    """The column that stands for the two pressures, if the table lacks one of them."""
    if table.all(Column.INLET_PRESSURE) and table.all(Column.OUTLET_PRESSURE):
        return None
    return table.one(Column.PRESSURE_RISE) or table.one(Column.HEAD)


def rises(table: Table, series: Series, liquid: list[float]) -> list[float]:
    is_head = series.column is Column.HEAD
    rows = zip(table.filled(series), liquid, strict=True)
    return [value * rho * GRAVITY if is_head else value for value, rho in rows]


def both_pressures(table: Table, given_inlet: float | None) -> tuple[list[float], list[float]]:
    has_inlet = table.all(Column.INLET_PRESSURE)
    inlet = None if has_inlet else one_value(table, Column.INLET_PRESSURE, given_inlet)
    if inlet is not None:
        return [inlet] * len(table.rows), table.filled(*table.require(Column.OUTLET_PRESSURE))
    series = table.require(Column.INLET_PRESSURE, Column.OUTLET_PRESSURE)
    each_row(table, Column.INLET_PRESSURE, given_inlet)
    return pressures_in_order(table, *map(table.filled, series))


def idle_torques(
    table: Table, speeds: list[float], loads: list[float], given: float | None
) -> list[float] | None:
    """`loads` are the measured torques."""
    for column in (Column.IDLE_TORQUE, Column.IDLE_POWER):
        if series := table.one(column):
            each_row(table, column, given)
            rows = zip(table.filled(series), speeds, strict=True)
            return [own / speed if column is Column.IDLE_POWER else own for own, speed in rows]
    stated = table.stated
    if given is not None and not stated.about(Column.IDLE_TORQUE):
        stated.facts += stated.as_torques(Column.IDLE_POWER, fmean(speeds))
    elif given is None and not stated.about(Column.IDLE_TORQUE):
        if power := stated.value(Column.IDLE_POWER):
            return [power / speed for speed in speeds]
        _suspect_idle(stated, min(loads))
    idle = one_value(table, Column.IDLE_TORQUE, given)
    return None if idle is None else [idle] * len(speeds)


def _suspect_idle(stated: Stated, least_load: float) -> None:
    """A small torque under some other name may be the drive head's."""
    stated.facts += [
        claim.fact.taken_as(Column.IDLE_TORQUE)
        for claim in stated.quiet_claims(Column.TORQUE)
        if 0 < claim.value < IDLE_SHARE * least_load
    ]


def is_net(series: Series) -> bool:
    """Whether the idle torque has been taken off already."""
    return bool(series.marks & {"net", "useful"})
