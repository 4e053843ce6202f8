"""Reads the record of a key by the digest of its secret."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Column, CompoundSelect, bindparam, func, select, union
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables
from gateway.backends.sql.changes import latest_change
from gateway.backends.sql.database import Database
from gateway.backends.sql.tables import key_secrets, keys, projects, roles, usage, users
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.limits import Limits, Spent
from gateway.domain.months import month_at
from gateway.domain.times import Clock

_LOOKUP_TIMEOUT = 3.0

_KEY_BY_DIGEST = (
    select(keys, projects.c.name.label("project"), key_secrets.c.expires_at.label("secret_ends_at"))
    .select_from(key_secrets.join(keys).outerjoin(projects))
    .where(key_secrets.c.digest == bindparam("digest"))
)


class SqlKeySource:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock

    async def find(self, digest: bytes) -> KeyRecord | None:
        now = self._clock()
        return await self._database.read(lambda it: read_key(it, digest, now), _LOOKUP_TIMEOUT)


async def read_key(connection: AsyncConnection, digest: bytes, now: float) -> KeyRecord | None:
    # Read first: a record may be newer than its number says, never older.
    as_of = await latest_change(connection)
    key = (await connection.execute(_KEY_BY_DIGEST, {"digest": digest})).mappings().first()
    owner = await read_owner(connection, key["owner_id"], now) if key else None
    if key is None or owner is None:
        return None
    endings = [it for it in (key["expires_at"], key["secret_ends_at"]) if it is not None]
    return KeyRecord(
        **await _holder_fields(connection, key, usage.c.key_id, now),
        owner=owner,
        environment=key["environment"],
        status=key["status"],
        referrers=key["referrers"],
        project_id=key["project_id"],
        project=key["project"],
        expires_at=min(endings, default=None),
        read_at=now,
        as_of=as_of,
    )


async def read_owner(connection: AsyncConnection, user_id: str, now: float) -> OwnerRecord | None:
    user = (await connection.execute(select(users).where(users.c.id == user_id))).mappings().first()
    if user is None:
        return None
    granted = await connection.execute(
        select(roles.c.name, tables.role_permissions.c.permission)
        .outerjoin(tables.role_permissions)
        .where(roles.c.id.in_(_role_ids_of(user_id)))
    )
    grants = granted.all()
    return OwnerRecord(
        **await _holder_fields(connection, user, usage.c.owner_id, now),
        username=user["username"],
        email=user["email"],
        disabled=user["disabled"],
        roles=sorted({role for role, _ in grants}),
        permissions=sorted({permission for _, permission in grants if permission}),
    )


def _role_ids_of(user_id: str) -> CompoundSelect[Any]:
    direct, members, by_group = tables.user_roles, tables.group_members, tables.group_roles
    return union(
        select(direct.c.role_id).where(direct.c.user_id == user_id),
        select(by_group.c.role_id)
        .join(members, members.c.group_id == by_group.c.group_id)
        .where(members.c.user_id == user_id),
    )


async def _holder_fields(
    connection: AsyncConnection, row: Mapping[Any, Any], usage_column: Column[str], now: float
) -> dict[str, Any]:
    names = ("id", "created_at", "scopes", "models", "ip_allowlist", "limits")
    fields = {name: row[name] for name in names}
    if Limits(**row["limits"]).monthly:
        since = month_at(now, row["created_at"]).start
        sums = select(
            func.sum(usage.c.requests), func.sum(usage.c.input_tokens + usage.c.output_tokens)
        ).where(usage_column == row["id"], usage.c.hour >= since)
        requests, tokens = (await connection.execute(sums)).one()
        fields["spent"] = Spent(since, int(requests or 0), int(tokens or 0))
    return fields
