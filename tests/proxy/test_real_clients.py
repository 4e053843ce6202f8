"""What real clients and servers do, beyond their APIs' documents."""

import asyncio
import base64
import gzip
import json

import pytest
from aiohttp import web

from gateway.llm.decoding import zstd
from tests.support.llm_responses import INPUT, OUTPUT
from tests.support.stack import CHAT, HELLO, bearer
from tests.support.usage import tokens_of
from tests.support.wire import request_bytes

STREAM = {**HELLO, "stream": True}
RULES = {"models": ["qwen-*"], "limits": {"tokens_per_month": 10**6}}


@pytest.mark.parametrize("status", [429, "402"])
async def test_a_spent_quota_does_not_look_like_a_pause(start, status):
    stack = await start(quota_status=status)
    key = await stack.new_key(limits={"requests_per_month": 1})
    await stack.call(key)
    for path, kind in ((CHAT, "insufficient_quota"), ("/v1/messages", "rate_limit_error")):
        response = await stack.call(key, path)
        assert (response.status, response.verdict, response.error["type"]) == (
            int(status),
            "quota_exceeded",
            kind,
        )
        assert 0 < int(response.headers["Retry-After"]) < 86400
        assert "Wait until 20" in response.error["message"]


async def test_the_key_is_found_wherever_it_is_and_no_credential_goes_on(stack, key, upstream):
    basic = "Basic " + base64.b64encode(b"me:" + key["secret"].encode()).decode()
    for headers in (
        {"x-api-key": "sk-ant-foreign", **bearer(key)},
        {"api-key": "x" * 9000, "Authorization": "Bearer foreign", "x-goog-api-key": key["secret"]},
        {"Authorization": basic},
        {"Authorization": basic, "x-goog-api-key": "foreign"},
    ):
        assert await stack.verdict(None, headers=headers) == 200
        assert not any(value in upstream.last.headers.values() for value in headers.values())
    assert await stack.verdict(None, headers={"Authorization": "Basic !"}) == "missing_key"
    revoked = await stack.new_key()
    await stack.ok("POST", f"/keys/{revoked['id']}/revoke")
    assert await stack.verdict(key, headers={"x-api-key": revoked["secret"]}) == "key_revoked"


@pytest.mark.parametrize(
    ("method", "path", "cure"),
    [
        ("POST", "/chat/completions", "Add /v1"),
        ("POST", "/messages", "Add /v1"),
        ("GET", "/models", "Add /v1"),
        ("POST", "/v1/v1/messages", "POST /v1/messages, with too much"),
        ("POST", "/v1/api/chat", "POST /api/chat, with too much"),
        ("POST", CHAT + "/chat/completions", f"POST {CHAT}, with too much"),
    ],
)
async def test_a_base_url_that_is_a_little_off_gets_advice(
    stack, key, upstream, method, path, cure
):
    async def only_v1(_):
        return web.json_response({"detail": "Not Found"}, status=404)

    upstream.handler = only_v1
    response = await stack.call(key, path, method)
    assert (response.status, cure in response.error["message"]) == (404, True)


async def test_an_upstreams_404_about_a_model_is_left_alone(stack, key, upstream):
    async def no_such_model(_):
        return web.json_response({"error": "model 'x' not found"}, status=404)

    upstream.handler = no_such_model
    assert (await stack.call(key, "/chat/completions")).json == {"error": "model 'x' not found"}


@pytest.mark.parametrize(("encoding", "pack"), [("zstd", zstd.compress), ("gzip", gzip.compress)])
async def test_a_compressed_body_is_checked_metered_and_passed_on(start, upstream, encoding, pack):
    stack = await start(llm={"max_body_size": "1MB"})
    key = await stack.new_key(**RULES)

    async def verdict(body):
        return await stack.verdict(key, data=body, headers={"Content-Encoding": encoding})

    body = pack(json.dumps(HELLO).encode())
    assert (await verdict(body), upstream.last.body) == (200, body)
    assert await verdict(pack(json.dumps(STREAM).encode())) == 200
    assert "Content-Encoding" not in upstream.last.headers
    assert await verdict(pack(b'{"model": "other"}')) == "model_denied"
    assert await verdict(body + pack(b'{"model": "other"}')) == "bad_request"
    assert await verdict(json.dumps(HELLO).encode()) == "bad_request"
    assert await verdict(pack(b'{"a": "' + b"x" * 50_000_000)) == "body_too_large"
    assert await tokens_of(stack, key) == (2 * INPUT, 2 * OUTPUT, 0)


