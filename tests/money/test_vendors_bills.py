"""A call costs what its vendor bills, or else it is unpriced."""

import json
from datetime import UTC, datetime

import aiohttp
import pytest
from aiohttp import web

from tests.support.choosing import request_for
from tests.support.stack import CHAT, both_modes
from tests.support.usage import usage_of

RESPONSES, MESSAGES = "/v1/responses", "/v1/messages"
PROVIDERS = ("openai", "anthropic", "google", "openrouter", "azure", "x-ai")
CHAT_USAGE = {"prompt_tokens": 80_000, "completion_tokens": 10_000}
TOKENS = {"input_tokens": 10_000, "output_tokens": 1000}
UNPRICED = None


@pytest.fixture
async def stack(start, upstream, clock):
    """Each provider stands under its name. The prices are those of October 2026."""
    clock.advance(datetime(2026, 10, 20, tzinfo=UTC).timestamp() - clock())
    upstreams = {
        name: {"url": upstream.url, "provider": name, "prefix": f"/to-{name}"} for name in PROVIDERS
    }
    for name in ("openai", "openrouter"):
        upstreams[f"new-{name}"] = upstreams[name] | {
            "prefix": f"/to-new-{name}",
            "fallback_price": {"input": 10, "output": 100},
        }
    prices = {
        "text": {"input": 1, "output": 2},
        "painter": {"per_image": 0.04},
        "both": {"per_image": 0.04, "per_call": 1},
    }
    return await start(upstreams=upstreams, prices=prices)


def responding(upstream, *documents):
    """One document is a plain response, and several are a stream."""

    async def handle(_):
        if len(documents) == 1:
            return web.json_response(documents[0])
        events = "".join(f"data: {json.dumps(event)}\n\n" for event in documents)
        return web.Response(text=events, content_type="text/event-stream")

    upstream.handler = handle


@pytest.fixture
def cost_of(stack, upstream):
    async def cost_of(provider, path, request, *documents, **rules):
        key = await stack.new_key(**rules)
        responding(upstream, *documents)
        assert await stack.verdict(key, f"/to-{provider}{path}", json=request) == 200
        usage = await usage_of(stack, key)
        return UNPRICED if (usage["cost"], usage["unpriced_requests"]) == (0, 1) else usage["cost"]

    return cost_of


@pytest.fixture
async def under_a_budget(stack):
    key = await stack.new_key(limits={"cost_total": 1000})
    return lambda provider, path, request: stack.verdict(key, f"/to-{provider}{path}", json=request)


async def test_the_tier_that_served_is_billed_whatever_was_asked(cost_of):
    for asked in (None, "flex", "priority"):
        request = request_for("gpt-5", service_tier=asked)
        for served, cost in (("priority", 0.4), ("flex", 0.1), ("default", 0.2)):
            response = {"service_tier": served, "usage": CHAT_USAGE}
            rules = {"limits": {"cost_total": 9}} if asked else {}
            assert await cost_of("openai", CHAT, request, response, **rules) == cost


async def test_a_streams_tier_may_come_first_or_last(cost_of):
    start = {"service_tier": "priority", "choices": [{"delta": {"content": "Hi"}}]}
    assert await cost_of("openai", CHAT, request_for("gpt-5"), start, {"usage": CHAT_USAGE}) == 0.4
    usage = {"input_tokens": 80_000, "output_tokens": 10_000}
    events = [
        {"type": "response.created", "response": {"id": "r", "service_tier": "auto"}},
        {"type": "response.completed", "response": {"service_tier": "flex", "usage": usage}},
    ]
    assert await cost_of("openai", RESPONSES, request_for("gpt-5"), *events) == 0.1
    events = [
        {"type": "message_start", "message": {"usage": {"input_tokens": 10_000, "speed": "fast"}}},
        {"type": "message_delta", "usage": {"output_tokens": 1000}},
    ]
    assert await cost_of("anthropic", MESSAGES, request_for("claude-opus-4-8"), *events) == 0.15


