"""Terminals' logins, their refresh tokens, and the device codes that wait to become one."""

from typing import Any

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.keys import is_live
from admin_api.store.rows import Row
from gateway.backends.sql.tables import device_codes, keys, refresh_tokens


async def live_logins(connection: AsyncConnection, owner_id: str, now: float) -> list[str]:
    """Their keys' ids, with the longest idle last."""
    used_at = func.coalesce(keys.c.last_used_at, keys.c.created_at)
    query = select(keys.c.id).where(keys.c.owner_id == owner_id, keys.c.is_login, is_live(now))
    return list(await connection.scalars(query.order_by(used_at.desc(), keys.c.number.desc())))


async def add_refresh_token(connection: AsyncConnection, key_id: str, now: float) -> None:
    row = {"key_id": key_id, "generation": 0, "issued_at": now}
    await connection.execute(insert(refresh_tokens).values(row))


async def refresh_token_of(connection: AsyncConnection, key_id: str) -> Row | None:
    return await rows.first(connection, select(refresh_tokens).filter_by(key_id=key_id))


async def replace_refresh_token(
    connection: AsyncConnection, key_id: str, generation: int, now: float
) -> None:
    of_key = update(refresh_tokens).filter_by(key_id=key_id)
    await connection.execute(of_key.values(generation=generation, issued_at=now))


async def count_codes(connection: AsyncConnection, expired_before: float) -> int:
    """First removes those that have long expired."""
    await connection.execute(delete(device_codes).where(device_codes.c.expires_at < expired_before))
    return await rows.count(connection, select(device_codes.c.digest))


async def add_code(connection: AsyncConnection, row: dict[str, Any]) -> None:
    await connection.execute(insert(device_codes).values(row))


async def find_code(connection: AsyncConnection, **equal: bytes) -> Row | None:
    return await rows.first(connection, select(device_codes).filter_by(**equal))


async def change_code(connection: AsyncConnection, digest: bytes, **values: Any) -> None:
    await connection.execute(update(device_codes).filter_by(digest=digest).values(values))


async def remove_code(connection: AsyncConnection, digest: bytes) -> None:
    await connection.execute(delete(device_codes).filter_by(digest=digest))
