"""A stand-in LLM server that records what it receives."""

import asyncio
import json
from dataclasses import dataclass

import jwt
from aiohttp import web
from multidict import CIMultiDictProxy

from tests.support import llm_answers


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
    """Answers as an LLM server would. Set `handler` to answer another way."""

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
        return await (self.handler or self.answer)(request)

    async def answer(self, request):
        if "hold" in request.query:
            return await self._hold(request)
        try:
            asked = dict(json.loads(await request.read()))
        except (ValueError, TypeError):
            asked = {}
        content_type, parts = llm_answers.answer(request.path, asked)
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
