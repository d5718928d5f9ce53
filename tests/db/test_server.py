"""The central database: its rights, encodings and schemas, and benches that misbehave."""

import secrets
import threading
from contextlib import suppress

import pytest

from app.acceptance.stored.runs import save_record
from db import postgres, sync
from db.accounts import Account, AccountRole, set_account
from db.database import Database
from db.search import find_runs
from processing.messages import PumpbenchError
from tests.support.postgres import as_login, fresh_database
from tests.support.pumps import record


@pytest.fixture
def logins(pumpbench, postgres_url):
    """The URLs of two benches and a reviewer."""
    stem = postgres.parse(postgres_url).database
    options = ("--bench", f"{stem}-1", "--bench", f'{stem} "2%', "--qa", f"{stem}-qa", "--json")
    made = pumpbench("server", "setup", postgres_url, *options).json["logins"]
    again = pumpbench("server", "setup", postgres_url, *options).json["logins"]
    assert [login["password"] for login in again] == [None] * 3
    return [as_login(postgres_url, login["name"], login["password"]) for login in made]


def execute(url, statement):
    with Database(url) as database, database.writing() as connection:
        connection.exec_driver_sql(statement)


def serials(url):
    with Database(url, lazy=True) as central:
        return sorted(run.serial for run in find_runs(central))


def test_a_bench_only_adds_runs_and_a_reviewer_only_decides(pumpbench, database, logins):
    bench, _other, reviewer = logins
    save_record(database, record())
    assert pumpbench("sync", bench).code == 0
    assert "may not do that" in pumpbench("runs", "approve", 1, "--db", bench).err
    assert pumpbench("runs", "approve", 1, "--db", reviewer).code == 0
    assert pumpbench("runs", "verify", "--db", reviewer).code == 0
    save_record(database, record("S-2"))
    assert "may not do that" in pumpbench("sync", reviewer).err
    forbidden = ("UPDATE runs SET verdict = 'FAIL'", "DELETE FROM actions", "DELETE FROM accounts")
    for url in (bench, reviewer):
        for statement in (*forbidden, "UPDATE arrivals SET held = false", "CREATE TABLE t (a int)"):
            with pytest.raises(PumpbenchError, match="database-rights"):
                execute(url, statement)
    with pytest.raises(PumpbenchError, match="database-rights"):
        execute(bench, "SELECT password_hash FROM accounts")


def test_verify_as_a_bench_reports_missing_rights_and_no_damage(pumpbench, logins):
    ran = pumpbench("runs", "verify", "--db", logins[0])
    assert (ran.code, "may not do that" in ran.err, ran.out) == (2, True, "")


def test_a_benchs_approval_waits_on_a_server_with_accounts(
    pumpbench, database, logins, postgres_url
):
    with Database(postgres_url) as central:
        set_account(central, Account("eng", AccountRole.ENGINEER), "secret-1", "")
    save_record(database, record())
    pumpbench("runs", "approve", 1)
    assert pumpbench("sync", logins[0], "--json").json["held"] == [1]
    [run] = pumpbench("runs", "list", "--db", logins[2], "--json").json
    assert (run["review"], run["awaits_review"], len(run["unsettled"])) == (None, True, 1)


def test_logins_with_schemas_of_their_own_share_one_archive(pumpbench, postgres_url, tmp_path):
    stem = postgres.parse(postgres_url).database
    admin = postgres.engine(postgres.parse(postgres_url), str)
    with admin.begin() as connection:
        for name in (f"{stem}_1", f"{stem}_2"):
            connection.exec_driver_sql(f"CREATE ROLE {name} SUPERUSER LOGIN PASSWORD 'secret'")
            connection.exec_driver_sql(f"CREATE SCHEMA AUTHORIZATION {name}")
    admin.dispose()
    for number in (1, 2):
        with Database(tmp_path / f"{number}.sqlite") as bench:
            save_record(bench, record(f"S-{number}"))
        url = as_login(postgres_url, f"{stem}_{number}", "secret")
        assert pumpbench("sync", url, "--db", bench.path).code == 0
    assert serials(postgres_url) == ["S-1", "S-2"]


@pytest.mark.parametrize(("encoding", "refused"), [("WIN1251", [1, 2]), ("SQL_ASCII", [2])])
def test_a_run_that_the_server_will_not_take_is_named_and_blocks_no_other(
    pumpbench, database, encoding, refused
):
    for serial in ("30×5", secrets.token_hex(3000), "Секция 7"):
        save_record(database, record(serial, details={"customer": "Ø ≥ 5"}))
    with fresh_database(encoding) as url:
        ran = pumpbench("sync", url, "--json")
        assert (ran.code, ran.json["refused"]) == (1, refused)
        assert ran.json["reasons"][-1]["message"].startswith("Run 2 was not copied: the server")
        found = pumpbench("runs", "list", "--serial", "секция", "--db", url, "--json").json
        assert [run["details"]["customer"] for run in found] == ["Ø ≥ 5"]
        assert pumpbench("runs", "verify", "--db", url).code == 0
        assert "create it as UTF8" in pumpbench("server", "setup", url).err


@pytest.mark.parametrize("step", ["_copy_run", "_copy_log"])
def test_a_frozen_bench_holds_up_no_other(database, postgres_url, tmp_path, monkeypatch, step):
    """Amid its samples it holds no common lock; amid the log, the server drops it."""
    monkeypatch.setattr(postgres, "SILENCE_LIMIT", 1.0 if step == "_copy_log" else 600.0)
    frozen, thawed, real = threading.Event(), threading.Event(), getattr(sync, step)

    def freezing(*arguments):
        done = real(*arguments)
        if not frozen.is_set():
            frozen.set()
            thawed.wait(90)
        return done

    def send(bench):
        with Database(postgres_url) as central, suppress(PumpbenchError):
            sync.sync(bench, central)

    monkeypatch.setattr(sync, step, freezing)
    save_record(database, record("frozen"))
    first = threading.Thread(target=send, args=[database])
    first.start()
    try:
        assert frozen.wait(90)
        monkeypatch.setattr(postgres, "SILENCE_LIMIT", 600.0)
        with Database(tmp_path / "other.sqlite") as other:
            save_record(other, record("other"))
            send(other)
        assert serials(postgres_url) == ["other"]
    finally:
        thawed.set()
        first.join()
    send(database)
    assert serials(postgres_url) == ["frozen", "other"]
