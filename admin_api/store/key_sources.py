"""The networks and clients that have used each key."""

from collections.abc import Sequence

from sqlalchemy import delete, func, select, tuple_
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.ledger import sum_of
from gateway.backends.sql.tables import key_sources


async def latest(
    connection: AsyncConnection, since: float, limit: int, **equal: str
) -> Sequence[Row]:
    source = key_sources.c
    last_at = func.max(source.last_at).label("last_at")
    times = func.min(source.first_at).label("first_at"), last_at
    query = select(source.name, *times, sum_of(source.calls)).filter_by(**equal)
    query = query.where(source.last_at >= since).group_by(source.name)
    return await rows.every(connection, query.order_by(last_at.desc(), source.name).limit(limit))


async def expired(connection: AsyncConnection, before: float, limit: int) -> list[tuple[str, ...]]:
    # The first test follows from the second, and has an index.
    is_old = key_sources.c.first_at < before, key_sources.c.last_at < before
    query = select(*key_sources.primary_key).where(*is_old).limit(limit)
    return list(map(tuple, await connection.execute(query)))


async def remove(connection: AsyncConnection, identities: Sequence[tuple[str, ...]]) -> None:
    is_listed = tuple_(*key_sources.primary_key).in_(identities)
    await connection.execute(delete(key_sources).where(is_listed))
