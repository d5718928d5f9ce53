"""Facts around a table, and rows that are not points."""

from statistics import fmean

import pytest

from processing.units import RPM
from tests.app.files.outcomes import outcome
from tests.support.plant_sheets import Sheet, save_rows


@pytest.fixture(params=["csv", "xlsx"])
def path(request, tmp_path):
    return tmp_path / f"a.{request.param}"


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize(
    ("dropped", "rows", "expected"),
    [
        ("m0", [["Момент холостого хода", 1.69, "Н·м"]], "same"),
        ("m0", [["Момент холостого хода", "Н·м", 1.69]], "same"),
        ("m0", [["Мхх = 1,69 Н·м"]], "same"),
        ("m0", [["Момент х.х.:", "", "1,69 Н·м"]], "same"),
        ("m0", [["Момент х.х. при 2950 об/мин, кгс·м: 0,1723"]], "same"),
        ("m0", [["Idle torque (N*m)", 1.69]], "same"),
        ("m0", [["Мощность холостого хода, кВт", 0.522]], "same"),
        ("m0", [["Температура воздуха 19 °С, момент х.х. 1,69 Н·м; стенд № 2"]], "same"),
        ("m0", [["Момент потерь, Н·м", 1.69]], "?cell-B"),
        ("t", [["Температура воды: 48 °С"]], "INVALID"),
        ("t", [["Water temperature", "48 °C"]], "INVALID"),
        ("t", [["t воды = 48°C"]], "INVALID"),
        ("t", [["Температура воды, °С", "22…26"]], "same"),
        ("t", [["Температура воды, °С", "35-48"]], "?stated-temperature"),
        ("t", [["Температура окружающей среды, °С", 48]], "same"),
        ("t", [["Температура воды не более 40 °С"]], "same"),
        ("t", [["Стенд", "Температура воды, °С", "Число ступеней"], [2, 48, 120]], "INVALID"),
        ("", [["Температура воды, °С", 48]], "same"),
        ("v", [["Вибрация: 2,1 мм/с"]], "same"),
        ("v", [["Вибрация, мм/с", 2.1, 2.4, 5.6]], "FAIL"),
        ("v", [["Вибрация, мм/с: 2,1 / 5,6"]], "FAIL"),
        ("v", [["Вибрация, мм/с: 2,1; 5,6"]], "FAIL"),
        ("v", [["Вибрация, мм/с: верх 2,1, низ 5,6"]], "FAIL"),
        ("v", [["Вибрация, мм/с", "верх", 2.1, "низ", 5.6]], "FAIL"),
        ("v", [["Вибрация в точке 1, мм/с", 2.1], ["Вибрация в точке 2, мм/с", 5.6]], "FAIL"),
        ("v", [["Вибрация, мм/с", 2.1], ["Допустимая вибрация, мм/с", 4.5]], "same"),
        ("v", [["Вибрация 5,6 мм/с (норма не более 4 мм/с)"]], "FAIL"),
        ("v", [["Вибрация 2,1 мм/с при норме 4,5 мм/с"]], "same"),
        ("v", [["Норма вибрации, мм/с", 4]], "INVALID"),
        ("", [["Вибрация, мм/с", 5.6]], "?vibration"),
        ("", [["Vibration, mm/s", 3.0]], "same"),
        ("", [["Плотность жидкости 1,04 г/см3"]], "FAIL"),
        ("", [["Плотность при 20 °С, кг/м³", 1040]], "FAIL"),
        ("", [["Жидкость: раствор, ρ = 1 040 кг/м3"]], "FAIL"),
        ("", [["Плотность: 1040 кг/м3", "Температура: 24 °С"]], "FAIL"),
        ("", [["Плотность", "1040 кг/м3", "Температура", "24 °С"]], "FAIL"),
        ("", [["Плотность 1040 кг/м3", "", "Частота вращения 2910 об/мин"]], "FAIL"),
        ("v", [["Точка", "Вибрация, мм/с"], ["верх", 2.1], ["низ", 5.6]], "FAIL"),
        ("v", [["Точка замера", "Вибрация, мм/с"], [1, 2.1], [2, 5.6]], "FAIL"),
        ("v", [["Вибрация, мм/с", "верх", "низ"], ["", 2.1, 5.6]], "FAIL"),
        ("", [["Вибрация не превышает 4,5 мм/с"]], "same"),
        ("t", [["Максимальная рабочая температура, °С", 120]], "same"),
        ("", [["Количество рабочих колёс", 126]], "?stages"),
        ("", [["Stage count", 126]], "?stages"),
        ("", [["Stage type: 5-80 stage"]], "same"),
        ("", [["Удельный вес, кгс/м3", 1040]], "FAIL"),
        ("", [["Specific gravity", 1.04]], "FAIL"),
        ("", [["Плотность, кг/м3", 104]], ", cell B"),
        ("", [["Вязкость, сСт", 12]], "INVALID"),
        ("", [["Содержание мехпримесей, г/л", 3]], "INVALID"),
        ("", [["Кол-во ступеней: 126 шт."]], "?stages"),
        ("", [["Секция ЭЦН5-80, 126 ступеней"]], "?stages"),
        ("", [["Stages", 126]], "?stages"),
        ("", [["No. of stages = 126"]], "?stages"),
        ("", [["Число ступеней z", 126]], "?stages"),
        ("", [["Число ступеней в секции", 120], ["Число ступеней в насосе", 360]], "same"),
        ("", [["Тип", "ЭЦН5-80-1200", "Ступеней", 120, "Дата", "02.03.2026"]], "same"),
        ("", [["Направление вращения: левое"], ["Частота тока, Гц", 50]], "same"),
        ("", [["Частота вращения, об/мин", 3500]], "same"),
        ("", [["Подача", 80, "м3/сут", "Напор", 615, "м", "Мощность", 10, "кВт"]], "same"),
    ],
)
def test_a_fact(tmp_path, dropped, rows, expected, below):
    sheet = Sheet.of().drop(dropped)
    for row in rows:
        sheet.state(*row, below=below)
    assert outcome(sheet.save(tmp_path / ("a.xlsx" if below else "a.csv"))).startswith(expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["n = 2950 об/мин"]], "same"),
        ([["Speed: 2 950 rpm"]], "same"),
        ([["Испытание при 2950 об/мин"]], "same"),
        ([["Частота вращения", 2950]], "same"),
        (
            [["Частота вращения, об/мин", 2950], ["Номинальная частота вращения, об/мин", 2910]],
            "same",
        ),
        ([["Номинальная частота вращения, об/мин", 2910]], ": there is no speed column"),
        ([["Результаты приведены к 2910 об/мин"]], ": there is no speed column"),
        ([["Частота, Гц", 50]], ": there is no speed column"),
        ([["Привод АИР160, 3000 об/мин"]], "?speed"),
        ([["Частота вращения, об/мин", 2950], ["Частота тока, Гц", 60]], "?frequency"),
        ([["Частота вращения, об/мин", 2950], ["Частота вращения, об/мин", 2700]], "?stated-speed"),
    ],
)
def test_the_speed_of_a_table_without_that_column(path, rows, expected):
    sheet = Sheet.of().at_one_speed()
    sheet.above = rows
    assert outcome(sheet.save(path)).startswith(expected)


