"""A kept-alive HTTP connection, light enough that a proxy is the bottleneck."""

import socket
from typing import NamedTuple, Self

import httptools

TIMEOUT = 60


class Response(NamedTuple):
    status: int
    body: bytes


class Connection:
    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), TIMEOUT)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._parser = httptools.HttpResponseParser(self)
        self._parts: list[bytes] = []
        self._complete: Response | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.socket.close()

    def send(self, request: bytes) -> None:
        self.socket.sendall(request)

    def receive(self) -> Response | None:
        """Reads from the socket once, and returns the response if that completed it."""
        if not (data := self.socket.recv(65536)):
            raise SystemExit("A connection was closed before its response was complete.")
        self._parser.feed_data(data)
        response, self._complete = self._complete, None
        return response

    def exchange(self, request: bytes) -> Response:
        self.send(request)
        while (response := self.receive()) is None:
            pass
        return response

    def on_body(self, part: bytes) -> None:
        self._parts.append(part)

    def on_message_complete(self) -> None:
        self._complete = Response(self._parser.get_status_code(), b"".join(self._parts))
        self._parts.clear()
