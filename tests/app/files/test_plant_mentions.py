"""No wording hides a number that bears on the verdict, and ordinary remarks raise no question."""

import pytest
import xlsxwriter

from tests.app.files.outcomes import outcome
from tests.support.plant_sheets import Sheet

# The clean pump is 2 % low in head, so a liquid of 1045 kg/m³ puts it 6.5 % low.
DENSITY = """
Плотность 1045 кг/м3 при 20 °С
Плотность 1045 кг/м³ при температуре 22 °С
Уд. вес|1,045
Плотность (не более 1050 кг/м3)|1045
"""
SHAKING = """
Вибрация (норма не более 4 мм/с): 5,3 мм/с
Вибрация, мм/с|норма|4|факт|5,3
Виброскорость, мм/с|не более 4,0|5,3
Вибрация нижней опоры 5,3 мм/с (выше нормы)
Вибрация выше нормы: 5,3 мм/с
Вибрация зад. опоры 5,3 мм/с
Vibration (limit 4 mm/s)|5,3
"""
HOT = """
Температура воды (не более 40 °С)|47
Температура воды, °С|не более 40|47
Температура воды, °С|норма|40|факт|47
Water temperature (max 40 C)|47
"""
STAND = """
Собственная вибрация стенда 2,4 мм/с
Вибрация стенда без насоса, мм/с|2,4
Вибрация стенда (не более 1,5 мм/с)|2,4
"""
STAGES = """
Кол-во ступ.|124
Число ступ., шт|124
Ступеней по паспорту|124
STG: 124
Nст|124
В секции стоит 124 рабочих колеса
Ступеней (факт после ремонта) 124 из 126
"""
UNCLEAR = """
Жидкость: солевой раствор, уд. вес 1,045
Fluid weight: 8.72 lb/gal
Показание ареометра|1,045
Залит раствор 1045 кг/м3 из ёмкости № 2
Раствор NaCl (1,045 г/см3), замена 12.03.2024
плотн.1045
Плотность по норме 1000, по замеру 1045
Плотность, кг/м3|1000\\Плотность после долива соли, кг/м3|1045
Плотность жидкости\\до испытания|1000\\после|1045
Вибрация не более 4 мм/с|5,3
Норма вибрации 4 мм/с, получено 5,3
Допустимая вибрация, мм/с|4|5,3
На закрытой задвижке трясёт до 5,3 мм/с, проверить муфту
Вибрация 2,1 мм/с, на третьей точке доходила до 5,3
Вибрация 2,1 мм/с (при пуске 5,3 мм/с)
Вибрация при норме 4 мм/с составила 5,3 мм/с
Вибрация превышает допустимую и равна 5,3 мм/с
Вибрация, мм/с\\верхняя опора|2,1\\нижняя опора|5,3
Параметр|Ед.|Норма|Результат\\Вибрация корпуса насоса по ТУ|мм/с|4|5,3
Вибрация по ГОСТ 6134 5,3 мм/с
Вибрация под конец дошла до 5,3 в нижней точке
Vibration peaked at 5.3 mm/s near shut-off
Вода нагрелась до 47 °С к концу испытания
Испытание шло при 47 °С
Температура воды не должна превышать 40 °С, фактически было 47
Температура воздуха 20 °С, а в баке под конец 47 °С было
Фон на стенде до пуска был 2,4 мм/с, стенд не отбалансирован
Песка в пробе нашли 3,1 г/л после отстоя
Вязкость раствора около 5 сСт по вискозиметру
"""
ORDINARY = """
Протокол № 104 от 12.03.2024 г.
Испытание по ГОСТ 6134-2007, п. 5.3, ТУ 3631-025-21945400-97
Вибрация по ГОСТ 32106-2013 не более 4,5 мм/с
Допустимая вибрация, мм/с|4,5
Вибрация, мм/с|не более|4,5
Требования ТУ\\Вибрация не более 4,5 мм/с
Параметр|Норма|Факт\\Вибрация, мм/с|4,5|2,1\\Плотность, кг/м3|1050|997,3
Виброметр ВК-5М, зав. № 17, поверен до 12.2025
Виброметр|ВК-5|зав. номер|48
Датчик вибрации ДН-3, диапазон 0…20 мм/с, погрешность 5 %
Термометр ТЛ-4, 0–100 °С
Ареометр АОН-1, шкала 1000–1060 кг/м3
Манометр МТИ, класс 0,6, до 25 МПа
Температура воздуха 45 °С, влажность 60 %, давление 745 мм рт. ст.
Температура подшипников 55 °С
Температура окружающей среды, °С|45
Двигатель АИР180М2, 30 кВт, 2940 об/мин
Секция ЭЦН5А-160, 120 ступеней, длина 4 м
Число ступеней|120|Длина секции, м|5
Ступени из нирезиста, тип 1
Заменено ступеней: 12
Обкатка 30 мин, время начала 10:45
Характеристики даны для воды плотностью 1000 кг/м3
Момент затяжки 60 Н·м
Собственная вибрация стенда 0,8 мм/с
Вибрация стенда не более 1,5 мм/с
Вибрация в норме|Мастер|Иванов|таб. 45
Макс. рабочая температура 120 °С
Скважина 1045, куст 47, глубина 1050 м
Плотность пластовой жидкости до 1400 кг/м3
"""


