"""One request and its response, as a handler sees them."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from gateway.http.errors import HttpError
from gateway.http.framing import BY_LENGTH, IN_CHUNKS, TUNNEL, UNTIL_CLOSE, Framing, chunk
from gateway.http.headers import CHUNKED, UPGRADE_TO_WEBSOCKET
from gateway.http.memory import Allocation, BodyMemory
from gateway.http.requests import REQUEST_SHAPES, UNREAD_REQUEST, body_too_large

if TYPE_CHECKING:
    from gateway.http.downstream import DownstreamConnection
    from gateway.http.relay import Relay

# After an early response, a body up to this size is read and dropped to keep the connection.
_MAX_SKIPPED_BODY_SIZE = 64 * 1024
_TAIL = 4


class Exchange:
    _framing: Framing
    _next_status: int

    def __init__(self, client: "DownstreamConnection") -> None:
        self.request = UNREAD_REQUEST
        self.values: list[bytes] = []  # of the request's varying headers
        self.length: int | None = None
        self.has_body = self.keep_alive = False  # after an error, the request's end is unknown
        self.client = client
        self.error: HttpError | None = None  # why the request must be refused
        self.relay: Relay | None = None  # the latest attempt at an upstream
        self.set_aside: Relay | None = None  # an earlier one, whose response may yet be needed
        # Sees each piece of the body once, as it comes from the client, and whether it is the last.
        self.observer: Callable[[bytes, bool], None] | None = None
        self.held: deque[bytes] | None = None
        self.status = 0  # until a head is sent
        self.bytes_in = self.bytes_out = 0
        self._allocation: Allocation | None = None
        self._reader = client.reader
        self._head = b""
        self.last_sent = b""  # the last few bytes of the response's body so far
        self._has_continued = self.may_be_sent_again = False

    def read_head(self, head: bytes) -> None:
        request, self.values = REQUEST_SHAPES.read(head)
        self.request = request
        self.length = self._reader.begin(request, self.values, len(head))
        self.has_body, self.keep_alive = self._reader.is_in_body, request.keep_alive

    def header_values(self, name: bytes) -> Sequence[bytes]:
        """Takes a name in lower case."""
        return self.request.values(name, self.values)

    # The request's body

    @property
    def is_body_taken(self) -> bool:
        return not (self.held or self._reader.is_in_body)

    @property
    def held_size(self) -> int:
        return self._allocation.size if self._allocation else 0

    def take(self) -> bytes:
        """Returns the next piece of the body without waiting, so it may be empty."""
        if self.held:
            piece = self.held.popleft()
            if not (self.held or self.may_be_sent_again):
                self._free_memory()
            return piece
        return self._receive()

    async def read(self) -> bytes:
        """Waits for the next piece of the body."""
        if not self.held:
            await self._wait_for_input()
        return self.take()

    async def hold(self, limit: int, memory: BodyMemory) -> bool:
        """Read the body into `held`, from where it is taken later. False if it is over `limit`."""
        if (self.length or 0) > limit:
            return False
        held, self._allocation = deque[bytes](), Allocation(memory)
        self.held = held
        while True:
            held.append(data := self._receive())
            self.charge(len(data))
            if self.bytes_in > limit or not self._reader.is_in_body:
                return self.bytes_in <= limit
            await self._wait_for_input()

    def charge(self, size: int) -> None:
        """Counts memory that goes with the held body, until that has been taken."""
        assert self._allocation is not None
        self._allocation.resize(self._allocation.size + size)

    def replace_body(self, pieces: Iterable[bytes]) -> None:
        """Sets what the next attempt sends. Its memory stays counted until `forget_body`."""
        self.held, self.may_be_sent_again = deque(pieces), True
        if self.length is not None:
            self.length = sum(map(len, self.held))

    def forget_body(self) -> None:
        self.may_be_sent_again = False
        if not self.held:
            self._free_memory()

    def _free_memory(self) -> None:
        if self._allocation is not None:
            self._allocation.resize(0)

    def _receive(self) -> bytes:
        reader, client = self._reader, self.client
        if not reader.is_in_body:
            return b""
        data = reader.read_body()
        self.bytes_in += len(data)
        client.moved += len(data)
        if self.request.is_chunked and self.bytes_in > client.limits.max_body_size:
            self.keep_alive = False
            raise body_too_large(client.limits.max_body_size)
        if self.observer is not None:
            self.observer(data, not reader.is_in_body)
        return data

    async def _wait_for_input(self) -> None:
        client = self.client
        if self._reader.unread:
            await asyncio.sleep(0)  # lets other clients run
            return
        expects_continue = b"expect" in self.request.fixed and self.request.is_http11
        if expects_continue and not (self._has_continued or self.status):
            self._has_continued = True
            client.write(b"HTTP/1.1 100 Continue\r\n\r\n")
        client.is_awaiting_body = self.status != 101  # a tunnel may be silent
        try:
            await client.more_input()
        finally:
            client.is_awaiting_body = False

    # The response

    def respond(self, status: int, reason: bytes, lines: bytes, body: bytes) -> None:
        """Sends a complete response of the gateway's own."""
        if self._reader.is_in_body:
            self._drop_buffered_body()
        if status != 204:
            lines += b"Content-Length: %d\r\n" % len(body)
        self.prepare(status, reason, lines, BY_LENGTH)
        self.send(b"" if self.request.method == "HEAD" else body, True)

    def prepare(self, status: int, reason: bytes, lines: bytes, framing: Framing) -> None:
        """Set the head, which goes out with the first `send`. Until then it can be set again."""
        request = self.request
        if framing is TUNNEL:
            lines += UPGRADE_TO_WEBSOCKET
        elif framing is IN_CHUNKS or framing is UNTIL_CLOSE:
            framing = IN_CHUNKS if request.is_http11 else UNTIL_CLOSE
            lines += CHUNKED * request.is_http11
            self.keep_alive &= request.is_http11
        if self.client.is_closing or (b"upgrade" in request.fixed and self._may_have_switched()):
            self.keep_alive = False
        if not self.keep_alive:
            lines += b"Connection: close\r\n" * (status != 101)
        elif not request.is_http11:
            lines += b"Connection: keep-alive\r\n"
        self._head = b"HTTP/1.1 %d %b\r\n%b\r\n" % (status, reason, lines)
        self._next_status, self._framing = status, framing

    def send(self, body: bytes, is_last: bool) -> None:
        if not is_last:
            self.last_sent = (self.last_sent + body[-_TAIL:])[-_TAIL:]
        self.bytes_out += len(body)
        if self._framing is IN_CHUNKS:
            body = chunk(body, is_last)
        if self._head:
            body, self._head, self.status = self._head + body, b"", self._next_status
        self.client.moved += len(body)
        self.client.write(body)

    def note_sent(self, body: bytes) -> None:
        """Takes account of bytes of the body that went straight to the client's transport."""
        self.last_sent = (self.last_sent + body[-_TAIL:])[-_TAIL:]
        self.bytes_out += len(body)
        self.client.moved += len(body)

    @property
    def can_append(self) -> bool:
        """Whether the response is open, and has no declared length."""
        is_open = self.status and self.relay and not self.relay.has_ended
        return bool(is_open) and self._framing in (IN_CHUNKS, UNTIL_CLOSE)

    def open_tunnel(self) -> None:
        """After a 101, all that the client sends is taken as a body."""
        self.observer = None
        self._reader.expect_tunnel()

    def cut(self) -> None:
        """Aborts a response that has begun, in such a way that the client sees it is incomplete."""
        self.keep_alive = False  # so there is no last chunk, or too few bytes
        self.client.ends_with_reset = self._framing is UNTIL_CLOSE

    def close(self) -> None:
        if self.relay is not None:
            self.relay.close()
        if self.set_aside is not None:
            self.set_aside.close()
        self._free_memory()
        # Each of these may refer back to this exchange, which would make a reference cycle.
        self.relay = self.set_aside = self.observer = self.error = None

    def _may_have_switched(self) -> bool:
        """Whether a client that requested an upgrade may already be sending the other protocol."""
        reader = self._reader
        return self.request.is_websocket or bool(reader.unread and not reader.is_in_body)

    def _drop_buffered_body(self) -> None:
        with suppress(HttpError):
            self._reader.read_body()
        is_small = self.length is not None and self.length <= _MAX_SKIPPED_BODY_SIZE
        if self._reader.is_in_body and (not is_small or b"expect" in self.request.fixed):
            self.keep_alive = False
