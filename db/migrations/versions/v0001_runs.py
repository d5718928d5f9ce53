"""Runs with their samples, points and events; the log; the library; accounts; calibrations."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "pumpbench_0001"
down_revision = None


def _part_of_run(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.id", name=f"fk_{name}_run_id")),
        sa.Column("number", sa.Integer),
        *columns,
        sa.PrimaryKeyConstraint("run_id", "number", name=f"pk_{name}"),
    )


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def upgrade() -> None:
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer),
        _required("uuid", sa.String(32)),
        _required("kind", sa.String(32)),
        _required("status", sa.String(16)),
        sa.Column("verdict", sa.String(16)),
        _required("serial", sa.Text),
        _required("serial_key", sa.Text().with_variant(sa.Text(collation="C"), "postgresql")),
        *(_required(name, sa.Text) for name in ("stage_type", "stand", "operator")),
        _required("simulated", sa.Boolean),
        _required("started_at", sa.DateTime),
        sa.Column("finished_at", sa.DateTime),
        _required("program_version", sa.String(32)),
        _required("sample_count", sa.BigInteger),
        sa.Column("digest", sa.String(64)),
        sa.Column("cause", sa.JSON),
        _required("channels", sa.JSON),
        _required("setup", sa.JSON),
        sa.Column("facts", sa.JSON),
        sa.Column("result", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_runs"),
        sa.UniqueConstraint("uuid", name="uq_runs_uuid"),
    )
    op.create_index("ix_runs_started_at", "runs", ["started_at"])
    for column in ("status", "verdict", "serial_key", "stage_type", "stand", "operator"):
        op.create_index(f"ix_runs_{column}", "runs", [column, "started_at"])
    _part_of_run(
        "sample_blocks",
        _required("numbers", sa.LargeBinary),
        _required("qualities", sa.LargeBinary),
    )
    _part_of_run(
        "points",
        _required("step", sa.Integer),
        sa.Column("time", sa.Double),
        sa.Column("reading", sa.JSON),
    )
    _part_of_run("events", _required("time", sa.Double), _required("message", sa.JSON))
    op.create_table(
        "actions",
        sa.Column("id", sa.Integer),
        _required("uuid", sa.String(32)),
        sa.Column("run_uuid", sa.String(32)),
        _required("time", sa.DateTime),
        _required("author", sa.Text),
        _required("action", sa.String(32)),
        _required("details", sa.JSON),
        _required("digest", sa.String(64)),
        _required("chain", sa.String(64)),
        sa.PrimaryKeyConstraint("id", name="pk_actions"),
        sa.UniqueConstraint("uuid", name="uq_actions_uuid"),
    )
    op.create_index("ix_actions_run_uuid", "actions", ["run_uuid"])
    op.create_table(
        "library",
        sa.Column("id", sa.Integer),
        _required("kind", sa.String(32)),
        _required("name", sa.Text),
        _required("revision", sa.Integer),
        _required("created_at", sa.DateTime),
        _required("author", sa.Text),
        _required("document", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_library"),
        sa.UniqueConstraint("kind", "name", "revision", name="uq_library_kind"),
    )
    op.create_table(
        "accounts",
        sa.Column("name", sa.Text),
        _required("role", sa.String(16)),
        _required("password_hash", sa.Text),
        sa.PrimaryKeyConstraint("name", name="pk_accounts"),
    )
    op.create_table(
        "calibrations",
        sa.Column("id", sa.Integer),
        _required("stand", sa.Text),
        _required("channel", sa.Text),
        _required("created_at", sa.DateTime),
        _required("author", sa.Text),
        _required("document", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="pk_calibrations"),
    )
    op.create_index("ix_calibrations_stand", "calibrations", ["stand", "channel"])
