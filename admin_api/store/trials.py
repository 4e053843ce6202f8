"""Statements with which `keyturn check` tests the database's grants. They change nothing."""

from sqlalchemy import delete, false, insert, select, text, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables


async def try_creating(connection: AsyncConnection) -> None:
    """Tests that tables can be created, as `migrate` needs, and leaves nothing."""
    async with connection.begin_nested() as savepoint:
        await connection.execute(text("CREATE TABLE keyturn_trial (id integer)"))
        await savepoint.rollback()


async def try_writing(connection: AsyncConnection) -> None:
    """Fails if a table cannot be read or written, and changes nothing."""
    for table in tables.metadata.sorted_tables:
        await connection.execute(delete(table).where(false()))
        await connection.execute(
            insert(table).from_select([*table.c], select(table).where(false()))
        )
        await connection.execute(
            update(table).where(false()).values({column: column for column in table.c})
        )
