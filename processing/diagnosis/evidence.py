"""Whether the change between two sweeps is wear, something else, or too small to tell."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from operator import itemgetter

from processing.curves import Array
from processing.diagnosis.causes import (
    OTHER_CAUSES,
    OTHER_DENSITY,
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
from processing.diagnosis.sweep import Signal

LIQUID, DENSITY, UNEXPLAINED = "liquid", "density", "unexplained"
# An instrument beyond its accuracy, or a speed other than the stated one, must fit better than
# a part by so much χ².
_SURCHARGE = 4.0
# A liquid's effect is known only roughly, so one that moves the flow by this share or more need
# only fit nearly as well as a part.
_LARGE_THICKENING, _DISCOUNT = 0.05, 6.0
# A part must fit clearly better than any thicker liquid, where nothing is said of the liquid. A
# gland must fit better still than any thinner one, which takes load off too.
_THICKER_DISCOUNT, _THINNER_DISCOUNT = 2.0, 4.0
# So much better must it fit than a density that is not stated. A current is read at a well, whose
# liquid changes more readily than a bench's.
_DENSITY_DISCOUNT = {Signal.CURRENT: 6.0, Signal.POWER: 3.0}
# A part that wins by less than this is named only on condition that the liquid is the same.
_CLOSE = 4.0
# A gland beside a seal that is already named accuses no sound pump: 2.6 standard errors.
_SECOND_PRICE = 6.6
# What a gland and a density together may take off χ² where no wear is seen (95 % for two
# unknowns), and how much of that must be the density's.
_MOST_MASKED, _DENSITYS_SHARE = 6.0, 2.0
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
    # The parts of which the finding holds only if the LIQUID, or its DENSITY, has not changed.
    assumes: dict[Part, str] = field(default_factory=dict)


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
    # The same trials, with a density that nobody stated left to the fit.
    loose = None
    if not comparison.circumstances.liquids.density_known:
        loose = part_trials(comparison, change, PARTS, OTHER_DENSITY)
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
        rivals = [
            *_other_causes(comparison, change, named),
            *_other_liquids(comparison, change, efficiency, named, described=liquid_described),
        ]
        rivals += _other_densities(comparison, loose, named) if loose else ()
        score, code, rival = min(rivals, key=itemgetter(0))
        if score < to_beat:
            because = code if rival.fits else UNEXPLAINED
            return Evidence(curves, None, because, resembles=named if own.fits else ())
        # All three parts together can mimic almost any change.
        if not own.fits or len(named) == len(Part):
            return Evidence(curves, None, UNEXPLAINED, resembles=named if own.fits else ())
        is_close = any(why == LIQUID and price < to_beat + _CLOSE for price, why, _ in rivals)
    if loose and not named and _masks_gland(trial, loose):
        return Evidence(curves, None, DENSITY)
    named = _gland_beside(named, trial, loose)
    assumes = dict.fromkeys(_resting_on_density(loose, named) if loose else (), DENSITY)
    assumes |= dict.fromkeys(named if is_close else (), LIQUID)
    amounts = {part: _amount(curves, trial, part, named) for part in Part}
    return Evidence(curves, named, None, amounts, trial(*named).amounts, assumes=assumes)


def _without(parts: Parts, part: Part) -> Parts:
    return tuple(own for own in parts if own is not part)


def _masks_gland(trial: Callable[..., Trial], loose: Callable[..., Trial]) -> bool:
    """A denser liquid gives back a gland's load on the whole, but tilts the curve."""
    both = loose(Part.GLAND).chi_square
    return (
        trial().chi_square - both > _MOST_MASKED
        and trial(Part.GLAND).chi_square - both > _DENSITYS_SHARE
    )


def _gland_beside(
    named: Parts, trial: Callable[..., Trial], loose: Callable[..., Trial] | None
) -> Parts:
    """Adds a gland that a leak's load masks, and drops one that a density explains better."""
    both = (Part.FRONT_SEAL, Part.GLAND)
    if named == both[:1] and trial(*named).chi_square - trial(*both).chi_square > _SECOND_PRICE:
        named = both
    others = _without(named, Part.GLAND)
    if (
        loose
        and others
        and others != named
        and loose(*others).chi_square < trial(*named).chi_square
    ):
        return others
    return named


def _resting_on_density(loose: Callable[..., Trial], named: Parts) -> list[Part]:
    """Those not worth their price once the density is free. A denser liquid can hide any gland."""
    if not named:
        return [Part.GLAND]
    most = loose(*named).chi_square + PRICE
    return [part for part in named if loose(*_without(named, part)).chi_square < most]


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


def _other_densities(
    comparison: Comparison, loose: Callable[..., Trial], named: Parts
) -> Iterator[_Rival]:
    signal = Signal.CURRENT if comparison.circumstances.idle else Signal.POWER
    yield loose().chi_square + PRICE - _DENSITY_DISCOUNT[signal] * bool(named), DENSITY, loose()
    if Part.BLADES in named:
        # A gland in a denser liquid tilts the load's curve as wider channels do.
        yield loose(Part.GLAND).chi_square + PRICE, DENSITY, loose(Part.GLAND)


def _other_liquids(
    comparison: Comparison,
    change: Change,
    efficiency: float | None,
    named: Parts,
    *,
    described: bool,
) -> Iterator[_Rival]:
    liquids = comparison.circumstances.liquids
    for thicker in () if liquids.viscosity_known else (True, False):
        unknowns = other_liquid(efficiency, thicker=thicker, density_known=liquids.density_known)
        trial = Trial.of(comparison, change, unknowns)
        size = min(abs(trial.amounts["thickening"]) / _LARGE_THICKENING, 1.0)
        wary = bool(named) and not described if thicker else Part.GLAND in named
        least = _THICKER_DISCOUNT if thicker else _THINNER_DISCOUNT
        discount = max(_DISCOUNT * size**4, least * wary)
        yield trial.chi_square + PRICE - discount, LIQUID, trial
