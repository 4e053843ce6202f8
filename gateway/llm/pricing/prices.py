"""What a model costs: by the operator's prices, or else by a provider's public ones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from gateway.cache import Memo
from gateway.config.schema import Prices, PriceSettings, Settings
from gateway.domain.calls import Usage
from gateway.domain.models import LONGEST_MODEL, Models, without_default_tag
from gateway.domain.money import UNIT, in_units

_FINER = 1000  # rates are this much finer than costs, so that a token's rate is an integer
_MAX_CALL_COST = 10**6 * UNIT
_QUARTER_OF_AN_HOUR = 900  # public prices change only on the quarter hour
_PUBLIC_RATES = ("input_mtok", "output_mtok", "cache_read_mtok", "cache_write_mtok")
# Usage does not say which tokens were these, and they cost many times more.
_UNKNOWABLE_RATES = ("output_audio_mtok", "output_image_mtok", "output_video_mtok")


@dataclass(frozen=True, slots=True)
class Price:
    input: int = 0
    output: int = 0
    cached_input: int = 0
    cache_write: int = 0
    per_call: int = 0
    long_write_extra: int = 0
    is_public: bool = False
    # Input lengths, longest first, each with the price for all tokens of a call that exceeds it.
    tiers: tuple[tuple[int, "Price"], ...] = ()

    @property
    def is_flat(self) -> bool:
        """Whether the cost is independent of token counts."""
        return not (self.input or self.output or self.cached_input or self.cache_write)

    @property
    def is_free(self) -> bool:
        return not (self.input or self.per_call or self.tiers) and self.is_flat

    def of(self, usage: Usage) -> int:
        for start, tier in self.tiers:
            if usage.input_tokens > start:
                return tier.of(usage)
        fine = usage.input_tokens * self.input + usage.output_tokens * self.output
        if usage.cached_tokens or usage.cache_write_tokens:
            fine += (
                usage.cached_tokens * (self.cached_input - self.input)
                + usage.cache_write_tokens * (self.cache_write - self.input)
                + usage.long_write_tokens * self.long_write_extra
            )
        return min(self.per_call - fine // -_FINER, _MAX_CALL_COST)  # rounded up


class PriceList:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.is_empty = not settings.has_prices
        self._cache = Memo(self._find, lambda lookup: len(lookup[1]))

    def price(self, upstream: str, model: str, now: float) -> Price | None:
        return self._cache[upstream, model, now // _QUARTER_OF_AN_HOUR]

    def _find(self, lookup: tuple[str, str, float]) -> Price | None:
        name, model, quarter = lookup
        settings = self._settings
        upstream = settings.upstreams.get(name)
        for prices in (upstream.prices if upstream else {}, settings.prices):
            if found := next(_matching(prices, model), None):
                return _configured(found)
        has_public_price = 0 < len(model) <= LONGEST_MODEL and settings.currency.upper() == "USD"
        if upstream and upstream.provider and has_public_price:
            return _public(upstream.provider, model, quarter * _QUARTER_OF_AN_HOUR)
        return None


def _matching(prices: Prices, model: str) -> Iterator[PriceSettings]:
    """Yields the model's prices: exact names first, then patterns, most specific first."""
    name = without_default_tag(model)
    yield from (price for entry, price in prices.items() if without_default_tag(entry) == name)
    patterns = [entry for entry in prices if "*" in entry]
    patterns.sort(key=lambda pattern: pattern.count("*") - len(pattern))
    yield from (prices[pattern] for pattern in patterns if model in Models([pattern]))


def _rate(for_a_million: Decimal | float) -> int:
    return math.ceil(Decimal(str(for_a_million)) * UNIT * _FINER / 10**6)


def _configured(settings: PriceSettings) -> Price:
    if settings.per_call is not None:
        return Price(per_call=in_units(settings.per_call))
    rates = settings.input, settings.output, settings.cached_input, settings.cache_write
    per_million = [(settings.input if rate is None else rate) or 0 for rate in rates]
    input, output, cached, written = map(_rate, per_million)
    return Price(input, output, cached, written)


def _public(provider_id: str, model: str, now: float) -> Price | None:
    from genai_prices.data import providers  # only its data, and never its updater

    provider = next(provider for provider in providers if provider.id == provider_id)
    info = provider.find_model(model, all_providers=providers)
    listed = info.get_prices(datetime.fromtimestamp(now, UTC)) if info else None
    if listed is None or listed.input_mtok is None:
        return None
    if any(getattr(listed, name) for name in _UNKNOWABLE_RATES):
        return None
    rates: list[Any] = [getattr(listed, name) for name in _PUBLIC_RATES]
    rates = [rates[0], rates[1] or 0, *(rates[0] if rate is None else rate for rate in rates[2:])]
    for_a_thousand_calls: Any = listed.requests_kcount or 0

    def past(length: int) -> Price:
        input, output, cached, written = (_rate(_in_tier(rate, length)) for rate in rates)
        per_call = round(_in_tier(for_a_thousand_calls, length) * UNIT / 1000)
        for_an_hour = _rate(_in_tier(listed.cache_write_1h_mtok or 0, length))
        extra = max(0, for_an_hour - written)
        return Price(input, output, cached, written, per_call, extra, is_public=True)

    starts = {tier.start for rate in rates for tier in getattr(rate, "tiers", ())}
    if past(-1).is_free and not starts:
        return Price()
    tiers = tuple((start, past(start)) for start in sorted(starts, reverse=True))
    return replace(past(-1), tiers=tiers)


def _in_tier(rate: Any, length: int) -> Decimal:
    """Returns the rate for a call with more input tokens than `length`."""
    reached = [tier.price for tier in getattr(rate, "tiers", ()) if tier.start <= length]
    return Decimal(reached[-1] if reached else getattr(rate, "base", rate))
