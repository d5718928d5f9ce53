"""What passes between a running procedure and whoever watches it. Neither waits for the other."""

import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeVar

from drivers.values import Frame
from processing.acceptance import Point, Reading
from processing.messages import Message, message

# A frozen window loses old frames from its trends, but not from the record.
_MOST_UNSEEN_FRAMES = 50_000
T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    message: Message
    time: float
    # When a timed step will end, on the frames' clock.
    until: float | None = None


@dataclass(frozen=True)
class PointTaken:
    step: int
    point: Point
    reading: Reading


@dataclass(frozen=True)
class Question:
    """Answered with yes or no, or with a number if it names a channel."""

    message: Message
    channel: str | None = None


@dataclass(frozen=True)
class Notice:
    message: Message
    time: float


@dataclass(frozen=True)
class Alarm:
    """The pump may still be running."""

    message: Message


@dataclass(frozen=True)
class Guidance:
    """For a hand-turned valve. Flows are as the flowmeter shows them."""

    target: float
    tolerance: float
    flow: float


@dataclass(frozen=True)
class PointWithdrawn:
    step: int


@dataclass(frozen=True)
class Order:
    """In the manual mode. `value` is a reduced flow, or a change of the valve's opening."""

    action: Literal["close", "open", "flow", "nudge", "take", "withdraw", "finish"]
    value: float = 0.0


Event = Step | PointTaken | PointWithdrawn | Question | Notice | Alarm


class Abort(Exception):  # noqa: N818 - a decision, not an error
    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


class Console:
    """The watcher's methods may be called from any thread."""

    def __init__(self, *, confirm_all: bool = False) -> None:
        self.confirm_all = confirm_all
        self.stopping = threading.Event()
        self.stop_cause = message("operator-stop")
        self.paused = False
        self.question: Question | None = None
        self.guidance: Guidance | None = None
        # Set by the operator: the hand-turned valve is fully open, and the pump gives no more.
        self.valve_at_end = False
        # The reduced flows that are still to come, as the plan now stands.
        self.flows_ahead: tuple[float, ...] | None = None
        self.retakes: deque[int] = deque()
        self.orders: deque[Order] = deque()
        self._answers: deque[tuple[Question, bool | float]] = deque()
        self._frames: deque[Frame] = deque(maxlen=_MOST_UNSEEN_FRAMES)
        self._events: deque[Event] = deque()

    def stop(self, cause: Message | None = None) -> None:
        if cause and not self.stopping.is_set():
            self.stop_cause = cause
        self.stopping.set()

    def answer(self, question: Question, value: bool | float) -> None:
        self._answers.append((question, value))

    def new_frames(self) -> Iterator[Frame]:
        return _drain(self._frames)

    def new_events(self) -> Iterator[Event]:
        return _drain(self._events)

    def show(self, frame: Frame) -> None:
        self._frames.append(frame)

    def tell(self, event: Event) -> None:
        self._events.append(event)

    def answer_to(self, question: Question) -> bool | float | None:
        """An answer meant for an earlier question confirms nothing."""
        return next((value for asked, value in _drain(self._answers) if asked is question), None)


def _drain(queue: deque[T]) -> Iterator[T]:
    for _ in range(len(queue)):
        yield queue.popleft()
