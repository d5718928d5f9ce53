"""The diagnosis's models beside public data: a motor's load curve and two stages."""

import csv
import math
from dataclasses import replace
from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from python_calamine import CalamineWorkbook

from app.diagnosis.sweeps import read_sweep
from app.diagnosis.units import EXAMPLE_UNIT, unit_from_document
from app.files.tables import TableOptions
from app.files.text import read_toml
from processing import water
from processing.diagnosis import Duty, Signal, Sweep
from processing.diagnosis.calibration import calibrate, duty_of
from processing.diagnosis.nameplate import LoadPoint, Nameplate, motor_from_nameplate, tuned
from processing.units import BBL_DAY, FOOT, GRAVITY, RPM

P100_SHEETS = ("1800 rpm", "2400 rpm", "3000 rpm", "3500 rpm")
VISCOUS_SHEETS = P100_SHEETS[1:]
GC6100_RATED = SimpleNamespace(
    flow=BBL_DAY.to_si(6100), head=FOOT.to_si(36.676), speed=120 * math.pi
)
# The load curve's own 100 % row. The voltage only scales the currents.
PLATE = Nameplate(45e3, 1050.0, 50.0, RPM.to_si(2803), 0.812, 0.837)


def load_curve(data, frequency):
    with (data / "unifloc/motor_novomet_points.csv").open(encoding="utf-8") as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    return [
        LoadPoint(
            row["load_pct"] / 100,
            row["current_pct"] / 100 * PLATE.current,
            row["eff_pct"] / 100,
            row["cos_pct"] / 100,
            RPM.to_si(row["rpm"]),
        )
        for row in rows
        if row["freq_Hz"] == frequency and 30 <= row["load_pct"] <= 120
    ]


def motors(data):
    plain = motor_from_nameplate(PLATE)
    return {"nameplate": plain, "tuned": tuned(plain, load_curve(data, 50))}


def motor_errors(motor, data, frequency, lowest_load=0.0):
    """The worst of current (relative), efficiency and power factor (absolute)."""
    points = [point for point in load_curve(data, frequency) if point.load >= lowest_load]
    loads, current, efficiency, factor, _speed = np.array([[*vars(p).values()] for p in points]).T
    state = motor.at_power(loads * PLATE.power * frequency / 50, frequency)
    misses = state.current / current - 1, state.efficiency - efficiency, state.power_factor - factor
    return [float(np.abs(miss).max()) for miss in misses]


def published_unit(data, pump, source, stages):
    """What the table lacks is assumed as in the example unit; there is no gland or bearing."""
    with (data / "geometry/geometry_model_inputs.csv").open(encoding="utf-8") as file:
        [row] = [r for r in csv.DictReader(file) if r["pump"] == pump and source in r["source"]]
    mm = {key: 1e3 * float(value) for key, value in row.items() if key not in ("source", "pump")}
    document = read_toml(EXAMPLE_UNIT) | {"stages": stages, "roughness_mm": mm["EA"]}
    del document["gland"], document["bearings"]
    sizes = (
        "inlet_radius",
        "outlet_radius",
        "inlet_height",
        "outlet_height",
        "thickness",
        "length",
    )
    for name, keys, count in (
        ("impeller", "R1 R2 YI1 YI2 TB LI", "ZI"),
        ("diffuser", "RD1 RD2 YI2 YI1 TV LD", "ZD"),
    ):
        document[name] |= {f"{s}_mm": mm[key] for s, key in zip(sizes, keys.split(), strict=True)}
        document[name]["blades"] = int(row[count])
    angles = {"inlet_angle_deg": float(row["B1"]), "outlet_angle_deg": float(row["B2"])}
    document["impeller"] |= angles
    document["front_seal"] = {"radius_mm": mm["RLK"], "length_mm": mm["LG"], "gap_mm": mm["SL"]}
    return unit_from_document(document)


def gc6100_head_error(data):
    unit, rated = published_unit(data, "GC6100", "A02", 1), GC6100_RATED
    return float(unit.run(Duty(np.array([rated.flow]), speed=rated.speed)).head[0] / rated.head - 1)


def p100_sweep(data, sheet):
    return read_sweep(data / "unicamp/P100_water.xlsx", TableOptions(sheet))[0]


