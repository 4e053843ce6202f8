"""Turns a client's bytes into requests. No I/O.

Invariants:
- A request that is taken reads the same however the bytes are cut.
- Nothing is parsed before it is asked for, so what follows a request cannot harm it.
- Whatever an upstream might read another way is refused, though llhttp takes some of it.
"""

import re

from httptools import HttpRequestParser

from gateway.http.faults import Fault
from gateway.http.framing import ChunkReader, HeadReader, Malformed
from gateway.http.headers import Head
from gateway.http.limits import ClientLimits
from gateway.http.memo import Memo

# The first opens a tunnel past the rules. The second's answer shows the upstream's credential.
NEVER_FORWARDED = ("CONNECT", "TRACE")

_LONGEST_TARGET = 32 * 1024
_CHUNKS_AT_A_TIME = 32 * 1024  # tiny chunks are slow to read
_ENDLESS = 2**63

# llhttp also takes RTSP, ICE, HTTP/0.9 and 2.0, extra spaces, and tabs and non-ASCII in a target.
_REQUEST_LINE = re.compile(rb"([A-Z_-]+) ([!-~]+) HTTP/1\.([01])")
_AUTHORITY = r"(?:[A-Za-z0-9._~-]+|\[[0-9A-Fa-f:.]+\])(?::[0-9]{0,5})?"
_ABSOLUTE = re.compile(rf"[A-Za-z]+://(?:[^/?#@]*@)?{_AUTHORITY}(?:/|(?=\?)|$)")
_IS_HOST = Memo[bytes, bool](lambda it: bool(re.fullmatch(_AUTHORITY.encode(), it)))
_SINGLE_VALUED = (
    *(b"content-" + it for it in (b"length", b"location", b"range", b"type")),
    *(b"etag", b"host", b"max-forwards", b"server", b"transfer-encoding", b"user-agent"),
)


def path_of(target: str) -> str:
    if not target.startswith("/") or "#" in target:
        raise Fault(400, "The request target must be a path, with no fragment.")
    return target.partition("?")[0]


def body_too_large(limit: int) -> Fault:
    return Fault(413, f"The request body is over {limit} bytes. Send less.")


def _read_request_line(line: bytes) -> tuple[str, str, str, bool]:
    parts = _REQUEST_LINE.fullmatch(line)
    if parts is None:
        raise Fault(400, "Only HTTP/1.1 and HTTP/1.0 are spoken here, with a target in ASCII.")
    method, target = parts[1].decode(), parts[2].decode()
    if len(target) > _LONGEST_TARGET:
        raise Fault(431)
    if method in NEVER_FORWARDED:
        raise Fault(400, f"{method} is not forwarded. Use another method.")
    if absolute := _ABSOLUTE.match(target):
        target = "/" + target[absolute.end() :]
    return method, target, path_of(target), parts[3] == b"1"


_REQUEST_LINES = Memo(_read_request_line)


class Request(Head):
    __slots__ = (
        "is_chunked",
        "is_http11",
        "is_websocket",
        "keep_alive",
        "length",
        "method",
        "path",
        "target",
    )

    def __init__(self) -> None:
        """Until `read_head` has passed, it is a request of which nothing is known."""
        self.method = self.target = self.path = ""  # the target is the path and query, as sent
        self.length: int | None = None
        self.is_http11 = True
        self.is_chunked = self.is_websocket = self.keep_alive = False

    def read_head(self, head: bytes, limits: ClientLimits) -> None:
        lines = head[:-4].split(b"\r\n")
        first = lines.pop(0)
        size = len(head) - len(first) - 4 * len(lines)  # of the names and values
        if size > limits.max_header_size or len(lines) > limits.max_headers:
            raise Fault(431)
        self.read_lines(lines)
        self.method, self.target, self.path, self.is_http11 = _REQUEST_LINES[first]
        headers = self.headers
        if self.repeated and (name := next(filter(self.repeated.get, _SINGLE_VALUED), None)):
            raise Fault(400, f"The request has two {name.decode().title()} headers. Send one.")
        if not (_IS_HOST[headers[b"host"]] if b"host" in headers else not self.is_http11):
            raise Fault(400, "The Host header is absent or malformed. Send host or host:port.")
        if b"transfer-encoding" in headers:
            self._read_coding()
        elif b"content-length" in headers:
            if len(digits := headers[b"content-length"]) > 20:  # llhttp takes any number of zeros
                raise Fault(400)
            self.length = int(digits)
            if self.length > limits.max_body_size:
                raise body_too_large(limits.max_body_size)
        if b"upgrade" in headers:
            self._read_upgrade()
        options = self.options
        self.keep_alive = b"close" not in options and (self.is_http11 or b"keep-alive" in options)

    @property
    def has_body(self) -> bool:
        return self.is_chunked or bool(self.length)

    def _read_coding(self) -> None:
        is_plain = self.headers[b"transfer-encoding"].lower() == b"chunked" and self.is_http11
        if not is_plain or b"content-length" in self.headers:
            raise Fault(400, "Frame the body by Content-Length or as chunked, alone.")
        self.is_chunked = True

    def _read_upgrade(self) -> None:
        self.is_websocket = (
            self.method == "GET"
            and self.is_http11
            and [it.lower() for it in self.values(b"upgrade")] == [b"websocket"]
            and b"upgrade" in self.options
        )
        if self.is_websocket and self.has_body:
            raise Fault(400, "A WebSocket handshake takes no body. Send it without.")


