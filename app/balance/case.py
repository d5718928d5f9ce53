"""A study as its user writes it: a case file, or the same keys kept in the archive."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from app.files.text import read_toml
from app.wording import UserError, _
from processing.balance import Step
from processing.balance.study import USUAL_REBUILD
from processing.messages import PumpbenchError, located
from processing.schema import Document, Number, Whole, validate
from processing.water import DEFAULT_DENSITY

EXAMPLE_CASE = Path(__file__).parents[1] / "examples" / "balance.toml"
GAUGES = ("diffuser", "grid")

_Signed = Annotated[Number, Field(ge=-1e9, le=1e9)]
_Size = Annotated[Number, Field(ge=0, le=1e7)]
_Positive = Annotated[Number, Field(ge=1e-6, le=1e7)]
_Rpm = Annotated[Number, Field(ge=10, le=30_000)]
_Density = Annotated[Number, Field(ge=500, le=2500)]
_Percent = Annotated[Number, Field(ge=0, le=100)]
_Millimetres = Annotated[Number, Field(ge=1, le=2000)]
_Rows = Field(min_length=1, max_length=200)
_Sizes = Annotated[tuple[_Size, ...], _Rows]
_Values = Annotated[tuple[_Signed, ...], _Rows]


class Columns(Document):
    """Its lists are the columns of one table."""

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        lengths = {key: len(value) for key, value in self if isinstance(value, tuple)}
        first, expected = next(iter(lengths.items()))
        for key, count in lengths.items():
            if count != expected:
                problem = _("values: {count}, but {other} has {expected}")
                raise UserError(problem, count=count, other=first, expected=expected, in_key=key)
        return self


class Series(Columns):
    flow_m3day: _Sizes
    # Where the run's differ from the study's; `speeds_rpm` gives each point its own.
    speed_rpm: _Rpm | None = None
    speeds_rpm: tuple[_Rpm, ...] | None = None
    density_kgm3: _Density | None = None


class Characteristic(Series):
    head_m: _Values
    power_w: Annotated[tuple[_Positive, ...], _Rows]
    interstage_drop_kpa: _Values | None = None


class FixedCharacteristic(Characteristic):
    leakage_m3day: _Sizes | None = None
    seal_drop_kpa: _Values | None = None


class Moments(Series):
    diffuser_nm: _Values | None = None
    grid_nm: _Values | None = None
    # In place of a moment: the gauge's own signal, with its zero before and after the run.
    diffuser_signal: _Values | None = None
    diffuser_tare: _Signed | None = None
    diffuser_zero_after: _Signed | None = None
    grid_signal: _Values | None = None
    grid_tare: _Signed | None = None
    grid_zero_after: _Signed | None = None

    @model_validator(mode="after")
    def _check_gauges(self) -> Self:
        for gauge in GAUGES:
            moment, signal, tare, after = (
                getattr(self, f"{gauge}_{key}") for key in ("nm", "signal", "tare", "zero_after")
            )
            if (moment and signal) or (gauge == "diffuser" and not (moment or signal)):
                raise PumpbenchError("keys-one-of", keys=f"{gauge}_nm, {gauge}_signal")
            if tare is None and (signal or after is not None):
                raise PumpbenchError("key-missing", in_key=f"{gauge}_tare")
        return self


class Lever(Columns):
    mass_kg: _Sizes
    signal: _Values
    lever_mm: _Millimetres


class Leakage(Columns):
    drop_kpa: _Sizes
    leakage_m3day: _Sizes


class Friction(Document):
    dry_w: _Size | None = None
    # Each as measured in water, the dry friction included.
    dummy_disk_w: _Size | None = None
    paraffin_w: _Size | None = None
    speed_rpm: _Rpm | None = None
    density_kgm3: _Density | None = None


class RimShape(Document):
    outer_diameter_mm: _Millimetres
    inner_diameter_mm: _Millimetres | None = None
    angle_deg: Annotated[Number, Field(ge=0, le=90)] = 0.0
    width_mm: _Positive | None = None
    friction_factor: Annotated[Number, Field(gt=0, le=1)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        inner = self.inner_diameter_mm or self.outer_diameter_mm
        if inner > self.outer_diameter_mm:
            bound = f"≤ {self.outer_diameter_mm:g}"
            raise PumpbenchError("expected-bound", bound=bound, in_key="inner_diameter_mm")
        is_cone = inner < self.outer_diameter_mm
        if is_cone != (self.angle_deg >= 0.01) or is_cone == (self.width_mm is not None):
            raise UserError(
                _("a conical rim takes inner_diameter_mm and angle_deg, a cylindrical one width_mm")
            )
        return self


class Uncertainty(Document):
    """At 95 %, for typed-in data. An instrument's share of its reading is the same in every run."""

    flow_pct: _Percent = 0.5
    head_pct: _Percent = 0.5
    power_pct: _Percent = 0.5
    moment_pct: _Percent = 1.0
    leakage_pct: _Percent = 3.0
    friction_pct: _Percent = 3.0
    # Of each value on its own, as a share of the largest in its column.
    scatter_pct: _Percent = 0.1
    # Of the power of an assembly that is built anew. It holds for recorded runs too.
    rebuild_pct: _Percent = 100 * USUAL_REBUILD


