"""Each vendor's SDK, unchanged, under a model rule and a token limit."""

import json
import zlib

import anthropic
import cohere
import ollama
import openai
import pytest
from aiohttp import web
from google import genai
from google.genai import errors

from tests.support.llm_responses import INPUT, OUTPUT, TEXT
from tests.support.stack import CHAT, HELLO, bearer
from tests.support.usage import tokens_of, usage_of

MESSAGES = HELLO["messages"]
RULES = {"models": ["qwen-*"], "limits": {"tokens_per_month": 10**6}}


@pytest.fixture(params=[RULES, {}], ids=["rules", "no rules"])
async def any_key(request, stack):
    return await stack.new_key(**request.param)


@pytest.fixture
async def key(stack):
    return await stack.new_key(**RULES)


async def assert_exact(stack, key, calls, cached=0, written=0):
    usage = await usage_of(stack, key)
    names = [
        "input_tokens",
        "output_tokens",
        "cached_tokens",
        "cache_write_tokens",
        "estimated_requests",
    ]
    assert [usage[name] for name in names] == [
        calls * count for count in (INPUT, OUTPUT, cached, written, 0)
    ]
    assert [model["model"] for model in usage["models"] if model["input_tokens"]] == ["qwen-7b"]


def gemini(stack, key, version="v1beta"):
    options = {"base_url": stack.url, "api_version": version}
    return genai.Client(api_key=key["secret"], http_options=options).aio


@pytest.mark.parametrize("version", ["v1beta", "v1"])
async def test_gemini(stack, any_key, upstream, version):
    async with gemini(stack, any_key, version) as client:
        assert (await client.models.generate_content(model="qwen-7b", contents="Hi")).text == TEXT
        stream = await client.models.generate_content_stream(model="qwen-7b", contents="Hi")
        assert "".join([chunk.text async for chunk in stream]) == TEXT
    assert "x-goog-api-key" not in upstream.last.headers
    await assert_exact(stack, any_key, 2, cached=3)


async def test_gemini_is_held_to_the_rules(stack, key, upstream):
    async with gemini(stack, key) as client:
        assert [model.name async for model in await client.models.list()] == ["models/qwen-7b"]
        await client.models.count_tokens(model="qwen-7b", contents="Hi")
        await client.models.embed_content(model="qwen-7b", contents=["a", "b"])
        with pytest.raises(errors.ClientError) as error:
            await client.models.generate_content(model="other", contents="Hi")
    assert (error.value.code, error.value.status) == (403, "PERMISSION_DENIED")
    assert "may not use this model" in error.value.message
    batch = {"requests": [{"model": "models/qwen-7b"}, {"model": "models/other"}]}
    path = "/v1beta/models/qwen-7b:"
    assert (await stack.call(key, path + "batchEmbedContents", json=batch)).status == 403
    for config in (
        {"generationConfig": {"maxOutputTokens": 5000}},
        {"generation_config": {"max_output_tokens": 5000}},
    ):
        fresh = await stack.new_key(**RULES)
        response = await stack.call(fresh, path + "generateContent", json=config)
        assert 10**6 - int(response.headers["x-ratelimit-remaining-tokens"]) in range(5000, 5020)


async def test_a_filtered_list_leaves_geminis_sdk_no_empty_page(stack, key, upstream):
    names = ["qwen-7b", *(f"other-{number}" for number in range(60))]

    async def in_pages(request):
        start = int(request.query.get("pageToken", 0))
        end = start + int(request.query.get("pageSize", 50))
        page = {"models": [{"name": f"models/{name}"} for name in names[start:end]]}
        return web.json_response(page | ({"nextPageToken": str(end)} if names[end:] else {}))

    upstream.handler = in_pages
    async with gemini(stack, key) as client:
        assert [model.name async for model in await client.models.list()] == ["models/qwen-7b"]


async def test_an_sdk_that_hangs_up_at_the_last_event_has_not_left(stack, any_key, upstream):
    async def lingers(request):
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        usage = b'{"choices": [], "usage": {"prompt_tokens": 3, "completion_tokens": 1}}'
        await response.write(b"data: %b\n\ndata: [DONE]\n\n" % usage)
        await upstream.release.wait()

    upstream.handler = lingers
    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=any_key["secret"]) as client:
        async for _ in await client.chat.completions.create(**HELLO, stream=True):
            pass
    assert await tokens_of(stack, any_key) == (3, 1, 0)
    assert await stack.metric("keyturn_requests_total", outcome="forwarded") == 1


async def test_a_body_that_cannot_be_decoded_is_estimated_by_its_size(start, upstream):
    stack = await start(llm={"include_usage": "always"})
    key = await stack.new_key()

    async def with_no_usage(_):
        return web.json_response({"choices": [{"message": {"content": "Hi"}}]})

    upstream.handler = with_no_usage
    body = zlib.compress(json.dumps(HELLO).encode())
    await stack.call(key, data=body, headers={"Content-Encoding": "deflate"})
    assert await tokens_of(stack, key) == (pytest.approx(len(body) / 4, abs=2), 1, 1)


