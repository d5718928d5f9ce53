"""`diagnose`, `sweeps` and `units`, as a user runs them."""

import csv
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from pypdf import PdfReader

from app.diagnosis.stored import UNITS
from app.diagnosis.units import EXAMPLE_UNIT
from app.files.stages import EXAMPLE_STAGE, EXAMPLES, read_stage
from app.files.text import read_toml
from app.wording.texts.diagnosis import TERMS
from db import library
from processing.diagnosis.causes import OTHER_CAUSES
from processing.diagnosis.evidence import DENSITY, LIQUID, UNEXPLAINED
from processing.diagnosis.method import COULD_HIDE, FAR_SPEED
from simulators.options import PumpKind
from simulators.worn import Worn
from tests.support.benches import rig
from tests.support.maker_pumps import bench_sweep

NEW, SEAL = EXAMPLES / "sweep-new.csv", EXAMPLES / "sweep-front-seal.csv"
CASES = Path(__file__).parent / "cases"
EXPECTED = [row.split("\t") for row in (CASES / "expected.tsv").read_text("utf-8").splitlines()[1:]]
CHECKED = ("--accuracy", 0.2, "--viscosity", 1)


def numbers(path):
    with path.open(encoding="utf-8") as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


def table(path, header, rows, encoding="utf-8"):
    lines = [header, *(";".join(f"{value:.4f}".replace(".", ",") for value in r) for r in rows)]
    path.write_text("\n".join(lines), encoding=encoding)
    return path


