"""What buyers add to the Council's rules, from the rule file to the protocol."""

import csv
from dataclasses import replace

import pytest
from pypdf import PdfReader
from pytest import approx

from app.acceptance.job import Job
from app.acceptance.live import advice
from app.files.rules import load_rules, shipped_rules
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from app.wording import word
from processing.acceptance import Conditions, Facts, Instrument
from processing.messages import PumpbenchError
from tests.support.pumps import DAY, EXACT, FLOWS, STAGES, judged, reading_at, readings

BUYER = EXAMPLES / "buyer-rules.toml"
SOUND = {"runout": "0,2", "turning_torque": "0.5 kgf*m", "leak_test": "да"}


@pytest.fixture
def rules(tmp_path):
    def load(text):
        path = tmp_path / "own.toml"
        path.write_text(f'extends = "expert-council"\n{text}', encoding="utf-8")
        return load_rules(str(path))

    return load


@pytest.fixture
def evaluate(pumpbench):
    def run(*options, table="good.csv", **typed):
        checks = [f"--check={name}={text}" for name, text in (SOUND | typed).items() if text]
        judging = ("--type", EXAMPLE_STAGE, "--stages", 120, "--rules", BUYER)
        return pumpbench("evaluate", EXAMPLES / table, *judging, *checks, *options)

    return run


def outcome(result, clause="x"):
    return next(criterion for criterion in result.criteria if criterion.clause == clause)


@pytest.mark.parametrize(
    ("typed", "code", "said"),
    [
        ({}, 0, "shaft projection: — (recorded, with no limit)"),
        ({"runout": "0.201"}, 1, "shaft run-out: 0.201 mm, required ≤ 0.2 mm: NOT MET"),
        ({"turning_torque": "0.52 kgf*m"}, 1, "turning torque: 5.099 N·m"),
        ({"leak_test": "no"}, 1, "leak test passed: no, required yes: NOT MET"),
        ({"leak_test": None}, 3, "No value was entered: leak test passed."),
        ({"runout": "-0.5"}, 2, "shaft run-out cannot be negative"),
        ({"runout": "nan"}, 2, '"nan" is not a number'),
        ({"runout": "0.1 bar"}, 2, '"0.1 bar" is not a number'),
        ({"leak_test": "1"}, 2, "answer yes or no"),
        ({"run_out": "0.1"}, 2, 'no typed check "run_out"; it has: runout, turning_torque'),
    ],
)
def test_typed_checks_count_in_the_verdict(evaluate, typed, code, said):
    ran = evaluate(**typed)
    assert (ran.code, said in ran.out + ran.err) == (code, True), ran.out + ran.err


def test_no_shipped_rule_set_has_limits_of_its_own_making():
    for shipped in map(load_rules, shipped_rules()):
        assert (shipped.typed_checks, shipped.repaired, shipped.energy_classes) == ((), (), ())


def test_a_repaired_section_has_its_own_limits(evaluate):
    def verdict(*options):
        return evaluate("--json", *options, table="low-head.csv", runout="0.25").json["verdict"]

    assert verdict("--detail", "state=repaired") == "PASS"
    assert (verdict("--detail", "state=new"), verdict()) == ("FAIL", "FAIL")


@pytest.mark.parametrize(("share", "ok"), [(0.966, True), (0.965, False)])
def test_efficiency_in_points(rules, share, ok):
    # The peak is ρg·(115.47/86400)·(16/3)/120 = 58.25 %, of which 2 points are 3.43 %.
    own = rules('criteria.efficiency_points = { clause = "x", min = "-2 п.п." }')
    found = outcome(judged(readings(head=share), own))
    assert (found.ok, found.worst) == (ok, approx(0.5825 * (share - 1), rel=1e-3))


@pytest.mark.parametrize(("limit", "ok"), [(15.5, True), (15.4, False)])
def test_the_best_efficiency_flow(rules, limit, ok):
    # Q·(8 − 2e-4·Q²) peaks at 200/√3 = 115.47 m³/day.
    own = rules(f'criteria.best_flow = {{ clause = "x", min = "-15 %", max = "{limit} %" }}')
    found = outcome(judged(readings(), own))
    assert (found.ok, found.worst) == (ok, approx(0.1547, abs=3e-4))


@pytest.mark.parametrize(
    ("flow", "vibration", "verdict"),
    [(55, (9e-3,), "PASS"), (55, (), "PASS"), (80, (4.1e-3,), "FAIL"), (80, (), "INVALID")],
)
def test_vibration_over_the_range_only(rules, flow, vibration, verdict):
    taken = readings()
    taken[FLOWS.index(flow)] = reading_at(EXACT, flow / DAY, vibration=vibration)
    assert judged(taken, rules('criteria.vibration.where = "range"')).verdict == verdict


def border(name, lowest, over=80, up_to=100):
    flows = f'flow_over = "{over} m3/day", flow_up_to = "{up_to} m3/day"'
    return f'{{ name = "{name}", housing = "5A", {flows}, min = "{lowest} %" }}'


