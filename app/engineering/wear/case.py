"""A case of seal wear: its keys, and the study that they ask for."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.engineering.curves import (
    CurveTable,
    DailyFlow,
    Rpm,
    Source,
    StageHead,
    Viscosity,
    between,
    head_on,
)
from processing import water
from processing.messages import Message, PumpbenchError, located, message
from processing.schema import Document, Flag, validate
from processing.units import M3_DAY, PERCENT, RPM
from processing.wear import (
    PAPER_TEST,
    Basis,
    Duty,
    Fit,
    Forecast,
    Life,
    Measurements,
    Moments,
    Sand,
    Seal,
    concentration_by_mass,
    fit_k,
    fit_notices,
    forecast_notices,
    grow,
)

MM, HOUR = 1e-3, 3600.0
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


class _Measured(Document):
    hours: list[_Hours]
    gap_mm: list[_Size]
    error_mm: Annotated[float, between(1e-6, 10)] | None = None


class _Limits(Document):
    gap_mm: _Size | None = None
    head_loss_pct: Annotated[float, between(0.01, 99)] | None = None


class _Variant(_Amount):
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


class WearCase(Document):
    name: str = ""
    note: str = ""
    speed_rpm: Rpm | None = None
    flow_m3day: DailyFlow | None = None
    stage_head_m: StageHead | None = None
    viscosity_m2s: Viscosity = 1e-6
    density_kgm3: Annotated[float, between(500, 2500)] = water.DEFAULT_DENSITY
    k_si: Annotated[float, between(1e-25, 1e-6)] | None = None
    head_feedback: Flag = False
    report_hours: Annotated[list[_Hours], Field(max_length=2000)] = Field(default_factory=list)
    stage: Source = Source()
    curve: CurveTable | None = None
    seal: _Seal
    solids: _Solids
    measured: _Measured | None = None
    limits: _Limits = _Limits()
    variant: Annotated[list[_Variant], Field(max_length=30)] = Field(default_factory=list)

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


@dataclass(frozen=True)
class Outlook:
    """The forecast for the case itself, or for one of its variants."""

    name: str
    # The keys that a variant states.
    differences: dict[str, float]
    forecast: Forecast
    moments: Moments
    # None where that limit is not set.
    to_gap: Life | None
    to_head_loss: Life | None
    notices: list[Message]

    @property
    def horizon(self) -> float:
        """The latest time that anything is said of."""
        lives = (life.time or 0.0 for life in (self.to_gap, self.to_head_loss) if life)
        return max([*self.moments.times.tolist(), *lives])


@dataclass(frozen=True)
class WearStudy:
    case: WearCase
    measured: Measurements | None
    # The case's own comes first.
    outlooks: list[Outlook]
    notices: list[Message]


def study_wear(document: dict[str, Any]) -> WearStudy:
    """Of a case whose curve has been copied in."""
    case = validate(WearCase, document)
    duty, measured = _duty(case), _measurements(case)
    growth, basis = grow(duty), PAPER_TEST
    with located(in_key="measured.gap_mm"):
        if measured:
            measured.check(duty.seal.gap)
            basis = Basis(duty, max(measured.gaps))
        fit = fit_k(growth, measured) if measured and not case.k_si else Fit(case.k_si or 0.0)
    forecast = Forecast(growth, fit)
    outlooks = [_outlook(case, forecast, basis, _Variant())]
    for number, variant in enumerate(case.variant, 1):
        with located(in_key=f"variant[{number}]"):
            varied = Forecast(grow(_varied(case, duty, variant)), _times(fit, variant.k_factor))
        outlooks.append(_outlook(case, varied, basis, variant))
    notices = fit_notices(forecast, measured) if measured else []
    if case.k_si:
        notices.append(message("wear-k-overrides") if measured else message("wear-k-given"))
    elif fit.interval is None:
        notices.append(message("wear-no-uncertainty"))
    return WearStudy(case, measured, outlooks, notices)


def _measurements(case: WearCase) -> Measurements | None:
    given = case.measured
    if given is None:
        return None
    times, gaps = (h * HOUR for h in given.hours), (gap * MM for gap in given.gap_mm)
    return Measurements(tuple(times), tuple(gaps), given.error_mm and given.error_mm * MM)


def _duty(case: WearCase) -> Duty:
    table, head, flow_m3day = case.curve, case.stage_head_m, case.flow_m3day
    speed_rpm = case.speed_rpm or (table and table.speed_rpm)
    if not speed_rpm:
        raise PumpbenchError("engineering-needs-source", in_key="speed_rpm")
    curve = table.head_curve(speed_rpm) if table else None
    if table and table.nominal_flow_m3day and not flow_m3day:
        flow_m3day = table.nominal_flow_m3day * speed_rpm / table.speed_rpm
    flow = flow_m3day and M3_DAY.to_si(flow_m3day)
    if curve:
        with located(in_key="flow_m3day"):
            if flow is None:
                raise PumpbenchError("key-missing")
            on_curve = head_on(curve, flow)
        head = head or on_curve
    elif case.limits.head_loss_pct:
        raise PumpbenchError("wear-needs-curve", in_key="limits.head_loss_pct")
    if head is None:
        raise PumpbenchError("engineering-needs-source", in_key="stage_head_m")
    with located(in_key="seal.gap_mm"):
        seal = Seal(case.seal.radius_mm * MM, case.seal.length_mm * MM, case.seal.gap_mm * MM)
    with located(in_key="solids"):
        concentration = case.solids.concentration(case.solids.density_kgm3, case.density_kgm3)
    sand, speed = Sand(concentration, case.solids.particle_mm * MM), RPM.to_si(speed_rpm)
    with located(in_key="head_feedback"):
        return Duty(seal, sand, speed, head, case.viscosity_m2s, flow, curve, case.head_feedback)


def _varied(case: WearCase, base: Duty, variant: _Variant) -> Duty:
    """With no flow of its own, it works at the similar point: flow as speed, head as its square."""
    speed = RPM.to_si(variant.speed_rpm) if variant.speed_rpm else base.speed
    ratio = speed / base.speed
    flow, head = base.flow and base.flow * ratio, base.head * ratio**2
    curve = base.curve and base.curve.scaled(ratio, ratio**2)
    if variant.flow_m3day:
        similar, flow = flow, M3_DAY.to_si(variant.flow_m3day)
        if curve and similar:
            head *= head_on(curve, flow) / head_on(curve, similar)
        elif not (variant.stage_head_m or math.isclose(flow, similar or 0.0, rel_tol=0.005)):
            raise PumpbenchError("wear-flow-needs-curve")
    sizes = {
        name: size * MM
        for name in ("radius", "length", "gap")
        if (size := getattr(variant, f"{name}_mm"))
    }
    sand = replace(base.sand, particle=(variant.particle_mm or case.solids.particle_mm) * MM)
    if variant.stated:
        amount = variant.concentration(case.solids.density_kgm3, case.density_kgm3)
        sand = replace(sand, concentration=amount)
    head, viscosity = variant.stage_head_m or head, variant.viscosity_m2s or base.viscosity
    seal = replace(base.seal, **sizes)
    return Duty(seal, sand, speed, head, viscosity, flow, curve, base.feedback)


def _times(fit: Fit, factor: float) -> Fit:
    interval = fit.interval and (fit.interval[0] * factor, fit.interval[1] * factor)
    return Fit(fit.k * factor, fit.uncertainty and fit.uncertainty * factor, interval)


def _outlook(case: WearCase, forecast: Forecast, basis: Basis, variant: _Variant) -> Outlook:
    gap, loss = case.limits.gap_mm, case.limits.head_loss_pct
    outlook = Outlook(
        name=variant.name,
        differences=variant.model_dump(exclude={"name"}, exclude_defaults=True),
        forecast=forecast,
        moments=forecast.at([hours * HOUR for hours in case.hours]),
        to_gap=forecast.to_gap(gap * MM) if gap else None,
        to_head_loss=forecast.to_head_loss(PERCENT.to_si(loss)) if loss else None,
        notices=[],
    )
    return replace(outlook, notices=forecast_notices(forecast, basis, outlook.horizon))
