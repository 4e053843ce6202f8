"""Writes to the signing keys."""

from typing import Any

from sqlalchemy import delete, insert, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.tables import signing_keys
from gateway.domain.ports import StoredSigningKey


async def add(connection: AsyncConnection, key: StoredSigningKey, now: float) -> None:
    await connection.execute(insert(signing_keys).values(**key._asdict(), created_at=now))


async def change(connection: AsyncConnection, kid: str, **values: Any) -> None:
    await connection.execute(update(signing_keys).where(signing_keys.c.kid == kid).values(values))


async def remove(connection: AsyncConnection, kid: str) -> None:
    await connection.execute(delete(signing_keys).where(signing_keys.c.kid == kid))
