"""Time as a procedure sees it, in seconds from the clock's start."""

import sys
import threading
import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep_until(self, moment: float, wake: threading.Event | None) -> None: ...

    def patience(self, seconds: float) -> float | None:
        """How many real seconds to wait for a bus; None for as long as its own timeouts take."""


def _seconds() -> float:
    """Counts on while the PC sleeps, which Linux's usual monotonic clock does not."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    return time.perf_counter()


class WallClock:
    """Real time, or a multiple of it beside a sped-up simulator in another process."""

    def __init__(self, speedup: float = 1.0) -> None:
        self._speedup = speedup
        self._start = _seconds()

    def now(self) -> float:
        return (_seconds() - self._start) * self._speedup

    def sleep_until(self, moment: float, wake: threading.Event | None) -> None:
        if (left := (moment - self.now()) / self._speedup) > 0:
            (wake or threading.Event()).wait(left)

    def patience(self, seconds: float) -> float | None:
        return seconds if self._speedup == 1 else None


class SteppedClock:
    """Stands still between sleeps. Shared with a simulator, it makes a run repeatable on any PC."""

    def __init__(self, speedup: float | None = None) -> None:
        """With no `speedup` it runs as fast as the PC can."""
        self._now = 0.0
        self._pace = None if speedup is None else WallClock(speedup)

    def now(self) -> float:
        return self._now

    def sleep_until(self, moment: float, wake: threading.Event | None) -> None:
        if self._pace:
            self._pace.sleep_until(moment, wake)
        self._now = max(self._now, moment)

    def patience(self, seconds: float) -> float | None:
        return None
