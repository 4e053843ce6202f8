"""Where heads and chunked bodies end. No I/O.

llhttp judges every head and reads every chunked body, but each with a parser of its own. One parser
for a whole connection could not be told that a response is to HEAD, would skip the body of a
request that asks for an upgrade, and would read all of a pipeline at once.
"""

import re
from enum import Enum, auto

from httptools import HttpParserError, HttpParserUpgrade, HttpRequestParser, HttpResponseParser

_EMPTY_LINE = b"\r\n\r\n"
_LAST_CHUNK = b"0\r\n\r\n"

_CR = ord("\r")
_LINE_ENDS = re.compile(rb"[\r\n]*")
_BEFORE_CHUNKS = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"

Parser = HttpRequestParser | HttpResponseParser


class Framing(Enum):
    NONE = auto()
    LENGTH = auto()
    CHUNKED = auto()
    UNTIL_CLOSE = auto()
    TUNNEL = auto()


NO_BODY, BY_LENGTH, IN_CHUNKS, UNTIL_CLOSE, TUNNEL = Framing  # looking a member up is slow


class Malformed(Exception):
    pass


class HeadReader:
    """Gathers one head after another. One that is unfinished is refused at its first wrong byte."""

    __slots__ = ("_new_parser", "_parser", "unfinished")

    def __init__(self, new_parser: type[Parser]) -> None:
        self.unfinished = bytearray()
        self._new_parser = new_parser
        self._parser: Parser | None = None

    def read(self, data: bytes, at: int) -> tuple[bytes, int]:
        """Returns the head (empty if it continues past `data`) and how far `data` was read."""
        parser = self._parser
        if parser is None:
            if data[at] <= _CR:  # some clients send a line end after a body
                at = match.end() if (match := _LINE_ENDS.match(data, at)) else at
                if at == len(data):
                    return b"", at
            if (end := data.find(_EMPTY_LINE, at) + 4) >= 4:
                return data[at:end], end
            parser = self._parser = self._new_parser(None)
        unfinished = self.unfinished
        searched = len(unfinished)
        unfinished += data[at:]
        end = unfinished.find(_EMPTY_LINE, max(0, searched - 3))
        if end < 0:
            validate(parser, data[at:])
            return b"", len(data)
        head, self._parser, self.unfinished = bytes(unfinished[: end + 4]), None, bytearray()
        return head, at + len(head) - searched


def validate(parser: Parser, data: bytes) -> None:
    try:
        parser.feed_data(data)
    except HttpParserUpgrade:
        pass
    except HttpParserError:
        raise Malformed from None


class _Callbacks:
    """The parser's callbacks. On `ChunkReader` itself they would make a reference cycle."""

    __slots__ = ("framing_lines", "has_ended", "is_in_chunk", "is_overrun", "on_body")

    def __init__(self, pieces: list[bytes]) -> None:
        self.on_body = pieces.append
        self.has_ended = self.is_overrun = self.is_in_chunk = False
        self.framing_lines = 0

    def on_header(self, name: bytes, value: bytes) -> None:
        self.framing_lines += name.lower() in (b"content-length", b"transfer-encoding")
        if self.framing_lines > 1:  # llhttp accepts an empty framing header among the trailers
            raise Malformed

    def on_chunk_header(self) -> None:
        self.is_in_chunk = True

    def on_chunk_complete(self) -> None:
        self.is_in_chunk = False

    def on_message_complete(self) -> None:
        self.has_ended = True

    def on_message_begin(self) -> None:
        if self.has_ended:
            raise Malformed  # the only way to halt httptools


class ChunkReader:
    """Decodes one chunked body. Extensions and trailers are dropped."""

    __slots__ = ("_feed", "_pieces", "events", "is_between_chunks", "is_broken", "overhead")

    def __init__(self) -> None:
        self._pieces: list[bytes] = []
        self.events = _Callbacks(self._pieces)
        self.is_broken, self.is_between_chunks = False, True
        self.overhead = 0  # bytes since the last body byte, which httptools does not limit
        self._feed = HttpResponseParser(self.events).feed_data
        self._feed(_BEFORE_CHUNKS)

    def read(self, data: bytes) -> bytes:
        """Returns the body bytes in `data`, even if what follows them is broken."""
        try:
            self._feed(data)
        except (HttpParserError, HttpParserUpgrade):
            self.events.is_overrun = self.events.has_ended
            self.is_broken = not self.events.has_ended
        if data:  # part of a size line would not end with a line end
            self.is_between_chunks = not self.events.is_in_chunk and data.endswith(b"\n")
        pieces = self._pieces
        if not pieces:
            self.overhead += len(data)
            return b""
        body, self.overhead = b"".join(pieces), 0
        pieces.clear()
        return body

    def read_to_end(self, data: bytes, at: int, stop: int) -> tuple[bytes, int]:
        """Like `read`, but stops at the body's end, which httptools does not locate.

        The end can only come after an empty line, which may have begun before `at`.
        """
        pieces, start = [], at
        while at < stop and not (self.events.has_ended or self.is_broken):
            if at < start + 3:
                end = data.find(b"\n", at, start + 3) + 1 or min(start + 3, stop)
            else:
                end = data.find(_EMPTY_LINE, at - 3, stop)
                end = stop if end < 0 else end + 4
            pieces.append(self.read(data[at:end]))
            at = end
        return b"".join(pieces), at


def chunk(data: bytes, is_last: bool) -> bytes:
    framed = b"%x\r\n%b\r\n" % (len(data), data) if data else b""
    return framed + _LAST_CHUNK if is_last else framed
