"""Limits for each model, a cap on output, priority, and rules on roles."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for table in ("keys", "users", "projects", "roles"):
        _add_document(table, "model_limits", "{}")
        for name, kind in (("max_output_tokens", sa.Integer()), ("priority", sa.Text())):
            op.add_column(table, sa.Column(name, kind, server_default=sa.text("NULL")))
    _add_document("roles", "models", "[]")
    _add_document("roles", "limits", "{}")
    op.create_table(
        "model_totals",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("subject", "model")),
        sa.Column("day", sa.Integer(), nullable=False),
        *(
            sa.Column(name, sa.BigInteger(), nullable=False)
            for name in ("requests", "tokens", "cost")
        ),
        sa.PrimaryKeyConstraint("subject", "model", "day", name=op.f("pk_model_totals")),
        sqlite_with_rowid=False,
    )


def _add_document(table: str, name: str, empty: str) -> None:
    op.add_column(table, sa.Column(name, sa.JSON(), nullable=False, server_default=empty))
