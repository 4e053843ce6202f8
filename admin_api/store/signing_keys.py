"""Writes to the signing keys."""

from sqlalchemy import insert
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.tables import signing_keys
from gateway.domain.ports import StoredSigningKey


async def add(connection: AsyncConnection, key: StoredSigningKey, now: float) -> None:
    await connection.execute(insert(signing_keys).values(**key._asdict(), created_at=now))
