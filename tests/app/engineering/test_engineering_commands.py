"""`losses` and `wear` as a user runs them."""

import shutil
from copy import deepcopy
from dataclasses import replace

import pytest
import tomli_w
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from app.acceptance.stored.runs import save_record
from app.archive.access import Actor
from app.archive.shelves import save_stage
from app.engineering.shelf import named_study
from app.engineering.tools import LOSSES as LOSSES_TOOL
from app.engineering.tools import WEAR
from app.engineering.wear.case import EXAMPLE_NOTE
from app.files.stages import EXAMPLE_STAGE
from app.files.text import read_toml
from app.gui.widgets.fields import put
from db import library
from tests.support import pumps
from tests.support.loss_tables import TABLE_1
from tests.support.seal_wear import integrate

CHANNELS = {"channel_area_mm2": 480.0, "channel_width_mm": 4.5, "smooth_resistance": 2.909}
CASES = {
    "losses": {"stage": {"head_m": 5.1, "efficiency_pct": 54.0, "flow_m3day": 80.0} | CHANNELS},
    "wear": {
        "speed_rpm": 4500,
        "stage_head_m": 10.52,
        "viscosity_m2s": 1e-6,
        "report_hours": [2, 8],
        "seal": {"radius_mm": 26.8, "length_mm": 6.0, "gap_mm": 0.175},
        "solids": {"concentration_kgm3": 10.0, "particle_mm": 0.6},
        "measured": {"hours": [2, 8], "gap_mm": [0.7, 1.0]},
    },
}
STATED_K = {"measured": None, "k_si": 3.8e-13}
COMPUTED = {"stage.smooth_resistance": None, "geometry": {"channels": 6, "channel_length_mm": 70}}


@pytest.fixture
def run(pumpbench, tmp_path):
    """The usual case with some keys changed; None drops a key."""

    def call(command, changes=None, *options):
        case = deepcopy(CASES[command])
        for key, value in (changes or {}).items():
            put(case, key, value)
        (tmp_path / "case.toml").write_text(tomli_w.dumps(case), encoding="utf-8")
        return pumpbench(command, tmp_path / "case.toml", *options, "--json")

    return call


def test_the_losses_case(run):
    found = run("losses").json
    figures = [found[f"zeta_{part}"] for part in ("measured", "smooth", "rough")]
    assert figures == pytest.approx([17.921, 2.909, 15.012], rel=1e-4)
    assert (found["zone"], found["advice"], found["notices"]) == ("intermediate", "both", [])


def test_the_wear_case(run):
    found = run("wear").json
    figures = [found["k_si"] * 1e13, *found["gap_mm"], found["jamming_ends_h"]]
    assert figures == pytest.approx([3.801, 0.7114, 0.9724, 2.297], rel=5e-4)
    assert (found["head_loss_pct"], found["notices"]) == (None, [])


@pytest.mark.parametrize("name", TABLE_1)
def test_the_examples_were_calibrated_to_table_1(pumpbench, name):
    found = pumpbench("losses", name, "--json").json
    assert found["zeta_smooth"] == pytest.approx(TABLE_1[name][0], rel=0.025)


def test_head_loss_on_the_real_5a_320_curves(run, reference_data):
    losses = []
    for path in (reference_data / "stage-curves").glob("*5А-320*"):
        changes = {"stage_head_m": None, "flow_m3day": 500, "limits.gap_mm": 1.0}
        hours = run("wear", changes, "--type", path).json["to_gap"]["time_h"]
        found = run("wear", changes | {"report_hours": [hours]}, "--type", path).json
        losses.append(round(found["head_loss_pct"][0]))
    assert sorted(losses) == [23, 23, 28]


def test_added_elements_are_referred_to_the_mean_velocity(run):
    added = [
        {"kind": "expansion", "area_mm2": 240, "to_area_mm2": 960, "factor": 0.5},
        {"kind": "contraction", "area_mm2": 1920, "to_area_mm2": 480},
        {"kind": "sharp-turn", "angle_deg": 60, "area_mm2": 960},
        {"kind": "rounded-turn", "angle_deg": 90, "radius_ratio": 4},
        {"kind": "friction", "length_mm": 10, "diameter_mm": 0.5},
        {"kind": "given", "resistance": 0.3},
    ]
    plain = {"element": added, "geometry.turn_corrections": False}
    found = run("losses", COMPUTED | plain).json["elements"][4:-1]
    laminar = 64 / (1.929 * 0.5e-3 / 1e-6) * 20
    expected = [0.5625 * 4 * 0.5, 0.403, 0.555 / 4, 0.105, laminar, 0.3]
    assert [element["zeta_weighted"] for element in found] == pytest.approx(expected, rel=1e-3)