async def test_the_tier_that_was_asked_for_is_reserved(stack):
    async def fits_beside(tier):
        key = await stack.new_key(limits={"cost_total": 0.15})
        request, path = request_for("gpt-5", max_tokens=10_000, service_tier=tier), "/to-openai"
        async with await stack.hold(key, request, path + CHAT):
            return await stack.verdict(key, path + CHAT, json=request) == 200

    assert [await fits_beside(tier) for tier in ("auto", "priority", "fast")] == [
        True,
        False,
        False,
    ]


async def test_a_tier_with_no_known_price_is_never_billed_as_the_plain_one(cost_of, under_a_budget):
    for provider, path, request in (
        ("openai", CHAT, request_for("gpt-5", service_tier="ultrafast")),
        ("azure", CHAT, request_for("gpt-5", service_tier="priority")),
        ("anthropic", MESSAGES, request_for("claude-haiku-4-5", speed="fast")),
    ):
        assert await under_a_budget(provider, path, request) == "model_not_priced"
    response = {"service_tier": "ultrafast", "usage": CHAT_USAGE}
    assert await cost_of("openai", CHAT, request_for("gpt-5"), response) is UNPRICED


async def test_a_budget_pays_the_known_part_of_an_unpriced_call(stack, upstream):
    key = await stack.new_key(limits={"cost_total": 0.2})
    responding(upstream, {"service_tier": "ultrafast", "usage": CHAT_USAGE})
    call = {"path": "/to-openai" + CHAT, "json": request_for("gpt-5")}
    assert [await stack.verdict(key, **call) for _ in range(2)] == [200, "quota_exceeded"]
    usage = await usage_of(stack, key)
    assert (usage["cost"], usage["unpriced_requests"]) == (0.2, 1)


async def test_searches_are_billed(cost_of):
    usage = TOKENS | {"server_tool_use": {"web_search_requests": 5, "web_fetch_requests": 2}}
    haiku = request_for("claude-haiku-4-5")
    assert await cost_of("anthropic", MESSAGES, haiku, {"usage": usage}) == 0.065

    def search(action):
        return {"id": "ws", "type": "web_search_call", "status": "done", "action": {"type": action}}

    output = [search("search"), search("open_page"), search("search"), {"type": "file_search_call"}]
    for padding in ("", '"type": "web_search_call" ' * 20_000):
        response = {"instructions": padding, "output": output, "text": padding, "usage": TOKENS}
        stream = [
            {"type": "response.output_item.done", "item": output[0]},
            {"type": "response.completed", "response": response},
        ]
        for documents in ([response], stream):
            cost = await cost_of("openai", RESPONSES, request_for("gpt-5"), *documents)
            assert cost == 0.045
    in_order = json.loads(json.dumps({"output": output, "usage": TOKENS}, sort_keys=True))
    in_order["tools"] = [{"parameters": {"action": {"type": "open_page"}}}]
    assert await cost_of("openai", RESPONSES, request_for("gpt-5"), in_order) == 0.045
    counted = {
        "output": output[:1],
        "usage": TOKENS,
        "tool_usage": {"web_search": {"num_requests": 3}},
    }
    assert await cost_of("openai", RESPONSES, request_for("gpt-5"), counted) == 0.0525
    painted = {"output": [{"type": "image_generation_call"}], "usage": TOKENS}
    assert await cost_of("openai", RESPONSES, request_for("gpt-5"), painted) is UNPRICED

    grounded = {
        "candidates": [
            {"groundingMetadata": {"webSearchQueries": ["a ]", ""], "imageSearchQueries": ["b"]}}
        ],
        "usageMetadata": {"promptTokenCount": 1000},
    }
    for model, cost in (("gemini-2.5-flash", 0.0353), ("gemini-3-pro-preview", 0.03)):
        path = f"/v1beta/models/{model}:generateContent"
        assert await cost_of("google", path, {}, grounded) == cost


