"""Computed tables of each kind that plants keep, against the outcomes in cases/expected.tsv."""

import tomllib
from pathlib import Path

import pytest
from pytest import approx

CASES = Path(__file__).parent / "cases"
ROWS = [line.split("\t") for line in (CASES / "expected.tsv").read_text("utf-8").splitlines()[1:]]
USUAL = {
    "evaluate": ["--type", "stage.toml", "--stages", 120],
    "reduce": ["--to-speed", 2910, "--stages", 120],
}


def points(answer):
    rows = sorted((p["flow_m3day"], p["head_m"], p["power_w"]) for p in answer.get("points", []))
    return [value for row in rows for value in row]


def test_the_clean_table_is_two_percent_under_the_catalogue(pumpbench):
    found = pumpbench("reduce", CASES / "clean.csv", *USUAL["reduce"], "--json").json["points"][8]
    assert [found[key] for key in ("flow_m3day", "head_m", "power_w")] == approx(
        [80, 5.026, 85.95], rel=1e-3
    )


@pytest.mark.parametrize(("name", "command", "accepted", "why"), ROWS, ids=[r[0] for r in ROWS])
def test_a_case(pumpbench, monkeypatch, name, command, accepted, why):
    monkeypatch.chdir(CASES)
    first, *rest = command.format(name).split()
    ran = pumpbench(first, *USUAL.get(first, []), *rest, "--json")
    if ran.code == 2:
        found = {"refused"}
    elif first == "catalog":
        stage = tomllib.loads((CASES / "stage.toml").read_text("utf-8"))
        kept = pumpbench("catalog", "show", ran.json["imported"][0]["name"], "--json").json
        is_same = all(
            kept[key] == approx(stage[key]) for key in ("flow_m3day", "head_m", "power_w")
        )
        found = {"curve" if is_same else "another curve"}
    else:
        found = {ran.json.get("verdict") or ran.json.get("finding")}
        clean = points(pumpbench("reduce", "clean.csv", *USUAL["reduce"], "--json").json)
        if points(ran.json) == approx(clean, rel=0.005, abs=0.02):
            found |= {"points", "same"} if ran.code == 0 else {"points"}
    assert found & set(accepted.split("|")), f"{why} {ran.err}"
