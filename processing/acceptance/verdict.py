"""The one place where a verdict is given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from processing.acceptance import plausibility
from processing.acceptance.checks import Evidence, Finding, check_procedure
from processing.acceptance.criteria import Outcome, judge, judge_typed
from processing.acceptance.energy_class import EnergyClass, energy_class
from processing.acceptance.hints import failure_hints
from processing.acceptance.performance import Performance
from processing.acceptance.range_fit import characterise_range
from processing.acceptance.readings import Conditions, Facts, Reading
from processing.acceptance.rules import Criterion, RuleSet, Subject, TypedCheck, within
from processing.messages import Message, PumpbenchError, message
from processing.stage import StageType

# Raise it with any change that could alter a stored result, and keep the old method for those.
METHOD = 2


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
    # Results of the first method were stored without it.
    method: int = 1
    # What the pattern of a FAIL suggests.
    hints: tuple[Message, ...] = ()
    # None if the rule set has no borders, or the test is invalid.
    energy_class: EnergyClass | None = None


def evaluate(
    readings: Sequence[Reading],
    conditions: Conditions,
    stage: StageType,
    rules: RuleSet,
    facts: Facts | None = None,
) -> Result:
    """INVALID if the data or the procedure is at fault, else FAIL if a criterion is, else PASS."""
    facts = facts or Facts()
    rules = rules.for_section(repaired=facts.repaired)
    if not readings:
        raise PumpbenchError("no-readings")
    if not rules.deciding:
        raise PumpbenchError("no-criteria")
    performance = characterise_range(readings, conditions, stage, rules)
    evidence = Evidence(stage, rules, conditions, facts, readings, performance.points)
    outcomes = tuple(_outcome(c, evidence, performance) for c in rules.deciding)
    broken, unverified = check_procedure(evidence)
    violations = [
        *plausibility.impossible_setup(evidence),
        *plausibility.impossible_points(evidence),
        *plausibility.beyond_the_stand(evidence),
        *plausibility.wrong_levels(evidence, performance),
        *_stray_points(performance, rules),
        *broken,
    ]
    reach = performance.in_range.span if performance.in_range else evidence.flows
    # A customer's rule set may leave out the checks that would have caught missing data.
    violations = violations or list(not_judged(evidence, outcomes, reach))
    violations = violations or list(plausibility.explained_by_idle(evidence, outcomes))
    violations = violations or list(_passed_by_idle(evidence, outcomes))
    violations += untyped(outcomes)
    verdict = verdict_of(violations, outcomes)
    rated = None
    if rules.energy_classes and verdict is not Verdict.INVALID and performance.curves:
        rated = energy_class(rules.energy_classes, facts.housing, stage, performance)
    hints = failure_hints(outcomes, performance, conditions.stages)
    said = tuple(hints) if verdict is Verdict.FAIL else ()
    return Result(
        verdict, performance, outcomes, (*violations,), (*unverified,), METHOD, said, rated
    )


def verdict_of(violations: Sequence[Finding], outcomes: Sequence[Outcome]) -> Verdict:
    if violations:
        return Verdict.INVALID
    return Verdict.PASS if all(outcome.ok for outcome in outcomes) else Verdict.FAIL


def not_judged(
    evidence: Evidence, outcomes: Sequence[Outcome], reach: Sequence[float]
) -> Iterator[Finding]:
    """The curves reach from the lowest of these flows to the highest."""
    (low, high), margin = evidence.stage.working_range, evidence.rules.end_margin
    reaches_low = within(min(reach), None, low * (1 + margin))
    covered = reaches_low and within(max(reach), high * (1 - margin), None)
    for criterion, outcome in zip(evidence.rules.deciding, outcomes, strict=True):
        lacking = outcome.ok is None or (criterion.needs_whole_range and not covered)
        if lacking and not outcome.typed:
            yield Finding(outcome.clause, message("not-judged", quantity=outcome.quantity))


def untyped(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    for outcome in outcomes:
        if outcome.typed and outcome.ok is None:
            yield Finding(outcome.clause, message("typed-missing", check=outcome.typed.term))


def _outcome(criterion: Criterion, evidence: Evidence, performance: Performance) -> Outcome:
    if isinstance(criterion, TypedCheck):
        return judge_typed(criterion, evidence.facts)
    return judge(criterion, evidence.stage, performance, evidence.readings, evidence.range_points)


def _passed_by_idle(evidence: Evidence, outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """An idle torque that is not taken off hides a power that is too low."""
    e, share = evidence, plausibility.USUAL_IDLE
    is_known = all(e.readings[n].idle_torque is not None for n in e.range_points)
    if is_known or any(outcome.ok is False for outcome in outcomes):
        return
    readings = [
        replace(own, idle_torque=share * own.torque) if own.idle_torque is None else own
        for own in e.readings
    ]
    performance = characterise_range(readings, e.conditions, e.stage, e.rules)
    net = replace(e, readings=readings, points=performance.points)
    if any(_outcome(criterion, net, performance).ok is False for criterion in e.rules.deciding):
        yield Finding(e.rules.clause(Subject.IDLE_POWER), message("idle-could-hide", value=share))


def _stray_points(performance: Performance, rules: RuleSet) -> Iterator[Finding]:
    curves, limit = performance.in_range, rules.curve_distance
    clause = rules.clause(Subject.CURVE_DISTANCE)
    if curves is None or not curves.strays:
        return
    by_distance = sorted(curves.strays, key=lambda stray: abs(stray.distance))
    # A wrong speed or flow puts one point off both curves; it is named once.
    worst = {stray.index: stray for stray in by_distance}
    if not curves.strays_isolated:
        value = abs(by_distance[-1].distance)
        yield Finding(
            clause, message("points-scattered", count=len(worst), value=value, limit=limit)
        )
        return
    for index, stray in sorted(worst.items()):
        said = message(
            "violated-curve_distance",
            number=index + 1,
            flow=performance.points[index].flow,
            quantity=stray.quantity.value,
            value=abs(stray.distance),
            limit=limit,
        )
        yield Finding(clause, said)
