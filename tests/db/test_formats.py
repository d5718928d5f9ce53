"""An archive as each format left it. The files in formats/ are never made anew.

Each holds a run from good.csv, re-evaluated and approved; two simulated runs, the second aborted;
one of every kind of kept document; a calibration; and an account. From the second format on, a
fourth run is numbered and corrected, and an approval of it from another archive waits.
"""

import lzma
from pathlib import Path

import pytest

from db import schema

FORMATS = Path(__file__).with_name("formats")


@pytest.fixture(params=schema.REVISIONS, autouse=True)
def _old_archive(request, tmp_path):
    packed = (FORMATS / f"{request.param}.sqlite.xz").read_bytes()
    (tmp_path / "runs.sqlite").write_bytes(lzma.decompress(packed))


def test_its_runs_are_whole_and_verify(pumpbench, tmp_path):
    runs = pumpbench("runs", "list", "--json").json[-3:]
    assert [(run["status"], run["verdict"], run["samples"]) for run in runs] == [
        ("aborted", None, 615),
        ("completed", "PASS", 913),
        ("completed", "PASS", 0),
    ]
    assert (runs[2]["serial"], runs[2]["review"]) == ("Секция 1", "approved")
    assert pumpbench("runs", "verify").code == 0
    assert pumpbench("runs", "show", 1, "--json").json["rules"] == "iso9906-2b"
    assert pumpbench("runs", "show", 3, "--json").json["cause"] == "outlet-pressure-high"
    assert pumpbench("report", 2, "-o", tmp_path / "protocol.pdf").code == 0


@pytest.mark.parametrize(
    "command",
    [
        ("catalog", "show", "Пример 5-50"),
        ("rules", "show", "customer-example"),
        ("balance", "balance"),
        ("losses", "L"),
        ("wear", "W"),
        ("units", "curves", "Example: 30 × GC6100, 45 kW"),
        ("sweeps", "trend", "A-7"),
    ],
    ids=lambda command: command[0],
)
def test_its_documents_can_be_used(pumpbench, command):
    ran = pumpbench(*command, "--json")
    assert (ran.code, "error" in ran.json) == (0, False)


def test_its_stand_keeps_its_calibration(pumpbench):
    [entry] = pumpbench("calibration", "list", "Stand 1", "--json").json
    assert [point["reference"] for point in entry["points"]] == [0, 10.1]


def test_its_password_still_works(pumpbench, monkeypatch):
    command = ("calibration", "reset", "Stand 1", "outlet", "--user", "Lab")
    for password, code in (("wrong-password", 2), ("example-password", 0)):
        monkeypatch.setenv("PUMPBENCH_PASSWORD", password)
        assert pumpbench(*command).code == code


@pytest.mark.parametrize("_old_archive", schema.REVISIONS[1:], indirect=True)
def test_its_number_correction_and_waiting_approval(pumpbench):
    run = pumpbench("runs", "show", 4, "--json").json
    kept = [
        run[key] for key in ("number", "plant", "stages", "verdict", "original_verdict", "review")
    ]
    assert kept == ["B1-0001", "Пример завода", 120, "PASS", "INVALID", None]
    assert [entry["origin"] for entry in run["unsettled"]] == ["bench1/scratch.sqlite"]
