"""Routing, prices and usage agree on which model a name means."""

import aiohttp
import pytest
from aiohttp import web

from tests.support.choosing import alias, listed, paid, request_for
from tests.support.usage import usage_of

SPELLINGS = (
    "big:70b",
    "Big:70B",
    "library/big:70b",
    "registry.ollama.ai/library/big:70b",
    "https://Registry.Ollama.AI/library/big:70b",
    " big:70b:LOCAL\n",
)
FREE = {"input": 0, "output": 0}


async def used_models(stack, key):
    await usage_of(stack, key)
    rows = (await stack.ok("GET", "/usage?by=model"))["items"]
    return {row["model"]: (row["requests"], row["refusals"], row["cost"]) for row in rows}


def listing(server, page):
    async def handle(request):
        if request.path == "/v1/models":
            return web.json_response(page(request) if callable(page) else page)
        return web.json_response({}, status=404 if request.method == "GET" else 200)

    server.handler = handle
    return server


@pytest.mark.parametrize("models", [None, "auto", ["big:70b"], ["big*"]])
async def test_ollamas_spellings_are_one_model(before, model_server, models):
    ollama = await model_server("big:70b", list_format="ollama")
    prices = {"*": FREE, "big:70b": {"per_call": 1}}
    stack, key = await before({"prices": prices}, default={"url": ollama, "models": models})
    penniless = await stack.new_key(limits={"cost_total": 0})
    for name in SPELLINGS:
        assert await stack.verdict(penniless, json=request_for(name)) == "quota_exceeded", name
        assert await stack.verdict(key, "/api/chat", json=request_for(name)) == 200
    assert [body["model"] for body in ollama.bodies] == list(SPELLINGS)
    assert await used_models(stack, key) == {"big:70b": (6, 6, 6)}


async def test_a_spelling_cannot_make_a_pattern_cheaper(start):
    prices = {"*": FREE, "big*": {"per_call": 1}, "Org/*": {"per_call": 2}, "org/small*": FREE}
    stack = await start(prices=prices)
    for name, cost in (("library/BIG:70b", 1), ("Org/Small", 2), ("org/small", 0), ("x", 0)):
        await stack.call(key := await stack.new_key(), json=request_for(name))
        assert (await usage_of(stack, key))["cost"] == cost, name


async def test_a_keys_rule_checks_the_name_as_sent(before, model_server):
    stack, _ = await before(default=await model_server("big:70b", list_format="ollama"))
    key = await stack.new_key(models=["big:70b"])
    assert await stack.verdict(key, json=request_for("Big:70B")) == "model_denied"


async def test_another_server_tells_letter_cases_apart(before, model_server):
    prices = {"Big": {"per_call": 1}, "big": {"per_call": 2}}
    stack, key = await before({"prices": prices}, default=await model_server("Big", "big"))
    verdicts = [await stack.verdict(key, json=request_for(name)) for name in ("Big", "big", "BIG")]
    assert verdicts == [200, 200, "model_not_found"]
    used = await used_models(stack, key)
    assert (used["Big"][2], used["big"][2]) == (1, 2)


async def test_every_name_that_a_server_takes_finds_its_model(before, model_server):
    entries = [
        *({"id": f"claude-{name}"} for name in ("haiku-4-5-20251001", "sonnet-4-20250514")),
        {"id": "big.gguf", "aliases": ["nickname", None]},
        {"id": "org/m", "canonical_slug": "org/m-2026"},
        {"id": "models/gemini-x"},
    ]
    server = listing(await model_server(), {"data": entries})
    prices = {"*": FREE, "nickname": {"per_call": 1}, "claude-haiku-4-5": {"per_call": 2}}
    stack, key = await before({"prices": prices}, default=server)
    for name in (
        *("claude-haiku-4-5", "claude-haiku-4-5-20251001", "claude-sonnet-4-0"),
        *("nickname", "big.gguf", "org/m-2026", "org/m:nitro", "gemini-x"),
    ):
        assert await stack.verdict(key, json=request_for(name)) == 200, name
    assert await used_models(stack, key) == {
        "claude-haiku-4-5-20251001": (2, 0, 4),
        "big.gguf": (2, 0, 2),
        **dict.fromkeys(("claude-sonnet-4-20250514", "org/m", "org/m:nitro"), (1, 0, 0)),
        "models/gemini-x": (1, 0, 0),
    }
    for name in ("claude-haiku-4", "claude-haiku-4-5-20240101", "org/m:free"):
        assert await stack.verdict(key, json=request_for(name)) == "model_not_found", name


@pytest.mark.parametrize("is_listed", [False, True])
async def test_a_short_name_in_the_settings_covers_the_longer_ones(before, upstream, is_listed):
    spellings = {
        "claude-haiku-4-5": ("claude-haiku-4-5-latest", "claude-haiku-4-5-20251001"),
        "claude-sonnet-4": ("claude-sonnet-4-0", "claude-sonnet-4-latest"),
        "claude-opus-4-0": ("claude-opus-4", "claude-opus-4-20250514"),
        "gemini-x": ("models/gemini-x", "gemini-x"),
    }
    prices = {"*": FREE} | {name: {"per_call": 1} for name in spellings}
    server = {"url": upstream, "models": list(spellings) if is_listed else None}
    stack, key = await before({"prices": prices}, default=server)
    for name in (name for names in spellings.values() for name in names):
        assert await stack.verdict(key, json=request_for(name)) == 200, name
    assert await used_models(stack, key) == dict.fromkeys(spellings, (2, 0, 2))


