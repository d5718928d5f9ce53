"""Warnings given while a rule can still be met. They decide nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.acceptance.job import Job
from app.bench.gauges import Gauges, usable_values
from drivers.values import Frame
from processing.acceptance import Facts, Reading, reduce_reading
from processing.acceptance.checks import Evidence, Finding, check_procedure
from processing.acceptance.rules import Subject, within
from processing.messages import Message, message

# Rules about which flows there are; a point still to come can meet them.
_COVERAGE = {
    Subject.DISTINCT_FLOWS,
    Subject.CLOSED_VALVE,
    Subject.OPEN_VALVE,
    Subject.RANGE_POINTS,
    Subject.RANGE_STEP,
    Subject.NOMINAL_POINT,
    Subject.RANGE_ENDS,
    Subject.POINTS_NEAR_NOMINAL,
}
_PASSED_BY = (Subject.RANGE_STEP, Subject.NOMINAL_POINT, Subject.RANGE_ENDS, Subject.CLOSED_VALVE)
# Warn this many kelvins before the water is too warm.
_WARM_MARGIN = 2.0


def _violations(
    job: Job, readings: Sequence[Reading], facts: Facts, subjects: set[Subject]
) -> list[Finding]:
    rules = replace(job.rules, checks=tuple(c for c in job.rules.checks if c.subject in subjects))
    points = [reduce_reading(reading, job.conditions, job.stage.speed) for reading in readings]
    return check_procedure(Evidence(job.stage, rules, job.conditions, facts, readings, points))[0]


def before_start(job: Job, facts: Facts) -> list[Finding]:
    """What would void the test whatever the pump does: instruments, water, speed, the booster."""
    flow = job.stage.flows[-1] * job.test_speed / job.stage.speed
    sensors = (0.0,) * any(instrument.measures == "vibration" for instrument in facts.instruments)
    open_valve = Reading(flow, 0.0, 0.0, job.test_speed, 1.0, vibration=sensors)
    return _violations(
        job, [open_valve], facts, set(Subject) - _COVERAGE - {Subject.INLET_PRESSURE}
    )


def about_points(job: Job, readings: Sequence[Reading], *, all_taken: bool) -> list[Finding]:
    """What the points taken so far break; a retake can still mend it."""
    subjects = set(Subject) if all_taken else set(Subject) - _COVERAGE
    return _violations(job, readings, Facts(), subjects) if readings else []


def about_next_point(job: Job, readings: Sequence[Reading], flow: float) -> list[Finding]:
    """What a point at this reduced flow would leave behind, never to be measured in order."""
    next_one = Reading(flow, 0.0, 0.0, job.stage.speed, 1.0)
    found = _violations(job, [*readings, next_one], Facts(), set(_PASSED_BY))
    return [f for f in found if float(f.message.values.get("target", 0.0)) <= flow]


def about_now(job: Job, gauges: Gauges, frame: Frame) -> Iterator[Finding]:
    """What a point taken at this moment would break."""
    values = usable_values(frame)
    for check in job.rules.checks:
        if check.subject is Subject.INLET_PRESSURE and check.lower:
            inlet = values(gauges.inlet)
            if inlet is not None and not within(inlet, check.lower, None):
                yield Finding(check.clause, message("advice-inlet", value=inlet, limit=check.lower))
        elif check.subject is Subject.WATER_TEMPERATURE and check.upper and gauges.temperature:
            warmth = values(gauges.temperature)
            if warmth is not None and warmth > check.upper - _WARM_MARGIN:
                yield Finding(check.clause, message("advice-warm", value=warmth, limit=check.upper))


def as_question(finding: Finding) -> Message:
    said = finding.message
    return Message("ask-despite", {**said.values, "clause": finding.clause, "rule": said.code})
