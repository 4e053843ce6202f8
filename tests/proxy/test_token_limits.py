import asyncio
import gzip
import json
from collections import Counter

import anthropic
import httpx2
import ollama
import openai
import pytest
from aiohttp import web

from tests.support import llm_responses
from tests.support.llm_responses import INPUT, OUTPUT, TEXT
from tests.support.stack import CHAT, HELLO, bearer, both_modes
from tests.support.usage import usage_of
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

ROOMY = {"tokens_per_month": 1_000_000}


def of_size(size, **fields):
    body = json.dumps({**HELLO, **fields, "padding": ""}, separators=(",", ":"))
    return (body[:-2].ljust(size - 2, "x") + body[-2:]).encode()


async def spent(stack, key):
    usage = await usage_of(stack, key)
    return (
        usage["requests"],
        usage["input_tokens"],
        usage["output_tokens"],
        usage["estimated_requests"],
    )


async def left(stack, key):
    return int((await stack.call(key, "/v1/models", "GET")).headers["x-ratelimit-remaining-tokens"])


def openai_client(stack, key, **options):
    return openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=key["secret"], **options)


@both_modes
@pytest.mark.parametrize("compressed", [False, True])
async def test_counts_are_exact_through_each_vendors_sdk(stack, upstream, compressed):
    async def compressing(request):
        content_type, parts = llm_responses.response_for(request.path, await request.json())
        body = gzip.compress(b"".join(parts))
        return web.Response(
            body=body, content_type=content_type, headers={"Content-Encoding": "gzip"}
        )

    upstream.handler = compressing if compressed else None
    key = await stack.new_key(limits=ROOMY)
    async with (
        openai_client(stack, key) as gpt,
        anthropic.AsyncAnthropic(base_url=stack.url, api_key=key["secret"]) as claude,
        ollama.AsyncClient(stack.url, headers=bearer(key)) as llama,
    ):
        calls = [
            lambda **options: gpt.chat.completions.create(**HELLO, **options),
            lambda **options: gpt.completions.create(model="m", prompt="Hi", **options),
            lambda **options: gpt.responses.create(model="m", input="Hi", **options),
            lambda **options: claude.messages.create(**HELLO, max_tokens=9, **options),
            lambda **options: llama.chat(**HELLO, **options),
            lambda **options: llama.generate("m", "Hi", **options),
        ]
        for count, call in enumerate(calls, 1):
            await call(stream=False)
            assert len([chunk async for chunk in await call(stream=True)]) >= 4
            assert await spent(stack, key) == (2 * count, 2 * count * INPUT, 2 * count * OUTPUT, 0)
        await gpt.embeddings.create(model="m", input="Hi")
        await llama.embed("m", "Hi")
    for stream in (False, True):
        await stack.call(key, "/completion", json={"prompt": "Hi", "stream": stream})
    assert await spent(stack, key) == (16, 16 * INPUT, 14 * OUTPUT, 0)
    assert (
        await stack.metric("keyturn_tokens_total", kind="output", source="reported") == 14 * OUTPUT
    )
    upstream.handler = None
    assert await left(stack, key) == 1_000_000 - 16 * INPUT - 14 * OUTPUT


@pytest.mark.parametrize(
    ("policy", "limits", "options", "asks_upstream", "client_sees"),
    [
        ("limited", ROOMY, "", True, False),
        ("limited", ROOMY, ', "stream_options": null', True, False),
        ("limited", ROOMY, ', "stream_options" : {"include_usage": false, "x": 1} ', True, False),
        ("limited", ROOMY, ', "stream_options": { "include_usage": true }', True, True),
        ("limited", {}, "", False, False),
        ("always", {}, "", True, False),
        ("never", ROOMY, "", False, False),
    ],
)
async def test_a_stream_is_asked_for_its_usage_and_the_client_gets_what_it_asked_for(
    start, upstream, connect, policy, limits, options, asks_upstream, client_sees
):
    stack = await start(llm={"include_usage": policy})
    key = await stack.new_key(limits=limits)
    body = f'{{ "model": "m",  "stream":true{options}, "t": 1.50 }}\n'.encode()
    request = request_bytes(key, CHAT, "POST", body=body)
    trickled = [request[: -len(body)], *(body[at : at + 3] for at in range(0, len(body), 3))]
    for parts in ([request], trickled):
        response = await (await connect(stack, *parts)).read_response()
        assert (b"prompt_tokens" in response.body, response.body.count(b"delta")) == (
            client_sees,
            4,
        )
        assert response.body.endswith(b"data: [DONE]\n\n")
        if asks_upstream and not client_sees:
            sent = json.loads(body)
            sent["stream_options"] = {**(sent.get("stream_options") or {}), "include_usage": True}
            assert json.loads(upstream.last.body) == sent
            assert upstream.last.body.startswith(body[:30])
        else:
            assert upstream.last.body == body
    assert (await spent(stack, key))[3] == (0 if asks_upstream else 2)


