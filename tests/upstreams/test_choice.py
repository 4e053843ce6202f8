"""Each call goes to a server that has its model."""

import asyncio
import gzip
import json

import aiohttp
import anthropic
import ollama
import openai
import pytest
from google import genai

from tests.support.choosing import alias, listed, paid, request_for
from tests.support.servers import free_port
from tests.support.stack import CHAT, both_modes
from tests.support.usage import usage_of
from tests.support.waiting import eventually


async def test_each_kind_of_list_is_found_and_each_sdk_reads_the_merged_one(before, model_server):
    vllm, local = (
        await model_server("org/big"),
        await model_server("tiny:latest", list_format="ollama"),
    )
    google = await model_server("flash", "pro", list_format="gemini")
    aliases = {"smart": alias("default:org/big")}
    stack, key = await before({"aliases": aliases}, default=vllm, local=local, google=google)
    secret, every = key["secret"], ["flash", "org/big", "pro", "smart", "tiny:latest"]

    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=secret) as gpt:
        models = {model.id: model.owned_by async for model in gpt.models.list()}
    assert (sorted(models), models["org/big"]) == (every, vllm.url)
    async with anthropic.AsyncAnthropic(base_url=stack.url, api_key=secret) as claude:
        assert sorted([model.id async for model in claude.models.list()]) == every
    llama = ollama.AsyncClient(stack.url, headers={"apikey": secret})
    sizes = {model.model: model.size for model in (await llama.list()).models}
    assert (sorted(sizes), sizes["tiny:latest"]) == (every, 7)
    async with genai.Client(
        api_key=secret, http_options={"base_url": stack.url, "api_version": "v1"}
    ).aio as gemini:
        assert sorted([model.name[7:] async for model in await gemini.models.list()]) == every
        await gemini.models.generate_content(model="pro", contents="Hi")
    await llama.chat("tiny", [])
    await llama.close()
    assert await stack.verdict(key, json=request_for("org/big")) == 200
    assert [[call.target for call in server.calls] for server in (vllm, local, google)] == [
        [CHAT],
        ["/api/chat"],
        ["/v1/models/pro:generateContent"],
    ]


async def test_a_keys_rule_filters_the_list_and_is_checked_first(before, model_server):
    first, second = await model_server("a", "b"), await model_server("b", "c")
    stack, key = await before({"aliases": {"x": alias("two:c")}}, default=first, two=second)
    ruled = await stack.new_key(models=["b", "x", "gone"], limits={"requests_per_month": 9})
    assert [await listed(stack, caller) for caller in (key, ruled)] == [
        ["a", "b", "c", "x"],
        ["b", "x"],
    ]
    verdicts = [
        await stack.verdict(ruled, json=request_for(model)) for model in ("x", "c", "other", "gone")
    ]
    assert verdicts == [200, "model_denied", "model_denied", "model_not_found"]
    assert (await usage_of(stack, ruled))["remaining"]["requests"] == 7


async def test_a_model_that_is_pulled_later_appears_and_one_that_is_removed_goes(
    before, model_server
):
    first, second = await model_server("a"), await model_server()
    stack, key = await before(default=first, two=second)
    assert await stack.verdict(key, json=request_for("new")) == "model_not_found"
    first.models, second.models = [], ["new"]

    async def is_served():
        return await stack.verdict(key, json=request_for("new")) == 200

    await eventually(is_served)
    assert (await listed(stack, key), len(second.calls)) == (["new"], 1)


@pytest.mark.slow
async def test_a_server_that_is_down_or_silent_makes_no_model_unknown(before, model_server):
    up, down = await model_server("a"), await model_server("b")
    await down.stop()
    silent = await model_server("c")
    silent.handler = lambda _: asyncio.Event().wait()
    stack, key = await before(default=down, up=up, silent=silent)
    assert await stack.verdict(key, json=request_for("a")) == 200
    assert await listed(stack, key) == ["a"]
    assert await stack.verdict(key, json=request_for("b")) == "overloaded"
    await down.start()

    async def is_listed():
        return await listed(stack, key) == ["b", "a"]

    await eventually(is_listed)
    await down.stop()
    assert [await stack.verdict(key, json=request_for("b")) for _ in "12"] == [
        "upstream_failed"
    ] * 2


