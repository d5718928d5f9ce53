"""Fitting the model of a unit to its baseline sweep (step 4 of the paper)."""

from dataclasses import dataclass

import numpy as np

from processing.curves import Array
from processing.diagnosis.conditions import viscosity
from processing.diagnosis.geometry import Tuning
from processing.diagnosis.solver import solve
from processing.diagnosis.sweep import Signal, Sweep
from processing.diagnosis.unit import Duty, Operation, Unit
from processing.messages import PumpbenchError

# In the order of Tuning's fields.
BOUNDS = {
    "slip": (0.75, 1.25),
    "outlet_area": (0.5, 1.5),
    "shock_free_flow": (0.5, 1.5),
    "shock": (0.2, 2.5),
    "channel_losses": (0.2, 4.0),
    "diffusion": (0.0, 3.0),
    "disk": (0.5, 10.0),
    "recirculation": (0.1, 4.0),
}
# Moving a factor over its whole range costs as much as one point off by 2 %.
_PULL = 0.02


@dataclass(frozen=True)
class Calibration:
    unit: Unit
    flow: Array
    # Measured less calculated, as shares of the highest measured value.
    head_residuals: Array
    load_residuals: Array

    @property
    def factors(self) -> dict[str, float]:
        return {name: float(value) for name, value in vars(self.unit.tuning).items()}

    @property
    def at_bounds(self) -> list[str]:
        return [
            name
            for name, value in self.factors.items()
            if min(abs(value - bound) for bound in BOUNDS[name]) < 0.005
        ]

    @property
    def head_rms(self) -> float:
        return float(np.sqrt(np.mean(self.head_residuals**2)))

    @property
    def load_rms(self) -> float:
        return float(np.sqrt(np.mean(self.load_residuals**2)))


def duty_of(sweep: Sweep) -> Duty:
    frequency, speed = (np.array(own) if own else None for own in (sweep.frequency, sweep.speed))
    flow, stated = np.maximum(sweep.flow, 0.0), np.array(sweep.density) if sweep.density else None
    # A temperature does not overrule the liquid of the unit's description.
    return Duty(flow, frequency, speed, stated, viscosity(sweep) if sweep.viscosity else None)


def load_of(operation: Operation, signal: Signal) -> Array:
    if signal is Signal.POWER:
        return operation.power
    if operation.motor is None:
        raise PumpbenchError("diagnosis-no-motor")
    return operation.motor.current


def calibrate(unit: Unit, sweep: Sweep, signal: Signal) -> Calibration:
    duty, head, load = duty_of(sweep), np.array(sweep.head), sweep.load(signal)
    lower, upper = np.array(list(BOUNDS.values())).T

    def misses(trial: Unit) -> tuple[Array, Array]:
        model = trial.run(duty)
        return (head - model.head) / head.max(), (load - load_of(model, signal)) / load.max()

    def residuals(factors: list[Array]) -> Array:
        pull = _PULL * (np.hstack(factors) - 1) / (upper - lower)
        return np.hstack([*misses(unit.with_tuning(Tuning(*factors))), pull]) / _PULL

    found = solve(residuals, np.ones(len(BOUNDS)), lower, upper)
    calibrated = unit.with_tuning(Tuning(*found.parameters.tolist()))
    return Calibration(calibrated, duty.flow, *misses(calibrated))
