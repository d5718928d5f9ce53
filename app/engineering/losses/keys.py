"""The keys of a case of hydraulic losses."""

from typing import Annotated

from pydantic import Field

from app.engineering.curves import CurveTable, DailyFlow, Rpm, Source, StageHead, Viscosity, between
from processing.losses import ElementKind, Factors, Section
from processing.losses.network import RADIAL
from processing.messages import PumpbenchError
from processing.schema import Document, Flag, Name, Whole

_Area = Annotated[float, between(0.1, 1e7)]
_Size = Annotated[float, between(0.01, 1e4)]
_Factor = Annotated[float, between(0, 100)]
_Turn = Annotated[float, between(5, 90)]
_Ratio = Annotated[float, between(0, 20)]
_Roughness = Annotated[float, between(0, 5000)]
_Product = Annotated[float, between(0.01, 1)]


class _Stage(Source):
    flow_m3day: DailyFlow | None = None
    head_m: StageHead | None = None
    efficiency_pct: Annotated[float, between(0.1, 100)] | None = None
    efficiency_product: _Product | None = None
    balance_study: Name | None = None
    channel_area_mm2: _Area
    channel_width_mm: _Size
    smooth_resistance: Annotated[float, Field(strict=True, gt=0, le=1e4)] | None = None
    viscosity_m2s: Viscosity = 1e-6
    # Stages of one diameter are joined by a line when they are compared.
    diameter_mm: _Size | None = None


class _Geometry(Document):
    turn_deg: _Turn = RADIAL
    bend_ratio: _Ratio = 1.0
    oval_ratio: _Ratio = 0.0
    section: Section = Section.RECTANGULAR
    channels: Annotated[Whole, Field(ge=1, le=200)] | None = None
    channel_length_mm: _Size | None = None
    roughness_um: _Roughness | None = None
    axial_length_mm: _Size | None = None
    turn_corrections: Flag | None = None


class _Factors(Document):
    inlet_turn: _Factor = Factors.inlet_turn
    sharp_turn: _Factor = Factors.sharp_turn
    return_turn: _Factor = Factors.return_turn
    outlet_turn: _Factor = Factors.outlet_turn
    oval_turn: _Factor = Factors.oval_turn
    diagonal_passage: _Factor = Factors.diagonal_passage
    channel_friction: _Factor = Factors.channel_friction


class Element(Document):
    kind: ElementKind
    name: str = ""
    factor: _Factor = 1.0
    area_mm2: _Area | None = None
    to_area_mm2: _Area | None = None
    angle_deg: Annotated[float, between(1, 180)] | None = None
    radius_ratio: _Ratio | None = None
    length_mm: _Size | None = None
    diameter_mm: _Size | None = None
    resistance: Annotated[float, between(0, 1e4)] | None = None


class _Change(Document):
    name: str = ""
    turn_deg: _Turn | None = None
    oval_ratio: _Ratio | None = None
    roughness_um: _Roughness | None = None
    section: Section | None = None
    length_factor: Annotated[float, between(0.1, 20)] | None = None
    axial_factor: Annotated[float, between(0.1, 20)] | None = None


class Compared(Document):
    """Another stage's figures, copied from its study or typed in."""

    name: str = ""
    channel_width_mm: _Size
    zeta_measured: Annotated[float, Field(strict=True, gt=0, le=1e9)]
    zeta_smooth: Annotated[float, between(0, 1e9)]
    diameter_mm: _Size | None = None

    @property
    def rough_share(self) -> float:
        return 1 - self.zeta_smooth / self.zeta_measured


class BalanceCopy(Document):
    """What a balance study gave, kept so that the case opens the same whatever happens to it."""

    study: Name
    flow_m3day: DailyFlow
    speed_rpm: Rpm | None = None
    efficiency_product: _Product
    simulated: Flag = False


class LossesCase(Document):
    name: str = ""
    note: str = ""
    stage: _Stage
    curve: CurveTable | None = None
    balance: BalanceCopy | None = None
    geometry: _Geometry = _Geometry()
    factors: _Factors = _Factors()
    element: Annotated[list[Element], Field(max_length=100)] = Field(default_factory=list)
    change: Annotated[list[_Change], Field(max_length=30)] = Field(default_factory=list)
    compared: Annotated[list[Compared], Field(max_length=50)] = Field(default_factory=list)

    @property
    def is_corrected(self) -> bool:
        """Factors k that a case has calibrated already hold what the corrections would add."""
        stated = self.geometry.turn_corrections
        return not self.factors.model_fields_set if stated is None else stated

    @property
    def flow_m3day(self) -> float:
        flow = self.stage.flow_m3day or (self.curve and self.curve.nominal_flow_m3day)
        if not flow:
            raise PumpbenchError("engineering-needs-source", in_key="stage.flow_m3day")
        return flow
