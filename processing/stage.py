"""A stage type: the maker's curves for one stage, on water of 1000 kg/m³."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from processing.curves import Array, Span, grid
from processing.messages import PumpbenchError
from processing.units import GRAVITY

REFERENCE_DENSITY = 1000.0
# About 50 rpm.
SLOWEST_SPEED = 5.0
_FEWEST_POINTS = 3
# Beyond these a spline's arithmetic overflows.
_LARGEST, _SMALLEST_STEP = 1e12, 1e-12


class Rotation(StrEnum):
    RIGHT = "right"
    LEFT = "left"


class Quantity(StrEnum):
    HEAD = "head"
    POWER = "power"
    EFFICIENCY = "efficiency"


@dataclass(frozen=True)
class StageType:
    """Refuses a curve that no real stage can have."""

    name: str
    speed: float
    nominal_flow: float
    working_range: Span
    flows: tuple[float, ...]
    heads: tuple[float, ...]
    powers: tuple[float, ...]
    rotation: Rotation = Rotation.RIGHT
    maker: str = ""

    def __post_init__(self) -> None:
        if not (self.name.strip() and (self.name + self.maker).isprintable()):
            raise PumpbenchError("stage-name")
        self._check_points()
        self._check_range()
        self._check_physics()

    def head(self, flow: ArrayLike) -> Array:
        return np.asarray(self._splines[0](np.atleast_1d(flow).astype(float)))

    def power(self, flow: ArrayLike) -> Array:
        return np.asarray(self._splines[1](np.atleast_1d(flow).astype(float)))

    def efficiency(self, flow: ArrayLike) -> Array:
        useful = REFERENCE_DENSITY * GRAVITY * np.asarray(flow, dtype=float) * self.head(flow)
        return np.asarray(useful / self.power(flow))

    def curve(self, quantity: Quantity, flow: ArrayLike) -> Array:
        curves = {
            Quantity.HEAD: self.head,
            Quantity.POWER: self.power,
            Quantity.EFFICIENCY: self.efficiency,
        }
        return curves[quantity](flow)

    @property
    def span(self) -> Span:
        return self.flows[0], self.flows[-1]

    @property
    def best_flow(self) -> float:
        """Where the catalogue's efficiency is highest within the working range."""
        flows = grid(self.working_range)
        return float(flows[np.argmax(self.efficiency(flows))])

    @cached_property
    def _splines(self) -> tuple[CubicSpline, CubicSpline]:
        return CubicSpline(self.flows, self.heads), CubicSpline(self.flows, self.powers)

    def _check_points(self) -> None:
        if not len(self.flows) == len(self.heads) == len(self.powers):
            raise PumpbenchError(
                "stage-lengths",
                flows=len(self.flows),
                heads=len(self.heads),
                powers=len(self.powers),
            )
        if len(self.flows) < _FEWEST_POINTS:
            raise PumpbenchError("stage-few-points", count=len(self.flows), least=_FEWEST_POINTS)
        numbers = (self.speed, self.nominal_flow, *self.flows, *self.heads, *self.powers)
        if (
            not all(abs(number) < _LARGEST for number in numbers)
            or self.speed < SLOWEST_SPEED
            or self.flows[0] < 0
        ):
            raise PumpbenchError("stage-numbers")
        for before, after in pairwise(self.flows):
            if after - before < _SMALLEST_STEP:
                raise PumpbenchError("stage-flow-order", flow=after)

    def _check_range(self) -> None:
        low, high = self.working_range
        if not (0 < low < high and self.flows[0] <= low and high <= self.flows[-1]):
            raise PumpbenchError(
                "stage-range", low=low, high=high, first=self.flows[0], last=self.flows[-1]
            )
        if not low <= self.nominal_flow <= high:
            raise PumpbenchError("stage-nominal", flow=self.nominal_flow, low=low, high=high)

    def _check_physics(self) -> None:
        whole = np.union1d(grid(self.span), self.flows)
        powers = self.power(whole)
        if powers.min() <= 0:
            raise PumpbenchError("stage-power", flow=float(whole[powers.argmin()]))
        working = grid(self.working_range)
        heads = self.head(working)
        # A spline through a zero head may give a rounding error in place of zero.
        if heads.min() <= 1e-9:
            raise PumpbenchError("stage-head", flow=float(working[heads.argmin()]))
        efficiencies = self.efficiency(whole)
        if efficiencies.max() >= 1:
            raise PumpbenchError(
                "stage-efficiency",
                flow=float(whole[efficiencies.argmax()]),
                value=float(efficiencies.max()),
            )