def unit_file(tmp_path, **changes):
    """A key such as `impeller__blades`; None removes it."""
    document = read_toml(EXAMPLE_UNIT)
    for key, value in changes.items():
        *tables, name = key.split("__")
        own = document
        for part in tables:
            own = own.setdefault(part, {})
        own.pop(name) if value is None else own.update({name: value})
    (tmp_path / "unit.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    return tmp_path / "unit.toml"


@pytest.mark.parametrize(
    ("file", "command", "accepted", "_why"), EXPECTED, ids=[r[0] for r in EXPECTED]
)
def test_cases_with_known_answers(pumpbench, monkeypatch, file, command, accepted, _why):
    monkeypatch.chdir(CASES)
    found = pumpbench(*command.format(file).split(), "--json").json
    assert found["finding"] in accepted.split("|")
    assert (found["because"] is None) == (found["finding"] != "unknown")


def test_every_reason_has_its_words_and_its_cure():
    reasons = {code for code, _unknowns in OTHER_CAUSES} | {
        LIQUID,
        DENSITY,
        UNEXPLAINED,
        COULD_HIDE,
        FAR_SPEED,
    }
    reasons |= {"other-pump", "other-stages", "reversed-dates"}
    assert {f"{kind}-{code}" for kind in ("because", "settle") for code in reasons} <= set(TERMS)


def test_no_wear_states_what_it_could_have_missed(pumpbench):
    files = CASES / "new.csv", CASES / "flowmeter-plus-2.csv"
    assert "could have missed a seal that costs up to 1." in pumpbench("diagnose", *files).out
    rough = pumpbench("diagnose", *files, "--flow-accuracy", 8, "--json").json
    assert (rough["because"], rough["accuracy_pct"]["flow"]) == ("could-hide-emergency", 8)
    assert [own["part"] for own in rough["amounts"] if own["could_hide_emergency"]] == ["blades"]


def test_a_sound_pump_whose_baseline_was_in_a_thicker_liquid_is_not_accused(pumpbench):
    """Simulated on made-up curves, with the Hydraulic Institute's factors for 12 mm²/s."""
    files = (CASES / f"sound-thick-baseline-{n}.csv" for n in "ab")
    assert pumpbench("diagnose", *files, "--json").json["because"] == "liquid"


def test_the_current_of_a_sound_pump_in_a_lighter_oil_is_not_a_gland(pumpbench, tmp_path):
    def read(density):
        rows = [(q, h, np.hypot(12, (22 + q / 400) * density / 998)) for q, h, _i in numbers(NEW)]
        return table(tmp_path / f"{density}.csv", "flow, m3/day;head, m;current, A", rows)

    assert pumpbench("diagnose", read(998), read(940), "--json").json["because"] == "density"


def test_a_condition_stands_in_the_finding_and_before_the_repair(pumpbench):
    assert "No wear is seen, if the liquid's density" in pumpbench("diagnose", NEW, NEW).out
    assert "No wear is seen\n" in pumpbench("diagnose", NEW, NEW, "--density", 998).out
    files = EXAMPLES / "unit-new.csv", EXAMPLES / "unit-gland.csv"
    assert "Worn gland, if the liquid" in pumpbench("diagnose", *files).out
    check, repair = pumpbench("diagnose", *files, "--json").json["actions"]
    assert "before ordering" in check
    assert repair.startswith("Only if the liquid proves the same")
    told = pumpbench("diagnose", *files, "--density", 998, "--viscosity", 1, "--json").json
    assert (told["finding"], told["assumes_unchanged"]) == ("gland", {})


def test_the_baselines_level_and_casing_pressure_are_never_the_later_sweeps(pumpbench, tmp_path):
    def well(level):
        rows = [(q, (h - level) * 998.2 * 9.80665e-6, i) for q, h, i in numbers(NEW)]
        header = "flow, m3/day;wellhead pressure, MPa;current, A"
        return table(tmp_path / f"{level}.csv", header, rows)

    later = (well(50), "--depth", 100, "--tubing-bore", 300, "--level", 50)
    ran = pumpbench("diagnose", well(10), *later)
    assert (ran.code, "--baseline-level" in ran.err) == (2, True)
    both = ("diagnose", well(10), *later, "--baseline-level", 10)
    assert pumpbench(*both, "--json").json["findings"] == []
    assert "--baseline-casing-pressure" in pumpbench(*both, "--casing-pressure", 0.1).err
    assert pumpbench("diagnose", NEW, *later, "--json").json["findings"] == []


@pytest.mark.parametrize(
    ("fact", "key", "same", "other"),
    [
        ("Заводской номер;4471", "serial", 4471, 999),
        ("Частота тока, Гц;50", "frequency", 50, 45),
        ("Плотность, кг/м3;1000", "density", 1000, 900),
        ("Вязкость, сП;2", "viscosity", 2 / 0.9982, 5),
        ("Число ступеней;100", "stages", 100, 90),
    ],
)
def test_an_option_that_contradicts_the_sheet_is_asked_about(
    pumpbench, tmp_path, fact, key, same, other
):
    path = table(tmp_path / "a.csv", f"{fact}\nflow, m3/day;head, m;current, A", numbers(NEW))
    assert pumpbench("diagnose", path, path, f"--{key}", same).code == 0
    refused = pumpbench("diagnose", path, path, f"--{key}", other)
    assert (refused.code, f"--answer {key}=option" in refused.err) == (2, True)
    assert (
        pumpbench("diagnose", path, path, f"--{key}", other, "--answer", f"{key}=option").code == 0
    )
    kept = (other, path) if key == "serial" else (4471, path, f"--{key}", other)
    assert f"--answer {key}=option" in pumpbench("sweeps", "add", *kept).err


def test_a_catalogue_is_the_baseline_and_the_report_names_the_pump(pumpbench, tmp_path):
    stage = read_stage(EXAMPLE_STAGE)
    worn = bench_sweep(stage, np.random.default_rng(0), Worn(leak=0.2))
    rows = [
        (86400 * q, h, p, 2910) for q, h, p in zip(worn.flow, worn.head, worn.power, strict=True)
    ]
    path = table(tmp_path / "shop.csv", "flow, m3/day;head, m;power, W;speed, rpm", rows)
    assert "number of stages" in pumpbench("diagnose", EXAMPLE_STAGE, path).err
    assert "catalog:NAME" in pumpbench("diagnose", "catalog", path).err
    options = ("--stages", 100, "--serial", "<b>77", "-o", tmp_path / "r.pdf", "--json")
    found = pumpbench("diagnose", f"catalog:{stage.name}", path, *options).json
    assert (found["finding"], found["baseline"]["catalogue"]) == ("front-seal", True)
    assert "<b>77" in PdfReader(tmp_path / "r.pdf").pages[0].extract_text()


def test_a_unit_needs_no_motor_for_its_curves(pumpbench, tmp_path):
    options = ("-o", tmp_path / "unit.pdf", "--json")
    found = pumpbench("units", "curves", CASES / "unit-5-80-no-motor.toml", *options).json
    assert (found["motor"], found["best_efficiency"]["current_a"]) == ([], None)
    assert found["best_efficiency"]["speed_rpm"] == pytest.approx(2910)


def test_two_tables_name_the_part_and_a_unit_rates_it(pumpbench):
    ran = pumpbench("diagnose", NEW, SEAL, "--json")
    assert (ran.code, ran.json["finding"], ran.json["severity"]) == (0, "front-seal", None)
    rated = pumpbench("diagnose", NEW, SEAL, "--unit", EXAMPLE_UNIT, "--json").json
    assert rated["findings"] == ["front-seal"]
    assert rated["severity"] in ("warning", "emergency")
    assert pumpbench("diagnose", NEW, NEW, "--json").json["finding"] == "none"


@pytest.mark.parametrize(
    ("name", "severity"), [("front-seal", "warning"), ("gland", "emergency"), ("blades", "warning")]
)
def test_the_shipped_sweeps_show_the_wear_that_they_were_made_with(pumpbench, name, severity):
    files = EXAMPLES / "unit-new.csv", EXAMPLES / f"unit-{name}.csv"
    found = pumpbench("diagnose", *files, "--unit", "example", "--json").json
    assert (found["finding"], found["severity"]) == (name, severity)


def test_a_russian_table_in_other_units_gives_the_same_changes(pumpbench, tmp_path):
    header = "Подача, м3/ч;Давление на входе, МПа;Давление на выходе, МПа;Ток, А"
    rows = [(q / 24, 0.2, 0.2 + h * 998.2 * 9.80665e-6, i) for q, h, i in numbers(SEAL)]
    path = table(tmp_path / "замер.csv", header, rows[::-1], "cp1251")
    plain, other = (pumpbench("diagnose", NEW, now, "--json").json for now in (SEAL, path))
    for mine, theirs in zip(plain["changes"], other["changes"], strict=True):
        assert theirs["head_pct"] == pytest.approx(mine["head_pct"], abs=0.02)
        assert theirs["load_pct"] == pytest.approx(mine["load_pct"], abs=0.02)
    assert "Износ переднего уплотнения" in pumpbench("diagnose", NEW, path, "--lang", "ru").out


def test_each_table_can_be_given_its_frequency(pumpbench, tmp_path):
    rows = [(1.2 * q, 1.44 * h, 1.728 * p) for q, h, p in numbers(NEW)]
    header = "flow, m3/day;head, m;power, kW"
    files = table(tmp_path / "a.csv", header, numbers(NEW)), table(tmp_path / "b.csv", header, rows)
    assert pumpbench("diagnose", *files, "--json").json["because"] in ("speed", "unexplained")
    told = ("--baseline-frequency", 50, "--frequency", 60)
    found = pumpbench("diagnose", *files, *told, "--json").json
    assert found["findings"] == []
    assert max(abs(third["head_pct"]) for third in found["changes"][:2]) < 2.5


def test_shaft_power_stands_in_for_current(pumpbench, tmp_path):
    header = "flow, m3/day;head, m;power, kW"
    first = table(tmp_path / "a.csv", header, numbers(NEW))
    later = table(tmp_path / "b.csv", header, [(q, h, p - 1.2) for q, h, p in numbers(NEW)])
    found = pumpbench("diagnose", first, later, "--json").json
    assert (found["finding"], found["signal"]) == ("gland", "power")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (numbers(NEW)[::5], "too few points: the sweep has 3 distinct flows"),
        ([(700 + 10 * n, 250 - n, 32) for n in range(9)], "too narrow a span of flow: 700"),
        ([*numbers(NEW), (500, 280, -31)], "cell C16"),
    ],
)
def test_a_poor_sweep_is_named_with_its_cause(pumpbench, tmp_path, rows, said):
    path = table(tmp_path / "poor.csv", "flow, m3/day;head, m;current, A", rows)
    ran = pumpbench("diagnose", NEW, path)
    assert ran.code == 2
    assert "poor.csv" in ran.err
    assert said in ran.err


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"impeller__inlet_radius_mm": 60.0}, "key impeller: impossible geometry: the radius 60"),
        ({"impeller__thickness_mm": 14.0}, "key impeller: impossible geometry: blades 14 mm"),
        ({"diffuser__length_mm": 5.0}, "key diffuser: impossible geometry: a channel 5 mm"),
        ({"front_seal__radius_mm": 61.2}, "key front_seal: impossible geometry"),
        ({"hub_seal__gap_mm": 3.0}, "key hub_seal: impossible geometry: the gap 3 mm"),
        ({"roughness_mm": 9.0}, "impossible geometry: the roughness"),
        ({"impeller__outlet_radius_mm": 0.048}, "key impeller.outlet_radius_mm: must be ≥ 0.5"),
        ({"motor__speed_rpm": 3000.0}, "key motor: the rated speed"),
        ({"motor__power_factor": 0.99}, "key motor: no induction motor"),
        ({"motor__efficiency_pct": None}, "key motor.efficiency_pct: is missing"),
        ({"motor__load_curve__current_a": [49.0, 67.0, 100.0, 118.0]}, "are in amperes"),
        ({"motor__load_curve__current_a": [20.0]}, "of one length"),
        ({"limits__gland_allowable_pct": 80.0}, "its values must rise"),
        ({"stages": 150}, "the motor stalls"),
    ],
)
def test_an_impossible_unit_is_named_by_its_key(pumpbench, tmp_path, changes, said):
    ran = pumpbench("units", "curves", unit_file(tmp_path, **changes))
    assert ran.code == 2
    assert said in ran.err


