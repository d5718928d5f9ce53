"""Taking a point, and measuring the drive head's idle torque."""

from collections.abc import Mapping

from app.acceptance.instruments import MEASURANDS, limits_of_error
from app.bench.averaging import Means, wait_steady, with_typed_values
from app.bench.bench import Bench
from app.bench.console import Abort
from app.bench.machinery import Motor
from drivers.config import Role
from processing import water
from processing.acceptance import Errors, Reading
from processing.acceptance.idle import IdleCurve
from processing.messages import message

# Shares of the test's speed; the top one is trimmed to what the stand allows.
_IDLE_SPEEDS = (0.5, 0.7, 0.85, 1.0, 1.1)
_BELOW_SPEED_LIMIT = 0.95
# A drive head alone moves no water; this share of the pump's pressure or flow is a coupled pump.
_COUPLED_SHARE = 0.15


class Sampler:
    def __init__(self, bench: Bench, nominal_flow: float, pressure: float, torque: float) -> None:
        """The figures are the sizes against which steadiness is judged."""
        self._bench, self._gauges = bench, bench.gauges
        self._nominal_flow, self._pressure, self._torque = nominal_flow, pressure, torque
        self._for_points = [
            name for name, channel in bench.settings.channels.items() if channel.role in MEASURANDS
        ]

    def scales(self, speed: float) -> dict[str, float]:
        gauges = self._gauges
        load = self._torque if gauges.has_torque_sensor else self._torque * speed
        # The booster's pressure adds to the outlet's, however small the pump.
        pressure = self._pressure + self._bench.timing.inlet_pressure
        return {
            gauges.outlet: pressure,
            gauges.inlet: pressure,
            gauges.load: load,
            gauges.speed: speed,
        }

    def average(self, speed: float) -> Means:
        bench = self._bench
        meter = self._gauges.meter(bench.values) or self._gauges.selected
        scales = self.scales(speed) | {meter: self._nominal_flow}
        means = wait_steady(bench, scales, bench.timing.averaging).means()
        return with_typed_values(bench, means, self._for_points)

    def reading(self, means: Means, idle: IdleCurve, *, valve_open: bool) -> Reading:
        gauges, values = self._gauges, means.values
        meter, torque = gauges.meter(values.get), gauges.torque(values.get)
        if meter is None or torque is None:
            lost = gauges.selected if meter is None else gauges.load
            raise Abort(message("channel-lost", name=lost, quality="no-data"))
        temperature = values.get(gauges.temperature) if gauges.temperature else None
        low, high = water.LIQUID_TEMPERATURES
        if temperature is not None and not low <= temperature <= high:
            raise Abort(
                message("channel-lost", name=str(gauges.temperature), quality="under-range")
            )

        def errors(of: Mapping[str, float], *, limit: bool) -> Errors:
            return Errors(
                flow=of[meter],
                inlet_pressure=of[gauges.inlet],
                outlet_pressure=of[gauges.outlet],
                speed=of[gauges.speed],
                torque=gauges.torque_error(values.get, of, limit=limit),
                vibration=max((of.get(name, 0.0) for name in gauges.vibrations), default=0.0),
            )

        limits = limits_of_error(self._bench.stand.channels, values)
        known = limits.keys() >= {meter, gauges.inlet, gauges.outlet, gauges.speed, gauges.load}
        return Reading(
            flow=values[meter],
            inlet_pressure=values[gauges.inlet],
            outlet_pressure=values[gauges.outlet],
            speed=values[gauges.speed],
            torque=torque,
            idle_torque=idle.torque(values[gauges.speed]),
            temperature=temperature,
            vibration=tuple(values.get(name) for name in gauges.vibrations),
            valve_open=valve_open,
            current=values.get(self._bench.settings.only(Role.MOTOR_CURRENT) or ""),
            instrument_errors=errors(limits, limit=True) if known else None,
            scatter=errors(means.scatters, limit=False),
        )

    def measure_idle(self, motor: Motor, speed: float) -> IdleCurve:
        """Runs the drive head alone through the speeds (clauses 2.6 and 2.8)."""
        bench, gauges = self._bench, self._gauges
        top = min(_BELOW_SPEED_LIMIT * bench.settings.limits.speed, bench.settings.drive.full_speed)
        rows: list[tuple[float, float]] = []
        vibrations: list[float | None] = []
        rise_at_rest, flow_at_rest = self._pumping()
        for target in sorted({min(share * speed, top) for share in _IDLE_SPEEDS}):
            bench.step(message("step-idle", speed=target))
            if rows:
                motor.change_speed(target)
            else:
                motor.start(target)
            rise, flow = self._pumping()
            if max(rise - rise_at_rest, flow - flow_at_rest) > _COUPLED_SHARE:
                raise Abort(message("pump-still-coupled"))
            scales = self.scales(speed)
            watched = {name: scales[name] for name in (gauges.load, gauges.speed)}
            means = wait_steady(bench, watched, bench.timing.averaging).means()
            values = with_typed_values(bench, means, [*watched, *gauges.vibrations]).values
            torque = gauges.torque(values.get)
            if torque is None:
                raise Abort(message("speed-not-reached", speed=target))
            rows.append((values[gauges.speed], torque))
            vibrations += [values.get(name) for name in gauges.vibrations]
        motor.stop()
        measured = [value for value in vibrations if value is not None]
        vibration = max(measured) if measured and len(measured) == len(vibrations) else None
        speeds, torques = zip(*rows, strict=True)
        return IdleCurve(speeds, torques, vibration)

    def _pumping(self) -> tuple[float, float]:
        """Pressure rise and flow, as shares of the pump's own."""
        values = self._bench.values
        rise, flow = self._gauges.pressure_rise(values), self._gauges.flow(values)
        return (rise or 0.0) / self._pressure, (flow or 0.0) / self._nominal_flow
