"""Which format a database has, and bringing it to the current one."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from processing.messages import PumpbenchError

# Oldest first. Named here so that opening a current database need not load Alembic.
REVISIONS = ("pumpbench_0001",)
MIGRATIONS = Path(__file__).parent / "migrations"


def revision_of(connection: Connection) -> str | None:
    """None for an empty database. Refuses one that is newer, or that is not ours."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    revision = None
    if "alembic_version" in tables:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision in REVISIONS:
        return str(revision)
    # A newer format may name itself in any way, but it keeps our tables.
    ours = "sample_blocks" in tables and revision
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
