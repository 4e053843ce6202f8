"""Turns a client's bytes into requests. No I/O.

Invariants:
- A request that is accepted reads the same however the bytes are cut.
- Nothing is parsed before it is asked for, so what follows a request cannot harm it.
- Whatever an upstream might read another way is refused, though llhttp accepts some of it.
"""

import re

from httptools import HttpRequestParser

from gateway.http.errors import HttpError
from gateway.http.framing import ChunkReader, HeadReader
from gateway.http.headers import Head, Line, Shapes, length_in
from gateway.http.limits import ClientLimits

# CONNECT opens a tunnel past the rules, and TRACE echoes the upstream's credential.
NEVER_FORWARDED = ("CONNECT", "TRACE")

_MAX_TARGET = 32 * 1024
_CHUNKS_AT_A_TIME = 32 * 1024  # tiny chunks are slow to read
_ENDLESS = 2**63

# llhttp also accepts RTSP, ICE, HTTP/0.9 and 2.0, extra spaces, and tabs or non-ASCII in a target.
_REQUEST_LINE = re.compile(rb"([A-Z_-]+) ([!-~]+) HTTP/1\.([01])")
_AUTHORITY = r"(?:[A-Za-z0-9._~-]+|\[[0-9A-Fa-f:.]+\])(?::[0-9]{0,5})?"
_ABSOLUTE = re.compile(rf"[A-Za-z]+://(?:[^/?#@]*@)?{_AUTHORITY}(?:/|(?=\?)|$)")
_HOST = re.compile(_AUTHORITY.encode())
_SINGLE_VALUED = (
    *(b"content-" + suffix for suffix in (b"location", b"range", b"type")),
    *(b"etag", b"host", b"max-forwards", b"server", b"transfer-encoding", b"user-agent"),
)
# The headers in `Request.fixed`. No other value is remembered, so no secret is.
_FIXED = (
    *(b"host", b"expect", b"content-type", b"content-encoding", b"origin"),
    *(b"x-forwarded-" + part for part in (b"for", b"host", b"proto")),
)


def path_of(target: str) -> str:
    if not target.startswith("/") or "#" in target:
        raise HttpError(400, "The request target must be a path, with no fragment.")
    return target.partition("?")[0]


def body_too_large(limit: int) -> HttpError:
    return HttpError(413, f"The request body is over {limit} bytes. Send less.")


class Request(Head):
    def __init__(self, first: bytes, lines: list[Line], size: int) -> None:
        super().__init__(lines, size)
        self.method = self.target = self.path = ""  # the target is the path and query, as sent
        self.punctuation = len(first) + 4 * len(lines)  # bytes outside header names and values
        self.is_http11 = True
        self.is_chunked = self.is_websocket = self.keep_alive = False
        self.problem: tuple[int, str | None] | None = None  # why it has to be refused
        try:
            self._read_first_line(first)
            self._read_headers()
        except HttpError as error:
            self.problem = error.status, error.message

    def _read_first_line(self, line: bytes) -> None:
        parts = _REQUEST_LINE.fullmatch(line)
        if parts is None:
            message = "Only HTTP/1.1 and HTTP/1.0 are spoken here, with a target in ASCII."
            raise HttpError(400, message)
        method, target = parts[1].decode(), parts[2].decode()
        if len(target) > _MAX_TARGET:
            raise HttpError(431)
        if method in NEVER_FORWARDED:
            raise HttpError(400, f"{method} is not forwarded. Use another method.")
        if absolute := _ABSOLUTE.match(target):
            target = "/" + target[absolute.end() :]
        self.path, self.method, self.target = path_of(target), method, target
        self.is_http11 = parts[3] == b"1"

    def _read_headers(self) -> None:
        headers, options = self.fixed, self.options
        names = [line.name for line in self.lines]
        if twice := next((name for name in _SINGLE_VALUED if names.count(name) > 1), None):
            raise HttpError(400, f"The request has two {twice.decode().title()} headers. Send one.")
        if not (_HOST.fullmatch(headers[b"host"]) if b"host" in headers else not self.is_http11):
            raise HttpError(400, "The Host header is absent or malformed. Send host or host:port.")
        if b"transfer-encoding" in headers:
            is_plain = headers[b"transfer-encoding"].lower() == b"chunked" and self.is_http11
            if not is_plain or self.length_at is not None:
                raise HttpError(400, "Frame the body by Content-Length or as chunked, alone.")
            self.is_chunked = True
        if b"upgrade" in options and self.method == "GET" and self.is_http11:
            self.is_websocket = [name.lower() for name in self.values(b"upgrade")] == [b"websocket"]
        self.keep_alive = b"close" not in options and (self.is_http11 or b"keep-alive" in options)


