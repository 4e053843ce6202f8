"""For every model in the price data, Keyturn's cost of a response is the library's.

The library reads each response by its own rules for that provider, so both readings are compared.
"""

import json
import math
import random
from collections import Counter
from datetime import UTC, datetime

import pytest
from genai_prices.data import providers

from gateway.config.schema import Settings
from gateway.domain.money import UNIT
from gateway.domain.routes import Route
from gateway.llm.apis.table import api_of
from gateway.llm.pricing.price import PLAIN_ORDER
from gateway.llm.pricing.prices import PriceList
from gateway.llm.response.meter import Ending, Meter

NOW = datetime(2026, 11, 15, 12, tzinfo=UTC)
MODALITIES = ("audio", "image", "video")
PATHS = {"anthropic": "/v1/messages", "gemini": "/v1beta/models/m:generateContent"}


def parts_of(rng, total, count):
    return [rng.choice((0, rng.randint(0, total // count))) for _ in range(count)]


def usage_in(form, rng, provider):
    """A response's usage as that API gives it, with every kind of token that it can have."""
    prompt, output = rng.choice((900, 60_000, 700_000)), rng.randint(20, 9000)
    cached, written, audio, image, video = parts_of(rng, prompt, 5)
    reasoning, out_audio, out_image = parts_of(rng, output, 3)
    if form == "anthropic":
        return {
            "input_tokens": prompt - cached - written,
            "cache_read_input_tokens": cached,
            "cache_creation_input_tokens": written,
            "cache_creation": {"ephemeral_1h_input_tokens": written // 3},
            "output_tokens": output,
        } | (
            {"server_tool_use": {"web_search_requests": audio % 4}}
            if provider == "anthropic"
            else {}
        )
    if form == "gemini":

        def details(*counts):
            pairs = zip(MODALITIES, counts, strict=False)
            return [{"modality": name.upper(), "tokenCount": count} for name, count in pairs]

        return {
            "promptTokenCount": prompt,
            "cachedContentTokenCount": cached,
            "promptTokensDetails": details(audio, image, video),
            "cacheTokensDetails": details(min(audio, cached) // 2),
            "candidatesTokenCount": output - reasoning,
            "candidatesTokensDetails": details(out_audio, out_image),
            "thoughtsTokenCount": reasoning,
        }
    if form == "realtime":
        media = {"audio_tokens": audio, "image_tokens": image}
        in_cache = {name: min(count, cached) // 2 for name, count in media.items()}
        inputs = media | {"cached_tokens": cached, "cached_tokens_details": in_cache}
        details = {
            "input_token_details": inputs,
            "output_token_details": {"audio_tokens": out_audio},
        }
        return {"input_tokens": prompt, "output_tokens": output, **details}
    if form == "images":
        details = {"input_tokens_details": {"image_tokens": image, "text_tokens": prompt - image}}
        details["output_tokens_details"] = {
            "image_tokens": out_image,
            "text_tokens": output - out_image,
        }
        return {"input_tokens": prompt, "output_tokens": output, **details}
    if form == "perplexity":
        extras = {"reasoning_tokens": reasoning, "citation_tokens": out_audio}
        return {
            "prompt_tokens": prompt,
            "completion_tokens": output,
            "num_search_queries": audio % 4,
            **extras,
        }
    writes = {"cache_write_tokens": written} if provider in ("openai", "openrouter") else {}
    if form == "responses":
        details = {"input_tokens_details": {"cached_tokens": cached, **writes}}
        details["output_tokens_details"] = {"reasoning_tokens": reasoning}
        return {"input_tokens": prompt, "output_tokens": output, **details}
    # Chat does not say which cached tokens were audio, so a response has one or the other.
    has_audio = provider in ("openai", "openrouter", "google")
    inputs = {"audio_tokens": audio} if has_audio and audio else {"cached_tokens": cached, **writes}
    return {
        "prompt_tokens": prompt,
        "completion_tokens": output - reasoning * (provider == "x-ai"),
        "total_tokens": prompt + output,
        "prompt_tokens_details": inputs,
        "completion_tokens_details": {
            "reasoning_tokens": reasoning,
            "audio_tokens": out_audio * has_audio,
        },
    }


def forms_of(provider):
    """Each form of response, with the library's reader for it. OpenAI's serves where it has none."""
    openai = next(known for known in providers if known.id == "openai")
    own = {
        "anthropic": {"anthropic": "default"},
        "google": {"gemini": "default", "chat": "chat", "anthropic": "anthropic"},
        "openai": {form: form for form in ("chat", "responses", "realtime", "images")},
        "openrouter": {"chat": "chat", "responses": "default"},
        "perplexity": {"perplexity": "default"},
        "x-ai": {"chat": "chat", "responses": "responses"},
    }.get(provider.id)
    return [
        (form, provider if own else openai, flavor)
        for form, flavor in (own or {"chat": "chat"}).items()
    ]


def keyturns_cost(price, form, response):
    path = PATHS.get(form, "/v1/chat/completions")
    meter = Meter(api_of(Route(path, "", ("chat",)), "POST", path).api, has_provider=True)
    meter.begin(200, b"application/json", b"")
    meter.feed(json.dumps(response).encode())
    cost = price.cost(PLAIN_ORDER, meter.usage(Ending.COMPLETED, int))
    return cost.amount if cost and cost.is_complete else None


def variants_of(model, form):
    name = "speed" if form == "anthropic" else "service_tier"
    return [{}, *(variant.when for variant in model.price_variants or () if name in variant.when)]


def response_with(usage, form, variant):
    if form == "gemini":
        return {"usageMetadata": usage | {"serviceTier": variant.get("service_tier")}}
    return {"usage": usage | variant} if form == "anthropic" else {"usage": usage, **variant}


def test_every_model_of_every_provider_costs_what_the_library_says():
    rng, results = random.Random(23), Counter()
    upstreams = {known.id: {"url": "http://a", "provider": known.id} for known in providers}
    prices = PriceList(Settings(upstreams=upstreams))
    for provider in providers:
        for name in (model.id for model in provider.models):
            model = provider.find_model(name, all_providers=providers)
            price = model and prices.price(provider.id, (name,), NOW.timestamp())
            for form, reader, flavor in forms_of(provider) if price else ():
                for variant in variants_of(model, form):
                    response = response_with(usage_in(form, rng, provider.id), form, variant)
                    if (cost := keyturns_cost(price, form, response)) is None:
                        results["unpriced"] += 1
                        continue
                    document = {"response": response} if form == "realtime" else response
                    _, usage = reader.extract_usage(document, api_flavor=flavor)
                    expected = model.calc_price(
                        usage, provider, genai_request_timestamp=NOW, price_context=variant
                    )
                    assert cost == math.ceil(expected.total_price * UNIT), (
                        provider.id,
                        name,
                        response,
                    )
                    results["variant" if variant else "standard"] += 1
    assert results["standard"] > 3000
    assert results["variant"] > 300
    assert results["unpriced"] < 0.03 * results.total(), results


@pytest.mark.parametrize(
    ("details", "by_hand"),
    [
        ({"cached_tokens": 600, "audio_tokens": 700}, 400 * 32 + 300 * 0.4 + 300 * 0.4),
        ({"audio_tokens": 5000}, None),
    ],
)
def test_a_report_that_the_library_cannot_take_is_never_cheap(details, by_hand):
    prices = PriceList(Settings(upstreams={"a": {"url": "http://a", "provider": "openai"}}))
    usage = {"prompt_tokens": 1000, "completion_tokens": 0, "prompt_tokens_details": details}
    cost = keyturns_cost(
        prices.price("a", ("gpt-realtime",), NOW.timestamp()), "chat", {"usage": usage}
    )
    assert cost == (by_hand and round(by_hand * 1000))
