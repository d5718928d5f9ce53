"""What a screen can see of a run beyond its frames: the outputs, and a trip as it happens."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from app.bench.bench import Bench
from app.bench.console import Abort
from app.bench.live import LiveRun
from drivers.stand import Stand
from processing.messages import Message

R = TypeVar("R")


@dataclass(frozen=True)
class Outputs:
    # From 0 to 1 by the stand file's keys; None where the device has not told.
    shares: Mapping[str, float | None] = field(default_factory=dict)
    # Whether the lower limit of the inlet pressure is in force.
    inlet_supplied: bool = False
    # While the pump runs with no flow, the seconds until that stops it.
    shut_off_left: float | None = None


def shares_of(stand: Stand) -> dict[str, float | None]:
    """An output whose device is silent is in no known state, whatever was asked of it."""
    return {key: None if one.device.problem else one.held for key, one in stand.actuators.items()}


class Watched(LiveRun[R]):
    """Goes before a run's own class among the bases. All of it may be read from any thread."""

    bench: Bench | None = None
    # Known before the shutdown begins; the record has its cause only once the shaft is at rest.
    trip: Message | None = None
    _over = False

    def outputs(self) -> Outputs:
        bench = self.bench
        if bench is None:
            return Outputs()
        interlocks = bench.interlocks
        left = interlocks.shut_off_left(bench.now)
        counting = left < bench.settings.limits.shut_off_time and not self._over
        supplied = interlocks.inlet_supplied and not self._over
        return Outputs(shares_of(bench.stand), supplied, max(left, 0.0) if counting else None)

    def _proceed(self, bench: Bench) -> None:
        self.bench = bench
        try:
            self._begin(bench)
            super()._proceed(bench)  # type: ignore[safe-super]
        except Abort as abort:
            self.trip = abort.cause
            raise
        finally:
            self._over = True

    def _begin(self, bench: Bench) -> None:
        """Before the procedure."""
