"""A stand-in LLM server that records what it receives."""

import asyncio
import json
from dataclasses import dataclass

import jwt
from aiohttp import web
from multidict import CIMultiDictProxy

from tests.support import llm_responses
from tests.support.servers import free_port


@dataclass
class Received:
    method: str
    target: str
    headers: CIMultiDictProxy
    body: bytes

    @property
    def token(self):
        return self.headers["Authorization"].removeprefix("Bearer ")

    @property
    def claims(self):
        return jwt.decode(self.token, options={"verify_signature": False})


class FakeUpstream:
    """Responds as an LLM server would. Set `handler` to respond another way."""

    def __init__(self):
        self.url = None
        self.received = []
        self.handler = None
        self.release = asyncio.Event()
        self.holding = 0

    def application(self):
        app = web.Application(client_max_size=2**27, handler_args={"auto_decompress": False})
        app.router.add_route("*", "/{path:.*}", self._handle)
        return app

    @property
    def last(self):
        return self.received[-1]

    async def _handle(self, request):
        body = await request.read()
        self.received.append(Received(request.method, request.raw_path, request.headers, body))
        return await (self.handler or self.respond)(request)

    async def respond(self, request):
        if "hold" in request.query:
            return await self._hold(request)
        try:
            body = dict(json.loads(await request.read()))
        except (ValueError, TypeError):
            body = {}
        content_type, parts = llm_responses.response_for(request.path, body)
        if len(parts) == 1:
            return web.Response(body=parts[0], content_type=content_type)
        response = web.StreamResponse(headers={"Content-Type": content_type})
        await response.prepare(request)
        for part in parts:
            await response.write(part)
            await asyncio.sleep(0)
        return response

    async def _hold(self, request):
        """A stream that stays open until `release` is set."""
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        await response.write(b"data: first\n\n")
        self.holding += 1
        try:
            await self.release.wait()
        finally:
            self.holding -= 1
        await response.write(b"data: last\n\n")
        return response


class ModelServer(FakeUpstream):
    """One of several: it lists its models, and can be stopped and started on its port."""

    def __init__(self, models, list_format="openai"):
        super().__init__()
        self.models, self.list_format, self.port = list(models), list_format, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.status = 200  # of its responses to calls
        self.turns = None  # a semaphore: each call then waits for one
        self._runner = None

    @property
    def calls(self):
        """The requests received, other than the gateway's probes."""
        return [
            request for request in self.received if request.headers.get("User-Agent") != "keyturn"
        ]

    @property
    def bodies(self):
        return [json.loads(call.body) for call in self.calls]

    async def respond(self, request):
        if request.method == "GET" and request.path.endswith(("/models", "/tags")):
            page = self._page(request)
            return web.json_response(page, status=200 if page else 404)
        if self.turns is not None:
            await self.turns.acquire()
        if self.status != 200:
            return web.json_response({"error": {"code": self.url}}, status=self.status)
        return await super().respond(request)

    def _page(self, request):
        if request.path == "/v1/models" and self.list_format == "openai":
            return {"data": [{"id": name, "owned_by": self.url} for name in self.models]}
        if request.path == "/api/tags" and self.list_format == "ollama":
            return {"models": [{"name": name, "model": name, "size": 7} for name in self.models]}
        if request.path == "/v1beta/models" and self.list_format == "gemini":
            at = int(request.query.get("pageToken", 0))
            more = {"nextPageToken": str(at + 1)} if self.models[at + 1 :] else {}
            return {"models": [{"name": f"models/{self.models[at]}"}], **more}
        return None

    async def start(self):
        self._runner = web.AppRunner(self.application(), handler_cancellation=True)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self.port).start()

    async def stop(self):
        """Stops as a crash would: every connection ends at once."""
        if runner := self._runner:
            self._runner = None
            for site in list(runner.sites):
                await site.stop()
            await asyncio.sleep(0)  # for one that was just accepted
            for connection in runner.server.connections:
                if connection.transport:
                    connection.transport.abort()
            await runner.cleanup()

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()
