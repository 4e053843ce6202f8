"""A provider's public prices. `genai-prices` has the data, and does the calculation.

Its data takes 20 MB, so this module is imported only for an upstream that names a provider.
"""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import genai_prices
from genai_prices.data import providers  # only its data, and never its updater
from genai_prices.data_units import unit_data
from genai_prices.types import ModelInfo, Provider

from gateway.domain.calls import Usage
from gateway.domain.money import UNIT
from gateway.llm.names import ROUTING_SUFFIX, Names
from gateway.llm.pricing.price import MAX_CALL_COST, STANDARD, UNDECIDED, Cost, Order, Price

_REPORT_THEIR_COST = ("openrouter", "perplexity", "x-ai")
# The data has no rates for some paid models too, so only these are known to be free.
_FREE = {
    "openrouter": re.compile(r".+:free(:online)?"),
    "openai": re.compile(r"(omni|text)-moderation-[\w-]+|/v1/moderations"),
}
_NAMES_EXTRAS = re.compile(r"(?i):online|@preset/")
# These search the web in every call, for a fee, and their usage does not say so.
_ALWAYS_SEARCHES = re.compile(r"gpt-.*-search-(preview|api)")
# A discount that the data lacks leaves the standard price, which is then no less than the bill.
_NO_SURCHARGE = (STANDARD, UNDECIDED, "flex")
_BILLS_ONE_SEARCH = re.compile(r"gemini-[12]")  # for a prompt, however many queries it led to
_UNITS: dict[str, Any] = unit_data
_FEES = {name for name, unit in _UNITS.items() if unit["dimensions"]["family"] == "tool_calls"}
_MODALITIES = ("audio", "image", "video")


def public_price(provider: str, names: Names, now: float, fallback: Price | None) -> Price | None:
    """Returns the price of the first name that the data has rates for, or else `fallback`."""
    prices = [_PublicPrice(provider, name, now, fallback) for name in names]
    unlisted = prices[0] if prices[0].takes_reported_cost else fallback
    return next((price for price in prices if price.is_listed), unlisted)


class _PublicPrice:
    """One model's price at one time. Without rates, it has only the cost that is reported."""

    is_public = True

    def __init__(self, provider_id: str, model: str, now: float, fallback: Price | None) -> None:
        self._provider: Provider = next(known for known in providers if known.id == provider_id)
        self._when = datetime.fromtimestamp(now, UTC)
        self.takes_reported_cost = provider_id in _REPORT_THEIR_COST
        is_free = bool(provider_id in _FREE and _FREE[provider_id].fullmatch(model))
        self._has_free_tokens, self.is_free = is_free, is_free and not _NAMES_EXTRAS.search(model)
        self._always_searches = bool(_ALWAYS_SEARCHES.search(model))
        self._model: ModelInfo | None = self._provider.find_model(model, all_providers=providers)
        if self._model is None and self.takes_reported_cost:
            self._model = self._provider.find_model(ROUTING_SUFFIX.sub("", model))
        rates = self._model.get_prices(self._when) if self._model and not is_free else None
        # A reseller takes its models' prices from their maker, but not the variants.
        self._has_own_variants = any(self._model is own for own in self._provider.models)
        self._priced_units = {
            name
            for name, unit in _UNITS.items()
            if getattr(rates, unit.get("price_key", name), None) is not None
        }
        self.is_listed = is_free or bool(self._priced_units)
        self.is_flat = is_free or self._priced_units == {"requests"}
        self._fallback = None if self.is_listed else fallback

    def estimate(self, order: Order, usage: Usage) -> int | None:
        if self._fallback:
            return self._fallback.estimate(order, usage)
        if not (self.is_flat or "input_tokens" in self._priced_units):
            return None
        cost = self._listed_cost(order, usage)
        if cost is None or not (cost.is_complete or self.takes_reported_cost):
            return None
        return cost.amount

    def estimate_prompt(self, order: Order, tokens: int) -> int | None:
        return self.estimate(order, Usage(tokens, 0, estimated=True))

    def cost(self, order: Order, usage: Usage) -> Cost | None:
        if self.takes_reported_cost and usage.items and usage.items.cost is not None:
            return Cost(_in_units(usage.items.cost))
        if self._fallback:
            return self._fallback.cost(order, usage)
        return self._listed_cost(order, usage, self._always_searches)

    def _listed_cost(self, order: Order, usage: Usage, has_searched: bool = False) -> Cost | None:
        if self._has_free_tokens:
            return Cost(0, is_complete=self.is_free and not order.has_extras)
        units, priced = _units_in(usage), self._priced_units
        if self._model is None or not (self.is_flat or units.keys() & priced):
            return None
        if has_searched:
            units.setdefault("web_searches", 1)
        reported = usage.items.variant if usage.items else {}
        variant = {**order.variant, **{k: v for k, v in reported.items() if v != UNDECIDED}}
        is_complete = all(self._has_variant(*choice) for choice in variant.items())
        if usage.estimated and order.media:
            is_complete &= self._count_as_media(units, order.media)
        if "web_searches" in units and _BILLS_ONE_SEARCH.match(self._model.id):
            units["web_searches"] = 1
        if "requests" not in priced:  # a price for each request covers its tools
            is_complete &= all(
                unit in priced for unit in units if unit in _FEES or unit not in _UNITS
            )
        try:
            return Cost(self._calculate(units, variant), is_complete)
        except ValueError:  # the parts do not fit into their totals
            totals = {name: units.get(name, 0) for name in ("input_tokens", "output_tokens")}
            return Cost(self._calculate(totals, variant), is_complete=False)

    def _calculate(self, units: Mapping[str, float], variant: Mapping[str, str]) -> int:
        assert self._model is not None
        usage = genai_prices.Usage(**{name: units[name] for name in units.keys() & _UNITS.keys()})
        calculation = self._model.calc_price(
            usage, self._provider, genai_request_timestamp=self._when, price_context=variant
        )
        return _in_units(calculation.total_price)

    def _has_variant(self, name: str, value: str) -> bool:
        assert self._model is not None
        return value in _NO_SURCHARGE or any(
            self._has_own_variants
            and variant.when == {name: value}
            and (variant.constraint is None or variant.constraint.active(self._when))
            for variant in self._model.price_variants or ()
        )

    def _count_as_media(self, units: dict[str, float], media: frozenset[str]) -> bool:
        """Takes estimated output for the media that was asked for. False if that has no rate."""
        assert self._model is not None
        wanted = {f"output_{modality}_tokens" for modality in media}
        if wanted <= self._priced_units:
            if wanted.isdisjoint(units):
                units[min(wanted)] = units.get("output_tokens", 0)
            return True
        return media == {"audio"} and "tts" in self._model.id  # whose only output is audio


def _units_in(usage: Usage) -> dict[str, float]:
    items = usage.items.units if usage.items else {}
    if items and not (usage.input_tokens or usage.output_tokens):
        return dict(items)
    units: dict[str, float] = {
        "input_tokens": usage.input_tokens,
        "output_tokens": usage.output_tokens,
        "cache_read_tokens": usage.cached_tokens,
        "cache_write_tokens": usage.cache_write_tokens,
        **items,
    }
    # Some reports do not say which cached tokens were media. As few as possible are taken to be.
    uncached = usage.input_tokens - usage.cached_tokens
    for modality in _MODALITIES:
        if count := units.get(f"input_{modality}_tokens"):
            units.setdefault(f"cache_{modality}_read_tokens", max(0, count - uncached))
    return units


def _in_units(amount: Decimal) -> int:
    return min(math.ceil(amount * UNIT), MAX_CALL_COST)
