"""Several upstreams, stored responses, money, end users, webhooks, tools and identities."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_FIRST_COUNTS = ("requests", "refusals", "input_tokens", "output_tokens", "estimated_requests")
_NEW_COUNTS = ("cached_tokens", "cache_write_tokens", "cost", "costed_requests")
_INSTANT = sa.DateTime(timezone=True)
_SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _add_columns()
    _add_usage()
    _add_handles()
    _add_events()
    _add_invitations()


def _add_columns() -> None:
    with_defaults: list[tuple[str, str, Any, Any]] = [
        *(("usage", it, sa.BigInteger(), "0") for it in _NEW_COUNTS),
        ("projects", "models", sa.JSON(), "[]"),
        ("projects", "limits", sa.JSON(), "{}"),
        ("keys", "end_user_limits", sa.JSON(), "{}"),
        ("keys", "track_end_users", sa.Boolean(), sa.false()),
        *((it, "tools", sa.JSON(), "[]") for it in ("keys", "users", "projects")),
        ("keys", "identity", sa.JSON(), "{}"),
        ("users", "was_turned_away", sa.Boolean(), sa.false()),
        ("users", "made_by_provider", sa.Boolean(), sa.false()),
        ("users", "granted_roles", sa.JSON(), "[]"),
        ("gateways", "knows_rules", sa.Integer(), "1"),
    ]
    for table, name, kind, default in with_defaults:
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default=default))
    for name, kind in (
        ("oidc_issuer", sa.Text()),
        ("oidc_subject", sa.Text()),
        ("signed_in_at", _INSTANT),
    ):
        op.add_column("users", sa.Column(name, kind, server_default=sa.text("NULL")))
    op.create_index("ix_users_oidc", "users", ["oidc_issuer", "oidc_subject"], unique=True)
    op.add_column("gateways", sa.Column("upstreams", sa.JSON()))
    op.add_column("gateways", sa.Column("reported_at", sa.Double()))


def _add_usage() -> None:
    has_project = sa.text("project_id IS NOT NULL")
    op.create_index(
        op.f("ix_usage_project_id_hour"),
        "usage",
        ["project_id", "hour"],
        sqlite_where=has_project,
        postgresql_where=has_project,
    )
    labels = ("model", "project_id", "upstream", "end_user", "tool")
    op.create_table(
        "usage_parts",
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("hour", _INSTANT, nullable=False),
        *(sa.Column(it, sa.Text(), nullable=False) for it in labels),
        *(sa.Column(it, sa.BigInteger(), nullable=False) for it in _FIRST_COUNTS + _NEW_COUNTS),
        sa.PrimaryKeyConstraint("key_id", "hour", *labels, name=op.f("pk_usage_parts")),
    )
    for columns in (["hour"], ["project_id", "hour"], ["key_id", "end_user", "hour"]):
        op.create_index(op.f("ix_usage_parts_" + "_".join(columns)), "usage_parts", columns)
    op.create_table(
        "last_refusals",
        *(sa.Column(it, sa.Text(), nullable=False) for it in ("key_id", "code")),
        sa.Column("at", sa.Double(), nullable=False),
        sa.Column("request_id", sa.Text(), nullable=False),
        *(sa.Column(it, sa.Text()) for it in ("address", "model")),
        sa.PrimaryKeyConstraint("key_id", "code", name=op.f("pk_last_refusals")),
    )
    op.create_table(
        "end_users",
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("month", _INSTANT, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key_id", "month", "name", name=op.f("pk_end_users")),
    )


def _add_handles() -> None:
    op.create_table(
        "handles",
        sa.Column("number", _SERIAL, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("holder_id", sa.Text(), nullable=False),
        sa.Column("upstream", sa.Text(), nullable=False),
        sa.Column("server", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_handles")),
        sa.UniqueConstraint("id", name=op.f("uq_handles_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_handles_holder_id_number"), "handles", ["holder_id", "number"])


def _add_events() -> None:
    op.create_table(
        "deliveries",
        sa.Column("number", _SERIAL, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("webhook", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("data", sa.JSON(), nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False),
        sa.Column("due_at", _INSTANT),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("is_delivered", sa.Boolean(), nullable=False),
        sa.Column("last_result", sa.Text()),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_deliveries")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_deliveries_created_at"), "deliveries", ["created_at"])
    op.create_index(op.f("ix_deliveries_webhook_due_at"), "deliveries", ["webhook", "due_at"])
    op.create_table(
        "announcements",
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("until", _INSTANT),
        sa.PrimaryKeyConstraint("subject", name=op.f("pk_announcements")),
    )


def _add_invitations() -> None:
    op.create_table(
        "invitations",
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("expires_at", _INSTANT, nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_invitations_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("user_id", name=op.f("pk_invitations")),
    )
