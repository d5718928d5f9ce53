"""The physics of a vertical stage stand: the same loop as the horizontal one, with a short
assembly in it, pressure taps in its stages, and strain gauges on a diffuser and a grid."""

import math
import random
from collections.abc import Callable

from processing import water
from processing.stage import StageType
from processing.units import GRAVITY, KPA, M3_DAY, NEWTON_METRE
from simulators import known_stage as known
from simulators.horizontal import INLET_PRESSURE, HorizontalStand, Scenario
from simulators.known_stage import Mounted
from simulators.pump import Condition, Pump
from simulators.sensors import Sensor

STAGES, STAGES_BETWEEN_TAPS = 6, 4
LEVER = 0.1
GAUGES = ("diffuser_moment", "grid_moment")
# A stated error is taken for a 95 % limit.
_SIGMAS = 1.96
_RIM_FACTOR, _RIM_SPREAD = 0.00238, 0.1
# Each measuring stage's hole reads a share of the head too high or too low.
_TAP_BIAS = 0.03
_TAP_HEIGHT = 0.25
_BEDDING_IN_TIME = 40.0
# Shares of a gauge's span: its dead load, and its drift in a second.
_TARE, _DRIFT = 0.03, 1e-6


class Assembly(Pump):
    def __init__(self, rim_loss: float) -> None:
        self.mounted, self.rim_loss = Mounted.FLOATING, rim_loss
        flows = tuple(M3_DAY.to_si(70.0 * n) for n in range(9))
        heads = tuple(known.truth(flow, fixed=False).head for flow in flows)
        powers = tuple(known.stage_power(self.mounted, flow, 1, 1000, 0) for flow in flows)
        nominal, low, high = map(M3_DAY.to_si, (250, 180, 320))
        stage = StageType("simulated", known.SPEED, nominal, (low, high), flows, heads, powers)
        super().__init__(stage, STAGES, Condition())

    def drop(self, flow: float) -> float:
        """Across the one seal that a blind assembly leaves open."""
        between = self.mounted is Mounted.INTERSTAGE_LEAKAGE
        return (flow / (known.INTERSTAGE_GAP if between else known.SEAL_GAP)) ** 2

    def head(self, flow: float, speed: float, *, backwards: bool = False) -> float:
        if not self.mounted.pumps:
            return -self.drop(flow) / (known.DENSITY * GRAVITY)
        fixed = self.mounted.startswith("fixed")
        return STAGES * known.head_and_leakage(flow, speed / known.SPEED, fixed=fixed)[0]

    def torque(self, flow: float, speed: float, density: float) -> float:
        if speed <= 0:
            return 0.0
        power = known.stage_power(self.mounted, flow, speed / known.SPEED, density, self.rim_loss)
        return STAGES * power / speed


