"""Both ends of many streams: an upstream that keeps sending events, and clients that count them."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import cast

import httptools

from bench import calls

_EVENT = b"%x\r\n%b\r\n" % (len(calls.EVENT), calls.EVENT.encode())
_HEAD = b"HTTP/1.1 200 OK\r\nContent-Type: %b\r\n%b\r\n\r\n"
_STREAM = _HEAD % (b"text/event-stream", b"Transfer-Encoding: chunked") + _EVENT
_PLAIN = _HEAD % (b"application/json", b"Content-Length: %d" % len(calls.ANSWER))


class Upstream:
    """Answers a request for a stream with one event, and with more while it is `sending`."""

    def __init__(self) -> None:
        self.streams: set[asyncio.Transport] = set()
        self.port = 0

    @asynccontextmanager
    async def serving(self) -> AsyncIterator["Upstream"]:
        loop = asyncio.get_running_loop()
        server = await loop.create_server(lambda: _Answerer(self), "127.0.0.1", 0, backlog=4096)
        self.port = server.sockets[0].getsockname()[1]
        try:
            yield self
        finally:
            server.close()

    async def send(self, seconds: float, events_a_second: int) -> None:
        """The streams take turns, a tenth at a time, as they would from several servers."""
        streams, start = list(self.streams), time.monotonic()
        for turn in range(int(seconds * events_a_second * 10)):
            for stream in streams[turn % 10 :: 10]:
                stream.write(_EVENT)
            await asyncio.sleep(max(0, start + turn / events_a_second / 10 - time.monotonic()))


class _Answerer(asyncio.Protocol):
    def __init__(self, upstream: Upstream) -> None:
        self._upstream, self._parser = upstream, httptools.HttpRequestParser(self)
        self._ending = b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def connection_lost(self, error: Exception | None) -> None:
        self._upstream.streams.discard(self._transport)

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_body(self, part: bytes) -> None:
        self._ending = (self._ending + part[-100:])[-100:]

    def on_message_complete(self) -> None:
        if b'"stream":true' in self._ending:
            self._upstream.streams.add(self._transport)
            self._transport.write(_STREAM)
        else:
            self._transport.write(_PLAIN + calls.ANSWER.encode())


class Reader(asyncio.Protocol):
    def __init__(self) -> None:
        self.first: asyncio.Future[bytes] = asyncio.get_running_loop().create_future()
        self.events = 0
        self.arrivals: list[float] | None = None  # kept only if it is a list

    def data_received(self, data: bytes) -> None:
        self.events += data.count(b"\n\n")
        if self.arrivals is not None:
            self.arrivals.append(time.monotonic())
        if not self.first.done():
            self.first.set_result(data)


@asynccontextmanager
async def open_streams(port: int, secret: str, count: int) -> AsyncIterator[list[Reader]]:
    loop, transports = asyncio.get_running_loop(), []

    async def open_one() -> Reader:
        transport, reader = await loop.create_connection(Reader, "127.0.0.1", port)
        transports.append(transport)
        transport.write(calls.request(secret, calls.STREAM_BODY))
        if not (head := await asyncio.wait_for(reader.first, 30)).startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"A stream got {head[:300]!r}")
        return reader

    try:
        readers: list[Reader] = []
        while (lacking := count - len(readers)) > 0:
            readers += await asyncio.gather(*(open_one() for _ in range(min(lacking, 100))))
        yield readers
    finally:
        for transport in transports:
            transport.close()
        await asyncio.sleep(0.3)  # for the proxy to close the other side
