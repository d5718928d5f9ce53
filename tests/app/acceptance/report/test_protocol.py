import csv
import json
import re
import zipfile

import pytest
from pypdf import PdfReader
from pytest import approx
from python_calamine import CalamineWorkbook

from app.acceptance.report.stage_charts import stage_charts
from app.acceptance.stored.runs import load_record, save_record
from db.runs import load_run
from simulators.options import Fault
from tests.support.benches import rig
from tests.support.pumps import RPM, record

SERIAL = "=1+1 <b>"
DETAILS = {
    "customer": "@SUM(A1) & <i>Ко",
    "notes": "https://example.org/ " + "очень длинное примечание " * 30,
}


@pytest.fixture
def report(pumpbench, database, tmp_path):
    def save(suffix, *options, command=("report",)):
        path = tmp_path / f"protocol.{suffix}"
        ran = pumpbench(*command, 1, "-o", path, *options)
        assert ran.code == 0, ran.err
        return path

    return save


@pytest.fixture
def failed(database):
    save_record(database, record(SERIAL, "-Op", DETAILS, head=0.93, power=0.95))
    return load_run(database, 1).summary


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        (
            "en",
            [
                "FAIL",
                "4.3: head −7 %",
                "Polynomials",
                "Customer's representative",
                "solids in the water",
                "558.0",
            ],
        ),
        (
            "ru",
            [
                "НЕ ГОДЕН",
                "4.3: напор −7 %",
                "Полиномы",
                "Представитель заказчика",
                "Подача, м³/сут",
                "558,0",
            ],
        ),
    ],
)
def test_the_pdf(report, failed, language, expected):
    path = report("pdf", "--lang", language)
    text = text_of(path)
    # 558.0 m is the whole section's head at the nominal flow.
    assert [
        words
        for words in [*expected, SERIAL, DETAILS["customer"], failed.digest]
        if words not in text
    ] == []
    for page in PdfReader(path).pages:
        assert not page.images
        fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
        assert all(
            "/FontFile2" in font["/FontDescriptor"]
            for font in fonts
            if "DejaVu" in font["/BaseFont"]
        )


def test_the_printed_polynomials_give_the_curves_and_the_deviation(report, failed):
    text = text_of(report("pdf")).replace("−", "-")
    in_range, overall = re.findall(r"\(Q - (\S+)\) / (\S+)", text)

    def value(heading, scale, flow):
        x = (flow - float(scale[0])) / float(scale[1])
        coefficients = re.search(heading + r" ((?:[-\d]\S* )+)", text)[1].split()
        return sum(float(c) * x**n for n, c in enumerate(coefficients))

    assert value("c₆ Head, m", overall, 150) == approx(0.93 * 3.5, rel=1e-5)
    assert value("Head, m: as measured", in_range, 110) == approx(0.93 * 5.58, rel=1e-5)
    assert value("Head, m: catalogue", in_range, 110) == approx(5.58, rel=1e-5)


def test_each_stored_curve_is_drawn_on_its_own_chart(database, failed):
    performance = load_record(database, 1).performance
    lines = [
        next(trace for trace in chart.traces if trace.style == "line" and trace.x[0] == 0)
        for chart in stage_charts(None, None, performance)
    ]
    assert [line.y[0] for line in lines] == approx([0.93 * 8, 0.95 * 120, 0], abs=1e-6)


def test_the_workbook_has_numbers_and_no_formulas_or_links(report, failed):
    path = report("xlsx", "--lang", "ru")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert ["Заводской номер", SERIAL] in [row[:2] for row in rows]
    nominal = next(row for row in rows if row[0] == "Номинальная подача" and row[2])
    assert nominal[1:4] == approx([100, 5.58, 114])
    with zipfile.ZipFile(path) as book:
        sheet = book.read("xl/worksheets/sheet1.xml").decode()
        assert sum("charts/chart" in name for name in book.namelist()) == 6
    assert not re.search("<f>|<hyperlink", sheet)


def test_csv_and_json(report, failed):
    with report("csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), rows[0]["serial"], float(rows[0]["head_m"])) == (
        11,
        f"'{SERIAL}",
        approx(7.44),
    )
    document = json.loads(report("json").read_text(encoding="utf-8"))
    assert (document["serial"], document["verdict"], document["digest"]) == (
        SERIAL,
        "FAIL",
        failed.digest,
    )


def test_a_failed_save_leaves_the_old_file(pumpbench, report, failed, monkeypatch):
    path = report("pdf")
    before = path.read_bytes()

    def full(*_arguments, **_options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("app.reports.pdf.SimpleDocTemplate.build", full)
    assert "No space left" in pumpbench("report", 1, "-o", path).err
    assert path.read_bytes() == before
    assert "must end in one of" in pumpbench("report", 1, "-o", path.with_suffix(".doc")).err


def test_an_aborted_run_has_a_protocol_and_raw_samples_with_their_gaps(database, report):
    with rig(fault=Fault.SENSOR_OPEN, fault_time=20.0) as stand:
        stand.test(database)
    text = text_of(report("pdf"))
    assert [
        w for w in ("NO VERDICT", "SIMULATED DATA", "broken loop", "SIM-003") if w not in text
    ] == []
    assert "PASS" not in text
    with report("csv", command=("runs", "samples")).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == load_run(database, 1).summary.sample_count
    assert (rows[-1]["outlet [MPa]"], rows[-1]["outlet quality"]) == ("", "broken-loop")
    asked = [
        said["values"] for _, said in load_run(database, 1).events if said["code"] == "step-idle"
    ]
    assert max(float(row["speed [rpm]"]) for row in rows) == approx(
        asked[-1]["speed"] / RPM, abs=10
    )
    sheet = CalamineWorkbook.from_path(
        report("xlsx", command=("runs", "samples"))
    ).get_sheet_by_index(0)
    assert sheet.height == len(rows) + 1
