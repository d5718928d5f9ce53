"""Clause 4.1, and the clauses on a stand's design."""

from dataclasses import replace
from datetime import date

import pytest
from pytest import approx

from app.acceptance.instruments import stand_facts
from app.acceptance.job import Job
from app.acceptance.live.advice import before_start
from app.archive.calibrations import calibrations_in_force
from app.files.output import write_toml
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from app.files.stands import read_stand
from app.files.text import read_toml
from processing.acceptance import Conditions, Errors, Facts
from processing.acceptance.rules import DESIGN
from tests.support.pumps import COUNCIL, DAY, EXAMPLE, judged, readings

DESIGN_CLAUSES = {"2.2", "2.3", "2.4", "2.7", "2.10", "3.1.2"}
FINE = {"flow": {"error": "0.05 %", "reading_error": "1 %"}, "torque": {"error": "0.1 %"}}


@pytest.fixture
def stand(tmp_path):
    def write(channels=None, **tables):
        document = read_toml(EXAMPLES / "stand.toml") | tables
        for name, changes in (channels or {}).items():
            changed = document["channels"][name] | changes
            document["channels"][name] = {key: own for key, own in changed.items() if own}
        write_toml(tmp_path / "stand.toml", document)
        return tmp_path / "stand.toml"

    return write


@pytest.fixture
def evaluate(pumpbench):
    def run(path, *options):
        judging = ("--type", EXAMPLE_STAGE, "--stages", 120, "--stand", path, "--json")
        return pumpbench("evaluate", EXAMPLES / "good.csv", *judging, *options).json

    return run


def codes(findings):
    return [finding["code"].removeprefix("violated-") for finding in findings]


def test_the_operator_is_told_before_the_start(database):
    scale = 25 / 80
    small = replace(
        EXAMPLE,
        nominal_flow=25 / DAY,
        working_range=tuple(scale * flow for flow in EXAMPLE.working_range),
        flows=tuple(scale * flow for flow in EXAMPLE.flows),
    )
    job, settings = (
        Job(small, Conditions(300), COUNCIL),
        read_stand(EXAMPLES / "stand.toml").settings,
    )
    facts = stand_facts(job, settings, calibrations_in_force(database, settings))
    [finding] = before_start(job, facts)
    # 0.5 % of 700 m³/day is 14 % of 25.
    assert (finding.clause, finding.message.values["value"]) == ("4.1", approx(0.14))


@pytest.mark.parametrize(
    ("quantity", "limit"), [("flow", 0.025), ("head", 0.025), ("speed", 0.014), ("power", 0.02)]
)
def test_each_limit_of_class_2(quantity, limit):
    def broken(error):
        return judged(readings(), facts=Facts(accuracy={quantity: error})).violations

    assert broken(limit) == ()
    assert [(f.clause, f.message.code) for f in broken(limit + 1e-4)] == [
        ("4.1", f"violated-{quantity}_accuracy")
    ]


def test_the_flowmeter_that_took_the_point_counts_if_it_is_coarser():
    taken = readings(instrument_errors=Errors(flow=3 / DAY))
    [finding] = judged(taken, facts=Facts(accuracy={"flow": 0.005})).violations
    assert finding.message.values["value"] == approx(0.03)


def test_a_table_names_its_stand(evaluate, stand, pumpbench):
    assert codes(evaluate(stand())["violations"]) == ["flow_accuracy", "power_accuracy"]
    result = evaluate(stand(FINE), "--save", "--serial", "A")
    # 1 % of the reading, and 0.05 % of 700 m³/day in the 81.1 that 2949 rpm give.
    assert (result["verdict"], result["stand_errors_pct"]["flow"]) == (
        "PASS",
        approx(1.43, abs=0.01),
    )
    assert result["points"][0]["uncertainty"]["flow_m3day"] == approx(0.35 * 2910 / 2968.2)
    assert pumpbench("runs", "show", 1, "--json").json["stand"] == "Stand 1"
    assert pumpbench("runs", "verify").code == 0


