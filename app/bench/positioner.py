"""A motorised valve's moves: what was asked of it, and where it must be by now."""

from collections.abc import Callable

import numpy as np

from app.bench.bench import Bench
from app.bench.console import Abort
from app.bench.flow_watch import FlowWatch
from processing.messages import message
from processing.valve import Stroke

_OPEN_POSITION, _SHUT_POSITION = 0.95, 0.002
# A stroke's record ends this long after each move: what follows is the pump's own drift.
_RECORDED_HOLD = 30.0


class Positioner:
    def __init__(self, bench: Bench, watch: FlowWatch) -> None:
        self._bench, self._watch = bench, watch
        self._output = bench.stand.actuators["valve"]
        self.travel = bench.settings.valve.travel
        # Where the last move began, and when. With nothing known, it may be at either end.
        self._from, self._began = self._found_at(), bench.now
        self.opening = False
        self._rows: list[tuple[float, float, float, float]] | None = None
        bench.regulators.append(self._record)
        bench.interlocks.shut_off_signs.append(self._is_shut)

    def _found_at(self) -> float:
        sensor = self._bench.gauges.valve_position
        sensed = self._bench.values(sensor) if sensor else None
        held = self._output.held or 0.0
        return held if sensed is None or abs(sensed - held) < 0.05 else sensed

    @property
    def command(self) -> float:
        return self._from if self._output.share is None else self._output.share

    @property
    def position(self) -> float:
        most = (self._bench.now - self._began) / self.travel
        return self._from + min(max(self.command - self._from, -most), most)

    def _is_shut(self) -> bool:
        return self._output.share is not None and self.position <= _SHUT_POSITION

    def send(self, command: float) -> None:
        before = self.command
        self._from, self._began = self.position, self._bench.now
        self._bench.set("valve", command)
        if self.command != before:
            self.opening = self.command > before
            self._watch.restart()

    def move(self, command: float) -> None:
        """Returns when the valve must be there."""
        moving = self.position != command
        self.send(command)
        self._bench.wait(abs(self.command - self.position) * self.travel)
        if moving:
            self._watch.restart()

    def catch_up(self, behind: float) -> None:
        """The closing valve has turned out to be this far short of its command."""
        self._from, self._began = self.command + behind, self._bench.now
        self.move(self.command)

    def ramp(
        self, rate: Callable[[float], float], end: float, has_come: Callable[[], bool]
    ) -> None:
        """Closes by steps, at the rate for each command, so that it can stop at any moment."""
        bench = self._bench
        then = bench.now - bench.settings.poll_period
        while self.command > max(end, 0.0) and not has_come():
            step, then = rate(self.command) * (bench.now - then), bench.now
            self.send(max(self.command - step, end))
            bench.cycle()

    def check_open(self) -> None:
        """The rules take the open valve on trust, so the sensor must agree if there is one."""
        bench, sensor = self._bench, self._bench.gauges.valve_position
        if sensor is None or (bench.values(sensor) or 0.0) >= _OPEN_POSITION:
            return
        allowed = max(2 * self.travel, bench.timing.step_limit / 2)
        if not bench.wait_until(lambda: (bench.values(sensor) or 0.0) >= _OPEN_POSITION, allowed):
            raise Abort(message("valve-not-open"))
        self._watch.restart()

    @property
    def is_recording(self) -> bool:
        return self._rows is not None

    def start_recording(self) -> None:
        self._rows, self._began, self._from = [], self._bench.now, self.position
        self._record()

    def stop_recording(self) -> None:
        self._rows = None

    def stroke(self) -> Stroke:
        return Stroke(*np.array(self._rows).T)

    def _record(self) -> None:
        now, flow = self._bench.now, self._watch.shown()
        stood = now - self._began - abs(self.command - self._from) * self.travel
        if self._rows is not None and flow is not None and stood <= _RECORDED_HOLD:
            self._rows.append((now, self.command, flow, self._watch.speed_ratio()))
