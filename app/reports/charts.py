"""A plot as plain data in display units, which the window and the files each draw their way."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from processing.curves import Array
from processing.units import Unit

# Told apart by colour-blind readers too.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GOLD = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#c00000",
    "#cc79a7",
    "#56b4e9",
    "#e69f00",
)
GREY = "#555555"
VERDICT_COLOURS = {"PASS": "#0b6b2b", "FAIL": "#b00020", "INVALID": "#8a5200"}
SPAN_COLOUR = "#f3efd9"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, GOLD, RED, GREY)
Style = Literal["line", "dashed", "points", "crosses", "star"]


@dataclass(frozen=True)
class Trace:
    x: Array
    y: Array
    style: Style = "line"
    colour: str = BLUE
    # In the legend, if given.
    label: str = ""


@dataclass(frozen=True)
class Area:
    x: Array
    lower: Array
    upper: Array
    colour: str = GREEN
    label: str = ""
    opacity: float = 0.2


@dataclass(frozen=True)
class Chart:
    x_title: str
    y_title: str
    traces: list[Trace] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    # A stretch of x to shade from top to bottom, and its name.
    span: tuple[float, float] | None = None
    span_label: str = ""
    from_zero: bool = True
    whole_x: bool = False
    title: str = ""


def converted(unit: Unit, values: ArrayLike) -> Array:
    return np.asarray((np.asarray(values, dtype=float) - unit.offset) / unit.scale)
