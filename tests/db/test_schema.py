import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from app.acceptance.stored.runs import save_record
from db import schema, tables
from db.database import Database
from db.search import find_runs
from processing.messages import PumpbenchError
from tests.support.pumps import record

NEXT = f"""
import sqlalchemy as sa
from alembic import op
revision, down_revision = "pumpbench_next", "{schema.REVISIONS[-1]}"
def upgrade():
    op.add_column("runs", sa.Column("extra", sa.Text))
"""


def add_migration(tmp_path, monkeypatch, text):
    folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
    (folder / "versions" / "next.py").write_text(text)
    monkeypatch.setattr(schema, "MIGRATIONS", folder)
    monkeypatch.setattr(schema, "REVISIONS", (*schema.REVISIONS, "pumpbench_next"))


def test_the_migrations_build_exactly_the_tables(location):
    revisions = [
        script.revision for script in ScriptDirectory(str(schema.MIGRATIONS)).walk_revisions()
    ]
    assert tuple(revisions[::-1]) == schema.REVISIONS
    with Database(location) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_migration_backs_up_first(database, tmp_path, monkeypatch):
    save_record(database, record())
    add_migration(tmp_path, monkeypatch, NEXT)
    with Database(database.path) as migrated, migrated.reading() as connection:
        assert connection.exec_driver_sql("SELECT serial, extra FROM runs").all() == [("S-1", None)]
    [backup] = tmp_path.glob("*.backup")
    with closing(sqlite3.connect(backup)) as old:
        assert old.execute("SELECT serial, version_num FROM runs, alembic_version").fetchall() == [
            ("S-1", schema.REVISIONS[-2])
        ]


def test_a_postgresql_migration_copies_the_tables_first(postgres_url, tmp_path, monkeypatch):
    Database(postgres_url).close()
    old = schema.REVISIONS[-1]
    add_migration(tmp_path, monkeypatch, NEXT)
    with Database(postgres_url) as migrated, migrated.reading() as connection:
        assert (
            connection.exec_driver_sql(f"SELECT * FROM backup_{old}.alembic_version").scalar()
            == old
        )
        assert schema.revision_of(connection) == "pumpbench_next"


def test_a_failed_migration_changes_nothing(location, tmp_path, monkeypatch):
    Database(location).close()
    with monkeypatch.context() as patch:
        add_migration(tmp_path, patch, NEXT + "    op.execute('not SQL')\n")
        with pytest.raises(PumpbenchError, match="database-failed"):
            Database(location)
    with Database(location) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        assert find_runs(database) == []


@pytest.mark.parametrize(
    ("statement", "code"),
    [
        ("UPDATE alembic_version SET version_num = 'from_the_future'", "database-newer"),
        ("DROP TABLE alembic_version", "database-foreign"),
    ],
)
def test_a_newer_or_foreign_database_is_refused_untouched(tmp_path, statement, code):
    path = tmp_path / "a.sqlite"
    Database(path).close()
    with closing(sqlite3.connect(path)) as plain, plain:
        plain.execute(statement)
    before = path.read_bytes()
    with pytest.raises(PumpbenchError, match=code):
        Database(path)
    assert path.read_bytes() == before


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text("notes " * 100)
    with pytest.raises(PumpbenchError, match="not a database"):
        Database(path)
    assert path.read_text() == "notes " * 100
