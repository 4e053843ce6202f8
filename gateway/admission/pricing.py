"""Prices a call: before it is sent, for a budget to reserve, and after it has ended."""

from collections.abc import Sequence

from gateway.admission.rules import cannot_see
from gateway.domain.calls import NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import UNKNOWN, UNREAD_SOCKET
from gateway.llm.pricing.prices import Price, PriceList
from gateway.llm.request.facts import RequestFacts
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Candidate

_LONGEST_SHOWN_NAME = 60


class Pricing:
    def __init__(self, prices: PriceList) -> None:
        self.prices = prices  # a reload swaps it

    def estimate(
        self, plan: RoutePlan, facts: RequestFacts, candidates: Sequence[Candidate], now: float
    ) -> int:
        """The cost on the most expensive candidate. Refuses a call whose cost cannot be known."""
        api = plan.api
        is_work = api.is_estimated or (api.is_metered and facts.head.has_body)
        if not (is_work or api.blind_spot or (api.socket and facts.model)):
            return 0
        highest = 0
        for candidate in candidates:
            price = self._known_price(plan, facts, candidate, now)
            if not price.is_free:  # at least one unit, since a limit ignores a cost of zero
                highest = max(highest, 1, 0 if api.socket else price.of(facts.estimate))
        return highest

    def cost_of(
        self, plan: RoutePlan, facts: RequestFacts, served_by: Candidate, usage: Usage, now: float
    ) -> int | None:
        """For a call that a server worked on. None means that it is unpriced."""
        if not self.prices.is_empty and (price := self._price(plan, facts, served_by, now)):
            is_reported = usage is not NO_USAGE and not price.is_public
            if plan.api.is_estimated or is_reported or price.is_flat:
                return price.of(usage)
        may_run_no_model = plan.api is UNKNOWN and not plan.is_exact and usage is NO_USAGE
        return 0 if may_run_no_model and not facts.model else None

    def _price(
        self, plan: RoutePlan, facts: RequestFacts, candidate: Candidate, now: float
    ) -> Price | None:
        """The price of the model sent. A call that names none is priced by its path."""
        name = _model_sent(facts, candidate) or plan.path
        return self.prices.price(candidate.server.upstream.name, name, now)

    def _known_price(
        self, plan: RoutePlan, facts: RequestFacts, candidate: Candidate, now: float
    ) -> Price:
        api, price = plan.api, self._price(plan, facts, candidate, now)
        is_in_tokens = (api.is_estimated or api.socket) and not facts.asks_for_media
        if not (price and (is_in_tokens or price.is_flat)):
            if api.blind_spot:
                raise cannot_see(api.blind_spot, 426 if api is UNREAD_SOCKET else None)
            model = _model_sent(facts, candidate)
            what = f"'{_shown(model)}'" if model else "a call that names no model"
            if is_in_tokens:
                raise _not_priced(f"{what} has no price. Ask the operator to give it one, even 0.")
            cure = "Images, audio and the like need a per_call price from the operator."
            raise _not_priced(f"the cost of {what} on {plan.label} cannot be known. {cure}")
        for other in facts.other_models:
            other_price = self.prices.price(candidate.server.upstream.name, other, now)
            if not (other_price and other_price.is_free):
                raise _not_priced(f"the cost of also using '{_shown(other)}' cannot be known.")
        return price


def _model_sent(facts: RequestFacts, candidate: Candidate) -> str | None:
    return None if facts.is_model_a_hint else candidate.model or facts.model


def _not_priced(problem: str) -> Refusal:
    message = f"This API key has a budget, and {problem}"
    return Refusal(Code.MODEL_NOT_PRICED, message, param="model")


def _shown(model: str) -> str:
    return model if len(model) <= _LONGEST_SHOWN_NAME and model.isprintable() else "…"
