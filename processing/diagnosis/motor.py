"""An induction motor as a Γ-circuit (Mikhailov and Petrov, section 1)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from processing.curves import Array
from processing.diagnosis.solver import Values

# Iron loss at constant flux grows as the frequency to this power.
_IRON_EXPONENT = 1.3


@dataclass(frozen=True)
class MotorState:
    speed: Array
    # At the shaft.
    torque: Array
    current: Array
    electric_power: Array
    power_factor: Array

    @property
    def efficiency(self) -> Array:
        """Shaft power over electric power: eq. (1.3) with each loss counted once."""
        return self.torque * self.speed / self.electric_power


@dataclass(frozen=True)
class Circuit:
    """One phase of the equivalent star, at the rated frequency."""

    stator_resistance: float
    rotor_resistance: float
    reactance: float
    # The no-load current: its part in phase with the voltage, and its part behind it.
    iron_current: float
    magnetising_current: float
    friction_torque: float


@dataclass(frozen=True)
class Motor:
    rated_power: float
    # Between lines.
    voltage: float
    frequency: float
    circuit: Circuit
    pole_pairs: int = 1
    # The supply's voltage goes as its frequency to this power. The paper's eq. (1.1) has 0.5.
    voltage_exponent: float = 1.0

    def synchronous_speed(self, frequency: Values) -> Array:
        return np.asarray(math.tau * frequency / self.pole_pairs)

    def with_flux(self, share: float) -> "Motor":
        """On a supply of this share of its usual voltage. The iron is taken not to saturate."""
        own = self.circuit
        iron, magnetising = share * own.iron_current, share * own.magnetising_current
        circuit = replace(own, iron_current=iron, magnetising_current=magnetising)
        return replace(self, voltage=share * self.voltage, circuit=circuit)

    def at_slip(self, slip: Values, frequency: Values) -> MotorState:
        """Eqs. (1.1), (1.2) and (1.4), with the currents added as phasors.

        >>> motor = Motor(32e3, 1000.0, 50.0, Circuit(0.721, 1.257, 6.48, 1.0, 9.0, 5.0))
        >>> round(float(motor.at_slip(0.05, 50.0).torque), 1)
        107.6
        """
        circuit, ratio = self.circuit, np.asarray(frequency / self.frequency)
        voltage, flux = self._phase_voltage(frequency), ratio ** (self.voltage_exponent - 1)
        load = circuit.rotor_resistance / np.asarray(slip)
        rotor = voltage / (circuit.stator_resistance + load + 1j * circuit.reactance * ratio)
        iron = circuit.iron_current * ratio ** (_IRON_EXPONENT - 1)
        stator = rotor + flux * (iron - 1j * circuit.magnetising_current)
        synchronous, current = self.synchronous_speed(frequency), np.abs(stator)
        return MotorState(
            speed=synchronous * (1 - slip),
            torque=3 * np.abs(rotor) ** 2 * load / synchronous - circuit.friction_torque,
            current=current,
            electric_power=3 * voltage * stator.real,
            power_factor=stator.real / current,
        )

    def slip(self, torque: Values, frequency: Values) -> Array:
        """Eq. (1.1) solved on its stable branch. Past the breakdown torque, the critical slip."""
        circuit, impedance = self.circuit, self._short_circuit_impedance(frequency)
        inner = np.maximum(torque + circuit.friction_torque, 1e-9)
        half = self._torque_scale(frequency) / inner - circuit.stator_resistance
        half = np.maximum(half, impedance)
        return np.asarray(circuit.rotor_resistance / (half + np.sqrt(half**2 - impedance**2)))

    def at_torque(self, torque: Values, frequency: Values) -> MotorState:
        return self.at_slip(self.slip(torque, frequency), frequency)

    def at_power(self, power: Values, frequency: Values) -> MotorState:
        """For a load curve, whose loads are shaft powers."""
        synchronous = speed = self.synchronous_speed(frequency)
        for _ in range(25):
            speed = synchronous * np.maximum(1 - self.slip(power / speed, frequency), 0.1)
        return self.at_torque(power / speed, frequency)

    def frequency_for(self, torque: Values, speed: Values) -> Array:
        """The supply that holds this speed under this torque."""
        frequency = unloaded = np.asarray(speed * self.pole_pairs / math.tau)
        for _ in range(6):
            frequency = unloaded + frequency * self.slip(torque, frequency)
        return frequency

    def breakdown_torque(self, frequency: Values) -> Array:
        resistance = self.circuit.stator_resistance + self._short_circuit_impedance(frequency)
        return np.asarray(self._torque_scale(frequency) / resistance - self.circuit.friction_torque)

    def _phase_voltage(self, frequency: Values) -> Array:
        ratio = np.asarray(frequency / self.frequency)
        return np.asarray(self.voltage / math.sqrt(3) * ratio**self.voltage_exponent)

    def _torque_scale(self, frequency: Values) -> Array:
        return 1.5 * self._phase_voltage(frequency) ** 2 / self.synchronous_speed(frequency)

    def _short_circuit_impedance(self, frequency: Values) -> Array:
        reactance = self.circuit.reactance * frequency / self.frequency
        return np.asarray(np.hypot(self.circuit.stator_resistance, reactance))
