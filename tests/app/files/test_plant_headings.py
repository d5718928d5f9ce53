"""Headings as plants write them."""

import pytest

from tests.app.files.outcomes import outcome
from tests.support.plant_sheets import Sheet, efficiency_of, head_of, kilowatts_of, save_rows

KGF = 1 / 98.0665


@pytest.fixture(params=["csv", "xlsx"])
def path(request, tmp_path):
    return tmp_path / f"a.{request.param}"


@pytest.mark.parametrize(
    ("key", "title", "factor"),
    [
        ("q", "Подача насоса Q, м³/сут", 1),
        ("q", "Qизм, куб. м/сут", 1),
        ("q", "Расход жидкости по расходомеру, м3/ч", 1 / 24),
        ("q", "Q·10³, м³/с", 1 / 86.4),
        ("q", "Q×10^-3, м3/с", 1 / 86.4),
        ("q", "Подача, 10⁻³ м³/с", 1 / 86.4),
        ("q", "Подача, тыс. м3/сут", 1e-3),
        ("q", "Flow rate Q through the section (m3/d)", 1),
        ("q", "Flow in m3/day", 1),
        ("p1", "Давление всасывания, МПа", 1e-3),
        ("p1", "Р вх., кгс/см²", KGF),
        ("p1", "Давление перед насосом P1, кПа", 1),
        ("p1", "Давление подпора, кПа", 1),
        ("p1", "Suction pressure Ps [bar g]", 0.01),
        ("p2", "Давление нагнетания Рн, кг/кв.см", KGF),
        ("p2", "Давление после секции, кПа", 1),
        ("p2", "Рвых, ати", KGF),
        ("p2", "Рвых, кг/см2", KGF),
        ("p2", "Рвых, атм (техн.)", KGF),
        ("p2", "Давление на выхо-\nде, кПа", 1),
        ("p2", "Рвых, ×10⁵ Па", 0.01),
        ("p2", "Рвых, Па·10^5", 0.01),
        ("p2", "Рвых, 100 кПа", 0.01),
        ("p2", "Рвых, м.в.ст.", 1 / 9.80665),
        ("p2", "Outlet pressure in kPa", 1),
        ("p2", "Discharge pressure P2, 1e5 Pa", 0.01),
        ("p2", "Давление, кПа, на выходе", 1),
        ("n", "Частота вращения вала n, мин⁻¹", 1),
        ("n", "Обороты факт., об/мин", 1),
        ("n", "Число оборотов, об/мин", 1),
        ("n", "Тахометр, об/мин", 1),
        ("n", "Shaft speed N (RPM)", 1),
        ("m", "Мкр, кгм", 1 / 9.80665),
        ("m", "Крутящий момент на валу насоса М, даН·м", 0.1),
        ("m", "Момент на муфте, Н·м", 1),
        ("m", "Shaft torque T, Nm", 1),
        ("m0", "Момент холостого хода привода М0, Н·м", 1),
        ("m0", "М х/х, Н·м", 1),
        ("m0", "Tare torque, N*m", 1),
        ("t", "Температура воды на входе tвх, °C", 1),
        ("t", "t воды, град. С", 1),
        ("t", "Тж, ºС", 1),
        ("t", "Water temp. (deg C)", 1),
        ("v", "СКЗ виброскорости Vскз, мм/с", 1),
        ("v", "Виброскорость (10-1000 Гц), мм/с", 1),
        ("v", "Вибрация, мм/с (верх)", 1),
        ("v", "Вибрация, 10⁻³ м/с", 1),
        ("v", "Вибрация, ×0,1 мм/с", 10),
        ("v", "Вибрация корпуса, мм/с", 1),
        ("v", "Pump vibration on the test stand, mm/s", 1),
    ],
)
def test_another_name_or_unit(tmp_path, key, title, factor):
    assert outcome(Sheet.of().scale(key, title, factor).save(tmp_path / "a.csv")) == "same"


