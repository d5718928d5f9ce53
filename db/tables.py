"""The tables. A change here needs a migration in migrations/versions."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)


class UtcTime(TypeDecorator[datetime]):
    """SQLite keeps no time zone, so every database holds plain UTC."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)
_Document = JSON(none_as_null=True)
# Folded for searching, and compared byte by byte in every database.
_Key = Text().with_variant(Text(collation="C"), "postgresql")


def _run_key() -> Column[int]:
    return Column("run_id", ForeignKey("runs.id"), primary_key=True)


runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    # The same in every database that the run is copied to; `id` is not.
    Column("uuid", String(32), nullable=False, unique=True),
    Column("kind", String(32), nullable=False),
    Column("status", String(16), nullable=False),
    Column("verdict", String(16)),
    Column("serial", Text, nullable=False),
    Column("serial_key", _Key, nullable=False),
    Column("stage_type", Text, nullable=False),
    Column("stand", Text, nullable=False),
    Column("operator", Text, nullable=False),
    Column("simulated", Boolean, nullable=False),
    Column("started_at", UtcTime, nullable=False, index=True),
    Column("finished_at", UtcTime),
    Column("program_version", String(32), nullable=False),
    Column("sample_count", BigInteger, nullable=False),
    Column("digest", String(64)),
    Column("cause", _Document),
    Column("channels", _Document, nullable=False),
    Column("setup", _Document, nullable=False),
    Column("facts", _Document),
    Column("result", _Document),
    # Each filter has an index that also gives the order of a page.
    *(
        Index(None, column, "started_at")
        for column in ("status", "verdict", "serial_key", "stage_type", "stand", "operator")
    ),
)

sample_blocks = Table(
    "sample_blocks",
    metadata,
    _run_key(),
    Column("number", Integer, primary_key=True),
    # Little-endian float64, row by row: the time, then each channel.
    Column("numbers", LargeBinary, nullable=False),
    # One byte for each channel of each row.
    Column("qualities", LargeBinary, nullable=False),
)

points = Table(
    "points",
    metadata,
    _run_key(),
    Column("number", Integer, primary_key=True),
    # A retaken point has the step of the one it replaces. Both stay.
    Column("step", Integer, nullable=False),
    Column("time", Double),
    # Null withdraws the step's point.
    Column("reading", _Document),
)

events = Table(
    "events",
    metadata,
    _run_key(),
    Column("number", Integer, primary_key=True),
    Column("time", Double, nullable=False),
    Column("message", _Document, nullable=False),
)

actions = Table(
    "actions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("uuid", String(32), nullable=False, unique=True),
    # No foreign key: the log must outlive a run that somebody deletes behind its back.
    Column("run_uuid", String(32), index=True),
    Column("time", UtcTime, nullable=False),
    Column("author", Text, nullable=False),
    Column("action", String(32), nullable=False),
    Column("details", _Document, nullable=False),
    Column("digest", String(64), nullable=False),
    # Of this entry and all before it in this database.
    Column("chain", String(64), nullable=False),
)

library = Table(
    "library",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", String(32), nullable=False),
    Column("name", Text, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("author", Text, nullable=False),
    Column("document", _Document, nullable=False),
    UniqueConstraint("kind", "name", "revision"),
)

accounts = Table(
    "accounts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", String(16), nullable=False),
    Column("password_hash", Text, nullable=False),
)

calibrations = Table(
    "calibrations",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("stand", Text, nullable=False),
    Column("channel", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("author", Text, nullable=False),
    Column("document", _Document, nullable=False),
    Index(None, "stand", "channel"),
)

# The entries of the log that came by a sync. The chain covers these rows too.
arrivals = Table(
    "arrivals",
    metadata,
    Column("uuid", String(32), primary_key=True),
    Column("source", Text, nullable=False),
    # A revision or a decision that is shown here, but does not count.
    Column("held", Boolean, nullable=False),
)

journal = Table(
    "journal",
    metadata,
    Column("run_id", Integer, primary_key=True, autoincrement=False),
    Column("number", _Key, nullable=False, index=True),
    *(
        Column(f"{name}_key", _Key, nullable=False)
        for name in ("serial", "customer", "order", "well")
    ),
    # The protocol's number without its count, and the count.
    Column("series", Text),
    Column("sequence", Integer),
    Column("revision", Integer, nullable=False, index=True),
    Column("serial", Text, nullable=False),
    Column("stage_type", Text, nullable=False),
    Column("verdict", String(16)),
    # After corrections, but before any later re-evaluation.
    Column("tested_verdict", String(16)),
    Column("review", String(16)),
    Column("rejected", Boolean, nullable=False),
    Column("awaiting", Boolean, nullable=False),
    Column("continues", String(32), index=True),
    Column("details", _Document, nullable=False),
    Index(None, "series", "sequence"),
)
