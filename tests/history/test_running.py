"""Running calls can be seen and cancelled, and a stream says why it ends."""

import asyncio
import gzip
import json

import anthropic
import ollama
import openai
import pytest
import websockets
from aiohttp import web
from google import genai
from sqlalchemy import select

from gateway.backends.sql.tables import gateways
from tests.support.history import calls_of, record_of, running
from tests.support.stack import HELLO, bearer, both_modes, fleet_mode
from tests.support.usage import usage_of
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

SSE = "text/event-stream"


async def cancelled(admin, stream):
    """Returns the last event. aiohttp drops what is unread at a cut, so the read begins first."""
    reading = asyncio.create_task(stream.content.readany())
    await admin.ok("POST", f"/calls/{stream.headers['x-request-id']}/cancel")
    return await reading


@both_modes
@pytest.mark.slow
async def test_running_and_queued_calls_are_listed_and_either_can_be_cancelled(start, model_server):
    server = await model_server()
    stack = await start(upstreams={"gpu": {"url": server.url, "max_concurrent": 1}})
    mine, theirs = await stack.logged_in("mine"), await stack.logged_in("theirs")
    stream = await stack.hold(await stack.new_key(mine))
    waiting_key = await stack.new_key(theirs, models=["qwen-*"])
    waiting = asyncio.create_task(stack.call(waiting_key))
    first, second = await running(stack, 2)
    assert [
        (call["owner"], call["state"], call["model"], call["server"], call["outcome"])
        for call in (first, second)
    ] == [
        ("mine", "running", "qwen-7b", server.url, None),
        ("theirs", "queued", "qwen-7b", server.url, None),
    ]
    assert first["duration_ms"] > first["first_byte_ms"] > 0
    assert [(call["id"], call["server"]) for call in await running(stack, 1, mine)] == [
        (stream.headers["x-request-id"], None)
    ]
    assert (await stack.admin("POST", f"/calls/{first['id']}/cancel", key=theirs)).status == 404

    assert (await stack.ok("POST", f"/calls/{second['id']}/cancel", key=theirs))["propagated"]
    refusal = await waiting
    assert (refusal.status, refusal.verdict) == (410, "cancelled")
    assert refusal.headers["x-should-retry"] == "false"
    await stack.ok("POST", f"/calls/{first['id']}/cancel")
    await eventually(lambda: server.holding == 0)  # so its connection was closed
    assert (len(server.calls), await running(stack, 0)) == (1, [])
    assert [(call["outcome"], call["code"], call["status"]) for call in await calls_of(stack)] == [
        ("cancelled", "cancelled", 410),
        ("cancelled", "cancelled", 200),
    ]
    usage = await usage_of(stack, waiting_key)
    assert (usage["requests"], usage["refusals"]) == (0, 0)
    audit = (await stack.ok("GET", "/audit?action=call.cancel"))["items"]
    assert [(entry["actor"], entry["target_id"]) for entry in audit] == [
        ("admin", first["id"]),
        ("theirs", second["id"]),
    ]
    assert (await stack.admin("POST", f"/calls/{first['id']}/cancel")).verdict == "conflict"


async def test_a_call_can_be_cancelled_as_soon_as_its_id_is_known_even_with_no_history(start):
    stack = await start(history={"retention": 0})
    stream = await stack.hold(await stack.new_key())
    assert b'"code":"cancelled"' in await cancelled(stack, stream)


async def test_short_calls_cost_no_write_for_the_list(stack, key):
    for _ in range(40):
        assert await stack.verdict(key) == 200
        await asyncio.sleep(0.04)
    last_written = select(gateways.c.running_at)
    assert await stack.core.read(lambda connection: connection.scalar(last_written)) is None


@fleet_mode
@pytest.mark.slow
async def test_the_list_covers_a_fleet_and_forgets_a_gateway_that_dies(
    spawn, upstream, store_variables
):
    admin = spawn("admin", env=store_variables)
    fleet = [spawn("gateway", "--upstream", upstream.url, env=store_variables) for _ in "12"]
    await asyncio.gather(*(process.ready() for process in (admin, *fleet)))
    key = await admin.new_key()
    streams = [await gateway.hold(key) for gateway in (*fleet, *fleet)]
    ids = [stream.headers["x-request-id"] for stream in streams]
    assert [call["id"] for call in await running(admin, 4)] == ids
    assert b'"code":"cancelled"' in await cancelled(admin, streams[1])
    fleet[0].kill()
    assert [call["id"] for call in await running(admin, 1)] == ids[3:]


def streaming(upstream, first, content_type=SSE, **headers):
    async def handler(request):
        response = web.StreamResponse(headers={"Content-Type": content_type, **headers})
        await response.prepare(request)
        await response.write(first)
        await upstream.release.wait()
        return response

    upstream.handler = handler


