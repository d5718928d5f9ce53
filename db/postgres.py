"""What is particular to the plant's PostgreSQL database."""

import re
from collections.abc import Callable
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, inspect, make_url
from sqlalchemy.exc import ArgumentError

from processing.messages import PumpbenchError

SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
# The number is arbitrary, and the same in every version.
ONE_WRITER = "SELECT pg_advisory_xact_lock(7075626)"
_CONNECT_TIMEOUT = "10"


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
    query = {"connect_timeout": _CONNECT_TIMEOUT, **url.query}
    return url.set(drivername="postgresql+psycopg", query=query)


def public_name(url: URL) -> str:
    bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return bare.render_as_string()


def secrets(url: URL) -> list[str]:
    in_query = (str(value) for key, value in url.query.items() if "password" in key)
    return [secret for secret in (url.password, *in_query) if secret]


def engine(url: URL, to_json: Callable[[Any], str]) -> Engine:
    try:
        return create_engine(url, json_serializer=to_json, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise PumpbenchError("postgres-missing") from None
    except ArgumentError:
        raise PumpbenchError("database-url") from None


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
