"""What comes between the truth and the sensors: damping, pulsation, noise and spikes."""

import math
import random

from simulators.options import Quirks
from simulators.sensors import Sensor

_PULSATING = ("flow", "inlet", "outlet", "torque")
_SPIKY = ("vibration_top", "torque", "outlet", "inlet")
_COARSE = ("flow", "inlet", "outlet", "torque", "speed", "vibration_top", "vibration_base")


class Disturbances:
    def __init__(self, quirks: Quirks, sensors: dict[str, Sensor], seed: int, dt: float) -> None:
        self._quirks, self._sensors, self._dt = quirks, sensors, dt
        self._random = random.Random(f"disturbances {seed}")
        self._damped = 0.0
        self._spiked = False
        meter = sensors["flow"]
        meter.zero, meter.cut_off = quirks.flow_zero, quirks.cut_off
        for name in _COARSE if quirks.coarse else ():
            sensors[name].step, sensors[name].noise = quirks.coarse, 0.0
        meter.noise = quirks.span_noise or meter.noise

    def apply(self, values: dict[str, float], time: float, *, turning: bool) -> None:
        quirks = self._quirks
        if quirks.damping:
            self._damped -= (values["flow"] - self._damped) * math.expm1(-self._dt / quirks.damping)
            values["flow"] = self._damped
        if quirks.flow_noise:
            values["flow"] *= self._random.gauss(1, quirks.flow_noise)
        if quirks.pulsation and turning:
            for phase, name in enumerate(_PULSATING):
                angle = 2 * math.pi * time / quirks.pulsation_period + phase
                values[name] *= 1 + quirks.pulsation * math.sin(angle)
        chance = 0.0 if self._spiked else quirks.spikes * self._dt
        self._spiked = bool(chance) and self._random.random() < chance
        if self._spiked:
            name = self._random.choice(_SPIKY)
            sensor = self._sensors[name]
            size = sensor.unit.to_si(sensor.high) * self._random.uniform(0.2, 1.0)
            values[name] += -size if name == "inlet" else size