class VerticalStand(HorizontalStand):
    def __init__(self, scenario: Scenario, now: Callable[[], float], day: str = "") -> None:
        """The seed gives the instruments their errors; `day` changes only noise and drift."""
        making = random.Random(f"vertical {scenario.seed}")
        self.assembly = Assembly(known.rim_loss(_RIM_FACTOR * making.gauss(1, _RIM_SPREAD)))
        self._noise = random.Random(f"{scenario.seed} {day}")
        self._hanging = dict.fromkeys(GAUGES, 0.0)
        self.stage_sensors = {
            "leak_flow": Sensor(M3_DAY, 0, 40, 0.005, 0.0005),
            "lower_tap": Sensor(KPA, 0, 1000, 0.0015, 0.0003),
            "upper_tap": Sensor(KPA, 0, 1000, 0.0015, 0.0003),
            "seal_drop": Sensor(KPA, 0, 60, 0.0025, 0.001),
            "interstage_drop": Sensor(KPA, 0, 40, 0.0025, 0.001),
            "diffuser_moment": Sensor(NEWTON_METRE, -0.5, 2, 0.004, 0.0005),
            "grid_moment": Sensor(NEWTON_METRE, -0.05, 0.1, 0.004, 0.0005),
        }
        self._drifts = {name: self._noise.gauss(0, _DRIFT) for name in GAUGES}
        self._lever_errors = dict.fromkeys(GAUGES, 1.0)
        super().__init__(self.assembly, scenario, now)
        self._random = self._noise
        self.temperature = self._noise.uniform(18, 26)
        for name, sensor in (self.sensors | self.stage_sensors).items():
            at_top = sensor.error * (sensor.high - sensor.low) / sensor.high
            sensor.gain = making.gauss(1, at_top / _SIGMAS)
            if name in GAUGES:
                # A gauge is far off until it is calibrated, and then as good as its lever.
                self._lever_errors[name], sensor.gain = sensor.gain, making.uniform(0.88, 0.96)
        self._measure()

    @property
    def washer_contact(self) -> float:
        """The share of the thrust washers' area that has bedded in."""
        return -math.expm1(-self._pumping_time / _BEDDING_IN_TIME)

    def mount(self, mounted: Mounted) -> None:
        with self.lock:
            self.advance()
            self.assembly.mounted = mounted

    def hang(self, gauge: str, mass: float) -> None:
        with self.lock:
            self.advance()
            self._hanging[gauge] = mass * GRAVITY * LEVER * self._lever_errors[gauge]

    def hold(self, speed: float, flow: float, seconds: float) -> None:
        """Jumps to a steady state and measures anew: for studies of accuracy that need no wires."""
        self.time += seconds
        self.drive.speed, self.flow, self.inlet_pressure = speed, flow, INLET_PRESSURE
        turning = speed if self.coupled else 0.0
        load = self.pump.torque(flow, turning, water.density(self.temperature))
        self.torque = load + self.idle_torque(speed)
        self._measure()

    @property
    def _newness(self) -> float:
        """The truth does not move while it is being measured."""
        return 0.0

    def _choose_sensors(self) -> dict[str, Sensor]:
        sensors = super()._choose_sensors()
        sensors["flow"].error, sensors["torque"].noise = 0.003, 0.0002
        return sensors

    def _sensor(self, channel: str) -> Sensor:
        return (self.sensors | self.stage_sensors)[channel]

    def _measure(self) -> None:
        super()._measure()
        values = self._in_the_stages()
        for name in GAUGES:
            sensor = self.stage_sensors[name]
            zero = (_TARE + self._drifts[name] * self.time) * (sensor.high - sensor.low)
            values[name] += self._hanging[name] + zero
        for name, sensor in self.stage_sensors.items():
            sensor.measure(values[name], self._noise)

    def _in_the_stages(self) -> dict[str, float]:
        mounted, density = self.assembly.mounted, water.density(self.temperature)
        values = dict.fromkeys(self.stage_sensors, 0.0) | {"leak_flow": self.flow}
        rise = 0.0
        if mounted.pumps:
            ratio = abs(self.drive.speed) * self.coupled / known.SPEED
            state = known.truth(self.flow, ratio, fixed=mounted.startswith("fixed"))
            rise = density * GRAVITY * state.head
            values["seal_drop"] = known.SEAL_SHARE * rise
            values["interstage_drop"] = known.INTERSTAGE_SHARE * rise
            values["diffuser_moment"] = state.diffuser_moment * density / known.DENSITY
            values["grid_moment"] = state.grid_moment * density / known.DENSITY
        else:
            between = mounted is Mounted.INTERSTAGE_LEAKAGE
            values["interstage_drop" if between else "seal_drop"] = self.assembly.drop(self.flow)
        bias = rise * _TAP_BIAS * (-1 if mounted.endswith("swapped") else 1)
        values["lower_tap"] = self.inlet_pressure + rise - bias
        values["upper_tap"] = self.inlet_pressure + (1 + STAGES_BETWEEN_TAPS) * rise + bias
        values["upper_tap"] -= density * GRAVITY * _TAP_HEIGHT
        return values
