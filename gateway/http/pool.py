"""Dials one upstream, and keeps its idle sockets for a moment."""

import asyncio
import errno
import math
import ssl
import time
from collections import deque
from typing import NamedTuple

from gateway.http.errors import HttpError
from gateway.http.proxies import Proxy
from gateway.http.tls import TlsSession
from gateway.http.upstream import UpstreamConnection


class Timeouts(NamedTuple):
    connect_timeout: float
    response_timeout: float
    idle_timeout: float
    keepalive_timeout: float


class Pool:
    def __init__(
        self,
        address: tuple[str, int] | str,
        tls: ssl.SSLContext | None,
        timeouts: Timeouts,
        proxy: Proxy | None = None,
    ) -> None:
        """`address` is a host and a port, or the path of a unix socket."""
        self.timeouts = timeouts
        self._address = address
        self._tls, self._proxy = tls, proxy
        self._idle: deque[UpstreamConnection] = deque()  # oldest first
        self._is_closed = False

    def take(self) -> UpstreamConnection | None:
        """Takes the newest idle socket, which is the least likely to be closing at the far end."""
        while self._idle:
            connection = self._idle.pop()
            if connection.is_open and time.monotonic() < connection.idle_until:
                return connection
            connection.abort()
        return None

    def keep(self, connection: UpstreamConnection) -> None:
        connection.idle_until = time.monotonic() + self.timeouts.keepalive_timeout
        self._idle.append(connection)
        if self._is_closed:
            self.close()

    def close(self) -> None:
        self._is_closed = True
        self.close_idle(math.inf)

    def close_idle(self, until: float) -> None:
        while self._idle and self._idle[0].idle_until <= until:
            self._idle.popleft().abort()

    async def dial(self) -> UpstreamConnection:
        try:
            async with asyncio.timeout(self.timeouts.connect_timeout):
                return await self._connect()
        except TimeoutError:
            raise HttpError(504, cause="no connection in connect_timeout") from None
        except OSError as error:
            is_out_of_sockets = error.errno in (errno.EMFILE, errno.ENFILE)
            status = 503 if is_out_of_sockets else 502
            raise HttpError(status, cause=f"cannot connect: {error}") from None

    async def _connect(self) -> UpstreamConnection:
        loop, address = asyncio.get_running_loop(), self._address
        connection = UpstreamConnection(TlsSession(self._tls, address[0]) if self._tls else None)
        if isinstance(address, str):
            await loop.create_unix_connection(lambda: connection, address)
        elif self._proxy is not None:
            tunnel = await self._proxy.open_tunnel(*address)
            tunnel.set_protocol(connection)
            connection.connection_made(tunnel)
        else:
            await loop.create_connection(lambda: connection, *address)
        try:
            if error := await connection.established:
                raise error
        except BaseException:
            connection.abort()
            raise
        return connection
