"""Finds a model's price: the operator's, or else its provider's, or else the fallback."""

from collections.abc import Iterator
from functools import cache

from gateway.cache import Memo
from gateway.config.schema import Prices, PriceSettings, Settings
from gateway.domain.models import LONGEST_MODEL, Models, folded, most_specific_first
from gateway.llm.apis.gemini import unprefixed
from gateway.llm.names import ModelNames, Names
from gateway.llm.pricing.configured import ConfiguredPrice
from gateway.llm.pricing.price import Price

_QUARTER_OF_AN_HOUR = 900  # public prices change only on the quarter hour
_configured = cache(ConfiguredPrice)  # so that equal prices are one object


class PriceList:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.is_empty = not settings.has_prices
        self._global = _Table(settings.prices)
        self._own = {name: _Table(upstream.prices) for name, upstream in settings.upstreams.items()}
        self._cache = Memo(self._find, lambda lookup: len(lookup[1][0]))

    def price(self, upstream: str, names: Names, now: float) -> Price | None:
        """Takes the name that was sent, and then any others that the model is known to have."""
        return self._cache[upstream, names, now // _QUARTER_OF_AN_HOUR]

    def _find(self, lookup: tuple[str, Names, float]) -> Price | None:
        name, names, quarter = lookup
        names = tuple(dict.fromkeys((*names, *map(unprefixed, names))))
        upstream = self._settings.upstreams.get(name)
        tables = [self._own[name], self._global] if upstream else [self._global]
        as_spelled = next((price for table in tables for price in table.find(names)), None)
        respelled = next((price for table in tables for price in table.find(names, True)), None)
        if as_spelled:  # only Ollama ignores the spelling, and the server may or may not be one
            return _configured(max(as_spelled, respelled or as_spelled, key=_sum_of_rates))
        otherwise = respelled or (upstream.fallback_price if upstream else None)
        fallback = _configured(otherwise) if otherwise else None
        is_usable = 0 < len(names[0]) <= LONGEST_MODEL and self._settings.currency.upper() == "USD"
        if not (upstream and upstream.provider and is_usable):
            return fallback
        from gateway.llm.pricing.public import public_price

        return public_price(upstream.provider, names, quarter * _QUARTER_OF_AN_HOUR, fallback)


class _Table:
    """One `prices` setting."""

    def __init__(self, prices: Prices) -> None:
        self._prices = prices
        self._names = ModelNames({name: {} for name in prices if "*" not in name})
        self._patterns = [
            (prices[pattern], models, Models([folded(pattern)]))
            for pattern, models in most_specific_first(prices)
        ]

    def find(self, names: Names, folds_patterns: bool = False) -> Iterator[PriceSettings]:
        """Yields a model's prices: by its names first, then by patterns, most specific first."""
        for name in names:
            if name in self._prices:
                yield self._prices[name]
        for name in names:
            if (found := self._names.find(name, folds=True)) and found[0] in self._prices:
                yield self._prices[found[0]]
        for price, as_written, in_any_spelling in self._patterns:
            if folds_patterns:
                is_match = any(folded(name) in in_any_spelling for name in names)
            else:
                is_match = any(name in as_written for name in names)
            if is_match:
                yield price


def _sum_of_rates(price: PriceSettings) -> float:
    return sum(rate or 0 for _, rate in price)
