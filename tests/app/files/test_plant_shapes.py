"""Several tests in one sheet, what a workbook knows, and tables of other shapes."""

import random
import zipfile

import pytest
import xlsxwriter
import xlwt

from processing.units import RPM
from tests.app.files.outcomes import outcome
from tests.support.plant_sheets import WEIGHT, Sheet, head_of, kilowatts_of, save_rows
from tests.support.workbooks import ods_cell, save_ods

GOOD, BAD = Sheet.of(), Sheet.of(head=0.95)


@pytest.fixture(params=["csv", "xlsx"])
def path(request, tmp_path):
    return tmp_path / f"a.{request.param}"


def with_column(title, *names):
    pairs = zip(names, (GOOD, BAD), strict=True)
    return [[title, *GOOD.header], *([name, *row] for name, own in pairs for row in own.points)]


SEVERAL = {
    "header again": [*GOOD.rows, [], *BAD.rows],
    "in another language": [*GOOD.rows, *Sheet.of("en", head=0.95).rows],
    "titles": [GOOD.header, ["Верхняя секция"], *GOOD.points, ["Нижняя секция"], *BAD.points],
    "serials above": [["Зав. №", 101], *GOOD.rows, ["Зав. №", 102], *BAD.rows],
    "serial column": with_column("Serial No.", "A-1", "A-2"),
    "section column": with_column("Секция", "верхняя", "нижняя"),
    "two speeds": [*GOOD.rows, *Sheet.of(head=0.95, speed=1.15).points],
    "turned": [
        *map(list, zip(*GOOD.rows, strict=True)),
        [],
        *map(list, zip(*BAD.rows, strict=True)),
    ],
}


@pytest.mark.parametrize("name", SEVERAL)
def test_several_tests_are_offered(path, name):
    save_rows(path, SEVERAL[name])
    assert [outcome(path, answers={"test": n} if n else {}) for n in ("", "1", "2")] == [
        *("?test", "same", "FAIL")
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [*GOOD.rows, *BAD.points],
        [*GOOD.rows, *Sheet.of(vibration=5.6).points],
        [*GOOD.rows, [], *BAD.points[::-1]],
        with_column("№ испытания", 1, 2),
        with_column("Дата", "02.03.2026", "05.03.2026"),
        [["Стенд", *GOOD.header], *sorted(with_column("", "А", "Б")[1:], key=lambda row: row[1])],
    ],
)
def test_unmarked_series_are_asked_about_if_their_verdicts_differ(path, rows):
    assert outcome(save_rows(path, rows)) == "?series"
    assert outcome(path, answers={"series": "2"}) == "FAIL"


def test_each_test_has_its_own_facts(path):
    slow, fast = Sheet.of().at_one_speed(2800), Sheet.of().at_one_speed(3200)
    rows = [["n = 2800 об/мин"], *slow.rows, [], ["n = 3200 об/мин"], *fast.rows]
    assert [outcome(save_rows(path, rows), answers={"test": n}) for n in "12"] == ["same"] * 2
    quiet = Sheet.of().drop("v").rows
    rows = [*quiet, ["Вибрация, мм/с", 5.6], [], *quiet, ["Вибрация, мм/с", 2.1]]
    assert [outcome(save_rows(path, rows), answers={"test": n}) for n in "12"] == ["FAIL", "same"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Зав. № 7"], *GOOD.rows[:9], [], ["Зав. № 7"], GOOD.header, *GOOD.points[8:]], "same"),
        ([*GOOD.rows[:5], ["Рабочая зона"], *GOOD.points[4:]], "same"),
        ([*GOOD.rows[:9], ["Вибрация", "Температура"], *GOOD.points[8:]], "same"),
        ([*GOOD.rows, ["Обратный ход"], *GOOD.points[::-2]], "PASS"),
        ([*GOOD.rows, ["Контрольные замеры"], *GOOD.points[7:9]], "PASS"),
        ([GOOD.header, *(row for row in GOOD.points for _ in range(3))], "PASS"),
        ([["S/N", *GOOD.header], *([n, *row] for n, row in enumerate(GOOD.points))], "same"),
    ],
)
def test_one_test_is_not_asked_about(path, rows, expected):
    assert outcome(save_rows(path, rows)) == expected


