"""The gateway's listener: accepts clients, watches their timeouts, and drains at the end."""

import asyncio
import socket
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from aiohttp import web

from gateway.config.schema import Settings
from gateway.config.sockets import BACKLOG
from gateway.domain.errors import Code, Refusal
from gateway.proxy.client import ClientConnection
from gateway.proxy.handler import Handler


class ProxyServer:
    def __init__(self, settings: Settings, handler: Handler) -> None:
        self.connections: set[ClientConnection] = set()
        self.draining = False
        self._settings = settings
        self._handler = handler

    @asynccontextmanager
    async def serving(
        self, listener: socket.socket, tls: ssl.SSLContext | None
    ) -> AsyncIterator[None]:
        clients, handler = self._settings.clients, self._handler
        http = web.Server(_never_called, handler_cancellation=True)
        server = await asyncio.get_running_loop().create_server(
            lambda: ClientConnection(http, clients, self.connections, handler),
            sock=listener,
            backlog=BACKLOG,
            ssl=tls,
            ssl_handshake_timeout=clients.header_timeout if tls else None,
        )
        watchdog = asyncio.create_task(self._watch_forever())
        try:
            yield
        finally:
            self.draining = True
            # For load balancers to see readiness fail.
            await asyncio.sleep(self._settings.drain_delay)
            server.close()
            await self._drain()
            watchdog.cancel()
            self._handler.routing.retire()

    async def _watch_forever(self) -> None:
        clients = self._settings.clients
        while True:
            shortest = min(
                clients.header_timeout,
                clients.idle_timeout,
                clients.stall_timeout,
                self._handler.routing.shortest_timeout,
            )
            interval = min(1.0, shortest / 5)
            await asyncio.sleep(interval)
            self._check_all(time.monotonic(), interval)

    def _check_all(self, now: float, elapsed: float) -> None:
        for connection in list(self.connections):
            connection.check(now, elapsed)
        self._handler.routing.close_idle(now)

    async def _drain(self) -> None:
        def all_finished() -> bool:
            for connection in list(self.connections):
                connection.finish()
            return not self.connections

        await _wait_until(all_finished, self._settings.drain_timeout)
        for connection in self.connections:
            connection.interrupt(Refusal(Code.OVERLOADED, "The gateway is stopping. Try again."))
        await _wait_until(lambda: not self._handler.in_flight, 1)
        for connection in list(self.connections):
            connection.abort()


async def _never_called(request: web.BaseRequest) -> web.StreamResponse:
    raise AssertionError("ClientConnection runs its own loop")


async def _wait_until(condition: Callable[[], bool], timeout: float) -> None:
    deadline = time.monotonic() + timeout
    while not condition() and time.monotonic() < deadline:
        await asyncio.sleep(0.02)
