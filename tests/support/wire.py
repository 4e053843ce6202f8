"""Both ends of the gateway as raw sockets, with h11 as a reader that shares no code with it."""

import asyncio
from dataclasses import dataclass, field

import h11

PATIENCE = 20


@dataclass
class Message:
    head: h11.Request | h11.Response
    body: bytes = b""
    trailers: list = field(default_factory=list)
    interim: list = field(default_factory=list)
    complete: bool = False

    @property
    def status(self):
        return self.head.status_code

    @property
    def headers(self):
        return list(self.head.headers.raw_items())

    def values(self, name):
        return [value for header, value in self.headers if header.lower() == name.lower().encode()]


class Wire:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer
        self._unread = b""

    @classmethod
    async def connect(cls, port, **options):
        return cls(*await asyncio.open_connection("127.0.0.1", port, **options))

    async def send(self, *parts):
        for part in parts:
            if self.writer.is_closing():
                raise ConnectionResetError
            self.writer.write(part)
            await self.writer.drain()
            if len(parts) > 1:
                await asyncio.sleep(0.001)  # so that the parts are read apart

    async def read_response(self, method="GET"):
        parser = h11.Connection(h11.CLIENT, max_incomplete_event_size=2**20)
        parser.send(h11.Request(method=method, target="/", headers=[("Host", "x")]))
        parser.send(h11.EndOfMessage())
        return await self._read(parser)

    async def read_request(self):
        """Reads a request. Returns None if the other side closed first."""
        return await self._read(h11.Connection(h11.SERVER, max_incomplete_event_size=2**20))

    async def read_until(self, marker):
        return await asyncio.wait_for(self.reader.readuntil(marker), PATIENCE)

    async def read_to_close(self):
        data = self._unread
        while part := await self._receive():
            data += part
        return data

    def close(self):
        self.writer.close()

    async def _receive(self):
        try:
            return await asyncio.wait_for(self.reader.read(2**16), PATIENCE)
        except ConnectionError:
            return b""

    async def _read(self, parser):
        message, interim = None, []
        if self._unread:
            parser.receive_data(self._unread)
        while True:
            try:
                event = parser.next_event()
            except h11.RemoteProtocolError:
                if not parser.trailing_data[1]:
                    raise
                return message  # cut short
            if event is h11.NEED_DATA:
                parser.receive_data(await self._receive())
            elif isinstance(event, h11.InformationalResponse):
                interim.append(event.status_code)
            elif isinstance(event, h11.Request | h11.Response):
                message = Message(event, interim=interim)
            elif isinstance(event, h11.Data):
                message.body += event.data
            elif isinstance(event, h11.EndOfMessage):
                message.trailers, message.complete = list(event.headers), True
                self._unread = parser.trailing_data[0]
                return message
            else:
                return message


OK = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok"


class RawUpstream:
    """Runs `script` on each connection. By default each request gets `response`."""

    def __init__(self):
        self.response = OK
        self.script = self.respond_to_each
        self.requests = []
        self.connections = 0
        self.open = set()
        self._tasks = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0, backlog=2048)
        self.port = self._server.sockets[0].getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def take(self, wire):
        request = await wire.read_request()
        if request is not None:
            self.requests.append(request)
        return request

    async def respond_to_each(self, wire):
        while (request := await self.take(wire)) and request.complete:
            await wire.send(self.response)

    async def _serve(self, reader, writer):
        wire = Wire(reader, writer)
        self.connections += 1
        self.open.add(wire)
        self._tasks.add(asyncio.current_task())
        try:
            await self.script(wire)
        except (ConnectionError, asyncio.CancelledError):
            pass
        finally:
            self.open.discard(wire)
            wire.close()


def request_bytes(key, target="/v1/models", method="GET", headers=(), body=None, version="1.1"):
    lines = [f"{method} {target} HTTP/{version}".encode("latin-1"), b"Host: gateway.test"]
    lines += [b"X-API-Key: " + key["secret"].encode()] if key else []
    lines += [header.encode() if isinstance(header, str) else header for header in headers]
    lines += [b"Content-Length: %d" % len(body)] if body is not None else []
    return b"\r\n".join(lines) + b"\r\n\r\n" + (body or b"")
