"""Turns an upstream's bytes into one response. No I/O.

Invariants:
- The result is the same however the bytes are cut.
- Only a head and one read's worth of body are ever held.
- `reusable` is true only if the response ended where its framing said, with nothing after it.
"""

import re

from httptools import HttpResponseParser

from gateway.http.framing import (
    BY_LENGTH,
    IN_CHUNKS,
    NO_BODY,
    TUNNEL,
    UNTIL_CLOSE,
    ChunkReader,
    Framing,
    HeadReader,
    Malformed,
)
from gateway.http.headers import Head, Line, Shapes, length_in

LARGEST_HEAD = 256 * 1024  # with the interim responses before it; and for trailers

_STATUS_LINE = re.compile(rb"HTTP/1\.([01]) ([1-9][0-9][0-9])(?: (.*))?", re.DOTALL)
_CONTROL_BYTES = bytes([*range(9), *range(10, 32), 127])


class Response(Head):
    def __init__(self, first: bytes, lines: list[Line], size: int) -> None:
        super().__init__(lines, size)
        parts = _STATUS_LINE.fullmatch(first)
        if parts is None:
            raise Malformed
        self.status, self.reason = int(parts[2]), (parts[3] or b"").translate(None, _CONTROL_BYTES)
        codings = [coding.lower() for coding in self.values(b"transfer-encoding")]
        self.is_coded, self.is_chunked = bool(codings), codings == [b"chunked"]
        self.keep_alive = b"close" not in self.options and (
            parts[1] == b"1" or b"keep-alive" in self.options
        )
        # It closes the socket just after a stream, though the head says that it will keep it.
        if self.is_chunked and self.fixed.get(b"server") == b"llama.cpp":
            self.keep_alive = False


_SHAPES = Shapes(
    HttpResponseParser, Response, b"content-type", b"content-encoding", b"location", b"server"
)


class ResponseReader:
    # Once there is a response:
    framing: Framing
    values: list[bytes]

    def __init__(self) -> None:
        self._heads = HeadReader(HttpResponseParser)
        self.expect(head_only=False, may_upgrade=False)

    def expect(self, head_only: bool, may_upgrade: bool) -> None:
        self.response: Response | None = None
        self.has_ended = self.reusable = False
        self.error: str | None = None  # why it ended too soon
        self._head_only, self._may_upgrade = head_only, may_upgrade
        self._head_size = 0
        self._left: int | None = None  # of a body with a length
        self._chunks: ChunkReader | None = None

    def feed(self, data: bytes) -> bytes:
        """Return the body bytes in `data`, even if what follows them is broken."""
        if self.has_ended:
            self.reusable = self.reusable and not data
            return b""
        if self.response is None:
            try:
                data = self._read_heads(data)
            except Malformed as error:
                self._break(error.args[0] if error.args else "a malformed response")
            if self.response is None:
                return b""
        if (chunks := self._chunks) is not None:
            body = chunks.read(data)
            if chunks.events.has_ended:
                self._end(chunks.events.is_overrun)
            elif chunks.is_broken or chunks.overhead > LARGEST_HEAD:
                self._break("a malformed chunk, or oversized trailers")
            return body
        if (left := self._left) is None:
            return data
        self._left = left - len(data)
        if self._left > 0:
            return data
        self._end(is_overrun=self._left < 0)
        return data[:left]

    @property
    def is_between_chunks(self) -> bool:
        return not self.has_ended and self._chunks is not None and self._chunks.is_between_chunks

    def feed_close(self, *, clean: bool) -> None:
        self.reusable = False
        if self.has_ended:
            return
        if self.response is None:
            self._break("a close with no response")
        elif clean and self._left is None and self._chunks is None:
            self.has_ended = True
        else:
            self._break("a close in the middle of the body")

    def _read_heads(self, data: bytes) -> bytes:
        """Skips interim responses, and returns what follows the final head."""
        at = 0
        while at < len(data):
            head, end = self._heads.read(data, at)
            self._head_size += end - at
            at = end
            if self._head_size > LARGEST_HEAD:
                raise Malformed("oversized headers")
            if not head:
                break
            response, self.values = _SHAPES.read(head)
            if response.status >= 200 or response.status == 101:
                self.framing, self.response = self._frame(response), response
                break
            if response.length_at is not None or response.is_coded:
                raise Malformed("an interim response with a body")
        return data[at:]

    def _frame(self, response: Response) -> Framing:
        status, at, self._keep_alive = response.status, response.length_at, response.keep_alive
        length = None if at is None else length_in(self.values[at])
        if status == 101:
            to_websocket = response.fixed.get(b"upgrade", b"").lower() == b"websocket"
            if not (self._may_upgrade and to_websocket and b"upgrade" in response.options):
                raise Malformed("an upgrade that was not asked for")
            return TUNNEL
        if self._head_only or status == 204 or status == 304:
            # Some servers do send the body that they declare, perhaps much later.
            self._keep_alive &= not (self._head_only or length or response.is_coded)
            self._left = 0
            return NO_BODY
        if response.is_coded:
            if not response.is_chunked or length is not None:
                raise Malformed("a transfer coding other than chunked")
            self._chunks = ChunkReader()
            return IN_CHUNKS
        self._left = length
        return UNTIL_CLOSE if length is None else BY_LENGTH

    def _end(self, is_overrun: bool) -> None:
        self.has_ended, self.reusable = True, self._keep_alive and not is_overrun

    def _break(self, error: str) -> None:
        self.has_ended, self.error = True, error
