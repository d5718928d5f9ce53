"""Files past the limits, and files damaged at random: a value or a clear error, nothing else."""

import json
import random
import tracemalloc
import zipfile

import pytest
import xlsxwriter

from app.files import limits
from app.files.catalogues import read_catalogue
from app.files.grids import read_grids
from app.files.readings import ReadingOptions, read_readings
from app.files.rules import load_rules
from app.files.stages import EXAMPLES, read_stage, write_stage
from app.files.stands import read_stand
from app.files.text import read_json, read_toml
from app.wording import word
from processing.acceptance import Conditions
from processing.messages import PumpbenchError
from tests.app.files.test_catalogues import UNIFLOC
from tests.app.files.test_tables import ENGLISH, ROWS
from tests.support import ROOT
from tests.support.pumps import EXAMPLE, judged
from tests.support.workbooks import ods_cell, save_ods, save_workbook


def far_cell(path, row, column):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(row, column, 1)


def bomb(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("x.xml", "w") as part,
    ):
        for _ in range(limits.UNPACKED_BYTES // 2**20 + 1):
            part.write(bytes(2**20))


def repeated(path):
    row = ods_cell(1, 'table:number-columns-repeated="400"')
    save_ods(
        path,
        '<table:table><table:table-row table:number-rows-repeated="90000">'
        f"{row}</table:table-row></table:table>",
    )


def sparse(path, size):
    with path.open("wb") as file:
        file.truncate(size)


@pytest.mark.parametrize(
    ("read", "make", "complaint"),
    [
        (read_grids, lambda path: sparse(path, limits.TABLE_BYTES + 1), "larger than 32 MB"),
        (read_toml, lambda path: sparse(path, limits.SMALL_FILE_BYTES + 1), "larger than 2 MB"),
        (read_grids, lambda path: path.write_text("1,2\n" * 400_000), "more than 100000 rows"),
        (read_grids, lambda path: path.write_text("1," * 4_000_000), "more than 500 columns"),
        (read_grids, lambda path: far_cell(path, 1_048_575, 16_383), "more than 100000 rows"),
        (read_grids, lambda path: far_cell(path, 99_000, 400), "more than 3000000 cells"),
        (read_grids, bomb, "unpacks to more than 128 MB"),
        (read_grids, repeated, "more than 3000000 cells"),
        (read_toml, lambda path: path.write_text("a = " + "[" * 100_000), "nested more than 32"),
        (read_toml, lambda path: path.write_text("a." * 100_000 + "a = 1"), "nested more than 32"),
        (read_json, lambda path: path.write_text('{"a":' * 100_000), "nested more than 32"),
    ],
)
def test_past_a_limit_a_file_is_refused_in_bounded_memory(tmp_path, read, make, complaint):
    path = tmp_path / "large"
    make(path)
    tracemalloc.start()
    try:
        with pytest.raises(PumpbenchError) as error:
            read(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert complaint in word(error.value.message)
    assert peak < 100 * 2**20


def test_formatting_far_from_the_data_and_brackets_in_text_are_not_counted(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write_blank(900_000, 16_000, None, book.add_format({"bold": True}))
    assert read_grids(tmp_path / "a.xlsx")[0].rows == [[1.0]]
    (tmp_path / "a.toml").write_text(f"a = '{'[' * 99}' # {'{' * 99}")
    assert read_toml(tmp_path / "a.toml") == {"a": "[" * 99}


def evaluate(path):
    return judged(read_readings(path, Conditions(100), ReadingOptions()).readings, stage=EXAMPLE)


def catalogue(path):
    found = list(read_catalogue(path))
    for said in (one.message for one in found if one.stage is None):
        raise PumpbenchError(said.code, **said.values)
    return found


def copy_of(source):
    return lambda path: path.write_bytes(source.read_bytes())


PARSERS = {
    "a.csv": (copy_of(EXAMPLES / "good.csv"), evaluate),
    **dict.fromkeys(
        ("a.xlsx", "a.xls", "a.ods"),
        (lambda path: save_workbook(path, {"1": [ENGLISH, *ROWS]}), evaluate),
    ),
    "stage.toml": (copy_of(EXAMPLES / "stage.toml"), read_stage),
    "stage.dta": (lambda path: write_stage(EXAMPLE, path), read_stage),
    "stages.json": (lambda path: path.write_text(json.dumps({"1": UNIFLOC})), catalogue),
    "stages.csv": (copy_of(EXAMPLES / "catalogue.csv"), catalogue),
    "rules.toml": (
        copy_of(ROOT / "app/rules/expert-council.toml"),
        lambda path: load_rules(str(path)),
    ),
    "stand.toml": (copy_of(EXAMPLES / "stand.toml"), read_stand),
}
PIECES = [
    b"",
    b"0",
    b"-",
    b"e9",
    b"e999",
    b"e-300",
    b"nan",
    b",",
    b".",
    b";",
    b'"',
    b"\n",
    b"[",
    b"]",
    b"=",
    b"\0",
    b"\xff",
    b"true",
]


@pytest.mark.parametrize("name", PARSERS)
def test_a_damaged_file_gives_a_value_or_a_clear_error(tmp_path, name):
    (make, read), path, source = PARSERS[name], tmp_path / name, random.Random(name)
    make(path)
    sound, refused = path.read_bytes(), 0
    assert read(path)
    for _ in range(120):
        data = bytearray(sound)
        for _ in range(source.randint(1, 3)):
            start = source.randrange(len(data))
            data[start : start + source.choice((0, 1, 1, 4, 30))] = source.choice(PIECES)
        path.write_bytes(data)
        try:
            read(path)
        except PumpbenchError as error:
            assert word(error.message)  # noqa: PT017 - either outcome is allowed
            refused += 1
    assert refused > 10
