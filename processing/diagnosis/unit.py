"""A pump with its motor: where the power goes (section 3), and how they run together (4)."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from processing.curves import Array
from processing.diagnosis import losses
from processing.diagnosis.channels import open_area
from processing.diagnosis.geometry import Annulus, Gland, Liquid, Part, Stage, Tuning, Wear
from processing.diagnosis.hydraulics import Heads, Passage
from processing.diagnosis.motor import Motor, MotorState
from processing.diagnosis.solver import Values
from processing.messages import PumpbenchError
from processing.units import GRAVITY

# A fixed count keeps the result smooth in every parameter, which the fits need.
_ITERATIONS = 14
_CURVE_POINTS = 81
NEW = Wear()
USUAL_FREQUENCY = 50.0
# Where neither a speed nor a motor is given.
_USUAL_SLIP = 0.03


@dataclass(frozen=True)
class Limits:
    """Wear is allowable up to the first, and an emergency from the second."""

    allowable: float
    emergency: float

    def __post_init__(self) -> None:
        if not 0 < self.allowable < self.emergency:
            raise PumpbenchError("range-order")


# Shares lost: of efficiency at the best point, of the pressure on the packing, of thickness.
# Only the first pair is the paper's.
USUAL_LIMITS = {
    Part.FRONT_SEAL: Limits(0.03, 0.10),
    Part.GLAND: Limits(0.30, 0.70),
    Part.BLADES: Limits(0.25, 0.50),
}


@dataclass(frozen=True)
class Bearings:
    size: Annulus
    count: int
    # Dynamic, of the lubricant.
    viscosity: float


@dataclass(frozen=True)
class Duty:
    """A measured speed is taken as it is. Without one, the motor finds its own."""

    flow: Array
    frequency: Values | None = None
    speed: Values | None = None
    density: Values | None = None
    viscosity: float | None = None

    def steady(self, flow: Array) -> "Duty":
        """Other flows, at the median of these conditions."""
        conditions = (self.frequency, self.speed, self.density, self.viscosity)
        frequency, speed, density, viscosity = (
            None if own is None else float(np.median(own)) for own in conditions
        )
        return Duty(flow, frequency, speed, density, viscosity)


@dataclass(frozen=True)
class Powers:
    """The terms of eq. (3.1), for the whole pump, W."""

    useful: Array
    front_leak: Array
    hub_leak: Array
    hydraulic: Array
    recirculation: Array
    disk: Array
    gland: Array
    bearings: Array


@dataclass(frozen=True)
class Operation:
    flow: Array
    speed: Array
    # Of the whole pump; the power is at its shaft.
    head: Array
    power: Array
    powers: Powers
    stage_heads: Heads
    frequency: Array
    # None for a unit that has no motor.
    motor: MotorState | None

    @property
    def efficiency(self) -> Array:
        """Eq. (3.14)."""
        return self.powers.useful / self.power


@dataclass(frozen=True)
class Unit:
    name: str
    stages: int
    stage: Stage
    # A pump that is tested on a bench needs none.
    motor: Motor | None
    gland: Gland | None = None
    bearings: Bearings | None = None
    liquid: Liquid = field(default_factory=Liquid)
    limits: dict[Part, Limits] = field(default_factory=USUAL_LIMITS.copy)
    tuning: Tuning = field(default_factory=Tuning)

    @property
    def frequency(self) -> float:
        return self.motor.frequency if self.motor else USUAL_FREQUENCY

    def synchronous_speed(self, frequency: Values) -> Array:
        return np.asarray(math.tau * frequency / (self.motor.pole_pairs if self.motor else 1))

    def run(self, duty: Duty, wear: Wear = NEW) -> Operation:
        motor = self.motor
        density = self.liquid.density if duty.density is None else duty.density
        frequency = np.asarray(self.frequency if duty.frequency is None else duty.frequency)
        synchronous = self.synchronous_speed(frequency)
        speed = (1 - _USUAL_SLIP) * synchronous if duty.speed is None else np.asarray(duty.speed)
        viscosity = duty.viscosity or self.liquid.viscosity
        passage = Passage(self.stage, viscosity, self.tuning, wear, duty.flow, speed)
        for _ in range(_ITERATIONS):
            if motor and duty.speed is None:
                slip = motor.slip(self._shaft_power(passage, density) / speed, frequency)
                # Damped, because near the breakdown torque the plain step overshoots.
                speed = 0.3 * speed + 0.7 * synchronous * np.maximum(1 - slip, 0.3)
            passage = passage.with_new_leaks(speed)
        heads, power = passage.heads(), self._shaft_power(passage, density)
        if motor and duty.speed is not None:
            frequency = motor.frequency_for(power / speed, speed)
        weight = self.stages * density * GRAVITY
        powers = Powers(
            weight * duty.flow * heads.actual,
            weight * passage.front_leak * heads.actual,
            weight * passage.hub_leak * heads.actual,
            weight * passage.impeller_flow * (heads.channel_loss + heads.shock_loss),
            *np.broadcast_arrays(*self._drags(passage, density)),
        )
        state = motor.at_torque(power / speed, frequency) if motor else None
        speeds, head = np.broadcast_to(speed, power.shape), self.stages * heads.actual
        return Operation(duty.flow, speeds, head, power, powers, heads, frequency, state)

    def curve(self, frequency: float | None = None, speed: float | None = None) -> Operation:
        """Of the new pump, from the closed valve to zero head."""
        omega = speed or float(self.synchronous_speed(frequency or self.frequency))
        impeller = self.stage.impeller
        # Past this flow the liquid would leave the rim as fast as the rim moves.
        most = omega * impeller.outlet.radius * open_area(impeller, impeller.outlet, 0.0)
        rough = self.run(Duty(most * np.linspace(0, 1, 200) ** 2, frequency, speed))
        end = int(np.argmax(rough.head <= 0))
        if end < 2:
            raise PumpbenchError("diagnosis-no-head")
        last = np.interp(0.0, rough.head[[end, end - 1]], rough.flow[[end, end - 1]])
        return self.run(Duty(np.linspace(0, last, _CURVE_POINTS), frequency, speed))

    def check_load(self, operation: Operation) -> None:
        if self.motor is None:
            return
        torque = operation.power / operation.speed
        most = np.broadcast_to(self.motor.breakdown_torque(operation.frequency), torque.shape)
        worst = int(np.argmax(torque - most))
        if torque[worst] >= most[worst]:
            raise PumpbenchError(
                "diagnosis-stall", value=float(torque[worst]), limit=float(most[worst])
            )

    def with_tuning(self, tuning: Tuning) -> "Unit":
        return replace(self, tuning=tuning)

    def _shaft_power(self, passage: Passage, density: Values) -> Array:
        blades = density * GRAVITY * passage.impeller_flow * passage.theoretical_head
        return np.asarray(self.stages * blades + sum(self._drags(passage, density)))

    def _drags(self, passage: Passage, density: Values) -> tuple[Values, Values, Values, Values]:
        """Recirculation, disks, gland and bearings."""
        stage, omega, tuning = self.stage, passage.omega, self.tuning
        rim, bearings = stage.impeller.outlet.radius, self.bearings
        eddies = losses.recirculation_power(rim, omega, density, passage.share_of_shock_free)
        walls = (rim, stage.side_gap, stage.roughness)
        viscosity = passage.viscosity
        disks = losses.disk_power(*walls, omega, density, min(viscosity, losses.WATER_VISCOSITY))
        thick = losses.viscous_power(rim, omega, density, viscosity)
        gland = losses.gland_power(self.gland, omega) if self.gland else 0.0
        journal = losses.bearing_power(bearings.size, omega, bearings.viscosity) if bearings else 0
        return (
            self.stages * tuning.recirculation * eddies,
            self.stages * (tuning.disk * disks + thick),
            gland * (1 - passage.wear.gland),
            journal * (bearings.count if bearings else 0),
        )
