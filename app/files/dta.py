"""The .DTA stage curves of older ESP test benches."""

from pathlib import Path

import numpy as np

from app.files.numbers import NumberStyle
from app.files.text import decode, read_bytes
from app.wording import UserError, _
from processing.messages import located
from processing.stage import Rotation, StageType
from processing.units import BBL_DAY, FOOT, HORSEPOWER, M3_DAY, METRE, RPM

# Lines, counted from 0.
MAKER, MODEL, SPEED, ROTATION, KIND, UNITS = 1, 2, 4, 5, 6, 7
LOW, NOMINAL, HIGH, END, HEAD, POWER = 13, 14, 15, 16, 18, 29
GRAPH_POINTS = 7
COEFFICIENTS = 10
# Enough for the spline to follow a polynomial of any degree that the format holds.
_POLYNOMIAL_POINTS = 41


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
    lines = _Lines(decode(read_bytes(path)))
    flow_unit, head_unit = (BBL_DAY, FOOT) if lines.flag(UNITS) else (M3_DAY, METRE)
    is_graph = lines.flag(KIND)
    flows = np.linspace(0, lines.number(END), GRAPH_POINTS if is_graph else _POLYNOMIAL_POINTS)

    def curve(first: int) -> list[float]:
        if is_graph:
            return [lines.number(first + index) for index in reversed(range(GRAPH_POINTS))]
        coefficients = [lines.number(first + index, 0.0) for index in range(COEFFICIENTS)]
        return [float(value) for value in np.polynomial.polynomial.polyval(flows, coefficients)]

    return StageType(
        name=lines.text(MODEL) or path.stem,
        speed=RPM.to_si(lines.number(SPEED)),
        nominal_flow=flow_unit.to_si(lines.number(NOMINAL)),
        working_range=(flow_unit.to_si(lines.number(LOW)), flow_unit.to_si(lines.number(HIGH))),
        flows=tuple(flow_unit.to_si(float(flow)) for flow in flows),
        heads=tuple(map(head_unit.to_si, curve(HEAD))),
        powers=tuple(map(HORSEPOWER.to_si, curve(POWER))),
        rotation=Rotation.LEFT if lines.flag(ROTATION, 0) else Rotation.RIGHT,
        maker=lines.text(MAKER),
    )
