"""All that is written to a client for one request: the gateway's own answer, or an upstream's."""

import math
from collections.abc import Mapping
from email.utils import formatdate
from functools import cache, lru_cache
from http import HTTPStatus

import orjson
from aiohttp import HttpVersion11, StreamReader
from aiohttp.http import RawRequestMessage

from gateway.domain.calls import Call
from gateway.domain.errors import Refusal
from gateway.domain.verdicts import Allowance
from gateway.llm.meter import STREAM_TYPES
from gateway.llm.presets import is_ollama_path
from gateway.proxy.client import ClientConnection
from gateway.proxy.cors import cors_lines
from gateway.proxy.headers import (
    CHUNKED,
    FOLD,
    HOP_BY_HOP,
    LAST_CHUNK,
    UPGRADE_TO_WEBSOCKET,
    chunk,
    header_lines,
    named_by_connection,
)
from gateway.proxy.upstream.reader import Framing, ResponseHead

JSON = b"Content-Type: application/json\r\n"

_REMOVED = HOP_BY_HOP | {b"x-request-id"}
_LIMIT_HEADERS = {
    unit: [f"x-ratelimit-{part}-{unit}".encode() for part in ("limit", "remaining", "reset")]
    for unit in ("requests", "tokens")
}
_LIMIT_LINES = {
    unit: b"%b: %%d\r\n%b: %%d\r\n%b: %%ds\r\n" % tuple(names)
    for unit, names in _LIMIT_HEADERS.items()
}
# After a refusal, a body up to this size is read and dropped in order to keep the connection.
_LARGEST_SKIPPED_BODY = 64 * 1024


class Reply:
    __slots__ = (
        "_body",
        "_chunked",
        "_ends_at_close",
        "_request",
        "allowances",
        "call",
        "client",
        "keep_alive",
    )

    def __init__(
        self, client: ClientConnection, request: RawRequestMessage, body: StreamReader, call: Call
    ) -> None:
        self.client = client
        self.call = call
        self.keep_alive = not request.should_close
        self.allowances: Mapping[str, Allowance] = {}
        self._request, self._body = request, body
        self._chunked = self._ends_at_close = False

    def answer(self, status: int, lines: bytes = b"", body: bytes = b"") -> None:
        request = self._request
        if not self._body.is_eof():
            length = float(request.headers.get("Content-Length", "inf"))
            if length > _LARGEST_SKIPPED_BODY or "Expect" in request.headers:
                self.keep_alive = False
        if status != HTTPStatus.NO_CONTENT:
            lines += b"Content-Length: %d\r\n" % len(body)
        lines += _date_line(int(self.call.started_at))
        head = self._head(status, HTTPStatus(status).phrase.encode(), lines)
        body = b"" if request.method == "HEAD" else body
        self.call.bytes_out = len(body)
        self.client.write(head + body)

    def refuse(self, refusal: Refusal, *, in_header_too: bool = False) -> None:
        call = self.call
        call.outcome, call.cause = refusal.code.label, refusal.cause
        if call.status:
            # Too late for an answer. Closing with no last chunk shows the client that it is cut.
            self.keep_alive = False
            self.client.ends_with_reset = self._ends_at_close
            return
        body = orjson.dumps(refusal.body(call.id, flat=is_ollama_path(call.path)))
        lines = JSON + header_lines({**refusal.headers(), "request-id": call.id})
        if in_header_too:
            lines += b"X-Keyturn-Refusal: %b\r\n" % body
        self.answer(refusal.code.status, lines, body)

    def send_continue(self) -> None:
        self.client.write(b"HTTP/1.1 100 Continue\r\n\r\n")

    def relayed_head(self, head: ResponseHead, upstream_url: bytes) -> bytes:
        """The upstream's head with the edits of `docs/edits.md`, for `relay` to send."""
        removed, added = _removed_beside(*self.allowances), b""
        named: set[bytes] = set()
        has_repeats = len(head.last) < len(head.headers)
        if has_repeats or head.last.get(b"connection") not in (None, b"keep-alive"):
            values = [value for name, _, value in head.headers if name == b"connection"]
            named = named_by_connection(values) - {b"content-length"}
        if head.last.get(b"content-type", b"").lower().startswith(STREAM_TYPES):
            removed |= {b"x-accel-buffering"}
            added += b"X-Accel-Buffering: no\r\n"
        if (their_id := head.last.get(b"x-request-id")) and their_id != self.call.id.encode():
            added += b"x-upstream-request-id: %b\r\n" % their_id
        if b"location" in head.last and (location := _own_location(head, upstream_url)):
            removed |= {b"location"}
            added += b"Location: %b\r\n" % location
        lines = [
            b"%b: %b\r\n" % (name, value)
            for folded, name, value in head.headers
            if folded not in removed
            and not folded.startswith(b"access-control-")
            and not (named and folded.translate(FOLD) in named)
        ]
        lines += (added, self._framing(head.framing))
        return self._head(head.status, head.reason, b"".join(lines))

    def relay(self, head: bytes, body: bytes, ended: bool) -> None:
        self.call.bytes_out += len(body)
        if self._chunked:
            body = chunk(body) + LAST_CHUNK if ended else chunk(body)
        if head or body:
            self.client.write(head + body)

    def _framing(self, framing: Framing) -> bytes:
        if framing is Framing.TUNNEL:
            self.keep_alive = False
            return UPGRADE_TO_WEBSOCKET
        if framing in (Framing.CHUNKED, Framing.UNTIL_CLOSE):
            self._chunked = self._request.version == HttpVersion11
            self._ends_at_close = not self._chunked
            self.keep_alive = self.keep_alive and self._chunked
        return CHUNKED if self._chunked else b""

    def _head(self, status: int, reason: bytes, lines: bytes) -> bytes:
        self.call.status = status
        for unit, (remaining, limit, reset) in self.allowances.items():
            lines += _LIMIT_LINES[unit] % (limit, remaining, math.ceil(reset))
        if origin := self._request.headers.get("Origin"):
            lines += cors_lines(origin.encode("utf-8", "surrogateescape"))
        elif not self.call.method:  # the request was never read, so its origin is unknown
            lines += cors_lines(b"*")
        if self.client.is_last_call:
            self.keep_alive = False
        if not self.keep_alive and status != HTTPStatus.SWITCHING_PROTOCOLS:
            lines += b"Connection: close\r\n"
        elif self._request.version != HttpVersion11:
            lines += b"Connection: keep-alive\r\n"
        request_id = self.call.id.encode()
        return b"HTTP/1.1 %d %b\r\n%bx-request-id: %b\r\n\r\n" % (status, reason, lines, request_id)


@cache
def _removed_beside(*limited_units: str) -> frozenset[bytes]:
    return _REMOVED.union(*(_LIMIT_HEADERS[it] for it in limited_units))


def _own_location(head: ResponseHead, upstream_url: bytes) -> bytes | None:
    """A redirect to the upstream's own address, as a path: a client would take its key there."""
    location = head.last[b"location"]
    if not location.startswith(upstream_url + b"/"):
        return None
    return b"/" + location[len(upstream_url) :].lstrip(b"/\\")


@lru_cache(maxsize=1)
def _date_line(second: int) -> bytes:
    return f"Date: {formatdate(second, usegmt=True)}\r\n".encode()
