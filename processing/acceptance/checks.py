"""Procedure checks: was the test itself done as the rules ask (sections 2 to 4)?"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

from processing import water
from processing.acceptance import coverage
from processing.acceptance.accuracy import nominal_reading, relative_errors
from processing.acceptance.criteria import lacks_vibration
from processing.acceptance.readings import Conditions, Facts, Measurand, Reading
from processing.acceptance.reduction import Point
from processing.acceptance.rules import (
    ACCURACY,
    DESIGN,
    NEAR_NOMINAL,
    Check,
    RuleSet,
    Subject,
    VibrationLimit,
    within,
)
from processing.messages import Message, Value, message
from processing.stage import StageType
from processing.units import Kind

# A valve that is logged open must pass this share of the test's highest flow.
_OPEN_FLOW = 0.9
_OTHER_INSTRUMENT = 1.25


@dataclass(frozen=True)
class Finding:
    clause: str
    message: Message


@dataclass(frozen=True)
class Evidence:
    """Everything that a check may look at. There is at least one reading."""

    stage: StageType
    rules: RuleSet
    conditions: Conditions
    facts: Facts
    readings: Sequence[Reading]
    points: Sequence[Point]

    @cached_property
    def flows(self) -> list[float]:
        return [point.flow for point in self.points]

    @cached_property
    def inside(self) -> list[float]:
        return sorted(q for q in self.flows if self.rules.counts_as_inside(self.stage, q))

    @cached_property
    def range_points(self) -> list[int]:
        return coverage.range_points(self.flows, self.stage, self.rules)

    @cached_property
    def stepped(self) -> list[float]:
        """The flows whose steps are limited."""
        needed = coverage.needed_points(self.flows, self.stage, self.rules)
        return sorted(self.flows[n] for n in needed)

    @cached_property
    def logged_open(self) -> bool:
        pairs = zip(self.readings, self.flows, strict=True)
        least = _OPEN_FLOW * max(self.flows)
        return any(reading.valve_open and flow >= least for reading, flow in pairs)

    @cached_property
    def vibration_points(self) -> Sequence[int]:
        limits = [c for c in self.rules.criteria if isinstance(c, VibrationLimit)]
        if limits and all(limit.range_only for limit in limits):
            return self.range_points
        return range(len(self.readings))

    @cached_property
    def accuracy(self) -> dict[str, float]:
        """The stand's, or that of the instruments that took the nominal point if it is worse."""
        nominal, known = self.stage.nominal_flow, dict(self.facts.accuracy)
        miss, nearest = min((abs(flow / nominal - 1), n) for n, flow in enumerate(self.flows))
        reading = self.readings[nearest]
        if reading.instrument_errors and miss <= NEAR_NOMINAL:
            # A torque's error may hold that of a motor's efficiency, which the limit leaves out.
            limits = {k: v for k, v in vars(reading.instrument_errors).items() if k != "torque"}
            expected = nominal_reading(self.stage, self.conditions.stages, reading.speed, 0.0)
            for quantity, error in relative_errors(expected, limits).items():
                # A share of the reading grows with it, so a small excess is not another instrument.
                if quantity not in known or error > _OTHER_INSTRUMENT * known[quantity]:
                    known[quantity] = error
        return known

    def count(self, flows: Iterable[float]) -> int:
        return coverage.count_flows(list(flows), self.stage)


@dataclass(frozen=True)
class Seen:
    """A value that a rule limits, or a fact that it demands; None when the data do not show it."""

    value: float | bool | None
    where: dict[str, Value] = field(default_factory=dict)


Observer = Callable[[Evidence], Iterable[Seen]]


def _each_point(value: Callable[[Evidence, Reading], float | bool | None]) -> Observer:
    return lambda e: [
        Seen(value(e, reading), {"flow": flow})
        for reading, flow in zip(e.readings, e.flows, strict=True)
    ]


def _fact(name: str) -> Observer:
    return lambda e: [Seen(getattr(e.facts, name))]


def _density(evidence: Evidence, reading: Reading) -> float | None:
    known = reading.density or evidence.conditions.density
    return known or (None if reading.temperature is None else water.density(reading.temperature))