class Plan(Document):
    """For runs on a stand."""

    stages: Annotated[Whole, Field(ge=1, le=100)]
    stages_between_taps: Annotated[Whole, Field(ge=1, le=100)]
    top_flow_m3day: Annotated[Number, Field(ge=1, le=1e5)]
    points: Annotated[Whole, Field(ge=5, le=41)] = 11
    lever_mm: _Millimetres = 100.0
    diffuser_weights_kg: Annotated[tuple[_Positive, ...], _Rows] = (0.25, 0.5, 0.75, 1.0)
    grid_weights_kg: Annotated[tuple[_Positive, ...], _Rows] = (0.01, 0.02, 0.03, 0.04)
    rotation: Literal["right", "left"] = "right"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.stages_between_taps > self.stages:
            bound = f"≤ {self.stages}"
            raise PumpbenchError("expected-bound", bound=bound, in_key="stages_between_taps")
        return self


class Case(Document):
    format: Literal[1] = 1
    name: str = ""
    stage: str = ""
    notes: str = ""
    speed_rpm: _Rpm
    density_kgm3: _Density = DEFAULT_DENSITY
    seal_diameter_mm: _Millimetres | None = None
    working_range_m3day: tuple[_Size, _Size] | None = None
    washer_contact_pct: _Percent | None = None
    lift_flow_m3day: _Positive | None = None
    friction: Friction = Friction()
    rim: RimShape | None = None
    fixed: FixedCharacteristic | None = None
    fixed_swapped: FixedCharacteristic | None = None
    floating: Characteristic | None = None
    floating_swapped: Characteristic | None = None
    seal_leakage: Leakage | None = None
    interstage_leakage: Leakage | None = None
    moments: Moments | None = None
    fixed_moments: Moments | None = None
    diffuser_gauge: Lever | None = None
    grid_gauge: Lever | None = None
    uncertainty: Uncertainty = Uncertainty()
    plan: Plan | None = None
    # The UUID of each recorded run. A run takes the place of what is typed in for its step.
    runs: dict[Step, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.working_range_m3day and self.working_range_m3day[0] >= self.working_range_m3day[1]:
            raise PumpbenchError("range-order", in_key="working_range_m3day")
        return self


def case_from(document: dict[str, Any]) -> Case:
    return validate(Case, document)


def read_case(path: Path) -> dict[str, Any]:
    """Checked, and named after its file unless it has a name of its own."""
    with located(in_file=str(path)):
        document = read_toml(path)
        return document | {"name": case_from(document).name.strip() or path.stem}
