"""The power balance of a stage at one flow, once its theoretical head is known."""

from dataclasses import dataclass, replace
from enum import StrEnum
from operator import add, sub, truediv

from processing.balance import formulas
from processing.balance.estimates import Estimate, Maybe, attempt
from processing.balance.mechanical import Mechanical
from processing.balance.study import Point

_ROUNDING = 1e-6


class Flag(StrEnum):
    EXTRAPOLATED = "extrapolated"
    NO_OVERLAP = "no-overlap"
    NO_LEAKAGE = "no-leakage"
    ZERO_FLOW = "zero-flow"
    PART_LOAD = "part-load"
    NEGATIVE_LOSS = "negative-loss"
    OVER_100 = "over-100"
    LIFTED = "lifted"


@dataclass(frozen=True)
class Row:
    flow: Estimate
    head: Maybe
    power: Maybe
    theoretical_head: Maybe
    useful_power: Maybe
    hydraulic_power: Maybe
    hydraulic_loss: Maybe
    disk_loss: Estimate
    friction_loss: Estimate
    efficiency: Maybe
    hydraulic_efficiency: Maybe
    mechanical_efficiency: Maybe
    # Reported, but left out of the balance: the disk friction that it recovers makes up for it.
    interstage_loss: Maybe = None
    # Floating impellers only.
    thrust_loss: Maybe = None
    # Fixed impellers only. Weighing leaves a remainder, which a true balance would not have.
    leakage: Maybe = None
    leakage_loss: Maybe = None
    volumetric_efficiency: Maybe = None
    remainder: Maybe = None
    # Weighing only: Γ₃, Γ₄, the head of the swirl Γ₄, and the theoretical head without that swirl.
    impeller_circulation: Maybe = None
    outlet_circulation: Maybe = None
    swirl_head: Maybe = None
    swirl_free_head: Maybe = None
    flags: tuple[Flag, ...] = ()

    def flagged(self, flag: Flag, condition: bool = True) -> "Row":
        return replace(self, flags=(*self.flags, flag)) if condition else self


def balance_row(point: Point, theoretical: Maybe, losses: Mechanical, *, fixed: bool) -> Row:
    """Eqs. 4 to 8, 10 and 11. Nothing is clipped: what cannot be true is flagged."""
    flow, density = point.flow, point.density
    leakage = point.leakage if fixed else None
    through_impeller = attempt(add, flow, leakage) if fixed else flow
    hydraulic = attempt(formulas.liquid_power, through_impeller, theoretical, density)
    useful = attempt(formulas.liquid_power, flow, point.head, density)
    lost_head = attempt(sub, theoretical, point.head)
    rest = attempt(formulas.thrust_loss, point.power, losses.friction, losses.disk, hydraulic)
    row = Row(
        flow,
        point.head,
        point.power,
        theoretical,
        useful,
        hydraulic,
        hydraulic_loss=attempt(formulas.liquid_power, flow, lost_head, density),
        disk_loss=losses.disk,
        friction_loss=losses.friction,
        efficiency=attempt(truediv, useful, point.power),
        hydraulic_efficiency=attempt(truediv, point.head, theoretical),
        mechanical_efficiency=attempt(truediv, hydraulic, point.power),
        interstage_loss=point.interstage_loss,
        thrust_loss=None if fixed else rest,
        leakage=leakage,
        leakage_loss=attempt(formulas.liquid_power, leakage, theoretical, density),
        volumetric_efficiency=attempt(formulas.volumetric_efficiency, flow, leakage),
        remainder=rest if fixed else None,
    )
    lost = (row.hydraulic_loss, row.thrust_loss, row.leakage_loss)
    shares = (row.efficiency, row.hydraulic_efficiency, row.mechanical_efficiency)
    return (
        row.flagged(Flag.EXTRAPOLATED, point.extrapolated)
        .flagged(Flag.NEGATIVE_LOSS, any(x and x.value < -_ROUNDING for x in lost))
        .flagged(Flag.OVER_100, any(x and x.value > 1 + _ROUNDING for x in shares))
    )
