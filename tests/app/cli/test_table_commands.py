import pytest
from pytest import approx

from app.files.grids import read_grids
from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from tests.support import spawn

TYPE = ("--type", EXAMPLE_STAGE, "--stages", 120)
REDUCE = ("--stages", 3, "--to-speed", 2910, "--json")


@pytest.mark.parametrize(
    ("name", "code", "verdict", "head", "failed", "violated"),
    [
        ("good", 0, "PASS", -2, [], []),
        ("low-head", 1, "FAIL", -7, ["4.3"], []),
        ("low-inlet", 3, "INVALID", 0, [], ["2.5"]),
    ],
)
def test_the_examples(pumpbench, name, code, verdict, head, failed, violated):
    ran = pumpbench("evaluate", EXAMPLES / f"{name}.csv", *TYPE, "--json")
    result = ran.json
    assert (ran.code, result["verdict"], result["run_id"]) == (code, verdict, None)
    assert [(c["clause"], c["limit"]) for c in result["criteria"]] == [
        ("4.3", 5),
        ("4.4", 5),
        ("4.5", 4),
        ("4.6", 8),
    ]
    assert result["criteria"][0]["worst"] == approx(head, abs=0.1)
    assert 60 <= result["criteria"][0]["at_flow_m3day"] <= 105
    assert [c["clause"] for c in result["criteria"] if not c["ok"]] == failed
    assert [finding["clause"] for finding in result["violations"]] == violated
    assert {finding["clause"] for finding in result["unverified"]} == {
        *("2.2", "2.3", "2.4", "2.7", "2.10", "3.1.2"),
        "2.5",
        "2.6",
        "3.1.1",
        "3.3",
        "4.1",
        "4.2",
    }
    assert result["points"][0].keys() >= {"flow_m3day", "head_m", "power_w", "efficiency_pct"}


@pytest.mark.parametrize(
    ("name", "words"),
    [("good", "ГОДЕН"), ("low-head", "НЕ ГОДЕН"), ("low-inlet", "ИСПЫТАНИЕ НЕДЕЙСТВИТЕЛЬНО")],
)
def test_verdicts_in_russian(pumpbench, name, words):
    assert (
        words
        in pumpbench("evaluate", EXAMPLES / f"{name}.csv", *TYPE, "--lang", "ru").out.splitlines()
    )


def test_options_reach_the_reduction(pumpbench):
    def shut_off(*options):
        return pumpbench(
            "reduce",
            EXAMPLES / "good.csv",
            "--stages",
            120,
            "--to-speed",
            2968.2,
            "--json",
            *options,
        ).json["points"][0]

    assert shut_off("--density", "1000")["head_m"] == approx(7299.353 / 9.80665 / 120)
    assert shut_off("--gauge-height", "1,2")["head_m"] - shut_off()["head_m"] == approx(0.01)


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_plot(pumpbench, tmp_path, suffix, start):
    table = tmp_path / "$x^$.csv"
    table.write_bytes((EXAMPLES / "good.csv").read_bytes())
    assert pumpbench("reduce", table, *REDUCE, "--plot", tmp_path / f"a.{suffix}").code == 0
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("evaluate", "none.csv", *TYPE), "none.csv: there is no such file"),
        (("evaluate", EXAMPLES, *TYPE), "cannot be read"),
        (("evaluate", EXAMPLES / "good.csv", *TYPE, "--save"), "--save needs"),
        (
            ("evaluate", EXAMPLES / "good.csv", *TYPE, "--rules", "iso"),
            "give a file or one of api-rp-11s2",
        ),
        (
            ("evaluate", EXAMPLES / "good.csv", "--type", "Example 5-8", "--stages", 1),
            "similar names: Example 5-80",
        ),
        (("evaluate", EXAMPLES / "good.csv", *TYPE, "--stages", 0), "not a whole number from 1"),
        (("evaluate", EXAMPLES / "good.csv", *TYPE, "--density", "nan"), "not a number from 500"),
        (
            ("reduce", EXAMPLES / "good.csv", *REDUCE, "--plot", "no/folder/a.png"),
            "cannot be written",
        ),
        (("reduce", "--lang", "ru"), "не заданы обязательные аргументы"),
        (("runs", "show", 7), "there is no run 7"),
    ],
)
def test_bad_input_is_exit_2_with_its_cause(pumpbench, arguments, words):
    ran = pumpbench(*arguments, "--json")
    assert ran.code == 2
    assert words in ran.err
    assert words in ran.json["error"]["message"]


def test_a_defect_is_exit_70_with_the_traceback_in_the_log_only(monkeypatch, capsys, caplog):
    from app.cli import main, tables

    monkeypatch.setattr(tables, "reduce", lambda _args: 1 / 0)
    assert main.main(["reduce", "a.csv", "--stages", "1", "--to-speed", "3000"]) == 70
    assert "Traceback" not in capsys.readouterr().err
    assert "ZeroDivisionError" in caplog.text


def test_a_closed_pipe_or_a_poor_encoding_does_not_change_the_exit_code(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with spawn("evaluate", EXAMPLES / "good.csv", *TYPE, "--lang", "ru") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_every_sheet_of_the_public_workbooks_reduces(pumpbench, reference_data):
    sheets = [
        (path, grid.sheet)
        for path in sorted((reference_data / "unicamp").glob("*.xlsx"))
        for grid in read_grids(path)
    ]
    assert len(sheets) == 18
    for path, sheet in sheets:
        ran = pumpbench("reduce", path, "--sheet", sheet, *REDUCE)
        best = ran.json.get("best_efficiency")
        assert best, ran.err
        assert 5 < best["efficiency_pct"] < 80
        if path.name == "P47_water.xlsx":
            assert 620 <= round(best["flow_m3day"], -1) <= 650
            assert 10.4 <= round(best["head_m"], 1) <= 10.9
            assert 63.5 <= round(best["efficiency_pct"], 1) <= 66


def test_a_research_test_is_invalid_and_the_reasons_are_given(pumpbench, reference_data):
    sheet = (reference_data / "unicamp/P47_water.xlsx", "--sheet", "3000 rpm", "--speed", 3000)
    ran = pumpbench("evaluate", *sheet, "--type", EXAMPLES / "stage.toml", "--stages", 3, "--json")
    said = {(finding["clause"], finding["code"]) for finding in ran.json["violations"]}
    assert ran.code == 3
    assert said >= {
        ("2.5", "violated-inlet_pressure"),
        ("3.4.1", "violated-closed_valve"),
        ("4.5", "violated-vibration_measured"),
    }
    assert "2.8" in {finding["clause"] for finding in ran.json["unverified"]}


def test_a_loosened_copy_of_the_councils_rules_does_not_pass_for_them(pumpbench, tmp_path):
    copy = tmp_path / "expert-council.toml"
    copy.write_text(
        pumpbench("rules", "show", "expert-council").out.replace("-5 %", "-9 %"), "utf-8"
    )
    ran = pumpbench("evaluate", EXAMPLES / "low-head.csv", *TYPE, "--rules", copy)
    assert (ran.code, ran.out.splitlines()[0].split("; ")[-1]) == (0, "expert-council.toml")
