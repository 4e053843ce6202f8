"""Records who owns each stored response and session, and which server has it."""

from collections.abc import Collection

from sqlalchemy import delete, select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import upsert
from gateway.backends.sql.tables import handles
from gateway.domain.ports import OwnedResource


class SqlResourceRecords:
    def __init__(self, database: Database, max_per_owner: int) -> None:
        self._database = database
        self._max_per_owner = max_per_owner

    async def add(self, resource: OwnedResource) -> None:
        async def write(connection: AsyncConnection) -> None:
            row = resource._asdict()
            await connection.execute(
                upsert(connection.dialect, handles).on_conflict_do_nothing(), row
            )
            theirs = handles.c.holder_id == resource.holder_id
            newest_first = select(handles.c.number).where(theirs).order_by(handles.c.number.desc())
            first_too_old = (
                newest_first.offset(self._max_per_owner).limit(1).correlate(None).scalar_subquery()
            )
            await connection.execute(
                delete(handles).where(theirs, handles.c.number <= first_too_old)
            )

        self._database.check_not_down()
        await self._database.write(write)

    async def find(self, ids: Collection[str]) -> dict[str, OwnedResource]:
        async def read(connection: AsyncConnection) -> dict[str, OwnedResource]:
            query = select(*(handles.c[field] for field in OwnedResource._fields)).where(
                handles.c.id.in_(ids)
            )
            return {row.id: OwnedResource(*row) for row in await connection.execute(query)}

        self._database.check_not_down()
        return await self._database.read(read)
