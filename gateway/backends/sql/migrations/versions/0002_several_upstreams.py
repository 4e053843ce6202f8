"""Cached tokens and upstreams in usage, stored responses and sessions, and gateways' reports."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_FIRST_COUNTS = ("requests", "refusals", "input_tokens", "output_tokens", "estimated_requests")
_NEW_COUNTS = ("cached_tokens", "cache_write_tokens")


def upgrade() -> None:
    for name in _NEW_COUNTS:
        op.add_column("usage", sa.Column(name, sa.BigInteger(), nullable=False, server_default="0"))
    op.create_table(
        "usage_parts",
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("hour", sa.DateTime(timezone=True), nullable=False),
        sa.Column("model", sa.Text(), nullable=False),
        sa.Column("upstream", sa.Text(), nullable=False),
        *(sa.Column(it, sa.BigInteger(), nullable=False) for it in _FIRST_COUNTS + _NEW_COUNTS),
        sa.PrimaryKeyConstraint("key_id", "hour", "model", "upstream", name=op.f("pk_usage_parts")),
    )
    op.create_index(op.f("ix_usage_parts_hour"), "usage_parts", ["hour"])
    op.create_table(
        "handles",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("holder_id", sa.Text(), nullable=False),
        sa.Column("upstream", sa.Text(), nullable=False),
        sa.Column("server", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_handles")),
        sa.UniqueConstraint("id", name=op.f("uq_handles_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_handles_holder_id_number"), "handles", ["holder_id", "number"])
    op.add_column("gateways", sa.Column("upstreams", sa.JSON()))
    op.add_column("gateways", sa.Column("reported_at", sa.Double()))