def test_calibrated_factors_take_the_place_of_idelchiks_corrections(run):
    calibrated = COMPUTED | {"factors.sharp_turn": 0.615}
    asked = calibrated | {"geometry.turn_corrections": True}
    usual, own, both = (run("losses", case).json for case in (COMPUTED, calibrated, asked))
    assert [found["turn_corrections"] for found in (usual, own, both)] == [True, False, True]
    assert both["zeta_smooth"] == usual["zeta_smooth"] > own["zeta_smooth"]


def test_stages_are_compared_against_channel_width(run, pumpbench, tmp_path):
    wide = {"stage.channel_width_mm": 20.0, "stage.channel_area_mm2": 200.0}
    found = run("losses", wide, "--compare", "losses-radial", "-o", tmp_path / "both.toml").json
    assert [row["channel_width_mm"] for row in found["compared"]] == [4.5, 20]
    measured = [row["zeta_measured"] for row in found["compared"]]
    assert measured == pytest.approx([17.921, 17.921 * (200 / 480) ** 2], rel=1e-4)
    assert (
        pumpbench("losses", tmp_path / "both.toml", "--json").json["compared"] == found["compared"]
    )
    assert run("losses", {}, "--compare", "nothing").code == 2


def test_gaps_stay_with_the_conditions_that_they_were_measured_under(run):
    test = {key: CASES["wear"][key] for key in ("speed_rpm", "stage_head_m", "seal", "solids")}
    less_sand = {"solids.concentration_kgm3": 0.1}
    found = run("wear", less_sand | {"measured.conditions": test}).json
    assert found["gap_mm"] == pytest.approx(integrate(3.801e-13, [2, 8], sand=0.1)[0], rel=1e-3)
    assert found["measured"]["computed_gap_mm"] == pytest.approx([0.7114, 0.9724], rel=5e-4)
    assert "wear-k-unusual" in [said["code"] for said in run("wear", less_sand).json["notices"]]
    refused = run("wear", {"measured.conditions": test | {"stage_head_m": -1}})
    assert (refused.code, "measured.conditions.stage_head_m" in refused.err) == (2, True)


def test_an_edited_copy_of_the_example_from_the_release_keeps_the_papers_k(run):
    copy = {"note": EXAMPLE_NOTE, "solids.concentration_kgm3": 0.1}
    assert run("wear", copy).json["k_si"] * 1e13 == pytest.approx(3.801, rel=1e-3)


def test_a_stated_product_changes_the_measured_resistance(run):
    found = run("losses", {"stage.efficiency_product": 0.95}, "--efficiency-product", "0,81").json
    assert found["zeta_measured"] == pytest.approx(17.921 * 0.5 / (0.9 / 0.54 - 1), rel=1e-4)


@pytest.mark.parametrize(
    "amount", [{"concentration_mgl": 22_000}, {"volume_pct": 1}, {"mass_pct": 2.17775}]
)
def test_concentration_in_other_terms(run, amount):
    found = run("wear", STATED_K | {"solids": {"particle_mm": 0.6} | amount}).json
    assert found["gap_mm"] == pytest.approx(integrate(3.8e-13, [2, 8], sand=22)[0], rel=1e-4)


@pytest.mark.parametrize(
    ("variant", "same"),
    [
        ({"speed_rpm": 2250}, {"rpm": 2250, "head": 2.63}),
        ({"flow_m3day": 300, "stage_head_m": 13}, {"head": 13}),
        ({"volume_pct": 0.1, "particle_mm": 0.2}, {"sand": 2.2, "particle": 0.2e-3}),
        ({"radius_mm": 20, "length_mm": 9}, {"radius": 0.02, "length": 0.009}),
        ({"gap_mm": 0.3, "viscosity_m2s": 5e-6}, {"gap": 0.3e-3, "viscosity": 5e-6}),
        ({"k_factor": 0.25}, {"sand": 2.5}),
    ],
)
def test_the_fitted_k_is_carried_to_a_variant(run, variant, same):
    [found] = run("wear", {"variant": [variant]}).json["variants"]
    assert found["gap_mm"] == pytest.approx(integrate(3.801e-13, [2, 8], **same)[0], rel=1e-3)


