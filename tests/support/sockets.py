"""Both ends of the Responses and Realtime sockets."""

import asyncio
import json
import uuid
from contextlib import asynccontextmanager

import websockets
from aiohttp import web

from tests.support.llm_responses import INPUT, OUTPUT, WORDS
from tests.support.stack import bearer

CREATE = {"type": "response.create", "model": "qwen-7b", "input": "Hi"}
REALTIME = "/v1/realtime?model=qwen-7b"


def serve_sockets(upstream):
    """Makes the upstream serve both sockets, and respond to speech by itself."""
    messages = []

    async def talk(request):
        socket = web.WebSocketResponse()
        if not socket.can_prepare(request):
            return await upstream.respond(request)
        await socket.prepare(request)
        async for message in socket:
            messages.append(event := json.loads(message.data))
            if event.get("input") == "bad":
                await socket.send_json({"type": "error", "error": {"message": "bad"}})
            elif event["type"] == "input_audio_buffer.commit":
                kind = "conversation.item.input_audio_transcription.completed"
                await socket.send_json(
                    {"type": kind, "usage": {"input_tokens": 5, "output_tokens": 2}}
                )
            elif event["type"] in ("response.create", "input_audio_buffer.append"):
                response = {"id": f"resp_{uuid.uuid4().hex}", "output": []}
                await socket.send_json({"type": "response.created", "response": response})
                for word in WORDS:
                    await socket.send_json({"type": "response.output_text.delta", "delta": word})
                if event.get("input") == "fail":
                    await socket.send_json({"type": "error", "error": {"message": "failed"}})
                elif event.get("input") != "hang":
                    response["usage"] = {"input_tokens": INPUT, "output_tokens": OUTPUT}
                    end = "response.done" if "realtime" in request.path else "response.completed"
                    await socket.send_json({"type": end, "response": response})
        return socket

    upstream.handler = talk
    return messages


@asynccontextmanager
async def socket_to(stack, key, path="/v1/responses"):
    url = stack.url.replace("http", "ws") + path
    async with websockets.connect(url, additional_headers=bearer(key), proxy=None) as socket:
        yield socket


async def outcome(socket, message=CREATE):
    """The event that ends what a message began."""
    await socket.send(json.dumps(message) if isinstance(message, dict) else message)
    while True:
        event = json.loads(await asyncio.wait_for(socket.recv(), 20))
        if event["type"] in ("error", "response.completed", "response.done"):
            return event


async def verdict(socket, message=CREATE):
    event = await outcome(socket, message)
    return event["error"].get("code") if event["type"] == "error" else 200
