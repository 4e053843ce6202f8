"""A stand-in upstream. It verifies the JWT as a real backend would, and echoes its claims."""

import asyncio
import json
import re
import time
from collections.abc import Callable
from typing import Any

import jwt
from aiohttp import web

from gateway.config.schema import JwtSettings

MODEL = "demo"
_WORD_DELAY = 0.02


class Demo:
    def __init__(
        self, settings: JwtSettings, audience: str, jwks: Callable[[], dict[str, Any]]
    ) -> None:
        self._settings = settings
        self._audience = audience
        self._jwks = jwks

    def application(self) -> web.Application:
        app = web.Application(client_max_size=32 * 2**20)
        app.router.add_post("/v1/chat/completions", self._chat)
        app.router.add_get("/v1/models", self._models)
        app.router.add_route("*", "/{path:.*}", self._anything_else)
        return app

    def _claims(self, request: web.Request) -> dict[str, Any]:
        token, settings = (
            request.headers.get("Authorization", "").removeprefix("Bearer "),
            self._settings,
        )
        try:
            if settings.shared_secret:
                key: Any = settings.shared_secret.get_secret_value()
            else:
                key = jwt.PyJWKSet.from_dict(self._jwks())[jwt.get_unverified_header(token)["kid"]]
            return jwt.decode(
                token, key, [settings.algorithm], audience=self._audience, issuer=settings.issuer
            )
        except (jwt.PyJWTError, KeyError):
            raise _error(web.HTTPUnauthorized, "The demo upstream got no valid JWT.") from None

    async def _models(self, request: web.Request) -> web.Response:
        self._claims(request)
        model = {"id": MODEL, "object": "model", "created": 0, "owned_by": "keyturn"}
        return web.json_response({"object": "list", "data": [model]})

    async def _anything_else(self, request: web.Request) -> web.Response:
        self._claims(request)
        raise _error(web.HTTPNotFound, "The demo has only /v1/chat/completions and /v1/models.")

    async def _chat(self, request: web.Request) -> web.StreamResponse:
        claims = ", ".join(f"{name}={value}" for name, value in self._claims(request).items())
        try:
            request_body = dict(await request.json())
        except (ValueError, TypeError):
            raise _error(web.HTTPBadRequest, "The body must be a JSON object.") from None
        text = f"Your key was accepted, and I got a valid JWT in its place. It says: {claims}"
        # One "token" for each word in, and each phrase out.
        parts, words = (
            re.findall(r".+?(?:[.,:] |$)", text),
            len(str(request_body.get("messages")).split()),
        )
        usage = {"prompt_tokens": words, "completion_tokens": len(parts)}
        usage["total_tokens"] = sum(usage.values())
        base = {"id": "chatcmpl-demo", "created": int(time.time()), "model": MODEL}
        if request_body.get("stream"):
            wants_usage = request_body.get("stream_options") == {"include_usage": True}
            return await _stream(request, base, parts, usage if wants_usage else None)
        message = {"role": "assistant", "content": text}
        choice = {"index": 0, "message": message, "finish_reason": "stop"}
        response = {**base, "object": "chat.completion", "choices": [choice], "usage": usage}
        return web.json_response(text=json.dumps(response, indent=2) + "\n")


async def _stream(
    request: web.Request, base: dict[str, Any], parts: list[str], usage: dict[str, int] | None
) -> web.StreamResponse:
    response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
    await response.prepare(request)
    deltas = [{"role": "assistant"}, *({"content": part} for part in parts), {}]
    events: list[dict[str, Any]] = [
        {"choices": [{"index": 0, "delta": delta, "finish_reason": None if delta else "stop"}]}
        for delta in deltas
    ]
    if usage:
        events.append({"choices": [], "usage": usage})
    for event in events:
        data = json.dumps({**base, "object": "chat.completion.chunk", **event})
        await response.write(f"data: {data}\n\n".encode())
        await asyncio.sleep(_WORD_DELAY)
    await response.write(b"data: [DONE]\n\n")
    return response


def _error(kind: type[web.HTTPError], message: str) -> web.HTTPError:
    return kind(text=json.dumps({"error": {"message": message}}), content_type="application/json")
