"""A logger's time series, in which each steady plateau is one point."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from app.files.columns import Column
from app.files.doubts import Inquiry
from app.files.grids import cell_text
from app.files.sheets.blocks import HEADS, Block
from processing.messages import message

_FEWEST_ROWS, _SHORTEST = 20, 3
# A valve position held this long is no repeated reading by hand.
_SHORTEST_WITHOUT_TIME = 4
# So many steady rows are no accident of a move between two points.
_HELD = 5
# Nobody writes down rows this fast, in seconds, or this many of them.
_LOGGED_STEP, _LOGGED_ROWS = 10.0, 40
_WRITTEN_ROWS = 60
# Shares of a signal's largest value: the band of a plateau, and how far it may drift.
_BAND, _DRIFT = 0.005, 0.002
_NOISE_WIDTHS = 4.5


def plateaus(block: Block, rows: list[int], inquiry: Inquiry) -> list[list[int]] | None:
    """The rows of each steady point, or None if the table is not a log."""
    told = inquiry.answers.get("log")
    if block.first(Column.FLOW) is None or (len(rows) < _FEWEST_ROWS and not told):
        return None
    signals = [block.numbers(block.first(*own)) for own in ([Column.FLOW], HEADS, [Column.SPEED])]
    whole = [row for row in rows if all(row in signal for signal in signals if signal)]
    values = [[signal[row] for row in whole] for signal in signals if signal]
    found = _steady(values) if len(whole) > _SHORTEST else []
    step = _time_step(block, rows)
    is_fast = step is not None and step <= _LOGGED_STEP and len(rows) >= _LOGGED_ROWS
    long = [own for own in found if step is not None or len(own) >= _SHORTEST_WITHOUT_TIME]
    is_log = len(long) > 4 or (len(long) > 1 and 4 * sum(map(len, long)) >= len(rows))
    if not (told or is_log or is_fast):
        return None
    choices = {"plateaus": "answer-plateaus"} if found else {}
    question = message("doubt-log", count=len(found), rows=len(rows))
    if not is_log and len(found) < 3:
        choice = inquiry.ask("log", question, choices | {"rows": "answer-rows"})
    elif told or (len(rows) <= _WRITTEN_ROWS and (step is None or step > _LOGGED_STEP)):
        # Some points of a table written by hand may have been read several times.
        choice = inquiry.weigh("log", question, {"rows": "answer-rows"} | choices, slight=True)
    else:
        choice = "plateaus"
    if choice == "rows":
        return None
    # Noise can hide the slope of a few rows. The longest stays may be the run-in.
    lengths = sorted(map(len, found), reverse=True)
    least = lengths[min(4, len(lengths) // 2)] / 4
    running = [own for own in found if _is_running(own, values)]
    kept = [own for own in running if len(own) >= least]
    shaking = partial(_vibration, block, whole)
    highest = max(map(shaking, kept), default=0.0)
    short = [
        own for own in running if len(own) < least and (len(own) >= _HELD or shaking(own) > highest)
    ]
    if short:
        question = message("doubt-short-plateaus", count=len(short))
        choices = {"ignore": "answer-ignore", "point": "answer-point"}
        if inquiry.weigh("short-plateaus", question, choices, slight=True) == "point":
            kept = sorted(kept + short, key=lambda own: own.start)
    inquiry.notices.append(message("log-plateaus", count=len(kept), rows=len(rows)))
    return [[whole[index] for index in own] for own in kept]


def _vibration(block: Block, rows: list[int], run: range) -> float:
    """The highest of the sensors' means."""
    sensors = ((n, own.unit) for n, own in block.headings.items() if own.column is Column.VIBRATION)
    return max(
        (
            unit.to_si(fmean(block.numbers(n).get(rows[index], 0.0) for index in run))
            for n, unit in sensors
            if unit
        ),
        default=0.0,
    )


