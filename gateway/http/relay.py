"""One attempt at an upstream: sends a request, waits for the response's head, and relays the body.

Until `relay_body` the client has had no byte of it, so another upstream can still be tried. From
then on the response goes from the upstream's read callback to the client's transport without waking
a task. A full write buffer on either side stops reading on the other.
"""

import asyncio
import logging
from collections.abc import Callable
from typing import Self

from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS, TUNNEL, Framing, chunk
from gateway.http.headers import CHUNKED, UPGRADE_TO_WEBSOCKET
from gateway.http.pool import Pool
from gateway.http.responses import Response
from gateway.http.shortcut import Shortcut, Unedited
from gateway.http.upstream import UpstreamConnection

log = logging.getLogger("keyturn")

Observe = Callable[[bytes], None]
# Takes a piece and whether it is the last. It may raise, or return None to hold back even the head.
Edit = Callable[[bytes, bool], bytes | None]

_SAFE_TO_RESEND = ("GET", "HEAD", "OPTIONS")
_TAKES_A_BODY = ("POST", "PUT", "PATCH")


class Relay:
    # Once there is a response:
    response: Response
    framing: Framing
    values: list[bytes]
    _waiter: asyncio.Future[None]

    def __init__(self, exchange: Exchange, pool: Pool) -> None:
        if exchange.relay is not None:
            exchange.relay.close()
        exchange.relay = self
        self.was_written = self.is_request_sent = self.has_response = False
        self.client_was_slow = False  # an upstream that then gives up is not to blame
        self._exchange, self._pool = exchange, pool
        self._connection: UpstreamConnection | None = None
        self._buffered: bytes | None = b""  # the body, until `relay_body`
        self._error: Exception | None = None
        self._shortcut: Shortcut | None = None
        self._upload: asyncio.Task[None] | None = None
        self._writable: asyncio.Future[None] | None = None  # set while the upstream is blocked
        self._idle_seconds: float | None = None  # None: there was progress since the last check
        # Some servers skip the body of a GET, and would read it as the next client's request.
        has_payload = exchange.has_body or exchange.request.is_websocket
        self._may_reuse = exchange.request.method in _TAKES_A_BODY or not has_payload

    def framing_lines(self) -> bytes:
        """Returns the framing headers for the upstream request."""
        exchange = self._exchange
        if exchange.request.is_websocket:
            return UPGRADE_TO_WEBSOCKET
        closing = b"" if self._may_reuse else b"Connection: close\r\n"
        if exchange.length is not None:
            return b"%bContent-Length: %d\r\n" % (closing, exchange.length)
        return closing + CHUNKED if exchange.request.is_chunked else b""

    async def send_request(self, head: bytes) -> Self:
        """Sends the request, and returns when the response's head has arrived."""
        exchange, idle = self._exchange, self._pool.take()
        while True:
            connection = idle or await self._pool.dial()
            await self._start(connection, head)
            if self.has_response:
                return self
            # The upstream may have closed an idle socket just as it was taken.
            is_stale = idle is not None and not (connection.is_open or connection.has_responded)
            if not is_stale or exchange.has_body or exchange.request.method not in _SAFE_TO_RESEND:
                raise self._take_error()
            self.close()
            idle = self._error = None
            self.was_written = False

    async def relay_body(
        self, observe: Observe | None, edit: Edit | None, unedited: Unedited | None
    ) -> None:
        """Relays the body, after `Exchange.prepare`. Without `unedited`, all of it is parsed."""
        connection, body, self._buffered = self._connection, self._buffered or b"", None
        assert connection is not None
        self._observe, self._edit = observe, edit
        if self.framing is TUNNEL:
            self._exchange.open_tunnel()
            self._upload = asyncio.create_task(self._send_body(connection))
        elif self.framing is IN_CHUNKS and unedited and self._exchange.request.is_http11:
            write = self._exchange.client.transport.write
            self._shortcut = Shortcut(write, self._note_passed, unedited)
        try:
            self.upstream_sent(body)
            if not connection.reader.has_ended and self._error is None:
                connection.set_reading(not self._exchange.client.is_blocked)
                self._waiter = self._exchange.client.loop.create_future()
                await self._waiter
        finally:
            if self._shortcut is not None:
                self._shortcut.catch_up()
                self._shortcut = connection.shortcut = None
        if self._error is not None:
            raise self._take_error()

    async def wait_until_read(self) -> None:
        """After `relay_body`, waits until the client has read most of what was written."""
        client = self._exchange.client
        while client.is_blocked:
            self._waiter = client.loop.create_future()
            await self._waiter

    def set_aside(self) -> None:
        """Keeps this response unread while another upstream is tried. Closes any kept before."""
        exchange = self._exchange
        if self._upload is not None:
            self._upload.cancel()
            self._upload = None
        if exchange.set_aside is not None:
            exchange.set_aside.close()
        exchange.relay, exchange.set_aside = None, self

    def take_back(self) -> None:
        exchange = self._exchange
        if exchange.relay is not None:
            exchange.relay.close()
        exchange.relay, exchange.set_aside = self, None

    # In place of `relay_body`, or before it, for a caller that must wait between two pieces

    @property
    def has_ended(self) -> bool:
        return self._connection is None or self._connection.reader.has_ended

    async def receive(self) -> bytes:
        """Returns the next piece of the response, or nothing at its end."""
        connection, client = self._connection, self._exchange.client
        assert connection is not None
        while not (self._buffered or self._error or connection.reader.has_ended):
            connection.set_reading(not client.is_blocked)
            self._waiter = client.loop.create_future()
            await self._waiter
        if self._error is not None:
            raise self._take_error()
        body, self._buffered = self._buffered or b"", b""
        return body

    def put_back(self, piece: bytes) -> None:
        self._buffered = piece + (self._buffered or b"")

    async def send(self, data: bytes) -> None:
        """Sends bytes to the upstream through a tunnel."""
        if self._writable is not None:
            await self._writable
        if self._connection is not None:
            self._connection.send(data)
        self._idle_seconds = None

    def fail(self, error: Exception) -> None:
        """Makes `receive` raise the error."""
        self._wake(error.with_traceback(None))

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is None:
            return
        is_byte_relay = self._upload is not None and self._buffered is None
        if self._upload is not None:
            self._upload.cancel()
            self._upload = None
        if connection.end() and self.is_request_sent and self._may_reuse:
            self._pool.keep(connection)
        elif self._exchange.status == 101:
            if is_byte_relay:
                connection.send(self._exchange.take())  # a closing frame, most likely
            connection.close()
        else:
            connection.abort()  # at once: this is what stops a generation
        if not self.is_request_sent and self._exchange.status:
            self._exchange.keep_alive &= not self._exchange.client.reader.is_in_body

    # Called by the two connections

    def upstream_sent(self, body: bytes) -> None:
        assert self._connection is not None
        reader = self._connection.reader
        if self._buffered is not None:
            self._buffer_early(self._connection, body)
            return
        if self._error is not None:
            return
        is_last = reader.has_ended and reader.error is None
        if self._edit is None:
            self._exchange.send(body, is_last)
        else:
            self._send_edited(self._edit, body, reader.has_ended, is_last)
        if (shortcut := self._shortcut) is not None:
            self._exchange.client.flush()  # so that the shortcut's writes cannot overtake this one
            shortcut.catch_up()
            is_open = reader.is_between_chunks and shortcut.is_clear()
            self._connection.shortcut = shortcut if is_open else None
        if body:
            self._note(body)  # after the write, so that it delays nothing
        if reader.has_ended:
            error = reader.error
            self._wake(HttpError(502, cause=f"the upstream sent {error}") if error else None)

    def upstream_blocked(self, blocked: bool) -> None:
        self._idle_seconds = None
        writable, self._writable = self._writable, asyncio.Future() if blocked else None
        if writable is not None and not writable.done():
            writable.set_result(None)

    def client_blocked(self, blocked: bool) -> None:
        self.client_was_slow = True
        if self._connection is not None:
            self._connection.set_reading(not blocked)
        if self.has_ended and not blocked:
            self._wake(None)

    def check(self, elapsed: float) -> None:
        client = self._exchange.client
        if self._shortcut is not None:
            self._shortcut.catch_up()
        if self._idle_seconds is None or client.is_blocked or client.is_awaiting_body:
            self._idle_seconds = 0
        elif self._connection is not None:
            self._idle_seconds += elapsed
            is_for_head = self.is_request_sent and not self.has_response
            setting = "response_timeout" if is_for_head else "idle_timeout"
            if self._idle_seconds >= getattr(self._pool.timeouts, setting):
                self._wake(HttpError(504, cause=f"silent for {setting}"))

    # Internals

    def _start(self, connection: UpstreamConnection, head: bytes) -> asyncio.Future[None]:
        exchange = self._exchange
        self._connection, self._idle_seconds, self.was_written = connection, None, True
        self._waiter = exchange.client.loop.create_future()
        connection.begin(self, exchange.request.method == "HEAD", exchange.request.is_websocket)
        self._write(connection, head, exchange.take())
        if not self.is_request_sent:
            self._upload = asyncio.create_task(self._send_body(connection))
        return self._waiter

    async def _send_body(self, connection: UpstreamConnection) -> None:
        try:
            while not self._exchange.is_body_taken:
                if self._writable is not None:
                    await self._writable
                self._write(connection, b"", await self._exchange.read())
                self._idle_seconds = None
        except Exception as error:
            self._wake(error.with_traceback(None))

    def _write(self, connection: UpstreamConnection, head: bytes, data: bytes) -> None:
        is_last = self._exchange.is_body_taken
        self.is_request_sent |= is_last
        is_chunked = self._exchange.request.is_chunked
        connection.send(head + (chunk(data, is_last) if is_chunked else data))

    def _buffer_early(self, connection: UpstreamConnection, body: bytes) -> None:
        reader = connection.reader
        if self._buffered:
            connection.set_reading(False)  # for a moment, until it is passed on
        self._buffered = (self._buffered or b"") + body
        if reader.response is not None and self._error is None:
            self.response, self.has_response, self._idle_seconds = reader.response, True, None
            self.framing, self.values = reader.framing, reader.values
            if not self.is_request_sent and reader.response.status >= 300:
                self._exchange.keep_alive = False  # tells the client that it may stop sending
            self._wake(None)
        elif reader.error is not None:
            self._wake(HttpError(502, cause=f"the upstream sent {reader.error}"))

    def _note_passed(self, body: bytes) -> None:
        self._exchange.note_sent(body)
        self._note(body)

    def _note(self, body: bytes) -> None:
        self._idle_seconds = None
        if self._observe is not None:
            try:
                self._observe(body)
            except Exception:
                log.exception("An answer could not be observed")
                self._observe = None

    def _send_edited(self, edit: Edit, body: bytes, has_ended: bool, is_last: bool) -> None:
        try:
            if (edited := edit(body, has_ended)) is not None:
                self._exchange.send(edited, is_last)
        except Exception as error:
            self._wake(error.with_traceback(None))

    def _wake(self, error: Exception | None) -> None:
        self._error = self._error or error
        if not self._waiter.done():
            self._waiter.set_result(None)

    def _take_error(self) -> Exception:
        """Closes, and forgets the error, whose traceback would otherwise make a reference cycle."""
        error = self._error
        assert error is not None
        self.close()
        self._error = None
        return error
