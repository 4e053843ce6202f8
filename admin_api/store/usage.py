"""Sums of usage, from the daily totals where those suffice, and otherwise from the hours."""

from collections.abc import AsyncIterator, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Double,
    Subquery,
    Text,
    and_,
    cast,
    func,
    literal,
    literal_column,
    select,
    union_all,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import people, rows
from admin_api.store.dialects import DayOf, HourOf
from admin_api.store.rows import NAME_COLUMNS, Query, Row
from gateway.backends.sql import ledger, tables
from gateway.backends.sql.dialects import Instant, instant_at
from gateway.backends.sql.tables import (
    COUNTS,
    keys,
    usage,
    usage_parts,
    usage_totals,
)
from gateway.config.schema import DEFAULT_UPSTREAM
from gateway.domain.limits import PrincipalKind
from gateway.domain.money import UNIT
from gateway.domain.periods import NEVER
from gateway.domain.times import DAY

_TIMES = ("month", "day", "hour")
_EMPTY = literal_column("''", Text)
# The labels that parts have, and what a row of `usage` has where no part says otherwise.
_OF_PARTS: dict[str, ColumnElement[Any]] = {
    "project": usage.c.project_id,
    "upstream": literal(DEFAULT_UPSTREAM, Text),
    "end_user": _EMPTY,
    "tool": _EMPTY,
}
_BATCH = 1000


class Selection(NamedTuple):
    """The usage that a report covers."""

    since: float
    until: float | None
    equal: Mapping[str, str]  # by dimension, with an id for one that has a name


def presented(sums: Row) -> Row:
    unpriced = sums["requests"] - sums["costed_requests"]
    return {**sums, "cost": sums["cost"] / UNIT, "unpriced_requests": unpriced}


async def of_principal(
    connection: AsyncConnection, kind: PrincipalKind, id: str, since: float
) -> Row:
    return presented(await ledger.totals(connection, kind, id, since))


async def totals(connection: AsyncConnection, selection: Selection) -> Row:
    source = _source(connection, [], selection)
    sums = select(*(ledger.sum_of(source.c[name]) for name in COUNTS))
    return presented((await connection.execute(sums)).mappings().one())


async def grouped(
    connection: AsyncConnection,
    by: Sequence[str],
    selection: Selection,
    limit: int | None = None,
    offset: int = 0,
) -> tuple[Sequence[Row], int]:
    """Sums usage by dimensions. Returns a page of the rows, and how many there are in all."""
    groups = _groups(connection, by, selection)
    counted = select(groups, func.count().over().label("total"))
    page = counted.order_by(*_order(groups, by)).limit(limit).offset(offset).subquery()
    found = await rows.every(connection, _named(page, by))
    total = found[0]["total"] if found else offset and await rows.count(connection, select(groups))
    return list(map(presented, found)), total


async def in_batches(
    connection: AsyncConnection, by: Sequence[str], selection: Selection
) -> AsyncIterator[Sequence[Row]]:
    """Yields all the rows that `grouped` has, without holding them. They are not `presented`."""
    query = _named(_groups(connection, by, selection), by).execution_options(yield_per=_BATCH)
    async with connection.stream(query) as result:
        async for batch in result.mappings().partitions():
            yield batch


def _column_of(dimension: str) -> str:
    return f"{dimension}_id" if dimension in NAME_COLUMNS else dimension


def _named(sums: Subquery, by: Sequence[str]) -> Query:
    query = select(sums)
    for name in (name for name in by if name in NAME_COLUMNS):
        table = NAME_COLUMNS[name].table
        query = query.add_columns(NAME_COLUMNS[name].label(name))
        query = query.outerjoin_from(sums, table, table.c.id == sums.c[f"{name}_id"])
    return query.order_by(*_order(sums, by))


def _order(sums: Subquery, by: Sequence[str]) -> list[ColumnElement[Any]]:
    """By time if that is a dimension, then by cost and by volume."""
    weights = sums.c.cost, sums.c.input_tokens + sums.c.output_tokens, sums.c.requests
    times, ties = [sums.c[name] for name in by if name in _TIMES], map(_column_of, by)
    return [*times, *(weight.desc() for weight in weights), *(sums.c[name] for name in ties)]


def _groups(connection: AsyncConnection, by: Sequence[str], selection: Selection) -> Subquery:
    source = _source(connection, by, selection)

    def dimension(name: str) -> ColumnElement[Any]:
        if name == "hour":
            return HourOf(source.c.hour)
        if name == "day":
            return DayOf(source.c.hour)
        if name == "month":
            return func.substr(DayOf(source.c.hour), literal_column("1"), literal_column("7"))
        return (
            func.nullif(func.trim(source.c[name]), _EMPTY) if name in _OF_PARTS else source.c[name]
        )

    dimensions = [dimension(name).label(_column_of(name)) for name in by]
    sums = {name: ledger.sum_of(source.c[name]) for name in COUNTS}
    # Nothing may be left of a row but its parts.
    has_calls = sums["requests"] + sums["refusals"] + sums["failed_requests"] > 0
    return select(*sums.values(), *dimensions).group_by(*dimensions).having(has_calls).subquery()


