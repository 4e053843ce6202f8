"""Users, groups, roles and projects, and the links between them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Column, Select, Table, delete, exists, func, insert, select, union, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import Row
from gateway.backends.sql import tables
from gateway.backends.sql.dialects import in_batches
from gateway.backends.sql.tables import (
    group_members,
    group_roles,
    role_permissions,
    user_roles,
    users,
)


class Kind(NamedTuple):
    noun: str
    table: Table
    name: Column[str]


USERS = Kind("user", users, users.c.username)
GROUPS = Kind("group", tables.groups, tables.groups.c.name)
ROLES = Kind("role", tables.roles, tables.roles.c.name)
PROJECTS = Kind("project", tables.projects, tables.projects.c.name)


class Link(NamedTuple):
    source: Column[str]
    target: Column[str]
    target_kind: Kind | None  # None where the target is a plain name


USER_ROLES = Link(user_roles.c.user_id, user_roles.c.role_id, ROLES)
USER_GROUPS = Link(group_members.c.user_id, group_members.c.group_id, GROUPS)
USER_PROJECTS = Link(
    tables.project_members.c.user_id, tables.project_members.c.project_id, PROJECTS
)
GROUP_ROLES = Link(group_roles.c.group_id, group_roles.c.role_id, ROLES)
GROUP_MEMBERS = Link(group_members.c.group_id, group_members.c.user_id, USERS)
PROJECT_MEMBERS = Link(tables.project_members.c.project_id, tables.project_members.c.user_id, USERS)
ROLE_PERMISSIONS = Link(role_permissions.c.role_id, role_permissions.c.permission, None)

_ROLES_HELD = union(
    select(user_roles.c.user_id, user_roles.c.role_id),
    select(group_members.c.user_id, group_roles.c.role_id).join(
        group_roles, group_roles.c.group_id == group_members.c.group_id
    ),
).subquery()
_GRANTS = select(_ROLES_HELD.c.user_id).join(
    role_permissions, role_permissions.c.role_id == _ROLES_HELD.c.role_id
)


async def find(connection: AsyncConnection, kind: Kind, reference: str) -> Row | None:
    """Finds a row by id or exact name, and then by name or email in any letter case."""
    names = [kind.name, users.c.email] if kind is USERS else [kind.name]
    for matches in (
        kind.table.c.id == reference,
        kind.name == reference,
        *(func.lower(name) == func.lower(reference) for name in names),
    ):
        if row := await rows.first(connection, select(kind.table).where(matches)):
            return row
    return None


async def find_by_subject(connection: AsyncConnection, issuer: str, subject: str) -> Row | None:
    query = select(users).filter_by(oidc_issuer=issuer, oidc_subject=subject)
    return await rows.first(connection, query)


async def search(
    connection: AsyncConnection,
    kind: Kind,
    /,
    q: str | None,
    limit: int | None,
    offset: int,
    **equal: Any,
) -> tuple[Sequence[Row], int]:
    query = select(kind.table).order_by(func.lower(kind.name))
    if q:
        query = query.where(rows.contains(q, kind.name, *[users.c.email] * (kind is USERS)))
    query = query.filter_by(**{name: value for name, value in equal.items() if value is not None})
    return await rows.page(connection, query, limit, offset)


async def add(connection: AsyncConnection, kind: Kind, values: dict[str, Any]) -> None:
    await connection.execute(insert(kind.table).values(values))


async def change(connection: AsyncConnection, kind: Kind, id: str, values: dict[str, Any]) -> None:
    if values:
        await connection.execute(update(kind.table).where(kind.table.c.id == id).values(values))


async def remove(connection: AsyncConnection, kind: Kind, id: str) -> None:
    await connection.execute(delete(kind.table).where(kind.table.c.id == id))


async def linked_names(
    connection: AsyncConnection, link: Link, ids: Collection[str]
) -> defaultdict[str, list[str]]:
    query = select(link.source, link.target)
    if kind := link.target_kind:
        query = select(link.source, kind.name).join(kind.table, kind.table.c.id == link.target)
    return await _grouped(connection, query, link.source, ids)


async def linked_ids(connection: AsyncConnection, link: Link, id: str) -> set[str]:
    return set(await connection.scalars(select(link.target).where(link.source == id)))


async def set_links(
    connection: AsyncConnection, link: Link, id: str, targets: Iterable[str]
) -> None:
    await connection.execute(delete(link.source.table).where(link.source == id))
    if pairs := [{link.source.name: id, link.target.name: target} for target in set(targets)]:
        await connection.execute(insert(link.source.table), pairs)


async def permissions_of(
    connection: AsyncConnection, user_ids: Collection[str]
) -> defaultdict[str, list[str]]:
    query = _GRANTS.add_columns(role_permissions.c.permission).distinct()
    return await _grouped(connection, query, _ROLES_HELD.c.user_id, user_ids)


def users_with_permission(*permissions: str) -> Select[str]:
    """Selects the users who have any of these permissions, directly or through a group."""
    return _GRANTS.where(role_permissions.c.permission.in_(permissions))


async def users_with_role(connection: AsyncConnection, role_id: str) -> set[str]:
    return set(
        await connection.scalars(
            select(_ROLES_HELD.c.user_id).where(_ROLES_HELD.c.role_id == role_id)
        )
    )


async def members_with_permission(
    connection: AsyncConnection, project_id: str, permission: str
) -> list[str]:
    members = select(PROJECT_MEMBERS.target).where(PROJECT_MEMBERS.source == project_id)
    query = select(users.c.username).where(
        users.c.id.in_(members), users.c.id.in_(users_with_permission(permission))
    )
    return sorted(await connection.scalars(query))


async def any_user_holds(connection: AsyncConnection, *permissions: str, **equal: Any) -> bool:
    query = (
        select(users.c.id)
        .filter_by(**equal)
        .where(users.c.id.in_(users_with_permission(*permissions)))
    )
    return await connection.scalar(query.limit(1)) is not None


async def _grouped(
    connection: AsyncConnection, query: Select[*tuple[Any, ...]], source: Any, ids: Collection[str]
) -> defaultdict[str, list[str]]:
    grouped: defaultdict[str, list[str]] = defaultdict(list)
    for some in in_batches(list(ids)):
        for id, name in sorted(await connection.execute(query.where(source.in_(some)))):
            grouped[id].append(name)
    return grouped


async def any_role_has_limits(connection: AsyncConnection) -> bool:
    return bool(await connection.scalar(select(exists().where(rows.has_limits(tables.roles)))))
