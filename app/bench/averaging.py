"""Waiting for steady readings, and averaging them."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from app.bench.bench import Bench
from app.bench.console import Abort, Notice, Question
from app.files.stand_timing import FEWEST_SAMPLES
from drivers.values import Frame, Quality
from processing.messages import message
from processing.statistics import is_steady, scatter

# A mean needs this share of its window's frames to be usable.
_LEAST_USABLE = 0.8


@dataclass(frozen=True)
class Means:
    """Only the channels that had enough good samples are here."""

    values: dict[str, float]
    scatters: dict[str, float]


class Window:
    """The latest frames. Only fresh, good samples of them are ever used."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._fewest = seconds, FEWEST_SAMPLES
        self._frames: deque[Frame] = deque()
        self.is_full = False

    def add(self, frame: Frame) -> None:
        frames = self._frames
        frames.append(frame)
        while len(frames) > self._fewest and frame.time - frames[0].time >= self._seconds - 1e-9:
            frames.popleft()
            self.is_full = True

    def lengthen(self) -> None:
        self._fewest = len(self._frames) + 1

    def series(self, name: str) -> list[float]:
        """Empty if the channel was unusable for too much of the window."""
        samples = [frame.samples[name] for frame in self._frames]
        if sum(sample.usable for sample in samples) < _LEAST_USABLE * len(samples):
            return []
        # A slow instrument's first value may have been measured before the window began.
        start = self._frames[0].time - (self._frames[1].time - self._frames[0].time)
        return [s.value for s in samples if s.quality is Quality.GOOD and s.time >= start]

    def means(self) -> Means:
        series = {name: self.series(name) for name in self._frames[-1].samples}
        enough = {name: values for name, values in series.items() if values}
        return Means(
            {name: fmean(values) for name, values in enough.items()},
            {name: scatter(values) for name, values in enough.items()},
        )


def wait_steady(
    bench: Bench,
    scales: Mapping[str, float],
    seconds: float,
    *,
    drift: float | None = None,
    limit: float | None = None,
) -> Window:
    """The first window over which each wired channel holds still, as a share of its scale.

    A channel that is too slow to fill the window gets a longer one.
    """
    timing = bench.timing
    drift = drift or timing.drift
    wired = {name: scale for name, scale in scales.items() if not bench.gauges.is_manual(name)}
    window = Window(seconds)
    restless: list[str] = []

    def steady() -> bool:
        window.add(bench.frame)
        if not window.is_full:
            return False
        series = {name: window.series(name) for name in wired}
        if any(0 < len(values) < FEWEST_SAMPLES for values in series.values()):
            window.lengthen()
        restless[:] = [
            name
            for name, scale in wired.items()
            if not is_steady(series[name], drift * scale, timing.swing * scale)
        ]
        return not restless

    if not bench.wait_until(steady, limit or timing.step_limit):
        raise Abort(message("not-steady", names=", ".join(restless or wired)))
    return window


def with_typed_values(bench: Bench, means: Means, names: list[str]) -> Means:
    """Asks the operator for each hand-read channel among `names`."""
    typed = {name: _ask_value(bench, name) for name in names if bench.gauges.is_manual(name)}
    if typed:
        # One cycle records them, and lets the interlocks see them.
        bench.cycle()
        bench.stand.forget_typed()
    return Means(means.values | typed, means.scatters | dict.fromkeys(typed, 0.0))


def _ask_value(bench: Bench, name: str) -> float:
    channel = bench.stand.channels[name]
    low, high = channel.config.range
    while True:
        said = message("ask-value", name=name, unit=channel.config.unit)
        answer = bench.ask(Question(said, channel=name))
        if isinstance(answer, bool):
            raise Abort(message("operator-declined"))
        value, quality = channel.judge(answer)
        if quality is Quality.GOOD and math.isfinite(value):
            bench.stand.type_in(name, answer)
            return value
        said = message("typed-out-of-range", name=name, low=f"{low:g}", high=f"{high:g}")
        bench.console.tell(Notice(said, bench.now))