class RequestReader:
    """One connection's input."""

    __slots__ = ("_at", "_chunks", "_data", "_heads", "_left", "_limits", "_lines", "is_in_body")

    def __init__(self, limits: ClientLimits) -> None:
        self.is_in_body = False
        self._limits = limits
        self._data, self._at = b"", 0
        self._heads = HeadReader(HttpRequestParser)
        self._lines = 0  # of an unfinished head
        self._left = 0  # of a body with a length
        self._chunks: ChunkReader | None = None

    @property
    def has_unread(self) -> bool:
        return self._data != b""

    @property
    def is_in_head(self) -> bool:
        return bool(self._heads.unfinished)

    def feed(self, data: bytes) -> int:
        """Returns how much is now waiting to be read."""
        if self._data:
            data, self._at = self._data[self._at :] + data, 0
        self._data = data
        return len(data)

    def next_head(self) -> bytes:
        """Nothing until it is whole."""
        data, at = self._data, self._at
        if not data:
            return b""
        try:
            head, end = self._heads.read(data, at)
        except Malformed:
            raise Fault(400) from None
        self._data, self._at = (data, end) if end < len(data) else (b"", 0)
        if head:
            self._lines = 0
        elif self._heads.unfinished:
            self._check_unfinished(data.count(b"\n", at))
        return head

    def expect_body(self, request: Request) -> None:
        self._left = request.length or 0
        self._chunks = ChunkReader() if request.is_chunked else None
        self.is_in_body = request.is_chunked or self._left > 0

    def expect_tunnel(self) -> None:
        self._left, self._chunks, self.is_in_body = _ENDLESS, None, True

    def read_body(self) -> bytes:
        """Some of what has arrived, which may be nothing."""
        data, at = self._data, self._at
        if self._chunks is None:
            body = data[at : at + self._left]
            end, self._left = at + len(body), self._left - len(body)
            self.is_in_body = self._left > 0
        else:
            body, end = self._read_chunks(self._chunks, data, at)
        self._data, self._at = (data, end) if end < len(data) else (b"", 0)
        return body

    def discard(self) -> None:
        self._data, self._at = b"", 0

    def _read_chunks(self, chunks: ChunkReader, data: bytes, at: int) -> tuple[bytes, int]:
        body, end = chunks.read_to_end(data, at, min(len(data), at + _CHUNKS_AT_A_TIME))
        if chunks.is_broken:
            raise Fault(400)
        if chunks.overhead > self._limits.max_header_size:
            raise Fault(431)
        self.is_in_body = not chunks.events.has_ended
        return body, end

    def _check_unfinished(self, new_lines: int) -> None:
        limits, head = self._limits, self._heads.unfinished
        self._lines += new_lines
        first_line = head.find(b"\n", 0, _LONGEST_TARGET + 64) if self._lines else len(head)
        if (
            not 0 <= first_line <= _LONGEST_TARGET + 64
            or len(head) - first_line - 4 * self._lines > limits.max_header_size + 4
            or self._lines > limits.max_headers + 1
        ):
            raise Fault(431)
