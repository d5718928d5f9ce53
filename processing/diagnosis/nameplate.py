"""A motor's circuit from its nameplate, and tuned to a load curve."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from processing.curves import Array
from processing.diagnosis.motor import Circuit, Motor
from processing.messages import PumpbenchError

# Gridin's defaults: the share of the losses that grow with load, and the ratio of the
# electromagnetic torque to the shaft's.
_VARIABLE_LOSSES, _TORQUE_RATIO = 0.44, 1.05
_MOST_SLIP = 0.2
_FEWEST_LOADS = 3
# What counts as one unit of error in tuning: current and speed relative, the others absolute.
_CURRENT, _EFFICIENCY, _POWER_FACTOR, _SPEED = 0.01, 0.01, 0.01, 0.002
_WIDEST_CHANGE = 4.0
_WORST_ERROR = 15.0


@dataclass(frozen=True)
class Nameplate:
    power: float
    voltage: float
    frequency: float
    speed: float
    efficiency: float
    power_factor: float
    # Breakdown torque over rated torque.
    overload: float = 2.0
    pole_pairs: int = 1

    @property
    def current(self) -> float:
        return self.power / (math.sqrt(3) * self.voltage * self.efficiency * self.power_factor)


@dataclass(frozen=True)
class LoadPoint:
    # Shaft power over the rated power.
    load: float
    current: float
    efficiency: float
    power_factor: float
    speed: float | None = None


def motor_from_nameplate(plate: Nameplate) -> Motor:
    """Gridin's method. The no-load current is what the rated current leaves of the rotor's.

    >>> plate = Nameplate(32e3, 1000.0, 50.0, 95 * math.pi, 0.835, 0.84)
    >>> [round(value, 3) for value in astuple(motor_from_nameplate(plate).circuit)[:3]]
    [0.721, 1.257, 6.48]
    """
    synchronous = math.tau * plate.frequency / plate.pole_pairs
    slip, voltage = 1 - plate.speed / synchronous, plate.voltage / math.sqrt(3)
    if not 1e-4 < slip < _MOST_SLIP:
        raise PumpbenchError("diagnosis-motor-slip", value=plate.speed, limit=synchronous)
    losses = (1 - plate.efficiency) / plate.efficiency
    # A motor with much slip and little loss would get a stator of negative resistance.
    a = max(_VARIABLE_LOSSES / _TORQUE_RATIO * losses * (1 - slip) / slip - 1, 0.05)
    peak = plate.overload + _TORQUE_RATIO - 1
    g, b = (1 / slip + a) ** 2, peak / _TORQUE_RATIO / slip + a
    scale = 3 * voltage**2 * (1 - slip) / (2 * plate.power * peak)
    rotor = scale / g * (b + math.sqrt(b * b - g))
    reactance = math.sqrt(max(scale**2 - 2 * scale * a * rotor, 0.0))
    rated = cmath.rect(plate.current, -math.acos(plate.power_factor))
    idle = rated - voltage / complex(a * rotor + rotor / slip, reactance)
    if reactance == 0 or idle.real < 0 or idle.imag >= 0:
        raise PumpbenchError("diagnosis-motor-nameplate")
    friction = (_TORQUE_RATIO - 1) * plate.power / plate.speed
    circuit = Circuit(a * rotor, rotor, reactance, idle.real, -idle.imag, friction)
    return Motor(plate.power, plate.voltage, plate.frequency, circuit, plate.pole_pairs)


def tuned(motor: Motor, points: Sequence[LoadPoint]) -> Motor:
    """Each element of the circuit stays within a factor of 4 of where it began."""
    if (count := len({point.load for point in points})) < _FEWEST_LOADS:
        raise PumpbenchError("diagnosis-motor-few-loads", count=count, least=_FEWEST_LOADS)
    start = np.array(astuple(motor.circuit))
    loads, currents, efficiencies, factors, speeds = np.array(list(map(astuple, points)), float).T

    def changed(logs: Array) -> Motor:
        return replace(motor, circuit=Circuit(*(start * np.exp(logs)).tolist()))

    def errors(logs: Array) -> Array:
        state = changed(logs).at_power(loads * motor.rated_power, motor.frequency)
        parts = [
            (state.current / currents - 1) / _CURRENT,
            (state.efficiency - efficiencies) / _EFFICIENCY,
            (state.power_factor - factors) / _POWER_FACTOR,
            np.nan_to_num(state.speed / speeds - 1) / _SPEED,
        ]
        # The last terms hold still what the curve does not determine.
        return np.concatenate([*parts, logs])

    widest = math.log(_WIDEST_CHANGE)
    found = least_squares(errors, np.zeros(len(start)), bounds=(-widest, widest), ftol=1e-5)
    if np.abs(found.fun).max() > _WORST_ERROR:
        raise PumpbenchError("diagnosis-motor-curve")
    return changed(found.x)
