"""Catalogues, sweeps and calibrations get the same care as readings."""

import json
import shutil
from datetime import date

import pytest
from pytest import approx

from app.diagnosis.sweeps import read_sheets, read_sweep
from app.files.calibration_tables import read_calibration_points
from app.files.catalogues import catalogue_files, only_stage, read_catalogue
from app.files.doubts import Question
from app.files.stages import write_stage
from app.files.tables import TableOptions
from app.wording import word
from processing.messages import PumpbenchError
from processing.units import MPA
from tests.app.files.outcomes import STAGE
from tests.support.plant_sheets import CASES, save_rows

FACTS = [["Частота вращения: 2910 об/мин"], ["Номинальная подача, м3/сут", 80]]
FACTS += [["Рабочий диапазон, м3/сут", "60–105"]]
HEADER = ["Подача, м3/сут", "Напор, м", "Мощность, Вт"]
CURVE = [
    [25 * n, head, power]
    for n, (head, power) in enumerate(zip(STAGE.heads, STAGE.powers, strict=True))
]
HUNDRED = [[flow, 100 * head, 100 * power] for flow, head, power in CURVE]
SWEEP = [[100 * n, 330 - 2 * n * n, 27 + n / 2] for n in range(10)]


@pytest.fixture(params=["csv", "xlsx"])
def path(request, tmp_path):
    return tmp_path / f"a.{request.param}"


@pytest.mark.parametrize(
    "rows",
    [
        [["Характеристика на 100 ступеней"], HEADER, *HUNDRED],
        [["Performance curve for 100 stages"], HEADER, *HUNDRED],
        [["Q, м3/сут", "Напор на 100 ступеней, м", "N, Вт/100 ст."], *HUNDRED],
        [HEADER, *HUNDRED, ["Примечание: данные приведены для 100 ступеней"]],
        [
            ["Число ступеней", 100],
            ["Q, м3/сут", "Напор ступени, м", "Мощность ступени, Вт"],
            *CURVE,
        ],
        [["Плотность, кг/м3", 850], HEADER, *([q, h, 0.85 * w] for q, h, w in CURVE)],
        [[*HEADER, "КПД, %"], *([q, h, w, round(11.35 * q * h / w)] for q, h, w in CURVE)],
        list(map(list, zip(HEADER, *CURVE, strict=True))),
        [HEADER, *CURVE, ["Среднее", "", ""], ["Составил", "Петров"]],
    ],
)
def test_a_catalogue_table(path, rows):
    stage = only_stage(save_rows(path, [*FACTS, *rows]))
    assert (*stage.heads, *stage.powers) == approx((*STAGE.heads, *STAGE.powers))
    assert (stage.speed, *stage.working_range) == approx((STAGE.speed, *STAGE.working_range))


def test_types_one_under_another_keep_their_own_facts(path):
    rows = [["Тип", "А"], *FACTS, HEADER, *CURVE, [], ["Тип", "Б"], ["Вращение: левое"], *FACTS]
    rows += [["Число ступеней", 100], HEADER, *HUNDRED]
    first, second = (found.stage for found in read_catalogue(save_rows(path, rows)))
    assert (first.name, first.rotation, second.name, second.rotation) == ("А", "right", "Б", "left")
    assert first.heads == approx(second.heads)


def test_a_catalogue_at_odds_with_its_own_efficiency_is_asked_about(tmp_path):
    entry = json.loads((CASES / "ESP_json.db").read_text("utf-8"))["1"]
    entry["eff_points"] = [0, 0.33, 0.56, 0.67, 0.64, 0.44, 0]
    (tmp_path / "a.json").write_text(json.dumps({"1": entry}))
    for file in (tmp_path / "a.json", CASES / "cat-efficiency.csv"):
        [found] = read_catalogue(file)
        assert (found.stage, found.doubt.key) == (None, "efficiency")
        assert "own efficiency is" in word(found.message)
        assert next(read_catalogue(file, TableOptions(answers={"efficiency": "ignore"}))).stage


def test_a_catalogue_is_told_by_its_content(tmp_path):
    write_stage(STAGE, tmp_path / "a.dta")
    table = save_rows(tmp_path / "a.csv", [*FACTS, HEADER, *CURVE])
    for source in (tmp_path / "a.dta", CASES / "stage.toml", CASES / "ESP_json.db", table):
        for name in ("x", "x.csv", "x.json", "x.toml", "x.dta"):
            assert only_stage(shutil.copy(source, tmp_path / name)).heads == approx(STAGE.heads)
    (folder := tmp_path / "folder").mkdir()
    shutil.copy(CASES / "ESP_json.db", folder)
    (folder / "readme.md").write_text("Curves")
    assert catalogue_files([folder]) == [folder / "ESP_json.db"]


