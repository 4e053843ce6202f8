"""A client's connection: serves its requests in turn, within the limits on time and number.

One task serves them all, and a request sets no timer: the server calls `check` on every connection
a few times in the shortest timeout. Input waits unparsed, and past a bound it is not read at all.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import cast

from gateway.http import kernel
from gateway.http.connection import Connection
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.framing import Malformed
from gateway.http.limits import ClientLimits, StallTimer
from gateway.http.requests import RequestReader

Serve = Callable[[Exchange], Awaitable[None]]

_MAX_UNREAD = 64 * 1024
# Closing with unread input resets the connection, which can destroy a response in transit.
_LINGER_SECONDS = 5.0


class DownstreamConnection(Connection):
    def __init__(
        self, limits: ClientLimits, serve: Serve, connections: set["DownstreamConnection"]
    ) -> None:
        super().__init__()
        self.limits = limits
        self.reader = RequestReader(limits)
        self.peer = ""
        self.moved = 0  # body bytes, in both directions
        self.is_secure = self.is_awaiting_body = self.ends_with_reset = False
        self.is_blocked = False  # the write buffer is full
        self.is_closing = False  # no more requests will be served
        self._serve, self._connections = serve, connections
        self._exchange: Exchange | None = None
        self._task: asyncio.Task[None] | None = None
        self.interruption: Exception | None = None
        self._waiter: asyncio.Future[None] | None = None
        self._is_over_limit = False
        self._stall_timer = StallTimer(limits)
        self._waiting_for = "first head"  # or "next request", "head", or nothing
        self._waited: float | None = None

    # Called by the exchange

    def more_input(self) -> asyncio.Future[None]:
        """Returns a future for the next input. Call this only when nothing is unread."""
        if self.is_paused:
            self.set_reading(True)
        waiter = self._waiter = self.loop.create_future()
        return waiter

    def interrupt(self, error: Exception) -> None:
        """Cancels the current exchange. Its handler then takes the error and responds with it."""
        if self._task and self._exchange and self.interruption is None:
            self.interruption = error
            self._task.cancel()

    def take_interruption(self) -> Exception | None:
        """Returns the error passed to `interrupt`, or None if the client has hung up."""
        error, self.interruption = self.interruption, None
        if self._task is not None and error is not None:
            self._task.uncancel()
        return error

    # Called by the server

    @property
    def is_serving(self) -> bool:
        return self._exchange is not None

    def check(self, elapsed: float) -> None:
        if self._waiting_for:
            self._check_wait(elapsed)
        elif self._exchange is not None:
            if self._exchange.relay is not None:
                self._exchange.relay.check(elapsed)
            if self.is_paused and kernel.peer_has_gone(self.transport):
                self.abort()
        unsent = self.transport.get_write_buffer_size()
        moved = self.moved - (unsent and unsent + kernel.unacknowledged(self.transport))
        if self._stall_timer.is_spent(unsent > 0 or self.is_awaiting_body, moved, elapsed):
            cause = "the client stopped reading" if unsent else "the client stopped sending"
            self.interrupt(HttpError(408, cause=cause))
            if unsent:
                self.loop.call_soon(self.abort)  # after the exchange has seen the error

    def finish(self) -> None:
        """Close now if idle, else after the exchange in progress."""
        self.is_closing = True
        if self._waiting_for:
            self.close()

    # Called by asyncio

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.peer = (transport.get_extra_info("peername") or [""])[0]
        self.is_secure = transport.get_extra_info("sslcontext") is not None
        excess = len(self._connections) - self.limits.max_connections
        self._is_over_limit = excess >= 0
        self._connections.add(self)
        self._task = self.loop.create_task(self._serve_all())
        if excess >= max(256, self.limits.max_connections // 10):
            self.abort()  # even the connections that wait for a 503 must be bounded

    def data_received(self, data: bytes) -> None:
        if self.reader.feed(data) > _MAX_UNREAD:
            self.set_reading(False)
        waiter = self._waiter
        if waiter is not None and not waiter.done():
            waiter.set_result(None)

    def connection_lost(self, exc: Exception | None) -> None:
        self._connections.discard(self)
        self.is_closing = True
        self.interruption = None
        if self._task is not None:
            self._task.cancel()
        self._task = None  # breaks a reference cycle through the task's traceback

    def pause_writing(self) -> None:
        self._set_blocked(True)

    def resume_writing(self) -> None:
        self._set_blocked(False)

    # The connection's task

    async def _serve_all(self) -> None:
        reader = self.reader
        try:
            while True:
                exchange = Exchange(self)
                try:
                    while not (head := reader.unread and reader.next_head()):
                        await self.more_input()
                    exchange.read_head(head)
                    if self._is_over_limit:
                        exchange.keep_alive = False
                        raise HttpError(503, cause="the most connections are open")
                except Malformed:
                    exchange.error = HttpError(400)
                except HttpError as error:
                    exchange.error = error.with_traceback(None)
                self._waiting_for = ""
                self._exchange = exchange
                try:
                    await self._serve(exchange)
                finally:
                    self._exchange = None
                    was_valid = exchange.error is None
                    exchange.close()
                if not exchange.keep_alive or self.is_closing:
                    break
                is_ready = not (self.is_blocked or reader.is_in_body or reader.unread)
                if not (is_ready or await self._make_ready()):
                    break
                self._waiting_for, self._waited = "next request", None
            await self._linger(expects_input=not was_valid)
        finally:
            self._waiter = None
            self.close()

    async def _make_ready(self) -> bool:
        """Prepares the connection for another request. Returns False if it cannot be reused."""
        await asyncio.sleep(0)  # so that a long pipeline of refusals cannot starve other clients
        while self.is_blocked:  # so that responses to pipelined requests do not pile up
            self._waiter = self.loop.create_future()
            await self._waiter
        with suppress(HttpError, TimeoutError):
            async with asyncio.timeout(_LINGER_SECONDS):
                while self.reader.is_in_body:  # skips what is left after an early response
                    await (asyncio.sleep(0) if self.reader.unread else self.more_input())
                    self.reader.read_body()
        return not self.reader.is_in_body

    async def _linger(self, expects_input: bool) -> None:
        transport, reader = self.transport, self.reader
        self.flush()
        with suppress(TimeoutError, OSError):
            async with asyncio.timeout(_LINGER_SECONDS):
                if self.ends_with_reset:
                    kernel.reset_on_close(transport)
                    await asyncio.sleep(0.02)
                    while transport.get_write_buffer_size() or kernel.unacknowledged(transport):
                        await asyncio.sleep(0.02)
                elif expects_input or reader.is_in_body or reader.unread:
                    if transport.can_write_eof() and not transport.is_closing():
                        transport.write_eof()
                    while True:  # cancelled when the client closes
                        reader.discard()
                        await self.more_input()
        if self.ends_with_reset:
            self.abort()

    def _check_wait(self, elapsed: float) -> None:
        """Applies the idle and header timeouts. Counting checks leaves out our own pauses."""
        if self._waiting_for == "next request" and self.reader.is_in_head:
            self._waiting_for, self._waited = "head", None
        self._waited = 0 if self._waited is None else self._waited + elapsed
        if self._waiting_for == "next request":
            if self._waited > self.limits.idle_timeout:
                self.close()
        elif self._waited > self.limits.header_timeout:
            if not self.reader.is_in_head:
                self.abort()
            elif self._waiter is not None and not self._waiter.done():
                self._waiter.set_exception(HttpError(408))

    def _set_blocked(self, blocked: bool) -> None:
        self.is_blocked = blocked
        if self._exchange is not None:
            if self._exchange.relay is not None:
                self._exchange.relay.client_blocked(blocked)
        elif self._waiter is not None and not self._waiter.done():
            self._waiter.set_result(None)
