"""Hours of samples, from which any stretch can be drawn at the same small cost."""

import numpy as np

from processing.curves import Array

_ROWS = 1024
# About this many points make a curve, whatever its length in time.
DRAWN_POINTS = 320


class _Level:
    """The lowest and highest values of 2ⁿ samples to a row. The oldest rows are let go."""

    def __init__(self, channels: int) -> None:
        self.times = np.empty(_ROWS)
        self.lows, self.highs = np.empty((_ROWS, channels)), np.empty((_ROWS, channels))
        self.count = 0
        self.has_start = True

    def add(self, time: float, low: Array, high: Array) -> None:
        if self.count == _ROWS:
            half = _ROWS // 2
            for array in (self.times, self.lows, self.highs):
                array[:half] = array[half:]
            self.count, self.has_start = half, False
        self.times[self.count], self.lows[self.count], self.highs[self.count] = time, low, high
        self.count += 1


class History:
    """Memory grows only with the logarithm of the run's length, and no spike is ever lost."""

    def __init__(self, channels: int) -> None:
        self._channels = channels
        self._levels = [_Level(channels)]
        self.first: float | None = None
        self.last = 0.0

    def add(self, time: float, values: Array) -> None:
        """NaN marks a value that was not usable."""
        self.first, self.last = time if self.first is None else self.first, time
        low = high = values
        for depth in range(len(self._levels) + 1):
            if depth == len(self._levels):
                self._levels.append(_Level(self._channels))
            level = self._levels[depth]
            level.add(time, low, high)
            if level.count % 2:
                return
            pair = slice(level.count - 2, level.count)
            time = float(level.times[pair.start])
            low, high = np.fmin(*level.lows[pair]), np.fmax(*level.highs[pair])

    def since(self, start: float) -> tuple[Array, Array]:
        """Times, and a column of values for each channel."""
        for depth, level in enumerate(self._levels):
            first = int(np.searchsorted(level.times[: level.count], start))
            most = DRAWN_POINTS // 2 if depth else DRAWN_POINTS
            if level.count - first <= most and (first > 0 or level.has_start):
                break
        if depth == 0:
            return level.times[first : level.count].copy(), level.lows[first : level.count].copy()
        # The newest samples have not filled a row of this level yet; they wait in the finer ones.
        parts = [(level, slice(first, level.count))]
        parts += [
            (f, slice(f.count - 1, f.count)) for f in self._levels[:depth][::-1] if f.count % 2
        ]
        times, lows, highs = (
            np.concatenate([getattr(part, name)[rows] for part, rows in parts])
            for name in ("times", "lows", "highs")
        )
        return _zigzag(times, lows, highs)


def thinned(times: Array, values: Array, points: int) -> tuple[Array, Array]:
    """A stored run's samples cut down to about so many points, keeping every spike."""
    if len(times) <= points:
        return times, values
    starts = np.linspace(0, len(times), points // 2, endpoint=False).astype(int)
    return _zigzag(
        times[starts], np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    )


def _zigzag(times: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    values = np.empty((2 * len(times), lows.shape[1]))
    # Each stroke goes the way its curve is going, so that a ramp does not look like a saw.
    middles = np.pad(lows + highs, ((1, 1), (0, 0)), mode="edge")
    falling = middles[2:] < middles[:-2]
    values[0::2], values[1::2] = np.where(falling, highs, lows), np.where(falling, lows, highs)
    return np.repeat(times, 2), values
