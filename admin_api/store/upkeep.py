"""Removes rows that nothing will read again, and keeps the query planner informed."""

from sqlalchemy import delete, select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables
from gateway.backends.sql.dialects import DatabaseTime
from gateway.domain.keys import token_ids_from
from gateway.domain.times import DAY, HOUR

# Longer than any gateway goes on serving, or retrying a batch, without the database.
_LONG_GONE = 30 * DAY
_SMALL_TABLE = 10_000  # rows


async def remove_leftovers(connection: AsyncConnection, now: float) -> None:
    expired_tokens = token_ids_from(0), token_ids_from(now - HOUR)
    for table, is_leftover in (
        (tables.logins, tables.logins.c.expires_at < now),
        (tables.invitations, tables.invitations.c.expires_at < now),
        (tables.device_codes, tables.device_codes.c.expires_at < now - HOUR),
        (tables.model_totals, tables.model_totals.c.subject.between(*expired_tokens)),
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


async def refresh_statistics(connection: AsyncConnection) -> None:
    """SQLite plans queries by statistics that it never gathers by itself, as PostgreSQL does.

    A small table gets none, or it would still be taken for small after it had grown.
    """
    if connection.dialect.name == "sqlite":
        await connection.exec_driver_sql("PRAGMA analysis_limit = 1000")  # rows for each index
        for table in tables.metadata.sorted_tables:
            if await connection.scalar(select(1).select_from(table).offset(_SMALL_TABLE).limit(1)):
                await connection.exec_driver_sql(f'ANALYZE "{table.name}"')
