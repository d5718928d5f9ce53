import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from app.acceptance.stored.runs import load_record, save_record
from app.files.catalogues import read_catalogue
from app.files.stages import EXAMPLE_STAGE, EXAMPLES, read_stage, write_stage
from app.wording import word
from processing.stage import Rotation
from tests.support.catalogue import FAULTY, sound_stages
from tests.support.pumps import DAY, EXAMPLE, record
from tests.support.workbooks import save_workbook

UNIFLOC = {
    "name": 420,
    "slip_nom_rpm": 3500,
    "freq_Hz": 60,
    "rate_nom_sm3day": 70,
    "rate_opt_min_sm3day": 50,
    "rate_opt_max_sm3day": 90,
    "rate_points": [5, 50, 90, 120],
    "head_points": [7, 6.2, 4, 0],
    "power_points": [0.07, 0.08, 0.09, 0.095],
}


def dta(kind, units, head, power):
    lines = [
        "",
        "Завод",
        "ЭЦН_5",
        "",
        "2910",
        "1",
        kind,
        units,
        *[""] * 5,
        "200",
        "300",
        "400",
        "600",
        "",
    ]
    lines += [*head, *[""] * (11 - len(head)), *power, *["Text1"] * (10 - len(power))]
    return "".join(f"{value:<40}_  LABEL_A_20_\r\n" for value in lines).encode("cp1251")


def test_a_metric_dta_graph_runs_from_the_end_down_and_is_in_horsepower(tmp_path):
    (tmp_path / "a.DTA").write_bytes(
        dta("1", "0", ["0", "1,5", "3", "4", "4.5", "4.8", "5"], [".4"] * 6 + ["3.0E-1"])
    )
    stage = read_stage(tmp_path / "a.DTA")
    assert (stage.name, stage.maker, stage.rotation) == ("ЭЦН_5", "Завод", "left")
    assert [flow * DAY for flow in stage.flows] == approx(range(0, 601, 100))
    assert (stage.heads, stage.powers[:2]) == (
        (5, 4.8, 4.5, 4, 3, 1.5, 0),
        approx((223.71, 298.28)),
    )


def test_us_dta_coefficients(tmp_path):
    (tmp_path / "a.DTA").write_bytes(dta("0", "1", ["20", "0", "-5E-005"], [".05", "1E-004"]))
    stage = read_stage(tmp_path / "a.DTA")
    # At 300 bbl/day: 15.5 ft and 0.08 hp.
    assert stage.nominal_flow * DAY == approx(47.6962, rel=1e-5)
    assert (stage.head(stage.nominal_flow)[0], stage.power(stage.nominal_flow)[0]) == approx(
        (4.7244, 59.656)
    )


@pytest.mark.parametrize("name", ["a.toml", "a.DTA"])
def test_an_export_reads_back(tmp_path, name):
    stage = replace(EXAMPLE, name='Тип "5"_А', maker="Завод", rotation=Rotation.LEFT)
    assert write_stage(stage, tmp_path / name) < 1e-9
    copy = read_stage(tmp_path / name)
    assert (copy.name, copy.maker, copy.rotation) == (stage.name, stage.maker, stage.rotation)
    assert (*copy.flows, *copy.heads, *copy.powers) == approx(
        (*stage.flows, *stage.heads, *stage.powers)
    )


def test_real_curves_survive_a_dta_export(tmp_path, reference_data):
    measured = [
        found.stage for found in read_catalogue(reference_data / "unifloc/esp_vendor_15.json")
    ]
    for stage in [*sound_stages(reference_data), *measured]:
        stated = write_stage(stage, tmp_path / "a.DTA")
        assert stated < (0.025 if stage in measured else 0.0005)
        flows = np.linspace(*stage.working_range, 30)
        copy = read_stage(tmp_path / "a.DTA")
        assert [*copy.head(flows), *copy.power(flows)] == approx(
            [*stage.head(flows), *stage.power(flows)], rel=stated + 1e-5
        )


def test_unifloc_names_may_be_numbers_and_may_repeat(tmp_path):
    entries = {
        "7": UNIFLOC,
        "8": UNIFLOC | {"freq_Hz": 50},
        "9": UNIFLOC | {"head_points": [7, "x", 4, 0]},
    }
    (tmp_path / "a.json").write_text(json.dumps(entries))
    first, second, third = read_catalogue(tmp_path / "a.json")
    assert (first.stage.name, first.stage.powers[0], first.message) == ("420", 70, None)
    assert (second.stage.name, second.message.code) == ("420 (8)", "speed-above-synchronous")
    assert 'entry "420 (9)", key head_points[2]: must be a number' in word(third.message)


