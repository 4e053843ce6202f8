"""What a call may cost before it goes, and what it did cost."""

from collections.abc import Sequence

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import UNKNOWN
from gateway.llm.pricing.prices import Price, PriceList
from gateway.upstreams.servers import Candidate

_LONGEST_SHOWN_NAME = 60


class Costing:
    def __init__(self, prices: PriceList) -> None:
        self.prices = prices  # a reload swaps it

    def to_reserve(self, call: Call, candidates: Sequence[Candidate], estimate: Usage) -> int:
        """Under a limit on cost: the dearest of its options. Nothing only if it is free."""
        api = call.api
        may_be_work = call.has_body or api.is_estimated
        runs_a_model = api.blind_spot or (api.is_metered and call.prompt and may_be_work)
        if not (runs_a_model or (api.socket and call.chosen_by)):
            return 0
        most_expensive = 0
        for server, model, _ in candidates:
            price = self._known_price(call, server.upstream.name, model or call.chosen_by or "")
            if not price.is_free:
                most_expensive = max(most_expensive, 1, 0 if api.socket else price.of(estimate))
        return most_expensive

    def cost_of(self, call: Call, model: str | None) -> int | None:
        """For a call that an upstream worked on. `model` is the one that the request named."""
        usage = call.usage
        if not self.prices.is_empty:
            price = self._price(call, call.upstream or "", call.sent_model or model or "")
            is_reported = usage is not NO_USAGE and not (price and price.is_public)
            if price and (call.api.is_estimated or is_reported or price.is_flat):
                return price.of(usage)
        may_be_no_model = call.api is UNKNOWN and call.route != call.path and usage is NO_USAGE
        return 0 if may_be_no_model and not model else None

    def _price(self, call: Call, upstream: str, model: str) -> Price | None:
        """A call that names no model is priced by its path."""
        name = model if model and not call.is_model_a_hint else call.path.removeprefix(call.prefix)
        return self.prices.price(upstream, name, call.started_at)

    def _known_price(self, call: Call, upstream: str, model: str) -> Price:
        api, price = call.api, self._price(call, upstream, model)
        if price and api.is_estimated and not (call.other_models or call.makes_media):
            return price
        what = (
            f"'{_shown(model)}'"
            if model and not call.is_model_a_hint
            else "a call that names no model"
        )
        if api.blind_spot and not (price and price.is_flat):
            raise content.blind_to(api.blind_spot, call)
        is_in_tokens = (api.is_estimated or api.socket) and not call.makes_media
        if not (is_in_tokens or (price and price.is_flat)):
            cure = "Images, audio and the like need a per_call price from the operator."
            raise _not_priced(f"the cost of {what} on {call.route} cannot be known. {cure}")
        if price is None:
            raise _not_priced(f"{what} has no price. Ask the operator to give it one, even 0.")
        for other in {*call.other_models} - {call.chosen_by}:
            if not ((its := self._price(call, upstream, other)) and its.is_free):
                raise _not_priced(f"the cost of also using '{_shown(other)}' cannot be known.")
        return price


def _not_priced(problem: str) -> Refusal:
    return Refusal(
        Code.MODEL_NOT_PRICED, f"This API key has a budget, and {problem}", param="model"
    )


def _shown(model: str) -> str:
    return model if len(model) <= _LONGEST_SHOWN_NAME and model.isprintable() else "…"
