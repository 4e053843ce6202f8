"""`max_output_tokens`, as the upstream receives it."""

import json

import pytest
import websockets

from tests.support.sockets import CREATE, REALTIME, socket_to, verdict
from tests.support.stack import CHAT, EVERY_ROUTE, HELLO

GEMINI = "/v1beta/models/m:generateContent"

# The path, what a client sends, and what differs at the upstream under a cap of 2,000.
EDITS = [
    (CHAT, {}, {"max_tokens": 2000}),
    (CHAT, {"max_tokens": 5}, {}),
    *((CHAT, {"max_tokens": odd}, {"max_tokens": 2000}) for odd in (9999, -1, 0, None, "9999")),
    (CHAT, {"max_completion_tokens": 9999}, {"max_completion_tokens": 2000, "max_tokens": 2000}),
    (CHAT, {"max_completion_tokens": 5}, {"max_tokens": 5}),
    (CHAT, {"max_tokens": 5, "n_predict": -1}, {"n_predict": 5}),
    (CHAT, {"n": 4, "max_tokens": 600}, {"max_tokens": 500}),
    ("/v1/completions", {"prompt": ["a", "b"], "n": 2}, {"max_tokens": 500}),
    ("/v1/completions", {"prompt": [1, 2, 3]}, {"max_tokens": 2000}),
    ("/v1/responses", {"max_output_tokens": 9999}, {"max_output_tokens": 2000}),
    (
        "/v1/messages",
        {"max_tokens": 32000, "thinking": {"type": "enabled", "budget_tokens": 31999}},
        {"max_tokens": 2000, "thinking": {"type": "enabled", "budget_tokens": 1500}},
    ),
    ("/api/chat", {}, {"options": {"num_predict": 2000}}),
    (
        "/api/generate",
        {"options": {"num_predict": -1, "seed": 1}},
        {"options": {"num_predict": 2000, "seed": 1}},
    ),
    (GEMINI, {}, {"generationConfig": {"maxOutputTokens": 2000}}),
    (
        GEMINI,
        {"generation_config": {"max_output_tokens": 9999, "candidate_count": 2}},
        {"generation_config": {"max_output_tokens": 1000, "candidate_count": 2}},
    ),
    ("/completion", {"n_predict": -1}, {"n_predict": 2000}),
    ("/v2/chat", {}, {"max_tokens": 2000}),
    ("/generate", {"text": "a"}, {"sampling_params": {"max_new_tokens": 2000}}),
    (CHAT, {"thinking": True, "options": "x"}, {"max_tokens": 2000}),
    (CHAT, {"max_tokens": 9, "max_completion_tokens": 5}, {"max_tokens": 5}),
    (
        "/generate",
        {"input_embeds": [[[0.5], [0.5], [0.5]]] * 2},
        {"sampling_params": {"max_new_tokens": 1000}},
    ),
    ("/generate", {"input_embeds": [[0.5], [0.5]]}, {"sampling_params": {"max_new_tokens": 2000}}),
    ("/v1/embeddings", {"input": "a"}, {}),
]


async def test_every_api_gets_the_cap_in_the_field_that_it_obeys(stack, upstream):
    key = await stack.new_key(max_output_tokens=2000)
    for path, fields, changed in EDITS:
        body = fields if path == GEMINI else {"model": "m", **fields}
        assert await stack.verdict(key, path, json=body) == 200, (path, fields)
        assert json.loads(upstream.last.body) == body | changed, (path, fields)


async def test_the_rest_of_the_body_keeps_its_bytes(stack, upstream):
    body = b'{ "model" : "m",\n "x": 1.0e0, "max_t\\u006fkens" :  99 , "y": "\\u00e9" }'
    await stack.call(await stack.new_key(max_output_tokens=7), data=body)
    assert upstream.last.body == body.replace(b"99", b"7")


@pytest.mark.parametrize(
    "setting", [{"provider": "azure"}, {"output_cap_field": "max_completion_tokens"}]
)
async def test_a_provider_that_refuses_both_fields_gets_one(start, upstream, setting):
    stack = await start(upstreams={"default": {"url": upstream.url, **setting}})
    await stack.call(await stack.new_key(max_output_tokens=7), json={**HELLO, "max_tokens": 5})
    assert json.loads(upstream.last.body) == {**HELLO, "max_completion_tokens": 5}


async def test_the_lowest_of_key_owner_and_project_binds(stack, upstream):
    await stack.new_user("ops", max_output_tokens=30)
    await stack.ok(
        "POST", "/projects", {"name": "lab", "members": ["ops"], "max_output_tokens": 20}
    )
    for terms, cap in [({}, 30), ({"project": "lab"}, 20), ({"max_output_tokens": 10}, 10)]:
        await stack.call(await stack.new_key(owner="ops", **terms))
        assert json.loads(upstream.last.body)["max_tokens"] == cap
    refusal = await stack.call(await stack.new_key(owner="ops"), json={**HELLO, "n": 31})
    assert "owner may have at most 30 tokens" in refusal.error["message"]


async def test_a_generous_cap_reserves_no_more_than_none(stack):
    key = await stack.new_key(max_output_tokens=32_000, limits={"tokens_per_minute": 20_000})
    async with await stack.hold(key):
        assert await stack.verdict(key) == 200


async def test_a_cap_too_low_for_thinking_turns_that_off(stack, upstream):
    thinking = {
        "thinking": {"type": "enabled", "budget_tokens": 2000},
        "context_management": {"edits": [{"type": "clear_thinking_20251015"}]},
    }
    key = await stack.new_key(max_output_tokens=500)
    await stack.call(key, "/v1/messages", json={**HELLO, **thinking, "max_tokens": 4000})
    assert json.loads(upstream.last.body) == {**HELLO, "max_tokens": 500}


async def test_a_call_that_cannot_be_capped_is_refused(start, upstream):
    stack = await start(unlisted_routes="allow")
    key = await stack.new_key(max_output_tokens=3, **EVERY_ROUTE)
    for path, body in [
        (CHAT, {**HELLO, "n": 4}),
        ("/api/chat", {**HELLO, "options": "none"}),
        ("/v1/messages", {**HELLO, "tools": [{"model": "advisor", "max_tokens": 4}]}),
        ("/generate", {"sampling_params": [{}, {}]}),
        ("/v1/batches", {}),
        ("/v1/responses/compact", HELLO),
        ("/elsewhere", HELLO),
    ]:
        assert await stack.verdict(key, path, json=body) == "rule_not_enforceable", path
    for twice in (b'"max_tokens": 1, "max_tokens": 9', b'"max_tokens": 1, "Max_Tokens": 9'):
        assert await stack.verdict(key, data=b'{"model": "m", %b}' % twice) == "bad_request"
    with pytest.raises(websockets.InvalidStatus, match="403"):
        async with socket_to(stack, key, REALTIME):
            pass
    assert upstream.received == []


async def test_each_response_on_a_socket_is_capped(stack, heard):
    async with socket_to(stack, key := await stack.new_key(max_output_tokens=50)) as socket:
        assert await verdict(socket, {**CREATE, "max_output_tokens": 99}) == 200
        await stack.ok("PATCH", f"/keys/{key['id']}", {"max_output_tokens": 20})
        assert await verdict(socket) == 200
    assert heard == [{**CREATE, "max_output_tokens": cap} for cap in (50, 20)]
