"""The measured resistance of a stage, split into a smooth and a rough part (eqs. 1 to 7)."""

from dataclasses import dataclass
from enum import StrEnum

from processing.losses.network import (
    ElementKind,
    Geometry,
    Part,
    channel_friction,
    shape_parts,
    total,
    wall_friction,
)
from processing.messages import Message, PumpbenchError, message
from processing.units import GRAVITY

DEFAULT_PRODUCT = 0.9
_USUAL_PRODUCTS = (0.85, 0.95)
_NARROW, _WIDE = 4e-3, 19e-3
# For the elements as they are, and with the factor for the Reynolds number.
_LOWEST_REYNOLDS, _LOWEST_CORRECTED = 1e4, 3e3
_LARGE_REMAINDER = 2.0


class Zone(StrEnum):
    NARROW = "narrow"
    INTERMEDIATE = "intermediate"
    WIDE = "wide"


class Advice(StrEnum):
    POLISH = "polish"
    BOTH = "both"
    RESHAPE = "reshape"


@dataclass(frozen=True)
class OperatingPoint:
    flow: float
    head: float
    efficiency: float
    # Of volumetric and mechanical efficiency.
    product: float = DEFAULT_PRODUCT
    viscosity: float = 1e-6

    def __post_init__(self) -> None:
        if self.efficiency >= self.product:
            raise PumpbenchError("losses-efficiency", value=self.efficiency, limit=self.product)

    @property
    def theoretical_head(self) -> float:
        return self.head + head_loss(self.head, self.efficiency, self.product)


def head_loss(head: float, efficiency: float, product: float) -> float:
    """H·(η_v·η_m/η − 1), m (eq. 2).

    >>> round(head_loss(head=5.1, efficiency=0.54, product=0.9), 3)
    3.4
    """
    return head * (product / efficiency - 1)


def resistance(lost_head: float, velocity: float) -> float:
    """2g·ΔH/v² (eq. 4).

    >>> round(resistance(lost_head=3.4, velocity=2.0), 2)
    16.67
    """
    return 2 * GRAVITY * lost_head / velocity**2


def zone_of(width: float) -> Zone:
    """
    >>> [zone_of(mm / 1000).value for mm in (4, 4.1, 18.9, 19)]
    ['narrow', 'intermediate', 'intermediate', 'wide']
    """
    width = round(width, 12)
    return Zone.NARROW if width <= _NARROW else Zone.WIDE if width >= _WIDE else Zone.INTERMEDIATE


@dataclass(frozen=True)
class Structure:
    point: OperatingPoint
    geometry: Geometry
    # The terms of eq. 6, or one term where the smooth resistance is given.
    parts: tuple[Part, ...]
    computed: bool

    @property
    def velocity(self) -> float:
        return self.point.flow / self.geometry.area

    @property
    def reynolds(self) -> float | None:
        return self.geometry.reynolds(self.velocity, self.point.viscosity)

    @property
    def wall_friction(self) -> float | None:
        return wall_friction(self.geometry, self.velocity, self.point.viscosity)

    @property
    def lost_head(self) -> float:
        return self.point.theoretical_head - self.point.head

    @property
    def measured(self) -> float:
        return resistance(self.lost_head, self.velocity)

    @property
    def smooth(self) -> float:
        return total(self.parts)

    @property
    def rough(self) -> float:
        """The remainder (eq. 7). Never clipped: a negative one is a warning about the data."""
        return self.measured - self.smooth

    @property
    def rough_share(self) -> float:
        return self.rough / self.measured

    @property
    def zone(self) -> Zone:
        return zone_of(self.geometry.width)

    @property
    def advice(self) -> Advice | None:
        """The zone's, unless this stage's own figures speak against it."""
        if self.rough < 0:
            return None
        mostly_rough = self.rough_share > 0.5
        if self.zone is Zone.NARROW and mostly_rough:
            return Advice.POLISH
        if self.zone is Zone.WIDE and not mostly_rough:
            return Advice.RESHAPE
        return Advice.BOTH

    @property
    def notices(self) -> list[Message]:
        found = []
        if self.rough < 0:
            found.append(message("losses-negative", value=self.smooth, limit=self.measured))
        elif self.zone is not Zone.INTERMEDIATE and self.advice is Advice.BOTH:
            found.append(message("losses-unlike-zone", share=self.rough_share))
        if not _USUAL_PRODUCTS[0] <= self.point.product <= _USUAL_PRODUCTS[1]:
            found.append(message("losses-product-unusual", product=self.point.product))
        if (walls := self.wall_friction) and self.rough > _LARGE_REMAINDER * walls:
            found.append(message("losses-remainder-large", ratio=self.rough / walls))
        lowest = _LOWEST_CORRECTED if self.geometry.corrected else _LOWEST_REYNOLDS
        if self.reynolds is not None and self.reynolds < lowest:
            found.append(message("losses-low-reynolds", reynolds=self.reynolds))
        return found


def analyse(
    point: OperatingPoint,
    geometry: Geometry,
    added: tuple[Part, ...] = (),
    smooth: float | None = None,
) -> Structure:
    """`added` are the elements beside the turns and the channels; `smooth` replaces them all."""
    if smooth is not None:
        return Structure(point, geometry, (Part(ElementKind.GIVEN, smooth),), computed=False)
    velocity = point.flow / geometry.area
    rubbing = channel_friction(geometry, velocity, point.viscosity)
    turns = shape_parts(geometry, geometry.reynolds(velocity, point.viscosity))
    return Structure(point, geometry, (*turns, *added, rubbing), computed=True)
