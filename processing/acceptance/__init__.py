"""Acceptance tests by the Expert Council's recommendations (2021) and other rule sets."""

from processing.acceptance.criteria import Outcome
from processing.acceptance.performance import Performance, characterise
from processing.acceptance.planner import Plan, plan_flows
from processing.acceptance.readings import Conditions, Errors, Facts, Instrument, Reading
from processing.acceptance.reduction import Point, reduce_reading
from processing.acceptance.rules import RuleSet
from processing.acceptance.verdict import Result, Verdict, evaluate

__all__ = [
    "Conditions",
    "Errors",
    "Facts",
    "Instrument",
    "Outcome",
    "Performance",
    "Plan",
    "Point",
    "Reading",
    "Result",
    "RuleSet",
    "Verdict",
    "characterise",
    "evaluate",
    "plan_flows",
    "reduce_reading",
]
