"""Turns an upstream's bytes into one response. No I/O.

Invariants:
- The result is the same however the bytes are cut.
- Only a head and one read's worth of body are ever held.
- `reusable` is true only if the response ended where its framing said, with nothing after it.
"""

import re

from httptools import HttpResponseParser

from gateway.http.framing import ChunkReader, Framing, HeadReader, Malformed
from gateway.http.headers import Head
from gateway.http.memo import Memo

LARGEST_HEAD = 256 * 1024  # with the interim replies before it; and for trailers

_STATUS_LINE = re.compile(rb"HTTP/1\.([01]) ([1-9][0-9][0-9])(?: (.*))?", re.DOTALL)
_CONTROL_BYTES = bytes([*range(9), *range(10, 32), 127])


def _read_status_line(line: bytes) -> tuple[int, bytes, bool]:
    parts = _STATUS_LINE.fullmatch(line)
    if parts is None:
        raise Malformed
    return int(parts[2]), (parts[3] or b"").translate(None, _CONTROL_BYTES), parts[1] == b"1"


_STATUS_LINES = Memo(_read_status_line)


class Response(Head):
    __slots__ = ("framing", "keep_alive", "reason", "status")

    framing: Framing

    def __init__(self, head: bytes) -> None:
        lines = head[:-4].split(b"\r\n")
        self.status, self.reason, is_http11 = _STATUS_LINES[lines.pop(0)]
        self.read_lines(lines)
        self.keep_alive = b"close" not in self.options and (
            is_http11 or b"keep-alive" in self.options
        )

    @property
    def declares_body(self) -> bool:
        headers = self.headers
        return headers.get(b"content-length", b"0") != b"0" or b"transfer-encoding" in headers


class ResponseReader:
    __slots__ = (
        "_chunks",
        "_head_only",
        "_head_size",
        "_heads",
        "_left",
        "_may_upgrade",
        "fault",
        "has_ended",
        "response",
        "reusable",
    )

    def __init__(self) -> None:
        self._heads = HeadReader(HttpResponseParser)
        self.expect(head_only=False, may_upgrade=False)

    def expect(self, head_only: bool, may_upgrade: bool) -> None:
        self.response: Response | None = None
        self.has_ended = self.reusable = False
        self.fault: str | None = None  # why it ended too soon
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
        """Returns what follows the final one."""
        at = 0
        while at < len(data):
            head, end = self._heads.read(data, at)
            self._head_size += end - at
            at = end
            if self._head_size > LARGEST_HEAD:
                raise Malformed("oversized headers")
            if not head:
                break
            response = Response(head)
            if response.status >= 200 or response.status == 101:
                response.framing = self._frame(response)
                self.response = response
                break
            if b"content-length" in response.headers or response.declares_body:
                raise Malformed("an interim response with a body")
        return data[at:]

    def _frame(self, response: Response) -> Framing:
        status, headers = response.status, response.headers
        if status == 101:
            to_websocket = headers.get(b"upgrade", b"").lower() == b"websocket"
            if not (self._may_upgrade and to_websocket and b"upgrade" in response.options):
                raise Malformed("an upgrade that was not asked for")
            return Framing.TUNNEL
        if self._head_only or status == 204 or status == 304:
            # Some servers do send the body that they declare, perhaps much later.
            response.keep_alive &= not (self._head_only or response.declares_body)
            self._left = 0
            return Framing.NONE
        if b"transfer-encoding" in headers:
            codings = [it.lower() for it in response.values(b"transfer-encoding")]
            if codings != [b"chunked"] or b"content-length" in headers:
                raise Malformed("a transfer coding other than chunked")
            self._chunks = ChunkReader()
            return Framing.CHUNKED
        if b"content-length" in headers:
            self._left = int(headers[b"content-length"][-20:])
            return Framing.LENGTH
        return Framing.UNTIL_CLOSE

    def _end(self, is_overrun: bool) -> None:
        assert self.response is not None
        self.has_ended, self.reusable = True, self.response.keep_alive and not is_overrun

    def _break(self, fault: str) -> None:
        self.has_ended, self.fault = True, fault