@pytest.mark.parametrize(
    ("fact", "key", "right", "wrong"),
    [
        (["Speed, rpm", 2950], "speed", RPM.to_si(2950), RPM.to_si(2910)),
        (["Density, kg/m3", 997.3], "density", 997.3, 1030),
        (["Idle torque, N*m", 1.69], "idle_torque", 1.7, 0.5),
        (["Idle power, W", 522], "idle_torque", 1.7, 0.5),
    ],
)
def test_a_fact_that_contradicts_an_option_is_asked_about(path, fact, key, right, wrong):
    Sheet.of("en").at_one_speed().drop("m0").state(*fact).save(path)
    usual, name = {"speed": RPM.to_si(2950), "idle_torque": 1.69}, key.replace("_", "-")
    assert outcome(path, **usual | {key: right}) == "same"
    assert outcome(path, **usual | {key: wrong}) == f"?{name}"
    assert outcome(path, **usual | {key: wrong}, answers={name: "sheet"}) == "same"
    assert outcome(path, **usual | {key: wrong}, answers={name: "option"}) != "same"


def test_a_fact_beside_the_table_or_on_a_title_page(tmp_path):
    rows = Sheet.of().rows
    beside = [[*rows[0], "", "Плотность, кг/м3", 1040], *rows[1:]]
    assert outcome(save_rows(tmp_path / "a.csv", beside)) == "FAIL"
    path = save_rows(tmp_path / "a.xlsx", rows, others={"Титул": [["Плотность, кг/м3", 1040]]})
    assert outcome(path) == outcome(path, sheet="1") == "?other-sheet-B1"


MEANS = [fmean(own) for own in Sheet.of().columns.values()]
SPECIFIED = [80, 200, 6220, 2910, 35.5, 1.69, 20, 4.5]


