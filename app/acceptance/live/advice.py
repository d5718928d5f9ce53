"""Warnings given while a rule can still be met. They decide nothing."""

from collections.abc import Collection, Iterator, Sequence

from app.acceptance.job import Job
from app.bench.gauges import Gauges, usable_values
from drivers.values import Frame
from processing.acceptance import Facts, Reading, plausibility, reduce_reading
from processing.acceptance.checks import Evidence, Finding, check_procedure
from processing.acceptance.criteria import judge_typed
from processing.acceptance.rules import ACCURACY, Subject, within
from processing.acceptance.verdict import untyped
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
_TYPED_FAILED = "typed-failed"


def _evidence(job: Job, readings: Sequence[Reading], facts: Facts) -> Evidence:
    points = [reduce_reading(reading, job.conditions, job.stage.speed) for reading in readings]
    return Evidence(job.stage, job.section_rules, job.conditions, facts, readings, points)


def _violations(evidence: Evidence, subjects: Collection[Subject]) -> list[Finding]:
    checks = tuple(check for check in evidence.rules.checks if check.subject in subjects)
    return check_procedure(evidence, checks)[0]


def before_start(job: Job, facts: Facts) -> list[Finding]:
    """What would void or fail the test whatever the pump then does on the stand."""
    ratio = job.test_speed / job.stage.speed
    sensors = (0.0,) * any(instrument.measures == "vibration" for instrument in facts.instruments)
    expected = [
        Reading(flow * ratio, 0.0, 0.0, job.test_speed, 1.0, vibration=sensors)
        for flow in (job.stage.nominal_flow, job.stage.flows[-1])
    ]
    evidence = _evidence(job, expected, facts)
    typed = [judge_typed(check, facts) for check in evidence.rules.typed_checks if check.counts]
    return [
        *plausibility.impossible_setup(evidence),
        *_violations(evidence, set(Subject) - _COVERAGE - {Subject.INLET_PRESSURE}),
        *untyped(typed),
        *(
            Finding(outcome.clause, message(_TYPED_FAILED, check=outcome.typed.term))
            for outcome in typed
            if outcome.typed and outcome.ok is False
        ),
    ]


def about_points(job: Job, readings: Sequence[Reading], *, all_taken: bool) -> list[Finding]:
    """What the points taken so far break; a retake can still mend it."""
    if not readings:
        return []
    # The stand's accuracy was asked about before the start, and no retake changes it.
    subjects = set(Subject) - set(ACCURACY.values()) - (set() if all_taken else _COVERAGE)
    evidence = _evidence(job, readings, Facts())
    return [*plausibility.impossible_points(evidence), *_violations(evidence, subjects)]


def about_next_point(job: Job, readings: Sequence[Reading], flow: float) -> list[Finding]:
    """What a point at this reduced flow would leave behind, never to be measured in order."""
    next_one = Reading(flow, 0.0, 0.0, job.stage.speed, 1.0)
    found = _violations(_evidence(job, [*readings, next_one], Facts()), _PASSED_BY)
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
    code = "ask-despite-failure" if said.code == _TYPED_FAILED else "ask-despite"
    return Message(code, {**said.values, "clause": finding.clause, "rule": said.code})
