"""The audit trail."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Text, cast, insert, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.dialects import NameIn
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import in_batches
from gateway.backends.sql.tables import audit


async def append(connection: AsyncConnection, entries: list[dict[str, Any]]) -> None:
    await connection.execute(insert(audit), entries)


async def entries(
    connection: AsyncConnection, column: str, values: Sequence[str], actions: Sequence[str]
) -> list[Row]:
    found: list[Row] = []
    for some in in_batches(values):
        query = select(audit).where(audit.c[column].in_(some), audit.c.action.in_(actions))
        found += await rows.every(connection, query)
    return found


async def search(
    connection: AsyncConnection,
    *,
    q: str | None,
    actor: str | None,
    action: str | None,
    target: str | None,
    since: float | None,
    until: float | None,
    limit: int,
    offset: int,
) -> tuple[Sequence[Row], int]:
    entry, query = audit.c, select(audit).order_by(audit.c.id.desc())
    if q:
        snapshots = cast(entry.before, Text), cast(entry.after, Text)
        # A change records only what changed, so a name is found in the target's other entries.
        other = audit.alias()
        names = NameIn(other.c.before), NameIn(other.c.after)
        named = select(other.c.target_id).where(rows.contains(q, *names))
        query = query.where(
            rows.contains(q, entry.actor, entry.action, entry.target_id, *snapshots)
            | entry.target_id.in_(named)
        )
    if actor:
        query = query.where(
            (entry.actor == actor) | (entry.actor_id == actor) | (entry.actor_key_id == actor)
        )
    if action:
        query = query.where(
            (entry.action == action) | entry.action.startswith(action + ".", autoescape=True)
        )
    if target:
        query = query.where(entry.target_id == target)
    if since is not None:
        query = query.where(entry.at >= since)
    if until is not None:
        query = query.where(entry.at < until)
    return await rows.page(connection, query, limit, offset)


async def names_of_deleted(
    connection: AsyncConnection, noun: str, ids: Sequence[str] = (), name: str | None = None
) -> dict[str, str]:
    """Returns deleted objects' names by id, oldest first, selected by ids or by a name."""
    entry = audit.c
    its_name = entry.before["username" if noun == "user" else "name"].as_string()
    query = (
        select(entry.target_id, its_name).where(entry.action == f"{noun}.delete").order_by(entry.at)
    )
    tests = (
        [its_name == name] if name else [entry.target_id.in_(batch) for batch in in_batches(ids)]
    )
    return {id: was for test in tests for id, was in await connection.execute(query.where(test))}