@pytest.mark.parametrize(
    "rows",
    [
        [["Среднее значение", *MEANS]],
        [["Avg.", *MEANS]],
        [["", *MEANS]],
        [["Итого", *(16 * mean for mean in MEANS)]],
        [
            [label, *map(of, Sheet.of().columns.values())]
            for label, of in (("Мин.", min), ("Max", max))
        ],
        [["СКО", 40, 0, 2000, 10, 5, 0, 0, 0]],
        [["Норма", *SPECIFIED]],
        [["Паспортные данные", *SPECIFIED]],
        [["Specified", *SPECIFIED]],
        [["Допуск", "", "", "±5 %", "", "±8 %", "", "≤ 40", "≤ 4"]],
        [["Не более", "", "", "", "", "", "", 40, 4.5]],
        [[17, "", "", "", "", "", 1.69], [18, "", 200, "", 2910, "", 1.69, 24]],
        [[17, 165], [18, 180]],
        [[17, 0, 0, 0, 0, 0, 0, 0, 0]],
        [[17, "-", "-", "-", "-", "-", "-", "-", "-"]],
        [["Испытал", "Петров", "02.03.2026", "", "Принял", "Сидоров", "03.03.2026"]],
        [["Мастер ОТК", "", "таб. №", 1234, "клеймо", 17]],
        [
            [],
            ["Результаты на одну ступень при 2910 об/мин"],
            ["", "Подача, м3/сут", "Напор, м", "Мощность, кВт", "КПД, %"],
            *([n, 20 * n, 6 - n / 2, 0.08, 50] for n in range(6)),
        ],
        [
            [],
            ["Параметр", "Норма", "Факт", "Заключение"],
            ["Напор, м", 615, 603, "соотв."],
            ["Вибрация, мм/с", 4.5, 2.1, "соотв."],
        ],
        [[], ["Коэффициенты", "a0", "a1", "a2"], [1, 6.1, -0.002, 0.0001], [2, 58, 0.3, 0.001]],
    ],
)
def test_rows_that_are_not_points(path, rows):
    sheet = Sheet.of().put("x", "№", list(range(1, 17)), first=True)
    sheet.below = rows
    assert outcome(sheet.save(path)) == "same"


@pytest.mark.parametrize("row", [["По ТУ", *SPECIFIED], list(range(1, 10)), ["А", *range(1, 9)]])
def test_a_row_under_the_header_that_is_not_a_point(path, row):
    sheet = Sheet.of().put("x", "№", list(range(1, 17)), first=True)
    sheet.before = [row]
    assert outcome(sheet.save(path)) == "same"


@pytest.mark.parametrize(
    "labels",
    [
        {0: "мин.", 15: "макс."},
        {4: "Qmin", 8: "ном.", 12: "Qmax"},
        {4: "min", 8: "средняя", 12: "max"},
        {0: "закрыто", 8: "rated", 15: "открыто"},
    ],
)
def test_labelled_points_count(path, labels):
    for place in labels:
        sheet = Sheet.of().put("x", "Режим", [labels.get(n, n + 1) for n in range(16)], first=True)
        assert outcome(sheet.save(path)) == "same"
        sheet.columns["v"][place] = 5.6
        assert outcome(sheet.save(path)) == "FAIL"


def test_a_doubtful_row_is_asked_about_where_it_decides(path):
    sheet = Sheet.of().put("x", "№", list(range(1, 17)), first=True)
    sheet.below = [["Номинал", *SPECIFIED]]
    assert outcome(sheet.save(path)) == "?row-18"
    assert outcome(path, answers={"row-18": "ignore"}) == "same"
    assert outcome(path, answers={"row-18": "point"}) in ("FAIL", "INVALID")
    sheet.below = [[17, *Sheet.of(vibration=5.6).points[8], "брак"]]
    assert outcome(sheet.put("y", "Примечание", "").save(path)) == "?row-18"


def test_a_bound_in_place_of_a_flow_does_not_make_a_row_of_limits(path):
    sheet = Sheet.of()
    sheet.columns["q"][0] = "<1"
    assert outcome(sheet.save(path)) == ', cell A2: "<1" is not a number'


def test_a_vibration_in_a_row_of_its_own_is_not_lost(path):
    sheet = Sheet.of().state("Максимум", "", "", "", "", "", "", 5.6, below=True)
    assert outcome(sheet.save(path)) == "?cell-H18"


def test_a_value_written_once_or_with_ditto_marks(path):
    sheet = Sheet.of().put("m0", "Мхх, Н·м", [1.69] + [""] * 15)
    assert outcome(sheet.put("p1", "Рвх, кПа", [200] + ["-//-"] * 15).save(path)) == "same"
    assert outcome(sheet.put("x", "Плотность, кг/м3", [1040] + [""] * 15).save(path)) == "FAIL"


@pytest.mark.parametrize(("power", "expected"), [(0.96, "PASS"), (0.94, "INVALID"), (0.9, "FAIL")])
def test_a_missing_idle_torque_is_no_luck(tmp_path, power, expected):
    # Less a usual 3 %, these are 0.931, 0.912 and 0.873 of the catalogue; the limit is 0.92.
    sheet = Sheet.of().put("m", "Момент, Н·м", lambda m, m0, **_: (m - m0) * power).drop("m0")
    assert outcome(sheet.save(tmp_path / "a.csv")) == expected
