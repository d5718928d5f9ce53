"""A stage whose every loss is known, and the assemblies that a balance study builds of it.

Written apart from processing.balance, so that a mistake there cannot cancel out.
"""

import math
from dataclasses import dataclass
from enum import StrEnum

from processing.units import GRAVITY, M3_DAY, RPM

# The figures below hold at this speed and density.
SPEED, DENSITY = RPM.to_si(2910), 998.2
DISK_LOSS, FRICTION_LOSS = 18.1, 8.6
SEAL_DIAMETER = 0.052
RIM_DIAMETERS, RIM_ANGLE = (0.076, 0.072), math.radians(30)
# Shares of the stage's pressure rise that lie across each seal.
SEAL_SHARE, INTERSTAGE_SHARE = 0.75, 0.4
# Leakage is this times the root of the pressure drop.
SEAL_GAP, INTERSTAGE_GAP = 1.09e-6, 4.9e-7
# Below this flow, in m³/day, the flow meets the vanes so badly that the moment reads low.
_STALL_FLOW, _STALL_DEFICIT = 170.0, 0.25


class Mounted(StrEnum):
    FLOATING = "floating"
    FLOATING_SWAPPED = "floating-swapped"
    FIXED = "fixed"
    FIXED_SWAPPED = "fixed-swapped"
    DRY = "dry"
    DUMMY_DISK = "dummy-disk"
    PARAFFIN = "paraffin"
    SEAL_LEAKAGE = "seal-leakage"
    INTERSTAGE_LEAKAGE = "interstage-leakage"

    @property
    def pumps(self) -> bool:
        return self.startswith(("floating", "fixed"))


@dataclass(frozen=True)
class Truth:
    """Of one stage at one flow, in SI, on water of DENSITY."""

    head: float
    theoretical_head: float
    leakage: float
    hydraulic_power: float
    thrust_loss: float
    # Γ₄, and the moments as the gauges feel them.
    circulation: float
    diffuser_moment: float
    grid_moment: float


def _floating_head(flow: float, ratio: float) -> float:
    daily = M3_DAY.from_si(flow)
    return 7.0 * ratio**2 - 1e-3 * daily * ratio - 1.9e-5 * daily**2


def head_and_leakage(flow: float, ratio: float, *, fixed: bool) -> tuple[float, float]:
    """`ratio` is the speed over SPEED. At rest the stage is a resistance."""
    head, leakage = _floating_head(flow, ratio), 0.0
    for _ in range(5 if fixed else 0):
        leakage = SEAL_GAP * math.sqrt(SEAL_SHARE * DENSITY * GRAVITY * max(head, 0.0))
        head = _floating_head(flow + leakage, ratio) - 0.05 * ratio**2
    return head, leakage


def truth(flow: float, ratio: float = 1.0, *, fixed: bool) -> Truth:
    head, leakage = head_and_leakage(flow, ratio, fixed=fixed)
    speed, through = ratio * SPEED, flow + leakage
    daily = M3_DAY.from_si(through)
    # Euler: the moment that each kilogram a second takes from the impeller.
    turning = GRAVITY * (10.6 * ratio - 0.0115 * daily) / SPEED
    # Leakage comes back to the inlet swirling at half the seal's speed.
    swirl = speed * (SEAL_DIAMETER / 2) ** 2 / 2
    hydraulic = DENSITY * speed * (through * turning - leakage * swirl)
    stalled = max(1 - daily / (_STALL_FLOW * ratio), 0.0) if ratio else 0.0
    circulation = 0.1 * (ratio - daily / 400)
    return Truth(
        head,
        hydraulic / (DENSITY * GRAVITY * through) if through else speed * turning / GRAVITY,
        leakage,
        hydraulic,
        thrust_loss=0.0 if fixed else 14.0 * ratio * max(head, 0.0) / 5.5625,
        circulation=circulation,
        diffuser_moment=DENSITY * flow * turning * (1 - _STALL_DEFICIT * stalled**2),
        grid_moment=DENSITY * flow * circulation / math.tau,
    )


def rim_loss(friction_factor: float) -> float:
    """Of the paraffin's cone, summed ring by ring."""
    rings, (outer, inner) = 50, (diameter / 2 for diameter in RIM_DIAMETERS)
    loss = 0.0
    for ring in range(rings):
        radius = inner + (ring + 0.5) / rings * (outer - inner)
        area = math.tau * radius * (outer - inner) / rings / math.sin(RIM_ANGLE)
        loss += friction_factor * DENSITY * (SPEED * radius) ** 3 / 2 * area
    return loss


def stage_power(mounted: Mounted, flow: float, ratio: float, density: float, rim: float) -> float:
    wet = 0.0 if mounted is Mounted.DRY else DISK_LOSS * ratio**3
    if mounted is Mounted.PARAFFIN:
        wet += rim * ratio**3
    if mounted.pumps:
        state = truth(flow, ratio, fixed=mounted.startswith("fixed"))
        wet += state.hydraulic_power + state.thrust_loss
    return FRICTION_LOSS * ratio + wet * density / DENSITY