def test_a_type_or_a_run_gives_the_stage(run, database):
    save_stage(database, Actor("Lab"), pumps.EXACT)
    number = save_record(database, pumps.record(head=0.97)).run_id
    # The parabola gives 6 m at 100 m³/day for 120 W, and 7.5 m at 50 m³/day.
    by_type, by_run = (
        run("losses", {}, *o).json for o in (("--type", "Parabola"), ("--run", number))
    )
    assert (by_type["head_m"], by_type["efficiency_pct"]) == pytest.approx((6, 56.751), rel=1e-4)
    assert (by_run["head_m"], by_run["source"]["run_id"]) == (pytest.approx(5.82), number)
    changes = {"stage.run": number, "stage_head_m": None, "speed_rpm": 5820}
    wear = run("wear", changes | {"variant": [{"speed_rpm": 2910, "flow_m3day": 50}]}).json
    assert (wear["flow_m3day"], wear["stage_head_m"]) == pytest.approx((200, 4 * 5.82))
    assert wear["variants"][0]["stage_head_m"] == pytest.approx(0.97 * 7.5)


def test_a_stage_file_is_sought_beside_the_case(run, tmp_path):
    shutil.copy(EXAMPLE_STAGE, tmp_path / "own.toml")
    found = run("losses", {"stage": CHANNELS | {"file": "own.toml"}}, "--flow", 75).json
    assert found["head_m"] == pytest.approx(5.3)


def test_a_saved_study_outlives_a_change_of_its_type(run, pumpbench, database):
    save_stage(database, Actor("Lab"), pumps.EXACT)
    saved = run("losses", {}, "--type", "Parabola", "--save", "Ступень 1").json["saved"]
    assert saved == {"name": "Ступень 1", "revision": 1, "new": True}
    save_stage(database, Actor("Lab"), replace(pumps.EXACT, heads=(7, 6.5, 5, 3, 0)))
    assert pumpbench("losses", "Ступень 1", "--json").json["head_m"] == pytest.approx(6)
    assert pumpbench("losses", "--list", "--json").json["saved"] == ["Ступень 1"]
    assert pumpbench("wear", "--list", "--json").json["saved"] == []


def test_a_study_of_a_later_format_is_not_guessed_at(pumpbench, database):
    library.save(database, LOSSES_TOOL.kind, "Later", {"format": 2}, "Lab")
    assert "newer pumpbench" in pumpbench("losses", "Later").err


@pytest.mark.parametrize(
    ("command", "example", "title", "figure"),
    [
        ("losses", "losses-radial", "Гидравлические потери", 17.921),
        ("wear", "wear-5a-320", "Износ уплотнений", 0.972),
    ],
)
def test_reports_and_the_written_case(pumpbench, tmp_path, command, example, title, figure):
    files = {suffix: tmp_path / f"out.{suffix}" for suffix in ("pdf", "xlsx", "toml")}
    options = [part for path in files.values() for part in ("-o", path)]
    ran = pumpbench(command, example, *options, "--save", "=1+1 <b>", "--lang", "ru")
    text = "".join(page.extract_text() for page in PdfReader(files["pdf"]).pages)
    for shown in (ran.out, text, pumpbench(command, files["toml"], "--lang", "ru").out):
        assert f"{title}. =1+1 <b>" in shown
        assert str(figure).replace(".", ",") in shown
    rows = CalamineWorkbook.from_path(files["xlsx"]).get_sheet_by_index(0).to_python()
    assert figure in [round(cell, 3) for row in rows for cell in row if isinstance(cell, float)]


def test_the_case_is_never_overwritten(run, tmp_path):
    assert "overwrite the case" in run("wear", {}, "-o", tmp_path / "case.toml").err


