"""The stage of a case: a file, a catalogue type or a stored run, copied in as a table."""

from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.interpolate import CubicSpline

from app.files.stages import read_stage
from app.wording import UserError, _
from processing.curves import Array
from processing.messages import PumpbenchError, located
from processing.schema import Document, Flag, Name, Whole
from processing.stage import Quantity, StageType
from processing.units import M3_DAY, PERCENT, RPM
from processing.wear import HeadCurve

if TYPE_CHECKING:
    from db.database import Database

SOURCE_KEYS = ("type", "run", "file")
# Enough for a spline through them to follow the source within 0.01 %.
_POINTS = 41


def between(low: float, high: float) -> Any:
    """Bounds wide enough for any real stage, which keep the arithmetic finite."""
    return Field(strict=True, ge=low, le=high)


Rpm = Annotated[float, between(10, 30_000)]
DailyFlow = Annotated[float, between(0.01, 1e6)]
StageHead = Annotated[float, between(0.001, 1000)]
Viscosity = Annotated[float, between(1e-8, 0.01)]


class Source(Document):
    """The keys of `[stage]` that say where its curve comes from."""

    type: Name | None = None
    run: Annotated[Whole, Field(ge=1, le=2**31 - 1)] | None = None
    file: Name | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(getattr(self, key) is not None for key in SOURCE_KEYS) > 1:
            raise PumpbenchError("keys-one-of", keys=", ".join(SOURCE_KEYS))
        return self


class CurveTable(Document):
    name: str = ""
    run: Whole | None = None
    simulated: Flag = False
    # The run's verdict, or its status if it has none.
    outcome: str = ""
    speed_rpm: Rpm
    nominal_flow_m3day: DailyFlow | None = None
    flow_m3day: Annotated[list[Annotated[float, between(-1e6, 1e6)]], Field(min_length=3)]
    head_m: list[Annotated[float, between(-1000, 1000)]]
    efficiency_pct: list[Annotated[float, between(-1000, 1000)]] | None = None

    @model_validator(mode="after")
    def _is_curve(self) -> Self:
        for key in ("head_m", "efficiency_pct"):
            if len(getattr(self, key) or self.flow_m3day) != len(self.flow_m3day):
                raise PumpbenchError("expected-length", in_key=key)
        if not self.head_m:
            raise PumpbenchError("expected-length", in_key="head_m")
        if any(after - before < 1e-6 for before, after in pairwise(self.flow_m3day)):
            raise PumpbenchError("range-order", in_key="flow_m3day")
        return self

    def head_curve(self, speed_rpm: float | None = None) -> HeadCurve:
        """At another speed, by the affinity laws."""
        ratio = (speed_rpm or self.speed_rpm) / self.speed_rpm
        own = HeadCurve(tuple(map(M3_DAY.to_si, self.flow_m3day)), tuple(self.head_m))
        return own.scaled(ratio, ratio**2)

    def efficiency(self, flow: float) -> float | None:
        if not self.efficiency_pct:
            return None
        spline = CubicSpline(self.flow_m3day, self.efficiency_pct)
        return PERCENT.to_si(float(spline(M3_DAY.from_si(flow))))


def head_on(curve: HeadCurve, flow: float) -> float:
    """Never extrapolated."""
    first, last = curve.span
    if not first <= flow <= last * (1 + 1e-9):
        raise PumpbenchError("engineering-off-curve", flow=flow, first=max(first, 0.0), last=last)
    if (head := float(curve(flow))) <= 1e-6:
        raise PumpbenchError("engineering-no-head", flow=flow)
    return head


def file_curve(path: Path) -> dict[str, Any]:
    return _stage_curve(read_stage(path))


def type_curve(database: "Database", name: str) -> dict[str, Any]:
    from app.archive.shelves import named_stage

    return _stage_curve(named_stage(database, name))


def run_curve(database: "Database", run_id: int) -> dict[str, Any]:
    """The run's fitted curves, per stage at the type's speed, over the flows measured."""
    from app.acceptance.stored.runs import load_record

    with located(in_key="stage.run"):
        record = load_record(database, run_id)
        if not (curves := record.performance.curves):
            raise UserError(_("run {id} has too few points for a curve"), id=run_id)
    flows = np.linspace(*curves[Quantity.HEAD].span, _POINTS)
    heads, efficiencies = curves[Quantity.HEAD](flows), curves[Quantity.EFFICIENCY](flows)
    outcome = record.result.verdict.value if record.result else record.status
    facts = {"run": run_id, "simulated": record.setup.simulated, "outcome": outcome}
    return _table(record.job.stage, flows, heads, efficiencies) | facts


def _stage_curve(stage: StageType) -> dict[str, Any]:
    flows = np.linspace(*stage.span, _POINTS)
    return _table(stage, flows, stage.head(flows), stage.efficiency(flows))


def _table(stage: StageType, flows: Array, heads: Array, efficiencies: Array) -> dict[str, Any]:
    return {
        "name": stage.name,
        "speed_rpm": round(RPM.from_si(stage.speed), 6),
        "nominal_flow_m3day": round(M3_DAY.from_si(stage.nominal_flow), 6),
        "flow_m3day": np.round(flows / M3_DAY.scale, 6).tolist(),
        "head_m": np.round(heads, 6).tolist(),
        "efficiency_pct": np.round(efficiencies / PERCENT.scale, 6).tolist(),
    }
