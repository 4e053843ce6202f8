"""A price that the operator has set. It is the whole price, whatever the tier or the tools."""

import math
from decimal import Decimal

from gateway.config.schema import PriceSettings
from gateway.domain.calls import Usage
from gateway.domain.money import UNIT, in_units
from gateway.llm.pricing.price import MAX_CALL_COST, Cost, Order

_FINER = 1000  # rates are this much finer than costs, so that a token's rate is an integer


class ConfiguredPrice:
    is_public = takes_reported_cost = False

    def __init__(self, settings: PriceSettings) -> None:
        rates = settings.input, settings.output, settings.cached_input, settings.cache_write
        per_million = [(settings.input if rate is None else rate) or 0 for rate in rates]
        self._input, self._output, self._cached, self._written = map(_rate, per_million)
        self._per_call = in_units(settings.per_call or 0)
        self._per_image = in_units(settings.per_image or 0)
        self._is_only_for_images = bool(self._per_image) and settings.per_call is None
        self.is_flat = not any(per_million)
        self.is_free = self.is_flat and not (self._per_call or self._per_image)

    def estimate(self, order: Order, usage: Usage) -> int | None:
        if order.media and not self.is_flat:  # whose tokens cost many times those of text
            return None
        return self._amount(order, usage.input_tokens, usage.output_tokens)

    def estimate_prompt(self, order: Order, tokens: int) -> int | None:
        return self._amount(order, tokens, 0)

    def cost(self, order: Order, usage: Usage) -> Cost | None:
        for_caching = usage.cached_tokens * (self._cached - self._input)
        for_caching += usage.cache_write_tokens * (self._written - self._input)
        amount = self._amount(order, usage.input_tokens, usage.output_tokens, for_caching)
        return None if amount is None else Cost(amount)

    def _amount(self, order: Order, read: int, written: int, for_caching: int = 0) -> int | None:
        if self._is_only_for_images and order.images is None:
            return None
        fine = read * self._input + written * self._output + for_caching
        flat = self._per_call + self._per_image * (order.images or 0)
        return min(flat - fine // -_FINER, MAX_CALL_COST)  # rounded up


def _rate(for_a_million: float) -> int:
    return math.ceil(Decimal(str(for_a_million)) * UNIT * _FINER / 10**6)