def test_hidden_rows_and_columns(tmp_path):
    path, rows = tmp_path / "a.xlsx", [*GOOD.rows, Sheet.of(vibration=5.6).points[8]]
    assert outcome(save_rows(path, rows, hidden=[17])) == "?hidden-rows"
    assert outcome(path, answers={"hidden-rows": "ignore"}) == "same"
    assert outcome(save_rows(path, [*GOOD.rows, GOOD.points[8]], hidden=[17])) == "same"
    rows = Sheet.of().put("x", "Вибрация 2, мм/с", 5.6).rows
    assert outcome(save_rows(path, rows, hidden_columns=[8])) == "?column-I"
    assert outcome(save_rows(path, GOOD.rows, hidden_columns=[5])) == "same"


def test_what_an_xls_workbook_knows(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("1", cell_overwrite_ok=True)
    for number, row in enumerate([*GOOD.rows, Sheet.of(vibration=5.6).points[8]]):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    sheet.row(17).hidden = True
    book.save(tmp_path / "a.xls")
    assert outcome(tmp_path / "a.xls") == "?hidden-rows"
    sheet.row(3).set_cell_error(7, "#DIV/0!")
    book.save(tmp_path / "a.xls")
    assert "cell H4: holds the error #DIV/0!" in outcome(tmp_path / "a.xls")


def test_what_an_ods_workbook_knows(tmp_path):
    def save(last_cell, visibility):
        header = "".join(map(ods_cell, GOOD.header[:7]))
        header += ods_cell(GOOD.header[7], 'table:number-columns-spanned="2"')
        rows = [header, *("".join(map(ods_cell, [*row, 2.4])) for row in GOOD.points)]
        lines = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        last = "".join(map(ods_cell, GOOD.points[8])) + last_cell
        lines += f'<table:table-row table:visibility="{visibility}">{last}</table:table-row>'
        return save_ods(tmp_path / "a.ods", f'<table:table table:name="1">{lines}</table:table>')

    assert outcome(save(ods_cell(5.6), "visible")) == "FAIL"
    assert outcome(save(ods_cell(5.6), "collapse")) == "?hidden-rows"
    unsaved = '<table:table-cell table:formula="of:=2.8*2"/>'
    assert 'cell I18: the formula "=2.8*2" has no stored' in outcome(save(unsaved, "visible"))


@pytest.mark.parametrize(
    ("title", "value", "expected"),
    [
        ("Вибрация 2, мм/с", 2.4, "same"),
        ("Вибрация 2, мм/с", 0, ', cell I2: the formula "=H2*1" has no stored value'),
        ("Вибрация 2, мм/с", "#REF!", ", cell I2: holds the error #REF!"),
        ("Вибрация 2, мм/с", "#N/A", ", cell I2: holds the error #N/A"),
        ("КПД, %", "#DIV/0!", "same"),
        ("Напор, м", 0, "same"),
        ("Примечание", "#REF!", "same"),
    ],
)
def test_formulas(tmp_path, title, value, expected):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("1")
        for number, row in enumerate([[*GOOD.header, title], *GOOD.points]):
            sheet.write_row(number, 0, row)
        # The formulas go on down the form's spare rows.
        for number in range(1, 20):
            sheet.write_formula(
                number, 8, "=H2*1", None, value if number < 17 or not value else "#DIV/0!"
            )
    assert outcome(tmp_path / "a.xlsx").startswith(expected)


def test_other_sheets(tmp_path):
    results = [["Подача, м3/сут", "Напор, м", "Мощность, кВт"], *([n, 6, 0.08] for n in range(9))]
    others = {"Итоги": results, "Бланк": [GOOD.header], "Широкий": [[""] * 600 + [1]]}
    path = save_rows(tmp_path / "a.xlsx", GOOD.rows, others=others)
    assert outcome(path) == "same"
    assert "has more than 500 columns" in outcome(path, sheet="Широкий")


def test_a_password(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    assert outcome(tmp_path / "a.xlsx") == ": is protected by a password; save a copy without one"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        entry = "<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest>{entry}</manifest:manifest>")
        archive.writestr("content.xml", bytes(range(256)))
    assert "password" in outcome(tmp_path / "a.ods")


@pytest.mark.parametrize("has_unit_row", [False, True])
@pytest.mark.parametrize("language", ["ru", "en"])
def test_a_turned_table(path, language, has_unit_row):
    sheet = Sheet.of(language).drop("m0").state("Протокол № 5").state("Мхх", "Н·м", 1.69)
    sheet.put("x", "Точка", list(range(1, 17)), first=True)
    sheet.is_turned, sheet.has_unit_row = True, has_unit_row
    sheet.before = [["По ТУ", 80, 200, 6220, 2910, 35.5, 20, 4.5]]
    assert outcome(sheet.save(path)) == "same"
    sheet.columns["m"][2] = "12,3,4"
    assert f'cell {"F" if has_unit_row else "E"}8: "12,3,4" is not' in outcome(sheet.save(path))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Напор секции H, м", head_of),
        ("Напор на ступень, м", lambda **row: head_of(**row) / 120),
        ("Head per 100 stages, ft", lambda **row: head_of(**row) / 1.2 / 0.3048),
        ("Напор, м вод. ст.", lambda p1, p2, **_: (p2 - p1) / 9.80665),
        ("Hст, м", lambda **row: head_of(**row) / 120),
        ("Рвых − Рвх, кПа", lambda p1, p2, **_: p2 - p1),
        ("ΔP, МПа", lambda p1, p2, **_: (p2 - p1) / 1e3),
        ("Перепад давления, кгс/см2", lambda p1, p2, **_: (p2 - p1) / 98.0665),
        ("Differential pressure, bar", lambda p1, p2, **_: (p2 - p1) / 100),
    ],
)
def test_one_column_for_the_two_pressures(path, title, values):
    sheet = Sheet.of().put("h", title, values).drop("p2")
    assert outcome(sheet.save(path)) == "same"
    # Nothing then shows that the inlet pressure was high enough.
    assert outcome(sheet.drop("p1").save(path)) == "INVALID"
    assert outcome(path, inlet_pressure=2e5) == "same"
    assert outcome(sheet.state("Давление на входе: 0,2 МПа").save(path)) == "same"