async def test_a_tool_with_no_known_price_leaves_its_call_unpriced(cost_of, under_a_budget):
    hosted = {"type": "container_reference", "container_id": "c"}
    for environment, cost in ((hosted, UNPRICED), ({"type": "local"}, 0.0225)):
        fields = [
            ("type", "shell_call"),
            ("action", {"commands": ["}"]}),
            ("environment", environment),
        ]
        for call in (dict(fields), dict(reversed(fields))):
            tools = [{"type": "shell", "environment": hosted}]
            response = {"output": [call], "tools": tools, "usage": TOKENS}
            assert await cost_of("openai", RESPONSES, request_for("gpt-5"), response) == cost

    for model, cost in (("gpt-4o-search-preview", UNPRICED), ("gpt-4o-mini-search-preview", 0.028)):
        assert await cost_of("openai", CHAT, request_for(model), {"usage": CHAT_USAGE}) == cost
        assert await under_a_budget("openai", CHAT, request_for(model)) == 200

    mapped = {
        "candidates": [{"groundingMetadata": {"groundingChunks": [{"maps": {"uri": "u"}}]}}],
        "usageMetadata": {"promptTokenCount": 1000},
    }
    path = "/v1beta/models/gemini-2.5-flash:generateContent"
    assert await cost_of("google", path, {}, mapped) is UNPRICED

    ran = {"content": [{"type": "bash_code_execution_tool_result"}], "usage": TOKENS}
    end = {"delta": {"container": {"id": "c", "expires_at": "soon"}}, "usage": TOKENS}
    for cost, *documents in (
        (UNPRICED, ran),
        (UNPRICED, {"type": "message_start"}, {"type": "message_delta", **end}),
        (UNPRICED, {"usage": TOKENS | {"server_tool_use": {"code_execution_requests": 1}}}),
        (0.025, ran | {"usage": TOKENS | {"server_tool_use": {"web_search_requests": 1}}}),
    ):
        request = request_for("claude-haiku-4-5")
        assert await cost_of("anthropic", MESSAGES, request, *documents) == cost


async def test_a_cost_that_the_provider_reports_is_the_cost(cost_of, under_a_budget):
    async def cost(provider, model, **reported):
        return await cost_of(provider, CHAT, request_for(model), {"usage": CHAT_USAGE | reported})

    own_key = {"is_byok": True, "cost_details": {"upstream_inference_cost": 0.1}}
    assert await cost("openrouter", "openai/gpt-5", cost=0.0042) == 0.0042
    assert await cost("openrouter", "openai/gpt-5", cost=0.0042, **own_key) == 0.1042
    assert (
        await cost("openrouter", "openai/gpt-5", cost=0.0042, **own_key | {"is_byok": False})
        == 0.0042
    )
    assert await cost("openrouter", "openai/gpt-5", cost=-1) == 0.2
    assert await cost("openrouter", "made/yesterday", cost=0) == 0
    assert await cost("new-openrouter", "made/yesterday", cost=0.5) == 0.5
    assert await cost("x-ai", "grok-4", cost_in_usd_ticks=42_000_000) == 0.0042
    assert await cost("openai", "gpt-5", cost=0.0042) == 0.2
    assert await cost("openrouter", "text", cost=0.0042) == 0.1
    request = request_for("openai/gpt-5:nitro", models=["openai/gpt-4o"], service_tier="priority")
    assert await under_a_budget("openrouter", CHAT, request) == 200


