"""The method of release 0.1.0, kept to verify the results that it gave. It judges nothing new.

One polynomial through all the points is compared with the catalogue's spline.
"""

from collections.abc import Sequence
from functools import cached_property

from processing.acceptance.checks import Evidence, check_procedure
from processing.acceptance.criteria import judge
from processing.acceptance.performance import characterise
from processing.acceptance.readings import Conditions, Facts, Reading
from processing.acceptance.rules import RuleSet
from processing.acceptance.verdict import Result, not_judged, verdict_of
from processing.stage import StageType

FIRST_METHOD = 1


class _FirstEvidence(Evidence):
    @cached_property
    def stepped(self) -> list[float]:
        return self.inside

    @cached_property
    def logged_open(self) -> bool:
        return any(reading.valve_open for reading in self.readings)


def evaluate_as_first(
    readings: Sequence[Reading],
    conditions: Conditions,
    stage: StageType,
    rules: RuleSet,
    facts: Facts,
) -> Result:
    performance = characterise(readings, conditions, stage.speed, rules.degree)
    outcomes = tuple(judge(c, stage, performance, readings) for c in rules.criteria)
    evidence = _FirstEvidence(stage, rules, conditions, facts, readings, performance.points)
    violations, unverified = check_procedure(evidence)
    violations = violations or list(not_judged(evidence, outcomes, evidence.flows))
    verdict = verdict_of(violations, outcomes)
    return Result(verdict, performance, outcomes, (*violations,), (*unverified,), FIRST_METHOD)
