"""`balance` and `study` on case files."""

import json
import tomllib
from pathlib import Path

import pytest
import tomli_w
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from app.balance.case import EXAMPLE_CASE
from app.wording.phrases import table
from processing.balance import Flag, Step, Table

EXPECTED = json.loads((Path(__file__).parent / "balance.expected.json").read_text())


@pytest.fixture
def case():
    return tomllib.loads(EXAMPLE_CASE.read_text(encoding="utf-8"))


@pytest.fixture
def balance(case, pumpbench, tmp_path):
    def run(*options):
        path = tmp_path / "case.toml"
        path.write_text(tomli_w.dumps(case), encoding="utf-8")
        return pumpbench("balance", path, *options)

    return run


def assert_expected(result, *tables, tolerance=1e-4):
    for name in tables:
        for row, expected in zip(result[name], EXPECTED[name], strict=True):
            own = {key: row[key] for key in expected}
            assert own == pytest.approx(expected, rel=tolerance, abs=10 * tolerance)


def test_the_example_gives_its_known_truth(balance):
    result = balance("--json").json
    assert_expected(result, *EXPECTED)
    assert result["comparison"]["agree_m3day"] == [pytest.approx([50, 400])]
    # ωΓ₄/(2πg) at 250 m³/day, by hand: 48.5 × 0.0375 / 9.80665.
    assert result["moments"][4]["swirl_head_m"] == pytest.approx(0.18546, abs=1e-4)
    assert result["moments"][4]["swirl_free_head_m"] == pytest.approx(7.725 + 0.18546, abs=1e-4)


@pytest.mark.parametrize(
    ("dropped", "left"),
    [("fixed", ["moments"]), ("moments", ["fixed", "floating"]), ("floating", ["fixed"])],
)
def test_each_method_that_has_its_data_is_given(balance, case, dropped, left):
    del case[dropped]
    result = balance("--json").json
    assert [name for name in EXPECTED if result[name]] == left
    assert_expected(result, *left)
    assert dropped in result["missing"]


def test_a_run_at_another_speed_and_in_another_order_is_reduced(balance, case):
    run = {key: values[::-1] for key, values in case["floating"].items()}
    case["floating"] = {
        "speed_rpm": 2910 * 1.1,
        "flow_m3day": [1.1 * flow for flow in run["flow_m3day"]],
        "head_m": [1.21 * head for head in run["head_m"]],
        "power_w": [1.331 * (power - 8.6) + 1.1 * 8.6 for power in run["power_w"]],
    }
    assert_expected(balance("--json").json, *EXPECTED)


def test_leakage_is_read_from_its_calibration(balance, case):
    fixed = case["fixed"]
    fixed["seal_drop_kpa"] = [(leakage / 3) ** 2 for leakage in fixed.pop("leakage_m3day")]
    assert "seal's leakage" in balance().out
    case["seal_leakage"] = {"drop_kpa": [9, 25, 49], "leakage_m3day": [9, 15, 21]}
    result = balance("--json").json
    assert_expected(result, *EXPECTED)
    assert [row["extrapolated"] for row in result["fixed"]] == [True] * 2 + [False] * 9


def test_gauge_signals_need_their_lever_and_tare(balance, case):
    moments = case["moments"]
    # 200 units to the N·m, from a zero that drifts from 30 to 39.
    loads = enumerate(moments.pop("diffuser_nm"), 1)
    moments["diffuser_signal"] = [200 * moment + 30 + n for n, moment in loads]
    assert "moments.diffuser_tare" in balance().err
    moments |= {"diffuser_tare": 30, "diffuser_zero_after": 39}
    refused = balance()
    assert refused.code == 2
    assert "the diffuser's gauge is not calibrated" in refused.err
    signals = [12 + 200 * 0.980665 * mass for mass in (0, 0.5, 1)]
    case["diffuser_gauge"] = {"lever_mm": 100, "mass_kg": [0, 0.5, 1], "signal": signals}
    result = balance("--json").json
    assert_expected(result, "moments")
    assert "balance-zero-drift" in [notice["code"] for notice in result["notices"]]


