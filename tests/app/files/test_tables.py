"""One table, saved in the ways that people save it, gives one result."""

import csv
import io
import random
from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.files.headings import recognise
from app.files.numbers import NumberStyle
from app.files.readings import ReadingOptions, read_readings
from app.files.stages import EXAMPLES
from app.files.tables import TableOptions
from app.wording import word
from processing.acceptance import Conditions
from processing.messages import PumpbenchError
from tests.support.workbooks import save_workbook

ENGLISH, *TEXTS = list(csv.reader((EXAMPLES / "good.csv").read_text().splitlines()))
ROWS = [[float(cell) for cell in row] for row in TEXTS]
RUSSIAN = [
    "Подача, м3/сут",
    "Рвх, кПа",
    "Рвых, кПа",
    "n, об/мин",
    "Момент, Н*м",
    "Момент х.х., Н*м",
]
RUSSIAN += ["Температура, °С", "Вибрация, мм/с"]


def read(path, **table):
    return read_readings(path, Conditions(120), ReadingOptions(TableOptions(**table)))


def values(path, **table):
    flat = (astuple(reading)[:7] + reading.vibration for reading in read(path, **table).readings)
    return [value for row in flat for value in row]


def as_text(rows, delimiter=",", mark="."):
    text = io.StringIO()
    cells = (
        [cell if isinstance(cell, str) else f"{cell:.10g}".replace(".", mark) for cell in row]
        for row in rows
    )
    csv.writer(text, delimiter=delimiter).writerows(cells)
    return text.getvalue()


@pytest.fixture
def write(tmp_path):
    def save(rows, encoding="utf-8", **style):
        path = tmp_path / "испытание 1.csv"
        path.write_bytes(
            (rows if isinstance(rows, str) else as_text(rows, **style)).encode(encoding)
        )
        return path

    return save


@pytest.fixture
def clean():
    return approx(values(EXAMPLES / "good.csv"), rel=1e-6)


def refusal(path, **table):
    with pytest.raises(PumpbenchError) as error:
        read(path, **table)
    return word(error.value.message).removeprefix(str(path))


