"""Reads the record of a key by the digest of its secret."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import (
    Column,
    ColumnElement,
    CompoundSelect,
    Double,
    bindparam,
    cast,
    select,
    union,
    update,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql import tables
from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import in_batches
from gateway.backends.sql.ledger import read_spent, read_spent_on_models
from gateway.backends.sql.tables import key_secrets, keys, projects, roles, users
from gateway.domain import allowances
from gateway.domain.identities import NO_SECRET, Identity
from gateway.domain.keys import Digests, KeyRecord, OwnerRecord, Principal
from gateway.domain.limits import PrincipalKind
from gateway.domain.periods import FIRST
from gateway.domain.rule_fields import PRIORITY, RuleValues, rules_set_in
from gateway.domain.scopes import ADMIN
from gateway.domain.times import DAY, Clock

POLICY = "policy"  # its name among the settings
_LOOKUP_TIMEOUT = 3.0

_POLICY = select(tables.settings.c.value).where(tables.settings.c.name == POLICY)

_KEYS_BY_DIGEST = (
    select(
        keys,
        projects.c.name.label("project"),
        key_secrets.c.digest,
        key_secrets.c.imported_digest,
        key_secrets.c.expires_at.label("secret_ends_at"),
        # In the first statement: a record may be newer than its number says, never older.
        select(tables.change_counter.c.latest).scalar_subquery().label("as_of"),
    )
    .select_from(key_secrets.join(keys).outerjoin(projects))
    .where(key_secrets.c.digest.in_(bindparam("digests", expanding=True)))
)


def is_idle(now: float) -> ColumnElement[bool]:
    """The twin in SQL of `gateway.domain.keys.idle_until`."""
    days = keys.c.inactivity_days
    return days.is_not(None) & (keys.c.active_at + cast(days, Double) * DAY <= now)


class SqlKeySource:
    def __init__(self, database: Database, fingerprint: str, clock: Clock) -> None:
        self._database = database
        self._fingerprint = fingerprint
        self._clock = clock

    async def find(self, digests: Digests) -> KeyRecord | None:
        async def read(connection: AsyncConnection) -> tuple[Any, KeyRecord | None]:
            found = await find_secrets(connection, digests.every)
            return found, await read_record(connection, found, self._clock())

        found, record = await self._database.read(read, _LOOKUP_TIMEOUT)
        if record is not None and digests.imported is not None:
            await self._bring_up_to_date(found[0], digests)
        return record

    async def stored(self, digests: Sequence[bytes]) -> set[bytes]:
        return await self._database.read(
            lambda connection: stored_digests(connection, digests), _LOOKUP_TIMEOUT
        )

    async def identities(self) -> list[Identity]:
        has_ended = keys.c.status.in_(("revoked", "expired")) | is_idle(self._clock())
        query = select(key_secrets.c.digest, keys.c.identity, has_ended, keys.c.expires_at)
        query = query.join(keys).where(key_secrets.c.hashed_with == NO_SECRET)

        async def read(connection: AsyncConnection) -> list[Identity]:
            return [
                Identity(digest, **identity, ends_at=0 if is_over else expires_at or math.inf)
                for digest, identity, is_over, expires_at in await connection.execute(query)
                if identity
            ]

        return await self._database.read(read, _LOOKUP_TIMEOUT)

    async def mark_active(self, key_id: str, now: float) -> bool:
        mark = update(keys).where(keys.c.id == key_id, ~is_idle(now))
        mark = mark.values(active_at=now, last_used_at=now)
        had_expired = False

        async def write(connection: AsyncConnection) -> None:
            nonlocal had_expired
            had_expired = (await connection.execute(mark)).rowcount == 0

        await self._database.note(write)
        return not had_expired

    async def _bring_up_to_date(self, stored: Mapping[Any, Any], digests: Digests) -> None:
        is_old = stored["digest"] != digests.current
        if is_old or stored["imported_digest"] != digests.imported:
            renew = update(key_secrets).where(key_secrets.c.digest == stored["digest"])
            renew = renew.values(
                digest=digests.current,
                hashed_with=self._fingerprint,
                imported_digest=digests.imported,
            )
            await self._database.note(lambda connection: connection.execute(renew), wait=is_old)


async def stored_digests(
    connection: AsyncConnection,
    digests: Sequence[bytes],
    column: Column[bytes] = key_secrets.c.digest,
) -> set[bytes]:
    found: set[bytes] = set()
    for some in in_batches(digests):
        found.update(await connection.scalars(select(column).where(column.in_(some))))
    return found


async def find_secrets(
    connection: AsyncConnection, digests: list[bytes]
) -> list[Mapping[Any, Any]]:
    """The keys that have these digests, in the same order."""
    rows = (await connection.execute(_KEYS_BY_DIGEST, {"digests": digests})).mappings()
    return sorted(rows, key=lambda row: digests.index(row["digest"]))


async def read_record(
    connection: AsyncConnection, found: Sequence[Mapping[Any, Any]], now: float
) -> KeyRecord | None:
    """Builds a record from `find_secrets`' rows. If keys share a secret, a revoked one wins."""
    key = min(found, key=lambda row: row["status"] != "revoked", default=None)
    owner = await read_owner(connection, key["owner_id"], now) if key else None
    if key is None or owner is None:
        return None
    endings = [
        ending for ending in (key["expires_at"], key["secret_ends_at"]) if ending is not None
    ]
    is_calendar, project_id = owner.has_calendar_months, key["project_id"]
    project = await read_project(connection, project_id, is_calendar, now) if project_id else None
    rules = rules_set_in(key)
    # An owner may set only what the key would inherit, and an admin may have lowered that since.
    bounds = filter(None, (owner.priority_in(project), key["admin_bounds"].get("priority")))
    if not any(PRIORITY.is_within(bound, rules.get("priority")) for bound in bounds):
        rules.pop("priority", None)
    return KeyRecord(
        **await _principal_fields(connection, key, "key", rules, is_calendar, now),
        owner=owner,
        name=key["name"],
        environment=key["environment"],
        project_rules=project,
        is_login=key["is_login"],
        track_end_users=key["track_end_users"],
        status=key["status"],
        project_id=key["project_id"],
        project=key["project"],
        expires_at=min(endings, default=None),
        read_at=now,
        as_of=key["as_of"],
        active_at=key["active_at"],
    )


