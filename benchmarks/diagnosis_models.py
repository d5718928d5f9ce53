"""The diagnosis's motor and stage models against public data, and the signatures that they give.

PUMPBENCH_REFERENCE_DATA=FOLDER python -m benchmarks.diagnosis_models
"""

import os
import sys
from pathlib import Path

import numpy as np

from processing.diagnosis import Duty, Part, diagnose
from processing.diagnosis.sizes import Scale
from processing.units import M3_DAY
from tests.support import published_pumps as published
from tests.support.worn_pumps import example_unit


def motor(data):
    print("Motor, worst error up to 120 % load")
    for name, own in published.motors(data).items():
        for frequency, lowest in ((50, 0.3), (60, 0.3), (60, 0.6)):
            current, efficiency, factor = published.motor_errors(own, data, frequency, lowest)
            print(
                f"  {name:10} {frequency} Hz from {lowest:.0%}: current {100 * current:.1f} %, "
                f"efficiency {100 * efficiency:.1f} points, power factor {factor:.3f}"
            )


def stages(data):
    rated, error = published.GC6100_RATED, published.gc6100_head_error(data)
    curve = published.published_unit(data, "GC6100", "A02", 1).curve(speed=rated.speed)
    best = curve.flow[curve.efficiency.argmax()] / rated.flow - 1
    print(f"\nGC6100, uncalibrated: rated head {error:+.1%}, best flow against rated {best:+.0%}")
    print("P100, worst error of head / power at 80 to 120 % of the best flow")
    print(f"  {'calibrated on':14}" + "".join(f"{sheet:>18}" for sheet in published.P100_SHEETS))
    for source in (None, *published.P100_SHEETS):
        unit = published.p100_unit(data, source)
        errors = (published.p100_errors(unit, data, sheet) for sheet in published.P100_SHEETS)
        cells = "".join(f"{f'{head:+.1%} / {power:+.1%}':>18}" for head, power in errors)
        print(f"  {source or 'nothing':14}{cells}")


def viscous(data):
    print("\nP100, calibrated on water: change of head / power in %, measured and (modelled)")
    for sheet in published.VISCOUS_SHEETS:
        for viscosity, real, model in published.viscous_changes(data, sheet):
            cells = (
                f"{head:+5.0f} ({own_head:+4.0f}) / {power:+4.0f} ({own_power:+4.0f})"
                for head, power, own_head, own_power in 100 * np.vstack([real, model]).T
            )
            print(f"  {sheet}, {1e6 * viscosity:4.0f} mm2/s: {'   '.join(cells)}")
    unit, rated = published.published_unit(data, "GC6100", "A02", 1), published.GC6100_RATED
    duties = (Duty(np.array([rated.flow]), None, rated.speed, None, nu) for nu in (1e-6, 2e-5))
    thin, thick = map(unit.run, duties)
    head, power = thick.head[0] / thin.head[0] - 1, thick.power[0] / thin.power[0] - 1
    print(f"  GC6100 at its rated point and 20 mm2/s: head {head:+.1%}, power {power:+.1%}")


def sound_pump(data):
    print("\nP100, one sound pump at two speeds: findings without and with its geometry")
    sweeps = {sheet: published.p100_sweep(data, sheet) for sheet in published.P100_SHEETS}
    unit = published.p100_unit(data)
    for first, baseline in sweeps.items():
        found = [
            f"{diagnose(baseline, now).finding}/{diagnose(baseline, now, unit).finding}"
            for now in sweeps.values()
            if now is not baseline
        ]
        print(f"  baseline {first}: {', '.join(found)}")


def signatures():
    unit = example_unit()
    duty = Duty(unit.curve().flow[-1] * np.array([0.0, 0.2, 0.5, 0.8]))
    new, scale = unit.run(duty), Scale.of(unit)
    print("\nThe example unit at each emergency limit; change of head / current")
    print(f"  {'m3/day':14}" + "".join(f"{M3_DAY.from_si(flow):18.0f}" for flow in duty.flow))
    for part in Part:
        worn = unit.run(duty, scale.wear({part: unit.limits[part].emergency}))
        changes = zip(worn.head / new.head, worn.motor.current / new.motor.current, strict=True)
        print(f"  {part:14}" + "".join(f"{f'{h - 1:+.1%} / {i - 1:+.1%}':>18}" for h, i in changes))


if __name__ == "__main__":
    signatures()
    if not (folder := os.environ.get("PUMPBENCH_REFERENCE_DATA")):
        sys.exit("The rest needs PUMPBENCH_REFERENCE_DATA, the folder of public bench data.")
    print()
    for study in (motor, stages, viscous, sound_pump):
        study(Path(folder))