@pytest.mark.parametrize(
    ("command", "changes", "said"),
    [
        ("wear", {"seal.gap_mm": 0}, "key seal.gap_mm: must be"),
        ("wear", {"seal.gap_mm": 30}, "key seal.gap_mm: the gap must be"),
        ("wear", {"measured.gap_mm": [1.0, 0.7]}, "measured.gap_mm: the gap shrinks from 1 mm"),
        ("wear", {"measured": None}, "key k_si: state K"),
        ("wear", STATED_K | {"k_si": 12}, "key k_si: must be"),
        ("wear", {"solids.volume_pct": 1}, "key solids: needs exactly one"),
        ("wear", {"solids.concentration_kgm3": 0}, "concentration of zero"),
        ("wear", {"head_feedback": True}, "key head_feedback: needs the stage's head curve"),
        ("wear", {"limits.head_loss_pct": 10}, "key limits.head_loss_pct: needs"),
        ("wear", {"variant": [{"flow_m3day": 300}]}, "key variant[1]: another flow"),
        ("wear", {"stage.type": "Example 5-80", "flow_m3day": 500}, "outside the stage's curve"),
        ("wear", {"stage.run": 7}, "key stage.run"),
        ("wear", {"stage": 5}, "key stage: must be a table"),
        ("losses", {"stage.efficiency_pct": 92}, "efficiency_pct: the efficiency 92 % must be"),
        ("losses", {"stage.efficiency_product": 0.5}, "efficiency, 50 %"),
        ("losses", {"stage.head_m": None}, "key stage.head_m: is missing"),
        ("losses", {"stage.channel_area_mm2": 0}, "key stage.channel_area_mm2"),
        ("losses", {"stage.smooth_resistance": None}, "key geometry.channels: is needed"),
        ("losses", {"change": [{"roughness_um": 5}]}, "key change[1]: needs the present rough"),
        ("losses", {"change": [{"section": "oval"}]}, "key change[1]: needs the number"),
        ("losses", {"element": [{"kind": "sharp-turn"}]}, "element[1].angle_deg: is missing"),
        (
            "losses",
            {"element": [{"kind": "expansion", "area_mm2": 9, "to_area_mm2": 3}]},
            "element[1].to_area_mm2: an expansion",
        ),
        ("losses", {"factors.sharp_trun": 1}, 'is it "sharp_turn"'),
        ("losses", {"stage.balance_study": "None such"}, "key stage.balance_study"),
    ],
)
def test_impossible_inputs_are_refused_by_name(run, command, changes, said):
    ran = run(command, changes)
    assert ran.code == 2
    assert "case.toml" in ran.err
    assert said in ran.err


OWN_GAPS = {
    "speed_rpm": 2910,
    "stage_head_m": 5.1,
    "report_hours": [4000],
    "seal": {"radius_mm": 20, "length_mm": 5, "gap_mm": 0.15},
    "solids": {"concentration_mgl": 200, "particle_mm": 0.1},
    "measured": {"hours": [2000, 4000, 6000], "gap_mm": [0.22, 0.31, 0.39]},
}


def test_saving_fixes_the_conditions_of_the_gaps(run, tmp_path, database):
    first = run("wear", OWN_GAPS, "-o", tmp_path / "saved.toml", "--save", "own").json
    for saved in (read_toml(tmp_path / "saved.toml"), named_study(database, WEAR, "own")):
        assert run("wear", saved).json["notices"] == first["notices"]
        saved["solids"] = {"concentration_mgl": 2, "particle_mm": 0.1}
        # Wear goes as the sand: a hundredth of it takes a hundred times as long to 0.31 mm.
        cleaner = run("wear", saved | {"report_hours": [400_000]}).json
        assert cleaner["gap_mm"] == pytest.approx([0.31], abs=0.01)


def test_another_flow_on_the_command_line_does_not_refit_k(run, tmp_path):
    shutil.copy(EXAMPLE_STAGE, tmp_path / "own.toml")
    case = {key: value for key, value in OWN_GAPS.items() if key != "stage_head_m"}
    case |= {"stage": {"file": "own.toml"}, "flow_m3day": 80}
    at_80, at_120 = (run("wear", case, *flow).json["k_si"] for flow in ((), ("--flow", 120)))
    assert at_120 / at_80 == pytest.approx(1)
