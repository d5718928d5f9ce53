"""Bringing the stand to rest. Each step has a deadline, and none depends on another's success."""

import logging
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from functools import partial

from app.bench.averaging import recent_levels
from app.bench.bench import COMMAND_TIME, Bench
from app.bench.console import Alarm
from processing.messages import Message, message

_log = logging.getLogger(__name__)
# The shaft is at rest below this share of the speed limit.
_AT_REST = 0.01
# Water that the booster pushes through turns the shaft no faster than this share of that limit.
_WINDMILL_SPEED = 0.72
# A shaft is slowing while it keeps losing this share of its speed.
_SLOWER = 0.03
_LOOK = 2.0


def is_at_rest(bench: Bench, since: float) -> bool:
    """By the drive's own status and by the speed sensor, both read after the time `since`."""
    drive, speed = bench.frame.drive, bench.frame.samples[bench.gauges.speed]
    if drive is None or drive.time < since or drive.running:
        return False
    if bench.gauges.is_manual(bench.gauges.speed):
        return True
    at_rest = speed.value <= _AT_REST * bench.settings.limits.speed
    return speed.usable and speed.time >= since and at_rest


class Slowing:
    """Whether a shaft that should stop is getting there, however long its ramp."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._began = self._fell_at = bench.clock.now()
        self._lowest = float("inf")

    def stalled_for(self) -> float:
        bench = self._bench
        speed = bench.values(bench.gauges.speed)
        if speed is not None and speed < (1 - _SLOWER) * self._lowest:
            self._lowest, self._fell_at = speed, bench.clock.now()
        return bench.clock.now() - self._fell_at

    def is_overdue(self) -> bool:
        allowed = self._bench.settings.limits.stop_time
        stalled = self.stalled_for() >= allowed / 3
        return stalled and self._bench.clock.now() - self._began >= allowed


def is_windmilling(bench: Bench, slowing: Slowing) -> bool:
    """The drive has let go, and the shaft turns on slowly in water that is pushed through it."""
    gauges, drive, limits = bench.gauges, bench.frame.drive, bench.settings.limits
    if slowing.stalled_for() < _LOOK or drive is None or drive.running:
        return False
    levels = recent_levels(bench, [gauges.inlet, gauges.outlet, gauges.speed], _LOOK)
    if gauges.speed not in levels or levels[gauges.speed].mean > _WINDMILL_SPEED * limits.speed:
        return False
    if gauges.inlet not in levels or gauges.outlet not in levels:
        return False
    inlet, outlet = levels[gauges.inlet].mean, levels[gauges.outlet].mean
    return inlet > limits.inlet_pressure / 2 and outlet - inlet < 0.02 * limits.outlet_pressure


def shut_down(bench: Bench) -> bool:
    """Whether the pump is confirmed to have stopped. Never raises."""
    return _Shutdown(bench).run()


class _Shutdown:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._drive = bench, bench.stand.drive
        self._began = bench.clock.now()
        self._alarmed = self._booster_stopped = False

    def run(self) -> bool:
        bench = self._bench
        # Before anything that could fail or wait.
        sent = self._drive.stop()
        bench.regulators.clear()
        bench.console.guidance = None
        self._guarded(lambda: bench.step(message("step-stopping")))
        # A drive in local control acknowledges the stop and ignores it.
        if bench.frame.drive_local and (bench.frame.drive is None or bench.frame.drive.running):
            self._alarm()
        if not self._guarded(lambda: self._acknowledged(self._drive.stop, sent)):
            self._alarm()
        # An open valve lets the pressure down, and gives a pump that will not stop its cooling.
        self._release("valve", 1.0)
        at_rest = self._guarded(self._comes_to_rest)
        if not at_rest:
            self._alarm()
        # A pump that may still be turning keeps its water.
        drive = bench.frame.drive
        if at_rest or (drive and not drive.running):
            self._stop_booster()
        elif self._booster_may_run():
            self._guarded(lambda: bench.notice(message("booster-left-on")))
        if at_rest:
            self._guarded(lambda: bench.step(message("step-stopped")))
        return at_rest

    def _stop_booster(self) -> None:
        if not self._booster_stopped:
            self._booster_stopped = True
            self._release("booster.switch", 0.0)
            self._release("booster.speed", 0.0)

    def _booster_may_run(self) -> bool:
        bench = self._bench
        outputs = (bench.stand.actuators.get(key) for key in ("booster.switch", "booster.speed"))
        return bench.interlocks.inlet_supplied or any(one and one.held for one in outputs)

    def _guarded(self, step: Callable[[], bool | None]) -> bool:
        try:
            return bool(step())
        except BaseException:  # noqa: BLE001 - the next step must still be tried
            _log.exception("a step of the shutdown failed")
            return False

    def _alarm(self) -> None:
        if not self._alarmed:
            self._alarmed = True
            said = message("stop-unconfirmed")
            self._bench.console.tell(Alarm(said))
            self._guarded(lambda: self._bench.log(said))

    def _acknowledged(
        self, command: Callable[[], Future[None]], future: Future[None] | None = None
    ) -> bool:
        bench = self._bench
        deadline = bench.clock.now() + COMMAND_TIME
        future = future or command()
        while True:
            done = bool(futures.wait([future], bench.patience).done)
            if done and future.exception() is None:
                return True
            if bench.clock.now() >= deadline:
                return False
            bench.observe()
            if done:
                future = command()

    def _comes_to_rest(self) -> bool:
        bench = self._bench
        allowed = bench.settings.limits.stop_time
        coasting, slowing = False, Slowing(bench)
        # What can be done, in turn, against water that keeps the shaft turning.
        remedies = [self._stop_booster, self._shut_valve]
        remedied_at = -allowed
        while not is_at_rest(bench, self._began):
            now = bench.clock.now()
            elapsed = now - self._began
            # A drive that cannot be read will confirm nothing, however long the wait.
            if self._alarmed and bench.frame.drive is None and elapsed >= 3 * COMMAND_TIME:
                return False
            if is_windmilling(bench, slowing):
                if now - remedied_at >= allowed / 3:
                    if not remedies:
                        bench.notice(message("booster-turns-shaft"))
                        return True
                    remedies.pop(0)()
                    remedied_at, slowing = bench.clock.now(), Slowing(bench)
            elif slowing.is_overdue():
                return False
            if elapsed >= allowed / 2 and not coasting:
                coasting = True
                self._drive.stop(coast=True)
            bench.observe()
        return True

    def _shut_valve(self) -> None:
        bench = self._bench
        if "valve" in bench.stand.actuators:
            self._release("valve", 0.0)
            until = bench.clock.now() + bench.settings.valve.travel
            while bench.clock.now() < until and not is_at_rest(bench, self._began):
                bench.observe()

    def _release(self, key: str, share: float) -> None:
        actuator = self._bench.stand.actuators.get(key)
        # The valve of a stand that never started is left where its operator put it.
        if actuator is None or (key == "valve" and actuator.share is None):
            return
        if not self._guarded(partial(self._acknowledged, partial(actuator.set, share))):
            said: Message = message("output-unconfirmed", name=key)
            self._guarded(lambda: self._bench.notice(said))
