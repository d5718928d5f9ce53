"""The Python interface. Its examples run as tests, each in an empty folder."""

import doctest
import inspect
import pickle

import numpy as np
import pytest

from app import api
from db.accounts import AccountRole

FUNCTIONS = [name for name in api.__all__ if inspect.isfunction(getattr(api, name))]
GOOD, STAGE = api.EXAMPLES / "good.csv", api.EXAMPLES / "stage.toml"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [example] = doctest.DocTestFinder().find(getattr(api, name), name, globs=dict(vars(api)))
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("balance", ["balance.toml"]),
        ("losses", ["losses-radial.toml"]),
        ("wear", ["wear-5a-320.toml"]),
        ("diagnose", ["sweep-new.csv", "sweep-front-seal.csv"]),
    ],
)
def test_a_method_gives_what_its_command_gives(pumpbench, name, files):
    paths = [api.EXAMPLES / file for file in files]
    printed = pumpbench(name, *paths, "--json").json
    assert getattr(api, name)(*paths) == {
        k: printed[k] for k in printed.keys() - {"saved", "files"}
    }


def test_a_verdict_is_the_commands(pumpbench):
    printed = pumpbench("evaluate", GOOD, "--type", STAGE, "--stages", 120, "--json").json
    assert api.evaluate(api.read_table(str(GOOD), 120), api.read_type(str(STAGE))) == printed


def test_saving_needs_a_serial_and_does_not_walk_round_accounts(database, pumpbench, monkeypatch):
    table, stage = api.read_table(GOOD, 120), api.read_type(STAGE)
    with pytest.raises(api.PumpbenchError, match="serial"):
        api.evaluate(table, stage, save_to=database)
    monkeypatch.setenv("PUMPBENCH_NEW_PASSWORD", "long-enough")
    assert pumpbench("accounts", "set", "Lab", "--role", AccountRole.ENGINEER).code == 0
    with pytest.raises(api.PumpbenchError):
        api.evaluate(table, stage, serial="A", save_to=database)
    assert api.list_runs(database) == []


def test_numpy_numbers_are_stored_and_found_like_any_others(database, pumpbench):
    table = api.read_table(GOOD, np.int64(120), density=np.float32(998))
    run_id = api.evaluate(table, api.read_type(STAGE), serial="A", save_to=database)["run_id"]
    assert api.load_run(database, np.int64(run_id))["verdict"] == "PASS"
    assert pumpbench("runs", "verify").code == 0


@pytest.mark.parametrize(
    "wrong", [{"density": 0}, {"density": 1}, {"speed": 0}, {"idle_torque": -1}]
)
def test_an_impossible_argument_is_named_and_its_error_can_cross_processes(wrong):
    with pytest.raises(api.PumpbenchError) as raised:
        api.read_table(GOOD, 120, **wrong)
    assert api.explain(pickle.loads(pickle.dumps(raised.value))).startswith(
        f"key {next(iter(wrong))}"
    )


def test_half_a_stage_is_refused():
    with pytest.raises(TypeError):
        api.read_table(GOOD, 120.5)