def test_an_error_of_the_reading_alone_also_answers_for_full_scale(evaluate, stand):
    result = evaluate(stand(FINE | {"flow": {"error": None, "reading_error": "3.1 %"}}))
    assert codes(result["violations"]) == ["flow_accuracy", "flow_error"]


def test_an_unstated_error_is_unverified(evaluate, stand):
    result = evaluate(stand(FINE | {"flow": {"error": None}}))
    assert (result["verdict"], result["stand_errors_pct"]["flow"]) == ("PASS", None)
    assert any("accuracy of flow" in finding["message"] for finding in result["unverified"])


def test_the_stands_geometry_and_dates_apply(evaluate, stand):
    level, raised = (evaluate(stand(FINE, geometry={"gauge_height": f"{h} m"})) for h in (0, 1.2))
    rise = raised["points"][0]["head_m"] - level["points"][0]["head_m"]
    assert rise == approx(1.2 / 120 * (2910 / 2968.2) ** 2)
    expired = stand(FINE | {"speed": {"calibration_due": "2020-05-01"}})
    assert codes(evaluate(expired)["violations"]) == ["calibration"]
    assert evaluate(expired, "--tested-on", "2020-05-01")["verdict"] == "PASS"


def test_the_design_is_unverified_until_the_file_states_it(evaluate, stand):
    def judge(**design):
        result = evaluate(stand(FINE, design=design))
        return {f["clause"] for f in result["unverified"]} & DESIGN_CLAUSES, result["violations"]

    stated = {subject.value: True for subject in DESIGN}
    assert (judge(), judge(**stated)) == ((DESIGN_CLAUSES, []), (set(), []))
    assert codes(judge(**stated | {"sight_glass": False})[1]) == ["sight_glass"]


def test_which_stage_types_a_stand_is_fit_for(pumpbench, stand):
    def fit(channels):
        [found] = pumpbench("stand", "fit", stand(channels), "--json").json
        return found

    assert (fit({})["fit"], fit({})["because"]["code"]) == (False, "violated-flow_accuracy")
    # 0.5 N·m is 2 % of 88.9 stages of 0.2813 N·m; 19.75 MPa is the head of 330.2 of 6.1 m.
    assert (fit(FINE)["fit"], fit(FINE)["stages"]) == (True, [89, 330])
    assert fit(FINE | {"speed": {"error": None}})["fit"] is None


def test_a_calibration_states_an_error_of_the_reading(pumpbench, stand):
    path = stand({"flow": {"error": None}})
    points = ("--point", "100=100", "--point", "300=304", "--point", "500=500")
    # The line misses the first point by 1.33 m³/day.
    add = ("calibration", "add", path, "flow", *points, "--json", "--reading-error")
    assert pumpbench(*add, "1.3").code == 2
    assert pumpbench(*add, "1.4").json["reading_error_pct"] == approx(1.4)
    assert "1.4 % of the reading" in pumpbench("calibration", "list", path).out


def test_readings_beyond_the_stands_range_void_the_test(stand, evaluate):
    assert evaluate(stand(FINE))["verdict"] == "PASS"
    small = FINE | {"flow": FINE["flow"] | {"range": [0, 100]}}
    assert codes(evaluate(stand(small))["violations"]) == ["beyond-range"]


def test_calibrations_must_be_in_date_on_the_sheets_day(stand, pumpbench, tmp_path):
    path = stand(FINE | {"outlet": {"calibration_due": date(2025, 1, 1)}})
    table, text = tmp_path / "a.csv", (EXAMPLES / "good.csv").read_text("utf-8")

    def code(day, *options):
        table.write_text(f"Дата испытания: {day}\n{text}", "utf-8")
        judging = ("--type", EXAMPLE_STAGE, "--stages", 120, "--stand", path)
        return pumpbench("evaluate", table, *judging, *options).code

    assert [code("12.03.2024"), code("12.03.2025")] == [0, 3]
    assert code("12.03.2025", "--tested-on", "2024-03-12") == 2
