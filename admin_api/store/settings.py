"""Named values that belong to the installation as a whole."""

from typing import Any

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.dialects import upsert
from gateway.backends.sql.tables import settings


async def get(connection: AsyncConnection, name: str) -> Any:
    return await connection.scalar(select(settings.c.value).where(settings.c.name == name))


async def put(connection: AsyncConnection, name: str, value: Any) -> None:
    insert = upsert(connection.dialect, settings).values(name=name, value=value)
    await connection.execute(
        insert.on_conflict_do_update(index_elements=["name"], set_={"value": value})
    )
