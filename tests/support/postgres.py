"""An empty database on the PostgreSQL server that PUMPBENCH_TEST_POSTGRES names."""

import os
import uuid
from contextlib import contextmanager

from sqlalchemy import create_engine

from db import postgres
from tests.support import missing


@contextmanager
def fresh_database(encoding=None):
    """Roles whose names start with the database's are dropped with it."""
    server = os.environ.get("PUMPBENCH_TEST_POSTGRES")
    if not server:
        missing("PUMPBENCH_TEST_POSTGRES does not give the URL of a PostgreSQL server")
    url, name = postgres.parse(server), f"test_{uuid.uuid4().hex}"
    options = f"TEMPLATE template0 LOCALE 'C' ENCODING '{encoding}'" if encoding else ""
    engine = create_engine(url, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name} {options}")
        try:
            yield url.set(database=name, query={}).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
            own = f"SELECT rolname FROM pg_roles WHERE starts_with(rolname, '{name}')"
            for role in connection.exec_driver_sql(own).scalars().all():
                connection.exec_driver_sql(f"DROP ROLE {postgres.quoted(role)}".replace("%", "%%"))
    engine.dispose()


def as_login(url, name, password):
    own = postgres.parse(url).set(username=name, password=password, query={})
    return own.render_as_string(hide_password=False)