@pytest.mark.parametrize("padding", [0, 100_000])
async def test_a_model_that_is_named_somewhere_else_is_checked(stack, padding):
    key = await stack.new_key(**RULES)
    function = {"type": "function", "description": "x" * padding, "parameters": {"model": "other"}}
    for more, verdict in [
        (f'"tools": [{json.dumps(function)}, {{"model": "qwen-1"}}]', 200),
        (f'"tools": [{json.dumps(function)}, {{"model": "other"}}]', "model_denied"),
        ('"tools": [{"model": "other", "model": "qwen-1"}]', "model_denied"),
        ('"tools": [{"M\\u006fdel": "other"}]', "model_denied"),
        ('"tools": [], "tools": [{"model": "other"}]', "bad_request"),
        ('"lora_path": "other"', "model_denied"),
        ('"lora_path": ["qwen-1", null, "other"]', "model_denied"),
        ('"lora_path": "qwen-1"', 200),
    ]:
        body = f'{{"model": "qwen-7b", {more}}}'.encode()
        for path in (CHAT, "/v1/responses", "/v1/messages"):
            assert await stack.verdict(key, path, data=body) == verdict, more[-40:]


@pytest.mark.parametrize(
    ("policy", "padding", "is_asked"),
    [("auto", 0, True), ("auto", 300_000, False), ("limited", 0, False), ("always", 300_000, True)],
)
async def test_a_key_with_no_rule_is_counted_exactly_when_that_is_cheap(
    start, policy, padding, is_asked
):
    stack = await start(llm={"include_usage": policy})
    key = await stack.new_key()
    response = await stack.call(key, json={**STREAM, "padding": "x" * padding})
    assert (response.status, b"prompt_tokens" in response.body) == (200, False)
    assert (await tokens_of(stack, key) == (INPUT, OUTPUT, 0)) is is_asked


async def test_asking_for_usage_never_refuses_a_key_with_no_rule(start, upstream):
    stack = await start(llm={"max_buffered": "1KB"})
    key = await stack.new_key()
    for body in (
        b'{"stream": true, "stream": 1}',
        b'{"stream": tru',
        b'{"stream": true, "a": "%b"}' % (b"x" * 5000),
    ):
        assert (await stack.verdict(key, data=body), upstream.last.body) == (200, body)


@pytest.mark.parametrize("status", [400, 422])
async def test_a_server_that_refuses_the_option_is_retried_without(stack, upstream, clock, status):
    async def picky(request):
        body = await request.read()
        if b"broken" in body or (b"stream_options" in body and b"qwen" in body):
            return web.Response(status=status)
        return await upstream.respond(request)

    async def tries(body, expected=200):
        upstream.received.clear()
        assert (await stack.call(key, json=body)).status == expected
        return [b"stream_options" in request.body for request in upstream.received]

    upstream.handler = picky
    key = await stack.new_key(limits={"requests_per_month": 6})
    assert await tries({**STREAM, "a": "broken"}, status) == [True, False]
    assert await tries(STREAM) == [True, False]
    assert await tries(STREAM) == [False]
    assert await tries({**STREAM, "model": "other"}) == [True]
    clock.advance(3601)
    assert await tries(STREAM) == [True, False]
    assert await stack.verdict(key) == 200  # each was charged once


@pytest.mark.parametrize("padding", [0, 3_000_000])
async def test_a_built_in_tool_inside_the_input_is_checked(stack, padding):
    key, delta = (
        await stack.new_key(**RULES),
        {"content": '"tools": [{"model": "other"}]' + "x" * padding},
    )
    for model, verdict in (("qwen-1", 200), ("other", "model_denied")):
        added = {
            "type": "additional_tools",
            "tools": [{"type": "image_generation", "model": model}],
        }
        body = json.dumps({"model": "qwen-7b", "input": [delta, added]})
        for spelled in (body, body.replace('"tools"', '"T\\u006Fols" ')):
            assert await stack.verdict(key, "/v1/responses", data=spelled) == verdict


@pytest.mark.parametrize("stream", ["True", "yes", 1])
async def test_any_spelling_of_a_stream_is_asked_for_its_usage(stack, key, upstream, stream):
    await stack.call(
        key, json={**HELLO, "stream": stream}, headers={"Content-Encoding": "Identity"}
    )
    assert await tokens_of(stack, key) == (INPUT, OUTPUT, 0)


@pytest.mark.parametrize("event", [b"data: {}\n", b"data: {}\r\r", b'{"a": 1}\n', b"abc"])
async def test_asking_for_usage_holds_back_no_event_and_loses_no_byte(
    raw, raw_upstream, connect, event
):
    stack, key = raw
    seen = asyncio.Event()

    async def script(wire):
        await wire.read_request()
        await wire.send(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n" + event)
        await seen.wait()
        await wire.send(b"\ndata: cut")

    raw_upstream.script = script
    client = await connect(
        stack, request_bytes(key, CHAT, "POST", body=json.dumps(STREAM).encode())
    )
    await client.read_until(event)
    seen.set()
    assert (await client.read_to_close()).endswith(b"data: cut\r\n")


async def test_redirects_and_advice_keep_the_prefix(start, upstream):
    async def redirect(_):
        raise web.HTTPTemporaryRedirect(upstream.url + "/v1/models/")

    upstream.handler = redirect
    stack = await start(upstreams={"paid": {"url": upstream.url, "prefix": "/paid"}})
    key = await stack.new_key()
    assert (await stack.call(key, "/paid/v1/models", "GET")).headers[
        "Location"
    ] == "/paid/v1/models/"
    assert "Add /v1" in (await stack.call(key, "/paid/messages")).error["message"]