async def test_each_step_is_billed_at_its_own_model(cost_of, under_a_budget):
    def steps(*kinds_and_models):
        iterations = [{"type": kind, "model": model, **TOKENS} for kind, model in kinds_and_models]
        searches = {"server_tool_use": {"web_search_requests": 1}}
        return {"usage": {**TOKENS, **searches, "iterations": iterations}}

    haiku, opus = "claude-haiku-4-5", "claude-opus-4-8"
    request = request_for(haiku)
    for kind in ("advisor_message", "fallback_message"):
        response = steps(("message", haiku + "-20251001"), (kind, opus))
        assert await cost_of("anthropic", MESSAGES, request, response) == 0.1
    response["usage"]["speed"] = "fast"  # of the fallback alone
    assert await cost_of("anthropic", MESSAGES, request, response) == 0.175
    response = steps(("compaction", None), ("message", "its-real-name"))
    assert await cost_of("anthropic", MESSAGES, request_for("text"), response) == 0.024
    response = steps(("message", None), ("advisor_message", "unknown"))
    assert await cost_of("anthropic", MESSAGES, request, response) is UNPRICED

    for more, verdict in (
        ({"tools": [{"type": "advisor_20260301", "model": opus}]}, 200),
        ({"fallbacks": [{"model": opus, "max_tokens": 9}]}, 200),
        ({"fallbacks": "default"}, 200),
        ({"fallbacks": [{"model": "unknown"}]}, "model_not_priced"),
        ({"model": "text", "fallbacks": "default"}, "model_not_priced"),
    ):
        assert await under_a_budget("anthropic", MESSAGES, request | more) == verdict, more


async def test_cache_writes_for_an_hour_cost_more(cost_of):
    usage = {"input_tokens": 0, "cache_creation_input_tokens": 1000}
    start = {"usage": usage | {"cache_creation": {"ephemeral_1h_input_tokens": 400}}}
    end = usage | {"output_tokens": 0, "iterations": [{"type": "message", **usage}]}
    events = {"type": "message_start", "message": start}, {"type": "message_delta", "usage": end}
    assert await cost_of("anthropic", MESSAGES, request_for("claude-haiku-4-5"), *events) == 0.00155


async def test_media_needs_a_price_of_its_own(stack, cost_of, under_a_budget):
    key = await stack.new_key(limits={"cost_total": 9})
    path = "/v1beta/models/{}:generateContent"
    for request in (
        {"generationConfig": {"responseModalities": ["TEXT", "IMAGE"]}},
        {"generation_config": {"response_modalities": ["audio"]}},
        {"generationConfig": {"response_modalities": 2}},
    ):
        for model in ("text", "gemini-2.5-flash"):
            refused = await stack.call(key, "/to-google" + path.format(model), json=request)
            assert refused.error["reason"] == "model_not_priced"
    text_only = {"generationConfig": {"responseModalities": ["TEXT"]}}
    assert await under_a_budget("google", path.format("text"), text_only) == 200

    request = {"generationConfig": {"responseModalities": ["IMAGE"]}}
    usage = {"promptTokenCount": 1000, "candidatesTokenCount": 1290}
    usage["candidatesTokensDetails"] = [{"modality": "IMAGE", "tokenCount": 1290}]
    call = path.format("gemini-2.5-flash-image"), request, {"usageMetadata": usage}
    assert await cost_of("google", *call, limits={"cost_total": 1}) == 0.039

    call = "/v1/images/generations", {"model": "gpt-image-1.5"}
    halves = {"output_tokens_details": {"image_tokens": 2000, "text_tokens": 2000}}
    for details, cost in (({}, 0.1285), (halves, 0.0845)):
        usage = {"input_tokens": 100, "output_tokens": 4000, **details}
        assert await cost_of("openai", *call, {"usage": usage}) == cost


async def test_audio_is_billed_by_the_second(stack, key, upstream):
    responding(upstream, {"text": "Hi", "usage": {"type": "duration", "seconds": 600}})
    for model in ("whisper-1", "text"):
        form = aiohttp.FormData({"model": model})
        form.add_field("file", b"sound", filename="a.wav")
        await stack.call(key, "/to-openai/v1/audio/transcriptions", data=form)
    usage = await usage_of(stack, key)
    assert (usage["cost"], usage["unpriced_requests"]) == (0.06, 1)


async def test_only_what_is_known_to_be_free_is_free(stack):
    key = await stack.new_key(limits={"cost_total": 0})
    for path, model, verdict in (
        ("/to-openrouter" + CHAT, "meta-llama/llama-3.3-70b-instruct:free", 200),
        ("/to-openai/v1/moderations", "omni-moderation-latest", 200),
        ("/to-openai/v1/moderations", None, 200),
        ("/to-openai" + CHAT, "gpt-5:free", "model_not_priced"),
        ("/to-openrouter" + CHAT, "google/lyria-3-pro-preview", "model_not_priced"),
        ("/to-google" + CHAT, "gemma-3", "model_not_priced"),
    ):
        assert await stack.verdict(key, path, json=request_for(model)) == verdict, model