def test_a_table_of_several_types():
    small, large = (found.stage for found in read_catalogue(EXAMPLES / "catalogue.csv"))
    assert (small.name, large.name, small.powers[0], large.heads[-2]) == (
        "Пример 5-50",
        "Пример 5А-250",
        40,
        4.5,
    )
    assert [flow * DAY for flow in (large.nominal_flow, *large.working_range)] == approx(
        [250, 190, 310]
    )


def test_a_sheet_for_each_type_with_its_facts_above(tmp_path):
    facts = [
        ["Model", "X-1"],
        ["Rated speed", 3500, "rpm"],
        ["Nominal flow, bpd", 500],
        ["Min flow, bpd", 400],
    ]
    curve = [
        ["Flow, bpd", "Head per stage, ft", "Power, hp"],
        [900, 0, 0.2],
        [0, 25, 0.1],
        [500, 20, 0.15],
    ]
    sheets = {"bad": [*facts, *curve], "good": [*facts, ["Max flow, bpd", 600], *curve]}
    bad, good = read_catalogue(save_workbook(tmp_path / "a.xlsx", sheets))
    assert 'sheet "bad", entry "X-1": no value of: highest flow' in word(bad.message)
    assert (good.stage.name, good.stage.heads) == ("X-1", approx((7.62, 6.096, 0)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_toml_saved_by_notepad(tmp_path, encoding):
    text = EXAMPLE_STAGE.read_text().replace("Example", "Ступень").replace("\n", "\r\n")
    (tmp_path / "a.toml").write_bytes(text.encode(encoding))
    assert read_stage(tmp_path / "a.toml") == replace(EXAMPLE, name="Ступень 5-80")


def test_the_public_catalogues_import_and_the_faulty_curves_are_named(pumpbench, reference_data):
    files = (reference_data / "stage-curves", reference_data / "unifloc/esp_vendor_15.json")
    first = pumpbench("catalog", "import", *files, "--json")
    assert (first.code, len(first.json["imported"])) == (2, 46 + 15)
    assert [
        name for name in sorted(FAULTY) for one in first.json["refused"] if name in one["message"]
    ] == sorted(FAULTY)
    assert "50/50" in first.err
    assert not any(
        one["new"] for one in pumpbench("catalog", "import", *files, "--json").json["imported"]
    )
    assert len(pumpbench("catalog", "list", "--json").json) == 61


def test_a_changed_curve_is_a_new_revision_and_old_runs_keep_theirs(pumpbench, database, tmp_path):
    evaluate = ("evaluate", EXAMPLES / "good.csv", "--type", "example 5-80", "--stages", 120)
    pumpbench("catalog", "import", EXAMPLE_STAGE)
    assert pumpbench(*evaluate, "--save", "--serial", "A").code == 0
    write_stage(
        replace(EXAMPLE, heads=tuple(1.1 * head for head in EXAMPLE.heads)), tmp_path / "b.toml"
    )
    pumpbench("catalog", "import", tmp_path / "b.toml", EXAMPLE_STAGE)
    shown = pumpbench("catalog", "show", "Example 5-80", "--json").json
    assert (shown["revision"], shown["head_m"][0], shown["range_m3day"]) == (
        2,
        approx(6.71),
        [60, 105],
    )
    assert pumpbench(*evaluate).code == 1
    assert load_record(database, 1).job.stage == EXAMPLE
    assert pumpbench("runs", "verify").code == 0


def test_a_reference_curve_is_the_mean_of_the_chosen_runs(pumpbench, database):
    for changes in ({"head": 0.98}, {"head": 1.04, "power": 1.1}, {"inlet_pressure": 1e3}):
        save_record(database, record(**changes))
    assert pumpbench("catalog", "from-runs", 1, 2, "--name", "Ours").code == 0
    shown = pumpbench("catalog", "show", "Ours", "--json").json
    assert (shown["flow_m3day"][10], shown["head_m"][10], shown["power_w"][10]) == approx(
        (100, 6.06, 126)
    )
    assert (
        "run 3 is an invalid test" in pumpbench("catalog", "from-runs", 1, 3, "--name", "Bad").err
    )
