"""Archives of release 0.1.0 in both kinds of database: read untouched, then migrated."""

import lzma
from dataclasses import replace
from datetime import timedelta

import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine, insert, inspect, select

from db import log, postgres, schema, tables
from db.database import Database
from db.runs import load_run
from tests.db.test_formats import FORMATS

FIRST = schema.REVISIONS[0]


def unpack(path):
    path.write_bytes(lzma.decompress((FORMATS / f"{FIRST}.sqlite.xz").read_bytes()))
    return path


@pytest.fixture
def first(location, tmp_path):
    if not postgres.is_url(str(location)):
        return unpack(location)
    engine, config = create_engine(postgres.parse(location)), Config()
    config.set_main_option("script_location", str(schema.MIGRATIONS))
    file = Database(unpack(tmp_path / "first.sqlite"), lazy=True)
    with file, file.reading() as old, engine.begin() as server:
        config.attributes["connection"] = server
        command.upgrade(config, FIRST)
        names = inspect(server).get_table_names()
        for table in (own for own in tables.metadata.sorted_tables if own.name in names):
            if rows := [dict(row) for row in old.execute(select(table)).mappings()]:
                server.execute(insert(table), rows)
        server.exec_driver_sql("SELECT setval('actions_id_seq', max(id)) FROM actions")
    engine.dispose()
    return location


def format_of(location):
    with Database(location, lazy=True) as database, database.reading() as connection:
        return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def test_it_reads_the_same_before_and_after_it_is_migrated(pumpbench, first):
    def seen():
        commands = (("list",), ("list", "--review", "approved"), ("show", 1), ("verify",))
        return [pumpbench("runs", *words, "--db", first, "--json").json for words in commands]

    before = seen()
    assert format_of(first) == FIRST
    Database(first).close()
    assert (format_of(first), seen()) == (schema.REVISIONS[-1], before)
    assert ([run["id"] for run in before[1]], before[3]["ok"], before[3]["runs"]) == ([1], True, 3)


def test_a_decision_keeps_standing_but_a_later_entry_with_an_earlier_time_is_a_conflict(
    pumpbench, tmp_path
):
    with Database(unpack(tmp_path / "runs.sqlite")) as database:
        approval = load_run(database, 1).actions[-1]
        rejection = replace(
            approval, uuid="0" * 32, action="rejected", time=approval.time - timedelta(days=1)
        )
        with database.writing() as connection:
            log.copy_in(connection, rejection)
    run = pumpbench("runs", "show", 1, "--json").json
    assert (run["review"]["decision"], run["conflict"]) == ("approved", True)
