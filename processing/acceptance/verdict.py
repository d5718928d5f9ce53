"""The one place where a verdict is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from processing.acceptance.checks import Evidence, Finding, check_procedure
from processing.acceptance.criteria import Outcome, judge
from processing.acceptance.performance import Performance, characterise
from processing.acceptance.readings import Conditions, Facts, Reading
from processing.acceptance.rules import RuleSet, within
from processing.messages import PumpbenchError, message
from processing.stage import StageType


class Verdict(StrEnum):
    PASS = "PASS"
    FAIL = "FAIL"
    INVALID = "INVALID"


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    performance: Performance
    criteria: tuple[Outcome, ...]
    violations: tuple[Finding, ...]
    unverified: tuple[Finding, ...]


def evaluate(
    readings: Sequence[Reading],
    conditions: Conditions,
    stage: StageType,
    rules: RuleSet,
    facts: Facts | None = None,
) -> Result:
    """INVALID if a procedure rule is broken, else FAIL if a criterion is, else PASS."""
    if not readings:
        raise PumpbenchError("no-readings")
    if not rules.criteria:
        raise PumpbenchError("no-criteria")
    performance = characterise(readings, conditions, stage.speed, rules.degree)
    outcomes = tuple(judge(c, stage, performance, readings) for c in rules.criteria)
    evidence = Evidence(stage, rules, conditions, facts or Facts(), readings, performance.points)
    violations, unverified = check_procedure(evidence)
    # A customer's rule set may leave out the checks that would have caught missing data.
    violations = violations or list(_not_judged(evidence, outcomes))
    if violations:
        verdict = Verdict.INVALID
    else:
        verdict = Verdict.PASS if all(outcome.ok for outcome in outcomes) else Verdict.FAIL
    return Result(verdict, performance, outcomes, tuple(violations), tuple(unverified))


def _not_judged(evidence: Evidence, outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    (low, high), margin = evidence.stage.working_range, evidence.rules.end_margin
    reaches_low = within(min(evidence.flows), None, low * (1 + margin))
    covered = reaches_low and within(max(evidence.flows), high * (1 - margin), None)
    for criterion, outcome in zip(evidence.rules.criteria, outcomes, strict=True):
        if outcome.ok is None or (criterion.needs_whole_range and not covered):
            yield Finding(outcome.clause, message("not-judged", quantity=outcome.quantity))
