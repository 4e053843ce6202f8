"""The list of keys, with its search and filters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Double, Select, case, cast, exists, func, literal, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.dialects import DayOf
from admin_api.store.keys import WHOLE_KEYS, is_live, status_at
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import Instant
from gateway.backends.sql.keys import has_calendar_months, is_idle
from gateway.backends.sql.tables import keys, usage_totals, users
from gateway.domain.limits import LIMITS
from gateway.domain.money import UNIT
from gateway.domain.periods import month_at
from gateway.domain.times import DAY


@dataclass(frozen=True, kw_only=True)
class Filter:
    q: str | None = None
    name: str | None = None
    status: str | None = None
    environment: str | None = None
    owner_id: str | None = None
    owner_like: str | None = None
    project_id: str | None = None
    expiring_within_days: float | None = None
    unused_for_days: float | None = None
    quota_share: float | None = None
    is_live: bool = False
    before_number: int | None = None


async def search(
    connection: AsyncConnection, wanted: Filter, now: float, limit: int | None, offset: int
) -> tuple[Sequence[Row], int]:
    matching = select(keys.c.number).where(*_conditions(wanted, now))
    if wanted.quota_share is not None:
        is_calendar = await has_calendar_months(connection)
        matching = matching.where(is_live(now), _has_used(wanted.quota_share, is_calendar, now))
    if wanted.q:
        matching = matching.where(await _found_by(connection, wanted.q))
    # Only the page is joined to its owners and projects.
    numbers = matching.order_by(keys.c.number.desc()).limit(limit).offset(offset).subquery()
    page = WHOLE_KEYS.join(numbers, numbers.c.number == keys.c.number).order_by(
        keys.c.number.desc()
    )
    found = await rows.every(connection, page)
    is_last_page = (limit is None or len(found) < limit) and (found or not offset)
    return found, offset + len(found) if is_last_page else await rows.count(connection, matching)


def _conditions(wanted: Filter, now: float) -> list[ColumnElement[bool]]:
    equal = ("name", "environment", "owner_id", "project_id")
    conditions = [
        keys.c[column] == getattr(wanted, column)
        for column in equal
        if getattr(wanted, column) is not None
    ]
    if wanted.owner_like:
        conditions.append(keys.c.owner_id.in_(_owners_like(wanted.owner_like)))
    if wanted.is_live:
        conditions.append(is_live(now))
    if wanted.before_number is not None:
        conditions.append(keys.c.number < wanted.before_number)
    if wanted.status:
        conditions.append(status_at(now) == wanted.status)
    if wanted.expiring_within_days is not None:
        then = now + wanted.expiring_within_days * DAY
        conditions += [is_live(now), (keys.c.expires_at <= then) | is_idle(then)]
    if wanted.unused_for_days is not None:
        since = literal(max(0.0, now - wanted.unused_for_days * DAY), Instant)
        conditions += [is_live(now), func.coalesce(keys.c.last_used_at, keys.c.created_at) <= since]
    return conditions


async def _found_by(connection: AsyncConnection, text: str) -> ColumnElement[bool]:
    """Builds the search condition. It omits tests that cannot match, so the index can serve it."""
    pattern = "%" + re.sub(r"[/%_]", r"/\g<0>", text) + "%"
    tests = [
        func.lower(keys.c.name).like(func.lower(pattern), escape="/"),  # as the index has it
        keys.c.last4 == text.rpartition("…")[2],
    ]
    if await connection.scalar(select(exists().where(keys.c.id == text))):
        tests.append(keys.c.id == text)
    if await connection.scalar(select(_owners_like(text).exists())):
        tests.append(keys.c.owner_id.in_(_owners_like(text)))
    return or_(*tests)


def _owners_like(text: str) -> Select[str]:
    return select(users.c.id).where(rows.contains(text, users.c.username, users.c.email))


def _has_used(share: float, is_calendar: bool, now: float) -> ColumnElement[bool]:
    """The condition that a key has used at least this share of a monthly limit."""
    total = usage_totals.c
    first_days = {
        f"{day:02}": month_at(now, datetime(2000, 1, day, tzinfo=UTC).timestamp()).start // DAY
        for day in range(1, 32)
    }
    first_day = case(first_days, value=func.substr(DayOf(keys.c.created_at), 9, 2))
    this_month = (
        total.kind == "key",
        total.subject == keys.c.id,
        total.label == "",
        total.day >= (first_days["01"] if is_calendar else first_day),
    )
    amounts: dict[str, ColumnElement[Any]] = {
        "requests": total.requests,
        "tokens": total.input_tokens + total.output_tokens,
        "cost": cast(total.cost, Double) / UNIT,
    }
    monthly = {
        name: amounts[unit] for name, (unit, period, *_) in LIMITS.items() if period == "month"
    }
    tests = []
    for name, amount in monthly.items():
        limit = keys.c.limits[name].as_float()
        used = select(func.coalesce(func.sum(amount), 0)).where(*this_month)
        tests.append(limit.is_not(None) & (used.scalar_subquery() >= limit * share))
    return or_(*tests)
