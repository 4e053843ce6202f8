"""What a call costs."""

import gzip

import aiohttp
import pytest
from aiohttp import web

from gateway.config.loading import load_settings
from gateway.config.schema import Settings
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import SetupError
from gateway.domain.money import UNIT, parse_amount
from gateway.llm.pricing.price import PLAIN_ORDER, Cost
from gateway.llm.pricing.prices import PriceList
from tests.support.choosing import alias, request_for
from tests.support.stack import CHAT, both_modes
from tests.support.usage import usage_of

OPENAI = {"prompt_tokens": 1000, "completion_tokens": 200}
OPENAI |= {"prompt_tokens_details": {"cached_tokens": 600}}
OPENAI |= {"completion_tokens_details": {"reasoning_tokens": 150}}
ANTHROPIC = {"input_tokens": 100, "output_tokens": 200}
ANTHROPIC |= {"cache_read_input_tokens": 600, "cache_creation_input_tokens": 300}
GEMINI = {"promptTokenCount": 1000, "cachedContentTokenCount": 600}
GEMINI |= {"candidatesTokenCount": 50, "thoughtsTokenCount": 150}


def answering(upstream, **document):
    async def handle(_):
        return web.json_response({"model": "what-the-answer-claims", **document})

    upstream.handler = handle


@pytest.mark.parametrize(
    ("path", "document", "by_hand"),
    [
        (CHAT, {"usage": OPENAI}, 400 * 2 + 600 * 0.5 + 200 * 10),
        ("/v1/messages", {"usage": ANTHROPIC}, 100 * 2 + 600 * 0.5 + 300 * 2.5 + 200 * 10),
        ("/v1/models/m:generateContent", {"usageMetadata": GEMINI}, 400 * 2 + 600 * 0.5 + 200 * 10),
    ],
)
async def test_each_token_is_priced_once(start, upstream, path, document, by_hand):
    price = {"input": 2, "output": 10, "cached_input": 0.5, "cache_write": 2.5}
    stack = await start(prices={"m": price, "what-*": {"per_call": 9}})
    key = await stack.new_key()
    answering(upstream, **document)
    await stack.call(key, path, json=request_for("m"))
    usage = await usage_of(stack, key)
    assert (usage["cost"], usage["unpriced_requests"]) == (by_hand / 1e6, 0)
    assert await stack.metric("keyturn_cost_total") == by_hand / 1e6


@pytest.mark.parametrize(
    ("provider", "model", "usage", "by_hand"),
    [
        ("openai", "gpt-4o-mini", (1000, 200, 600, 0), 400 * 0.15 + 600 * 0.075 + 200 * 0.6),
        ("anthropic", "claude-sonnet-4-5", (1000, 200, 600, 300), 300 + 180 + 1125 + 3000),
        ("google", "gemini-2.5-pro", (200_000, 100, 0, 0), 200_000 * 1.25 + 100 * 10),
        ("google", "gemini-2.5-pro", (200_001, 100, 0, 0), 200_001 * 2.5 + 100 * 15),
        ("openai", "gpt-realtime", (1, 1, 0, 0), 4 + 16),
        ("openai", "whisper-1", (1, 1, 0, 0), None),
        ("openai", "claude-sonnet-4-5", (1, 1, 0, 0), None),
        (None, "gpt-4o-mini", (1, 1, 0, 0), None),
    ],
)
def test_public_prices_are_a_named_providers(provider, model, usage, by_hand):
    upstreams = {"a": {"url": "http://a", "provider": provider}}
    june_2026 = 1_780_272_000
    price = PriceList(Settings(upstreams=upstreams)).price("a", (model,), june_2026)
    cost = price and price.cost(PLAIN_ORDER, Usage(*usage[:2], False, *usage[2:]))
    assert cost == (by_hand and Cost(round(by_hand * 1000)))
    in_euros = PriceList(Settings(upstreams=upstreams, currency="EUR"))
    assert in_euros.price("a", (model,), june_2026) is None


def test_the_nearest_price_wins():
    def flat(**prices):
        return {name.replace("_", "*"): {"per_call": price} for name, price in prices.items()}

    own = {"url": "http://a", "provider": "openai", "prices": flat(local_=1)}
    settings = Settings(upstreams={"a": own}, prices=flat(_=2, o_=3, o3=4, local1=5))
    prices = [
        PriceList(settings).price("a", (model,), 0) for model in ("local1", "x", "o1", "o3:latest")
    ]
    assert [price.estimate(PLAIN_ORDER, NO_USAGE) / UNIT for price in prices] == [1, 2, 3, 4]


@both_modes
async def test_an_unpriced_call_never_shows_as_free(stack, key, upstream):
    for model in ("qwen-7b", "free", "unknown", "unknown"):
        await stack.call(key, json=request_for(model))
    await stack.call(key, "/v1/models", "GET")
    upstream.handler = lambda _: _refused()
    await stack.call(key, json=request_for("flat"))
    usage = await usage_of(stack, key)
    assert (usage["requests"], usage["cost"], usage["unpriced_requests"]) == (6, 0.25, 2)
    csv = (await stack.admin("GET", "/usage?by=model&format=csv")).body.decode().splitlines()
    assert csv[0].endswith(",cost,unpriced_requests,failed_requests")
    assert {line.split(",")[0]: ",".join(line.split(",")[9:11]) for line in csv[1:]} == {
        "qwen-7b": "0.25,0",
        "unknown": "0.0,2",
        **dict.fromkeys(("free", "flat", ""), "0.0,0"),
    }
    assert await stack.metric("keyturn_unpriced_requests_total") == 2


