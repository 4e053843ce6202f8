"""Reads what has been used: by a key, an owner, a project or an end user."""

import asyncio
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    Select,
    Text,
    and_,
    cast,
    func,
    literal,
    select,
    union_all,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database, Work
from gateway.backends.sql.dialects import upsert
from gateway.backends.sql.tables import end_users, usage, usage_parts
from gateway.backends.sql.usage import COUNTS
from gateway.config.schema import DEFAULT_UPSTREAM
from gateway.domain.keys import KeyRecord
from gateway.domain.limits import Limits, Spent, StoredLimits
from gateway.domain.periods import month_at, span_at

T = TypeVar("T")

# The labels that parts have, and what a row has where no part says otherwise.
OF_PARTS: dict[str, ColumnElement[Any]] = {
    "project_id": usage.c.project_id,
    "upstream": literal(DEFAULT_UPSTREAM, Text).label("upstream"),
    "end_user": literal("", Text).label("end_user"),
    "tool": literal("", Text).label("tool"),
}
_PARALLEL_READS = 2  # clients cause these, so they must leave connections for keys


def usage_rows(labels: Collection[str]) -> FromClause:
    """Returns the usage rows to sum, split into their parts if the labels need that."""
    if OF_PARTS.keys().isdisjoint(labels):
        return usage
    shared = usage.c.key_id, usage.c.hour, usage.c.model, usage.c.owner_id
    usual, own = OF_PARTS.values(), [usage_parts.c[label] for label in OF_PARTS]
    is_its_part = and_(*(column == usage_parts.c[column.name] for column in usage.primary_key))
    joined = usage.join(usage_parts, is_its_part)
    return union_all(
        select(*shared, *usual, *(usage.c[count] for count in COUNTS)),
        select(*shared, *usual, *(-usage_parts.c[count] for count in COUNTS)).select_from(joined),
        select(*shared, *own, *(usage_parts.c[count] for count in COUNTS)).select_from(joined),
    ).subquery()


def sum_of(column: ColumnElement[Any]) -> ColumnElement[int]:
    return cast(func.coalesce(func.sum(column), 0), BigInteger).label(column.key)


def sums(
    rows: FromClause, since: float, until: float | None, equal: Mapping[str, str]
) -> Select[*tuple[Any, ...]]:
    query = select(*(sum_of(rows.c[name]) for name in COUNTS)).where(rows.c.hour >= since)
    query = query.where(*(rows.c[name] == value for name, value in equal.items()))
    return query if until is None else query.where(rows.c.hour < until)


async def totals(
    connection: AsyncConnection, since: float, until: float | None, equal: Mapping[str, str]
) -> dict[str, int]:
    rows = usage_parts if equal.keys() == {"key_id", "end_user"} else usage_rows(equal)
    found = await connection.execute(sums(rows, since, until, equal))
    return dict(zip(COUNTS, found.one(), strict=True))


async def read_spent(
    connection: AsyncConnection, limits: StoredLimits, created_at: float, now: float, **equal: str
) -> dict[str, Spent]:
    """Reads what has been used in each period for which the limits have a quota."""
    spent: dict[str, Spent] = {}
    for kind in Limits.of(limits).quotas:
        since = span_at(kind, now, created_at).start
        used = await totals(connection, since, None, equal)
        tokens = used["input_tokens"] + used["output_tokens"]
        spent[kind] = Spent(since, used["requests"], tokens, used["cost"])
    return spent


class SqlLedger:
    def __init__(self, database: Database, max_end_users: int) -> None:
        self._database, self._max_end_users = database, max_end_users
        self._slots = asyncio.Semaphore(_PARALLEL_READS)

    async def totals(self, key_id: str, since: float) -> dict[str, int]:
        return await self._read(
            lambda connection: totals(connection, since, None, {"key_id": key_id})
        )

    async def enrol(self, key: KeyRecord, end_user: str, now: float) -> bool:
        row = {"key_id": key.id, "month": month_at(now, key.created_at).start}
        theirs = select(func.count()).select_from(end_users).filter_by(**row)

        async def write(connection: AsyncConnection) -> bool:
            has_room = (await connection.scalar(theirs) or 0) < self._max_end_users
            if has_room:
                insert = upsert(connection.dialect, end_users).on_conflict_do_nothing()
                await connection.execute(insert, {**row, "name": end_user})
            return has_room

        if await self._read(
            lambda connection: connection.scalar(theirs.where(end_users.c.name == end_user))
        ):
            return True
        if (
            await self._read(lambda connection: connection.scalar(theirs)) or 0
        ) >= self._max_end_users:
            return False
        async with self._slots:
            return await self._database.write(write, timeout=2)

    async def spent_by(self, key: KeyRecord, end_user: str, now: float) -> dict[str, Spent]:
        whose = {"key_id": key.id, "end_user": end_user}
        return await self._read(
            lambda connection: read_spent(
                connection, key.end_user_limits, key.created_at, now, **whose
            )
        )

    async def _read(self, work: Work[T]) -> T:
        async with self._slots:
            self._database.check_not_down()
            return await self._database.read(work)