async def test_options_that_cannot_be_priced_or_edited_are_a_400(stack):
    key = await stack.new_key(limits=ROOMY)
    deep = b'{"stream": true, "stream_options": {"a": ' + b"[" * 300 + b"]" * 300 + b"}}"
    assert [await stack.verdict(key, data=body) for body in (b'{"n": "many"}', deep)] == [
        "bad_request"
    ] * 2


async def test_with_no_rule_to_apply_a_body_that_cannot_be_read_still_passes(start, upstream):
    stack = await start(llm={"include_usage": "always", "max_body_size": "100KB"})
    key, large = await stack.new_key(), b"x" * 500_000

    async def chunked():
        yield large

    for data, sent in ((b"{", b"{"), (large, large), (chunked(), large)):
        assert (await stack.verdict(key, data=data), upstream.last.body) == (200, sent)


@pytest.mark.parametrize(
    ("path", "fields", "output"),
    [
        (CHAT, {"max_tokens": 50}, 50),
        (CHAT, {"max_completion_tokens": 50, "max_tokens": 20, "n": 3}, 150),
        *((CHAT, {"n": copies}, 1400) for copies in (2, 2.0, "2")),
        *((CHAT, {"max_tokens": cap}, 700) for cap in (0, -1, 1.5, "5", True, None)),
        ("/v1/responses", {"max_output_tokens": 50, "max_tokens": 1}, 50),
        ("/api/chat", {"options": {"num_predict": 50}}, 50),
        ("/api/chat", {"max_tokens": 1, "options": {}}, 700),
        ("/completion", {"n_predict": -1, "max_tokens": 1}, 700),
        ("/v1/embeddings", {}, 0),
    ],
)
async def test_the_reservation_is_the_prompt_and_the_maximum_output(start, path, fields, output):
    stack = await start(llm={"default_output_tokens": 700})
    key = await stack.new_key(limits={"tokens_per_minute": 10_000})
    response = await stack.call(key, path, data=of_size(400, **fields))
    assert response.headers["x-ratelimit-limit-tokens"] == "10000"
    assert int(response.headers["x-ratelimit-remaining-tokens"]) == 10_000 - 100 - output


@both_modes
async def test_parallel_calls_cannot_run_far_past_a_budget(stack, upstream):
    key = await stack.new_key(limits={"tokens_per_month": 1000})
    url, body = f"{stack.url}{CHAT}?hold", {**HELLO, "max_tokens": 400}
    calls = await asyncio.gather(
        *(stack.session.post(url, headers=bearer(key), json=body) for _ in range(20))
    )
    assert Counter(call.status for call in calls) == {200: 3, 429: 17}


