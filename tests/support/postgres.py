"""An empty database on the PostgreSQL server that PUMPBENCH_TEST_POSTGRES names."""

import os
import uuid
from contextlib import contextmanager

from sqlalchemy import create_engine

from db import postgres
from tests.support import missing


@contextmanager
def fresh_database():
    server = os.environ.get("PUMPBENCH_TEST_POSTGRES")
    if not server:
        missing("PUMPBENCH_TEST_POSTGRES does not give the URL of a PostgreSQL server")
    url, name = postgres.parse(server), f"test_{uuid.uuid4().hex}"
    engine = create_engine(url, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield url.set(database=name, query={}).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()
