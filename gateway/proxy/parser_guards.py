"""Guards against two ways in which aiohttp's parser lets one request change the next.

Behind a load balancer, the next request on a connection is another client's.
"""

from aiohttp import HttpVersion11, StreamReader
from aiohttp.http import RawRequestMessage

_EMPTY_LINE = b"\r\n\r\n"


class TrailerGuard:
    """The parser makes a chunked request's last trailer the first header of whatever follows."""

    __slots__ = ("_last_bytes", "doubtful_headers", "may_hold_trailer")

    def __init__(self) -> None:
        self.may_hold_trailer = False
        self.doubtful_headers: object = None  # of the first request that cannot be trusted
        self._last_bytes = b""

    def parsed(self, message: RawRequestMessage) -> None:
        headers = message.raw_headers
        if self.may_hold_trailer and headers:
            # Only a pipelined request meets the old parser. If it starts as usual, nothing leaked.
            usual = message.version == HttpVersion11 and headers[0][0].lower() == b"host"
            self.doubtful_headers = self.doubtful_headers or (None if usual else headers)
        self.may_hold_trailer = bool(message.chunked)

    def needs_new_parser(self, data: bytes, body_has_ended: bool) -> bool:
        """True between two requests: an unfinished head cannot end with an empty line."""
        self._last_bytes = (self._last_bytes + data[-4:])[-4:]
        if body_has_ended and self._last_bytes == _EMPTY_LINE:
            self.may_hold_trailer = False
        return not self.may_hold_trailer


class UpgradeGuard:
    """After a request for an upgrade that it does not know, the parser drops the read's rest."""

    __slots__ = ("_after_head", "_body")

    def __init__(self, body: StreamReader) -> None:
        self._body = body
        self._after_head: int | None = None

    def lost_input(self, data: bytes) -> bool | None:
        """Give it each read, from the one that ended the head. None until the request has ended."""
        if self._after_head is None:
            self._after_head = len(data) - data.find(_EMPTY_LINE) - len(_EMPTY_LINE)
        else:
            self._after_head += len(data)
        return self._after_head != self._body.total_bytes if self._body.is_eof() else None