async def test_each_sdk_raises_the_reason_why_its_stream_ended(stack, upstream):
    async def chat(secret):
        streaming(upstream, b'data: {"choices":[]}\n\n')
        client = openai.AsyncOpenAI(base_url=f"{stack.url}/v1", api_key=secret)
        return await client.chat.completions.create(**HELLO, stream=True)

    async def responses(secret):
        streaming(upstream, b'event: response.created\ndata: {"type":"response.created"}\n\n')
        client = openai.AsyncOpenAI(base_url=f"{stack.url}/v1", api_key=secret)
        return await client.responses.create(model="m", input="Hi", stream=True, store=False)

    async def messages(secret):
        streaming(upstream, b'event: message_start\r\ndata: {"type":"message_start"}\r\n\r\n')
        client = anthropic.AsyncAnthropic(base_url=stack.url, api_key=secret)
        return await client.messages.create(**HELLO, max_tokens=9, stream=True)

    async def local(secret):
        streaming(upstream, b'{"message":{"role":"assistant"}}\n', "application/x-ndjson")
        return await ollama.AsyncClient(stack.url, headers=bearer(secret)).chat(
            **HELLO, stream=True
        )

    async def gemini(secret):
        streaming(upstream, b'data: {"candidates":[]}\r\n\r\n')
        return await google.aio.models.generate_content_stream(model="m", contents="Hi")

    for opened, error in {
        chat: openai.APIError,
        responses: openai.APIError,
        messages: anthropic.APIStatusError,
        local: ollama.ResponseError,
        gemini: genai.errors.APIError,
    }.items():
        key = await stack.new_key()
        google = genai.Client(api_key=key["secret"], http_options={"base_url": stack.url})
        await anext(stream := await opened(key["secret"]))
        reading = asyncio.ensure_future(anext(stream))
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
        with pytest.raises(error, match="This API key was revoked"):
            await reading
        await google.aio.aclose()


@pytest.mark.parametrize(
    ("first", "options", "is_told"),
    [
        (b"data: 1\n\n", {}, True),
        (b"data: 1\r\r", {}, True),
        (b"data: 1\r\n", {}, False),
        (b"data: 1\n\ndata: {", {}, False),
        (b'{"a":', {"content_type": "application/x-ndjson"}, False),
        (b"[1,\n\n", {"content_type": "application/json"}, False),
        (b"data: 1\n\n", {"Content-Length": "5000"}, False),
        (gzip.compress(b"data: 1") + b"\n\n", {"Content-Encoding": "gzip"}, False),
    ],
)
async def test_the_error_event_comes_only_between_plain_events_and_the_stream_stays_cut(
    stack, key, upstream, connect, first, options, is_told
):
    streaming(upstream, first, **options)
    wire = await connect(stack, request_bytes(key, "/v1/chat/completions", "POST", body=b"{}"))
    reading = asyncio.create_task(wire.read_response())
    await eventually(lambda: upstream.received)
    await asyncio.sleep(0.05)
    await stack.ok("POST", f"/keys/{key['id']}/disable")
    response = await reading
    assert (response.complete, response.body[: len(first)]) == (False, first)
    added = response.body.removeprefix(first)
    assert bool(added) == is_told
    assert not added or json.loads(added.removeprefix(b"data: "))["error"]["code"] == "key_disabled"


async def test_a_stream_that_the_upstream_cuts_gets_no_event_and_is_a_failure(stack, key, upstream):
    async def cutting(request):
        await (response := web.StreamResponse(headers={"Content-Type": SSE})).prepare(request)
        await response.write(b"data: first\n\n")
        await upstream.release.wait()
        request.transport.abort()
        return response

    upstream.handler = cutting
    stream = await stack.hold(key)
    upstream.release.set()
    call = await record_of(stack, stream)
    assert (call["outcome"], call["code"], call["status"]) == ("failed", "upstream_failed", 200)
    assert stream.content.total_bytes == len(b"data: first\n\n")


async def test_a_response_on_a_socket_is_a_call_that_can_fail_and_be_cancelled(
    stack, key, upstream
):
    async def talk(request):
        await (socket := web.WebSocketResponse()).prepare(request)
        await socket.receive()
        await socket.send_json({"type": "error", "error": {"message": "No such tool"}})
        await socket.receive()
        await socket.send_json({"type": "response.created", "response": {"id": "resp_1"}})
        await socket.receive()
        return socket

    upstream.handler, url = talk, stack.url.replace("http", "ws") + "/v1/responses"
    async with websockets.connect(url, additional_headers=bearer(key), proxy=None) as socket:
        for model in ("first", "second"):
            await socket.send(json.dumps({"type": "response.create", "model": model}))
            await socket.recv()
        _, response = await running(stack, 2)
        await stack.ok("POST", f"/calls/{response['id']}/cancel")
        assert json.loads(await socket.recv())["error"]["code"] == "cancelled"
    calls = await calls_of(stack)
    assert [(call["model"], call["outcome"]) for call in calls] == [
        ("second", "cancelled"),
        ("first", "failed"),
        (None, "cancelled"),
    ]
    assert calls[1]["error"] == "No such tool"