def test_a_sweep_has_what_its_sheet_says(path):
    rows = [["Зав. № 17"], ["Дата", "02.03.2026", "Число ступеней", 200], ["Температура: 60 °С"]]
    rows += [["Вязкость, сП", 8.5, "Плотность, кг/м3", 850], ["Частота, Гц", 55]]
    rows += [["Дебит, м3/сут", "Рбуф, МПа", "Ia, А", "Ib, А", "Ic, А", "Напряжение, кВ"]]
    rows += [[q, h / 100, i - 1, i, i + 1, 1.05] for q, h, i in SWEEP]
    sweep, _notices = read_sweep(save_rows(path, rows))
    assert (sweep.serial, sweep.taken_on, sweep.stages) == ("17", date(2026, 3, 2), 200)
    own = (sweep.temperature, sweep.viscosity, sweep.voltage, sweep.frequency, sweep.current)
    assert [values[0] for values in own] == approx([60, 1e-5, 1050, 55, 27])
    assert (sweep.wellhead_pressure[0], set(sweep.head)) == (approx(3.3e6), {0})


def test_two_sweeps_in_a_sheet(path):
    header = ["Flow, m3/day", "Head, m", "Phase A current, A"]
    save_rows(path, [["New"], header, *SWEEP, ["Worn"], header, *SWEEP, ["Mean", 1, 2]], "en")
    with pytest.raises(Question, match="doubt-tests"):
        read_sweep(path)
    names = [sweep.name.split(", ")[-1] for sweep, _notices in read_sheets(path, TableOptions())]
    assert names == ["New", "Worn"]


def test_a_sweeps_electrical_power_is_not_the_shafts(path):
    header = ["Q, м3/сут", "H, м", "I, А", "U, В", "cos φ", "Мощность, кВт"]
    rows = [[q, h, i, 1000, 0.8, 3**0.5 * i * 0.8] for q, h, i in SWEEP]
    sweep, notices = read_sweep(save_rows(path, [header, *rows]))
    assert (sweep.power, sweep.current[0]) == (None, 27)
    assert "electrical power" in word(notices[-1])


POINTS = [[0, 0], [1, 1.01], [2, 2.02], [3, 3.03]]
GAUGES = ["Показания прибора, МПа", "Эталон, МПа"]


@pytest.mark.parametrize(
    "rows",
    [
        [GAUGES, [1, 2], *POINTS, ["Среднее", 1.5]],
        [["№", *GAUGES], *([n, *row] for n, row in enumerate(POINTS)), ["Среднее", 1.5, 1.515]],
        [["Давление по манометру (показания), МПа", "Эталонное давление, МПа"], *POINTS],
        list(map(list, zip(GAUGES, *POINTS, strict=True))),
    ],
)
def test_a_calibration(path, rows):
    points = read_calibration_points(save_rows(path, rows), MPA, TableOptions())
    assert [list(point) for point in points] == [approx(point) for point in POINTS]


@pytest.mark.parametrize(
    "rows",
    [
        [["Показания, МПа", "Эталон, атм"], *POINTS],
        [["PT-1"], GAUGES, *POINTS, ["PT-2"], GAUGES, *POINTS],
    ],
)
def test_a_doubtful_calibration_is_asked_about(path, rows):
    with pytest.raises(PumpbenchError, match="question"):
        read_calibration_points(save_rows(path, rows), MPA, TableOptions())


def test_a_curve_of_many_stages_is_never_taken_for_one(path):
    rows = [FACTS[0], ["BEP flow, m3/day", 80], FACTS[2], HEADER, *HUNDRED]
    stage = only_stage(save_rows(path, [["Кол-во ступ.", 100], *rows]))
    assert stage.heads == approx(STAGE.heads)
    with pytest.raises(PumpbenchError) as refusal:
        only_stage(save_rows(path, rows))
    assert "too high for one stage" in word(refusal.value.message)


def test_a_no_load_current_is_no_phase(path):
    header = ["Дебит, м3/сут", "Напор, м", "Ток, А", "Ток х.х., А"]
    save_rows(path, [header, *([*row, 12] for row in SWEEP)])
    sweep, notices = read_sweep(path, TableOptions(columns={"Загрузка": "ignore"}))
    assert sweep.current == approx([row[2] for row in SWEEP])
    assert "columns-absent" in {said.code for said in notices}


@pytest.mark.parametrize(
    ("header", "shown"),
    [
        (["Образцовый манометр, МПа", "Поверяемый прибор, МПа"], [0.02]),
        (
            [
                "Действительное значение, МПа",
                *(f"Показания, {way} ход, МПа" for way in ("прямой", "обратный")),
            ],
            [0.01, 0.03],
        ),
    ],
)
def test_a_verifiers_table(path, header, shown):
    rows = [header, *([x, *(x + more for more in shown)] for x in (0, 10, 20))]
    points = read_calibration_points(save_rows(path, rows), MPA, TableOptions())
    assert [n for point in points for n in point] == approx([0.02, 0, 10.02, 10, 20.02, 20])
