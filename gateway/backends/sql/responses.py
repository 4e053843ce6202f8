"""Who made each stored response."""

from collections.abc import Collection

from sqlalchemy import delete, select
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import upsert
from gateway.backends.sql.tables import responses
from gateway.domain.errors import StoreUnavailable


class SqlResponseRecords:
    def __init__(self, database: Database, most_per_holder: int) -> None:
        self._database = database
        self._most = most_per_holder

    async def add(self, response_id: str, holder_id: str, upstream: str) -> None:
        async def write(connection: AsyncConnection) -> None:
            row = {"id": response_id, "holder_id": holder_id, "upstream": upstream}
            await connection.execute(upsert(connection, responses).on_conflict_do_nothing(), row)
            theirs = responses.c.holder_id == holder_id
            newest_first = (
                select(responses.c.number).where(theirs).order_by(responses.c.number.desc())
            )
            first_too_old = (
                newest_first.offset(self._most).limit(1).correlate(None).scalar_subquery()
            )
            await connection.execute(
                delete(responses).where(theirs, responses.c.number <= first_too_old)
            )

        self._fail_at_once_in_an_outage()
        await self._database.write(write)

    async def holders_of(self, response_ids: Collection[str]) -> dict[str, str]:
        async def read(connection: AsyncConnection) -> dict[str, str]:
            query = select(responses.c.id, responses.c.holder_id)
            rows = await connection.execute(query.where(responses.c.id.in_(response_ids)))
            return {row.id: row.holder_id for row in rows}

        self._fail_at_once_in_an_outage()
        return await self._database.read(read)

    def _fail_at_once_in_an_outage(self) -> None:
        if self._database.health.up is False:  # following changes finds out when it is back
            raise StoreUnavailable("the database is unavailable")
