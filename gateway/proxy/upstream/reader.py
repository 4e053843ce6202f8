"""Turns an upstream's bytes into one response. No I/O.

Invariants:
- The result is the same however the bytes are cut.
- Only a head and one read's worth of body are ever held.
- `reusable` is true only if the response ended where its framing said, with nothing after it.
"""

from dataclasses import dataclass
from enum import Enum, auto

from httptools import HttpParserError, HttpParserUpgrade, HttpResponseParser

# For a head with the interim replies before it, and for trailers. httptools sets no limit.
LARGEST_HEAD = 256 * 1024

_CONTROL_BYTES = bytes([*range(9), *range(10, 32), 127])
_NO_PARSER = HttpResponseParser(None)


class Framing(Enum):
    NONE = auto()
    LENGTH = auto()
    CHUNKED = auto()
    UNTIL_CLOSE = auto()
    TUNNEL = auto()


class State(Enum):
    HEAD = auto()
    BODY = auto()
    TUNNEL = auto()
    DONE = auto()
    BROKEN = auto()


@dataclass(slots=True)
class ResponseHead:
    status: int
    reason: bytes
    headers: list[tuple[bytes, bytes, bytes]]  # lower-case name, name as sent, value
    last: dict[bytes, bytes]  # the last value of each lower-case name
    framing: Framing


class _Stop(Exception):
    """The only way to halt httptools from a callback."""


class ResponseReader:
    def __init__(self) -> None:
        self._chunks: list[bytes] = []
        self.on_body = self._chunks.append  # no Python frame for each chunk
        self._parser = HttpResponseParser(self)
        self.expect(head_only=False, may_upgrade=False)

    def expect(self, *, head_only: bool, may_upgrade: bool) -> None:
        self.state = State.HEAD
        self.head: ResponseHead | None = None
        self.fault = ""
        self.reusable = False
        self._head_only = head_only
        self._may_upgrade = may_upgrade
        self._reason = b""
        self._headers: list[tuple[bytes, bytes, bytes]] = []
        self._overhead = 0

    def feed(self, data: bytes) -> bytes:
        """Return the body bytes in `data`, even if what follows them is broken."""
        if self.state is State.TUNNEL:
            return data
        try:
            self._parser.feed_data(data)
        except HttpParserUpgrade as upgrade:
            if self._is(State.TUNNEL):
                return data[upgrade.args[0] :]
            self._break("an upgrade that was not asked for")
        except HttpParserError:
            self._break("a malformed response")
        if chunks := self._chunks:
            body = b"".join(chunks)
            chunks.clear()
            self._overhead = 0
            return body
        self._overhead += len(data)
        if self._overhead > LARGEST_HEAD:
            self._break("oversized headers or trailers")
        return b""

    def feed_close(self, *, clean: bool) -> None:
        ends_at_close = self.head and self.head.framing in (Framing.UNTIL_CLOSE, Framing.TUNNEL)
        if clean and ends_at_close and self.state is not State.BROKEN:
            self.state = State.DONE
        self._break(
            "a close in the middle of the body" if self.head else "a close with no response"
        )

    def discard(self) -> None:
        """The parser refers to its reader, and cycles are collected only now and then."""
        self._parser = _NO_PARSER

    def _is(self, state: State) -> bool:
        return self.state is state  # a call, because callbacks change what mypy has narrowed

    def _break(self, fault: str) -> None:
        self.reusable = False
        if self.state not in (State.DONE, State.BROKEN):
            self.state, self.fault = State.BROKEN, fault

    def _stop(self, fault: str) -> _Stop:
        self._break(fault)
        return _Stop()

    def on_message_begin(self) -> None:
        if self.state is not State.HEAD:
            raise _Stop

    def on_status(self, part: bytes) -> None:
        self._reason += part

    def on_header(self, name: bytes, value: bytes) -> None:
        self._headers.append((name.lower(), name, value.rstrip(b" \t")))

    def on_headers_complete(self) -> None:
        status, headers, reason = self._parser.get_status_code(), self._headers, self._reason
        self._headers, self._reason = [], b""
        if status < 100 or self._parser.get_http_version() not in ("1.1", "1.0"):
            raise self._stop("a malformed response")
        last = {folded: value for folded, _, value in headers}
        if status < 200 and status != 101:
            if b"content-length" in last or b"transfer-encoding" in last:
                raise self._stop("an interim response with a body")
            return
        framing = self._framing(status, headers, last)
        self.head = ResponseHead(
            status, reason.translate(None, _CONTROL_BYTES), headers, last, framing
        )
        self.state = State.TUNNEL if framing is Framing.TUNNEL else State.BODY
        self._overhead = 0
        declares_body = last.get(b"content-length", b"0") != b"0" or b"transfer-encoding" in last
        if framing is Framing.NONE and (self._head_only or declares_body):
            # The parser cannot be told that no body follows, and some servers do send one.
            self.state = State.DONE
            raise _Stop

    def on_message_complete(self) -> None:
        self._headers.clear()  # of trailers
        if self.state is State.BODY:
            self.state = State.DONE
            self.reusable = self._parser.should_keep_alive()

    def _framing(
        self, status: int, headers: list[tuple[bytes, bytes, bytes]], last: dict[bytes, bytes]
    ) -> Framing:
        if status == 101:
            to_websocket = last.get(b"upgrade", b"").lower() == b"websocket"
            if not (self._may_upgrade and to_websocket and self._parser.should_upgrade()):
                raise self._stop("an upgrade that was not asked for")
            return Framing.TUNNEL
        if self._head_only or status in (204, 304):
            return Framing.NONE
        if b"transfer-encoding" in last:
            codings = [value.lower() for name, _, value in headers if name == b"transfer-encoding"]
            if codings != [b"chunked"] or b"content-length" in last:
                raise self._stop("a transfer coding other than chunked")
            return Framing.CHUNKED
        return Framing.LENGTH if b"content-length" in last else Framing.UNTIL_CLOSE
