"""Logins from a terminal, and the child token that made a call."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.add_column(
        "keys", sa.Column("is_login", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    for table in ("calls", "running_calls"):
        op.add_column(table, sa.Column("token_id", sa.Text()))
    op.create_table(
        "refresh_tokens",
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("generation", sa.Integer(), nullable=False),
        sa.Column("issued_at", _INSTANT, nullable=False),
        sa.PrimaryKeyConstraint("key_id", name=op.f("pk_refresh_tokens")),
        sa.ForeignKeyConstraint(
            ["key_id"], ["keys.id"], name=op.f("fk_refresh_tokens_key_id"), ondelete="CASCADE"
        ),
    )
    op.create_table(
        "device_codes",
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("user_code_digest", sa.LargeBinary(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("client_id", "machine")),
        sa.Column("address", sa.Text()),
        sa.Column("expires_at", _INSTANT, nullable=False),
        sa.Column("polled_at", _INSTANT),
        sa.Column("is_decided", sa.Boolean(), nullable=False),
        sa.Column("key_id", sa.Text()),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_device_codes")),
        sa.UniqueConstraint("user_code_digest", name=op.f("uq_device_codes_user_code_digest")),
    )
