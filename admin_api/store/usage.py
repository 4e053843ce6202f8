"""Sums of usage."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    FromClause,
    Table,
    Text,
    cast,
    delete,
    func,
    literal_column,
    select,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.dialects import DayOf
from admin_api.store.rows import Row
from gateway.backends.sql import ledger, tables
from gateway.backends.sql.tables import keys, projects, usage, usage_parts, usage_refusals, users
from gateway.backends.sql.usage import COUNTS, add_counts
from gateway.domain.money import UNIT
from gateway.domain.times import DAY

_NAMES = {"key": keys.c.name, "owner": users.c.username, "project": projects.c.name}
_EMPTY = literal_column("''", Text)
_LABELS = {"key": usage.c.key_id, "owner": usage.c.owner_id, "project": usage_parts.c.project_id}


def _dimension(source: FromClause, name: str) -> ColumnElement[Any]:
    if name == "day":
        return DayOf(source.c.hour).label("day")
    column = source.c[_column_of(name)]
    is_optional = column.name in ledger.OF_PARTS
    return func.nullif(func.trim(column), _EMPTY).label(column.name) if is_optional else column


def _column_of(dimension: str) -> str:
    return f"{dimension}_id" if dimension in _NAMES else dimension


def _presented(sums: Row) -> Row:
    unpriced = sums["requests"] - sums["costed_requests"]
    return {**sums, "cost": sums["cost"] / UNIT, "unpriced_requests": unpriced}


async def totals(
    connection: AsyncConnection, since: float, until: float | None, equal: Mapping[str, str]
) -> Row:
    return _presented(await ledger.totals(connection, since, until, equal))


async def grouped(
    connection: AsyncConnection,
    by: Sequence[str],
    since: float,
    until: float | None,
    equal: Mapping[str, str],
    limit: int | None = None,
    offset: int = 0,
) -> tuple[Sequence[Row], int]:
    """Sums usage by dimensions, ordered by time if that is one, then by cost and by volume."""
    source = ledger.usage_rows([*map(_column_of, by), *equal])
    dimensions = [_dimension(source, name) for name in by]
    groups = ledger.sums(source, since, until, equal).add_columns(*dimensions).group_by(*dimensions)
    if source is not usage:  # nothing may be left of a row but its parts
        groups = groups.having(func.sum(source.c.requests + source.c.refusals) > 0)
    query = select(sums := groups.subquery())
    for name in (name for name in by if name in _NAMES):
        table = _NAMES[name].table
        query = query.add_columns(_NAMES[name].label(name)).outerjoin_from(
            sums, table, table.c.id == sums.c[f"{name}_id"]
        )
    order = [sums.c[name] for name in by if name in ("day", "hour")]
    weights = sums.c.cost, sums.c.input_tokens + sums.c.output_tokens, sums.c.requests
    ties = (sums.c[str(dimension.key)] for dimension in dimensions)
    query = query.order_by(*order, *(weight.desc() for weight in weights), *ties)
    found, total = await rows.page(connection, query, limit, offset)
    return list(map(_presented, found)), total


async def of_limited(
    connection: AsyncConnection, kind: str, since: float
) -> dict[str, Sequence[int]]:
    """Returns the requests, tokens and cost of each key, user or project that has limits."""
    label, table = _LABELS[kind], _NAMES[kind].table
    counts = label.table.c
    amounts = counts.requests, counts.input_tokens + counts.output_tokens, counts.cost
    query = select(label, *(cast(func.sum(amount), BigInteger) for amount in amounts))
    query = query.join(table, table.c.id == label).group_by(label)
    query = query.where(counts.hour >= since, cast(table.c.limits, Text) != "{}")
    return {id: used for id, *used in await connection.execute(query)}


async def refusals(connection: AsyncConnection, since: float, **equal: str) -> Sequence[Row]:
    row = usage_refusals.c
    query = select(row.code, ledger.sum_of(row.refusals), func.max(row.hour).label("last_hour"))
    query = query.filter_by(**equal).where(row.hour >= since).group_by(row.code)
    return await rows.every(connection, query.order_by(func.max(row.hour).desc(), row.code))


async def most_refused(connection: AsyncConnection, since: float, limit: int) -> Sequence[Row]:
    """For each code, the keys that got it most often."""
    row = usage_refusals.c
    order = func.sum(row.refusals).desc(), row.key_id
    place = func.row_number().over(partition_by=row.code, order_by=order)
    ranked = (
        select(row.code, row.key_id, ledger.sum_of(row.refusals), place.label("place"))
        .where(row.hour >= since)
        .group_by(row.code, row.key_id)
        .subquery()
    )
    query = select(ranked, keys.c.name).outerjoin(keys, keys.c.id == ranked.c.key_id)
    return await rows.every(connection, query.where(ranked.c.place <= limit).order_by("place"))


async def last_refusals(connection: AsyncConnection, key_id: str) -> dict[str, Row]:
    query = select(tables.last_refusals).filter_by(key_id=key_id)
    return {row["code"]: row for row in await rows.every(connection, query)}


async def first_hour_after(connection: AsyncConnection, instant: float) -> float | None:
    earliest: float | None = await connection.scalar(
        select(func.min(usage.c.hour)).where(usage.c.hour > instant)
    )
    return earliest


async def roll_up(connection: AsyncConnection, midnight: float) -> None:
    """Merges a day's hourly rows into the row of its first hour."""
    await _roll_up(connection, usage, COUNTS, midnight)
    await _roll_up(connection, usage_parts, COUNTS, midnight)
    await _roll_up(connection, usage_refusals, ["refusals"], midnight)


async def _roll_up(
    connection: AsyncConnection, table: Table, counts: Sequence[str], midnight: float
) -> None:
    later_that_day = (table.c.hour > midnight) & (table.c.hour < midnight + DAY)
    # What is deleted is what is added, even if a late batch is being written meanwhile.
    moved = await connection.execute(delete(table).where(later_that_day).returning(table))
    index = table.c.keys().index("hour")
    rows = [(*row[:index], midnight, *row[index + 1 :]) for row in moved]
    await add_counts(connection, table, rows, counts)