@pytest.mark.parametrize(
    ("head", "housing", "expected"),
    [
        # At the nominal flow the efficiency is ρg·(100/86400)·6/120 = 56.75 %.
        (1.0, "5а", ("reached", "E2")),
        (0.98, "5A", ("reached", "E1")),
        (0.96, "5A", ("below", "E1")),
        (1.0, "5", ("no-borders", None)),
        (1.0, None, ("no-housing", None)),
    ],
)
def test_the_energy_class_leaves_the_verdict(rules, head, housing, expected):
    borders = [border("E2", 56.7), border("E1", 55), border("E3", 10, over=100, up_to=200)]
    own = rules(f"energy_classes = [{', '.join(borders)}]")
    result = judged(readings(head=head), own, Facts(housing=housing))
    assert (result.energy_class.outcome, result.energy_class.name) == expected
    assert result.verdict == "PASS"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('typed.a = { clause = "1" }', "typed.a: needs either limits"),
        ('typed.a = { clause = "1", max = "3" }', "typed.a.max"),
        ('typed.a = { clause = "1", min = "1 mm", max = "3 bar" }', "typed.a.max"),
        ('typed.a = { clause = "1", min = "3 mm", max = "1 mm" }', "lower limit must be below"),
        ('typed.a = { clause = "1", max = "1 mm", must_be = "yes" }', "needs either limits"),
        ('typed.head = { clause = "1", must_be = "yes" }', "that no criterion has"),
        ('repaired.haed = { min = "-8 %" }', "key repaired.haed"),
        ('repaired.head = { min = "8 %" }', "key repaired.head: the lower limit"),
        (f"energy_classes = [{border('E1', 40)}, {border('E1', 50, 90, 120)}]", "row 1"),
        (f"energy_classes = [{border('E1', 140)}]", "energy_classes[1].min"),
    ],
)
def test_mistakes_in_a_rule_file_are_named(rules, text, said):
    with pytest.raises(PumpbenchError) as raised:
        rules(text)
    assert said in word(raised.value.message)


def test_the_operator_is_told_of_typed_checks_before_the_start():
    typed = {"runout": 0.25e-3, "turning_torque": 1.0}
    job = Job(EXACT, Conditions(STAGES), load_rules(str(BUYER)), typed=typed)

    def questions(job):
        facts = replace(job.facts, instruments=(Instrument("v", "vibration"),))
        return [word(advice.as_question(found)) for found in advice.before_start(job, facts)]

    missing, failed = questions(job)
    assert "invalid under contract 7.8. No value was entered: leak test" in missing
    assert "will fail under contract 7.5. Not met: shaft run-out" in failed
    assert questions(replace(job, details={"state": "repaired"})) == [missing]


def test_all_of_it_is_stored_verified_and_printed(evaluate, pumpbench, tmp_path):
    details = ("--detail", "housing=5", "--detail", "state=repaired")
    saved = evaluate("--save", "--serial", "A", "--json", *details, projection="24,5").json
    assert (saved["verdict"], saved["energy_class"]["class"]) == ("PASS", "E2")
    assert saved["typed"]["projection"] == {"value": approx(24.5), "unit": "mm"}
    assert pumpbench("runs", "reevaluate", 1, "--rules", BUYER).code == 0
    assert pumpbench("runs", "verify").code == 0
    pumpbench("report", 1, "-o", tmp_path / "p.pdf")
    text = " ".join(" ".join(p.extract_text() for p in PdfReader(tmp_path / "p.pdf").pages).split())
    for said in (
        "contract 8.3 shaft run-out 0.2 mm",
        "leak test passed yes",
        "shaft projection: 24.5 mm",
        "≥ −4 points",
        "best-efficiency flow",
        "for a repaired section",
        "Energy-efficiency class E2",
        "Decision rule: simple acceptance",
    ):
        assert said in text


@pytest.mark.parametrize(
    ("line", "typed", "code"),
    [
        ('"Биение вала, мм",0.45', {}, 2),
        ("Shaft run-out 0.45 mm (limit 0.2 mm)", {}, 2),
        ("Герметичность,нет", {}, 2),
        ("Leak test: failed", {}, 2),
        ("Герметичность,течи нет", {}, 0),
        ('"Биение вала, мм",не более 0.3,0.15', {"runout": ".15"}, 0),
        ('"Биение вала, мм",0.15', {"runout": None}, 2),
    ],
)
def test_a_sheet_that_contradicts_a_typed_check_is_asked_about(
    evaluate, tmp_path, line, typed, code
):
    path = tmp_path / "a.csv"
    text = (EXAMPLES / "good.csv").read_text("utf-8")
    is_russian = ";" in text
    line = ";".join(next(csv.reader([line]))) if is_russian else line
    path.write_text(f"{text}\n{line}\n", "utf-8")
    ran = evaluate(table=path, **typed)
    assert (ran.code, "--answer check-" in ran.err) == (code, code == 2)
    if code == 2 and not typed:
        answers = [f"--answer=check-{name}=sheet" for name in ("runout", "leak_test")]
        assert evaluate(*answers, table=path).code == 1
