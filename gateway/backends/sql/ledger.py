"""Reads the stored totals of a key, an owner, a project or an end user.

Each has a total for every day and one for all time, so a period reads at most 31 rows however much
history there is. Days also serve a month that starts on any date.
"""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from sqlalchemy import BigInteger, ColumnElement, bindparam, cast, func, select, union_all
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database, Work
from gateway.backends.sql.tables import ALL_TIME, COUNTS, end_users, model_totals, usage_totals
from gateway.domain.keys import KeyRecord, TokenRecord
from gateway.domain.limits import Limits, PrincipalKind, Spent, StoredLimits, spent_name
from gateway.domain.periods import month_at, span_at
from gateway.domain.times import DAY

T = TypeVar("T")

_PARALLEL_READS = 2  # clients cause these, so they must leave connections for keys
_LAST_DAY = 2**31 - 1


def sum_of(column: ColumnElement[Any]) -> ColumnElement[int]:
    return cast(func.coalesce(func.sum(column), 0), BigInteger).label(column.key)


_TOTALS = select(*(sum_of(usage_totals.c[name]) for name in COUNTS)).where(
    *(usage_totals.c[name] == bindparam(name) for name in ("kind", "subject", "label")),
    usage_totals.c.day.between(bindparam("first"), bindparam("last")),
)


async def totals(
    connection: AsyncConnection, kind: PrincipalKind, id: str, since: float, end_user: str = ""
) -> dict[str, int]:
    """Sums usage since a midnight, or for all time if `since` is 0. An end user has a key's id."""
    first, last = (int(since // DAY), _LAST_DAY) if since else (ALL_TIME, ALL_TIME)
    whose = {"kind": kind, "subject": id, "label": end_user}
    found = await connection.execute(_TOTALS, {**whose, "first": first, "last": last})
    return dict(zip(COUNTS, found.one(), strict=True))


async def read_spent(
    connection: AsyncConnection,
    kind: PrincipalKind,
    id: str,
    limits: StoredLimits,
    month_anchor: float,
    now: float,
    end_user: str = "",
) -> dict[str, Spent]:
    """Reads what has been used in each period for which the limits have a quota."""
    spent: dict[str, Spent] = {}
    for period in Limits.of(limits).quotas:
        since = span_at(period, now, month_anchor).start
        used = await totals(connection, kind, id, since, end_user)
        tokens = used["input_tokens"] + used["output_tokens"]
        spent[period] = Spent(since, used["requests"], tokens, used["cost"])
    return spent


async def read_spent_on_models(
    connection: AsyncConnection,
    id: str,
    model_limits: Mapping[str, StoredLimits],
    month_anchor: float,
    now: float,
) -> dict[str, Spent]:
    """The same for each entry of a principal's `model_limits`, in one query."""
    starts = {
        (period, model): span_at(period, now, month_anchor).start
        for model, limits in model_limits.items()
        for period in Limits.of(limits).quotas
    }
    if not starts:
        return {}
    total, first = model_totals.c, month_at(now, month_anchor).start // DAY
    query = select(total.model, total.day, total.requests, total.tokens, total.cost)
    query = query.where(total.subject == id, total.model.in_(model_limits))
    parts = query.where(total.day == ALL_TIME), query.where(total.day >= first)
    rows = (await connection.execute(union_all(*parts))).all()
    spent = {}
    for (period, model), since in starts.items():
        days = range(since // DAY, _LAST_DAY) if since else [ALL_TIME]
        used = [counts for name, day, *counts in rows if name == model and day in days]
        spent[spent_name(period, model)] = Spent(since, *map(sum, zip(*used, strict=True)))
    return spent


class SqlLedger:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._slots = asyncio.Semaphore(_PARALLEL_READS)

    async def totals(self, key_id: str, since: float) -> dict[str, int]:
        return await self._read(lambda connection: totals(connection, "key", key_id, since))

    async def end_users_of(self, key_id: str, after: int | None, limit: int) -> Sequence[str]:
        if after is None:
            whose = {"kind": "end_user", "subject": key_id, "day": ALL_TIME}
            query = select(usage_totals.c.label).filter_by(**whose)
        else:
            query = select(end_users.c.name).filter_by(key_id=key_id).distinct()
            query = query.where(end_users.c.month > after)
        found = await self._read(lambda connection: connection.scalars(query.limit(limit)))
        return found.all()

    async def spent_by(self, key: KeyRecord, end_user: str, now: float) -> dict[str, Spent]:
        terms = key.end_user_limits, key.month_anchor, now, end_user
        return await self._read(
            lambda connection: read_spent(connection, "end_user", key.id, *terms)
        )

    async def spent_by_token(self, token: TokenRecord, now: float) -> dict[str, Spent]:
        terms = token.id, {"": token.limits}, token.month_anchor, now
        return await self._read(lambda connection: read_spent_on_models(connection, *terms))

    async def total_of_token(self, token_id: str) -> Spent:
        total = model_totals.c
        query = select(total.requests, total.tokens, total.cost)
        query = query.filter_by(subject=token_id, model="", day=ALL_TIME)
        found = await self._read(lambda connection: connection.execute(query))
        return Spent(0, *found.first() or ())

    async def _read(self, work: Work[T]) -> T:
        async with self._slots:
            self._database.check_not_down()
            return await self._database.read(work)
