"""The history of calls, the calls that are running, and where keys are used from."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _create("calls", ("started_us", "nonce"), *_facts())
    for column, condition in (
        ("key_hash", None),
        ("owner_hash", None),
        ("project_hash", sa.text("project_hash IS NOT NULL")),
        ("session_hash", sa.text("session_hash IS NOT NULL")),
        ("outcome", sa.text("outcome <> 'ok'")),
    ):
        op.create_index(
            op.f(f"ix_calls_{column}_started_us"),
            "calls",
            [column, "started_us"],
            sqlite_where=condition,
            postgresql_where=condition,
        )
    _create(
        "history_size", ("id",), *_required(sa.Integer, "id"), *_required(sa.BigInteger, "calls")
    )
    op.execute("INSERT INTO history_size (id, calls) VALUES (1, 0)")
    _create(
        "running_calls", ("started_us", "nonce"), *_facts(), *_required(sa.Text, "gateway_id state")
    )
    _create(
        "key_sources",
        ("key_id", "owner_id", "kind", "name"),
        *_required(sa.Text, "key_id owner_id kind name"),
        *_required(sa.Double, "first_at last_at"),
        *_required(sa.BigInteger, "calls"),
    )
    op.create_index(op.f("ix_key_sources_first_at"), "key_sources", ["first_at"])
    op.add_column("gateways", sa.Column("running_at", sa.Double()))


def _create(name: str, identity: tuple[str, ...], *columns: sa.Column[Any]) -> None:
    primary_key = sa.PrimaryKeyConstraint(*identity, name=op.f(f"pk_{name}"))
    op.create_table(name, *columns, primary_key, sqlite_with_rowid=False)


def _required(kind: Any, names: str) -> Iterator[sa.Column[Any]]:
    return (sa.Column(name, kind, nullable=False, autoincrement=False) for name in names.split())


def _facts() -> Iterator[sa.Column[Any]]:
    yield from _required(sa.BigInteger, "started_us nonce")
    for kind, names in (
        (sa.BigInteger, "cost input_tokens output_tokens cached_tokens"),
        (sa.Integer, "key_hash owner_hash project_hash session_hash"),
        (sa.REAL, "queue_ms first_byte_ms duration_ms"),
        (sa.SmallInteger, "status tries"),
        (sa.Boolean, "estimated"),
        (sa.Text, "key_id owner_id project_id session end_user address user_agent method path"),
        (sa.Text, "model sent_model upstream server outcome code error cause"),
    ):
        yield from (sa.Column(name, kind) for name in names.split())
