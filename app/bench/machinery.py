"""Starting things: the checks before a start, the booster and the drive."""

from concurrent.futures import Future
from functools import partial

from app.bench.averaging import wait_steady
from app.bench.bench import Bench
from app.bench.console import Abort
from app.bench.shutdown import is_at_rest
from processing.messages import message

_INLET_TOLERANCE = 0.1
# Share of the booster's full speed per second, for an error of the whole set pressure.
_BOOSTER_GAIN = 0.12
_SMALLEST_BOOSTER_MOVE = 0.002
_SPEED_WINDOW = 2.0
_SPEED_DRIFT = 0.002
# The most that a motor's slip is made up for; more means a wrong full_speed in the stand file.
_MOST_SLIP = 0.1
_DRIVE_RESPONSE = 5.0


def check_before_start(bench: Bench) -> None:
    bench.step(message("step-checking"))
    interlocks = bench.interlocks
    # Slow buses get time for their first answer.
    deadline = bench.now + bench.settings.stale_after
    while (trip := interlocks.before_start(bench.frame)) and bench.now < deadline:
        bench.observe(wake_on_stop=True)
    if trip:
        raise Abort(trip)
    if not is_at_rest(bench, since=-1.0):
        raise Abort(message("already-running"))


class Booster:
    """Holds the inlet pressure (clause 2.5), or has the operator do it."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._speed = bench.stand.actuators.get("booster.speed")
        self._wanted = 0.0
        self._writing: Future[None] | None = None

    def start(self) -> None:
        bench, target = self._bench, self._bench.timing.inlet_pressure
        bench.step(message("step-booster", pressure=target))
        if "booster.switch" in bench.stand.actuators:
            bench.set("booster.switch", 1.0)
        if bench.gauges.is_manual(bench.gauges.inlet) or not self._speed:
            if self._speed:
                bench.set("booster.speed", 1.0)
            if bench.gauges.is_manual(bench.gauges.inlet) or not self._reached(_DRIVE_RESPONSE):
                bench.confirm(message("ask-booster", pressure=target))
        else:
            bench.regulators.append(self._regulate)
        if not bench.gauges.is_manual(bench.gauges.inlet):
            self._reached(bench.timing.step_limit, or_abort=True)
        bench.interlocks.inlet_supplied = True

    def _reached(self, seconds: float, *, or_abort: bool = False) -> bool:
        bench = self._bench
        least = (1 - _INLET_TOLERANCE) * bench.timing.inlet_pressure
        reached = bench.wait_until(
            lambda: (bench.values(bench.gauges.inlet) or 0) >= least, seconds
        )
        if or_abort and not reached:
            raise Abort(message("inlet-not-reached", pressure=bench.timing.inlet_pressure))
        return reached

    def _regulate(self) -> None:
        bench, speed = self._bench, self._speed
        pressure = bench.values(bench.gauges.inlet)
        if speed is None or pressure is None:
            return
        error = 1 - pressure / bench.timing.inlet_pressure
        change = _BOOSTER_GAIN * bench.settings.poll_period * error
        self._wanted = min(max(self._wanted + change, 0.0), 1.0)
        writing = self._writing
        if writing and not writing.done():
            return
        failed = writing is not None and writing.exception() is not None
        if failed or abs(self._wanted - (speed.share or 0.0)) >= _SMALLEST_BOOSTER_MOVE:
            self._writing = speed.set(self._wanted)
            if bench.patience is None:
                # A stepped clock must not move on before the write has landed.
                self._writing.exception()


class Motor:
    def __init__(self, bench: Bench, *, left: bool) -> None:
        self._bench, self._left = bench, left
        self._drive = bench.stand.drive
        self._device = self._drive.device.name
        self.speed = 0.0

    def start(self, speed: float) -> None:
        bench = self._bench
        if bench.frame.drive and bench.frame.drive.fault:
            bench.confirm(message("ask-reset-drive"))
            self._send(self._drive.profile.reset)
            if not bench.wait_until(lambda: not self._has("fault"), _DRIVE_RESPONSE):
                raise Abort(message("drive-fault"))
        # The operator may have taken a while over the last question.
        if trip := bench.interlocks.before_start(bench.cycle()):
            raise Abort(trip)
        self._set(speed)
        self._send(self._drive.profile.start)
        if not bench.wait_until(lambda: self._has("running"), _DRIVE_RESPONSE):
            raise Abort(message("drive-fault" if self._has("fault") else "drive-not-started"))
        bench.interlocks.drive_running = True
        self._wait_for_speed()

    def change_speed(self, speed: float) -> None:
        self._set(speed)
        self._wait_for_speed()

    def make_up_for_slip(self) -> None:
        speed, measured = self.speed, self._bench.values(self._bench.gauges.speed)
        if measured:
            self._set(speed * min(max(speed / measured, 1 - _MOST_SLIP), 1 + _MOST_SLIP))
            self.speed = speed

    def stop(self) -> None:
        """An ordinary stop in the middle of a procedure."""
        bench, asked = self._bench, self._bench.clock.now()
        bench.interlocks.drive_running = False
        bench.do(self._device, self._drive.stop)
        if not bench.wait_until(lambda: is_at_rest(bench, asked), bench.settings.limits.stop_time):
            raise Abort(message("stop-unconfirmed"))

    def _has(self, state: str) -> bool:
        return bool(getattr(self._bench.frame.drive, state, False))

    def _set(self, speed: float) -> None:
        self.speed = speed
        self._bench.do(self._device, partial(self._drive.set_speed, speed, left=self._left))

    def _send(self, words: tuple[int, ...]) -> None:
        for word in words:
            self._bench.do(self._device, partial(self._drive.command, word))
            self._bench.wait(self._drive.profile.step)

    def _wait_for_speed(self) -> None:
        bench, name = self._bench, self._bench.gauges.speed
        if bench.gauges.is_manual(name):
            bench.confirm(message("ask-speed-steady"))
            return

        def near() -> bool:
            return abs((bench.values(name) or 0.0) / self.speed - 1) <= _MOST_SLIP

        if not bench.wait_until(near, bench.timing.step_limit):
            raise Abort(message("speed-not-reached", speed=self.speed))
        wait_steady(bench, {name: self.speed}, _SPEED_WINDOW, drift=_SPEED_DRIFT)
