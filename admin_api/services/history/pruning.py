"""Keeps the history within its settings, in short steps that take no lock of an admin's write."""

import asyncio
from functools import partial

from admin_api.services.core import Core
from admin_api.store import calls, key_sources
from gateway.domain.request_ids import microseconds

_STEP = 1000
_PAUSE = 0.03  # lets other writes in


async def prune_calls(core: Core) -> None:
    history = core.settings.history
    bounds = microseconds(core.clock() - history.retention), history.max_calls, _STEP
    while await core.read(lambda connection: calls.count_expired(connection, *bounds)):
        await core.database.write(lambda connection: calls.remove_expired(connection, *bounds))
        await asyncio.sleep(_PAUSE)


async def prune_the_rest(core: Core) -> None:
    await core.database.write(calls.remove_stale_running)
    before = core.clock() - core.settings.history.retention
    while expired := await core.read(
        lambda connection: key_sources.expired(connection, before, _STEP)
    ):
        await core.database.write(partial(key_sources.remove, identities=expired))
        await asyncio.sleep(_PAUSE)
