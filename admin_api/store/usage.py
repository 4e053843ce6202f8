"""Sums of usage."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    Select,
    Table,
    Text,
    and_,
    cast,
    delete,
    func,
    literal,
    select,
    union_all,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import DayOf
from gateway.backends.sql.tables import keys, projects, usage, usage_parts, usage_refusals, users
from gateway.backends.sql.usage import COUNTS, add_counts
from gateway.config.schema import DEFAULT_UPSTREAM
from gateway.domain.times import DAY

_NAMES = {"key": keys.c.name, "owner": users.c.username, "project": projects.c.name}
_OF_PARTS = {"upstream": DEFAULT_UPSTREAM}  # and what a row has where no part says otherwise


def _sum(column: ColumnElement[Any]) -> ColumnElement[int]:
    return cast(func.coalesce(func.sum(column), 0), BigInteger).label(column.key)


def _source(names: Collection[str]) -> FromClause:
    """The rows of usage. If their parts are needed: each row, less its parts, and those parts."""
    if _OF_PARTS.keys().isdisjoint(names):
        return usage
    labels = [it for it in usage.c if it.name not in COUNTS]
    usual = [literal(it, Text).label(name) for name, it in _OF_PARTS.items()]
    own = [func.nullif(usage_parts.c[name], "") for name in _OF_PARTS]
    joined = usage.join(
        usage_parts, and_(*(it == usage_parts.c[it.name] for it in usage.primary_key))
    )
    return union_all(
        select(*labels, *usual, *(usage.c[it] for it in COUNTS)),
        select(*labels, *usual, *(-usage_parts.c[it] for it in COUNTS)).select_from(joined),
        select(*labels, *own, *(usage_parts.c[it] for it in COUNTS)).select_from(joined),
    ).subquery()


def _dimension(source: FromClause, name: str) -> ColumnElement[Any]:
    if name == "day":
        return DayOf(source.c.hour).label("day")
    return source.c[f"{name}_id" if name in _NAMES else name]


def _sums(
    source: FromClause, since: float, until: float | None, equal: Mapping[str, str]
) -> Select[*tuple[Any, ...]]:
    query = select(*(_sum(source.c[name]) for name in COUNTS)).where(source.c.hour >= since)
    query = query.where(*(source.c[name] == value for name, value in equal.items()))
    return query if until is None else query.where(source.c.hour < until)


async def totals(
    connection: AsyncConnection, since: float, until: float | None, equal: Mapping[str, str]
) -> Row:
    return (await connection.execute(_sums(_source(equal), since, until, equal))).mappings().one()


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
    source = _source([*by, *equal])
    dimensions = [_dimension(source, name) for name in by]
    groups = _sums(source, since, until, equal).add_columns(*dimensions).group_by(*dimensions)
    if source is not usage:  # nothing may be left of a row but its parts
        groups = groups.having(func.sum(source.c.requests + source.c.refusals) > 0)
    query = select(sums := groups.subquery())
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
    await _roll_up(connection, usage_parts, COUNTS, midnight)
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
