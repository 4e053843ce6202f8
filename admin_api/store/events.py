"""The outbox, and what has been announced."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, exists, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import keys as key_store
from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import upsert
from gateway.backends.sql.tables import announcements, deliveries, keys

EXPIRING = "key.expiring:"  # and the key's id


async def add(connection: AsyncConnection, values: list[dict[str, Any]]) -> None:
    await connection.execute(insert(deliveries), values)


async def due(connection: AsyncConnection, webhook: str, now: float, limit: int) -> list[int]:
    query = select(deliveries.c.number).where(
        deliveries.c.webhook == webhook, deliveries.c.due_at <= now
    )
    return list(
        await connection.scalars(query.order_by(deliveries.c.due_at, "number").limit(limit))
    )


async def claim(
    connection: AsyncConnection, numbers: Sequence[int], now: float, until: float
) -> Sequence[Row]:
    """Claims the deliveries that no other admin app has taken. They are due again at `until`."""
    taking = update(deliveries).where(deliveries.c.number.in_(numbers), deliveries.c.due_at <= now)
    taking = taking.values(due_at=until, attempts=deliveries.c.attempts + 1)
    taken = (await connection.execute(taking.returning(deliveries))).mappings()
    return sorted(taken, key=lambda event: event["number"])


async def change(connection: AsyncConnection, number: int, values: dict[str, Any]) -> None:
    undelivered = (deliveries.c.number == number) & ~deliveries.c.is_delivered
    await connection.execute(update(deliveries).where(undelivered).values(values))


async def give_up(connection: AsyncConnection, webhook: str, result: str) -> None:
    is_pending = (deliveries.c.webhook == webhook) & deliveries.c.due_at.is_not(None)
    await connection.execute(
        update(deliveries).where(is_pending).values(due_at=None, last_result=result)
    )


async def recent(
    connection: AsyncConnection, text: str | None, limit: int, offset: int
) -> tuple[Sequence[Row], int]:
    query = select(deliveries).order_by(deliveries.c.number.desc())
    query = query.where(rows.contains(text, deliveries.c.type, deliveries.c.id)) if text else query
    return await rows.page(connection, query, limit, offset)


async def is_announced(connection: AsyncConnection, subject: str, until: float | None) -> bool:
    return bool(
        await rows.first(connection, select(announcements).filter_by(subject=subject, until=until))
    )


async def announced_until(connection: AsyncConnection, subject: str) -> float:
    return await connection.scalar(select(announcements.c.until).filter_by(subject=subject)) or 0


async def announce(connection: AsyncConnection, subject: str, until: float | None) -> bool:
    """Marks a subject as announced. False if it already was. Needs the admin write lock."""
    if await is_announced(connection, subject, until):
        return False
    statement = upsert(connection.dialect, announcements).values(subject=subject, until=until)
    await connection.execute(
        statement.on_conflict_do_update(index_elements=["subject"], set_={"until": until})
    )
    return True


async def extend(connection: AsyncConnection, subject: str, until: float) -> None:
    """Marks a subject as announced until that time, or leaves a later one in place."""
    statement = upsert(connection.dialect, announcements).values(subject=subject, until=until)
    await connection.execute(
        statement.on_conflict_do_update(
            index_elements=["subject"], set_={"until": until}, where=announcements.c.until < until
        )
    )


async def retract(connection: AsyncConnection, subject: str, ended_by: float | None = None) -> bool:
    statement = delete(announcements).filter_by(subject=subject)
    if ended_by is not None:
        statement = statement.where(announcements.c.until <= ended_by)
    return bool((await connection.execute(statement)).rowcount)


async def keys_to_announce(
    connection: AsyncConnection, now: float, within: float, limit: int
) -> Sequence[Row]:
    """Returns the keys that expire within that time, unless their date has been announced."""
    is_known = exists().where(
        announcements.c.subject == EXPIRING + keys.c.id, announcements.c.until == keys.c.expires_at
    )
    is_soon = (keys.c.expires_at <= now + within) & (key_store.status_at(now) == "active")
    query = select(keys.c.id, keys.c.expires_at).where(is_soon, ~is_known)
    return await rows.every(connection, query.limit(limit))