async def _refused():
    return web.json_response({}, status=400)


async def test_a_model_is_found_in_a_form_and_in_a_compressed_body(stack, key):
    form = aiohttp.FormData({"model": "flat"})
    form.add_field("file", b"sound", filename="a.wav")
    await stack.call(key, "/v1/audio/transcriptions", data=form)
    packed = gzip.compress(b'{"model": "flat"}')
    await stack.call(key, data=packed, headers={"Content-Encoding": "gzip"})
    assert (await usage_of(stack, key))["cost"] == 2


async def test_an_alias_reserves_for_the_most_expensive_and_settles_for_the_one_that_served(
    start, model_server
):
    local, provider = await model_server(), await model_server()
    stack = await start(
        upstreams={"default": {"url": local.url}, "paid": {"url": provider.url}},
        aliases={
            "smart": alias("default:cheap", "paid:dear"),
            "odd": alias("default:cheap", "paid:x"),
        },
        prices={"cheap": {"per_call": 1}, "dear": {"per_call": 10}, "smart": {"per_call": 99}},
    )
    key, body = await stack.new_key(limits={"cost_total": 11}), request_for("smart")
    assert await stack.verdict(key, json=request_for("odd")) == "model_not_priced"
    async with await stack.hold(key, body):
        assert await stack.verdict(key, json=body) == "quota_exceeded"
    assert (await usage_of(stack, key))["cost"] == 1
    local.status = 503
    assert await stack.verdict(key, json=body) == 200
    assert (await usage_of(stack, key))["cost"] == 11


async def test_a_reload_changes_prices_but_not_what_was_spent(stack, key):
    await stack.call(key, json=request_for("flat"))
    await usage_of(stack, key)
    stack.reload(prices={"flat": {"per_call": "$2.50"}})
    await stack.call(key, json=request_for("flat"))
    assert (await usage_of(stack, key))["cost"] == 3.5


@pytest.mark.parametrize(
    ("typed", "amount"),
    [
        *(("$20", 20), (" 20 USD", 20), ("US$ 5", 5), ("1,000.50", 1000.5), ("1,000", 1000)),
        *(("12,50 €", 12.5), ("1.000,50", 1000.5), ("1 000", 1000), (".5", 0.5), ("0,125", 0.125)),
        *(("1.250", 1.25), ("1e-06", 0.000001), (0, 0), (12.5, 12.5)),
    ],
)
def test_amounts_as_people_type_them(typed, amount):
    assert parse_amount(typed) == amount


@pytest.mark.parametrize(
    "typed",
    [-1, "-$5", "$-5", 10**7, 1e300, float("nan"), "inf", "", "$", "5k", "1,2,3", True, [1], 1e-12],
)
def test_what_is_no_amount_is_refused(typed):
    with pytest.raises(ValueError, match=r"expected an amount|must be"):
        parse_amount(typed)


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("prices: {m: {input: 1}}", "prices.m.output"),
        ("prices: {m: {input: -1, output: 1}}", "prices.m.input"),
        ("prices: {m: {per_call: 1, output: 1}}", "prices.m.output"),
        ("prices: {m: {per_image: 1, input: 1}}", "prices.m.input"),
        (
            "upstreams: {a: {url: 'http://a', fallback_price: {input: 1}}}",
            "upstreams.a.fallback_price.output",
        ),
        ("upstreams: {a: {url: 'http://a', provider: opnai}}", "upstreams.a.provider"),
        ("webhooks: [{url: 'http://a'}]", r"webhooks\[0\].secret"),
        ("webhooks: [{url: 'http://a', secret: hunter2}]", r"webhooks\[0\].secret"),
        ("webhooks: [{url: a, format: slack}]", r"webhooks\[0\].url"),
        (
            "webhooks: [{url: 'http://a', format: slack, events: [key.made]}]",
            r"webhooks\[0\].events",
        ),
    ],
)
def test_a_bad_setting_names_its_field(tmp_path, text, path):
    (file := tmp_path / "config.yaml").write_text(text)
    with pytest.raises(SetupError, match=f"\n  {path}"):
        load_settings(file, {})


@pytest.mark.parametrize("price", ["{input: 0,40, output: 1,60}", ""])
@pytest.mark.parametrize(
    "where", ["{prices: {big: %s}}", "{upstreams: {a: {url: 'http://a', prices: {big: %s}}}}"]
)
def test_a_price_is_never_half_read(tmp_path, where, price):
    (file := tmp_path / "keyturn.yaml").write_text(where % price)
    with pytest.raises(SetupError, match=r"prices\.big"):
        load_settings(file, {})