def test_limits_are_the_units_own(pumpbench, tmp_path):
    files = EXAMPLES / "unit-new.csv", EXAMPLES / "unit-blades.csv"
    strict = unit_file(tmp_path, limits={"blades_allowable_pct": 10, "blades_emergency_pct": 20})
    assert pumpbench("diagnose", *files, "--unit", strict, "--json").json["severity"] == "emergency"


def test_a_motor_can_be_given_by_its_circuit(pumpbench, tmp_path):
    circuit = {"stator_ohm": 1.0, "rotor_ohm": 1.0, "reactance_ohm": 4.0, "magnetising_a": 12.0}
    motor = {"power_kw": 45, "voltage_v": 1050, "circuit": circuit}
    found = pumpbench("units", "curves", unit_file(tmp_path, motor=motor), "--json").json
    [rated] = [point for point in found["motor"] if round(point["load_pct"]) == 100]
    # 45 kW = 1050²·R/((2 + R)² + 4²) with R = (1 − s)/s, so R = 19.47.
    assert rated["speed_rpm"] == pytest.approx(3000 * 19.473 / 20.473, abs=0.2)


def test_a_unit_is_kept_and_printed_back(pumpbench, tmp_path, database):
    path = unit_file(tmp_path, name="Скважина 12")
    assert pumpbench("units", "import", path, "--json").json["new"]
    assert pumpbench("units", "list", "--json").json[0] == {"name": "Скважина 12"}
    printed = tmp_path / "printed.toml"
    printed.write_text(pumpbench("units", "show", "скважина 12").out, encoding="utf-8")
    assert read_toml(printed) == read_toml(path)
    library.save(database, UNITS, "later", {"format": 2}, "someone")
    assert "newer version" in pumpbench("units", "show", "later").err