@both_modes
async def test_the_sdk_retries_a_short_refusal_and_not_a_spent_quota(stack, upstream):
    key, statuses = await stack.new_key(limits={"tokens_per_month": 40}), []
    stream = await stack.hold(key)

    async def note(response):
        statuses.append(response.status_code)
        upstream.release.set()

    async with openai_client(
        stack, key, http_client=httpx2.AsyncClient(event_hooks={"response": [note]})
    ) as client:
        assert (await client.chat.completions.create(**HELLO)).choices[0].message.content == TEXT
        assert statuses == [429, 200]
        await stream.read()
        await client.chat.completions.create(**HELLO)
        with pytest.raises(openai.RateLimitError) as error:
            await client.chat.completions.create(**HELLO)
    assert (error.value.code, statuses) == ("quota_exceeded", [429, 200, 200, 429])
    async with anthropic.AsyncAnthropic(base_url=stack.url, api_key=key["secret"]) as claude:
        with pytest.raises(anthropic.RateLimitError):
            await claude.messages.create(**HELLO, max_tokens=9)
    assert await stack.metric("keyturn_requests_total", outcome="quota_exceeded") == 2


@both_modes
@pytest.mark.parametrize("events_sent", [0, 30])
async def test_hanging_up_is_not_free(stack, upstream, connect, events_sent):
    async def endless(request):
        if events_sent:
            response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
            await response.prepare(request)
            await response.write(
                b'data: {"choices": [{"delta": {"content": "a"}}]}\n\n' * events_sent + b": end\n"
            )
        await upstream.release.wait()

    upstream.handler, key = endless, await stack.new_key(limits=ROOMY)
    client = await connect(stack, request_bytes(key, CHAT, "POST", body=of_size(4000)))
    await (client.read_until(b": end") if events_sent else eventually(lambda: upstream.received))
    client.close()
    assert await spent(stack, key) == (1, 1000, events_sent, 1)
    upstream.handler = None
    assert await left(stack, key) == 1_000_000 - 1000 - events_sent


@both_modes
@pytest.mark.parametrize(
    "raw_response",
    [
        b"",
        b"HTTP/1.1 400 x\r\nContent-Length: 2\r\n\r\n{}",
        b'HTTP/1.1 500 x\r\nContent-Type: application/json\r\n\r\n{"usage": {"prompt_tokens": 5}}',
        b'HTTP/1.1 200 x\r\nContent-Type: text/event-stream\r\nContent-Length: 99\r\n\r\ndata: {"text": "a"}\n\n',
        None,
    ],
    ids=["closes", "refuses", "fails", "breaks off", "times out"],
)
async def test_a_call_that_the_upstream_failed_costs_no_tokens_and_frees_its_slot(
    start_raw, raw_upstream, connect, raw_response
):
    async def fail(wire):
        await wire.read_request()
        await (wire.read_to_close() if raw_response is None else wire.send(raw_response))

    raw_upstream.script = fail
    stack, _ = await start_raw({"response_timeout": 0.3})
    key = await stack.new_key(limits={**ROOMY, "concurrent": 1})
    await (await connect(stack, request_bytes(key, CHAT, "POST", body=b"{}"))).read_response()
    assert await spent(stack, key) == (1, 0, 0, 0)
    raw_upstream.script = raw_upstream.respond_to_each
    assert await left(stack, key) == 1_000_000


@both_modes
async def test_an_owners_limits_are_shared_by_their_keys_and_survive_a_restart(start, valkey):
    stack = await start()
    await stack.ok(
        "POST", "/users", {"username": "team", "limits": {"tokens_per_month": 3 * (INPUT + OUTPUT)}}
    )
    first, second, stranger = [
        await stack.new_key(owner=project) for project in ("team", "team", None)
    ]
    assert [await stack.verdict(key) for key in (first, second)] == [200, 200]
    await stack.ok("DELETE", f"/keys/{first['id']}")
    await stack.stop()
    valkey.client.flushall()
    stack = await start()
    assert await stack.verdict(second) == 200
    refused = await stack.call(second)
    assert (refused.verdict, "owner" in refused.error["message"]) == ("quota_exceeded", True)
    assert await stack.verdict(stranger) == 200


@both_modes
async def test_a_limit_that_is_added_later_counts_the_month_so_far(stack, key):
    for _ in range(3):
        await stack.call(key)
    await stack.ok("PATCH", f"/keys/{key['id']}", {"limits": {"requests_per_month": 4}})
    rotated = await stack.ok("POST", f"/keys/{key['id']}/rotate")
    assert [await stack.verdict(rotated) for _ in range(2)] == [200, "quota_exceeded"]
