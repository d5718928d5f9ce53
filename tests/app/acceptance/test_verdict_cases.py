"""Computed tables that once got a wrong verdict. Each row of expected.tsv says why."""

import csv
from pathlib import Path

import pytest

from app.files.stages import EXAMPLE_STAGE

FOLDER = Path(__file__).with_name("verdicts")
ROWS = list(
    csv.DictReader((FOLDER / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)
CAUSES = {
    "zigzag-25.csv": "points-scattered",
    "dip-20-one-point.csv": "violated-curve_distance",
    "dip-7-three-points.csv": "violated-curve_distance",
    "duplicates-outvote.csv": "violated-curve_distance",
    "vibration-0.csv": "impossible-vibration",
    "efficiency-impossible.csv": "efficiency-impossible",
    "stages-12-for-120.csv": "impossible-stages",
    "idle-missing-fails-sound.csv": "idle-could-explain",
    "density-overrides-temperature.csv": "impossible-density",
    "gauge-height-30.csv": "impossible-height",
    "valve-100-at-shutoff.csv": "impossible-open-valve",
}


@pytest.fixture
def evaluate(pumpbench):
    return lambda name, *options: pumpbench(
        "evaluate", FOLDER / name, "--type", EXAMPLE_STAGE, "--stages", 120, *options
    )


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_the_verdict_and_its_cause(evaluate, row):
    ran = evaluate(row["file"], *row["command"].split()[2:], "--json")
    verdict = "refused" if ran.code == 2 else ran.json["verdict"]
    assert verdict in row["accepted"].split("|"), row["why"]
    if verdict == "INVALID":
        assert ran.json["violations"][0]["code"] == CAUSES[row["file"]]


@pytest.mark.parametrize(
    ("name", "flows"),
    [
        ("sound-typo-decimal.csv", [45]),
        ("dip-20-one-point.csv", [80]),
        ("dip-7-three-points.csv", [70, 75, 80]),
    ],
)
def test_only_the_culprits_are_flagged(evaluate, name, flows):
    points = evaluate(name, "--json").json["points"]
    assert [round(point["flow_m3day"]) for point in points if point["flagged"]] == flows


def test_reduce_also_flags_a_slipped_decimal_alone(pumpbench):
    options = ("--stages", 120, "--to-speed", 2910, "--json")
    points = pumpbench("reduce", FOLDER / "sound-typo-decimal.csv", *options).json["points"]
    assert [round(point["flow_m3day"]) for point in points if point["flagged"]] == [45]


def test_the_wrong_stage_count_is_put_right_in_words(evaluate):
    assert "stated: 12; the data fit 120" in evaluate("stages-12-for-120.csv", "--stages", 12).out
