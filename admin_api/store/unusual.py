"""Finds keys whose use has changed: a new network, or far more in a day than before."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Double, FromClause, cast, exists, func, literal, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import Instant, instant_at
from gateway.backends.sql.tables import announcements, key_sources, keys, usage_totals
from gateway.domain.times import DAY

WEEK_DAYS = 7
_AT_A_TIME = 500


def subject_for(reason: str, key_id: Any) -> Any:
    return f"key.unusual:{reason}:" + key_id


async def new_networks(connection: AsyncConnection, since: float) -> Sequence[Row]:
    """Networks first seen since then, but not while their key was young or had been announced."""
    source, other = key_sources.c, key_sources.alias().c
    is_network = source.kind == "network"
    has_another = exists().where(
        other.key_id == source.key_id, other.kind == "network", other.first_at < source.first_at
    )
    was_seen = has_another.where(other.name == source.name)  # under an earlier owner
    # A key that was in use with no network on record had one before the history began.
    day, total = int(since // DAY), usage_totals.c
    counted = select(func.sum(total.requests + total.refusals)).where(
        *_is_of(usage_totals, source.key_id), total.day >= day
    )
    recorded = select(func.sum(other.calls)).where(
        other.key_id == source.key_id, other.kind == "network"
    )
    was_in_use = exists().where(*_last_week(usage_totals, source.key_id, day)) | (
        func.coalesce(counted.scalar_subquery(), 0) > recorded.scalar_subquery()
    )
    first_at = instant_at(connection.dialect, source.first_at)
    week_before = instant_at(connection.dialect, source.first_at - WEEK_DAYS * DAY)
    query = select(source.key_id, source.name.label("network"), source.first_at).where(
        is_network,
        source.first_at >= since,
        source.name.contains("/"),
        exists().where(keys.c.id == source.key_id, keys.c.created_at <= week_before),
        ~was_seen,
        has_another | ~was_in_use,
        ~_is_announced("new_network", source.key_id, first_at),
    )
    return await rows.every(connection, query.order_by(source.first_at).limit(_AT_A_TIME))


async def spikes(
    connection: AsyncConnection, now: float, factor: int, floors: Mapping[str, int]
) -> Sequence[Row]:
    """Keys whose day is over a floor, and over `factor` times their busiest of the week before."""
    day, earlier = int(now // DAY), usage_totals.alias()
    today = usage_totals.c
    amounts, columns, tests = _amounts(usage_totals), [], []
    for unit, amount in _amounts(earlier).items():
        busiest_day = select(func.coalesce(func.max(amount), 0))
        usual = busiest_day.where(*_last_week(earlier, today.subject, day)).scalar_subquery()
        columns += [amounts[unit].label(unit), usual.label(f"usual_{unit}")]
        is_far_above = cast(amounts[unit], Double) > factor * cast(usual, Double)
        tests.append((amounts[unit] >= floors[unit]) & is_far_above)
    query = select(today.subject.label("key_id"), *columns).where(
        today.kind == "key",
        today.day == day,
        or_(*tests),
        exists().where(keys.c.id == today.subject, keys.c.created_at <= now - WEEK_DAYS * DAY),
        ~_is_announced("spike", today.subject, literal(now, Instant)),
    )
    return await rows.every(connection, query.limit(_AT_A_TIME))


def _amounts(totals: FromClause) -> dict[str, ColumnElement[Any]]:
    total = totals.c
    tokens = total.input_tokens + total.output_tokens
    return {"requests": total.requests, "tokens": tokens, "cost": total.cost}


def _is_of(totals: FromClause, key_id: Any) -> list[ColumnElement[bool]]:
    return [totals.c.kind == "key", totals.c.subject == key_id, totals.c.label == ""]


def _last_week(totals: FromClause, key_id: Any, day: int) -> list[ColumnElement[bool]]:
    return [*_is_of(totals, key_id), totals.c.day.between(day - WEEK_DAYS, day - 1)]


def _is_announced(reason: str, key_id: Any, at: Any) -> ColumnElement[bool]:
    is_its = announcements.c.subject == subject_for(reason, key_id)
    return exists().where(is_its, announcements.c.until > at)
