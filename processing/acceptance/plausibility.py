"""Data that no pump could have given. It neither fails a pump nor passes one."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from processing import water
from processing.acceptance.checks import Evidence, Finding
from processing.acceptance.criteria import Outcome
from processing.acceptance.performance import Performance
from processing.acceptance.readings import Reading
from processing.acceptance.rules import DATA_CLAUSE, Subject, VibrationLimit, within
from processing.messages import message
from processing.stage import Quantity

# A running pump shakes more than this, m/s; a dead sensor reads less.
_LEAST_VIBRATION = 0.1e-3
# A typed or measured density may fall this far short of pure water's.
_DENSITY_SLACK = 0.01
# Saturated brine.
_DENSEST_WATER = 1200.0
_HIGHEST_GAUGE = 3.0
# In a pipe at a pressure tap, m/s.
_FASTEST_WATER = 30.0
# As a share of the nominal flow.
_NO_FLOW = 0.1
# Beyond these multiples of the catalogue, head and power together are not a matter of quality,
_LARGE_FACTORS = (0.75, 1.25)
# if they agree this closely. An idle torque that is not taken off must fit within it.
_SAME_FACTOR = 0.2
# Beyond these, head or power alone is a wrong unit, type or rotation.
_GROSS_FACTORS = (0.45, 2.2)
# An instrument still reads this multiple of its full scale.
_OVER_RANGE = 1.02
# What a drive head usually takes, as a share of the measured torque.
USUAL_IDLE = 0.03


def impossible_setup(evidence: Evidence) -> Iterator[Finding]:
    """What is wrong before any point is taken."""
    height = evidence.conditions.gauge_height
    if not within(abs(height), None, _HIGHEST_GAUGE):
        yield Finding(DATA_CLAUSE, message("impossible-height", value=height, limit=_HIGHEST_GAUGE))
    if bores := evidence.conditions.bores:
        speed = max(r.flow for r in evidence.readings) / (math.pi * min(bores) ** 2 / 4)
        if speed > _FASTEST_WATER:
            yield Finding(DATA_CLAUSE, message("impossible-bore", bore=min(bores), speed=speed))
    yield from list(_densities(evidence))[:1]


def beyond_the_stand(evidence: Evidence) -> Iterator[Finding]:
    for quantity, top in evidence.facts.full_scales.items():
        highest = max(_highest(reading, quantity) for reading in evidence.readings)
        if top > 0 and highest > _OVER_RANGE * top:
            name = quantity.replace("_", "-")
            yield Finding(DATA_CLAUSE, message("beyond-range", quantity=name, value=highest / top))


def _highest(reading: Reading, quantity: str) -> float:
    if quantity == "vibration":
        return max(filter(None, reading.vibration), default=0.0)
    return reading.torque * reading.speed if quantity == "power" else vars(reading)[quantity]


def impossible_points(evidence: Evidence) -> Iterator[Finding]:
    rules, pairs = evidence.rules, list(zip(evidence.readings, evidence.points, strict=True))
    peak = max(evidence.points, key=lambda point: point.efficiency)
    if peak.efficiency >= 1:
        said = message("efficiency-impossible", value=peak.efficiency, flow=peak.flow)
        yield Finding(DATA_CLAUSE, said)
    limit = next((c for c in rules.criteria if isinstance(c, VibrationLimit)), None)
    vibrations = [
        (value, evidence.flows[n])
        for n in evidence.vibration_points
        for value in evidence.readings[n].vibration
        if value is not None
    ]
    if limit and vibrations and not within(min(vibrations)[0], _LEAST_VIBRATION, None):
        value, flow = min(vibrations)
        yield Finding(limit.clause, message("impossible-vibration", value=value, flow=flow))
    opened = [point.flow for reading, point in pairs if reading.valve_open]
    if opened and min(opened) < _NO_FLOW * evidence.stage.nominal_flow:
        said = message("impossible-open-valve", flow=min(opened))
        yield Finding(rules.clause(Subject.OPEN_VALVE), said)


def _densities(evidence: Evidence) -> Iterator[Finding]:
    rules = evidence.rules
    clause, warmest = rules.clause(Subject.WATER_DENSITY), rules.upper(Subject.WATER_TEMPERATURE)
    for reading in evidence.readings:
        density = reading.density or evidence.conditions.density
        if density is None:
            continue
        # Salt makes water heavier, and nothing makes it lighter.
        too_heavy = density > _DENSEST_WATER and rules.upper(Subject.WATER_DENSITY) is None
        temperature = reading.temperature
        if temperature is None:
            temperature = min(warmest or math.inf, water.LIQUID_TEMPERATURES[1])
        pure = water.density(temperature)
        if too_heavy or density < pure * (1 - _DENSITY_SLACK):
            said = message("impossible-density", density=density, pure=pure, warmth=temperature)
            yield Finding(clause, said)


def levels(performance: Performance) -> tuple[float, float] | None:
    """Head and power over the range, as multiples of the catalogue's."""
    if (curves := performance.in_range) is None:
        return None
    flows = [performance.points[n].flow for n in curves.used]
    head, power = (np.median(curves.ratio(q, flows)) for q in (Quantity.HEAD, Quantity.POWER))
    return float(head), float(power)


def wrong_levels(evidence: Evidence, performance: Performance) -> Iterator[Finding]:
    head, power = levels(performance) or (1.0, 1.0)
    both_off = not (within(head, *_LARGE_FACTORS) or within(power, *_LARGE_FACTORS))
    if both_off and head > 0 and abs(power / head - 1) <= _SAME_FACTOR:
        stated = evidence.conditions.stages
        said = message("impossible-stages", factor=head, stated=stated, fit=round(stated * head))
        yield Finding(DATA_CLAUSE, said)
    elif not (within(head, *_GROSS_FACTORS) and within(power, *_GROSS_FACTORS)):
        yield Finding(DATA_CLAUSE, message("hint-gross", head=head, power=power))


def explained_by_idle(evidence: Evidence, outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """The drive head's own friction raises power and lowers efficiency, and does nothing else."""

    def could_be_idle(outcome: Outcome) -> bool:
        if outcome.typed or outcome.worst is None:
            return False
        too_high = outcome.worst > outcome.limit
        if outcome.quantity in ("power", "best_flow"):
            return too_high
        return outcome.quantity in ("efficiency", "efficiency_points") and not too_high

    failed = [outcome for outcome in outcomes if outcome.ok is False]
    unknown = any(evidence.readings[n].idle_torque is None for n in evidence.range_points)
    if failed and unknown and all(map(could_be_idle, failed)):
        yield Finding(evidence.rules.clause(Subject.IDLE_POWER), message("idle-could-explain"))
