"""The mock model server, which runs as a process of its own."""

import asyncio
import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import cast

import httptools
import uvloop

from bench import responses
from bench.machine import LOAD_CORE, THIS_TREE, Server, serving
from bench.prompts import MODEL, compact_json
from tests.support.servers import free_port

# Caddy can cut a stream short if it starts the moment that a long request has been sent.
_PREFILL_SECONDS = 0.05
_STREAM_FIELD = b'"stream":true'
_CHUNKS = [b"%x\r\n%b\r\n" % (len(event), event) for event in responses.EVENTS]
_CHUNKS[-1] += b"0\r\n\r\n"


def mock_upstream(
    folder: Path, model: str = MODEL, event_interval: float = 0.005
) -> AbstractContextManager[Server]:
    """Starts a server that lists `model`, and streams if a request's body tells it to."""
    port = free_port()
    command = [sys.executable, "-m", "bench.upstream", port, model, event_interval]
    variables = {"PYTHONPATH": str(THIS_TREE)}
    return serving("The mock upstream", port, command, folder, variables, LOAD_CORE)


def _head(content_type: str, framing: str) -> bytes:
    lines = "".join([f"{name}: {value}\r\n" for name, value in responses.headers().items()])
    return f"HTTP/1.1 200 OK\r\nContent-Type: {content_type}\r\n{framing}\r\n{lines}\r\n".encode()


class _Responder(asyncio.Protocol):
    def __init__(self, model: str, event_interval: float) -> None:
        self._model, self._event_interval = model, event_interval
        self._loop = asyncio.get_running_loop()
        self._parser = httptools.HttpRequestParser(self)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_message_begin(self) -> None:
        self._wants_stream, self._overlap = False, b""

    def on_body(self, part: bytes) -> None:
        text = self._overlap + part
        self._wants_stream = self._wants_stream or _STREAM_FIELD in text
        self._overlap = text[-len(_STREAM_FIELD) :]

    def on_message_complete(self) -> None:
        if self._wants_stream:
            self._loop.call_later(_PREFILL_SECONDS, self._start_stream)
        elif self._parser.get_method() == b"GET":
            self._send_json(compact_json({"data": [{"id": self._model}]}))
        else:
            self._send_json(responses.COMPLETION)

    def _send_json(self, body: bytes) -> None:
        self._transport.write(_head("application/json", f"Content-Length: {len(body)}") + body)

    def _start_stream(self) -> None:
        if not self._transport.is_closing():
            self._transport.write(_head("text/event-stream", "Transfer-Encoding: chunked"))
            self._schedule_event(0, self._loop.time())

    def _schedule_event(self, number: int, started_at: float) -> None:
        due = started_at + (number + 1) * self._event_interval
        self._loop.call_at(due, self._send_event, number, started_at)

    def _send_event(self, number: int, started_at: float) -> None:
        if not self._transport.is_closing():
            self._transport.write(_CHUNKS[number])
            if number + 1 < len(_CHUNKS):
                self._schedule_event(number + 1, started_at)


async def _serve(port: int, model: str, event_interval: float) -> None:
    server = await asyncio.get_running_loop().create_server(
        lambda: _Responder(model, event_interval), "127.0.0.1", port, backlog=4096
    )
    await server.serve_forever()


if __name__ == "__main__":
    uvloop.run(_serve(int(sys.argv[1]), sys.argv[2], float(sys.argv[3])))
