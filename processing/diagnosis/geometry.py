"""What is measured on a pump, what calibration adjusts, and what wears."""

import math
from dataclasses import dataclass
from enum import StrEnum

from processing import water
from processing.diagnosis.solver import Values
from processing.messages import PumpbenchError, located

_MOST_BLOCKAGE = 0.8


class Part(StrEnum):
    FRONT_SEAL = "front-seal"
    GLAND = "gland"
    BLADES = "blades"


@dataclass(frozen=True)
class Edge:
    """Where a channel begins or ends. The blade's angle is from the tangent."""

    radius: float
    height: float
    angle: float


@dataclass(frozen=True)
class Cascade:
    """The channels of an impeller or a diffuser. Radius, height and angle change evenly."""

    inlet: Edge
    outlet: Edge
    blades: int
    thickness: float
    # Along the channel. Needed where it does not lie in a plane, as in a mixed-flow stage.
    length: float | None = None

    def __post_init__(self) -> None:
        for edge in (self.inlet, self.outlet):
            pitch = math.tau * edge.radius * math.sin(edge.angle) / self.blades
            if self.thickness > _MOST_BLOCKAGE * pitch:
                raise PumpbenchError("diagnosis-blocked", thickness=self.thickness, pitch=pitch)
        across = abs(self.outlet.radius - self.inlet.radius)
        if self.length is None and across == 0:
            raise PumpbenchError("diagnosis-no-length")
        if self.length is not None and self.length < across:
            raise PumpbenchError("diagnosis-short-channel", value=self.length, limit=across)


@dataclass(frozen=True)
class Annulus:
    """A slit seal or a plain bearing. The gap is radial."""

    radius: float
    length: float
    gap: float

    def __post_init__(self) -> None:
        if self.gap > self.radius / 10:
            raise PumpbenchError("diagnosis-wide-gap", gap=self.gap, radius=self.radius)


@dataclass(frozen=True)
class Gland:
    shaft_radius: float
    ring_thickness: float
    rings: int
    # The difference that presses the packing against the shaft.
    pressure: float
    sliding_friction: float = 0.06
    static_friction: float = 0.05


@dataclass(frozen=True)
class Stage:
    impeller: Cascade
    diffuser: Cascade
    front_seal: Annulus
    hub_seal: Annulus
    roughness: float
    # Between a shroud and the wall beside it.
    side_gap: float

    def __post_init__(self) -> None:
        rim = self.impeller.outlet.radius
        inner = {
            "impeller": self.impeller.inlet.radius,
            "front_seal": self.front_seal.radius,
            "hub_seal": self.hub_seal.radius,
        }
        for key, radius in inner.items():
            if radius >= rim:
                with located(in_key=key):
                    raise PumpbenchError("diagnosis-beyond-rim", value=radius, limit=rim)
        lowest = min(e.height for c in (self.impeller, self.diffuser) for e in (c.inlet, c.outlet))
        if self.roughness > lowest / 4:
            raise PumpbenchError("diagnosis-too-rough", roughness=self.roughness, height=lowest)


@dataclass(frozen=True)
class Liquid:
    density: float = water.DEFAULT_DENSITY
    # Kinematic.
    viscosity: float = 1.0e-6


@dataclass(frozen=True)
class Tuning:
    """Factors on the terms that geometry alone does not fix. At 1 the model is uncalibrated."""

    slip: Values = 1.0
    outlet_area: Values = 1.0
    shock_free_flow: Values = 1.0
    shock: Values = 1.0
    channel_losses: Values = 1.0
    diffusion: Values = 1.0
    disk: Values = 1.0
    recirculation: Values = 1.0


@dataclass(frozen=True)
class Wear:
    # Added to the front seal's gap.
    seal_gap: Values = 0.0
    # The share of the pressure on the gland's packing that is lost.
    gland: Values = 0.0
    # The share of their thickness that blades and vanes have lost.
    blades: Values = 0.0
