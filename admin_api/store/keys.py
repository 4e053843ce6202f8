"""Reading and writing keys."""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import ColumnElement, case, delete, exists, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import people, rows
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import in_batches
from gateway.backends.sql.keys import POLICY, is_idle
from gateway.backends.sql.tables import (
    key_secrets,
    keys,
    project_members,
    projects,
    settings,
    users,
)

_HAS_COPY = exists().where(
    key_secrets.c.key_id == keys.c.id, key_secrets.c.encrypted_copy.is_not(None)
)
_OVERLAP_END = select(func.max(key_secrets.c.expires_at)).where(key_secrets.c.key_id == keys.c.id)
_MAX_SIGN_IN_AGE = select(settings.c.value["max_sign_in_age"].as_float()).where(
    settings.c.name == POLICY
)
WHOLE_KEYS = select(
    keys,
    users.c.username.label("owner"),
    users.c.email.label("owner_email"),
    users.c.scopes.label("owner_scopes"),
    users.c.disabled.label("owner_disabled"),
    users.c.signed_in_at,
    users.c.was_turned_away,
    _MAX_SIGN_IN_AGE.scalar_subquery().label("max_sign_in_age"),
    projects.c.name.label("project"),
    _HAS_COPY.label("revealable"),
    _OVERLAP_END.scalar_subquery().label("overlap_ends_at"),
).select_from(keys.join(users).outerjoin(projects))
_BRIEF = select(keys.c.id, keys.c.name, users.c.username.label("owner"), keys.c.status).join(users)
_UNENDED = keys.c.status.in_(("active", "disabled"))


def status_at(now: float) -> ColumnElement[str]:
    """The twin in SQL of `gateway.domain.keys.status_at`."""
    lapsed = (keys.c.expires_at <= now) | is_idle(now)
    return case((_UNENDED & lapsed, "expired"), else_=keys.c.status)


def is_live(now: float) -> ColumnElement[bool]:
    return status_at(now).in_(("active", "disabled"))


async def find(connection: AsyncConnection, **equal: str | int) -> Row | None:
    return await rows.first(
        connection, WHOLE_KEYS.where(*(keys.c[name] == value for name, value in equal.items()))
    )


async def count_live(connection: AsyncConnection, now: float, **equal: str | bool) -> int:
    return await rows.count(connection, select(keys.c.id).filter_by(**equal).where(is_live(now)))


async def ids(connection: AsyncConnection, **equal: str) -> list[str]:
    return list(await connection.scalars(select(keys.c.id).filter_by(**equal)))


async def identities(connection: AsyncConnection, key_ids: Sequence[str]) -> list[Row]:
    query = select(
        *(keys.c.id.label("key_id"), keys.c.name, keys.c.owner_id, users.c.username.label("owner")),
        *(keys.c.project_id, keys.c.expires_at),
    ).join(users)
    found: list[Row] = []
    for some in in_batches(key_ids):
        found += await rows.every(connection, query.where(keys.c.id.in_(some)))
    return found


async def children(connection: AsyncConnection, key_ids: Sequence[str]) -> list[str]:
    found: list[str] = []
    for some in in_batches(key_ids):
        found += await connection.scalars(select(keys.c.id).where(keys.c.parent_id.in_(some)))
    return found


async def add(connection: AsyncConnection, values: list[dict[str, Any]]) -> None:
    await connection.execute(insert(keys), values)


async def change(connection: AsyncConnection, key_id: str, values: dict[str, Any]) -> None:
    if values:
        await connection.execute(update(keys).where(keys.c.id == key_id).values(values))


async def revoke(
    connection: AsyncConnection, key_ids: Collection[str], reason: str | None
) -> list[Row]:
    """Revokes keys, and returns the earlier state of those that were not yet revoked."""
    revoked: list[Row] = []
    for some in in_batches(list(key_ids)):
        unrevoked = keys.c.id.in_(some) & (keys.c.status != "revoked")
        revoked += await rows.every(connection, _BRIEF.where(unrevoked))
        await connection.execute(
            update(keys).where(unrevoked).values(status="revoked", status_reason=reason)
        )
    return revoked


async def remove(connection: AsyncConnection, key_id: str) -> None:
    """Deletes a key. Its children pass to its parent, so revoking descendants finds them."""
    parent = await connection.scalar(select(keys.c.parent_id).where(keys.c.id == key_id))
    await connection.execute(
        update(keys).where(keys.c.parent_id == key_id).values(parent_id=parent)
    )
    await connection.execute(delete(keys).where(keys.c.id == key_id))


async def expire_unpermitted(
    connection: AsyncConnection, permission: str, reason: str, *, only_global: bool
) -> Sequence[Row]:
    lacking = select(users.c.id).where(users.c.id.not_in(people.users_with_permission(permission)))
    concerned = keys.c.owner_id.in_(lacking.correlate(None))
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
    outside = (
        keys.c.project_id.is_not(None) & ~is_member & keys.c.owner_id.not_in(exempt.correlate(None))
    )
    return await _expire(connection, outside, reason)


async def _expire(
    connection: AsyncConnection, which: ColumnElement[bool], reason: str
) -> Sequence[Row]:
    """Expires the matching keys, and returns their earlier state."""
    before = await rows.every(connection, _BRIEF.where(_UNENDED, which))
    if before:
        await connection.execute(
            update(keys).where(_UNENDED, which).values(status="expired", status_reason=reason)
        )
    return before