async def test_azure(stack, any_key):
    options = {
        "azure_endpoint": stack.url,
        "api_key": any_key["secret"],
        "api_version": "2024-10-21",
    }
    async with openai.AsyncAzureOpenAI(**options) as client:
        assert (await client.chat.completions.create(**HELLO)).choices[0].message.content == TEXT
        stream = await client.chat.completions.create(**HELLO, stream=True)
        assert "".join([chunk.choices[0].delta.content async for chunk in stream]) == TEXT
        assert (await client.responses.create(model="qwen-7b", input="Hi")).output_text == TEXT
    await assert_exact(stack, any_key, 3)


async def test_the_deployment_is_the_model_whatever_the_body_says(stack, key):
    path = "/openai/deployments/{}/chat/completions"
    assert await stack.verdict(key, path.format("other")) == "model_denied"
    assert await stack.verdict(key, path.format("qwen-7b"), json={"model": "other"}) == 200


async def test_cohere(stack, any_key):
    async with cohere.AsyncClientV2(any_key["secret"], base_url=stack.url) as client:
        assert (await client.chat(**HELLO)).message.content[0].text == TEXT
        events = [
            event async for event in client.chat_stream(**HELLO) if event.type == "content-delta"
        ]
        assert "".join(event.delta.message.content.text for event in events) == TEXT
    await assert_exact(stack, any_key, 2)


async def test_cohere_reads_a_refusal(stack, key):
    async with cohere.AsyncClientV2(key["secret"], base_url=stack.url) as client:
        with pytest.raises(cohere.ForbiddenError) as error:
            await client.chat(model="other", messages=MESSAGES)
    assert "may not use this model" in error.value.body["message"]


async def test_openai_anthropic_and_ollama(stack, any_key):
    secret = any_key["secret"]
    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=secret) as client:
        stream = await client.chat.completions.create(**HELLO, stream=True)
        assert "".join([chunk.choices[0].delta.content async for chunk in stream]) == TEXT
    async with ollama.AsyncClient(stack.url, headers=bearer(any_key)) as client:
        assert (await client.chat(**HELLO)).message.content == TEXT
    await assert_exact(stack, any_key, 2)
    other = await stack.new_key(**RULES)
    options = {"base_url": stack.url, "api_key": "sk-ant-stale", "default_headers": bearer(other)}
    async with anthropic.AsyncAnthropic(**options) as client:
        await client.messages.create(**HELLO, max_tokens=9)
    await assert_exact(stack, other, 1, cached=3, written=2)
    assert await stack.metric("keyturn_cached_tokens_total", kind="write") == 2


@pytest.mark.parametrize(
    ("path", "listing"),
    [
        ("/api/ps", lambda names: {"models": [{"name": name, "model": name} for name in names]}),
        ("/api/v0/models", lambda names: {"data": [{"id": name} for name in names]}),
        (
            "/api/v1/models",
            lambda names: {"models": [{"key": name, "name": "qwen-x"} for name in names]},
        ),
        ("/v1/models", lambda names: {"models": [{"slug": name} for name in names]}),
        ("/openai/v1/models", lambda names: {"data": [{"id": name} for name in names]}),
    ],
)
async def test_every_list_is_filtered(stack, key, upstream, path, listing):
    async def respond(_):
        return web.json_response(listing(["qwen-7b", "other"]))

    upstream.handler = respond
    assert (await stack.call(key, path, "GET")).json == listing(["qwen-7b"])


async def test_first_probes_work_for_an_ordinary_key(stack, key):
    for method, path in [("GET", "/"), ("HEAD", "/"), ("GET", "/v1/audio/voices")]:
        assert (await stack.call(key, path, method)).status == 200


async def test_a_route_still_admits_the_scope_that_opened_it_before(start):
    stack = await start(unlisted_routes="allow")
    other = await stack.new_key(scopes=["other"])
    privileged = await stack.new_key(owner="admin", scopes=["manage", "operator"])
    assert await stack.verdict(other, "/v2/chat") == await stack.verdict(other, "/generate") == 200
    assert await stack.verdict(privileged, "/api/ps", "GET") == 200
    assert await stack.verdict(privileged, "/v1/models/m:generateContent") == 200


async def test_a_prefix_leads_to_its_upstream_under_the_same_rules(start, upstream, raw_upstream):
    paid = {"url": upstream.url, "prefix": "/paid", "auth": "static", "credential": "theirs"}
    stack = await start(upstreams={"default": {"url": raw_upstream.url}, "paid": paid})
    key = await stack.new_key(**RULES)
    assert await stack.verdict(key, f"/paid{CHAT}?x=/paid") == 200
    assert (upstream.last.target, upstream.last.token) == (CHAT + "?x=/paid", "theirs")
    await assert_exact(stack, key, 1)
    assert await stack.verdict(key, "/paid" + CHAT, json={"model": "other"}) == "model_denied"
    assert (await stack.call(key, "/paid/api/pull")).json["error"].startswith("This call needs")
    assert await stack.verdict(key, "/paid/unlisted") == "route_not_found"
    assert (await stack.call(key, "/PAID" + CHAT, headers=bearer(key))).status == 404
    assert raw_upstream.connections == 0