def p100_unit(data, calibrated_on=None):
    unit = published_unit(data, "P100", "A02", 3)
    if calibrated_on is None:
        return unit
    return calibrate(unit, p100_sweep(data, calibrated_on), Signal.POWER).unit


def p100_errors(unit, data, sheet):
    """The worst relative errors of head and power, at 80 to 120 % of the best point's flow."""
    sweep = p100_sweep(data, sheet)
    flow, head, power = map(np.array, (sweep.flow, sweep.head, sweep.power))
    best = flow[np.argmax(GRAVITY * flow * head / power)]
    near = np.abs(flow / best - 1) <= 0.2
    model = unit.run(duty_of(sweep))
    misses = (model.head / head - 1)[near], (model.power / power - 1)[near]
    return [float(miss[np.abs(miss).argmax()]) for miss in misses]


@cache
def viscous_sweeps(data, pump, sheet):
    """Each series of a Unicamp viscous sheet, the thinnest liquid first."""
    book = CalamineWorkbook.from_path(str(data / f"unicamp/{pump}_viscous.xlsx"))
    rows = book.get_sheet_by_name(sheet).to_python()
    speed, series = RPM.to_si(float(sheet.split()[0])), []
    # The sheets' own labels repeat, and one series ends in a row of the next.
    for row in (row for row in rows if isinstance(row[0], float)):
        if not series or abs(row[12] / series[-1][0][-1] - 1) > 0.1:
            series.append([])
        series[-1].append([row[n] for n in (1, 6, 7, 8, 11, 12)])
    sweeps = []
    for points in (own for own in series if len(own) > 1):
        mass, inlet, outlet, torque, density, centipoise = np.array(points).T
        columns = {
            "flow": mass / 3600 / density,
            "head": 1e5 * (outlet - inlet) / (density * GRAVITY),
            "power": torque * speed,
            "speed": np.full(len(points), speed),
            "density": density,
            "viscosity": 1e-3 * centipoise / density,
        }
        name = f"{pump}, {sheet}, {np.median(centipoise):.0f} cP"
        sweeps.append(Sweep(name, **{key: tuple(own.tolist()) for key, own in columns.items()}))
    return sorted(sweeps, key=lambda sweep: np.median(sweep.viscosity))


def water_sweep(data, pump, sheet):
    sweep = read_sweep(data / f"unicamp/{pump}_water.xlsx", TableOptions(sheet))[0]
    density = tuple(water.density(t) for t in sweep.temperature or (20.0,) * len(sweep.flow))
    viscosity = tuple(water.viscosity(t) for t in sweep.temperature or (20.0,) * len(sweep.flow))
    return replace(sweep, density=density, viscosity=viscosity)


def viscosity_steps(data, pump):
    """Pairs of tests of one sound pump at one speed, in neighbouring liquids from water up."""
    for sheet in VISCOUS_SHEETS:
        yield from pairwise([water_sweep(data, pump, sheet), *viscous_sweeps(data, pump, sheet)])


def viscous_changes(data, sheet):
    """For each liquid: its viscosity, and the measured and the modelled changes from water.

    They are shares of the P100's head and of its power per unit of density, at half its best flow
    on water and at that flow, as far as the test reaches.
    """
    plain, unit = water_sweep(data, "P100", sheet), p100_unit(data, calibrated_on=sheet)
    best = plain.flow[np.argmax(np.multiply(plain.flow, plain.head) / plain.power)]

    def measured(sweep, flow):
        curves = (sweep.head, np.divide(sweep.power, sweep.density))
        return np.array([np.polynomial.Polynomial.fit(sweep.flow, own, 5)(flow) for own in curves])

    def modelled(viscosity, flow):
        run = unit.run(Duty(flow, speed=plain.speed[0], viscosity=viscosity))
        return np.array([run.head, run.power])

    for sweep in viscous_sweeps(data, "P100", sheet):
        flow = np.array([own for own in (best / 2, best) if own < max(sweep.flow)])
        viscosity = float(np.median(sweep.viscosity))
        real = measured(sweep, flow) / measured(plain, flow) - 1
        yield viscosity, real, modelled(viscosity, flow) / modelled(1e-6, flow) - 1
