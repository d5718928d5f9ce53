"""A stored result is verified by the method that gave it."""

from dataclasses import replace

import pytest

from app.acceptance.stored.runs import save_record
from processing.acceptance import Facts
from processing.acceptance.first_method import evaluate_as_first
from tests.support.pumps import DAY, EXACT, reading_at, record


@pytest.fixture
def old_pass():
    """One point is 8 % low, which the first method let through."""
    own = record(details={"state": "repaired"})
    job, taken = own.job, own.readings | {5: reading_at(EXACT, 100 / DAY, head=0.92)}
    result = evaluate_as_first(list(taken.values()), job.conditions, job.stage, job.rules, Facts())
    return replace(own, readings=taken, result=result)


def test_it_keeps_its_verdict_and_a_new_revision_uses_the_newest(database, pumpbench, old_pass):
    save_record(database, old_pass)
    assert pumpbench("runs", "verify").code == 0
    again = pumpbench("runs", "reevaluate", 1, "--rules", "expert-council", "--json").json
    first = pumpbench("runs", "show", 1, "--revision", 1, "--json").json
    assert [(r["method"], r["verdict"]) for r in (first, again)] == [(1, "PASS"), (2, "INVALID")]
    assert pumpbench("runs", "verify").code == 0


@pytest.mark.parametrize(("method", "code"), [(2, "run-differs"), (3, "run-method-unknown")])
def test_a_result_must_follow_from_the_method_it_names(database, pumpbench, old_pass, method, code):
    save_record(database, replace(old_pass, result=replace(old_pass.result, method=method)))
    assert [p["code"] for p in pumpbench("runs", "verify", "--json").json["damaged"]] == [code]