def _time_step(block: Block, rows: list[int]) -> float | None:
    """Infinite if there is a column of times that cannot be read as such."""
    column = block.first(Column.TIME, Column.DATE)
    if column is None:
        return None
    unit, times = block.headings[column].unit, []
    for row in rows[:200]:
        if clock := re.search(r"(\d+):(\d\d):(\d\d)", cell_text(block.view.cell(row, column))):
            times.append(3600.0 * int(clock[1][-4:]) + 60 * int(clock[2]) + int(clock[3]))
        elif unit and row in block.numbers(column):
            times.append(unit.to_si(block.numbers(column)[row]))
    if len(set(times)) < 2:
        return float("inf") if block.headings[column].column is Column.TIME else None
    return median(abs(after - before) for before, after in pairwise(times))


def _noise(values: Sequence[float]) -> float:
    """A standard deviation, from second differences, which a steady ramp does not raise."""
    bends = np.abs(np.diff(values, 2))
    # Noise grows with the signal, but the largest bends may be the corners of the plateaus.
    low, high = np.quantile(bends, [0.4, 0.8]) / [1.28, 3.14]
    # Where the plateaus are very short, most bends are corners, and only the steps show the noise.
    steps = np.quantile(np.abs(np.diff(values)), 0.25) / 0.45
    return min(float(high), 2 * float(low), 3 * float(steps), 0.02 * max(map(abs, values)))


def _steady(signals: list[list[float]]) -> list[range]:
    noises = list(map(_noise, signals))
    sizes = [max(map(abs, signal)) for signal in signals]
    bands = [
        max(_BAND * size, _NOISE_WIDTHS * own) for size, own in zip(sizes, noises, strict=True)
    ]
    runs, start, sums = [], 0, [0.0] * len(signals)
    for index, row in enumerate(zip(*signals, strict=True)):
        count = index - start
        if any(abs(v * count - s) > b * count for v, s, b in zip(row, sums, bands, strict=True)):
            runs.append(range(start, index))
            start, sums = index, [0.0] * len(signals)
        sums = [total + value for total, value in zip(sums, row, strict=True)]
    found: list[range] = []
    for run in [*runs, range(start, len(signals[0]))]:
        for signal, noise, size in zip(signals, noises, sizes, strict=True):
            run = _settled(run, signal, noise, size)
        if len(run) < _SHORTEST:
            continue
        # One stray sample does not make two points of one.
        is_same = found and run.start - found[-1].stop <= 2 * _SHORTEST
        if is_same and all(
            abs(_level(run, own) - _level(found[-1][-50:], own)) <= band / 2
            for own, band in zip(signals, bands, strict=True)
        ):
            run = range(found.pop().start, run.stop)
        found.append(run)
    return found


def _level(run: range, signal: list[float]) -> float:
    return median(signal[run.start : run.stop])


def _settled(run: range, signal: list[float], noise: float, size: float) -> range:
    """Without the ends of the moves that lead to it and from it. Empty if it drifts."""
    if len(run) < _SHORTEST:
        return range(0)
    level, margin = _level(run, signal), max(_DRIFT * size, 3 * noise)
    close = [index for index in run if abs(signal[index] - level) <= margin]
    if len(close) < _SHORTEST or 2 * len(close) <= len(run):
        return range(0)
    own = signal[close[0] : close[-1] + 1]
    half = len(own) // 2
    drift = abs(fmean(own[:half]) - fmean(own[-half:]))
    is_level = drift <= max(_DRIFT * size / 2, 5 * noise * (2 / half) ** 0.5)
    return range(close[0], close[-1] + 1) if is_level else range(0)


def _is_running(run: range, signals: list[list[float]]) -> bool:
    """A log may begin and end with the pump at rest."""
    flow, *others = (
        abs(_level(run, signal)) / (max(map(abs, signal[:: 1 + len(signal) // 200])) or 1)
        for signal in signals
    )
    is_turning = len(others) < 2 or others[1] > 0.2
    return is_turning and (flow > 0.02 or not others or others[0] > 0.2)