def _viscosity(_: Evidence, reading: Reading) -> float | None:
    if reading.viscosity is not None or reading.temperature is None:
        return reading.viscosity
    return water.viscosity(reading.temperature)


def _booster(evidence: Evidence) -> Iterator[Seen]:
    capacity, highest = evidence.facts.booster_capacity, max(evidence.flows)
    yield Seen(None if capacity is None or highest <= 0 else capacity / highest)


def _closed_valve(evidence: Evidence) -> Iterator[Seen]:
    flow = min(evidence.flows, key=abs)
    yield Seen(abs(flow) / evidence.stage.nominal_flow, {"flow": flow})


def _open_valve(evidence: Evidence) -> Iterator[Seen]:
    if evidence.logged_open:
        return
    by_flow = sorted(evidence.points, key=lambda point: point.flow)
    shut_off = by_flow[0].head
    # A dip at a low flow is a bad point, not an open valve.
    last = by_flow[-1]
    yield Seen(last.head / shut_off if shut_off > 0 else 1.0, {"flow": last.flow})


def _range_steps(evidence: Evidence) -> Iterator[Seen]:
    for low, high in pairwise(evidence.stepped):
        yield Seen((high - low) / evidence.stage.nominal_flow, {"low": low, "high": high})


def _nearest(evidence: Evidence, target: float) -> Seen:
    flow = min(evidence.flows, key=lambda flow: abs(flow - target))
    return Seen(abs(flow / target - 1), {"flow": flow, "target": target})


def _near_nominal(evidence: Evidence) -> Iterator[Seen]:
    nominal = evidence.stage.nominal_flow
    near = (q for q in evidence.flows if within(abs(q / nominal - 1), None, NEAR_NOMINAL))
    yield Seen(evidence.count(near))


def _instrument_errors(measures: Measurand, evidence: Evidence) -> list[Seen]:
    instruments = [i for i in evidence.facts.instruments if i.measures == measures]
    return [Seen(i.error, {"name": i.name}) for i in instruments] or [Seen(None)]


def _calibration(evidence: Evidence) -> Iterator[Seen]:
    today = evidence.facts.tested_on
    if not evidence.facts.instruments:
        yield Seen(None)
    for instrument in evidence.facts.instruments:
        due = instrument.calibration_due
        if due is None or today is None:
            yield Seen(None)
        else:
            yield Seen(today <= due, {"name": instrument.name, "due": due.isoformat()})


def _vibration_measured(evidence: Evidence) -> Iterator[Seen]:
    for n in evidence.vibration_points:
        yield Seen(not lacks_vibration(evidence.readings[n]), {"flow": evidence.flows[n]})


def _accuracy(quantity: str, evidence: Evidence) -> Iterator[Seen]:
    yield Seen(evidence.accuracy.get(quantity), {"flow": evidence.stage.nominal_flow})


def _design(subject: Subject, evidence: Evidence) -> Iterator[Seen]:
    yield Seen(evidence.facts.design.get(subject))


@dataclass(frozen=True)
class Rule:
    observe: Observer
    # What the limits are measured in; None for a fact that must be true.
    kind: Kind | None = None
    sides: tuple[str, ...] = ()
    # Report every breach, not only the worst: each needs its own cure.
    each: bool = False


_MIN, _MAX = ("min",), ("max",)


def _error_rule(measures: Measurand) -> Rule:
    return Rule(partial(_instrument_errors, measures), Kind.RATIO, _MAX, each=True)


