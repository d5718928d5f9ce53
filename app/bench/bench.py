"""A stand under guard. Whatever a procedure waits for, the cycle goes on: poll, check, record."""

import logging
import math
from collections.abc import Callable, Iterator
from concurrent import futures
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import asdict

from app.bench.clock import Clock
from app.bench.console import Abort, Console, Notice, Question, Step
from app.bench.gauges import Gauges, Values, usable_values
from app.bench.interlocks import Interlocks, link_lost
from app.files.stand_settings import StandSettings
from db.recorder import Recorder
from drivers.lines import LinkError
from drivers.stand import Stand
from drivers.values import Frame
from processing.messages import Message, message

_log = logging.getLogger(__name__)
# A command is tried again for this long before its device counts as lost.
COMMAND_TIME = 2.0


class Interrupted(Exception):  # noqa: N818 - a request, not an error
    """The operator paused, so the point in hand is given up."""


class Bench:
    def __init__(
        self,
        stand: Stand,
        settings: StandSettings,
        clock: Clock,
        console: Console,
        recorder: Recorder,
        nominal_flow: float,
    ) -> None:
        self.stand, self.settings, self.clock = stand, settings, clock
        self.console, self.recorder = console, recorder
        self.timing = settings.procedure
        self.gauges = Gauges(settings)
        self.interlocks = Interlocks(settings, self.gauges, nominal_flow)
        # Run after the interlocks on every cycle.
        self.regulators: list[Callable[[], None]] = []
        self.notices: list[Message] = []
        self._pausable = False
        self._tick = clock.now()
        self.frame = self._poll()

    @property
    def now(self) -> float:
        return self.frame.time

    @property
    def values(self) -> Values:
        return usable_values(self.frame)

    @property
    def patience(self) -> float | None:
        # Half a period, so that a slow bus cannot hold back the checks on a fast one.
        return self.clock.patience(self.settings.poll_period / 2)

    def observe(self, *, wake_on_stop: bool = False) -> Frame:
        """A cycle without the checks: for a stand that is being stopped."""
        # After a stall the cycle goes on from now, rather than rushing to catch up.
        self._tick = max(self._tick + self.settings.poll_period, self.clock.now())
        self.clock.sleep_until(self._tick, self.console.stopping if wake_on_stop else None)
        if wake_on_stop:
            self.raise_if_stopped()
        self.frame = self._poll()
        return self.frame

    def cycle(self) -> Frame:
        frame = self.observe(wake_on_stop=True)
        if trip := self.interlocks.check(frame) or self.recorder.problem:
            raise Abort(trip)
        for regulate in self.regulators:
            regulate()
        if self._pausable and self.console.paused:
            raise Interrupted
        return frame

    def raise_if_stopped(self) -> None:
        if self.console.stopping.is_set():
            raise Abort(self.console.stop_cause)

    @contextmanager
    def pausable(self) -> Iterator[None]:
        self._pausable = True
        try:
            yield
        finally:
            self._pausable = False

    def wait(self, seconds: float) -> None:
        self.wait_until(lambda: False, seconds)

    def wait_until(self, condition: Callable[[], bool], seconds: float = math.inf) -> bool:
        deadline = self.clock.now() + seconds
        while self.clock.now() < deadline - 1e-9:
            self.cycle()
            if condition():
                return True
        return False

    def do(self, device: str, command: Callable[[], Future[None]]) -> None:
        """Carries out a command, keeping watch meanwhile."""
        deadline = self.clock.now() + COMMAND_TIME
        while True:
            self.raise_if_stopped()
            future = command()
            while not futures.wait([future], self.patience).done:
                self.cycle()
            try:
                return future.result()
            except LinkError as error:
                if self.clock.now() >= deadline:
                    raise Abort(link_lost(device, error.message)) from None
                self.cycle()

    def set(self, actuator: str, share: float) -> None:
        output = self.stand.actuators[actuator]
        self.do(output.device.name, lambda: output.set(share))

    def step(self, said: Message, seconds: float | None = None) -> None:
        self.log(said)
        self.console.tell(Step(said, self.now, None if seconds is None else self.now + seconds))

    def notice(self, said: Message) -> None:
        self.notices.append(said)
        self.log(said)
        self.console.tell(Notice(said, self.now))

    def log(self, said: Message) -> None:
        _log.info("%.1f s: %s %s", self.now, said.code, said.values)
        self.recorder.add_event(self.now, asdict(said))

    def confirm(self, said: Message) -> None:
        """Goes on only if the operator says yes."""
        if not (self.console.confirm_all or self.ask(Question(said))):
            raise Abort(message("operator-declined"))
        self.log(Message("confirmed", {**said.values, "because": said.code}))

    def ask(self, question: Question) -> bool | float:
        console = self.console
        console.question = question
        console.tell(question)
        try:
            while (answer := console.answer_to(question)) is None:
                self.cycle()
        finally:
            console.question = None
        return answer

    def _poll(self) -> Frame:
        frame = self.stand.poll(self.patience)
        samples = frame.samples.values()
        self.recorder.add_row(frame.time, [s.value for s in samples], [s.quality for s in samples])
        self.console.show(frame)
        return frame
