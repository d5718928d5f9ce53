"""The keys of a case of seal wear."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.engineering.curves import CurveTable, DailyFlow, Rpm, Source, StageHead, Viscosity, between
from processing import water
from processing.messages import PumpbenchError
from processing.schema import Document, Flag
from processing.units import PERCENT
from processing.wear import concentration_by_mass

CONCENTRATION_KEYS = ("concentration_kgm3", "concentration_mgl", "volume_pct", "mass_pct")
_Size = Annotated[float, between(0.001, 1000)]
_Hours = Annotated[float, between(0, 1e6)]
_Percent = Annotated[float, between(0, 70)]


class _Seal(Document):
    radius_mm: _Size
    length_mm: _Size
    gap_mm: _Size


class _Amount(Document):
    concentration_kgm3: Annotated[float, between(0, 2000)] | None = None
    concentration_mgl: Annotated[float, between(0, 2e6)] | None = None
    volume_pct: _Percent | None = None
    mass_pct: _Percent | None = None

    @property
    def stated(self) -> int:
        return sum(getattr(self, key) is not None for key in CONCENTRATION_KEYS)

    def concentration(self, solids_density: float, liquid_density: float) -> float:
        if self.stated != 1:
            raise PumpbenchError("keys-one-of", keys=", ".join(CONCENTRATION_KEYS))
        if self.mass_pct is not None:
            share = PERCENT.to_si(self.mass_pct)
            return concentration_by_mass(share, solids_density, liquid_density)
        if self.volume_pct is not None:
            return PERCENT.to_si(self.volume_pct) * solids_density
        return self.concentration_kgm3 or (self.concentration_mgl or 0.0) / 1000


class _Solids(_Amount):
    particle_mm: Annotated[float, between(0.0001, 100)]
    density_kgm3: Annotated[float, between(500, 20_000)] = 2200.0


class Conditions(Document):
    """A seal, its sand and its duty: those of the forecast, or those of a test."""

    speed_rpm: Rpm | None = None
    flow_m3day: DailyFlow | None = None
    stage_head_m: StageHead | None = None
    viscosity_m2s: Viscosity = 1e-6
    density_kgm3: Annotated[float, between(500, 2500)] = water.DEFAULT_DENSITY
    curve: CurveTable | None = None
    seal: _Seal
    solids: _Solids


class _Measured(Document):
    hours: list[_Hours]
    gap_mm: list[_Size]
    error_mm: Annotated[float, between(1e-6, 10)] | None = None
    # None means the case's own.
    conditions: Conditions | None = None


class _Limits(Document):
    gap_mm: _Size | None = None
    head_loss_pct: Annotated[float, between(0.01, 99)] | None = None


class Variant(_Amount):
    """What it does not state is as in the case."""

    name: str = ""
    speed_rpm: Rpm | None = None
    flow_m3day: DailyFlow | None = None
    stage_head_m: StageHead | None = None
    viscosity_m2s: Viscosity | None = None
    radius_mm: _Size | None = None
    length_mm: _Size | None = None
    gap_mm: _Size | None = None
    particle_mm: Annotated[float, between(0.0001, 100)] | None = None
    k_factor: Annotated[float, between(1e-6, 1e3)] = 1.0


class WearCase(Conditions):
    name: str = ""
    note: str = ""
    k_si: Annotated[float, between(1e-25, 1e-6)] | None = None
    head_feedback: Flag = False
    report_hours: Annotated[list[_Hours], Field(max_length=2000)] = Field(default_factory=list)
    stage: Source = Source()
    measured: _Measured | None = None
    limits: _Limits = _Limits()
    variant: Annotated[list[Variant], Field(max_length=30)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _is_enough(self) -> Self:
        if self.k_si is None and self.measured is None:
            raise PumpbenchError("wear-needs-k", in_key="k_si")
        if not (self.report_hours or self.measured):
            raise PumpbenchError("key-missing", in_key="report_hours")
        return self

    @property
    def hours(self) -> list[float]:
        return self.report_hours or sorted(set(self.measured.hours if self.measured else ()))