async def test_a_name_beats_a_pattern_and_the_default_takes_the_rest(before, model_server):
    rest, local = await model_server("own"), await model_server("gpt-oss")
    provider = await model_server("gpt-5", "dall-e")
    stack, key = await before(
        default={"url": rest}, local=local, paid=paid(provider, models=["gpt-*", "o3"])
    )
    for model in ("gpt-oss", "gpt-5", "o3", "dall-e", None):
        assert await stack.verdict(key, json=request_for(model)) == 200
    assert [[body["model"] for body in server.bodies] for server in (rest, local, provider)] == [
        ["dall-e", None],
        ["gpt-oss"],
        ["gpt-5", "o3"],
    ]
    assert sorted(await listed(stack, key)) == ["gpt-5", "gpt-oss", "o3", "own"]
    sent = [
        {request.headers["Authorization"] for request in server.received}
        for server in (rest, provider)
    ]
    assert ("Bearer paid-secret" in sent[0], sent[1]) == (False, {"Bearer paid-secret"})


async def test_a_call_goes_to_a_server_that_knows_its_api_and_its_tag(before, model_server):
    cpp, llama = await model_server("m"), await model_server("m:latest", list_format="ollama")
    stack, _ = await before(default=cpp, two=llama)
    for path, model in (("/api/chat", "m"), ("/tokenize", "m:latest")) * 3:
        assert await stack.verdict(await stack.new_key(), path, json=request_for(model)) == 200
    assert cpp.calls == []


async def test_an_upstream_with_no_models_takes_no_part(before, model_server):
    first, second = await model_server("a"), await model_server("b")
    stack, key = await before(default={"url": first}, two={"url": second})
    assert await stack.verdict(key, data=b'{"model": "b", "model": "c"} and junk') == 200
    assert await listed(stack, key) == ["a"]
    assert (len(first.received), second.received) == (2, [])


async def test_with_no_default_only_a_model_leads_anywhere(before, model_server):
    first, second = await model_server("a"), await model_server("b")
    stack, key = await before(one=first, two=second)
    assert await stack.verdict(key, json=request_for("b")) == 200
    assert await stack.verdict(key, json={}) == "model_not_found"
    assert await stack.verdict(key, "/api/version", "GET") == "route_not_found"
    assert (first.calls, len(second.calls)) == ([], 1)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        (CHAT, b'{"model": "a", "model": "b"}'),
        (CHAT, b'{"model": "a", "Model": "b"}'),
        (CHAT, b'{"model": "a", "mod\\u0065l": "b"}'),
        (CHAT, b'{"model": ["a", "b"]}'),
        (CHAT, b'{"model": "a"} {"model": "b"}'),
        (CHAT + "?model=b", b'{"model": "a"}'),
        ("/api/show", b'{"model": "a", "name": "b"}'),
        ("/v1beta/models/a:generateContent", b'{"model": "models/b"}'),
    ],
)
async def test_an_ambiguous_model_chooses_no_upstream(before, model_server, path, body):
    first, second = await model_server("a"), await model_server("b")
    stack, key = await before(default=first, two=second)
    assert (await stack.call(key, path, data=body)).status == 400
    assert first.calls == second.calls == []


async def test_fixed_models_bind_every_model_of_a_call_under_a_prefix_too(before, model_server):
    local, provider = await model_server("a"), await model_server("mini", "dear")
    stack, key = await before(default=local, paid=paid(provider, models=["mini"], prefix="/paid"))
    refused = [request_for("dear"), request_for("a"), {}, request_for("mini", models=["dear"])]
    refused += [request_for("mini", tools=[{"type": "advisor", "model": "dear"}])]
    for body in refused:
        assert await stack.verdict(key, "/paid" + CHAT, json=body) == "model_not_found"
    assert await stack.verdict(key, json=refused[-1]) == "model_not_found"
    assert await stack.verdict(key, "/paid" + CHAT, json=request_for("mini")) == 200
    assert await listed(stack, key, "/paid/v1/models") == ["mini"]
    assert (local.calls, [call.target for call in provider.calls]) == ([], [CHAT])


