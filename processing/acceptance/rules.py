"""A rule set as data: criteria that the pump must meet, and checks on the test itself."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from processing.acceptance.performance import DEFAULT_DEGREE
from processing.stage import Quantity, StageType
from processing.units import MM_S, PERCENT, Unit

# A value on its limit passes, even after unit conversions have rounded its last digits.
_ROUNDING = 1e-6
# Two flows are one if they differ by less than this share of the nominal flow.
_FLOW_RESOLUTION = 0.005
# How far short of the range's ends the points may stop, where a rule set does not say.
_DEFAULT_END_MARGIN = 0.05


class Where(StrEnum):
    RANGE = "range"
    NOMINAL = "nominal"
    BEST = "best"
    # Where the ray from the origin through the guarantee point meets the measured head curve.
    RAY = "ray"


@dataclass(frozen=True)
class Measure:
    """How a criterion's figures are stated. Its name is the key of its term."""

    name: str
    unit: Unit = PERCENT
    # From the catalogue, and so written with a sign.
    is_deviation: bool = True


# By the name that a stored outcome gives as its quantity.
MEASURES = {
    measure.name: measure
    for measure in (
        *(Measure(quantity.value) for quantity in Quantity),
        Measure("flow"),
        Measure("vibration", MM_S, is_deviation=False),
    )
}


@dataclass(frozen=True)
class Band:
    """Limits on the relative deviation from the catalogue."""

    clause: str
    quantity: Quantity
    lower: float | None
    upper: float | None
    where: Where = Where.RANGE
    kind: Literal["band"] = "band"

    @property
    def needs_whole_range(self) -> bool:
        return self.where is Where.RANGE


@dataclass(frozen=True)
class Cross:
    """The measured head curve must touch the flow bar or the head bar."""

    clause: str
    flow: tuple[float, float]
    head: tuple[float, float]
    where: Where = Where.NOMINAL
    kind: Literal["cross"] = "cross"

    @property
    def needs_whole_range(self) -> bool:
        return self.where is Where.RANGE


@dataclass(frozen=True)
class VibrationLimit:
    clause: str
    upper: float
    kind: Literal["vibration"] = "vibration"

    @property
    def needs_whole_range(self) -> bool:
        return False


Criterion = Band | Cross | VibrationLimit


class Subject(StrEnum):
    INLET_PRESSURE = "inlet_pressure"
    BOOSTER_CAPACITY = "booster_capacity"
    STAND_VIBRATION = "stand_vibration"
    IDLE_POWER = "idle_power"
    WATER_TEMPERATURE = "water_temperature"
    WATER_VISCOSITY = "water_viscosity"
    WATER_DENSITY = "water_density"
    WATER_SOLIDS = "water_solids"
    WATER_OIL = "water_oil"
    FILLED = "filled"
    STARTED_OPEN = "started_open"
    RUN_IN = "run_in"
    CLOSED_TO_OPEN = "closed_to_open"
    DISTINCT_FLOWS = "distinct_flows"
    CLOSED_VALVE = "closed_valve"
    OPEN_VALVE = "open_valve"
    RANGE_POINTS = "range_points"
    RANGE_STEP = "range_step"
    NOMINAL_POINT = "nominal_point"
    RANGE_ENDS = "range_ends"
    POINTS_NEAR_NOMINAL = "points_near_nominal"
    SPEED = "speed"
    CALIBRATION = "calibration"
    FLOW_ERROR = "flow_error"
    PRESSURE_ERROR = "pressure_error"
    SPEED_ERROR = "speed_error"
    POWER_ERROR = "power_error"
    VIBRATION_ERROR = "vibration_error"
    VIBRATION_MEASURED = "vibration_measured"


# The half-width of "near the nominal flow", as a share of it.
NEAR_NOMINAL = 0.1


@dataclass(frozen=True)
class Check:
    """A procedure rule. Without limits, its subject is a fact that must be true."""

    clause: str
    subject: Subject
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class RuleSet:
    name: str
    title: str
    criteria: tuple[Criterion, ...]
    checks: tuple[Check, ...] = ()
    degree: int = DEFAULT_DEGREE
    # Keys of the rule file whose figures were not confirmed against the standard's text.
    unconfirmed: tuple[str, ...] = ()

    def lower(self, subject: Subject) -> float | None:
        return next((check.lower for check in self.checks if check.subject is subject), None)

    def upper(self, subject: Subject) -> float | None:
        return next((check.upper for check in self.checks if check.subject is subject), None)

    @property
    def end_margin(self) -> float:
        """A point this close to an end of the working range counts as inside it (3.4.2)."""
        margin = self.upper(Subject.RANGE_ENDS)
        return _DEFAULT_END_MARGIN if margin is None else margin

    def counts_as_inside(self, stage: StageType, flow: float) -> bool:
        low, high = stage.working_range
        return within(flow, low * (1 - self.end_margin), high * (1 + self.end_margin))


def within(value: float, lower: float | None, upper: float | None) -> bool:
    """
    >>> within(0.1 + 0.2, None, 0.3), within(0.3001, None, 0.3), within(float("nan"), None, 0.3)
    (True, False, False)
    """
    return (lower is None or value >= lower - _slack(lower)) and (
        upper is None or value <= upper + _slack(upper)
    )


def _slack(limit: float) -> float:
    return _ROUNDING * abs(limit) if limit else _ROUNDING**2


def flow_resolution(stage: StageType) -> float:
    """The least difference of two distinct flows; finer where the working range is narrow."""
    low, high = stage.working_range
    return min(_FLOW_RESOLUTION * stage.nominal_flow, (high - low) / 10)