def _source(connection: AsyncConnection, by: Sequence[str], selection: Selection) -> Subquery:
    """The selected rows, with their counts, their hour and a column for each dimension."""
    since, until, equal = selection
    labels, has_time = [name for name in by if name not in _TIMES], not {*by}.isdisjoint(_TIMES)
    dimensions = {*labels, *equal}
    first, end = -int(-since // DAY), int((NEVER if until is None else until) // DAY)
    # The totals keep each dimension apart from the others, and an end user only within a key.
    if len(dimensions) > 1 or "end_user" in dimensions or "hour" in by or first >= end:
        return union_all(*_from_hours(labels, has_time, selection)).subquery()
    total, kind = usage_totals.c, next(iter(dimensions), "upstream")  # of which there are fewest
    midnight = instant_at(connection.dialect, cast(total.day, Double) * DAY)
    days = select(
        *(total[name] for name in COUNTS),
        *[midnight.label("hour")] * has_time,
        *(total.subject.label(name) for name in labels),
    ).where(total.kind == kind, total.day >= max(first, 0), total.day < end)
    selects = [days.where(total.subject == equal[kind], total.label == "") if equal else days]
    if since < first * DAY:
        selects += _from_hours(labels, has_time, Selection(since, first * DAY, equal))
    if until is not None and until > end * DAY:
        selects += _from_hours(labels, has_time, Selection(end * DAY, until, equal))
    return union_all(*selects).subquery()


def _from_hours(labels: Sequence[str], has_time: bool, selection: Selection) -> Iterator[Query]:
    """Each row of `usage` and, if a part's label matters, its parts moved to their own labels."""
    since, until, equal = selection
    of_row = {"key": usage.c.key_id, "owner": usage.c.owner_id, "model": usage.c.model}
    of_part = {name: usage_parts.c[_column_of(name)] for name in _OF_PARTS}

    def selected(counts: list[Any], columns: Mapping[str, Any], hour: Any) -> Query:
        query = select(
            *(count.label(name) for count, name in zip(counts, COUNTS, strict=True)),
            *[hour.label("hour")] * has_time,
            *(columns[name].label(name) for name in labels),
        ).where(hour >= since, *(columns[name] == value for name, value in equal.items()))
        return query if until is None else query.where(hour < literal(until, Instant))

    yield selected([usage.c[name] for name in COUNTS], of_row | _OF_PARTS, usage.c.hour)
    if _OF_PARTS.keys().isdisjoint({*labels, *equal}):
        return
    # Outer joins, because SQLite then starts from the table whose labels are filtered. Left to
    # itself it may pair every row of a project with every part.
    same_row = and_(*(column == usage_parts.c[column.name] for column in usage.primary_key))
    row_first, part_first = (
        usage.outerjoin(usage_parts, same_row),
        usage_parts.outerjoin(usage, same_row),
    )
    counts = [func.coalesce(usage_parts.c[name], 0) for name in COUNTS]
    negated = selected([-count for count in counts], of_row | _OF_PARTS, usage.c.hour)
    yield negated.select_from(row_first)
    if "owner" in equal:
        yield selected(counts, of_row | of_part, usage.c.hour).select_from(row_first)
    else:
        own = of_row | of_part | {"key": usage_parts.c.key_id, "model": usage_parts.c.model}
        yield selected(counts, own, usage_parts.c.hour).select_from(part_first)


async def of_limited(
    connection: AsyncConnection, kind: str, since: float
) -> dict[str, Sequence[int]]:
    """Returns the requests, tokens and cost since a day, of each principal that may have limits."""
    total, table = usage_totals.c, NAME_COLUMNS[kind].table
    amounts = total.requests, total.input_tokens + total.output_tokens, total.cost
    query = select(total.subject, *(cast(func.sum(amount), BigInteger) for amount in amounts))
    query = query.join(table, table.c.id == total.subject).group_by(total.subject)
    query = query.where(total.kind == kind, total.day >= int(since // DAY))
    if not (kind == "owner" and await people.any_role_has_limits(connection)):
        query = query.where(rows.has_limits(table))
    return {id: used for id, *used in await connection.execute(query)}


async def refusals(connection: AsyncConnection, since: float, **equal: str) -> Sequence[Row]:
    row = tables.usage_refusals.c
    query = select(row.code, ledger.sum_of(row.refusals), func.max(row.hour).label("last_hour"))
    query = query.filter_by(**equal).where(row.hour >= since).group_by(row.code)
    return await rows.every(connection, query.order_by(func.max(row.hour).desc(), row.code))


async def most_refused(connection: AsyncConnection, since: float, limit: int) -> Sequence[Row]:
    """For each code, the keys that got it most often."""
    row = tables.usage_refusals.c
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
