"""Users, groups, roles and projects, and the links between them."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Table, insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store.rows import Row, first
from gateway.backends.sql.tables import role_permissions, roles, user_roles, users


async def find_user(connection: AsyncConnection, reference: str) -> Row | None:
    """By id or username."""
    return await first(
        connection, select(users).where((users.c.id == reference) | (users.c.username == reference))
    )


async def add_role(
    connection: AsyncConnection, values: dict[str, Any], permissions: Iterable[str]
) -> None:
    await connection.execute(insert(roles).values(values))
    await _link(connection, role_permissions, values["id"], permissions)


async def add_user(
    connection: AsyncConnection, values: dict[str, Any], role_ids: Iterable[str]
) -> None:
    await connection.execute(insert(users).values(values))
    await _link(connection, user_roles, values["id"], role_ids)


async def _link(
    connection: AsyncConnection, table: Table, left: str, rights: Iterable[str]
) -> None:
    for right in rights:
        await connection.execute(insert(table).values((left, right)))
