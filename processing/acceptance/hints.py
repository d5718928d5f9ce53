"""What the pattern of a failure suggests. A hint decides nothing."""

from collections.abc import Iterator, Sequence

from processing.acceptance.criteria import Outcome
from processing.acceptance.performance import Performance, RangeCurves
from processing.acceptance.plausibility import levels
from processing.messages import Message, message
from processing.stage import Quantity

# A deviation smaller than this is no part of a pattern.
_NOTICEABLE = 0.025
# Wear does not change head or power by this share; a wrong unit, type or rotation does.
_GROSS = 0.4


def failure_hints(
    outcomes: Sequence[Outcome], performance: Performance, stages: int
) -> Iterator[Message]:
    failed = {o.quantity for o in outcomes if o.ok is False and not o.typed}
    found = levels(performance)
    if found and performance.in_range and failed - {"vibration", "best_flow"}:
        yield _hydraulic(found[0] - 1, found[1] - 1, performance.in_range, stages)
    if "best_flow" in failed:
        yield message("hint-best-flow")
    if "vibration" in failed:
        yield message("hint-vibration")


def _hydraulic(head: float, power: float, curves: RangeCurves, stages: int) -> Message:
    """`head` and `power` are deviations from the catalogue."""
    left, right = curves.ratio(Quantity.HEAD, curves.span).tolist()
    tilt = right - left
    if abs(tilt) > max(_NOTICEABLE, abs(head)) and abs(head) < _GROSS:
        return message("hint-steeper" if tilt < 0 else "hint-flatter", left=left, right=right)
    if min(abs(head), abs(power)) > _NOTICEABLE and abs(power / head - 1) < 1 / 3:
        code = "hint-both-low" if head < 0 else "hint-both-high"
        size = round(abs(head + power) / 2, 2)
        return message(code, size=size, fit=round(stages * (1 + head)), stated=stages)
    if max(abs(head), abs(power)) > _GROSS:
        return message("hint-gross", head=1 + head, power=1 + power)
    if head < 0 < power and min(-head, power) > max(-head, power) / 2:
        return message("hint-losses", head=-head, power=power)
    if abs(head) > abs(power):
        return message("hint-head-low" if head < 0 else "hint-head-high", size=abs(head))
    return message("hint-power-low" if power < 0 else "hint-power-high", size=abs(power))
