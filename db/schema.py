"""Which format a database has, and bringing it to the current one."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from sqlalchemy import Column, Connection, Index, MetaData, Table, inspect, text

from db import journal, tables
from processing.messages import PumpbenchError

# Oldest first. Named here so that opening a current database need not load Alembic.
REVISIONS = ("pumpbench_0001", "pumpbench_0002")
MIGRATIONS = Path(__file__).parent / "migrations"
# What an archive lacks, by its format.
_MISSING = {None: list(tables.metadata.tables), "pumpbench_0001": ["arrivals", "journal"]}


def revision_of(connection: Connection) -> str | None:
    """None for an empty database. Refuses one that is newer, or that is not ours."""
    names = inspect(connection).get_table_names()
    if not names:
        return None
    revision = None
    if "alembic_version" in names:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision in REVISIONS:
        return str(revision)
    # A newer format may name itself in any way, but it keeps our tables.
    ours = "sample_blocks" in names and revision
    raise PumpbenchError("database-newer" if ours else "database-foreign")


def upgrade(writing: Callable[[], AbstractContextManager[Connection]]) -> None:
    """Alembic is loaded before the database is locked, as others may be waiting for it."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with writing() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        journal.fill(connection)


def stand_in_for_missing_tables(connection: Connection, revision: str | None) -> None:
    """Temporary ones let this connection read an older or empty archive without changing it."""
    if revision not in _MISSING or connection.info.get("stood_in"):
        return
    with connection.begin():
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        for name in _MISSING[revision]:
            own = tables.metadata.tables[name]
            columns = (Column(c.name, c.type, primary_key=c.primary_key) for c in own.columns)
            indexes = (Index(index.name, *index.columns.keys()) for index in own.indexes)
            Table(name, MetaData(), *columns, *indexes, prefixes=["TEMPORARY"]).create(connection)
        journal.fill(connection)
    connection.info["stood_in"] = True
