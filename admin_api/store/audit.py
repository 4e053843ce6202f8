"""The audit trail."""

from typing import Any

from sqlalchemy import insert
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.tables import audit


async def append(connection: AsyncConnection, rows: list[dict[str, Any]]) -> None:
    await connection.execute(insert(audit), rows)
