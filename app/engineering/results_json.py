"""What the JSON of the two tools shares."""

import math
from collections.abc import Iterable

from app.engineering.curves import CurveTable
from app.reports.result_json import Json


def scaled(unit: float, value: float | None) -> float | None:
    return float(f"{value / unit:.10g}") if value is not None and math.isfinite(value) else None


def each_scaled(unit: float, values: Iterable[float] | None) -> list[float | None] | None:
    return None if values is None else [scaled(unit, value) for value in values]


def source_json(curve: CurveTable | None) -> Json | None:
    if curve is None:
        return None
    return {"type": curve.name or None, "run_id": curve.run, "simulated": curve.simulated}
