"""Reads and writes whole tables, for export and restore."""

from collections.abc import AsyncIterator
from typing import Any

from sqlalchemy import Table, delete, exc, insert, select, text
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql import tables

# Running processes, open logins and events on their way, which a backup should not bring back,
# and the history, which is large and is kept only for a while.
_PASSING = {
    "change_counter",
    "changes",
    "gateways",
    "logins",
    "invitations",
    "device_codes",
    "last_refusals",
    "login_attempts",
    "usage_writers",
    "deliveries",
    "calls",
    "history_size",
    "running_calls",
    "key_sources",
    "usage_totals",  # which triggers build again from the usage
}
TABLES = {
    table.name: table for table in tables.metadata.sorted_tables if table.name not in _PASSING
}


class RejectedRow(Exception):
    def __init__(self, index: int) -> None:
        self.index = index


async def count_all(connection: AsyncConnection) -> int:
    return sum([await rows.count(connection, select(table)) for table in TABLES.values()])


async def read_all(connection: AsyncConnection) -> AsyncIterator[tuple[Table, Row]]:
    """Yields every row, in an order in which the rows can be inserted."""
    for table in TABLES.values():
        query = select(table).order_by(*table.primary_key).execution_options(yield_per=2000)
        async for batch in (await connection.stream(query)).mappings().partitions():
            for row in batch:
                yield table, row


async def clear(connection: AsyncConnection) -> None:
    for table in reversed(TABLES.values()):
        await connection.execute(delete(table))
    await connection.execute(delete(tables.usage_totals))  # all zero by now


async def insert_all(
    connection: AsyncConnection, table: Table, values: list[dict[str, Any]]
) -> None:
    try:
        async with connection.begin_nested():
            await connection.execute(insert(table), values)
    except exc.IntegrityError:
        for index, row in enumerate(values):  # only to find which
            try:
                await connection.execute(insert(table), row)
            except exc.IntegrityError:
                raise RejectedRow(index) from None


async def continue_numbering(connection: AsyncConnection) -> None:
    """Advances PostgreSQL's sequences past the restored rows. SQLite needs no such step."""
    if connection.dialect.name == "postgresql":
        for table, column in (("keys", "number"), ("audit", "id"), ("handles", "number")):
            sequence = f"pg_get_serial_sequence('{table}', '{column}')"
            await connection.execute(text(f"SELECT setval({sequence}, max({column})) FROM {table}"))
