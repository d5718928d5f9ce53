"""Whether the change between two sweeps is wear, something else, or too small to tell."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from operator import itemgetter

from processing.curves import Array
from processing.diagnosis.causes import (
    OTHER_CAUSES,
    PARTS,
    Amounts,
    OwnCurves,
    amount_of,
    other_liquid,
)
from processing.diagnosis.comparison import Comparison
from processing.diagnosis.faults import (
    PRICE,
    Change,
    Estimate,
    Parts,
    Trial,
    likeliest,
    part_trials,
)
from processing.diagnosis.geometry import Part

LIQUID, UNEXPLAINED = "liquid", "unexplained"
# An instrument beyond its accuracy, or a speed other than the stated one, must fit better than
# a part by so much χ².
_SURCHARGE = 4.0
# A liquid's effect is known only roughly, so one that moves the flow by this share or more need
# only fit nearly as well as a part.
_LARGE_THICKENING, _DISCOUNT = 0.05, 6.0
# Where nothing is said of the liquid, a part must fit clearly better than any thicker one.
_LEAST_DISCOUNT = 2.0
# An explanation that is not wear: its χ² with its price, its code and its fit.
_Rival = tuple[float, str, Trial]


@dataclass(frozen=True)
class Evidence:
    curves: OwnCurves
    # Empty if no wear is seen. None if the change is not to be put down to wear, and then why.
    parts: Parts | None
    because: str | None = None
    # Of each part, named or not. The seal's is the share of the best efficiency lost, the
    # gland's the share of the torque that is gone, the blades' the share of section gained.
    amounts: dict[Part, Estimate] = field(default_factory=dict)
    # Of the parts named, as `OwnCurves.changed` takes them.
    fitted: dict[str, float] = field(default_factory=dict)
    # The parts that would also explain a change that is put down to something else.
    resembles: Parts = ()
    # Another liquid fits worse than the parts named, but not by much.
    liquid_is_close: bool = False


def weigh(
    comparison: Comparison, efficiency: float | None = None, *, liquid_described: bool = False
) -> Evidence:
    """`efficiency` is the baseline's best, if it is known. A unit describes its liquid."""
    curves = OwnCurves.of(comparison)
    if comparison.circumstances.liquids.too_unlike:
        return Evidence(curves, None, LIQUID)
    flow, later = comparison.head.flow, comparison.head.later
    new = curves.changed(flow, {})

    def change(amounts: Amounts) -> tuple[Array, Array]:
        head, load = curves.changed(flow, amounts)
        return (head - new[0]) * later, (load - new[1]) * later

    trial = part_trials(comparison, change, PARTS)
    named: Parts = ()
    is_close = False
    # If not even a free change is worth a part's price, nothing need be tried.
    if trial().unexplained > PRICE:
        named = likeliest(trial, tuple(Part))
        # Blades undo a leak's effect on the head, so beside one they could only be its odd shape.
        if {Part.FRONT_SEAL, Part.BLADES} <= set(named):
            fewer = likeliest(trial, (Part.FRONT_SEAL, Part.GLAND))
            named = fewer if trial(*fewer).fits else named
        own = trial(*named)
        to_beat = own.chi_square + PRICE * len(named)
        wary = bool(named) and not liquid_described
        rivals = [
            *_other_causes(comparison, change, named),
            *_other_liquids(comparison, change, efficiency, wary=wary),
        ]
        score, code, rival = min(rivals, key=itemgetter(0))
        if score < to_beat:
            because = code if rival.fits else UNEXPLAINED
            return Evidence(curves, None, because, resembles=named if own.fits else ())
        # All three parts together can mimic almost any change.
        if not own.fits or len(named) == len(Part):
            return Evidence(curves, None, UNEXPLAINED, resembles=named if own.fits else ())
        is_close = bool(named) and code == LIQUID and score < to_beat + _DISCOUNT
    amounts = {part: _amount(curves, trial, part, named) for part in Part}
    return Evidence(curves, named, None, amounts, trial(*named).amounts, liquid_is_close=is_close)


def _amount(curves: OwnCurves, trial: Callable[..., Trial], part: Part, named: Parts) -> Estimate:
    if part is Part.FRONT_SEAL:
        return trial(part, *named).estimate(curves.efficiency_lost)
    size_of = itemgetter(amount_of(part))
    found = trial(part, *named).estimate(size_of)
    if part in named:
        return found
    # A leak too small to be named takes back the power and the head that these two give.
    masked = trial(part, Part.FRONT_SEAL, *named).estimate(size_of)
    return replace(found, high=max(found.high, masked.high))


def _other_causes(comparison: Comparison, change: Change, named: Parts) -> Iterator[_Rival]:
    for code, unknowns in OTHER_CAUSES:
        trial = Trial.of(comparison, change, unknowns)
        price = PRICE + _SURCHARGE
        if Part.BLADES in named and "flow_gain" in unknowns:
            # A flowmeter that reads high is the twin of wider channels, so its error is given
            # the long tail of Student's distribution with three degrees of freedom.
            errors = trial.amounts["flow_gain"] / comparison.circumstances.accuracy.flow
            price = min(price, 4 * math.log1p(errors**2 / 3))
        yield trial.chi_square + price, code, trial


def _other_liquids(
    comparison: Comparison, change: Change, efficiency: float | None, *, wary: bool
) -> Iterator[_Rival]:
    liquids = comparison.circumstances.liquids
    for thicker in () if liquids.viscosity_known else (True, False):
        unknowns = other_liquid(efficiency, thicker=thicker, density_known=liquids.density_known)
        trial = Trial.of(comparison, change, unknowns)
        size = min(abs(trial.amounts["thickening"]) / _LARGE_THICKENING, 1.0)
        discount = max(_DISCOUNT * size**4, _LEAST_DISCOUNT * (wary and thicker))
        yield trial.chi_square + PRICE - discount, LIQUID, trial
