"""A read stops when its client hangs up. A change does not, so that it is never left half done."""

import asyncio

from aiohttp import web
from aiohttp.typedefs import Handler

_changes: set[asyncio.Future[web.StreamResponse]] = set()  # the loop keeps no hold on a task


@web.middleware
async def finishing_changes(request: web.Request, handler: Handler) -> web.StreamResponse:
    if request.method in ("GET", "HEAD"):
        return await handler(request)
    _changes.add(change := asyncio.ensure_future(handler(request)))
    change.add_done_callback(_changes.discard)
    return await asyncio.shield(change)