def test_a_turned_table_with_its_units_last_and_a_sensor_with_no_name(path):
    rows = [
        [*title.split(", ")[:1], *own, title.split(", ")[1]]
        for title, *own in zip(*GOOD.rows, strict=True)
    ]
    assert outcome(save_rows(path, rows)) == "same"
    assert outcome(save_rows(path, [*rows, ["", *[5.6] * 16]])) == "?row-9"


def reduced(stages):
    sheet = Sheet.of()
    sheet.put("h", "Напор, м", lambda **row: head_of(**row) * (2910 / row["n"]) ** 2 * stages / 120)
    scale = 9806.65 / WEIGHT * stages / 120
    sheet.put(
        "w", "Мощность, кВт", lambda **row: kilowatts_of(**row) * (2910 / row["n"]) ** 3 * scale
    )
    return sheet.put("q", "Подача, м3/сут", lambda q, n, **_: q * 2910 / n).drop("p2", "m", "m0")


def test_reduced_values(path):
    sheet = (
        reduced(100).drop("n").state("Характеристика на 100 ступеней, приведённая к 2910 об/мин")
    )
    assert outcome(sheet.save(path)) == "same"
    assert outcome(reduced(1).drop("n").save(path), 1, speed=RPM.to_si(2910)) == "same"
    sheet = reduced(120).put("q", "Qпр, м3/сут").put("h", "Hпр, м").put("w", "Nпр, кВт")
    assert "give the speed that it is reduced to" in outcome(sheet.save(path))
    assert outcome(path, speed=RPM.to_si(2910)) == "same"


