"""The models that an upstream is known to serve, with their prices, for the console to list."""

from collections.abc import Iterator
from functools import lru_cache

from gateway.domain.calls import Usage
from gateway.domain.money import UNIT
from gateway.domain.upstreams import Offer, Rates, UpstreamReport
from gateway.llm.pricing.price import PLAIN_ORDER, Price
from gateway.llm.pricing.prices import PriceList
from gateway.upstreams.catalogue import Catalogue

_SAMPLE_TOKENS = 1000  # few enough that no rate for long prompts applies


def offers_of(
    report: UpstreamReport, catalogue: Catalogue, prices: PriceList, now: float
) -> Iterator[Offer]:
    """An alias is listed with the upstream and the price of its first target."""
    served = {model: model for model in report["models"]}
    served |= catalogue.aliases_leading_to(report["name"])
    for name, model in served.items():
        if "*" not in name:
            price = prices.price(report["name"], (model,), now)
            yield Offer(model=name, rates=_rates(price) if price else None)


@lru_cache(maxsize=4096)
def _rates(price: Price) -> Rates | None:
    samples = (_SAMPLE_TOKENS, _SAMPLE_TOKENS), (0, _SAMPLE_TOKENS), (_SAMPLE_TOKENS, 0)
    costs = [price.cost(PLAIN_ORDER, Usage(*tokens, estimated=False)) for tokens in samples]
    amounts = [cost.amount for cost in costs if cost and cost.is_complete]
    if len(amounts) < len(samples):
        return None
    both, output_only, input_only = amounts
    scale = 10**6 / _SAMPLE_TOKENS / UNIT
    return Rates(
        input=round((both - output_only) * scale, 6),
        output=round((both - input_only) * scale, 6),
        per_call=round((input_only + output_only - both) / UNIT, 6),
    )
