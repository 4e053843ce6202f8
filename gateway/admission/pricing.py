"""Prices a call: before it is sent, for a budget to reserve, and after it has ended."""

from collections.abc import Sequence
from dataclasses import replace

from gateway.admission.rules import cannot_see
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import UNKNOWN, UNREAD_SOCKET
from gateway.llm.pricing.price import FREE, PLAIN_ORDER, Cost, Order, Price
from gateway.llm.pricing.prices import PriceList
from gateway.llm.request.facts import RequestFacts
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Candidate, Server

_LONGEST_SHOWN_NAME = 60


class Pricing:
    def __init__(self, prices: PriceList) -> None:
        self.prices = prices  # a reload swaps it

    def estimate(
        self, plan: RoutePlan, facts: RequestFacts, candidates: Sequence[Candidate], now: float
    ) -> tuple[int, int]:
        """The cost on the most expensive candidate, and that of the prompt alone.

        It refuses a call whose cost cannot be known.
        """
        cost = prompt_cost = 0
        for candidate in candidates if facts.may_use_a_model(plan.api) else ():
            whole, of_prompt = self._estimate_on(candidate, plan, facts, now)
            cost, prompt_cost = max(cost, whole), max(prompt_cost, of_prompt)
        return (min(cost, 1), 0) if plan.api.socket else (cost, prompt_cost)

    def cost_of(
        self, plan: RoutePlan, facts: RequestFacts, served_by: Candidate, usage: Usage, now: float
    ) -> Cost | None:
        """For a call that a server worked on. None means that it is unpriced."""
        server, model = served_by.server, _model_sent(facts, served_by)
        if not self.prices.is_empty and (price := self._price(server, model or plan.path, now)):
            if usage.items and usage.items.steps and not price.takes_reported_cost:
                return self._cost_of_steps(price, server, facts.order, usage, now)
            if plan.api.makes_images:
                usage = _with_output_as_images(usage)
            has_tokens = usage.input_tokens or usage.output_tokens
            is_reported = has_tokens or (usage is not NO_USAGE and price.is_public)
            if plan.api.is_estimated or is_reported or price.is_flat:
                return price.cost(facts.order, usage)
        may_run_no_model = plan.api is UNKNOWN and not plan.is_exact and usage is NO_USAGE
        return FREE if may_run_no_model and not facts.model else None

    def _price(self, server: Server, model: str, now: float) -> Price | None:
        return self.prices.price(server.upstream.name, (model, *server.names_of(model)), now)

    def _estimate_on(
        self, candidate: Candidate, plan: RoutePlan, facts: RequestFacts, now: float
    ) -> tuple[int, int]:
        """A call that names no model is priced by its path."""
        api, server, model = plan.api, candidate.server, _model_sent(facts, candidate)
        price = self._price(server, model or plan.path, now)
        is_known = price and (api.is_estimated or api.socket or price.is_flat)
        cost = price.estimate(facts.order, facts.estimate) if price and is_known else None
        if price is None or cost is None:
            raise _unknown_cost(plan, facts.order, model, price)
        is_free = price.is_free and not (facts.order.has_extras and price.takes_reported_cost)
        for name in facts.other_models:
            other = self._price(server, name, now)
            if other and (other.is_free or (other == price and api.takes_form)):
                continue
            is_told_apart = api.reports_steps or price.takes_reported_cost
            more = other.estimate(PLAIN_ORDER, facts.estimate) if other and is_told_apart else None
            if more is None:
                raise _not_priced(f"the cost of also using '{_shown(name)}' cannot be known.")
            cost, is_free = max(cost, more), False
        if facts.has_default_fallbacks and not price.is_public:
            raise _not_priced("the cost of the default fallbacks cannot be known. Name them.")
        prompt_cost = price.estimate_prompt(facts.order, facts.estimate.input_tokens) or 0
        return 0 if is_free else max(cost, 1), prompt_cost  # a limit ignores a cost of zero

    def _cost_of_steps(
        self, price: Price, server: Server, order: Order, usage: Usage, now: float
    ) -> Cost:
        """Prices each step by its own model, and the call's fees by the model that was sent."""
        assert usage.items is not None
        fees = {unit: count for unit, count in usage.items.units.items() if "tokens" not in unit}
        items = usage.items._replace(units=fees, variant={})  # each step has its own variant
        costs = [price.cost(order._replace(variant={}), Usage(0, 0, False, items=items))]
        for model, step in usage.items.steps:
            own = self._price(server, model, now) if model else price
            if not (own == price and price.is_flat):  # which the call has paid once
                costs.append(own.cost(order, step) if own else None)
        known = list(filter(None, costs))
        is_complete = len(known) == len(costs) and all(cost.is_complete for cost in known)
        return Cost(sum(cost.amount for cost in known), is_complete)


def _with_output_as_images(usage: Usage) -> Usage:
    """The Images API need not break its output down, and then all of that is images."""
    if not (usage.items and usage.output_tokens):
        return usage
    units = {"output_image_tokens": usage.output_tokens, **usage.items.units}
    return replace(usage, items=usage.items._replace(units=units))


def _model_sent(facts: RequestFacts, candidate: Candidate) -> str | None:
    return None if facts.is_model_a_hint else candidate.model or facts.model


def _unknown_cost(plan: RoutePlan, order: Order, model: str | None, price: Price | None) -> Refusal:
    api = plan.api
    if api.blind_spot:
        return cannot_see(api.blind_spot, 426 if api is UNREAD_SOCKET else None)
    what = f"'{_shown(model)}'" if model else "a call that names no model"
    if order.media or not (api.is_estimated or api.socket):
        cure = "Images, audio and the like need a per_call or per_image price from the operator."
        return _not_priced(f"the cost of {what} on {plan.label} cannot be known. {cure}")
    if price and order.variant and price.estimate(PLAIN_ORDER, NO_USAGE) is not None:
        names = " and ".join(order.variant)
        return _not_priced(f"{what} has no known price at this {names}. Leave that out.")
    return _not_priced(f"{what} has no price. Ask the operator to give it one, even 0.")


def _not_priced(problem: str) -> Refusal:
    message = f"This API key has a budget, and {problem}"
    return Refusal(Code.MODEL_NOT_PRICED, message, param="model")


def _shown(model: str) -> str:
    return model if len(model) <= _LONGEST_SHOWN_NAME and model.isprintable() else "…"
