"""A rule set as data: criteria that the pump must meet, and checks on the test itself."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from processing.acceptance.performance import DEFAULT_DEGREE
from processing.stage import Quantity, StageType
from processing.units import MM_S, ONE, PERCENT, Kind, Unit, find_unit

# A value on its limit passes, even after unit conversions have rounded its last digits.
_ROUNDING = 1e-6
# Two flows are one if they differ by less than this share of the nominal flow.
_FLOW_RESOLUTION = 0.005
# How far short of the range's ends the points may stop, where a rule set does not say.
_DEFAULT_END_MARGIN = 0.05
# How far a point of the range may lie from its curve, where a rule set does not say.
_DEFAULT_CURVE_DISTANCE = 0.02
# Stands for the clause where bad data break no rule that the set names.
DATA_CLAUSE = "data"
# The difference of two percentages.
POINTS = Unit("points", Kind.RATIO, 0.01)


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
        Measure("efficiency_points", POINTS),
        Measure("best_flow"),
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
    range_only: bool = False

    @property
    def needs_whole_range(self) -> bool:
        return self.range_only


@dataclass(frozen=True)
class EfficiencyPoints:
    """Limits on the measured efficiency less the catalogue's."""

    clause: str
    lower: float | None
    upper: float | None
    where: Where = Where.RANGE
    kind: Literal["efficiency_points"] = "efficiency_points"

    @property
    def quantity(self) -> Quantity:
        return Quantity.EFFICIENCY

    @property
    def needs_whole_range(self) -> bool:
        return self.where is Where.RANGE


@dataclass(frozen=True)
class BestFlow:
    """Limits on the relative deviation of the best-efficiency flow from the nominal one."""

    clause: str
    lower: float | None
    upper: float | None
    kind: Literal["best_flow"] = "best_flow"

    @property
    def needs_whole_range(self) -> bool:
        return True


@dataclass(frozen=True)
class TypedCheck:
    """What a person measures or observes, and types in. With no limit it is only recorded."""

    clause: str
    name: str
    title: str = ""
    # The symbol of its unit; None for a yes or a no.
    unit: str | None = None
    lower: float | None = None
    upper: float | None = None
    must_be: bool | None = None
    kind: Literal["typed"] = "typed"

    @property
    def needs_whole_range(self) -> bool:
        return False

    @property
    def term(self) -> str:
        """What it is shown under: its title, or its name, for which there may be words."""
        return self.title or self.name

    @property
    def counts(self) -> bool:
        return (self.lower, self.upper, self.must_be) != (None, None, None)

    @property
    def measure(self) -> Measure:
        unit = find_unit(self.unit or "", *Kind)
        return Measure(self.name, unit or ONE, is_deviation=False)


Criterion = Band | Cross | VibrationLimit | EfficiencyPoints | BestFlow | TypedCheck


@dataclass(frozen=True)
class ClassBorder:
    """The lowest efficiency at the nominal flow that earns an energy-efficiency class."""

    name: str
    housing: str
    # It holds for nominal flows over the first and up to the second.
    flows: tuple[float, float]
    lowest: float

    def covers(self, flow: float) -> bool:
        return within(flow, None, self.flows[1]) and not within(flow, None, self.flows[0])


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
    CURVE_DISTANCE = "curve_distance"
    FLOW_ACCURACY = "flow_accuracy"
    HEAD_ACCURACY = "head_accuracy"
    SPEED_ACCURACY = "speed_accuracy"
    POWER_ACCURACY = "power_accuracy"
    SEALED_HEAD = "sealed_head"
    THRUST_BEARING = "thrust_bearing"
    ALIGNED_CRADLES = "aligned_cradles"
    SIGHT_GLASS = "sight_glass"
    SUBMERGED_RETURN = "submerged_return"
    EVEN_CRADLES = "even_cradles"


# The instruments' error at the nominal flow, as a share of what they then read.
ACCURACY = {
    "flow": Subject.FLOW_ACCURACY,
    "head": Subject.HEAD_ACCURACY,
    "speed": Subject.SPEED_ACCURACY,
    "power": Subject.POWER_ACCURACY,
}
# How the stand is built. Only its file can say.
DESIGN = (
    Subject.SEALED_HEAD,
    Subject.THRUST_BEARING,
    Subject.ALIGNED_CRADLES,
    Subject.SIGHT_GLASS,
    Subject.SUBMERGED_RETURN,
    Subject.EVEN_CRADLES,
)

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
    # All the criteria of a repaired section; empty if they are those of a new one.
    repaired: tuple[Criterion, ...] = ()
    energy_classes: tuple[ClassBorder, ...] = ()

    def for_section(self, *, repaired: bool | None) -> "RuleSet":
        return replace(self, criteria=self.repaired) if repaired and self.repaired else self

    @property
    def deciding(self) -> tuple[Criterion, ...]:
        """The criteria, less the typed values that are only recorded."""
        return tuple(c for c in self.criteria if not isinstance(c, TypedCheck) or c.counts)

    @property
    def typed_checks(self) -> tuple[TypedCheck, ...]:
        return tuple(c for c in self.criteria if isinstance(c, TypedCheck))

    def clause(self, subject: Subject) -> str:
        return next((c.clause for c in self.checks if c.subject is subject), DATA_CLAUSE)

    @property
    def curve_distance(self) -> float:
        """No rule set goes without it: curves that miss the points say nothing of the pump."""
        return self.upper(Subject.CURVE_DISTANCE) or _DEFAULT_CURVE_DISTANCE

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
