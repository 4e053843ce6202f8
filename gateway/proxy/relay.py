"""Moves one call's bytes both ways.

The response goes from the upstream's read callback to the client's transport without waking a
task. A full write buffer on either side pauses reading on the other.
"""

import asyncio
import time

from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.proxy.body import RequestBody
from gateway.proxy.headers import LAST_CHUNK, chunk
from gateway.proxy.incoming import Incoming
from gateway.proxy.outgoing import Upstream, may_share_a_socket
from gateway.proxy.response import Response
from gateway.proxy.transit import Transit
from gateway.proxy.upstream.connection import UpstreamConnection
from gateway.proxy.upstream.reader import Framing, ResponseHead, State

_SAFE_TO_RESEND = ("GET", "HEAD", "OPTIONS")


async def forward(
    transit: Transit, upstream: Upstream, incoming: Incoming, head: bytes, body: RequestBody
) -> None:
    if connection := upstream.pool.take():
        try:
            return await Relay(transit, upstream, connection, incoming, body).run(head)
        except Refusal as refusal:
            # The upstream closed an idle socket just as it was taken.
            stale = refusal.code is Code.UPSTREAM_FAILED and not connection.answered
            if not stale or incoming.has_body or incoming.method not in _SAFE_TO_RESEND:
                raise
    connection = await upstream.pool.dial()
    return await Relay(transit, upstream, connection, incoming, body).run(head)


class Relay:
    __slots__ = (
        "_body",
        "_client",
        "_connection",
        "_ended",
        "_incoming",
        "_quiet_since",
        "_request_sent",
        "_response",
        "_transit",
        "_tunnelling",
        "_upstream",
        "_writable",
    )

    def __init__(
        self,
        transit: Transit,
        upstream: Upstream,
        connection: UpstreamConnection,
        incoming: Incoming,
        body: RequestBody,
    ) -> None:
        self._transit = transit
        self._client = transit.reply.client
        self._upstream = upstream
        self._connection = connection
        self._incoming = incoming
        self._body = body
        self._response: Response | None = None
        self._ended: asyncio.Future[Refusal | None] = asyncio.get_running_loop().create_future()
        self._writable: asyncio.Future[None] | None = None  # set while the upstream is blocked
        self._quiet_since: float | None = None  # None: there was progress since the last check
        self._request_sent = False
        self._tunnelling = False

    async def run(self, head: bytes) -> None:
        incoming, upload = self._incoming, None
        self._client.source = self
        try:
            self._connection.begin(
                self,
                head_only=incoming.method == "HEAD",
                may_upgrade=incoming.route_method == WEBSOCKET,
            )
            if self._body.is_at_hand:
                self._send(head, self._body.take(), last=True)
            else:
                self._connection.write(head)
                upload = asyncio.create_task(self._upload())
            if refusal := await self._ended:
                raise refusal
        finally:
            if upload is not None:
                upload.cancel()
            self._release()

    def upstream_sent(self, body: bytes) -> None:
        if self._ended.done():
            return
        reader, response = self._connection.reader, self._response
        state = reader.state
        if response is None and reader.head is not None:
            response = self._response = self._start_response(reader.head)
        elif body:
            self._quiet_since = None
        try:
            if response is not None:
                response.send(body, state is State.DONE)
        except Refusal as refusal:
            self._end(refusal)
        if state is State.DONE:
            self._end(None)
        elif state is State.BROKEN:
            self._end(Refusal(Code.UPSTREAM_FAILED, cause=f"the upstream sent {reader.fault}"))

    def upstream_blocked(self, blocked: bool) -> None:
        self._quiet_since = None
        if self._tunnelling:
            self._client.set_reading(not blocked)
        elif blocked:
            self._writable = asyncio.get_running_loop().create_future()
        elif self._writable is not None:
            writable, self._writable = self._writable, None
            if not writable.done():
                writable.set_result(None)

    def client_blocked(self, blocked: bool) -> None:
        self._transit.client_was_slow = True
        self._connection.set_reading(not blocked)

    def check(self, now: float) -> None:
        client = self._client
        if self._quiet_since is None or client.writing_paused or client.awaiting_body:
            self._quiet_since = now
            return
        awaiting_head = self._request_sent and self._response is None
        setting = "response_timeout" if awaiting_head else "idle_timeout"
        if now - self._quiet_since >= getattr(self._upstream.settings, setting):
            self._end(Refusal(Code.UPSTREAM_TIMEOUT, cause=f"silent for {setting}"))

    def _start_response(self, head: ResponseHead) -> Response:
        transit, reply = self._transit, self._transit.reply
        self._quiet_since = None
        transit.upstream_status = head.status
        reply.call.first_byte_seconds = time.perf_counter() - transit.began
        if not self._incoming.body.is_eof() and head.status >= 300:
            reply.keep_alive = False  # tells the client that it may stop sending
        if head.framing is Framing.TUNNEL:
            self._tunnelling = True
            self._client.tunnel(self._client_sent)
        return Response(transit, head, self._upstream.base_url)

    def _client_sent(self, data: bytes) -> None:
        self._quiet_since = None
        self._transit.reply.call.bytes_in += len(data)
        self._connection.write(data)

    async def _upload(self) -> None:
        try:
            while not self._request_sent:
                data, last = await self._body.next()
                self._send(b"", data, last=last)
                if self._writable is not None:
                    await self._writable
        except Refusal as refusal:
            self._end(refusal)
        except (OSError, RuntimeError):  # how aiohttp reports that the client has gone
            self._client.abort()

    def _send(self, head: bytes, data: bytes, *, last: bool) -> None:
        if self._incoming.chunked:
            data = chunk(data) + LAST_CHUNK if last else chunk(data)
        self._request_sent = self._transit.request_sent = last
        self._quiet_since = None
        self._connection.write(head + data)

    def _end(self, refusal: Refusal | None) -> None:
        if not self._ended.done():
            self._ended.set_result(refusal)

    def _release(self) -> None:
        connection, reply = self._connection, self._transit.reply
        self._client.source = None
        if connection.end() and self._request_sent and may_share_a_socket(self._incoming):
            if self._client.writing_paused:
                connection.set_reading(True)
            self._upstream.pool.keep(connection)
        elif self._tunnelling:
            connection.close()
        else:
            connection.abort()  # at once: this is what stops a generation
        if not self._request_sent:
            reply.keep_alive = reply.keep_alive and self._incoming.body.is_eof()
