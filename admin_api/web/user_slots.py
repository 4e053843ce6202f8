"""Bounds how much of the admin app one user can occupy. Their other requests wait."""

import asyncio
from contextlib import AsyncExitStack
from weakref import WeakValueDictionary

from aiohttp import web
from aiohttp.typedefs import Handler

from admin_api.services.actors import Actor

_AT_ONCE = 2

USER_SLOTS: web.AppKey[WeakValueDictionary[str | None, asyncio.Semaphore]] = web.AppKey(
    "user_slots"
)
_HELD = web.RequestKey("held", AsyncExitStack)


@web.middleware
async def releasing_slots(request: web.Request, handler: Handler) -> web.StreamResponse:
    async with AsyncExitStack() as request[_HELD]:
        return await handler(request)


async def acquire_slot(request: web.Request, actor: Actor) -> None:
    if not actor.is_admin():
        slots = request.config_dict[USER_SLOTS].setdefault(
            actor.user_id, asyncio.Semaphore(_AT_ONCE)
        )
        await request[_HELD].enter_async_context(slots)
