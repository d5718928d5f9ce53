"""Where a floating impeller leaves its lower washer.

At high flow the axial force turns upwards. The washer then no longer seals the impeller's inlet,
so it leaks as a fixed one does, and eq. 9, which takes it not to leak, does not hold.
"""

from collections.abc import Sequence
from itertools import pairwise

from processing.balance.characteristics import curve_of
from processing.balance.estimates import Estimate
from processing.balance.rows import Flag, Row
from processing.balance.study import Point

# What is left of the thrust loss, and of the head gained over fixed impellers, once it has lifted.
_THRUST_LEFT, _GAIN_LEFT = 0.1, 0.25
# An error in one run's power or head takes either away too, but smoothly. Lifting breaks the curve
# by this share of its peak, within so many rows.
_BREAK, _BREAK_ROWS = 0.25, 2
_Values = Sequence[tuple[float, Estimate]]


def lift_flow(rows: Sequence[Row], fixed: Sequence[Point], from_flow: float) -> float | None:
    """The first of these flows, from `from_flow` on, at which the data show a lifted impeller."""
    thrusts = _thrusts(rows)
    found = (
        _collapse(thrusts, _THRUST_LEFT, from_flow),
        _collapse(_gains(rows, fixed), _GAIN_LEFT, from_flow),
        _turn_upwards(thrusts, from_flow),
    )
    return min((flow for flow in found if flow is not None), default=None)


def fading_flow(rows: Sequence[Row], from_flow: float) -> float | None:
    """Where the thrust loss is gone, though with no break that would show a lift."""
    return _collapse(_thrusts(rows), _THRUST_LEFT, from_flow, abrupt=False)


def _thrusts(rows: Sequence[Row]) -> _Values:
    sound = [row for row in rows if Flag.PART_LOAD not in row.flags]
    return [(row.flow.value, row.thrust_loss) for row in sound if row.thrust_loss]


def _gains(rows: Sequence[Row], fixed: Sequence[Point]) -> _Values:
    heads = curve_of(fixed, "head")
    return [
        (row.flow.value, row.head - heads(row.flow))
        for row in rows
        if heads and row.head and heads.covers(row.flow.value)
    ]


def _collapse(
    values: _Values, left: float, from_flow: float, *, abrupt: bool = True
) -> float | None:
    """Where a value that was surely there has surely fallen, to next to nothing."""
    peak: Estimate | None = None
    for index, (flow, own) in enumerate(values):
        if peak and flow >= from_flow and own.value <= left * peak.value and _exceeds(peak, own):
            if not abrupt or _breaks(values[: index + 1], _BREAK * peak.value):
                return flow
        elif own.value > max(own.uncertainty, peak.value if peak else 0.0):
            peak = own
    return None


def _breaks(values: _Values, depth: float) -> bool:
    """Whether the last value lies so far below where the rows before it were heading."""
    *earlier, (flow, own) = values
    for (start, before), (end, last) in list(pairwise(earlier))[-_BREAK_ROWS:]:
        is_falling = end > start and last.value < before.value
        expected = last + (last - before) * ((flow - end) / (end - start) if is_falling else 0.0)
        if expected.value - own.value > depth and _exceeds(expected, own):
            return True
    return False


def _turn_upwards(thrusts: _Values, from_flow: float) -> float | None:
    """Where a falling thrust loss rises again: the impeller has met its upper washer."""
    depth = _BREAK * max((abs(own.value) for _flow, own in thrusts), default=0.0)
    for index, (flow, own) in enumerate(thrusts):
        rim = max(2 * own.value, own.value + depth)
        is_dip = all(
            any(other.value > rim and _exceeds(other, own) for _flow, other in side)
            for side in (thrusts[:index], thrusts[index + 1 :])
        )
        if flow >= from_flow and is_dip:
            return flow
    return None


def _exceeds(more: Estimate, less: Estimate) -> bool:
    difference = more - less
    return difference.value > difference.uncertainty


def marked(rows: Sequence[Row], lifts_from: float | None) -> list[Row]:
    return [
        row.flagged(
            Flag.LIFTED, lifts_from is not None and row.flow.value >= lifts_from * (1 - 1e-9)
        )
        for row in rows
    ]
