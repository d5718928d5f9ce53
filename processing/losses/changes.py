"""What a change of shape or finish would do (Stasyuk et al., eqs. 8 and 9).

The flow, the flow area, the theoretical head and the product η_v·η_m stay as they are.
"""

import math
from dataclasses import dataclass, replace

from processing.losses import elements
from processing.losses.elements import TIGHTEST_BEND, Section
from processing.losses.network import (
    RADIAL,
    Geometry,
    channel_friction,
    shape_parts,
    total,
    wall_friction,
)
from processing.losses.structure import Structure
from processing.messages import Message, PumpbenchError, message

# At r/b = 1 an oval stage's channels are 3 to 5 % longer, and the stage 10 to 20 %.
_OVAL_CHANNELS, _OVAL_AXIAL = 0.04, 0.15
# Table 1: 33, 49 and 57 mm at 90°, 60° and 45° lie on a straight line.
_AXIAL_PER_DEGREE = (57 - 33) / 33 / 45
_STEEPEST_STUDIED, _ROUNDEST_STUDIED, _ROUGHEST_STUDIED = 45.0, 1.5, 0.05


@dataclass(frozen=True)
class Change:
    """None leaves a thing as it is."""

    turn: float | None = None
    oval_ratio: float | None = None
    roughness: float | None = None
    section: Section | None = None
    # From a drawing, in place of the estimates: new over old.
    length_factor: float | None = None
    axial_factor: float | None = None

    def applied(self, old: Geometry) -> Geometry:
        return replace(
            old,
            turn=old.turn if self.turn is None else self.turn,
            oval_ratio=old.oval_ratio if self.oval_ratio is None else self.oval_ratio,
            roughness=old.roughness if self.roughness is None else self.roughness,
            section=self.section or old.section,
        )


@dataclass(frozen=True)
class Prediction:
    geometry: Geometry
    local_change: float
    friction_change: float
    smooth: float
    rough: float
    # None where the losses would leave no head, or would be negative.
    head: float | None
    efficiency: float | None
    length_factor: float
    axial_factor: float
    notices: tuple[Message, ...]
    # The paper scales the whole remainder as friction, which gives `efficiency`. This is the
    # efficiency if only the friction of eq. 9 changes, and the rest of the remainder stays.
    wall_efficiency: float | None = None

    @property
    def efficiency_bounds(self) -> tuple[float, float] | None:
        if self.efficiency is None or self.wall_efficiency is None:
            return None
        return min(self.efficiency, self.wall_efficiency), max(
            self.efficiency, self.wall_efficiency
        )

    @property
    def resistance(self) -> float:
        return self.smooth + self.rough

    @property
    def change(self) -> float:
        return self.local_change + self.friction_change

    @property
    def relative_change(self) -> float:
        return self.change / (self.resistance - self.change)


def channel_stretch(turn: float, oval_ratio: float) -> float:
    """The channels' length over a radial stage's: they cross the same radii on a slope.

    >>> round(channel_stretch(45, 0), 2), round(channel_stretch(90, 1), 2)
    (1.41, 1.04)
    """
    return 1 / math.sin(math.radians(turn)) + _OVAL_CHANNELS * oval_ratio * turn / RADIAL


def axial_stretch(turn: float, oval_ratio: float) -> float:
    """The stage's axial length over a radial stage's.

    >>> round(33 * axial_stretch(60, 0), 1), round(axial_stretch(90, 1), 2)
    (49.0, 1.15)
    """
    return 1 + _AXIAL_PER_DEGREE * (RADIAL - turn) + _OVAL_AXIAL * oval_ratio * turn / RADIAL


def predict(stage: Structure, change: Change) -> Prediction:
    old = stage.geometry
    new = change.applied(old)
    before, after = (old.turn, old.oval_ratio), (new.turn, new.oval_ratio)
    longer = change.length_factor or channel_stretch(*after) / channel_stretch(*before)
    taller = change.axial_factor or axial_stretch(*after) / axial_stretch(*before)
    new = replace(
        new,
        channel_length=old.channel_length and old.channel_length * longer,
        axial_length=old.axial_length and old.axial_length * taller,
    )
    local = _local(stage, new) - _local(stage, old)
    smooth_friction = _smooth_friction(stage, new) - _smooth_friction(stage, old)
    # A negative remainder is an error of the data, and is no friction to be scaled.
    rough_friction = max(stage.rough, 0.0) * (longer * _wall_ratio(stage, new) - 1)
    smooth, rough = stage.smooth + local + smooth_friction, stage.rough + rough_friction
    efficiency = _efficiency(stage, smooth + rough) if smooth > 0 else None
    walls = _wall_change(stage, new, smooth_friction + rough_friction)
    point, notices = stage.point, _beyond_study(new, change)
    return Prediction(
        geometry=new,
        local_change=local,
        friction_change=smooth_friction + rough_friction,
        smooth=smooth,
        rough=rough,
        head=efficiency and point.head * efficiency / point.efficiency,
        efficiency=efficiency,
        length_factor=longer,
        axial_factor=taller,
        notices=(*notices, *(() if efficiency else (message("losses-no-prediction"),))),
        wall_efficiency=_efficiency(stage, stage.measured + local + walls),
    )


def _efficiency(stage: Structure, resistance: float) -> float | None:
    point = stage.point
    head = point.theoretical_head - stage.lost_head * resistance / stage.measured
    return point.efficiency * head / point.head if 0 < head < point.theoretical_head else None


def _local(stage: Structure, geometry: Geometry) -> float:
    return total(shape_parts(geometry, geometry.reynolds(stage.velocity, stage.point.viscosity)))


def _wall_change(stage: Structure, new: Geometry, by_paper: float) -> float:
    """Of eq. 9 itself. Without the channels' sizes none is certain, nor more than the paper's."""
    before, after = stage.wall_friction, wall_friction(new, stage.velocity, stage.point.viscosity)
    return 0.0 if before is None or after is None else min(after - before, by_paper, key=abs)


def _smooth_friction(stage: Structure, geometry: Geometry) -> float:
    """A smooth resistance that was given as one number counts as all local."""
    if not stage.computed:
        return 0.0
    return channel_friction(geometry, stage.velocity, stage.point.viscosity).weighted


def _wall_ratio(stage: Structure, new: Geometry) -> float:
    """k·λ/D of eq. 9, new over old."""
    old = stage.geometry
    if (new.section, new.roughness) == (old.section, old.roughness):
        return 1.0
    if old.roughness is None and new.roughness is not None:
        raise PumpbenchError("losses-needs-roughness")

    def per_metre(geometry: Geometry) -> float:
        diameter, darcy = geometry.diameter, 1.0
        # With the roughness unknown, λ is taken to stay as it is.
        if geometry.roughness is not None:
            reynolds = stage.velocity * diameter / stage.point.viscosity
            darcy = elements.friction_factor(reynolds, geometry.roughness / diameter)
        return elements.friction(geometry.shape, darcy, 1.0, diameter)

    return per_metre(new) / per_metre(old)


def _beyond_study(new: Geometry, change: Change) -> list[Message]:
    found = []
    if change.turn is not None and new.turn < _STEEPEST_STUDIED:
        found.append(message("losses-turn-beyond", angle=new.turn))
    if change.oval_ratio and change.oval_ratio < TIGHTEST_BEND:
        found.append(message("losses-oval-tight"))
    if change.oval_ratio and change.oval_ratio > _ROUNDEST_STUDIED:
        found.append(message("losses-oval-beyond"))
    if change.roughness and change.roughness > _ROUGHEST_STUDIED * new.diameter:
        found.append(message("losses-roughness-beyond"))
    return found