def test_the_clean_file_by_hand():
    second = read(EXAMPLES / "good.csv").readings[1]
    expected = (15.282 / 86400, 200e3, 7454568, 310.45617, 26.931, 1.693, 24)
    assert (astuple(second)[:7], second.vibration) == (approx(expected), approx((0.0021,)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866"]
)
@pytest.mark.parametrize(
    ("delimiter", "mark"), [(",", "."), (",", ","), (";", ","), ("\t", ","), (";", ".")]
)
def test_encodings_delimiters_and_decimal_marks(write, clean, encoding, delimiter, mark):
    assert values(write([RUSSIAN, *ROWS], encoding, delimiter=delimiter, mark=mark)) == clean


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods", ".csv"])
def test_an_untidy_sheet(tmp_path, write, clean, suffix):
    names, units = zip(*(title.split(", ") for title in RUSSIAN), strict=True)
    points = [["", n, row[0], "", *row[1:], "—", "-"] for n, row in enumerate(ROWS)]
    random.Random(1).shuffle(points)
    rows = [
        ["Протокол испытания секции № 17"],
        ["Оператор", "Петров", "Стенд", 2],
        [""],
        ["", "№", names[0].upper(), "", *names[1:], "Вибрация 2", "Температура подшипника"],
        ["", "", units[0], "", *units[1:], "мм/с", "°С"],
        *points[:5],
        [""],
        *points[5:],
        ["Среднее", "", *ROWS[3][:1], "", *ROWS[3][1:]],
        ["", "", "Подпись:"],
    ]
    sheets = {"Пусто": [["заметки"]], "Данные": rows}
    path = (
        write(rows, delimiter=";", mark=",")
        if suffix == ".csv"
        else save_workbook(tmp_path / f"a{suffix}", sheets)
    )
    assert values(path) == clean
    assert [word(said) for said in read(path).notices][-3:] == [
        'Row 23 is not a point and is skipped: "Среднее".',
        'Columns not used: "№".',
        "Cells around the table that were read as remarks: D2.",
    ]


def test_thousands_set_apart_by_spaces(write, clean):
    rows = [[f"{cell:,.3f}".replace(",", "\xa0").replace(".", ",") for cell in row] for row in ROWS]
    assert values(write([RUSSIAN, *rows], delimiter=";")) == clean


def test_a_heading_merged_over_two_columns(write, clean):
    upper = [RUSSIAN[0], "Давление, кПа", "", *RUSSIAN[3:]]
    assert values(write([upper, ["", "на входе", "на выходе"], *ROWS], delimiter=";")) == clean


def test_us_units_absolute_pressure_and_power_in_place_of_torque(write, clean):
    header = [
        "Flow rate (bpd)",
        "Intake pressure (psia)",
        "Discharge pressure (psi)",
        "RPM",
        "Shaft power (hp)",
    ]
    header += ["Idle torque (lbf·ft)", "Temp (°F)", "Vib (in/s)"]
    rows = [
        [
            q * 6.289811,
            (p1 + 101.325) / 6.894757,
            p2 / 6.894757,
            n,
            m * n / 7120.910,
            m0 / 1.355818,
            1.8 * t + 32,
            v / 25.4,
        ]
        for q, p1, p2, n, m, m0, t, v in ROWS
    ]
    assert values(write([header, *rows])) == clean


@pytest.mark.parametrize(
    ("title", "column", "unit"),
    [
        ("Рвх, кгс/см2", "inlet-pressure", "kgf/cm2"),
        ("PBX (КГС/СМ²)", "inlet-pressure", "kgf/cm2"),
        ("Pвыx, МПа", "outlet-pressure", "MPa"),
        ("Давление на выкиде насоса, атм", "outlet-pressure", "atm"),
        ("p_in_kgfcm2", "inlet-pressure", "kgf/cm2"),
        ("Absolute inlet pressure [bar]", "inlet-pressure", "bar abs"),
        ("Q, т/сут", "flow", "t/day"),
        ("Расход воды, л/с", "flow", "l/s"),
        ("N, кВт", "power", "kW"),
        ("N, 1/мин", "speed", "rpm"),
        ("Частота вращения, мин-1", "speed", "rpm"),
        ("Частота, Гц", "frequency", "Hz"),
        ("M, H·м", "torque", "N*m"),
        ("Момент холостого хода, кгс·м", "idle-torque", "kgf*m"),
        ("Мхх, Нм", "idle-torque", "N*m"),
        ("No-load torque, N.m", "idle-torque", "N*m"),
        ("t, °C", "temperature", "°C"),
        ("Виброскорость у головки, мм/с", "vibration", "mm/s"),
        ("V3 [mm/s]", "vibration", "mm/s"),
        ("Ток двигателя, А", "current", "A"),
    ],
)
def test_headings(title, column, unit):
    heading = recognise(title)
    assert (heading.column, heading.unit.symbol) == (column, unit)


@pytest.mark.parametrize(
    "title",
    [
        "Outlet temperature [C]",
        "Motor temperature, °C",
        "Pressure, MPa",
        "Motor power, kW",
        "Вибрация стенда, мм/с",
        "N",
        "t, s",
    ],
)
def test_headings_that_must_not_be_taken_for_ours(title):
    assert recognise(title) is None


def changed(row, column, text):
    rows = [list(ENGLISH), *map(list, TEXTS)]
    rows[row][column] = text
    return rows


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        (changed(6, 3, "12,3,4"), ', cell D7: "12,3,4" is not a number'),
        (changed(2, 2, ""), ', cell C3: "outlet pressure [kPa]" has no value'),
        (changed(2, 5, "—"), ', cell F3: "idle torque [N*m]" has no value'),
        (changed(2, 0, "see notes"), ', cell A3: "see notes" is not a number'),
        (changed(2, 3, "2,964"), ', cell D3: "2,964" may be 2.964 or 2964'),
        (changed(2, 3, "0"), ', cell D3: "speed [rpm]" cannot be 0 rpm'),
        (changed(2, 6, "297"), ', cell G3: "temperature [C]" cannot be 297 °C'),
        (changed(2, 7, "-1"), ', cell H3: "vibration [mm/s]" cannot be -1 mm/s'),
        (changed(2, 4, "1.0"), ", line 3: the torque less the idle torque must be positive"),
        (changed(0, 2, "Рвых"), ', cell C1: "Рвых" has no unit'),
        (changed(0, 7, "vibration [g]"), ', cell H1: "vibration [g]" has the unknown unit "g"'),
        (changed(0, 5, "torque [N*m]"), ': columns "torque [N*m]", "torque [N*m]" hold the same'),
        (changed(0, 1, "pressure [kPa]"), ": no values of: inlet pressure"),
        (changed(0, 3, "notes"), ": there is no speed column"),
        (as_text(changed(1, 0, "0")).replace("\n0,", "\n0,0,"), ", line 2: has more values than"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(write, rows, complaint):
    assert refusal(write(rows)).startswith(complaint)


def test_a_gap_in_the_vibration_stays_a_gap(write):
    assert [r.vibration for r in read(write(changed(1, 7, "-"))).readings][:2] == [
        (None,),
        approx((0.0021,)),
    ]


def test_a_mapping_is_remembered_for_the_same_header_until_it_is_forgotten(write, clean):
    path = write(changed(0, 2, "Датчик 7"))
    assert "outlet pressure" in refusal(path)
    assert "has no unit" in refusal(path, columns={"датчик 7": "outlet-pressure"})
    assert values(path, columns={"C": "outlet-pressure:кПа"}) == clean
    assert values(path) == clean
    assert [said.code for said in read(path).notices] == ["columns-recalled"]
    assert "outlet pressure" in refusal(write(changed(0, 2, "Датчик 8")))
    assert "outlet pressure" in refusal(write(changed(0, 2, "Датчик 7")), columns={"#3": "auto"})
    assert "outlet pressure" in refusal(path)


def test_a_table_of_unknown_headings_is_read_once_they_are_mapped(write, clean):
    path = write([["Стенд", "первый"], [f"K{n}" for n in range(8)], *ROWS])
    assert refusal(path).startswith(': none of the columns "K0", "K1"')
    kinds = "flow:m3/day inlet-pressure:kPa outlet-pressure:kPa speed:rpm "
    kinds += "torque:Nm idle-torque:Nm temperature:C vibration:mm/s"
    assert values(path, columns={f"K{n}": kind for n, kind in enumerate(kinds.split())}) == clean


def test_one_series_of_several(write, clean):
    others = [[row[0], row[1], 0.5 * row[2], *row[3:], 2, "б"] for row in ROWS]
    path = write([[*ENGLISH, "series", "Серия"], *others, *([*row, 1, "А"] for row in ROWS)])
    for where in ({"series": "1"}, {"Серия": "a"}, {"I": "..1,5"}):
        assert values(path, where=where) == clean
    assert refusal(path, where={"series": "3"}) == ': no row has "3" in column I; it holds "2", "1"'


def test_several_sheets_are_never_guessed_between(tmp_path, clean):
    path = save_workbook(
        tmp_path / "a.xlsx", {"1": [ENGLISH, *ROWS], "Второй": changed(6, 3, "12,3,4")}
    )
    assert 'choose one of "1", "Второй" with --sheet' in refusal(path)
    assert values(path, sheet="1") == clean
    assert refusal(path, sheet="второй") == ', sheet "Второй", cell D7: "12,3,4" is not a number'
    assert refusal(path, sheet="3").startswith(': has no sheet "3"')


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5),
    st.integers(0, 4),
    st.sampled_from([("", "."), ("", ","), (" ", ","), ("\xa0", "."), (",", "."), (".", ",")]),
)
def test_a_number_is_read_rightly_or_refused(wholes, decimals, marks):
    numbers = [whole / 10**decimals for whole in wholes]
    texts = [
        f"{number:,.{decimals}f}".translate({44: marks[0], 46: marks[1]}) for number in numbers
    ]
    # "2,968" alone can only be told from 2.968 by a file that shows its decimal mark somewhere.
    style = NumberStyle.of([*texts, f"0{marks[1]}5"])
    for text, number in zip(texts, numbers, strict=True):
        try:
            assert style.number(text) == number
        except PumpbenchError:
            assert marks[0] in ",."


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
def test_an_english_header_with_one_cyrillic_letter(write, clean, encoding):
    assert values(write(changed(0, 6, "temperature [°С]"), encoding)) == clean


def test_both_decimal_marks_in_one_table(write, clean):
    text = as_text([RUSSIAN, *ROWS], ";", ",").replace(";2,1", ";2.1")
    assert values(write(text)) == clean


def test_a_stray_byte_in_utf8_is_named_and_does_not_turn_the_rest_to_nonsense(write):
    path = write([RUSSIAN, *ROWS], delimiter=";")
    path.write_bytes(path.read_bytes() + b"\xe9")
    assert refusal(path).startswith(", line 18: mixes two encodings")
