"""What a balance study has measured, wherever it came from. Every value is per stage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from processing.balance.estimates import Estimate, Maybe
from processing.curves import Span
from processing.messages import Message

LEAST_WASHER_CONTACT = 0.8
USUAL_REBUILD = 0.01


class Step(StrEnum):
    """The runs of a study, in an order that rebuilds the assembly seldom."""

    RUN_IN = "run_in"
    FLOATING = "floating"
    FLOATING_SWAPPED = "floating_swapped"
    GAUGES = "gauges"
    MOMENTS = "moments"
    FIXED = "fixed"
    FIXED_SWAPPED = "fixed_swapped"
    FIXED_MOMENTS = "fixed_moments"
    DRY = "dry"
    DUMMY_DISK = "dummy_disk"
    PARAFFIN = "paraffin"
    SEAL_LEAKAGE = "seal_leakage"
    INTERSTAGE_LEAKAGE = "interstage_leakage"

    @property
    def term(self) -> str:
        return f"balance-{self}"


CHARACTERISTICS = (Step.FLOATING, Step.FLOATING_SWAPPED, Step.FIXED, Step.FIXED_SWAPPED)
WEIGHINGS = (Step.MOMENTS, Step.FIXED_MOMENTS)
SPINS = (Step.DRY, Step.DUMMY_DISK, Step.PARAFFIN)
LEAKAGES = (Step.SEAL_LEAKAGE, Step.INTERSTAGE_LEAKAGE)


@dataclass(frozen=True)
class Point:
    """At its own speed and density. In a leakage calibration the flow is the seal's."""

    speed: Estimate
    density: float
    flow: Estimate
    head: Maybe = None
    power: Maybe = None
    leakage: Maybe = None
    seal_drop: Maybe = None
    interstage_drop: Maybe = None
    diffuser_moment: Maybe = None
    grid_moment: Maybe = None
    interstage_loss: Maybe = None
    # Its leakage was read beyond the calibration.
    extrapolated: bool = False


@dataclass(frozen=True)
class Rim:
    """The paraffin's surface at the impeller's outlet."""

    outer_diameter: float
    inner_diameter: float
    # Along the slope.
    width: float
    friction_factor: float | None = None


@dataclass(frozen=True)
class Study:
    # Every run is reduced to these two.
    speed: float
    density: float
    runs: Mapping[Step, Sequence[Point]]
    seal_diameter: float | None = None
    working_range: Span | None = None
    washer_contact: float | None = None
    rim: Rim | None = None
    # From reading the runs.
    notices: tuple[Message, ...] = ()
    # How far the power of a rebuilt assembly may differ, at 95 %, until swapped runs say more.
    rebuild: float = USUAL_REBUILD
    # Where the floating impeller was seen or heard to leave its lower washer.
    lift_flow: float | None = None

    def has(self, step: Step) -> bool:
        return bool(self.runs.get(step))
