"""Which points of a test are worth taking again while the pump still runs."""

import math

from app.acceptance.job import Job
from processing.acceptance import Reading, evaluate
from processing.acceptance.rules import Subject

# The rules that one point can break, and that may hold at its second taking.
_MENDABLE = {
    f"violated-{subject}"
    for subject in (Subject.INLET_PRESSURE, Subject.SPEED, Subject.CLOSED_VALVE)
}


def doubtful_points(job: Job, readings: dict[int, Reading]) -> set[int]:
    """The steps of those that break a rule, or lie too far from their curve."""
    steps = sorted(readings)
    result = evaluate([readings[step] for step in steps], job.conditions, job.stage, job.rules)
    named = [f.message.values["flow"] for f in result.violations if f.message.code in _MENDABLE]
    curves = result.performance.in_range
    far = {stray.index for stray in curves.strays} if curves else set()
    return {
        steps[index]
        for index, point in enumerate(result.performance.points)
        if index in far or any(math.isclose(point.flow, float(flow)) for flow in named)
    }
