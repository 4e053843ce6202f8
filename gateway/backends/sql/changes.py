"""Reads the change log for a gateway, and records how far the gateway has read."""

from collections.abc import Sequence

from sqlalchemy import delete, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import DatabaseTime, upsert
from gateway.backends.sql.tables import change_counter, changes, gateways
from gateway.domain.changes import Change
from gateway.domain.rule_fields import RULES_RELEASE
from gateway.domain.upstreams import UpstreamReport

_TIMEOUT = 2.0


async def latest_change(connection: AsyncConnection) -> int:
    return int((await connection.execute(select(change_counter.c.latest))).scalar_one())


class SqlChangeLog:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def read_after(self, number: int) -> tuple[int, Sequence[Change]]:
        async def read(connection: AsyncConnection) -> tuple[int, Sequence[Change]]:
            latest = await latest_change(connection)
            if latest <= number:
                return latest, []
            unread = changes.c.number.between(number + 1, latest)
            rows = await connection.execute(select(changes).where(unread).order_by("number"))
            return latest, [Change(*row) for row in rows]

        return await self._database.read(read, _TIMEOUT)

    async def check_in(self, gateway_id: str, applied: int, lease: float) -> None:
        state = {
            "applied": applied,
            "lease_until": DatabaseTime() + lease,
            "knows_rules": RULES_RELEASE,
        }

        async def write(connection: AsyncConnection) -> None:
            insert = upsert(connection.dialect, gateways).values(id=gateway_id, **state)
            await connection.execute(
                insert.on_conflict_do_update(index_elements=["id"], set_=state)
            )

        await self._database.write(write, _TIMEOUT)

    async def report(self, gateway_id: str, upstreams: Sequence[UpstreamReport]) -> None:
        statement = update(gateways).where(gateways.c.id == gateway_id)
        statement = statement.values(upstreams=upstreams, reported_at=DatabaseTime())
        await self._database.write(lambda connection: connection.execute(statement))

    async def sign_off(self, gateway_id: str) -> None:
        statement = delete(gateways).where(gateways.c.id == gateway_id)
        await self._database.write(lambda connection: connection.execute(statement), _TIMEOUT)