def test_swapped_pressures(path):
    Sheet.of().put("p1", "Рвых, кПа").put("p2", "Рвх, кПа").save(path)
    assert (outcome(path), outcome(path, answers={"pressures": "swap"})) == ("?pressures", "same")


def logged(sheet, hold, move, noise, seed=1):
    source, rows, points = random.Random(seed), [], sheet.points
    for before, point in zip([[0, 200, 200, 0, 0, 0, 24, 0], *points], points, strict=False):
        shares = [0] * 9 * (not rows) + [(n + 1) / (move + 1) for n in range(move)] + [1] * hold
        for share in shares:
            row = [a + (b - a) * share for a, b in zip(before, point, strict=True)]
            rows.append([value * source.gauss(1, noise) for value in row])
    return rows


@pytest.mark.parametrize(("hold", "move", "noise"), [(4, 1, 0), (30, 10, 0.002), (120, 40, 0.004)])
@pytest.mark.parametrize("clock", ["Время", "t, с", None])
def test_a_log(tmp_path, hold, move, noise, clock):
    def save(sheet):
        rows = [sheet.header, *logged(sheet, hold, move, noise)]
        times = [
            f"10:{n // 60:02}:{n % 60:02}" if clock == "Время" else n for n in range(len(rows))
        ]
        timed = [[time, *row] for time, row in zip([clock, *times], rows, strict=False)]
        return save_rows(tmp_path / "a.csv", timed if clock else rows)

    assert [outcome(save(GOOD)), outcome(save(BAD))] == ["same", "FAIL"]


def test_a_log_that_never_stands_still_is_asked_about(path):
    rows = [[n, *row] for n, row in enumerate(logged(GOOD, 1, 40, 0)[60:])]
    assert outcome(save_rows(path, [["t, с", *GOOD.header], *rows])) == "?log"


def test_a_burst_of_vibration_in_a_log_is_asked_about(path):
    rows = logged(GOOD, 10, 2, 0)
    rows[-5][7] = 9.0
    assert outcome(save_rows(path, [GOOD.header, *rows])) == "?log-vibration"


def test_a_short_plateau_that_would_fail_the_pump_is_asked_about(tmp_path):
    rows = [
        [*point[:7], 6.0 if n == 2 else 2.1]
        for n, point in enumerate(GOOD.points)
        for _row in range(4 if n == 2 else 40)
    ]
    path = save_rows(tmp_path / "a.csv", [GOOD.header, *rows])
    assert outcome(path) == "?short-plateaus"
    assert outcome(path, answers={"short-plateaus": "point"}) == "FAIL"


def test_one_unit_may_stand_under_two_pressures(tmp_path):
    names = ["Подача", "Давление", "", "Частота вращения", "Момент", "", "Температура", "Вибрация"]
    units = ["м3/сут", "кПа", "", "об/мин", "Н·м", "", "°С", "мм/с"]
    rows = [names, ["", "вход", "выход", "", "полный", "х.х."], units, *GOOD.points]
    assert outcome(save_rows(tmp_path / "a.csv", rows)) == "same"


def test_further_spellings(tmp_path):
    sheet = Sheet.of().scale("v", "Vib (ips rms)", 1 / 25.4)
    sheet.put("m", "Момент с поправкой на х.х., Н·м", lambda m, m0, **_: m - m0)
    assert outcome(sheet.save(tmp_path / "a.csv")) == "same"
