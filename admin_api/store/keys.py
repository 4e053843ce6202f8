"""Keys."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Select,
    case,
    delete,
    exists,
    func,
    insert,
    literal,
    or_,
    select,
    update,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import people, rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import DayOf, Instant, in_batches
from gateway.backends.sql.keys import is_idle
from gateway.backends.sql.tables import key_secrets, keys, project_members, projects, usage, users
from gateway.domain.months import month_at
from gateway.domain.times import DAY

_HAS_COPY = exists().where(
    key_secrets.c.key_id == keys.c.id, key_secrets.c.encrypted_copy.is_not(None)
)
_OVERLAP_END = select(func.max(key_secrets.c.expires_at)).where(key_secrets.c.key_id == keys.c.id)
_KEYS = select(
    keys,
    users.c.username.label("owner"),
    users.c.email.label("owner_email"),
    users.c.scopes.label("owner_scopes"),
    projects.c.name.label("project"),
    _HAS_COPY.label("revealable"),
    _OVERLAP_END.scalar_subquery().label("overlap_ends_at"),
).select_from(keys.join(users).outerjoin(projects))
_BRIEF = select(keys.c.id, keys.c.name, keys.c.status)
_UNENDED = keys.c.status.in_(("active", "disabled"))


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


def status_at(now: float) -> ColumnElement[str]:
    """The twin in SQL of `gateway.domain.keys.status_at`."""
    lapsed = (keys.c.expires_at <= now) | is_idle(now)
    return case((_UNENDED & lapsed, "expired"), else_=keys.c.status)


def is_live(now: float) -> ColumnElement[bool]:
    return status_at(now).in_(("active", "disabled"))


async def find(connection: AsyncConnection, **equal: str | int) -> Row | None:
    return await rows.first(
        connection, _KEYS.where(*(keys.c[name] == it for name, it in equal.items()))
    )


async def search(
    connection: AsyncConnection, wanted: Filter, now: float, limit: int | None, offset: int
) -> tuple[Sequence[Row], int]:
    matching = select(keys.c.number).where(*_conditions(wanted, now))
    if wanted.q:
        matching = matching.where(await _found_by(connection, wanted.q))
    # Only the page is joined to its owners and projects.
    numbers = matching.order_by(keys.c.number.desc()).limit(limit).offset(offset).subquery()
    page = _KEYS.join(numbers, numbers.c.number == keys.c.number).order_by(keys.c.number.desc())
    found = await rows.every(connection, page)
    is_last_page = (limit is None or len(found) < limit) and (found or not offset)
    return found, offset + len(found) if is_last_page else await rows.count(connection, matching)


async def count_live(connection: AsyncConnection, now: float, **equal: str) -> int:
    return await rows.count(connection, select(keys.c.id).filter_by(**equal).where(is_live(now)))


async def ids(connection: AsyncConnection, **equal: str) -> list[str]:
    return list(await connection.scalars(select(keys.c.id).filter_by(**equal)))


async def descendants(connection: AsyncConnection, key_id: str, owner_id: str | None) -> list[str]:
    tree = select(keys.c.id, keys.c.owner_id).where(keys.c.parent_id == key_id).cte(recursive=True)
    tree = tree.union(select(keys.c.id, keys.c.owner_id).where(keys.c.parent_id == tree.c.id))
    query = select(tree.c.id)
    return list(
        await connection.scalars(query.where(tree.c.owner_id == owner_id) if owner_id else query)
    )


async def add(connection: AsyncConnection, values: list[dict[str, Any]]) -> None:
    await connection.execute(insert(keys), values)


async def change(connection: AsyncConnection, key_id: str, values: dict[str, Any]) -> None:
    if values:
        await connection.execute(update(keys).where(keys.c.id == key_id).values(values))


async def revoke(
    connection: AsyncConnection, key_ids: Collection[str], reason: str | None
) -> list[Row]:
    """Returns those that were not revoked already, as they were."""
    revoked: list[Row] = []
    for some in in_batches(list(key_ids)):
        unrevoked = keys.c.id.in_(some) & (keys.c.status != "revoked")
        revoked += await rows.every(connection, _BRIEF.where(unrevoked))
        await connection.execute(
            update(keys).where(unrevoked).values(status="revoked", status_reason=reason)
        )
    return revoked


async def remove(connection: AsyncConnection, key_id: str) -> None:
    """Its children pass to its parent, so that revoking a line of keys still finds them."""
    parent = await connection.scalar(select(keys.c.parent_id).where(keys.c.id == key_id))
    await connection.execute(
        update(keys).where(keys.c.parent_id == key_id).values(parent_id=parent)
    )
    await connection.execute(delete(keys).where(keys.c.id == key_id))


async def expire_unpermitted(
    connection: AsyncConnection, permission: str, reason: str, *, only_global: bool
) -> Sequence[Row]:
    lacking = select(users.c.id).where(users.c.id.not_in(people.holders_of(permission)))
    concerned = keys.c.owner_id.in_(lacking)
    return await _expire(
        connection, concerned & keys.c.project_id.is_(None) if only_global else concerned, reason
    )


async def expire_outsiders(
    connection: AsyncConnection, exempt_username: str, reason: str
) -> Sequence[Row]:
    is_member = exists().where(
        project_members.c.project_id == keys.c.project_id,
        project_members.c.user_id == keys.c.owner_id,
    )
    exempt = select(users.c.id).where(users.c.username == exempt_username)
    outside = keys.c.project_id.is_not(None) & ~is_member & keys.c.owner_id.not_in(exempt)
    return await _expire(connection, outside, reason)


async def _expire(
    connection: AsyncConnection, which: ColumnElement[bool], reason: str
) -> Sequence[Row]:
    """Returns them as they were."""
    before = await rows.every(connection, _BRIEF.where(_UNENDED, which))
    if before:
        await connection.execute(
            update(keys).where(_UNENDED, which).values(status="expired", status_reason=reason)
        )
    return before


def _conditions(wanted: Filter, now: float) -> list[ColumnElement[bool]]:
    equal = ("name", "environment", "owner_id", "project_id")
    conditions = [
        keys.c[it] == getattr(wanted, it) for it in equal if getattr(wanted, it) is not None
    ]
    if wanted.owner_like:
        conditions.append(keys.c.owner_id.in_(_owners_like(wanted.owner_like)))
    if wanted.status:
        conditions.append(status_at(now) == wanted.status)
    if wanted.expiring_within_days is not None:
        then = now + wanted.expiring_within_days * DAY
        conditions += [is_live(now), (keys.c.expires_at <= then) | is_idle(then)]
    if wanted.unused_for_days is not None:
        since = literal(max(0.0, now - wanted.unused_for_days * DAY), Instant)
        conditions += [is_live(now), func.coalesce(keys.c.last_used_at, keys.c.created_at) <= since]
    if wanted.quota_share is not None:
        conditions += [is_live(now), _has_used(wanted.quota_share, now)]
    return conditions


async def _found_by(connection: AsyncConnection, text: str) -> ColumnElement[bool]:
    """Tests that cannot pass are left out, so that the search index usually serves alone."""
    pattern = "%" + re.sub(r"[/%_]", r"/\g<0>", text) + "%"
    tests = [
        func.lower(keys.c.name).like(func.lower(pattern), escape="/"),  # faster than ILIKE
        keys.c.last4 == text.rpartition("…")[2],
    ]
    if await connection.scalar(select(exists().where(keys.c.id == text))):
        tests.append(keys.c.id == text)
    if await connection.scalar(select(_owners_like(text).exists())):
        tests.append(keys.c.owner_id.in_(_owners_like(text)))
    return or_(*tests)


def _owners_like(text: str) -> Select[str]:
    return select(users.c.id).where(rows.contains(text, users.c.username, users.c.email))


def _has_used(share: float, now: float) -> ColumnElement[bool]:
    """At least this share of a monthly limit."""
    starts = {
        f"{day:02}": literal(
            month_at(now, datetime(2000, 1, day, tzinfo=UTC).timestamp()).start, Instant
        )
        for day in range(1, 32)
    }
    this_month = usage.c.hour >= case(starts, value=func.substr(DayOf(keys.c.created_at), 9, 2))
    tests = []
    for name, amount in (
        ("requests_per_month", usage.c.requests),
        ("tokens_per_month", usage.c.input_tokens + usage.c.output_tokens),
    ):
        limit = keys.c.limits[name].as_float()
        used = select(func.coalesce(func.sum(amount), 0)).where(
            usage.c.key_id == keys.c.id, this_month
        )
        tests.append(limit.is_not(None) & (used.scalar_subquery() >= limit * share))
    return or_(*tests)