async def test_a_pattern_covers_a_name_with_geminis_prefix(before, upstream):
    prices = {"*": FREE, "gemini-*": {"per_call": 1}}
    stack, key = await before({"prices": prices}, default=paid(upstream, models=["gemini-*"]))
    assert await stack.verdict(key, json=request_for("models/gemini-x")) == 200
    assert (await usage_of(stack, key))["cost"] == 1


@pytest.mark.parametrize("models", [None, "auto"])
async def test_a_key_finds_its_models_under_the_names_in_its_rule(before, model_server, models):
    server = await model_server("claude-haiku-4-5-20251001", "big")
    settings = {"aliases": {"gpt-*": alias("default:big")}} if models else {}
    stack, _ = await before(settings, default={"url": server, "models": models})
    key = await stack.new_key(models=["claude-haiku-4-5", "gpt-4o", "unknown"])
    assert await listed(stack, key) == ["claude-haiku-4-5", *["gpt-4o"] * bool(models)]


async def test_anthropics_fallbacks_are_models_too(before, model_server):
    stack, key = await before(default=paid(await model_server(), models=["claude-*"]))
    for fallbacks, verdict in (
        ([{"model": "claude-opus-4-8", "max_tokens": 9}], 200),
        ("default", 200),
        ([{"model": "claude-opus-4-8"}, {"model": "other"}], "model_not_found"),
        ([{"model": "claude-opus-4-8", "Model": "other"}], "model_not_found"),
    ):
        request = request_for("claude-haiku-4-5", fallbacks=fallbacks)
        assert await stack.verdict(key, "/v1/messages", json=request) == verdict


async def test_an_alias_may_be_a_pattern_and_a_name_beats_it(before, model_server):
    server = await model_server("small", "big", "other", "claude-haiku-own")
    aliases = {
        "claude-*": alias("default:big"),
        "claude-haiku-*": alias("default:small"),
        "claude-haiku-3": alias("default:other"),
    }
    stack, key = await before({"aliases": aliases}, default=server)
    for name in ("haiku-4-5-20251001", "opus-5", "haiku-3", "haiku-own", "Haiku-3:latest"):
        assert await stack.verdict(key, json=request_for(f"claude-{name}")) == 200
    sent = [body["model"] for body in server.bodies]
    assert sent == ["small", "big", "other", "claude-haiku-own", "other"]
    assert not any("*" in name for name in await listed(stack, key))


async def test_an_alias_has_an_entry_though_its_servers_have_no_such_route(before, model_server):
    page = {
        "models": [{"name": "big", "model": "big"}],
        "data": [{"id": "big", "aliases": ["big"], "meta": {"n_ctx": 8192}}],
    }
    replicas = [listing(await model_server(), page) for _ in range(2)]
    aliases = {"smart": alias("default:big"), "any-*": alias("default:big")}
    stack, key = await before({"aliases": aliases}, default={"url": replicas, "models": "auto"})
    for name in ("smart", "any-name"):
        response = await stack.call(key, f"/v1/models/{name}", "GET")
        assert response.json == {"id": name, "meta": {"n_ctx": 8192}}
    assert (await stack.call(key, "/v1beta/models/smart", "GET")).json["name"] == "models/smart"
    merged = (await stack.call(key, "/v1/models", "GET")).json
    assert [entry["model"] for entry in merged["models"]] == ["big", "smart"]
    limited = await stack.new_key(models=["big"])
    assert await stack.verdict(limited, "/v1/models/smart", "GET") == "model_denied"


async def test_codex_finds_an_alias_in_its_own_list(before, model_server):
    entry = {"slug": "big", "display_name": "Big", "base_instructions": "Be brief."}

    def page(request):
        return (
            {"models": [entry]} if "client_version" in request.query else {"data": [{"id": "big"}]}
        )

    other = listing(await model_server(), {"data": [{"id": "x"}], "models": [{"name": "x"}]})
    aliases = {"smart": alias("default:big")}
    server = listing(await model_server(), page)
    stack, key = await before({"aliases": aliases}, default=server, other=other)
    response = await stack.call(key, "/v1/models?client_version=0.177.3", "GET")
    assert response.json["models"] == [entry, entry | {"slug": "smart", "display_name": "smart"}]


@pytest.mark.parametrize("models", [None, ["mine", "dear"]])
async def test_a_form_to_an_azure_deployment_cannot_name_another_model(before, upstream, models):
    stack, _ = await before(default={"url": upstream, "models": models})
    key = await stack.new_key(models=["mine"])
    for named, verdict in ((None, 200), ("mine", 200), ("dear", "model_denied")):
        form = aiohttp.FormData({"model": named} if named else {})
        form.add_field("file", b"sound", filename="a.wav")
        path = "/openai/deployments/mine/audio/transcriptions"
        assert await stack.verdict(key, path, data=form) == verdict