async def read_owner(connection: AsyncConnection, user_id: str, now: float) -> OwnerRecord | None:
    query = select(users, _POLICY.scalar_subquery().label("policy")).where(users.c.id == user_id)
    if (user := (await connection.execute(query)).mappings().first()) is None:
        return None
    is_held = roles.c.id.in_(_role_ids_of(user_id))
    query = select(roles, tables.role_permissions.c.permission, is_held.label("is_held"))
    query = query.select_from(roles.outerjoin(tables.role_permissions))
    query = query.where(is_held | (roles.c.name == allowances.DEFAULT_ROLE))
    grants = (await connection.execute(query)).mappings().all()
    by_role = {grant["name"]: rules_set_in(grant) for grant in grants if grant["is_held"]}
    permissions = {grant["permission"] for grant in grants if grant["is_held"]} - {None}
    default: RuleValues = {}
    if user["kind"] == "person" and ADMIN not in permissions:
        default = next((rules_set_in(grant) for grant in grants if not grant["is_held"]), {})
    resolved = allowances.resolve(own := rules_set_in(user), by_role, default)
    rules = own | allowances.as_rules(resolved)
    is_calendar = _starts_on_the_first(user["policy"])
    return OwnerRecord(
        **await _principal_fields(connection, user, "owner", rules, is_calendar, now),
        username=user["username"],
        email=user["email"],
        disabled=user["disabled"],
        keys_stop_at=await keys_stop_at(connection, user),
        roles=sorted(by_role),
        permissions=sorted(permissions),
        allowances=resolved,
    )


async def keys_stop_at(connection: AsyncConnection, user: Mapping[Any, Any]) -> float | None:
    """Returns when the user's keys stop, unless they sign in through the provider again."""
    if user["signed_in_at"] is None or user["was_turned_away"]:
        return user["signed_in_at"] and 1.0  # long past, by any gateway's clock
    max_age = (await connection.scalar(_POLICY) or {}).get("max_sign_in_age")
    return user["signed_in_at"] + max_age if max_age else None


async def read_principal(
    connection: AsyncConnection, kind: PrincipalKind, row: Mapping[Any, Any], now: float
) -> Principal:
    """Reads the rules and the spending of the key, user or project that has this row."""
    if kind == "owner" and (owner := await read_owner(connection, row["id"], now)):
        return owner
    terms = rules_set_in(row), await has_calendar_months(connection), now
    return Principal(**await _principal_fields(connection, row, kind, *terms))


async def has_calendar_months(connection: AsyncConnection) -> bool:
    return _starts_on_the_first(await connection.scalar(_POLICY))


def _starts_on_the_first(policy: Mapping[str, Any] | None) -> bool:
    return policy is not None and policy.get("month_starts") == "first"


async def read_project(
    connection: AsyncConnection, project_id: str, is_calendar: bool, now: float
) -> Principal | None:
    """Reads a project's rules. Returns None if it has none."""
    found = await connection.execute(select(projects).where(projects.c.id == project_id))
    row = found.mappings().first()
    if row is None or not (rules := rules_set_in(row)):
        return None
    return Principal(**await _principal_fields(connection, row, "project", rules, is_calendar, now))


def _role_ids_of(user_id: str) -> CompoundSelect[Any]:
    direct, members, by_group = tables.user_roles, tables.group_members, tables.group_roles
    return union(
        select(direct.c.role_id).where(direct.c.user_id == user_id),
        select(by_group.c.role_id)
        .join(members, members.c.group_id == by_group.c.group_id)
        .where(members.c.user_id == user_id),
    )


async def _principal_fields(
    connection: AsyncConnection,
    row: Mapping[Any, Any],
    kind: PrincipalKind,
    rules: RuleValues,
    is_calendar: bool,
    now: float,
) -> dict[str, Any]:
    id, created_at = row["id"], row["created_at"]
    anchor, model_limits = FIRST if is_calendar else created_at, rules.get("model_limits", {})
    spent = await read_spent(connection, kind, id, rules.get("limits", {}), anchor, now)
    spent |= await read_spent_on_models(connection, id, model_limits, anchor, now)
    fields = {"id": id, "created_at": created_at, "has_calendar_months": is_calendar}
    return {**fields, "rules": rules, "spent": spent}
