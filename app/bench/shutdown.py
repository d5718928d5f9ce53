"""Bringing the stand to rest. Each step has a deadline, and none depends on another's success."""

import logging
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from functools import partial

from app.bench.bench import COMMAND_TIME, Bench
from app.bench.console import Alarm
from processing.messages import Message, message

_log = logging.getLogger(__name__)
# The shaft is at rest below this share of the speed limit.
_AT_REST = 0.01


def is_at_rest(bench: Bench, since: float) -> bool:
    """By the drive's own status and by the speed sensor, both read after the time `since`."""
    drive, speed = bench.frame.drive, bench.frame.samples[bench.gauges.speed]
    if drive is None or drive.time < since or drive.running:
        return False
    if bench.gauges.is_manual(bench.gauges.speed):
        return True
    at_rest = speed.value <= _AT_REST * bench.settings.limits.speed
    return speed.usable and speed.time >= since and at_rest


def shut_down(bench: Bench) -> bool:
    """Whether the pump is confirmed to have stopped. Never raises."""
    return _Shutdown(bench).run()


class _Shutdown:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._drive = bench, bench.stand.drive
        self._began = bench.clock.now()
        self._alarmed = False

    def run(self) -> bool:
        bench = self._bench
        # Before anything that could fail or wait.
        sent = self._drive.stop()
        bench.regulators.clear()
        bench.console.guidance = None
        self._guarded(lambda: bench.step(message("step-stopping")))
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
            self._release("booster.switch", 0.0)
            self._release("booster.speed", 0.0)
        if at_rest:
            self._guarded(lambda: bench.step(message("step-stopped")))
        return at_rest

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
        coasting = False
        while not is_at_rest(bench, self._began):
            elapsed = bench.clock.now() - self._began
            # A drive that cannot be read will confirm nothing, however long the wait.
            unheard = self._alarmed and bench.frame.drive is None
            if elapsed >= allowed or (unheard and elapsed >= 3 * COMMAND_TIME):
                return False
            if elapsed >= allowed / 2 and not coasting:
                coasting = True
                self._drive.stop(coast=True)
            bench.observe()
        return True

    def _release(self, key: str, share: float) -> None:
        actuator = self._bench.stand.actuators.get(key)
        # The valve of a stand that never started is left where its operator put it.
        if actuator is None or (key == "valve" and actuator.share is None):
            return
        if not self._guarded(partial(self._acknowledged, partial(actuator.set, share))):
            said: Message = message("output-unconfirmed", name=key)
            self._guarded(lambda: self._bench.notice(said))
