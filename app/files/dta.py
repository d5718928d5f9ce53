"""The .DTA stage curves of older ESP test benches."""

from datetime import datetime
from pathlib import Path

import numpy as np

from app.files.numbers import NumberStyle
from app.files.output import replacing
from app.files.text import decode, read_bytes
from app.wording import UserError, _
from processing.curves import grid
from processing.messages import PumpbenchError, located
from processing.stage import Quantity, Rotation, StageType
from processing.units import BBL_DAY, FOOT, HORSEPOWER, M3_DAY, METRE, RPM

# Lines, counted from 0.
MAKER, MODEL, SPEED, ROTATION, KIND, UNITS = 1, 2, 4, 5, 6, 7
LOW, NOMINAL, HIGH, END, HEAD, POWER = 13, 14, 15, 16, 18, 29
GRAPH_POINTS = 7
COEFFICIENTS = 10
# Enough for the spline to follow a polynomial of any degree that the format holds.
_POLYNOMIAL_POINTS = 41
# An export takes the simplest form within the first; past the second, it is refused.
_CLOSE_ENOUGH, _MOST_EXPORT_ERROR = 0.0005, 0.025


class _Lines:
    def __init__(self, text: str) -> None:
        lines = text.lstrip("\n").split("\n")
        # A value is padded with spaces, so an underscore inside a name is not its end.
        self._values = [line.partition(" _" if " _" in line else "_")[0].strip() for line in lines]
        if len(self._values) < POWER + GRAPH_POINTS:
            raise UserError(_("is too short for a .DTA file"))

    def text(self, index: int) -> str:
        return self._values[index] if index < len(self._values) else ""

    def number(self, index: int, default: float | None = None) -> float:
        text = self.text(index)
        with located(in_line=index + 1):
            # The old program leaves the name of an unused input box in its place.
            value = None if text.startswith("Text") else NumberStyle.of([text]).number(text)
            value = default if value is None else value
            if value is None:
                raise UserError(_("a number is missing"))
            return value

    def flag(self, index: int, default: float | None = None) -> bool:
        value = self.number(index, default)
        if value not in (0, 1):
            raise UserError(_("must be 0 or 1"), in_line=index + 1)
        return bool(value)


def read_dta(path: Path) -> StageType:
    return _stage(_Lines(decode(read_bytes(path))), path.stem)


def _stage(lines: _Lines, fallback_name: str) -> StageType:
    flow_unit, head_unit = (BBL_DAY, FOOT) if lines.flag(UNITS) else (M3_DAY, METRE)
    is_graph = lines.flag(KIND)
    flows = np.linspace(0, lines.number(END), GRAPH_POINTS if is_graph else _POLYNOMIAL_POINTS)

    def curve(first: int) -> list[float]:
        if is_graph:
            return [lines.number(first + index) for index in reversed(range(GRAPH_POINTS))]
        coefficients = [lines.number(first + index, 0.0) for index in range(COEFFICIENTS)]
        return [float(value) for value in np.polynomial.polynomial.polyval(flows, coefficients)]

    return StageType(
        name=lines.text(MODEL) or fallback_name,
        speed=RPM.to_si(lines.number(SPEED)),
        nominal_flow=flow_unit.to_si(lines.number(NOMINAL)),
        working_range=(flow_unit.to_si(lines.number(LOW)), flow_unit.to_si(lines.number(HIGH))),
        flows=tuple(flow_unit.to_si(float(flow)) for flow in flows),
        heads=tuple(map(head_unit.to_si, curve(HEAD))),
        powers=tuple(map(HORSEPOWER.to_si, curve(POWER))),
        rotation=Rotation.LEFT if lines.flag(ROTATION, 0) else Rotation.RIGHT,
        maker=lines.text(MAKER),
    )


def write_dta(stage: StageType, path: Path) -> float:
    """As a graph if its seven points will do, else as polynomials. Returns the worst error."""
    drafts = [_text(stage, None), *(_text(stage, degree) for degree in range(5, COEFFICIENTS))]
    errors = [_error(stage, draft) for draft in drafts]
    best = next((n for n, error in enumerate(errors) if error < _CLOSE_ENOUGH), None)
    best = errors.index(min(errors)) if best is None else best
    if errors[best] > _MOST_EXPORT_ERROR:
        raise UserError(_("a .DTA file cannot hold this curve closely enough; export it as .toml"))
    with replacing(path) as draft:
        draft.write_bytes(drafts[best].replace("\n", "\r\n").encode("cp1251", "replace"))
    return errors[best]


def _error(stage: StageType, text: str) -> float:
    try:
        copy = _stage(_Lines(text), "")
    except PumpbenchError:
        return 1.0
    flows = grid(stage.working_range)
    return max(
        float(np.abs(copy.curve(q, flows) / stage.curve(q, flows) - 1).max()) for q in Quantity
    )


def _text(stage: StageType, degree: int | None) -> str:
    """`degree` is None for a graph. Each line ends in its field's type and width."""
    end = stage.flows[-1]

    def curve(quantity: Quantity, scale: float, label: str) -> list[tuple[object, str, str]]:
        if degree is None:
            values = stage.curve(quantity, np.linspace(end, 0, GRAPH_POINTS))
        else:
            # The working range is what a test is judged on, so it weighs the most.
            flows = np.concatenate([np.linspace(0, end, 100), grid(stage.working_range)])
            fit = np.polynomial.Polynomial.fit(
                flows / M3_DAY.scale, stage.curve(quantity, flows), degree
            )
            values = np.asarray(fit.convert().coef, dtype=float)
        texts = [f"{value / scale:.12G}" for value in values] + [""] * (COEFFICIENTS - len(values))
        return [("", label, "C_00"), *((t, f"{label} {n}", "A_20") for n, t in enumerate(texts))]

    flows = (stage.working_range[0], stage.nominal_flow, stage.working_range[1], end)
    names = ("RANGE FROM", "NOMINAL FLOW", "RANGE TO", "END OF CURVE")
    rows: list[tuple[object, str, str]] = [
        ("", "STAGE", "C_00"),
        (stage.maker, "MAKER", "A_15"),
        (stage.name, "MODEL", "A_08"),
        (f"{datetime.now().astimezone():%m/%d/%Y}", "DATE", "A_11"),
        (f"{RPM.from_si(stage.speed):.10g}", "RPM", "N_04"),
        (int(stage.rotation is Rotation.LEFT), "ROTATION, 1 IS LEFT", "N_01"),
        (int(degree is None), "KIND, 1 IS A GRAPH", "N_01"),
        (0, "UNITS, 0 IS METRIC", "N_01"),
        ("", "PLOT SCALES", "C_00"),
        (f"{1.2 * max(stage.heads):.2g}", "HEAD SCALE", "N_03"),
        (f"{1.2 * HORSEPOWER.from_si(max(stage.powers)):.2g}", "POWER SCALE", "N_03"),
        (100, "EFFICIENCY SCALE", "N_03"),
        ("", "FLOWS", "C_00"),
        *(
            (f"{M3_DAY.from_si(q):.10g}", name, "N_10")
            for q, name in zip(flows, names, strict=True)
        ),
        *curve(Quantity.HEAD, METRE.scale, "HEAD"),
        *curve(Quantity.POWER, HORSEPOWER.scale, "POWER"),
    ]
    values = (" ".join(str(value).replace(" _", " ").split()) for value, _label, _kind in rows)
    return "".join(
        f"{value:<39} _  {label:.<31}_{kind}_\n"
        for value, (_v, label, kind) in zip(values, rows, strict=True)
    )