def cases(text, *more):
    return [(line, *more) for line in text.strip().splitlines()]


def stating(line, path, *dropped):
    sheet = Sheet.of().drop(*dropped)
    sheet.below += [[], *(row.split("|") for row in line.split("\\"))]
    return sheet.save(path / "a.csv")


@pytest.mark.parametrize(
    ("line", "dropped", "expected"),
    [
        *cases(DENSITY, "", "FAIL"),
        *cases(SHAKING, "v", "FAIL"),
        *cases(HOT, "t", "INVALID"),
        *cases(STAND, "", "INVALID"),
    ],
)
def test_a_measurement_is_read_beside_its_limit_or_condition(tmp_path, line, dropped, expected):
    assert outcome(stating(line, tmp_path, dropped)) == expected


@pytest.mark.parametrize("line", (STAGES + UNCLEAR.lstrip()).strip().splitlines())
def test_a_number_that_is_not_understood_never_passes(tmp_path, line):
    result = outcome(stating(line, tmp_path, "t"))
    assert result in ("FAIL", "INVALID") or result.startswith("?")


@pytest.mark.parametrize("line", ORDINARY.strip().splitlines())
def test_ordinary_remarks_raise_no_question(tmp_path, line):
    assert outcome(stating(line, tmp_path, "t")) == "same"


def test_an_answer_settles_one_number_and_keeps_the_rest_of_its_cell(tmp_path):
    path = stating("Вибрация 2,1 мм/с, на третьей точке доходила до 5,3", tmp_path, "v")
    key = outcome(path).removeprefix("?")
    assert key.startswith("vibration-A")
    assert [outcome(path, answers={key: own}) for own in ("use", "ignore")] == ["FAIL", "same"]


def test_a_comment_on_a_cell_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        for number, row in enumerate(Sheet.of().rows):
            page.write_row(number, 0, row)
        page.write_comment("C1", "Плотность 1045 кг/м3")
    assert outcome(tmp_path / "a.xlsx") == "?density-C1"
    assert outcome(tmp_path / "a.xlsx", answers={"density-C1": "use"}) == "FAIL"


def test_a_remark_beside_a_point_is_read(tmp_path):
    sheet = Sheet.of().put("r", "Примечание", "")
    sheet.columns["r"][2] = "низ 5,3 мм/с"
    assert outcome(sheet.save(tmp_path / "a.csv")) == "?vibration-I4"


@pytest.mark.parametrize(
    ("title", "level", "expected"),
    [
        ("Вибрация зад. опоры, мм/с", 5, "FAIL"),
        ("Вибрация доп. датчик, мм/с", 5, "FAIL"),
        ("Вибрация при ном. частоте, мм/с", 5, "FAIL"),
        ("Вибрация (не более 4 мм/с)", 5, "FAIL"),
        ("Вибрация доп., мм/с", 5, "?column-I"),
        ("Вибрация доп., мм/с", 2, "same"),
        ("Температура воды зад., °С", 60, "?column-I"),
        ("Вибрация стенда, мм/с", 2, "INVALID"),
        ("Вибрация стенда, мм/с", 0.5, "same"),
        ("Мехпримеси, г/л", 3, "INVALID"),
    ],
)
def test_a_column_that_varies_is_no_limit(tmp_path, title, level, expected):
    sheet = Sheet.of().put("x", title, lambda q, **_: level + q / 1000)
    assert outcome(sheet.save(tmp_path / "a.csv")) == expected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Манометр на выходе выше входного на 2,5 м", "PASS"),
        ("Разность высот манометров, м|2,5", "PASS"),
        ("Манометр на входе ниже выходного на 2500 мм", "PASS"),
        ("Outlet gauge is 2.5 m above the inlet gauge", "PASS"),
        ("Манометр на выходе ниже входного на 2,5 м", "FAIL"),
        ("Манометр на входе выше выходного на 2,5 м", "FAIL"),
    ],
)
def test_a_stated_gauge_height_counts(tmp_path, line, expected):
    # About 5.2 % low in head. 2.5 m is over 0.3 % of the section's, anywhere in the range.
    sheet = Sheet.of(head=0.948 / 0.98, power=0.97).state(*line.split("|"))
    path = sheet.save(tmp_path / "a.csv")
    asked = outcome(path)
    if expected == "PASS":
        assert asked.startswith("?gauge-height-")
        asked = outcome(path, answers={asked[1:]: "use"})
    assert asked == expected