async def test_a_free_models_extras_are_not_free(stack, cost_of):
    key, free = await stack.new_key(limits={"cost_total": 0}), request_for("org/m:free")
    path, budget = "/to-openrouter" + CHAT, {"limits": {"cost_total": 1}}
    for extra in (
        {"plugins": [{"id": "web"}]},
        {"preset": "mine"},
        {"web_search_options": {}},
        {"tools": [{"type": "function"}, {"type": "openrouter:web_search"}]},
        {"model": "org/m:online:free"},
        {"model": "org/m:free:online"},
        {"models": ["org/m:online:free"]},
    ):
        assert await stack.verdict(key, path, json=free | extra) == "quota_exceeded", extra
    escaped = json.dumps(free | {"tools": [{"type": "openrouter:x"}]}).replace(":x", "\\u003Ax")
    assert await stack.verdict(key, path, data=escaped) == "quota_exceeded"
    own = {"plugins": [], "tools": [{"type": "function", "function": {"name": "web_search"}}]}
    assert await stack.verdict(key, path, json=free | own) == 200
    for reported, cost in (({"cost": 0.02}, 0.02), ({}, UNPRICED)):
        call = free | {"preset": "mine"}, {"usage": CHAT_USAGE | reported}
        assert await cost_of("openrouter", CHAT, *call, **budget) == cost


async def test_each_image_is_billed(stack, cost_of, under_a_budget):
    path = "/v1/images/generations"
    for request, cost in (({"n": 4}, 0.16), ({}, 0.04), ({"model": "both", "n": "2"}, 1.08)):
        request = {"model": "painter"} | request
        for rules in ({}, {"limits": {"cost_total": 9}}):
            assert await cost_of("openai", path, request, {"data": []}, **rules) == cost
    assert await under_a_budget("openai", CHAT, request_for("painter")) == "model_not_priced"

    key = await stack.new_key(limits={"cost_total": 9})
    for copies, verdict in ((["3"], 200), (["1", "3"], "bad_request")):
        form = aiohttp.FormData([("model", "painter"), *(("n", count) for count in copies)])
        form.add_field("image", b"picture", filename="a.png")
        assert await stack.verdict(key, "/to-openai/v1/images/edits", data=form) == verdict
    assert (await usage_of(stack, key))["cost"] == 0.12


async def test_the_fallback_prices_only_what_nothing_else_does(cost_of):
    for provider in ("new-openai", "new-openrouter"):
        request, rules = request_for("made-yesterday"), {"limits": {"cost_total": 9}}
        assert await cost_of(provider, CHAT, request, {"usage": CHAT_USAGE}, **rules) == 1.8
    for model, cost in (("gpt-5", 0.2), ("text", 0.1)):
        assert await cost_of("new-openai", CHAT, request_for(model), {"usage": CHAT_USAGE}) == cost


async def test_geminis_prefix_does_not_hide_a_public_price(cost_of):
    request = request_for("models/gemini-2.5-flash")
    assert await cost_of("google", CHAT, request, {"usage": CHAT_USAGE}) == 0.049


@both_modes
@pytest.mark.parametrize("limit", ["tokens_per_minute", "tokens_per_day"])
async def test_spent_tokens_stop_only_the_calls_that_use_tokens(start, limit):
    stack = await start()
    key = await stack.new_key(limits={limit: 1, "requests_per_minute": 3})
    assert [(await stack.call(key)).status for _ in range(2)] == [200, 429]
    assert await stack.verdict(key, "/tokenize") == 200
    listed = await stack.call(key, "/v1/models", "GET")
    assert (listed.status, listed.headers["x-ratelimit-remaining-tokens"]) == (200, "0")
    assert "3 requests" in (await stack.call(key, "/v1/models", "GET")).error["message"]
