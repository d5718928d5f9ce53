"""A stage with smooth channels as a network of elements (Stasyuk et al., eq. 6)."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from processing.losses import elements
from processing.losses.elements import TIGHTEST_BEND, Section
from processing.messages import PumpbenchError

RADIAL = 90.0
# Table 1: expansions and contractions are 0.10 higher at 60° and at 45° than in the radial stage.
_DIAGONAL_EXTRA, _FULLY_DIAGONAL = 0.10, 60.0


class ElementKind(StrEnum):
    SHARP_TURN = "sharp-turn"
    ROUNDED_TURN = "rounded-turn"
    EXPANSION = "expansion"
    CONTRACTION = "contraction"
    FRICTION = "friction"
    GIVEN = "given"


@dataclass(frozen=True)
class Factors:
    """The k of eq. 6. The paper lists none; these are inferred from its tables 1 and 2."""

    inlet_turn: float = 1.0
    sharp_turn: float = 0.615
    return_turn: float = 0.8
    outlet_turn: float = 1.0
    oval_turn: float = 0.51
    diagonal_passage: float = 1.0
    channel_friction: float = 1.0


@dataclass(frozen=True)
class Part:
    """An element in its place. Its resistance refers to the stage's mean velocity."""

    # The name of a field of `Factors`, or an `ElementKind` for an element that the user added.
    role: str
    resistance: float
    factor: float = 1.0
    name: str = ""
    # Idelchik's k_Re·C₁.
    correction: float = 1.0

    @property
    def weighted(self) -> float:
        return self.factor * self.correction * self.resistance

    @property
    def is_friction(self) -> bool:
        return self.role in ("channel_friction", ElementKind.FRICTION)


@dataclass(frozen=True)
class Geometry:
    # The mean flow area of all the channels together, and their mean axial width.
    area: float
    width: float
    # δ₁ = δ₂₁ = δ₂₂ = δ₃, in degrees.
    turn: float = RADIAL
    # r/b of the bends δ₁, δ₂₂ and δ₃.
    bend_ratio: float = 1.0
    # r/b of the whole peripheral turn; zero unless the stage is oval.
    oval_ratio: float = 0.0
    section: Section = Section.RECTANGULAR
    channels: int | None = None
    # Of an impeller's channel and a diffuser's together.
    channel_length: float | None = None
    roughness: float | None = None
    axial_length: float | None = None
    factors: Factors = field(default_factory=Factors)
    # Whether the turns take Idelchik's factors for the Reynolds number and the ratio of the sides.
    corrected: bool = False

    def reynolds(self, velocity: float, viscosity: float) -> float | None:
        return None if self.channels is None else velocity * self.diameter / viscosity

    def correction(self, reynolds: float | None, *, sharp: bool) -> float:
        if not (self.corrected and reynolds):
            return 1.0
        # The turns lie in the meridional plane, and so does the width.
        sides = self._channel_area / self.width**2
        return elements.reynolds_factor(reynolds) * elements.side_factor(sides, sharp=sharp)

    @property
    def side_ratio(self) -> float:
        ratio = self.width**2 / self._channel_area
        return min(ratio, 1 / ratio)

    @property
    def diameter(self) -> float:
        return elements.hydraulic_diameter(self.section, self._channel_area, self.side_ratio)

    @property
    def shape(self) -> float:
        return elements.shape_factor(self.section, self.side_ratio)

    @property
    def _channel_area(self) -> float:
        if self.channels is None:
            raise PumpbenchError("losses-needs-channels")
        return self.area / self.channels


def referred(resistance: float, own_area: float, mean_area: float) -> float:
    """From the velocity in an element to the stage's mean velocity.

    >>> referred(0.5, own_area=1.0, mean_area=2.0)
    2.0
    """
    return resistance * (mean_area / own_area) ** 2


def total(parts: list[Part] | tuple[Part, ...]) -> float:
    """Σ kᵢ·ζᵢ (eq. 6).

    >>> total([Part("given", 2.0, factor=0.5), Part("given", 0.25)])
    1.25
    """
    return sum(part.weighted for part in parts)


def shape_parts(geometry: Geometry, reynolds: float | None = None) -> list[Part]:
    """The local resistances that follow from the stage's meridional shape."""
    factors = geometry.factors
    bend = elements.rounded_turn(geometry.turn, geometry.bend_ratio)
    rounded = geometry.correction(reynolds, sharp=False)
    parts = [
        Part("inlet_turn", bend, factors.inlet_turn, correction=rounded),
        *_periphery(geometry, bend, reynolds),
        Part("outlet_turn", bend, factors.outlet_turn, correction=rounded),
    ]
    if extra := float(np.interp(geometry.turn, (_FULLY_DIAGONAL, RADIAL), (_DIAGONAL_EXTRA, 0))):
        parts.append(Part("diagonal_passage", extra, factors.diagonal_passage))
    return parts


def _periphery(geometry: Geometry, bend: float, reynolds: float | None) -> list[Part]:
    factors = geometry.factors
    sharp, rounded = (geometry.correction(reynolds, sharp=own) for own in (True, False))
    cornered = [
        Part(
            "sharp_turn", elements.sharp_turn(geometry.turn), factors.sharp_turn, correction=sharp
        ),
        Part("return_turn", bend, factors.return_turn, correction=rounded),
    ]
    if geometry.oval_ratio < TIGHTEST_BEND:
        return cornered
    whole_turn = elements.rounded_turn(2 * geometry.turn, geometry.oval_ratio)
    oval = [Part("oval_turn", whole_turn, factors.oval_turn, correction=rounded)]
    # The two sets of factors are inferred apart; rounding a corner cannot add resistance.
    return min(oval, cornered, key=total)


def channel_friction(geometry: Geometry, velocity: float, viscosity: float) -> Part:
    """Of the channels, were they smooth."""
    if geometry.channel_length is None:
        raise PumpbenchError("losses-needs-length")
    darcy = elements.friction_factor(velocity * geometry.diameter / viscosity)
    resistance = elements.friction(
        geometry.shape, darcy, geometry.channel_length, geometry.diameter
    )
    return Part("channel_friction", resistance, geometry.factors.channel_friction)


def wall_friction(geometry: Geometry, velocity: float, viscosity: float) -> float | None:
    """Eq. 9 as it stands, for the channels as rough as they are; None without their sizes."""
    reynolds = geometry.reynolds(velocity, viscosity)
    if reynolds is None or geometry.channel_length is None:
        return None
    darcy = elements.friction_factor(reynolds, (geometry.roughness or 0.0) / geometry.diameter)
    return elements.friction(geometry.shape, darcy, geometry.channel_length, geometry.diameter)