UNREAD_REQUEST = Request(b"", [], 0)
REQUEST_SHAPES = Shapes(HttpRequestParser, Request, *_FIXED)


class RequestReader:
    """Splits one connection's input into heads and bodies."""

    __slots__ = ("_at", "_chunks", "_heads", "_left", "_limits", "_lines", "is_in_body", "unread")

    def __init__(self, limits: ClientLimits) -> None:
        self.is_in_body = False
        self.unread, self._at = b"", 0  # empty, or else read as far as `_at`
        self._limits = limits
        self._heads = HeadReader(HttpRequestParser)
        self._lines = 0  # of an unfinished head
        self._left = 0  # of a body with a length
        self._chunks: ChunkReader | None = None

    @property
    def is_in_head(self) -> bool:
        return bool(self._heads.unfinished)

    def feed(self, data: bytes) -> int:
        """Returns how much is now waiting to be read."""
        if self.unread:
            data, self._at = self.unread[self._at :] + data, 0
        self.unread = data
        return len(data)

    def next_head(self) -> bytes:
        """Returns the next head, or nothing if it is incomplete. There must be unread input."""
        data, at = self.unread, self._at
        head, end = self._heads.read(data, at)
        self.unread, self._at = (data, end) if end < len(data) else (b"", 0)
        if head:
            self._lines, limit = 0, self._limits.max_headers
            if len(head) > 4 * limit and head.count(b"\n") > limit + 2:  # before parsing them all
                raise HttpError(431)
        elif unfinished := self._heads.unfinished:  # line ends before it are not part of it
            self._check_unfinished(data.count(b"\n", max(at, len(data) - len(unfinished))))
        return head

    def begin(self, request: Request, values: list[bytes], head_size: int) -> int | None:
        """Makes the checks that are not cached with the head. Returns any stated body length."""
        limits, length = self._limits, None
        if head_size - request.punctuation > limits.max_header_size:
            raise HttpError(431)
        if request.problem is not None:
            raise HttpError(*request.problem)
        if request.length_at is not None:
            length = length_in(values[request.length_at])
            if length > limits.max_body_size:
                raise body_too_large(limits.max_body_size)
        if request.is_websocket and (length or request.is_chunked):
            raise HttpError(400, "A WebSocket handshake takes no body. Send it without.")
        self._left = length or 0
        self._chunks = ChunkReader() if request.is_chunked else None
        self.is_in_body = self._left > 0 or request.is_chunked
        return length

    def body_may_contain(self, text: bytes) -> bool:
        """Returns False only if a whole body with a length has arrived, and lacks the text."""
        return len(self.unread) - self._at < self._left or self.unread.find(text, self._at) >= 0

    def whole_body(self) -> bytes:
        """Peeks at a body with a length. Returns nothing unless all of it has arrived."""
        body = self.unread[self._at : self._at + self._left]
        return body if len(body) == self._left else b""

    def expect_tunnel(self) -> None:
        self._left, self._chunks, self.is_in_body = _ENDLESS, None, True

    def read_body(self) -> bytes:
        """Returns some of the body that has arrived, which may be nothing."""
        data, at = self.unread, self._at
        if self._chunks is None:
            body = data[at : at + self._left]
            end, self._left = at + len(body), self._left - len(body)
            self.is_in_body = self._left > 0
        else:
            body, end = self._read_chunks(self._chunks, data, at)
        self.unread, self._at = (data, end) if end < len(data) else (b"", 0)
        return body

    def discard(self) -> None:
        self.unread, self._at = b"", 0

    def _read_chunks(self, chunks: ChunkReader, data: bytes, at: int) -> tuple[bytes, int]:
        body, end = chunks.read_to_end(data, at, min(len(data), at + _CHUNKS_AT_A_TIME))
        if chunks.is_broken:
            raise HttpError(400)
        if chunks.overhead > self._limits.max_header_size:
            raise HttpError(431)
        self.is_in_body = not chunks.events.has_ended
        return body, end

    def _check_unfinished(self, new_lines: int) -> None:
        limits, head = self._limits, self._heads.unfinished
        self._lines += new_lines
        first_line = head.find(b"\n", 0, _MAX_TARGET + 64) if self._lines else len(head)
        if (
            not 0 <= first_line <= _MAX_TARGET + 64
            or len(head) - first_line - 4 * self._lines > limits.max_header_size + 4
            or self._lines > limits.max_headers + 1
        ):
            raise HttpError(431)
