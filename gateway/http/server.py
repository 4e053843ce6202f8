"""A listener: accepts clients, watches their timeouts, and drains at the end."""

import asyncio
import socket
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Protocol

from gateway.http.downstream import DownstreamConnection
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.limits import ClientLimits

_BACKLOG = 4096


class Service(Protocol):
    @property
    def shortest_timeout(self) -> float:
        """The shortest timeout of any upstream pool."""

    async def serve(self, exchange: Exchange) -> None:
        """Responds, with a refusal if `exchange.error` is set. Raises only when cancelled."""

    def close_idle(self) -> None: ...


class Server:
    def __init__(self, limits: ClientLimits, service: Service) -> None:
        self.connections: set[DownstreamConnection] = set()
        self.is_draining = False
        self._limits = limits
        self._service = service

    @property
    def in_flight(self) -> int:
        return sum(connection.is_serving for connection in self.connections)

    @asynccontextmanager
    async def serving(
        self,
        listener: socket.socket,
        tls: ssl.SSLContext | None,
        drain_delay: float,
        drain_timeout: float,
    ) -> AsyncIterator[None]:
        limits, serve = self._limits, self._service.serve
        server = await asyncio.get_running_loop().create_server(
            lambda: DownstreamConnection(limits, serve, self.connections),
            sock=listener,
            backlog=_BACKLOG,
            ssl=tls,
            ssl_handshake_timeout=limits.header_timeout if tls else None,
        )
        watchdog = asyncio.create_task(self._watch_forever())
        try:
            yield
        finally:
            self.is_draining = True
            await asyncio.sleep(drain_delay)  # for load balancers to see readiness fail
            server.close()
            await self._drain(drain_timeout)
            watchdog.cancel()

    async def _watch_forever(self) -> None:
        limits = self._limits
        shortest = min(limits.header_timeout, limits.idle_timeout, limits.stall_timeout)
        while True:
            interval = min(1.0, shortest / 5, self._service.shortest_timeout / 5)
            await asyncio.sleep(interval)
            self._check_all(interval)

    def _check_all(self, elapsed: float) -> None:
        for connection in list(self.connections):
            connection.check(elapsed)
        self._service.close_idle()

    async def _drain(self, timeout: float) -> None:
        def all_finished() -> bool:
            for connection in list(self.connections):
                connection.finish()
            return not self.connections

        await _wait_until(all_finished, timeout)
        for connection in self.connections:
            connection.interrupt(HttpError(503, "The gateway is stopping. Try again."))
        await _wait_until(lambda: not self.in_flight, 1)
        for connection in list(self.connections):
            connection.abort()
        await _wait_until(lambda: not self.connections, 1)


async def _wait_until(condition: Callable[[], bool], timeout: float) -> None:
    deadline = time.monotonic() + timeout
    while not condition() and time.monotonic() < deadline:
        await asyncio.sleep(0.02)
