"""Reads the signing keys, still encrypted."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.tables import signing_keys
from gateway.domain.ports import StoredSigningKey


async def read_signing_keys(connection: AsyncConnection) -> Sequence[StoredSigningKey]:
    columns = [signing_keys.c[name] for name in StoredSigningKey._fields]
    rows = await connection.execute(select(*columns).order_by(signing_keys.c.signs_from))
    return [StoredSigningKey(*row) for row in rows]


class SqlSigningKeys:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def load(self) -> Sequence[StoredSigningKey]:
        return await self._database.read(read_signing_keys)