@pytest.mark.parametrize("padding", [0, 300_000])
@pytest.mark.parametrize("packed", [False, True])
async def test_an_alias_changes_the_model_and_no_other_byte(before, model_server, padding, packed):
    server = await model_server("org/big")
    stack, key = await before({"aliases": {"smart": alias("default:org/big")}}, default=server)
    body = b'{ "messages": [{"model": "smart", "x": "%b"}],\n "model" : "%%b", "n": 1.0}'
    body %= b"." * padding
    sent = gzip.compress(body % b"smart") if packed else body % b"smart"
    response = await stack.call(
        key, data=sent, headers={"Content-Encoding": "gzip"} if packed else {}
    )
    assert (response.status, server.calls[0].body) == (200, body % b"org/big")
    assert "Content-Encoding" not in server.calls[0].headers


async def test_an_alias_is_rewritten_in_a_path_a_batch_and_a_form(before, model_server):
    server = await model_server("big")
    stack, key = await before({"aliases": {"models": alias("default:big")}}, default=server)
    form = aiohttp.FormData({"model": "models"})
    form.add_field("file", b"models", filename="a.wav")
    batch = {"requests": [{"model": "models/models", "text": '"model": "models"'}] * 2}
    await stack.call(key, "/v1/audio/transcriptions", data=form)
    await stack.call(key, "/v1beta/models/models:batchEmbedContents", json=batch)
    await stack.call(key, "/openai/deployments/models/chat/completions?api-version=1", json={})
    await stack.call(key, "/api/show", json={"name": "models"})
    audio, embed, azure, show = server.calls
    assert (audio.body.count(b"\r\n\r\nbig\r\n"), audio.body.count(b"\r\n\r\nmodels\r\n")) == (1, 1)
    assert embed.target == "/v1beta/models/big:batchEmbedContents"
    assert (
        json.loads(embed.body)["requests"]
        == [{"model": "models/big", "text": '"model": "models"'}] * 2
    )
    assert azure.target == "/openai/deployments/big/chat/completions?api-version=1"
    assert json.loads(show.body) == {"name": "big"}


async def test_each_upstream_has_its_own_way_with_usage(before, model_server):
    probed, spared = await model_server("a"), await model_server("b")
    never = {"url": spared, "models": "auto", "include_usage": "never"}
    stack, key = await before(default=probed, two=never)
    for model in "ab":
        assert (
            b'"usage":{' not in (await stack.call(key, json=request_for(model, stream=True))).body
        )
    assert ["stream_options" in server.bodies[0] for server in (probed, spared)] == [True, False]


@both_modes
async def test_usage_and_the_admin_app_say_which_upstream_served(before, model_server):
    first, second = await model_server("a", "both"), await model_server("b")
    gone = {"url": f"http://127.0.0.1:{free_port()}", "models": "auto"}
    aliases = {"a": alias("two:b"), "x": alias("default:a")}
    stack, key = await before({"aliases": aliases}, default=first, two=second, gone=gone)
    for model in ("both", "a", "a", "b", "unknown"):
        await stack.call(key, json=request_for(model))
    stack.reload(aliases={})
    await stack.call(key, json=request_for("a"))
    await usage_of(stack, key)
    report = await stack.ok("GET", "/usage?by=upstream,model")
    assert {
        (item["upstream"], item["model"]): (item["requests"], item["refusals"])
        for item in report["items"]
    } == {
        ("default", "both"): (1, 0),
        ("default", "a"): (1, 0),
        ("two", "a"): (2, 0),
        ("two", "b"): (1, 0),
        (None, "unknown"): (0, 1),
    }
    assert (await stack.ok("GET", "/usage?upstream=two"))["sums"]["requests"] == 3

    async with await stack.hold(key, request_for("b")):

        async def is_reported():
            page = await stack.ok("GET", "/upstreams")
            return [
                (
                    item["name"],
                    item["models"],
                    server["url"],
                    server["healthy"],
                    server["in_flight"],
                )
                for item in page["items"]
                for server in item["servers"]
            ] == [
                ("default", ["a", "both"], first.url, True, 0),
                ("two", ["b"], second.url, True, 1),
                ("gone", [], gone["url"], False, 0),
            ]

        await eventually(is_reported)
        assert await stack.metric("keyturn_upstream_in_flight", upstream="two") == 1
        assert await stack.metric("keyturn_upstream_up") == 2
