"""What the model says of a unit in good order: its motor, its stage and the two together."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.diagnosis.charts import flow_title
from app.diagnosis.tables import CURRENT, percent
from app.reports.charts import BLUE, GREEN, GREY, ORANGE, PALETTE, Area, Chart, Trace
from app.reports.charts import converted as in_units
from app.reports.tables import TextTable, capital
from app.wording import _, term
from app.wording.quantities import FLOW, HEAD, KILOWATTS, SPEED, TORQUE, Shown, fixed
from processing.curves import Array
from processing.diagnosis import Duty, Unit
from processing.diagnosis.motor import MotorState
from processing.diagnosis.unit import Operation
from processing.units import M3_DAY, RPM

_EVERY = 8
_LOADS = np.linspace(0.2, 1.3, 12)


@dataclass(frozen=True)
class UnitCurves:
    unit: Unit
    frequency: float
    together: Operation
    # The same flows at the speed that the motor has at its rated load.
    steady: Operation
    loads: Array
    # None for a unit that has no motor.
    motor: MotorState | None

    @classmethod
    def of(cls, unit: Unit, frequency: float | None = None) -> "UnitCurves":
        motor, frequency = unit.motor, frequency or unit.frequency
        together = unit.curve(frequency)
        if motor is None:
            return cls(unit, frequency, together, together, np.empty(0), None)
        unit.check_load(together)
        # At constant flux the rated torque stays, so the rated power follows the frequency.
        rated = motor.rated_power * frequency / motor.frequency
        steady = unit.run(Duty(together.flow, speed=motor.at_power(rated, frequency).speed))
        states = motor.at_power(_LOADS * rated, frequency)
        loads = _LOADS[states.torque * states.speed > 0.999 * _LOADS * rated]
        states = motor.at_power(loads * rated, frequency)
        return cls(unit, frequency, together, steady, loads, states)

    @property
    def best(self) -> int:
        return int(self.together.efficiency.argmax())


def together_table(curves: UnitCurves) -> TextTable:
    run = curves.together
    columns = [
        (FLOW, _("Flow"), run.flow),
        (HEAD, _("Head"), run.head),
        (SPEED, _("Speed"), run.speed),
        (KILOWATTS, _("Shaft power"), run.power),
    ]
    if run.motor:
        columns.append((CURRENT, _("Motor current"), run.motor.current))
    return _table(columns, [(_("Efficiency, %"), run.efficiency)], _EVERY)


def motor_table(curves: UnitCurves) -> TextTable:
    if (state := curves.motor) is None:
        return TextTable([], [])
    columns = [
        (KILOWATTS, _("Shaft power"), state.torque * state.speed),
        (SPEED, _("Speed"), state.speed),
        (TORQUE, _("Shaft torque"), state.torque),
        (CURRENT, _("Motor current"), state.current),
    ]
    table = _table(columns, [(_("Efficiency, %"), state.efficiency)], 1)
    rows = [
        [fixed(100 * load, 0), *row, fixed(factor, 3)]
        for load, row, factor in zip(curves.loads, table.rows, state.power_factor, strict=True)
    ]
    return TextTable([_("Motor load, %"), *table.headings, "cos φ"], rows)


def _table(
    columns: list[tuple[Shown, str, Array]], shares: list[tuple[str, Array]], every: int
) -> TextTable:
    cells = [[_steady(shown, v, values) for v in values[::every]] for shown, _n, values in columns]
    cells += [[percent(value) for value in values[::every]] for _name, values in shares]
    headings = [shown.heading(name) for shown, name, _v in columns] + [n for n, _v in shares]
    return TextTable(headings, [list(row) for row in zip(*cells, strict=True)])


def _steady(shown: Shown, value: float, column: Array) -> str:
    """With the decimals of the column's largest value."""
    decimals = getattr(shown.number(float(column.max())), "decimals", 0)
    return fixed(shown.unit.from_si(float(value)), decimals)


def powers_table(curves: UnitCurves) -> TextTable:
    total, rows = float(curves.together.power[curves.best]), []
    for name, values in vars(curves.together.powers).items():
        power = float(values[curves.best])
        rows.append([capital(term(f"loss-{name}")), fixed(power / 1e3, 2), percent(power / total)])
    rows.append([_("Shaft power"), fixed(total / 1e3, 2), percent(1.0)])
    title = _("At the best point, {flow}").format(flow=FLOW.text(curves.together.flow[curves.best]))
    return TextTable([title, KILOWATTS.symbol, "%"], rows, (0,))


def unit_charts(curves: UnitCurves) -> list[Chart]:
    run, state = curves.together, curves.motor
    x, loads = in_units(FLOW.unit, run.flow), 100 * curves.loads
    steady = _("at a steady {speed}").format(speed=SPEED.text(float(curves.steady.speed[0])))
    heads = [
        Trace(x, in_units(HEAD.unit, run.head), "line", BLUE, _("with its motor")),
        Trace(x, in_units(HEAD.unit, curves.steady.head), "dashed", GREY, steady),
    ]
    powers = vars(run.powers)
    tops = in_units(KILOWATTS.unit, np.cumsum([0 * x, *powers.values()], axis=0))
    layers = [
        Area(x, tops[n], tops[n + 1], PALETTE[n], term(f"loss-{name}"), 0.6)
        for n, name in enumerate(powers)
    ]
    total = [Trace(x, tops[-1], "line", BLUE)]
    power = Chart(flow_title(), KILOWATTS.heading(_("Shaft power")), total, layers)
    if state is None or run.motor is None:
        return [Chart(flow_title(), HEAD.heading(_("Head")), heads[1:]), power]
    current = [Trace(x, run.motor.current, "line", BLUE)]
    motor = [
        Trace(loads, 100 * state.efficiency, "line", GREEN, _("motor efficiency")),
        Trace(loads, 100 * state.power_factor, "line", ORANGE, "cos φ"),
    ]
    return [
        Chart(flow_title(), HEAD.heading(_("Head")), heads),
        Chart(flow_title(), CURRENT.heading(_("Motor current")), current, from_zero=False),
        power,
        Chart(_("Motor load, %"), "%", motor),
    ]


def curves_json(curves: UnitCurves) -> dict[str, Any]:
    run, state = curves.together, curves.motor
    together = {
        "flow_m3day": run.flow / M3_DAY.scale,
        "head_m": run.head,
        "speed_rpm": run.speed / RPM.scale,
        "power_w": run.power,
        "current_a": run.motor.current if run.motor else np.full(len(run.flow), None),
        "efficiency_pct": 100 * run.efficiency,
        **{f"{name}_w": values for name, values in vars(run.powers).items()},
    }
    motor = state and {
        "load_pct": 100 * curves.loads,
        "speed_rpm": state.speed / RPM.scale,
        "torque_nm": state.torque,
        "current_a": state.current,
        "efficiency_pct": 100 * state.efficiency,
        "power_factor": state.power_factor,
    }

    def rows(columns: dict[str, Array]) -> list[dict[str, float]]:
        table = np.array(list(columns.values())).T.tolist()
        return [dict(zip(columns, row, strict=True)) for row in table]

    facts = {"name": curves.unit.name, "frequency_hz": curves.frequency}
    points = rows(together)
    return facts | {
        "points": points,
        "best_efficiency": points[curves.best],
        "motor": rows(motor or {}),
    }