@pytest.mark.parametrize(
    ("title", "values", "expected"),
    [
        ("Допустимая вибрация, мм/с", 4.5, "same"),
        ("Вибрация не более, мм/с", 4.5, "same"),
        ("Вибрация по ТУ, мм/с", 4.5, "same"),
        ("Vibration limit, mm/s", 4.5, "same"),
        ("Max allowed vibration, mm/s", 4.5, "same"),
        ("Вибрация стенда, мм/с", 0.8, "same"),
        ("Виброперемещение, мкм", 35, "same"),
        ("Vibration, g", 9.5, "same"),
        ("Вибрация макс., мм/с", 4.5, "?column-I"),
        ("Вибрация двигателя, мм/с", 5.6, "?column-I"),
        ("Вибрация двигателя, мм/с", 3.0, "same"),
        ("Vz, мм/с", 5.6, "FAIL"),
        ("Вибрация у основания, мм/с", 5.6, "FAIL"),
        ("Вибрация 2, мм/с", [2.1] * 15 + [">10"], ', cell I17: ">10" is not a number'),
        ("Вибрация x10, мм/с", 21, "same"),
        ("Вибрация x10, мм/с", 2.5, "?factor-9"),
        ("Вибрация 2", 5.6, ', cell I1: "Вибрация 2" has no unit'),
        ("Температура корпуса, °С", 65, "same"),
        ("Температура секции, °С", 65, "same"),
        ("t подш., °С", 65, "same"),
        ("Температура воздуха, °С", 45, "same"),
        ("Температура ПЭД, °С", 90, "same"),
        ("Casing temperature, °C", 65, "same"),
        ("Температура воды, °С", 48, "INVALID"),
        ("Температура 2, °С", 50, "?temperature"),
        ("t, c", list(range(100, 116)), "same"),
        ("t, мин", list(range(100, 116)), "same"),
        ("Время, ч", 0.5, "same"),
        ("Заданная подача, м3/сут", 80, "same"),
        ("Подача приведённая, м3/сут", lambda q, n, **_: q * 2910 / n, "same"),
        ("Подача, м3/ч", lambda q, **_: q / 24, "same"),
        ("Расход утечки, л/мин", 0.2, "same"),
        ("Номинальная частота вращения, об/мин", 2910, "same"),
        ("Атмосферное давление, кПа", 99.8, "same"),
        ("Мощность ПЭД, кВт", 15, "same"),
        ("Мощность, кВт", kilowatts_of, "same"),
        ("Полезная мощность, кВт", lambda q, p1, p2, **_: q * (p2 - p1) / 86400, "same"),
        ("Напор, м", head_of, "same"),
        ("Напор, м", lambda **row: head_of(**row) / 120, "same"),
        ("Напор по каталогу, м", 600, "same"),
        ("Примечание", "в норме", "same"),
        ("КПД, %", efficiency_of, "same"),
        ("КПД", lambda **row: round(efficiency_of(**row) / 100, 2), "same"),
        ("КПД, %", lambda **row: efficiency_of(**row | {"m0": 0}), "same"),
        ("КПД, %", lambda **row: 0.8 * efficiency_of(**row), "?efficiency"),
        ("Напор, м", lambda **row: 0.85 * head_of(**row), "?head"),
        ("Мощность на валу, кВт", lambda **row: 1.2 * kilowatts_of(**row), "?power"),
        ("Плотность пробы, кг/м3", 1040, "?column-I"),
    ],
)
def test_a_further_column(tmp_path, title, values, expected):
    assert outcome(Sheet.of().put("x", title, values).save(tmp_path / "a.csv")).startswith(expected)


def test_a_t_in_seconds_that_stand_still_may_be_degrees(path):
    assert outcome(Sheet.of().put("t", "t, с", 48).save(path)) == "?column-G"


def test_net_torque_is_not_reduced_twice(path):
    for title in ("Момент за вычетом х.х., Н·м", "Полезный момент, Н·м", "Net torque, N*m"):
        sheet = Sheet.of().put("m", title, lambda m, m0, **_: m - m0)
        assert outcome(sheet.save(path)) == "same"
        assert outcome(sheet.drop("m0").save(path), idle_torque=1.69) == "same"


def test_a_small_torque_of_unknown_meaning_is_asked_about(path):
    for title in ("Момент привода, Н·м", "Потери, Н·м", "Friction torque, N*m"):
        Sheet.of().put("m0", title).save(path)
        assert outcome(path) == "?column-F"
        assert outcome(path, answers={"column-F": "idle-torque"}) == "same"