def test_kept_sweeps_give_a_trend_and_a_report(pumpbench, tmp_path):
    days = {"front-seal": "2026-08-10", "new": "2026-01-12", "seal-early": "2026-04-13"}
    for name, day in [*days.items(), ("new", days["new"]), ("gland", "2026-02-01")]:
        pumpbench("sweeps", "add", "<b>№7", EXAMPLES / f"unit-{name}.csv", "--date", day, *CHECKED)
    assert pumpbench("sweeps", "remove", "<b>№7", 9).code == 2
    pumpbench("sweeps", "remove", "<b>№7", 2)
    listed = pumpbench("sweeps", "list", "<b>№7", "--json").json
    assert [sweep["date"] for sweep in listed] == sorted(days.values())
    report = tmp_path / "trend.pdf"
    options = ("--unit", "example", "-o", report, "--lang", "ru", "--json")
    trend = pumpbench("sweeps", "trend", "<b>№7", *options).json
    assert [s["diagnosis"]["severity"] for s in trend["sweeps"]] == ["allowable", "warning"]
    assert [forecast["part"] for forecast in trend["forecasts"]] == ["front-seal"]
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(report).pages).split())
    for words in ("<b>№7", "выше допустимого", "Карта износа: сальник", "Невязка", "Во времени"):
        assert words in text


def test_each_fault_of_the_simulated_stand_is_found_in_its_stored_run(pumpbench, database):
    kinds = {
        PumpKind.GOOD: "none",
        PumpKind.WORN_SEAL: "front-seal",
        PumpKind.WORN_GLAND: "gland",
        PumpKind.WORN_BLADES: "blades",
    }
    for kind in kinds:
        with rig(pump=kind) as stand:
            stand.test(database)
    trend = pumpbench("sweeps", "trend", "S-1", "--json").json
    assert [s["diagnosis"]["finding"] for s in trend["sweeps"]] == list(kinds.values())[1:]
    found = pumpbench("diagnose", "run:1", "run:2", "--json").json
    assert (found["signal"], found["now"]["simulated"]) == ("power", True)
    # 0.8 m³/day of the stand's flowmeter, at 80.
    assert found["accuracy_pct"]["flow"] == pytest.approx(1.0, abs=0.1)
    assert pumpbench("diagnose", "run:1", "run:99").code == 2
    assert pumpbench("diagnose", "run:2", "run:1", "--json").json["because"] == "reversed-dates"
    assert pumpbench("diagnose", "catalog", "run:2", "--json").json["finding"] == "front-seal"
    for unit in ("unit-5-80.toml", "unit-5-80-no-motor.toml"):
        rated = pumpbench("diagnose", "run:1", "run:2", "--unit", CASES / unit, "--json").json
        assert (rated["findings"], rated["severity"]) == (["front-seal"], "emergency")
