"""Keeps one request's trailers out of the next.

aiohttp's parser holds on to the last trailer of a chunked request, and makes it the first header
of whatever follows on the connection. Behind a load balancer, that is another client's request.
"""

from aiohttp.http import RawRequestMessage


class TrailerGuard:
    __slots__ = ("_last_bytes", "doubtful_headers", "may_hold_trailer")

    def __init__(self) -> None:
        self.may_hold_trailer = False
        self.doubtful_headers: object = None  # of the first request that cannot be trusted
        self._last_bytes = b""

    def parsed(self, message: RawRequestMessage) -> None:
        headers = message.raw_headers
        # Only a pipelined request meets the old parser. If it starts as usual, nothing leaked.
        if self.may_hold_trailer and headers and headers[0][0].lower() != b"host":
            self.doubtful_headers = self.doubtful_headers or headers
        self.may_hold_trailer = bool(message.chunked)

    def needs_new_parser(self, data: bytes, body_has_ended: bool) -> bool:
        """True between two requests: an unfinished head cannot end with an empty line."""
        self._last_bytes = (self._last_bytes + data[-4:])[-4:]
        if body_has_ended and self._last_bytes == b"\r\n\r\n":
            self.may_hold_trailer = False
        return not self.may_hold_trailer
