"""A case's typed-in tables as a study's points, with the uncertainty that the case states."""

import math
from collections.abc import Sequence
from operator import mul

from app.balance.case import GAUGES, Case, Characteristic, Leakage, Lever, Moments, RimShape, Series
from processing.balance import Estimate, Point, Rim, Step, formulas, gauges
from processing.balance.estimates import propagate
from processing.balance.mechanical import slope_width
from processing.balance.study import CHARACTERISTICS, LEAKAGES, SPINS, WEIGHINGS
from processing.messages import Message, PumpbenchError, located, message
from processing.units import KPA, M3_DAY, MILLIMETRE, PERCENT, RPM

# A column's key: the point's field, its unit in SI, and whose uncertainty it has.
_COLUMNS = {
    "head_m": ("head", 1.0, "head_pct"),
    "power_w": ("power", 1.0, "power_pct"),
    "leakage_m3day": ("leakage", M3_DAY.scale, "leakage_pct"),
    "seal_drop_kpa": ("seal_drop", KPA.scale, "head_pct"),
    "interstage_drop_kpa": ("interstage_drop", KPA.scale, "head_pct"),
}


def is_typed(case: Case, step: Step) -> bool:
    if step in SPINS:
        return getattr(case.friction, f"{step}_w") is not None
    if step is Step.RUN_IN:
        return case.washer_contact_pct is not None
    if step is Step.GAUGES:
        in_newton_metres = any(m and m.diffuser_nm for m in (case.moments, case.fixed_moments))
        return case.diffuser_gauge is not None or in_newton_metres
    return getattr(case, step) is not None


def rim_of(shape: RimShape) -> Rim:
    outer = MILLIMETRE.to_si(shape.outer_diameter_mm)
    inner = MILLIMETRE.to_si(shape.inner_diameter_mm or shape.outer_diameter_mm)
    if shape.width_mm:
        return Rim(outer, inner, MILLIMETRE.to_si(shape.width_mm), shape.friction_factor)
    width = slope_width(outer, inner, math.radians(shape.angle_deg))
    return Rim(outer, inner, width, shape.friction_factor)


class TypedReader:
    def __init__(self, case: Case) -> None:
        self._case = case
        self.notices: list[Message] = []

    def points(self, step: Step) -> list[Point]:
        case = self._case
        if not is_typed(case, step):
            return []
        if step in SPINS:
            return [self._spin(step)]
        if step in LEAKAGES:
            return self._leakage(step, getattr(case, step))
        if step in CHARACTERISTICS:
            return self._characteristic(step, getattr(case, step))
        return self._moments(step, getattr(case, step)) if step in WEIGHINGS else []

    def _spin(self, step: Step) -> Point:
        case, friction = self._case, self._case.friction
        watts, stated = getattr(friction, f"{step}_w"), case.uncertainty
        parts = {"power": stated.power_pct, str(step): stated.friction_pct}
        power = Estimate(watts, {key: watts * PERCENT.to_si(pct) for key, pct in parts.items()})
        speed = Estimate(RPM.to_si(friction.speed_rpm or case.speed_rpm))
        return Point(speed, friction.density_kgm3 or case.density_kgm3, Estimate(0.0), power=power)

    def _leakage(self, step: Step, table: Leakage) -> list[Point]:
        name = "seal_drop" if step is Step.SEAL_LEAKAGE else "interstage_drop"
        speed, density = Estimate(RPM.to_si(self._case.speed_rpm)), self._case.density_kgm3
        drops = self._column(table.drop_kpa, KPA.scale, "head_pct", f"{step} drop", name)
        flows = self._column(table.leakage_m3day, M3_DAY.scale, "leakage_pct", step, step)
        return [
            Point(speed, density, flow, **{name: drop})  # type: ignore[arg-type]
            for drop, flow in zip(drops, flows, strict=True)
        ]

    def _characteristic(self, step: Step, table: Characteristic) -> list[Point]:
        columns = {
            name: self._column(values, scale, stated, f"{step} {key}", name)
            for key, (name, scale, stated) in _COLUMNS.items()
            if (values := getattr(table, key, None))
        }
        return self._series(step, table, columns)

    def _moments(self, step: Step, table: Moments) -> list[Point]:
        columns = {f"{gauge}_moment": self._gauge(step, table, gauge) for gauge in GAUGES}
        return self._series(step, table, {name: own for name, own in columns.items() if own})

    def _gauge(self, step: Step, table: Moments, gauge: str) -> list[Estimate]:
        signals, term = getattr(table, f"{gauge}_signal"), f"balance-{gauge}_moment"
        values = signals or getattr(table, f"{gauge}_nm")
        if not values:
            return []
        tare, after = getattr(table, f"{gauge}_tare"), getattr(table, f"{gauge}_zero_after")
        per_unit = self._sensitivity(gauge) if signals else Estimate(1.0)
        net = [value - (tare or 0.0) for value in values]
        readings = self._column(net, 1.0, "moment_pct", f"{step} {gauge}", gauge)
        moments = [propagate(mul, reading, per_unit) for reading in readings]
        if after is None:
            if signals:
                self.notices.append(message("balance-drift-unchecked", run=step.term, gauge=term))
            return moments
        # The rows are taken to follow one another at even times.
        elapsed = [(n + 1) / (len(values) + 1) for n in range(len(values))]
        drift = Estimate((after - tare) * per_unit.value)
        moments = gauges.tared(moments, elapsed, Estimate(0.0), drift, f"{step} {gauge} drift")
        self.notices += gauges.drift_notices(moments, drift, step.term, term)
        return moments

    def _sensitivity(self, gauge: str) -> Estimate:
        lever: Lever | None = getattr(self._case, f"{gauge}_gauge")
        with located(in_key=f"{gauge}_gauge"):
            if lever is None:
                raise PumpbenchError("balance-uncalibrated", gauge=f"balance-{gauge}_moment")
            arm = MILLIMETRE.to_si(lever.lever_mm)
            loads = [formulas.lever_moment(mass, arm) for mass in lever.mass_kg]
            return gauges.sensitivity(list(zip(lever.signal, loads, strict=True)), f"{gauge} lever")

    def _series(self, step: Step, table: Series, columns: dict[str, list[Estimate]]) -> list[Point]:
        case = self._case
        flows = self._column(table.flow_m3day, M3_DAY.scale, "flow_pct", f"{step} flow", "flow")
        speeds = table.speeds_rpm or [table.speed_rpm or case.speed_rpm] * len(flows)
        return [
            Point(
                Estimate(RPM.to_si(speed)),
                table.density_kgm3 or case.density_kgm3,
                flow if flow.value else Estimate(0.0),
                **{name: column[n] for name, column in columns.items()},  # type: ignore[arg-type]
            )
            for n, (flow, speed) in enumerate(zip(flows, speeds, strict=True))
        ]

    def _column(
        self, values: Sequence[float], scale: float, stated: str, column: str, instrument: str
    ) -> list[Estimate]:
        uncertainty = self._case.uncertainty
        gain = PERCENT.to_si(getattr(uncertainty, stated))
        scatter = PERCENT.to_si(uncertainty.scatter_pct) * max(map(abs, values))
        return [
            Estimate(value, {instrument: gain * value, f"{column} {n}": scatter}) * scale
            for n, value in enumerate(values)
        ]
