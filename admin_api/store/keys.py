"""Keys and their secrets."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, case, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.tables import key_secrets, keys, projects, users

_KEYS = select(keys, users.c.username.label("owner"), projects.c.name.label("project")).select_from(
    keys.join(users).outerjoin(projects)
)


def status_at(now: float) -> ColumnElement[str]:
    """The twin in SQL of `gateway.domain.keys.status_at`."""
    lapsed = (keys.c.status != "revoked") & (keys.c.expires_at <= now)
    return case((lapsed, "expired"), else_=keys.c.status)


async def find(connection: AsyncConnection, key_id: str) -> Row | None:
    return await rows.first(connection, _KEYS.where(keys.c.id == key_id))


async def search(
    connection: AsyncConnection,
    now: float,
    *,
    q: str | None,
    status: str | None,
    limit: int,
    offset: int,
) -> tuple[Sequence[Row], int]:
    query = _KEYS.order_by(keys.c.number.desc())
    if q:
        query = query.where(rows.contains(q, keys.c.name, keys.c.last4, users.c.username))
    if status:
        query = query.where(status_at(now) == status)
    return await rows.page(connection, query, limit, offset)


async def add(connection: AsyncConnection, values: dict[str, Any]) -> None:
    await connection.execute(insert(keys).values(values))


async def add_secret(connection: AsyncConnection, values: dict[str, Any]) -> None:
    await connection.execute(insert(key_secrets).values(values))


async def change(connection: AsyncConnection, key_id: str, values: dict[str, Any]) -> None:
    await connection.execute(update(keys).where(keys.c.id == key_id).values(values))
