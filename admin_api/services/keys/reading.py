"""Reading keys. Someone else's key is not found, so that its id tells nothing."""

import sys
from collections.abc import AsyncIterator, Sequence
from dataclasses import replace

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.fields import Page
from admin_api.services.keys.models import KeyQuery, KeyView
from admin_api.services.refusals import not_found
from admin_api.store import audit, key_search, keys, people
from admin_api.store.key_search import Filter
from admin_api.store.people import PROJECTS, USERS
from admin_api.store.rows import Row
from gateway.backends.sql.keys import find_secrets
from gateway.domain.scopes import Action

__all__ = ["Filter"]  # surfaces build one for `matching`

_PAGE = 40

KeyRef = str | int  # an id, or the number that Gatewayz scripts take for one


async def get(core: Core, actor: Actor, key: KeyRef) -> KeyView:
    async def read(connection: AsyncConnection) -> KeyView:
        return await view_of(
            connection, await visible(connection, actor, key, "read"), core.clock()
        )

    return await core.read(read)


async def get_by_secret(core: Core, actor: Actor, secret: bytes) -> KeyView:
    digests = core.keyring.digests(secret).every
    found = await core.read(lambda connection: find_secrets(connection, digests))
    return await get(core, actor, found[0]["id"] if found else "")


async def search(core: Core, actor: Actor, query: KeyQuery) -> Page[KeyView]:
    wanted = await _filter_for(core, actor, query)
    return await matching(core, actor, wanted, query.limit, query.offset)


async def search_in_parts(
    core: Core, actor: Actor, query: KeyQuery
) -> AsyncIterator[Page[KeyView]]:
    """Yields a page in parts, the first with the total, to keep garbage collections short."""
    wanted, part_size = (
        await _filter_for(core, actor, query),
        query.limit if actor.is_admin() else _PAGE,
    )
    async for part in _parts(core, actor, wanted, part_size, query.limit, query.offset):
        yield part


async def _parts(
    core: Core,
    actor: Actor,
    wanted: Filter,
    part_size: int,
    left: int = sys.maxsize,
    offset: int = 0,
) -> AsyncIterator[Page[KeyView]]:
    while left > 0:
        size = min(left, part_size)
        part = await matching(core, actor, wanted, size, offset)
        yield part
        if len(part.items) < size:
            return
        wanted, left, offset = replace(wanted, before_number=part.items[-1].number), left - size, 0


async def _filter_for(core: Core, actor: Actor, query: KeyQuery) -> Filter:
    async def ids(connection: AsyncConnection) -> list[str | None]:
        named = ((USERS, query.owner), (PROJECTS, query.project))
        found = [
            (name, await people.find(connection, kind, name) if name else None)
            for kind, name in named
        ]
        return [row["id"] if row else name and "" for name, row in found]  # "" matches no key

    actor.confined_to("read")
    owner_id, project_id = await core.read(ids)
    plain = query.model_dump(exclude={"owner", "project", "limit", "offset"})
    return Filter(**plain, owner_id=owner_id, project_id=project_id)


async def matching(
    core: Core, actor: Actor, wanted: Filter, limit: int | None = None, offset: int = 0
) -> Page[KeyView]:
    if only_owner := actor.confined_to("read"):
        wanted = replace(
            wanted, owner_id=only_owner if wanted.owner_id in (None, only_owner) else ""
        )

    async def read(connection: AsyncConnection) -> Page[KeyView]:
        now = core.clock()
        rows, total = await key_search.search(connection, wanted, now, limit, offset)
        return Page[KeyView](items=await _views(connection, rows, now), total=total)

    return await core.search(read)


async def in_pages(core: Core, actor: Actor, wanted: Filter) -> AsyncIterator[list[KeyView]]:
    """Yields all matching keys a page at a time, so that they are never all in memory."""
    async for part in _parts(core, actor, wanted, _PAGE):
        if part.items:
            yield part.items


async def deleted(connection: AsyncConnection, actor: Actor, key: KeyRef) -> KeyView | None:
    """Returns a deleted key as the audit trail recorded it."""
    only_owner = actor.confined_to("write")
    for entry in await audit.entries(connection, "target_id", [str(key)], ["key.delete"]):
        if only_owner in (None, entry["before"]["owner_id"]):
            return KeyView.model_validate({"admin_bounds": {}, **entry["before"]})
    return None


async def visible(connection: AsyncConnection, actor: Actor, key: KeyRef, action: Action) -> Row:
    only_owner = actor.confined_to(action)
    row = await keys.find(connection, **{"number" if isinstance(key, int) else "id": key})
    if row is None or only_owner not in (None, row["owner_id"]):
        raise not_found("key")
    return row


async def view_of(connection: AsyncConnection, row: Row, now: float) -> KeyView:
    return (await _views(connection, [row], now))[0]


async def fresh_view(connection: AsyncConnection, key_id: str, now: float) -> KeyView:
    row = await keys.find(connection, id=key_id)
    assert row is not None, "admin writes run one at a time"
    return await view_of(connection, row, now)


async def _views(connection: AsyncConnection, rows: Sequence[Row], now: float) -> list[KeyView]:
    permissions = await people.permissions_of(connection, {row["owner_id"] for row in rows})
    return [KeyView.of(row, permissions[row["owner_id"]], now) for row in rows]
