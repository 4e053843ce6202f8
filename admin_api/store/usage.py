"""Sums of usage."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Select, Table, cast, delete, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import DayOf
from gateway.backends.sql.tables import keys, projects, usage, usage_refusals, users
from gateway.backends.sql.usage import COUNTS, add_counts
from gateway.domain.times import DAY

_DIMENSIONS: dict[str, ColumnElement[Any]] = {
    "key": usage.c.key_id,
    "owner": usage.c.owner_id,
    "project": usage.c.project_id,
    "model": usage.c.model,
    "day": DayOf(usage.c.hour).label("day"),
    "hour": usage.c.hour,
}
_NAMES = {"key": keys.c.name, "owner": users.c.username, "project": projects.c.name}


def _sum(column: ColumnElement[Any]) -> ColumnElement[int]:
    return cast(func.coalesce(func.sum(column), 0), BigInteger).label(column.key)


def _sums(since: float, until: float | None, equal: Mapping[str, str]) -> Select[*tuple[Any, ...]]:
    query = select(*(_sum(usage.c[name]) for name in COUNTS)).where(usage.c.hour >= since)
    query = query.where(*(usage.c[name] == value for name, value in equal.items()))
    return query if until is None else query.where(usage.c.hour < until)


async def totals(
    connection: AsyncConnection, since: float, until: float | None, equal: Mapping[str, str]
) -> Row:
    return (await connection.execute(_sums(since, until, equal))).mappings().one()


async def grouped(
    connection: AsyncConnection,
    by: Sequence[str],
    since: float,
    until: float | None,
    equal: Mapping[str, str],
    limit: int | None = None,
    offset: int = 0,
) -> tuple[Sequence[Row], int]:
    """In order of time if it is among the dimensions, and then heaviest first."""
    dimensions = [_DIMENSIONS[name] for name in by]
    sums = _sums(since, until, equal).add_columns(*dimensions).group_by(*dimensions).subquery()
    query = select(sums)
    for name in (it for it in by if it in _NAMES):
        table = _NAMES[name].table
        query = query.add_columns(_NAMES[name].label(name)).outerjoin_from(
            sums, table, table.c.id == sums.c[f"{name}_id"]
        )
    order = [sums.c[name] for name in by if name in ("day", "hour")]
    heaviest = (sums.c.input_tokens + sums.c.output_tokens).desc(), sums.c.requests.desc()
    query = query.order_by(*order, *heaviest, *(sums.c[str(it.key)] for it in dimensions))
    return await rows.page(connection, query, limit, offset)


async def refusals(connection: AsyncConnection, key_id: str, since: float) -> Sequence[Row]:
    row = usage_refusals.c
    query = select(row.code, _sum(row.refusals), func.max(row.hour).label("last_hour"))
    query = query.where(row.key_id == key_id, row.hour >= since).group_by(row.code)
    return await rows.every(connection, query.order_by(func.max(row.hour).desc(), row.code))


async def first_hour_after(connection: AsyncConnection, instant: float) -> float | None:
    earliest: float | None = await connection.scalar(
        select(func.min(usage.c.hour)).where(usage.c.hour > instant)
    )
    return earliest


async def roll_up(connection: AsyncConnection, midnight: float) -> None:
    """Move a day's hours into its first."""
    await _roll_up(connection, usage, COUNTS, midnight)
    await _roll_up(connection, usage_refusals, ["refusals"], midnight)


async def _roll_up(
    connection: AsyncConnection, table: Table, counts: Sequence[str], midnight: float
) -> None:
    later_that_day = (table.c.hour > midnight) & (table.c.hour < midnight + DAY)
    # What is deleted is what is added, even if a late batch is being written meanwhile.
    moved = await connection.execute(delete(table).where(later_that_day).returning(table))
    merged: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in moved.mappings():
        day = {**row, "hour": midnight}
        identity = tuple(day[name] for name in table.primary_key.columns.keys())  # noqa: SIM118
        if earlier := merged.get(identity):
            day.update({name: day[name] + earlier[name] for name in counts})
        merged[identity] = day
    await add_counts(connection, table, [tuple(it.values()) for it in merged.values()], counts)
