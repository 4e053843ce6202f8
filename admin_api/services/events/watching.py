"""Looks for the events that no admin's change causes. Any number of admin apps may."""

import asyncio
from collections.abc import Callable

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import SYSTEM
from admin_api.services.chores import repeat
from admin_api.services.core import Core, Transaction
from admin_api.services.events.budget_watch import BudgetWatch
from admin_api.services.events.sending import Sender
from admin_api.services.events.unusual_watch import UnusualWatch
from admin_api.services.installation import upstreams
from admin_api.services.installation.upstreams import ServerView
from admin_api.services.keys import notices
from admin_api.store import events
from gateway.backends.sql.changes import latest_change
from gateway.domain.events import EVENT_TYPES
from gateway.domain.times import DAY, MINUTE

_INTERVAL = 2.0
_NOTICE = 7 * DAY
_KEYS_AT_A_TIME = 500


async def serve_webhooks(core: Core, count: Callable[[bool], None]) -> None:
    webhooks = core.settings.webhooks
    looks = {
        "budget.": BudgetWatch(core).look,
        "key.expiring": _ExpiryWatch(core).look,
        "key.unusual": UnusualWatch(core).look,
        "upstream.": lambda: _look_at_upstreams(core),
    }
    wanted = [event for event in EVENT_TYPES if any(webhook.wants(event) for webhook in webhooks)]
    async with asyncio.TaskGroup() as group:
        for webhook in webhooks:
            group.create_task(Sender(core, webhook, count).send_forever())
        for kind, look in looks.items():
            if any(event.startswith(kind) for event in wanted):
                group.create_task(repeat("Looking for events", look, _INTERVAL))


class _ExpiryWatch:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._seen: tuple[int, float] | None = None

    async def look(self) -> None:
        """Finds keys that expire soon.

        That reads all keys, so it runs once a minute or on a change.
        """
        core = self._core
        state = await core.read(latest_change), core.clock() // MINUTE
        while state != self._seen:
            due = await core.read(
                lambda connection: events.keys_to_announce(connection, core.clock(), _NOTICE, 1)
            )
            if not due:
                break
            await core.write(SYSTEM, _announce_expiries)
        self._seen = state


async def _announce_expiries(tx: Transaction) -> None:
    keys = await events.keys_to_announce(tx.connection, tx.now, _NOTICE, _KEYS_AT_A_TIME)
    for key in keys:
        await events.announce(tx.connection, events.EXPIRING + key["id"], key["expires_at"])
    await notices.tell_of(tx, "key.expiring", [key["id"] for key in keys])


async def _look_at_upstreams(core: Core) -> None:
    async def announce(tx: Transaction) -> None:
        for subject, name, server in await _changed_servers(tx.connection):
            data = {"upstream": name, "url": server.url}
            if server.healthy:
                await events.retract(tx.connection, subject)
                tx.emit("upstream.up", data)
            else:
                await events.announce(tx.connection, subject, None)
                tx.emit("upstream.down", {**data, "cause": server.cause})

    if await core.read(_changed_servers):
        await core.write(SYSTEM, announce)


async def _changed_servers(connection: AsyncConnection) -> list[tuple[str, str, ServerView]]:
    changed = []
    for upstream in await upstreams.read(connection):
        for server in upstream.servers:
            subject = f"upstream.down:{upstream.name}:{server.url}"
            is_announced = await events.is_announced(connection, subject, None)
            if server.checked and server.healthy == is_announced:
                changed.append((subject, upstream.name, server))
    return changed
