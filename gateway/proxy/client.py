"""A client's connection: serves its requests in turn, within the limits on time and number.

A request costs no task and no timer. The server calls `check` on every connection a few times in
the shortest timeout.
"""

import asyncio
from contextlib import suppress
from typing import Protocol, cast

from aiohttp import StreamReader, web
from aiohttp.http import RawRequestMessage

from gateway.config.schema import ClientSettings
from gateway.domain.addresses import Address, parse_address
from gateway.domain.errors import Code, Refusal
from gateway.proxy import kernel
from gateway.proxy.parsing import ParsingConnection
from gateway.proxy.patience import Patience

# Closing with unread input resets the connection, which can destroy the answer on its way.
_LINGER_SECONDS = 5.0


class Source(Protocol):
    """What is writing to the client."""

    def client_blocked(self, blocked: bool) -> None: ...

    def check(self, now: float) -> None: ...


class Answerer(Protocol):
    async def handle(
        self, client: "ClientConnection", head: RawRequestMessage, body: StreamReader
    ) -> bool:
        """Whether the connection may serve another."""

    def refuse_unread(self, client: "ClientConnection", refusal: Refusal) -> None: ...


class ClientConnection(ParsingConnection):
    _socket: asyncio.Transport  # aiohttp forgets its own reference before the buffer is sent

    def __init__(
        self,
        server: web.Server,
        settings: ClientSettings,
        others: set["ClientConnection"],
        answerer: Answerer,
    ) -> None:
        super().__init__(server, settings)
        self.peer: Address | None = None
        self._over_capacity = False
        self.ends_with_reset = False
        self.awaiting_body = False
        self.source: Source | None = None
        self._others = others
        self._answerer = answerer
        self._serving: asyncio.Task[None] | None = None
        self._interruption: Refusal | None = None
        self._idle_since: float | None = None
        self._moved = 0
        self._patience = Patience(settings)

    # For the handler

    def begin_call(self) -> None:
        self._serving = self._task_handler

    def check_may_serve(self, head: RawRequestMessage) -> None:
        if self._over_capacity:
            raise Refusal(Code.OVERLOADED, cause="clients.max_connections is reached")
        if head.raw_headers is self._trailers.doubtful_headers:
            self.is_last_call = True
            raise Refusal(Code.BAD_REQUEST, "Do not pipeline a request behind a chunked one.")

    def end_call(self) -> None:
        self._serving = None

    def interrupt(self, refusal: Refusal) -> None:
        """Make the call in progress end with this refusal, whatever it is waiting for."""
        if self._serving is not None and self._interruption is None:
            self._interruption = refusal
            self._serving.cancel()

    def take_interruption(self) -> Refusal | None:
        refusal, self._interruption = self._interruption, None
        if refusal is not None and self._serving is not None:
            self._serving.uncancel()
        return refusal

    def write(self, data: bytes) -> None:
        if not self._socket.is_closing():
            self._moved += len(data)
            self._socket.write(data)

    async def read(self, body: StreamReader, most: int | None) -> bytes:
        self.awaiting_body = True
        try:
            data = await (body.read(most) if most else body.readany())
        finally:
            self.awaiting_body = False
        self._moved += len(data)
        return data

    def set_reading(self, reading: bool) -> None:
        if not self._socket.is_closing():
            self._socket.resume_reading() if reading else self._socket.pause_reading()

    # For the server

    def check(self, now: float, elapsed: float) -> None:
        settings, since = self._settings, self._head_since
        if since is not None and self._is_idle():
            if now - since > settings.header_timeout:
                self._give_up(Refusal(Code.REQUEST_TIMEOUT)) if self._overhead else self.abort()
        elif since is not None:
            self._head_since = now
        elif self._is_idle():
            self._idle_since = self._idle_since or now
            if now - self._idle_since > settings.idle_timeout:
                self.force_close()
        if self.source is not None:
            self.source.check(now)
            if not self._socket.is_reading() and kernel.peer_has_gone(self._socket):
                self.abort()

        unsent = self._socket.get_write_buffer_size()
        moved = self._moved - (unsent and unsent + kernel.unacknowledged(self._socket))
        if self._patience.is_spent(unsent > 0 or self.awaiting_body, moved, elapsed):
            cause = "the client stopped reading" if unsent else "the client stopped sending"
            self.interrupt(Refusal(Code.REQUEST_TIMEOUT, cause=cause))
            if unsent:
                self.abort()

    def finish(self) -> None:
        """Close now if idle, else after the call in progress."""
        self.is_last_call = True
        if self._is_idle():
            self.force_close()

    def abort(self) -> None:
        self._socket.abort()

    # For asyncio and aiohttp

    async def start(self) -> None:
        """In place of aiohttp's loop, which gives each request a task, a writer and a response."""
        try:
            with suppress(OSError):
                while not self._force_close and await self._serve_next():
                    pass
                await self._wind_down()
        finally:
            self.force_close()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._socket = cast(asyncio.Transport, transport)
        self.peer = parse_address(self.peername[0]) if self.peername else None
        excess = len(self._others) - self._settings.max_connections
        self._others.add(self)
        self._over_capacity = self.is_last_call = excess >= 0
        if excess >= max(256, self._settings.max_connections // 10):
            self.abort()  # even waiting to say 503 has to be bounded

    def connection_lost(self, exc: BaseException | None) -> None:
        self._others.discard(self)
        super().connection_lost(exc)

    def pause_writing(self) -> None:
        super().pause_writing()
        if self.source is not None:
            self.source.client_blocked(True)

    def resume_writing(self) -> None:
        super().resume_writing()
        if self.source is not None:
            self.source.client_blocked(False)

    async def _serve_next(self) -> bool:
        head, body = await self._next_request()
        self._idle_since = None
        if not isinstance(head, RawRequestMessage):
            self._answerer.refuse_unread(self, self._unreadable or Refusal(Code.BAD_REQUEST))
            return False
        if self._upgraded and not self._messages:  # the parser has stopped at an upgrade
            self.is_last_call = True
        if not await self._answerer.handle(self, head, body) or self.is_last_call:
            return False
        if self.writing_paused:  # or pipelined requests would pile up their answers
            await self._drain_helper()
        if not body.is_eof() and not await _skip(body):
            return False
        return bool(self._messages) or not (self._upgraded or self.is_last_call)

    async def _wind_down(self) -> None:
        self.close()
        if self.ends_with_reset:
            await self._reset_when_sent()
        elif (self._unreadable or not self._body.is_eof()) and not self._socket.is_closing():
            if self._socket.can_write_eof():
                self._socket.write_eof()
            self.set_reading(True)
            await asyncio.sleep(_LINGER_SECONDS)  # cancelled when the client closes

    async def _reset_when_sent(self) -> None:
        socket = self._socket
        for _ in range(int(_LINGER_SECONDS / 0.02)):
            await asyncio.sleep(0.02)
            if not (socket.get_write_buffer_size() or kernel.unacknowledged(socket)):
                break
        kernel.reset_on_close(socket)
        self.abort()


async def _skip(body: StreamReader) -> bool:
    """Drop what is still to come of a body that has been answered."""
    with suppress(Refusal, TimeoutError, RuntimeError):  # the last, when the client has gone
        async with asyncio.timeout(_LINGER_SECONDS):
            while not body.is_eof():
                await body.readany()
    return body.is_eof()
