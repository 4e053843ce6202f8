"""Removes rows that nothing will read again."""

from sqlalchemy import delete
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables
from gateway.backends.sql.dialects import DatabaseTime
from gateway.domain.times import DAY

# Longer than any gateway goes on serving, or retrying a batch, without the database.
_LONG_GONE = 30 * DAY


async def remove_leftovers(connection: AsyncConnection, now: float) -> None:
    for table, is_leftover in (
        (tables.logins, tables.logins.c.expires_at < now),
        (tables.invitations, tables.invitations.c.expires_at < now),
        (tables.last_refusals, tables.last_refusals.c.at < now - _LONG_GONE),
        (tables.login_attempts, tables.login_attempts.c.since < now - DAY),
        (tables.signing_keys, tables.signing_keys.c.retires_at < now - DAY),
        (tables.usage_writers, tables.usage_writers.c.written_at < now - _LONG_GONE),
        (tables.end_users, tables.end_users.c.month < now - 2 * _LONG_GONE),
        (tables.deliveries, tables.deliveries.c.created_at < now - 7 * DAY),
        (tables.announcements, tables.announcements.c.until < now - DAY),
        (tables.gateways, tables.gateways.c.lease_until < DatabaseTime() - _LONG_GONE),
    ):
        await connection.execute(delete(table).where(is_leftover))