RULES: dict[Subject, Rule] = {
    Subject.INLET_PRESSURE: Rule(_each_point(lambda _, r: r.inlet_pressure), Kind.PRESSURE, _MIN),
    Subject.BOOSTER_CAPACITY: Rule(_booster, Kind.RATIO, _MIN),
    Subject.STAND_VIBRATION: Rule(_fact("stand_vibration"), Kind.VELOCITY, _MAX),
    Subject.IDLE_POWER: Rule(_each_point(lambda _, r: None if r.idle_torque is None else True)),
    Subject.WATER_TEMPERATURE: Rule(
        _each_point(lambda _, r: r.temperature), Kind.TEMPERATURE, _MAX
    ),
    Subject.WATER_VISCOSITY: Rule(_each_point(_viscosity), Kind.VISCOSITY, _MAX),
    Subject.WATER_DENSITY: Rule(_each_point(_density), Kind.DENSITY, _MAX),
    Subject.WATER_SOLIDS: Rule(_fact("solids"), Kind.DENSITY, _MAX),
    Subject.WATER_OIL: Rule(_fact("oil"), Kind.DENSITY, _MAX),
    Subject.FILLED: Rule(_fact("filled")),
    Subject.STARTED_OPEN: Rule(_fact("started_open")),
    Subject.RUN_IN: Rule(_fact("run_in")),
    Subject.CLOSED_TO_OPEN: Rule(_fact("closed_to_open")),
    Subject.DISTINCT_FLOWS: Rule(lambda e: [Seen(e.count(e.flows))], Kind.COUNT, _MIN),
    Subject.CLOSED_VALVE: Rule(_closed_valve, Kind.RATIO, _MAX),
    Subject.OPEN_VALVE: Rule(_open_valve, Kind.RATIO, _MAX),
    Subject.RANGE_POINTS: Rule(lambda e: [Seen(e.count(e.inside))], Kind.COUNT, _MIN),
    Subject.RANGE_STEP: Rule(_range_steps, Kind.RATIO, _MAX, each=True),
    Subject.NOMINAL_POINT: Rule(lambda e: [_nearest(e, e.stage.nominal_flow)], Kind.RATIO, _MAX),
    Subject.RANGE_ENDS: Rule(
        lambda e: [_nearest(e, end) for end in e.stage.working_range], Kind.RATIO, _MAX, each=True
    ),
    Subject.POINTS_NEAR_NOMINAL: Rule(_near_nominal, Kind.COUNT, _MIN),
    Subject.SPEED: Rule(_each_point(lambda e, r: r.speed / e.stage.speed), Kind.RATIO, _MIN + _MAX),
    Subject.CALIBRATION: Rule(_calibration, each=True),
    Subject.FLOW_ERROR: _error_rule("flow"),
    Subject.PRESSURE_ERROR: _error_rule("pressure"),
    Subject.SPEED_ERROR: _error_rule("speed"),
    Subject.POWER_ERROR: _error_rule("power"),
    Subject.VIBRATION_ERROR: _error_rule("vibration"),
    Subject.VIBRATION_MEASURED: Rule(_vibration_measured),
    # It needs the curves, so the verdict applies it, to every rule set.
    Subject.CURVE_DISTANCE: Rule(lambda _: [], Kind.RATIO, _MAX),
    **{
        subject: Rule(partial(_accuracy, quantity), Kind.RATIO, _MAX)
        for quantity, subject in ACCURACY.items()
    },
    **{subject: Rule(partial(_design, subject)) for subject in DESIGN},
}


def check_procedure(
    evidence: Evidence, checks: Iterable[Check] | None = None
) -> tuple[list[Finding], list[Finding]]:
    """The violations, and the rules that the data can neither confirm nor refute."""
    violations: list[Finding] = []
    unverified: list[Finding] = []
    for check in evidence.rules.checks if checks is None else checks:
        rule = RULES[check.subject]
        seen = list(rule.observe(evidence))
        breaches = [breach for one in seen if (breach := _breach(check, rule, one))]
        if not rule.each:
            breaches = sorted(breaches, key=lambda breach: -breach[0])[:1]
        violations += [Finding(check.clause, said) for _, said in breaches]
        if not breaches and any(one.value is None for one in seen):
            said = message("unverified", subject=check.subject.value)
            unverified.append(Finding(check.clause, said))
    return violations, unverified


def _breach(check: Check, rule: Rule, seen: Seen) -> tuple[float, Message] | None:
    """How far the rule is broken, and what to say of it."""
    code, value = f"violated-{check.subject}", seen.value
    if value is None:
        return None
    if rule.kind is None:
        return None if value else (0.0, Message(code, seen.where))
    if within(value, check.lower, check.upper):
        return None
    limits = (limit for limit in (check.lower, check.upper) if limit is not None)
    limit = min(limits, key=lambda limit: abs(limit - value))
    return abs(value - limit), Message(code, {"value": value, "limit": limit, **seen.where})
