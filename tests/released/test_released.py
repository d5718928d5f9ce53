"""Whatever a release offered still works. The snapshots beside this file are never made anew."""

import ast
import importlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from app.moved import MODULES, NAMES
from tests.conftest import NO_QT
from tests.released import surface
from tests.support import ROOT, missing


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def accepts_every_call(old, new):
    """Whether a function with the parameters `new` takes all that one with `old` took."""
    old, new = old.split(), new.split()
    by_place = [p.rstrip("=") for p in old if p[0] not in ":*"]
    names = {p.strip(":=") for p in new}
    required_before = {p.lstrip(":") for p in old if not p.endswith("=")}
    return (
        [p.rstrip("=") for p in new[: len(by_place)]] == by_place
        and all(p.strip(":=") in names for p in old)
        and all(p[0] == "*" or p.endswith("=") or p.lstrip(":") in required_before for p in new)
    )


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ("a b= :c=", True),
        ("a= b= c= :d=", True),
        ("b= a= :c=", False),
        ("a b :c=", False),
        ("a b= :c= :d", False),
        ("a :b= :c=", False),
        ("a b=", False),
    ],
)
def test_what_counts_as_the_same_parameters(new, accepted):
    assert accepts_every_call("a b= :c=", new) is accepted


def breaks(name, old, new):
    if isinstance(old, dict):
        for member, described in old.items():
            if member not in (new or {}):
                yield f"{name}.{member} is gone"
            else:
                yield from breaks(f"{name}.{member}", described, new[member])
    elif old is not None and not (isinstance(new, str) and accepts_every_call(old, new)):
        yield f"{name}({old}) is now ({new})"


def test_functions_classes_and_parameters(released):
    if NO_QT:
        missing(NO_QT)
    broken = []
    for name, old in released["python"].items():
        module = importlib.import_module(name)
        new = {n: surface.describe(getattr(module, n)) for n in old if hasattr(module, n)}
        broken += breaks(name, old, new)
    assert broken == []


def test_commands_and_flags(released):
    now = surface.commands()
    for command, old in released["commands"].items():
        assert {word for word in old if word[0] != "!"} <= set(now[command]), command
        assert {word for word in now[command] if word[0] == "!"} <= set(old), command


def test_exit_codes_and_json_keys(released, tmp_path):
    now = surface.json_keys(tmp_path)
    lost = {command: set(old) - set(now[command]) for command, old in released["json"].items()}
    assert {command: keys for command, keys in lost.items() if keys} == {}


def test_an_old_name_gives_the_very_same_module():
    for old, new in MODULES.items():
        module = importlib.import_module(old)
        assert module is importlib.import_module(new)
        assert module.__name__ == module.__spec__.name == new


def test_old_names_work_in_a_new_process_in_every_form():
    program = """
import pickle
import app.archive.verifying
app.archive.runs.load_record
import app.bench.job
from app.reports import protocol
from app.reports.tables import verdict_text
from app.reports.result_json import *
assert pickle.loads(b"capp.bench.job\\nJob\\n.") is app.bench.job.Job
print(protocol.__name__, verdict_text.__module__, record_json.__name__, in_unit.__name__)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert printed.split() == [
        "app.acceptance.report.protocol",
        "app.acceptance.report.tables",
        "record_json",
        "in_unit",
    ]


def test_the_project_uses_no_old_name():
    old = {*MODULES}
    old |= {f"{was}.{n}" for was, homes in NAMES.items() for ns in homes.values() for n in ns}
    used = []
    for folder in (*surface.PACKAGES, "tests", "benchmarks"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom):
                    names = {node.module, *(f"{node.module}.{n.name}" for n in node.names)}
                    used += [f"{path.name}: {name}" for name in names & old]
                elif isinstance(node, ast.Import):
                    used += [f"{path.name}: {n.name}" for n in node.names if n.name in old]
    assert used == []
