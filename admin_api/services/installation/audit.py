"""Reading the audit trail."""

from typing import Any

from pydantic import Field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.fields import Moment, Name, Page, Paging, Since, View
from admin_api.services.keys import reading
from admin_api.store import audit


class AuditQuery(Paging):
    actor: Name | None = Field(None, description="A username, a user's id or a key's id")
    action: Name | None = Field(None, description="`key.revoke`, or `key` for all of its kind")
    target: Name | None = Field(None, description="The id of what was changed")
    since: Since | None = None
    until: Since | None = None


class AuditEntry(View):
    id: int
    at: Moment
    actor: str
    actor_id: str | None
    actor_key_id: str | None
    address: str | None
    action: str
    target_id: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


async def search(core: Core, actor: Actor, query: AuditQuery) -> Page[AuditEntry]:
    actor.require_admin("read")
    return await core.report(lambda connection: _page(connection, query, core.clock()))


async def of_key(core: Core, actor: Actor, key_id: str, paging: Paging) -> Page[AuditEntry]:
    async def read(connection: AsyncConnection) -> Page[AuditEntry]:
        await reading.visible(connection, actor, key_id, "read")
        page = await _page(connection, AuditQuery(**dict(paging), target=key_id), core.clock())
        for entry in page.items if not actor.is_admin("read") else ():
            if (
                entry.actor_id != actor.user_id
            ):  # where an admin works from is not the owner's affair
                entry.address = entry.actor_key_id = None
        return page

    return await core.read(read)


async def _page(connection: AsyncConnection, query: AuditQuery, now: float) -> Page[AuditEntry]:
    times = {
        name: time and time.instant(now)
        for name, time in (("since", query.since), ("until", query.until))
    }
    rows, total = await audit.search(connection, **{**dict(query), **times})
    return Page[AuditEntry](items=[AuditEntry(**row) for row in rows], total=total)
