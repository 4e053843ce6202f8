"""Limits for some models."""

import asyncio

import aiohttp
import pytest

from tests.support.choosing import alias, request_for
from tests.support.sockets import CREATE, socket_to, verdict
from tests.support.stack import EVERY_ROUTE, both_modes, fleet_mode
from tests.support.usage import usage_of
from tests.support.waiting import eventually

TWICE = {"big*": {"requests_per_day": 2}}


async def verdicts(stack, key, *models):
    return [await stack.verdict(key, json=request_for(model)) for model in models]


@both_modes
async def test_matching_models_share_a_count_and_every_entry_binds(stack):
    key = await stack.new_key(model_limits={**TWICE, "big-1": {"requests_per_minute": 1}})
    assert await verdicts(stack, key, "big-1", "big-1", "big-2", "big-3", "small") == [
        *(200, "rate_limited", 200, "quota_exceeded", 200)
    ]
    refusal = await stack.call(key, json=request_for("big-2"))
    assert "'big*', this API key" in refusal.error["message"]
    assert "T00:00:00Z" in refusal.error["message"]
    assert await stack.verdict(key, "/v1/models", "GET") == 200
    own_view = (await stack.call(key, "/_keyturn/key", "GET")).json["budgets"]
    for budgets in (own_view, (await usage_of(stack, key))["budgets"]):
        daily = [each for each in budgets if each["name"] == "requests_per_day"]
        assert [(each["model"], each["used"]) for each in daily] == [("big*", 2)]


@both_modes
@pytest.mark.parametrize("holder", ["users", "projects"])
async def test_an_owners_and_a_projects_count_is_shared_and_stored(start, mode, request, holder):
    stack = await start()
    await stack.new_user("ops")
    await stack.ok("POST", "/projects", {"name": "ops", "members": ["ops"]})
    await stack.ok("PATCH", f"/{holder}/ops", {"model_limits": TWICE})
    first, second = [await stack.new_key(owner="ops", project="ops") for _ in "12"]
    assert await verdicts(stack, first, "big", "small", "small") == [200] * 3
    await eventually(stack.is_idle)
    await stack.stop()
    if mode == "fleet":
        request.getfixturevalue("valkey").client.flushall()
    assert await verdicts(await start(), second, "big", "big") == [200, "quota_exceeded"]


@fleet_mode
@pytest.mark.slow
async def test_a_limit_of_n_admits_n_across_gateways(start):
    stacks = [await start(), await start()]
    key = await stacks[0].new_key(model_limits={"big*": {"requests_per_day": 7}})
    calls = [stack.verdict(key, json=request_for("big")) for stack in stacks * 15]
    assert (await asyncio.gather(*calls)).count(200) == 7


async def test_no_spelling_and_no_api_gets_round_an_entry(start, upstream):
    stack = await start(aliases={"smart": alias("default:small", "default:big")})
    key = await stack.new_key(model_limits={"big": {"requests_per_day": 1}}, **EVERY_ROUTE)
    assert await verdicts(stack, key, "big") == [200]
    spellings = "big:latest", "BIG", "library/big", "models/big", "big:nitro", "smart"
    assert await verdicts(stack, key, *spellings) == ["quota_exceeded"] * len(spellings)
    form = aiohttp.FormData({"model": "big"}, default_to_multipart=True)
    for path, options in [
        ("/v1/messages", {"json": request_for("big")}),
        ("/v1/responses", {"json": {"model": "small", "tools": [{"model": "big"}]}}),
        ("/v1/embeddings", {"data": b'{"mod\\u0065l": "b\\u0069g"}'}),
        ("/api/chat", {"json": {"Model": "big"}}),
        ("/v1beta/models/big:generateContent", {"json": {}}),
        ("/openai/deployments/big/chat/completions", {"json": {}}),
        ("/v1/audio/transcriptions", {"data": form}),
    ]:
        assert (await stack.call(key, path, **options)).status in (400, 429), path
    assert await stack.verdict(key, json={"messages": []}) == "rule_not_enforceable"
    assert await stack.verdict(key, "/v1/batches", json={}) == "rule_not_enforceable"
    assert len(upstream.received) == 1


async def test_tokens_cost_and_concurrency_count_for_the_entry_alone(start):
    stack = await start(prices={"big": {"per_call": 1}})
    for limits, refusal in [
        ({"tokens_per_day": 1}, "quota_exceeded"),
        ({"cost_total": 1}, "quota_exceeded"),
    ]:
        key = await stack.new_key(model_limits={"big": limits})
        assert await verdicts(stack, key, "unpriced", "big") == [200, 200]
        await eventually(stack.is_idle)
        assert await verdicts(stack, key, "big", "unpriced") == [refusal, 200]
    key = await stack.new_key(model_limits={"big": {"concurrent": 1}})
    async with await stack.hold(key, request_for("big")):
        assert await verdicts(stack, key, "big", "small") == ["too_many_concurrent", 200]


async def test_each_response_on_a_socket_counts(stack, heard):
    async with socket_to(stack, await stack.new_key(model_limits=TWICE)) as socket:
        results = [await verdict(socket, {**CREATE, "model": "big"}) for _ in range(3)]
        assert [*results, await verdict(socket)] == [200, 200, "quota_exceeded", 200]
    assert len(heard) == 3


async def test_an_edit_changes_only_what_it_names(stack):
    key = await stack.new_key(model_limits={"a": {"concurrent": 1}, "b": {"cost_per_day": 0.5}})

    async def edited(model_limits):
        response = await stack.admin("PATCH", f"/keys/{key['id']}", {"model_limits": model_limits})
        return response.json["model_limits"] if response.status == 200 else response.status

    assert await edited({"a": {"tokens_per_day": 5}}) == {
        "a": {"concurrent": 1, "tokens_per_day": 5},
        "b": {"cost_per_day": 0.5},
    }
    assert await edited({"a": None}) == {"b": {"cost_per_day": 0.5}}
    for bad in (
        *({name: {"concurrent": 1}} for name in ("", "a,b")),
        {"a": {"speed": 1}},
        {"a": {"concurrent": -1}},
        ["a"],
    ):
        assert await edited(bad) == 400, bad
    assert await edited(None) == {}


@pytest.mark.parametrize(("loaded", "verdict"), [(["big"], "quota_exceeded"), (["big", "b"], 200)])
async def test_llama_cpp_with_one_model_runs_it_under_any_name(
    start, model_server, loaded, verdict
):
    async def as_llama_cpp(request):
        (response := await server.respond(request)).headers["Server"] = "llama.cpp"
        return response

    server = await model_server(*loaded)
    server.handler = as_llama_cpp
    stack = await start(upstreams={"default": {"url": server.url}})
    key = await stack.new_key(model_limits=TWICE)
    assert await verdicts(stack, key, "big", "big") == [200, 200]
    await eventually(lambda: len(server.received) > len(server.calls))

    async def has_the_verdict():
        return await verdicts(stack, key, "other", "another") == [verdict] * 2

    await eventually(has_the_verdict)
