"""Where copied entries of the log came from, and the journal by which runs are found."""

import sqlalchemy as sa
from alembic import op

revision = "pumpbench_0002"
down_revision = "pumpbench_0001"


def upgrade() -> None:
    op.create_table(
        "arrivals",
        sa.Column("uuid", sa.String(32)),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("held", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("uuid", name="pk_arrivals"),
    )
    key = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    keys = ("number", "serial_key", "customer_key", "order_key", "well_key")
    op.create_table(
        "journal",
        sa.Column("run_id", sa.Integer, autoincrement=False),
        *(sa.Column(name, key, nullable=False) for name in keys),
        sa.Column("series", sa.Text),
        sa.Column("sequence", sa.Integer),
        sa.Column("revision", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("serial", "stage_type")),
        *(sa.Column(name, sa.String(16)) for name in ("verdict", "tested_verdict", "review")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("rejected", "awaiting")),
        sa.Column("continues", sa.String(32)),
        sa.Column("details", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("run_id", name="pk_journal"),
    )
    for name in ("number", "revision", "continues"):
        op.create_index(f"ix_journal_{name}", "journal", [name])
    op.create_index("ix_journal_series", "journal", ["series", "sequence"])