@pytest.mark.parametrize(
    ("title", "others", "expected"),
    [
        ("Потребляемая мощность, кВт", "", "same"),
        ("Мощность на валу, кВт", "ui", "same"),
        ("Мощность, кВт", "ui", "?power"),
        ("Input power, kW", "uic", "?power"),
        ("Электрическая мощность, кВт", "", ': "Электрическая мощность, кВт" is the motor\'s'),
        ("Motor power, kW", "i", ': "Motor power, kW" is the motor\'s'),
    ],
)
def test_electrical_power_is_not_the_shafts(path, title, others, expected):
    sheet = Sheet.of().put("w", title, kilowatts_of).drop("m", "m0")
    further = {
        "u": ("U, В", 380),
        "i": ("I, А", lambda w, **_: 1e3 * w / (3**0.5 * 380 * 0.85)),
        "c": ("cos φ", 0.85),
    }
    for key in others:
        sheet.put(key, *further[key])
    assert outcome(sheet.save(path)).startswith(expected)


@pytest.mark.parametrize(("head", "expected"), [(1.03, "PASS"), (0.98, "?atm"), (0.9, "FAIL")])
def test_atm_is_asked_about_only_where_it_decides(path, head, expected):
    sheet = Sheet.of(head=head, power=0.97)
    sheet.scale("p1", "Рвх, атм", 1 / 101.325).scale("p2", "Рвых, атм", 1 / 101.325).save(path)
    assert outcome(path) == expected


def test_an_answer_says_which_atmosphere(path):
    Sheet.of().scale("p1", "Рвх, атм", KGF).scale("p2", "Рвых, атм", KGF).save(path)
    assert outcome(path, answers={"atm": "kgf/cm2"}) == "same"
    assert "the choices are atm, kgf/cm2" in outcome(path, answers={"atm": "bar"})


def test_a_lost_superscript_is_not_guessed(path):
    Sheet.of().scale("p2", "Рвых, 105 Па", 0.01).save(path)
    assert 'has the unknown unit "105 Па"' in outcome(path)


GROUPS = {
    "three rows": (
        [
            [
                "Подача",
                "Давление",
                "",
                "Частота вращения",
                "Момент",
                "",
                "Температура",
                "Вибрация",
                "",
            ],
            ["Q", "на входе", "на выходе", "n", "полный", "холостого хода", "t", "верх", "низ"],
            ["м3/сут", "кПа", "кПа", "об/мин", "Н·м", "Н·м", "°С", "мм/с", "мм/с"],
        ],
        ["B1:C1", "E1:F1", "H1:I1"],
    ),
    "shared units": (
        [
            ["Flow", "Pressure", "", "Speed", "Torque", "", "Water", "Vibration", ""],
            ["m3/day", "kPa", "", "rpm", "N*m", "", "°C", "mm/s", ""],
            ["", "inlet", "outlet", "", "shaft", "idle", "", "X", "Y"],
        ],
        ["B1:C1", "B2:C2", "E1:F1", "E2:F2", "H1:I1", "H2:I2"],
    ),
    "numbered sensors": (
        [[*Sheet.of().header, ""], ["", "", "", "", "", "", "", 1, 2]],
        ["H1:I1", "A1:A2", "B1:B2"],
    ),
    "a group over all": (
        [
            ["Измеренные величины", "", "", "", "", "", "", "Виброскорость, мм/с", ""],
            [*Sheet.of().header[:7], "т. 1", "т. 2"],
        ],
        ["A1:G1", "H1:I1"],
    ),
}


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize(("sensor", "expected"), [(2.4, "same"), (5.6, "FAIL")])
def test_groups_of_columns(path, name, sensor, expected):
    header, merged = GROUPS[name]
    points = Sheet.of().put("x", "", sensor).points
    assert outcome(save_rows(path, [*header, *points], merged=merged)) == expected


def test_a_group_of_limits_or_results(path):
    sheet = Sheet.of().put("x", "", 4.5)
    rows = [[*sheet.header[:8], ""], [""] * 7 + ["факт", "норма"], *sheet.points]
    assert outcome(save_rows(path, rows, merged=["H1:I1"])) == "same"
    sheet = Sheet.of().put("x", "Подача, м3/сут", lambda q, n, **_: q * 2910 / n)
    sheet.put("y", "Напор, м", 5).put("z", "Мощность, кВт", 0.08)
    rows = [["Измерено", *[""] * 7, "Приведённые значения", "", ""], *sheet.rows]
    assert outcome(save_rows(path, rows, merged=["A1:H1", "I1:K1"])) == "same"
