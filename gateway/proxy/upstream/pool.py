"""Dials one upstream, and keeps its idle sockets for a moment."""

import asyncio
import errno
import math
import ssl
import time
from collections import deque

from gateway.config.schema import UpstreamSettings
from gateway.domain.errors import Code, Refusal
from gateway.proxy.upstream.connection import UpstreamConnection
from gateway.proxy.upstream.tls import TlsSession


class Pool:
    def __init__(self, settings: UpstreamSettings, tls: ssl.SSLContext | None) -> None:
        self._settings = settings
        self._tls = tls
        self._idle: deque[UpstreamConnection] = deque()  # oldest first
        self._is_closed = False

    def take(self) -> UpstreamConnection | None:
        """The newest idle socket: the least likely to be closing at the other end."""
        while self._idle:
            connection = self._idle.pop()
            if connection.is_open and time.monotonic() < connection.idle_until:
                return connection
            connection.abort()
        return None

    def keep(self, connection: UpstreamConnection) -> None:
        connection.idle_until = time.monotonic() + self._settings.keepalive_timeout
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
            async with asyncio.timeout(self._settings.connect_timeout):
                return await self._connect()
        except TimeoutError:
            raise Refusal(Code.UPSTREAM_TIMEOUT, cause="no connection in connect_timeout") from None
        except OSError as error:
            out_of_sockets = error.errno in (errno.EMFILE, errno.ENFILE)
            code = Code.OVERLOADED if out_of_sockets else Code.UPSTREAM_FAILED
            raise Refusal(code, cause=f"cannot connect: {error}") from None

    async def _connect(self) -> UpstreamConnection:
        loop, url = asyncio.get_running_loop(), self._settings.url
        tls = TlsSession(self._tls, url.endpoint.host) if self._tls and url.endpoint else None
        connection = UpstreamConnection(tls)
        if url.endpoint is None:
            await loop.create_unix_connection(lambda: connection, url.socket_path)
        else:
            await loop.create_connection(lambda: connection, *url.endpoint)
        try:
            if error := await connection.established:
                raise error
        except BaseException:
            connection.abort()
            raise
        return connection
