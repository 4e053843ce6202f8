"""Moves one call's bytes both ways.

The response goes from the upstream's read callback to the client's transport without waking a
task. A full write buffer on either side pauses reading on the other.
"""

import asyncio
import time

from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.proxy.headers import LAST_CHUNK, chunk
from gateway.proxy.incoming import Incoming, body_too_large
from gateway.proxy.outgoing import Upstream, may_share_a_socket
from gateway.proxy.reply import Reply
from gateway.proxy.upstream.connection import UpstreamConnection
from gateway.proxy.upstream.reader import Framing, ResponseHead, State

_SAFE_TO_RESEND = ("GET", "HEAD", "OPTIONS")


async def forward(
    upstream: Upstream, head: bytes, incoming: Incoming, reply: Reply, max_body: int, began: float
) -> None:
    if connection := upstream.pool.take():
        try:
            return await Relay(upstream, connection, incoming, reply, max_body, began).run(head)
        except Refusal as refusal:
            # The upstream closed an idle socket just as it was taken.
            stale = refusal.code is Code.UPSTREAM_FAILED and not connection.answered
            if not stale or incoming.has_body or incoming.method not in _SAFE_TO_RESEND:
                raise
    connection = await upstream.pool.dial()
    return await Relay(upstream, connection, incoming, reply, max_body, began).run(head)


class Relay:
    __slots__ = (
        "_began",
        "_client",
        "_connection",
        "_ended",
        "_incoming",
        "_max_body",
        "_quiet_since",
        "_reply",
        "_request_sent",
        "_tunnelling",
        "_upstream",
        "_writable",
    )

    def __init__(
        self,
        upstream: Upstream,
        connection: UpstreamConnection,
        incoming: Incoming,
        reply: Reply,
        max_body: int,
        began: float,
    ) -> None:
        self._upstream = upstream
        self._connection = connection
        self._incoming = incoming
        self._reply = reply
        self._client = reply.client
        self._max_body = max_body
        self._began = began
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
            if incoming.body.is_eof():
                self._send(head, incoming.body.read_nowait(), last=True)
            else:
                self._connection.write(head)
                if incoming.expects_continue:
                    self._reply.send_continue()
                upload = asyncio.create_task(self._upload())
            if refusal := await self._ended:
                raise refusal
        finally:
            if upload is not None:
                upload.cancel()
            self._release()

    def upstream_sent(self, body: bytes) -> None:
        if self._ended.done():
            return None
        reader, reply, head = self._connection.reader, self._reply, b""
        state = reader.state
        if not reply.call.status:
            if reader.head is None:
                return self._end_if_broken()
            head = self._start_response(reader.head)
        if head or body:
            self._quiet_since = None
        reply.relay(head, body, ended=state is State.DONE)
        if state is State.DONE:
            self._end(None)
        elif state is not State.BODY:
            self._end_if_broken()
        return None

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
        self._connection.set_reading(not blocked)

    def check(self, now: float) -> None:
        client = self._client
        if self._quiet_since is None or client.writing_paused or client.awaiting_body:
            self._quiet_since = now
            return
        awaiting_head = self._request_sent and not self._reply.call.status
        setting = "response_timeout" if awaiting_head else "idle_timeout"
        if now - self._quiet_since >= getattr(self._upstream.settings, setting):
            self._end(Refusal(Code.UPSTREAM_TIMEOUT, cause=f"silent for {setting}"))

    def _start_response(self, head: ResponseHead) -> bytes:
        reply = self._reply
        reply.call.first_byte_seconds = time.perf_counter() - self._began
        if not self._incoming.body.is_eof() and head.status >= 300:
            reply.keep_alive = False  # tells the client that it may stop sending
        if head.framing is Framing.TUNNEL:
            self._tunnelling = True
            self._client.tunnel(self._client_sent)
        return reply.relayed_head(head, self._upstream.base_url)

    def _client_sent(self, data: bytes) -> None:
        self._quiet_since = None
        self._reply.call.bytes_in += len(data)
        self._connection.write(data)

    async def _upload(self) -> None:
        body = self._incoming.body
        try:
            while not self._request_sent:
                data = await self._client.read(body)
                self._send(b"", data, last=body.at_eof())
                if self._writable is not None:
                    await self._writable
        except Refusal as refusal:
            self._end(refusal)
        except (OSError, RuntimeError):  # how aiohttp reports that the client has gone
            self._client.abort()

    def _send(self, head: bytes, data: bytes, *, last: bool) -> None:
        call = self._reply.call
        call.bytes_in += len(data)
        if call.bytes_in > self._max_body:
            raise body_too_large(self._max_body)
        if self._incoming.chunked:
            data = chunk(data) + LAST_CHUNK if last else chunk(data)
        self._request_sent = last
        self._quiet_since = None
        self._connection.write(head + data)

    def _end_if_broken(self) -> None:
        reader = self._connection.reader
        if reader.state is State.BROKEN:
            self._end(Refusal(Code.UPSTREAM_FAILED, cause=f"the upstream sent {reader.fault}"))

    def _end(self, refusal: Refusal | None) -> None:
        if not self._ended.done():
            self._ended.set_result(refusal)

    def _release(self) -> None:
        connection = self._connection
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
            self._reply.keep_alive = self._reply.keep_alive and self._incoming.body.is_eof()
