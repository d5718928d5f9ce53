"""What is particular to the plant's PostgreSQL database."""

import re
from collections.abc import Callable
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError

from processing.messages import PumpbenchError

SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
# The number is arbitrary, and the same in every version.
ONE_WRITER = "SELECT pg_advisory_xact_lock(7075626)"
# The SQLSTATEs of a missing right, and of having no schema to create tables in.
NOT_ALLOWED = ("42501", "3F000")
# The server drops a writer that falls silent for so many seconds, and frees its lock.
SILENCE_LIMIT = 15.0
_LOCK_WAIT = 60.0
# A server or a cable that has died is noticed within about a minute.
_CONNECTION = {
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "tcp_user_timeout": "60000",
}
_ARCHIVES = (
    "SELECT nspname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relname ="
    " 'sample_blocks' AND nspname !~ '^(backup_pumpbench_|pg_temp)' ORDER BY nspname"
)


def is_url(location: str) -> bool:
    """A mistyped URL must not become a file's name, with the password in it."""
    return "://" in location or bool(re.match(r"postgres\w*[:+]|.*\bpassword=", location))


def parse(location: str) -> URL:
    """The error does not repeat the text, which may hold a password."""
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise PumpbenchError("database-url") from None
    # An unescaped @ or / leaves the end of the password in another part.
    misplaced = "@" in f"{url.host}{url.database}" or location.count("@") > 1
    if misplaced or url.get_backend_name() not in ("postgresql", "postgres"):
        raise PumpbenchError("database-url")
    query = {**_CONNECTION, **url.query, "client_encoding": "utf8"}
    return url.set(drivername="postgresql+psycopg", query=query)


def public_name(url: URL) -> str:
    bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return bare.render_as_string()


def secrets(url: URL) -> list[str]:
    in_query = (str(value) for key, value in url.query.items() if "password" in key)
    return [secret for secret in (url.password, *in_query) if secret]


def engine(url: URL, to_json: Callable[[Any], str]) -> Engine:
    try:
        made = create_engine(url, json_serializer=to_json, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise PumpbenchError("postgres-missing") from None
    except ArgumentError:
        raise PumpbenchError("database-url") from None
    if "search_path" not in str(url.query.get("options", "")):
        event.listen(made, "connect", _use_the_shared_schema, insert=True)
    return made


def _use_the_shared_schema(connection: Any, record: Any) -> None:
    """By default a schema named after the login comes first, and each would get its own archive."""
    user, path = connection.execute("SELECT current_user, current_schemas(false)").fetchone()
    archives = [row[0] for row in connection.execute(_ARCHIVES)]
    shared = [name for name in path if name != user] or ["public"]
    choices = [name for name in shared if name in archives]
    # An archive that was made in a login's own schema goes on being the archive.
    choices += [user] if user in archives else archives if shared == ["public"] else []
    chosen = [*choices, *shared][0]
    record.info["is_private"] = chosen not in shared and len(archives) > 1
    connection.execute("SELECT set_config('search_path', %s, false)", [quoted(chosen)])
    connection.commit()


def check_shared(connection: Connection, name: str) -> None:
    if connection.info.get("is_private"):
        raise PumpbenchError("database-private", in_file=name)


def quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def lock(connection: Connection, only_run: str | None = None) -> None:
    """Until the transaction ends. SQLite has one writer as it is."""
    if connection.dialect.name == "sqlite":
        return
    connection.exec_driver_sql(
        f"SELECT set_config('idle_in_transaction_session_timeout', '{SILENCE_LIMIT}s', true),"
        f" set_config('lock_timeout', '{_LOCK_WAIT}s', true)"
    )
    of_run = text("SELECT pg_advisory_xact_lock(7075626, hashtext(:uuid))").params(uuid=only_run)
    connection.execute(of_run if only_run else text(ONE_WRITER))


def copy_tables(connection: Connection, schema: str) -> None:
    """A backup within the database itself: a bench has no pg_dump."""
    quote = connection.dialect.identifier_preparer.quote
    connection.exec_driver_sql(f"CREATE SCHEMA IF NOT EXISTS {quote(schema)}")
    for table in map(quote, inspect(connection).get_table_names()):
        copy = f"{quote(schema)}.{table}"
        connection.exec_driver_sql(f"CREATE TABLE IF NOT EXISTS {copy} AS TABLE {table}")


def with_password(location: str, password: str) -> str:
    if not (password and is_url(location)):
        return location
    return parse(location).set(password=password).render_as_string(hide_password=False)
