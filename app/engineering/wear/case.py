"""A case of seal wear: the study that its keys ask for."""

import math
from dataclasses import dataclass, replace
from typing import Any

from app.engineering.curves import (
    head_on,
)
from app.engineering.wear.keys import CONCENTRATION_KEYS as CONCENTRATION_KEYS
from app.engineering.wear.keys import Conditions, Variant
from app.engineering.wear.keys import WearCase as WearCase
from app.files.stages import EXAMPLES
from app.files.text import read_toml
from app.wording.language import N_, catalogue
from processing.messages import Message, PumpbenchError, located, message
from processing.schema import validate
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
    fit_k,
    fit_notices,
    forecast_notices,
    grow,
)

MM, HOUR = 1e-3, 3600.0
EXAMPLE_NOTE = N_("The paper's test. The head curve is illustrative, through its one stated point.")
# The paper's, and how many times a fitted K may differ from it before that is said.
_PAPER_K, _UNUSUAL_K = 3.8e-13, 20.0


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
    # Under the conditions of the measurements, where those are not the case's own.
    test: Forecast | None = None

    @property
    def tested(self) -> Forecast:
        """What the measured gaps are to be compared with."""
        return self.test or self.outlooks[0].forecast


def conditions_of(document: dict[str, Any]) -> dict[str, Any]:
    return {key: document[key] for key in Conditions.model_fields if key in document}


def are_complete(conditions: dict[str, Any]) -> bool:
    try:
        _duty(validate(Conditions, conditions), feedback=False)
    except PumpbenchError:
        return False
    return True


def with_test_conditions(document: dict[str, Any]) -> dict[str, Any]:
    """A copy of the example that an earlier program saved holds the paper's gaps, but not what
    they were measured under. Whatever else was edited in it, they get the paper's conditions.
    """
    measured = document.get("measured")
    is_copy = document.get("note") in (EXAMPLE_NOTE, catalogue("ru").get(EXAMPLE_NOTE))
    if not (is_copy and isinstance(measured, dict)) or "conditions" in measured:
        return document
    papers = read_toml(EXAMPLES / "wear-5a-320.toml")["measured"]
    if any(measured.get(key) != papers[key] for key in ("hours", "gap_mm")):
        return document
    return document | {"measured": papers | measured}


def with_fixed_conditions(document: dict[str, Any]) -> dict[str, Any]:
    """Measured gaps get their own copy of the case's conditions, which no later edit moves."""
    document = with_test_conditions(document)
    measured, own = document.get("measured"), conditions_of(document)
    if not isinstance(measured, dict) or "conditions" in measured or not are_complete(own):
        return document
    return document | {"measured": measured | {"conditions": own}}


def study_wear(document: dict[str, Any]) -> WearStudy:
    """Of a case whose curve has been copied in."""
    case = validate(WearCase, with_test_conditions(document))
    if case.limits.head_loss_pct and not case.curve:
        raise PumpbenchError("wear-needs-curve", in_key="limits.head_loss_pct")
    duty, measured = _duty(case, feedback=case.head_feedback), _measurements(case)
    growth = tested = grow(duty)
    if (apart := _test_duty(case)) and apart != duty:
        tested = grow(apart)
    basis = PAPER_TEST
    with located(in_key="measured.gap_mm"):
        if measured:
            measured.check(tested.duty.seal.gap)
            basis = Basis(tested.duty, max(measured.gaps))
        fit = fit_k(tested, measured) if measured and not case.k_si else Fit(case.k_si or 0.0)
    forecast, test = Forecast(growth, fit), None if tested is growth else Forecast(tested, fit)
    outlooks = [_outlook(case, forecast, basis, Variant())]
    for number, variant in enumerate(case.variant, 1):
        with located(in_key=f"variant[{number}]"):
            varied = Forecast(grow(_varied(case, duty, variant)), _times(fit, variant.k_factor))
        outlooks.append(_outlook(case, varied, basis, variant))
    notices = fit_notices(test or forecast, measured) if measured else []
    if test:
        notices.append(_test_notice(test.duty))
    if not (case.k_si or 1 / _UNUSUAL_K < fit.k / _PAPER_K < _UNUSUAL_K):
        notices.append(message("wear-k-unusual", ratio=fit.k / _PAPER_K))
    if case.k_si:
        notices.append(message("wear-k-overrides") if measured else message("wear-k-given"))
    elif fit.interval is None:
        notices.append(message("wear-no-uncertainty"))
    return WearStudy(case, measured, outlooks, notices, test)


def _test_duty(case: WearCase) -> Duty | None:
    if not (stated := case.measured and case.measured.conditions):
        return None
    try:
        return _duty(stated, feedback=case.head_feedback and stated.curve is not None)
    except PumpbenchError as error:
        values = error.message.values
        values["in_key"] = f"measured.conditions.{values.get('in_key', '')}".rstrip(".")
        raise


def _test_notice(duty: Duty) -> Message:
    return message(
        "wear-test-apart",
        speed=duty.speed,
        head=duty.head,
        gap=duty.seal.gap,
        sand=duty.sand.concentration,
        particle=duty.sand.particle,
    )


def _measurements(case: WearCase) -> Measurements | None:
    given = case.measured
    if given is None:
        return None
    times, gaps = (h * HOUR for h in given.hours), (gap * MM for gap in given.gap_mm)
    return Measurements(tuple(times), tuple(gaps), given.error_mm and given.error_mm * MM)


def _duty(case: Conditions, *, feedback: bool) -> Duty:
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
    if head is None:
        raise PumpbenchError("engineering-needs-source", in_key="stage_head_m")
    with located(in_key="seal.gap_mm"):
        seal = Seal(case.seal.radius_mm * MM, case.seal.length_mm * MM, case.seal.gap_mm * MM)
    with located(in_key="solids"):
        concentration = case.solids.concentration(case.solids.density_kgm3, case.density_kgm3)
    sand, speed = Sand(concentration, case.solids.particle_mm * MM), RPM.to_si(speed_rpm)
    with located(in_key="head_feedback"):
        return Duty(seal, sand, speed, head, case.viscosity_m2s, flow, curve, feedback)


def _varied(case: WearCase, base: Duty, variant: Variant) -> Duty:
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


def _outlook(case: WearCase, forecast: Forecast, basis: Basis, variant: Variant) -> Outlook:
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
