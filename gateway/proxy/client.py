"""A client's connection: aiohttp's parsing and flow control, with what a proxy needs beside them.

This is the only module that touches aiohttp's private state. A request costs no task and no timer:
the server calls `check` on every connection a few times in the shortest timeout.
"""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, cast

from aiohttp import EMPTY_PAYLOAD, StreamReader, web
from aiohttp.http import HttpRequestParser, RawRequestMessage
from aiohttp.web_protocol import MAX_MSG_QUEUE_SIZE

from gateway.config.schema import ClientSettings
from gateway.domain.addresses import Address, parse_address
from gateway.domain.errors import Code, Refusal
from gateway.proxy import kernel
from gateway.proxy.parser_guards import TrailerGuard, UpgradeGuard
from gateway.proxy.patience import Patience
from gateway.telemetry.serving import refusal_for_parse_error

LONGEST_TARGET = 32 * 1024
_READ_BUFFER = 64 * 1024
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


class _Tunnel:
    """Stands where aiohttp expects a WebSocket parser, and passes the bytes on unread."""

    def __init__(self, receive: Callable[[bytes], None]) -> None:
        self._receive = receive

    def feed_data(self, data: bytes) -> tuple[bool, bytes]:
        self._receive(data)
        return False, b""

    def feed_eof(self) -> None:
        """The handler is cancelled at the same moment."""


class ClientConnection(web.RequestHandler):
    _socket: asyncio.Transport  # aiohttp forgets its own reference before the buffer is sent

    def __init__(
        self,
        server: web.Server,
        settings: ClientSettings,
        others: set["ClientConnection"],
        answerer: Answerer,
    ) -> None:
        super().__init__(
            server,
            loop=asyncio.get_running_loop(),
            access_log=None,  # type: ignore[arg-type]
            auto_decompress=False,
            keepalive_timeout=0,
            max_line_size=min(LONGEST_TARGET, settings.max_header_size),
            max_field_size=settings.max_header_size,
            max_headers=settings.max_headers,
            read_bufsize=_READ_BUFFER,
        )
        self.peer: Address | None = None
        self.is_secure = False
        self._over_capacity = False
        self.is_last_call = False
        self.ends_with_reset = False
        self.awaiting_body = False
        self.source: Source | None = None
        self._settings = settings
        self._others = others
        self._answerer = answerer
        self._serving: asyncio.Task[None] | None = None
        self._interruption: Refusal | None = None
        self._unreadable: Refusal | None = None
        self._body: StreamReader = EMPTY_PAYLOAD  # of the newest request
        self._head_since: float | None = time.monotonic()
        self._idle_since: float | None = None
        self._overhead = 0  # bytes since the last that made a head or a part of a body
        self._moved = 0
        self._patience = Patience(settings)
        self._trailers = TrailerGuard()
        self._upgrade: UpgradeGuard | None = None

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

    def tunnel(self, receive: Callable[[bytes], None]) -> None:
        self.set_parser(_Tunnel(receive))  # type: ignore[arg-type]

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
        self.is_secure = self.ssl_context is not None
        excess = len(self._others) - self._settings.max_connections
        self._others.add(self)
        self._over_capacity = self.is_last_call = excess >= 0
        if excess >= max(256, self._settings.max_connections // 10):
            self.abort()  # even waiting to say 503 has to be bounded

    def connection_lost(self, exc: BaseException | None) -> None:
        self._others.discard(self)
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._unreadable is not None:
            return
        body, requests = self._body, self._request_count
        in_head, body_bytes = body.is_eof(), body.total_bytes
        super().data_received(data)
        if self._request_count != requests:
            self._note_parsed(self._request_count - requests)
        elif body.total_bytes != body_bytes or body.is_eof() != in_head:
            self._overhead = 0
        elif data and not (self._upgraded or self._close):
            self._note_overhead(len(data), in_head)
        trailers = self._trailers
        if trailers.may_hold_trailer and trailers.needs_new_parser(data, self._body.is_eof()):
            self._replace_parser()
        if self._upgrade is not None and (lost := self._upgrade.lost_input(data)) is not None:
            self._upgrade = None
            if lost and not self._upgraded:
                self.is_last_call = True
                self._unreadable = Refusal(Code.BAD_REQUEST)

    def resume_reading(self, resume_parser: bool = True) -> None:
        if self._reading_paused:  # aiohttp would run its parser again for each piece of a body
            super().resume_reading(resume_parser)

    def pause_writing(self) -> None:
        super().pause_writing()
        if self.source is not None:
            self.source.client_blocked(True)

    def resume_writing(self) -> None:
        super().resume_writing()
        if self.source is not None:
            self.source.client_blocked(False)

    async def _next_request(self) -> tuple[object, StreamReader]:
        if not self._messages:
            self._waiter = self._loop.create_future()
            try:
                await self._waiter
            finally:
                self._waiter = None
        request = self._messages.popleft()
        assert self._parser is not None
        self._parser.message_consumed()
        if self._buffer_paused and len(self._messages) <= self._msg_queue_resume_size:
            self._resume_reading_if_drained()
        return request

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
        if self._paused:  # or pipelined requests would pile up their answers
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

    def _note_parsed(self, count: int) -> None:
        self._head_since, self._overhead = None, 0
        for index in range(-count, 0):
            message, body = self._messages[index]
            if isinstance(message, RawRequestMessage):
                self._trailers.parsed(message)
                self._body = body
                if message.upgrade:
                    self._upgrade = UpgradeGuard(body)
            else:
                self._fail_parsing(refusal_for_parse_error(message.exc))

    def _note_overhead(self, size: int, in_head: bool) -> None:
        self._overhead += size
        if in_head and self._head_since is None:
            self._head_since = time.monotonic()
        if self._overhead > self._settings.max_header_size:
            self._give_up(Refusal(Code.HEADERS_TOO_LARGE))

    def _replace_parser(self) -> None:
        self._parser = HttpRequestParser(
            self,
            self._loop,
            _READ_BUFFER,
            max_line_size=self.max_line_size,
            max_field_size=self.max_field_size,
            max_headers=self.max_headers,
            auto_decompress=False,
            max_msg_queue_size=MAX_MSG_QUEUE_SIZE,
        )

    def _is_idle(self) -> bool:
        return self._waiter is not None and not self._messages

    def _give_up(self, refusal: Refusal) -> None:
        # NUL is illegal outside a body, so aiohttp queues an error behind any earlier request.
        super().data_received(b"\0")
        self._fail_parsing(refusal)

    def _fail_parsing(self, refusal: Refusal) -> None:
        self._unreadable, self._head_since = refusal, None
        if not self._body.is_eof():
            self._body.set_exception(refusal)  # aiohttp would leave its reader waiting


async def _skip(body: StreamReader) -> bool:
    """Drop what is still to come of a body that has been answered."""
    with suppress(Refusal, TimeoutError, RuntimeError):  # the last, when the client has gone
        async with asyncio.timeout(_LINGER_SECONDS):
            while not body.is_eof():
                await body.readany()
    return body.is_eof()
