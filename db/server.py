"""Setting up the central database, with the least rights for benches and for quality control."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, text

from db import postgres
from db.database import Database
from db.standing import DECIDING, REVISING
from processing.messages import PumpbenchError

_LONGEST_NAME = 63
_OF_RUNS = "runs, points, events, sample_blocks"
_READ = f"{_OF_RUNS}, actions, arrivals, journal, library, alembic_version"
# Nobody may change or delete a run or an entry of the log.
_RIGHTS = {
    "bench": (
        f"SELECT ON {_READ}",
        "SELECT (name, role) ON accounts",
        f"INSERT ON {_OF_RUNS}, actions, arrivals, journal",
        "UPDATE ON journal",
        "USAGE ON SEQUENCE runs_id_seq, actions_id_seq",
    ),
    "qa": (
        f"SELECT ON {_READ}, accounts, calibrations",
        "INSERT ON actions, journal",
        "UPDATE ON journal",
        "USAGE ON SEQUENCE actions_id_seq",
    ),
}
# A bench only passes entries on, and the server sees to it that they wait where they should.
_FROM_A_BENCH = {
    "actions": "EXISTS (SELECT 1 FROM arrivals WHERE arrivals.uuid = actions.uuid AND (held"
    f" OR actions.action NOT IN {REVISING + DECIDING} OR NOT EXISTS (SELECT name FROM accounts)))",
    "arrivals": "NOT EXISTS (SELECT 1 FROM actions WHERE actions.uuid = arrivals.uuid)",
}


@dataclass(frozen=True)
class Login:
    name: str
    # "bench" or "qa".
    role: str
    # Of a new login. One that was already there keeps its own.
    password: str | None


def set_up(database: Database, benches: Sequence[str], reviewers: Sequence[str]) -> list[Login]:
    """As the owner of the database, who may also create roles. It can be repeated."""
    wanted = dict.fromkeys(benches, "bench") | dict.fromkeys(reviewers, "qa")
    for name in wanted:
        if not 0 < len(name.encode()) <= _LONGEST_NAME or (name in benches and name in reviewers):
            raise PumpbenchError("server-login", name=name)
    with database.writing() as connection:
        name, schema = connection.execute(text("SELECT current_database(), current_schema()")).one()
        if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
            raise PumpbenchError("server-encoding", encoding=encoding, in_file=database.name)
        stem = name.encode()[: _LONGEST_NAME - len("_bench")].decode(errors="ignore")
        groups = {role: f"{stem}_{role}" for role in _RIGHTS}
        _run(connection, "REVOKE CREATE ON SCHEMA {} FROM PUBLIC", schema)
        for role, group in groups.items():
            if not _has_role(connection, group):
                _run(connection, "CREATE ROLE {} NOLOGIN", group)
            _run(connection, "GRANT CONNECT ON DATABASE {} TO {}", name, group)
            _run(connection, "GRANT USAGE ON SCHEMA {} TO {}", schema, group)
            _run(connection, "REVOKE ALL ON ALL TABLES IN SCHEMA {} FROM {}", schema, group)
            for right in _RIGHTS[role]:
                _run(connection, f"GRANT {right} TO {{}}", group)
        _restrict(connection, groups["bench"])
        return [_admit(connection, login, role, groups) for login, role in wanted.items()]


def _restrict(connection: Connection, benches: str) -> None:
    for table, condition in _FROM_A_BENCH.items():
        _run(connection, f"ALTER TABLE {table} ENABLE ROW LEVEL SECURITY")
        for policy in ("as_granted", "from_a_bench"):
            _run(connection, f"DROP POLICY IF EXISTS {policy} ON {table}")
        _run(connection, f"CREATE POLICY as_granted ON {table} USING (true)")
        policy = f"CREATE POLICY from_a_bench ON {table} AS RESTRICTIVE FOR INSERT TO {{}}"
        _run(connection, f"{policy} WITH CHECK ({condition})", benches)


def _admit(connection: Connection, name: str, role: str, groups: dict[str, str]) -> Login:
    password = None
    if not _has_role(connection, name):
        password = secrets.token_hex(12)
        driver: Any = connection.connection.driver_connection
        # Hashed here, so that the server's own log cannot hold it.
        hashed = driver.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256")
        _run(connection, f"CREATE ROLE {{}} LOGIN PASSWORD '{hashed.decode()}'", name)
    for group in groups.values():
        _run(connection, "REVOKE {} FROM {}", group, name)
    _run(connection, "GRANT {} TO {}", groups[role], name)
    return Login(name, role, password)


def _has_role(connection: Connection, name: str) -> bool:
    query = text("SELECT 1 FROM pg_roles WHERE rolname = :name")
    return connection.scalar(query, {"name": name}) is not None


def _run(connection: Connection, statement: str, *names: str) -> None:
    quoted = (postgres.quoted(name).replace("%", "%%") for name in names)
    connection.exec_driver_sql(statement.format(*quoted))
