"""Finds who or what has used the most: by cost, and then by volume."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import nsmallest
from typing import Any

from sqlalchemy import ColumnElement, Double, cast, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows, usage
from admin_api.store.rows import Row
from admin_api.store.usage import Selection, presented
from gateway.backends.sql.ledger import sum_of
from gateway.backends.sql.tables import ALL_TIME, COUNTS, keys, usage_totals
from gateway.domain.times import DAY

_CANDIDATES = 1000

_total = usage_totals.c
_WEIGHTS = _total.cost, _total.input_tokens + _total.output_tokens, _total.requests
_IS_OF_A_KEY = _total.kind == "key"


async def by_each(
    connection: AsyncConnection, dimensions: Sequence[str], selection: Selection, limit: int
) -> dict[str, Sequence[Row]]:
    """For each dimension, returns the first rows that `usage.grouped` has for it."""
    if selection.equal:
        return await _in_one_pass(connection, dimensions, selection, limit)
    first_day, part_of_a_day = divmod(int(selection.since), DAY)
    return {
        name: await _top_keys(connection, first_day, limit)
        if name == "key" and not (part_of_a_day or selection.until)
        else (await usage.grouped(connection, [name], selection, limit))[0]
        for name in dimensions
    }


async def _in_one_pass(
    connection: AsyncConnection, dimensions: Sequence[str], selection: Selection, limit: int
) -> dict[str, Sequence[Row]]:
    """A narrowed report has no totals to read, so the hourly rows are read only once."""
    sums = {name: defaultdict[tuple[Any, Any], Counter[str]](Counter) for name in dimensions}
    async for batch in usage.in_batches(connection, dimensions, selection):
        for row in batch:
            counts = {count: row[count] for count in COUNTS}
            for name, by_label in sums.items():
                by_label[row.get(f"{name}_id"), row[name]].update(counts)

    def place(group: tuple[tuple[Any, Any], Counter[str]]) -> tuple[Any, ...]:
        (id, label), used = group
        tokens = used["input_tokens"] + used["output_tokens"]
        return -used["cost"], -tokens, -used["requests"], id or label or ""

    return {
        name: [
            presented({**used, name: label} | ({f"{name}_id": id} if id else {}))
            for (id, label), used in nsmallest(limit, by_label.items(), key=place)
        ]
        for name, by_label in sums.items()
    }


async def _top_keys(connection: AsyncConnection, first_day: int, limit: int) -> Sequence[Row]:
    """Sums the days of only the keys that have used the most ever, if that is enough to know."""
    ever = select(_total.subject, *_WEIGHTS).where(_IS_OF_A_KEY, _total.day == ALL_TIME)
    ever = ever.order_by(*(weight.desc() for weight in _WEIGHTS)).limit(_CANDIDATES + 1)
    candidates = (await connection.execute(ever)).all()
    is_recent = _total.day >= first_day
    leaders = await _ranked(connection, limit, is_recent, _is_among(candidates[:_CANDIDATES]))
    # No other key has used more lately than the first one left out has ever used.
    left_out = candidates[_CANDIDATES:]
    if left_out and (len(leaders) < limit or leaders[-1][1:] < left_out[0][1:]):
        # This keeps SQLite from the index by day, after which it would sort all the rows.
        day = _total.day + 0 if connection.dialect.name == "sqlite" else _total.day
        leaders = await _ranked(connection, limit, day >= first_day)
    name = select(keys.c.name).where(keys.c.id == _total.subject).label("key")
    query = select(
        _total.subject.label("key_id"), name, *(sum_of(_total[count]) for count in COUNTS)
    )
    query = query.where(_IS_OF_A_KEY, is_recent, _is_among(leaders)).group_by(_total.subject)
    by_id = {row["key_id"]: presented(row) for row in await rows.every(connection, query)}
    return [by_id[leader[0]] for leader in leaders]


async def _ranked(
    connection: AsyncConnection, limit: int, *conditions: ColumnElement[bool]
) -> Sequence[Any]:
    sums = [func.sum(cast(weight, Double)) for weight in _WEIGHTS]  # quicker than exact ones
    query = select(_total.subject, *sums).where(_IS_OF_A_KEY, *conditions).group_by(_total.subject)
    query = query.order_by(*(weight.desc() for weight in sums), _total.subject).limit(limit)
    return (await connection.execute(query)).all()


def _is_among(found: Sequence[Any]) -> ColumnElement[bool]:
    return _total.subject.in_([row[0] for row in found]) & (_total.label == "")
