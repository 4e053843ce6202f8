"""Small helpers that every query module shares."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, Table, Text, cast, func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.tables import keys, projects, users

Row = Mapping[Any, Any]
Query = Select[*tuple[Any, ...]]

# Usage and calls store only the ids of these.
NAME_COLUMNS = {"key": keys.c.name, "owner": users.c.username, "project": projects.c.name}


async def first(connection: AsyncConnection, query: Query) -> Row | None:
    return (await connection.execute(query)).mappings().first()


async def every(connection: AsyncConnection, query: Query) -> Sequence[Row]:
    return (await connection.execute(query)).mappings().all()


async def count(connection: AsyncConnection, query: Query) -> int:
    counted = select(func.count()).select_from(query.order_by(None).subquery())
    return int((await connection.execute(counted)).scalar_one())


async def page(
    connection: AsyncConnection, query: Query, limit: int | None, offset: int
) -> tuple[Sequence[Row], int]:
    return await every(connection, query.limit(limit).offset(offset)), await count(
        connection, query
    )


def contains(text: str, *columns: ColumnElement[Any]) -> ColumnElement[bool]:
    return or_(*(column.icontains(text, autoescape=True) for column in columns))


def has_limits(table: Table) -> ColumnElement[bool]:
    return or_(*(cast(table.c[name], Text) != "{}" for name in ("limits", "model_limits")))
