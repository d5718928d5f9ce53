"""The diagnosis's models beside public data: a motor's load curve and two stages."""

import csv
import math
from types import SimpleNamespace

import numpy as np

from app.diagnosis.sweeps import read_sweep
from app.diagnosis.units import EXAMPLE_UNIT, unit_from_document
from app.files.tables import TableOptions
from app.files.text import read_toml
from processing.diagnosis import Duty, Signal
from processing.diagnosis.calibration import calibrate, duty_of
from processing.diagnosis.nameplate import LoadPoint, Nameplate, motor_from_nameplate, tuned
from processing.units import BBL_DAY, FOOT, GRAVITY, RPM

P100_SHEETS = ("1800 rpm", "2400 rpm", "3000 rpm", "3500 rpm")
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


def motor_errors(motor, data, frequency):
    """The worst of current (relative), efficiency and power factor (absolute)."""
    points = load_curve(data, frequency)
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