def test_zero_flow_has_null_and_a_reason(balance, case):
    case["moments"]["flow_m3day"][0] = 0
    row = balance("--json").json["moments"][0]
    assert (row["theoretical_head_m"], row["outlet_circulation_m2s"]) == (None, None)
    assert "no value at zero flow" in row["notes"][-1]["message"]


def test_flows_that_do_not_overlap_are_said_in_every_output(balance, case, tmp_path):
    case["floating"]["flow_m3day"] = [flow + 1000 for flow in case["floating"]["flow_m3day"]]
    result = balance("--json").json
    assert {row["thrust_loss_w"] for row in result["floating"] + result["moments"]} == {None}
    text = balance("-o", tmp_path / "r.pdf", "--plot", tmp_path / "r.png").out
    assert "do not overlap" in text
    assert "nan" not in text.lower()


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("friction", {}, "needs the dry run (friction.dry_w)"),
        ("friction", {"dry_w": 8.6}, "friction.dummy_disk_w"),
        ("speed_rpm", 0, "key speed_rpm: must be ≥ 10"),
        ("density_kgm3", float("nan"), "key density_kgm3"),
        ("floatng", {}, 'is it "floating"?'),
        ("floating", {"flow_m3day": [1, 2], "head_m": [1], "power_w": [1, 2]}, "floating.head_m"),
        ("floating", {"flow_m3day": [-1], "head_m": [1], "power_w": [1]}, "flow_m3day[1]"),
        ("floating", {"flow_m3day": [], "head_m": [], "power_w": []}, "floating.flow_m3day"),
        ("moments", {"flow_m3day": [1]}, "diffuser_nm, diffuser_signal"),
        ("rim", {"outer_diameter_mm": 76, "inner_diameter_mm": 72}, "key rim: a conical rim"),
        ("seal_leakage", {"drop_kpa": [5, 5], "leakage_m3day": [1, 2]}, "two different"),
        ("seal_leakage", {"drop_kpa": [5, 9], "leakage_m3day": [2, 1]}, "rises with them"),
        ("runs", {"wet": "x"}, "key runs.wet"),
    ],
)
def test_bad_cases_are_refused_by_their_key(balance, case, key, value, said):
    case[key] = value
    refused = balance()
    assert (refused.code, refused.out) == (2, "")
    assert "case.toml" in refused.err
    assert said in refused.err


def test_a_run_that_the_archive_lacks_is_named(balance, case):
    case["runs"] = {"paraffin": "0123abcd"}
    assert "no completed run 0123abcd" in balance().out


def test_reports_hold_the_figures_and_users_text_as_text(balance, case, tmp_path):
    case["name"] = "=1+1 <b>{x}"
    assert balance("-o", tmp_path / "r.pdf", "--lang", "ru").code == 0
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)
    assert all(part in text for part in ("=1+1 <b>{x}", "Потери в пяте", "18,10", "7,73 ±0,10"))
    assert balance("-o", tmp_path / "r.xlsx").code == 0
    rows = CalamineWorkbook.from_path(tmp_path / "r.xlsx").get_sheet_by_index(0).to_python()
    cells = {row[0]: row[1] for row in rows}
    assert cells["Study"] == case["name"]
    assert cells["Disk friction, by the dummy disk"] == pytest.approx(18.1)


def test_a_case_is_kept_as_a_study_and_found_by_name(pumpbench):
    assert pumpbench("study", "import", EXAMPLE_CASE, "--json").json["revision"] == 1
    assert pumpbench("study", "contact", "balance", "70").code == 0
    assert pumpbench("study", "import", EXAMPLE_CASE, "--json").json["new"] is False
    assert pumpbench("study", "list", "--json").json == ["balance"]
    assert "fixed_swapped" in pumpbench("study", "show", "balance", "--json").json["missing"]
    assert "contact is 70 %, under 80 %" in pumpbench("balance", "balance").out
    assert pumpbench("balance", "other").code == 2


def test_codes_that_are_put_together_have_words():
    terms = [*(step.term for step in Step), *(f"balance-how-{step}" for step in Step)]
    terms += [*(own.term for own in Table), *(f"balance-flag-{flag}" for flag in Flag)]
    assert set(terms) <= table("TERMS").keys()
    assert {f"balance-{flag}" for flag in Flag} <= table("MESSAGES").keys()
