"""The ops listener: metrics, liveness and readiness."""

import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from aiohttp import web
from prometheus_client import CollectorRegistry, disable_created_metrics
from prometheus_client.exposition import choose_encoder

from gateway.telemetry.serving import serving


@asynccontextmanager
async def serving_ops(
    listener: socket.socket,
    registry: CollectorRegistry,
    unready_reason: Callable[[], str | None],
    refresh: Callable[[str], Awaitable[None]] | None = None,
) -> AsyncIterator[None]:
    """Serves the ops routes. `refresh` runs before metrics or readiness are read."""

    async def metrics(request: web.Request) -> web.Response:
        if refresh:
            await refresh(request.path)
        encode, content_type = choose_encoder(request.headers.get("Accept", ""))
        return web.Response(body=encode(registry), headers={"Content-Type": content_type})

    async def healthz(_: web.Request) -> web.Response:
        return web.json_response({"status": "ok"})

    async def readyz(request: web.Request) -> web.Response:
        if refresh:
            await refresh(request.path)
        if reason := unready_reason():
            return web.json_response({"status": "unready", "reason": reason}, status=503)
        return web.json_response({"status": "ok"})

    disable_created_metrics()  # type: ignore[no-untyped-call]  # they cannot be summed
    app = web.Application()
    app.router.add_get("/metrics", metrics)
    app.router.add_get("/healthz", healthz)
    app.router.add_get("/readyz", readyz)
    async with serving(app, listener):
        yield
