"""Where a floating impeller leaves its lower washer.

At high flow the axial force turns upwards. The washer then no longer seals the impeller's inlet,
so it leaks as a fixed one does, and eq. 9, which takes it not to leak, does not hold.
"""

from collections.abc import Sequence

from processing.balance.characteristics import curve_of
from processing.balance.estimates import Estimate
from processing.balance.rows import Flag, Row
from processing.balance.study import Point

# What is left of the thrust loss, and of the head gained over fixed impellers, once it has lifted.
_THRUST_LEFT, _GAIN_LEFT = 0.1, 0.25


def lift_flow(rows: Sequence[Row], fixed: Sequence[Point], from_flow: float) -> float | None:
    """The first of these flows, from `from_flow` on, at which the data show a lifted impeller."""
    heads = curve_of(fixed, "head")
    sound = [row for row in rows if Flag.PART_LOAD not in row.flags]
    thrusts = [(row.flow.value, row.thrust_loss) for row in sound if row.thrust_loss]
    gains = [
        (row.flow.value, row.head - heads(row.flow))
        for row in rows
        if heads and row.head and heads.covers(row.flow.value)
    ]
    found = (
        _collapse(thrusts, _THRUST_LEFT, from_flow),
        _collapse(gains, _GAIN_LEFT, from_flow),
        _turn_upwards(thrusts, from_flow),
    )
    return min((flow for flow in found if flow is not None), default=None)


def _collapse(
    values: Sequence[tuple[float, Estimate]], left: float, from_flow: float
) -> float | None:
    """Where a value that was surely there has surely fallen, to next to nothing."""
    peak: Estimate | None = None
    for flow, own in values:
        if peak and flow >= from_flow and own.value <= left * peak.value and _exceeds(peak, own):
            return flow
        if own.value > max(own.uncertainty, peak.value if peak else 0.0):
            peak = own
    return None


def _turn_upwards(thrusts: Sequence[tuple[float, Estimate]], from_flow: float) -> float | None:
    """Where a falling thrust loss rises again: the impeller has met its upper washer."""
    for index, (flow, own) in enumerate(thrusts):
        sides = (thrusts[:index], thrusts[index + 1 :])
        is_dip = all(
            any(other.value > 2 * own.value and _exceeds(other, own) for _flow, other in side)
            for side in sides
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
