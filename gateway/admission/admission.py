"""The admit stage. The proxy, forward-auth and each response on a socket all pass through it."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from gateway.admission import rules
from gateway.admission.charging import Charge, Charging, Estimate
from gateway.admission.model_limits import budgets_for
from gateway.admission.ownership import Ownership
from gateway.admission.pricing import Pricing
from gateway.admission.shaping import Shaping, needs_shaping
from gateway.auth.identifier import Identifier
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.limits import Budget
from gateway.domain.rules import Key
from gateway.llm.request.facts import HeadFacts, RequestFacts
from gateway.upstreams.catalogue import Demand
from gateway.upstreams.manager import UpstreamManager
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Candidate


class Grant(NamedTuple):
    """Permission for a call to go ahead. Settling the call releases its charge."""

    facts: RequestFacts
    demand: Demand
    candidates: Sequence[Candidate]
    charge: Charge | None  # a public route has none
    admitted_at: float


class Admission:
    def __init__(
        self,
        identifier: Identifier,
        ownership: Ownership,
        upstreams: UpstreamManager,
        pricing: Pricing,
        charging: Charging,
        shaping: Shaping,
    ) -> None:
        self._identifier, self._ownership, self._upstreams = identifier, ownership, upstreams
        self._pricing, self._charging, self._shaping = pricing, charging, shaping

    async def admit(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key | None,
        facts: RequestFacts,
        socket: Charge | None = None,
    ) -> Grant:
        """Checks a call, and then charges it to all its limits or to none."""
        will_be_edited = plan.edits_fields and plan.api.is_metered
        demand, candidates = await self.check(request, plan, key, facts, will_be_edited)
        charge = None
        if key is not None:
            if self._identifier.has_changed(key):  # while a store or a server was asked
                key = await self._identifier.refresh(key, request.started_at)
                return await self.admit(request, plan, key, facts, socket)
            estimate = self._estimate(request, plan, key, facts, candidates)
            charge = await self._charging.reserve(request, key, estimate, socket)
        return Grant(facts, demand, candidates, charge, perf_counter())

    async def admit_own(
        self, request: RequestInfo, plan: RoutePlan, key: Key, end_user: str | None
    ) -> Grant:
        """Charges one request, for a route that the gateway serves by itself."""
        estimate = Estimate(end_user, uses_tokens=False)
        charge = await self._charging.reserve(request, key, estimate, None)
        facts = RequestFacts(HeadFacts(has_body=False))
        return Grant(facts, Demand(plan, None, (), None), (), charge, perf_counter())

    async def check(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key | None,
        facts: RequestFacts,
        will_be_edited: bool = False,
    ) -> tuple[Demand, Sequence[Candidate]]:
        """Applies the rules on content and ownership, and finds the servers that could take it."""
        if key is not None:
            rules.check(
                key, plan, facts.without_extras() if will_be_edited else facts, request.route_method
            )
        if facts.is_model_ambiguous and (plan.by_model or (key and key.counts_cost)):
            message = "The request does not name one model clearly. Name it once, as a string."
            raise Refusal(Code.BAD_REQUEST, message, param="model")
        resource = shared = None
        if facts.resources:
            resource = await self._ownership.check(facts.resources, key, plan, request.route_method)
            if plan.has_choice and resource is None:
                shared = await self._ownership.locate(facts.resources)
        model = facts.model if plan.by_model else None
        demand = Demand(plan, model, facts.other_models, resource, shared)
        return demand, await self._upstreams.candidates_for(demand) if plan.needs_server else ()

    def model_budgets(
        self, plan: RoutePlan, key: Key, facts: RequestFacts, candidates: Sequence[Candidate] = ()
    ) -> Sequence[Budget]:
        """A socket's handshake counts under none, since each of its responses does."""
        if not (key.model_budgets and plan.api.is_metered and facts.may_use_a_model(plan.api)):
            return ()
        models, catalogue = (facts.model, *facts.other_models), self._upstreams.catalogue
        names = [name for model in models if model for name in catalogue.every_name_of(model, plan)]
        names += filter(None, (candidate.server.sole_model for candidate in candidates))
        return budgets_for(key, tuple(names))

    def _estimate(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key,
        facts: RequestFacts,
        candidates: Sequence[Candidate],
    ) -> Estimate:
        """The most that the call may use on any candidate, as it would be sent there."""
        if plan.edits_fields:
            rules.check_editable(plan, candidates)
        uses_tokens = bool(plan.api.socket) or facts.may_use_a_model(plan.api)
        if not (candidates and needs_shaping(plan, key)):
            return self._estimate_as_sent(request, plan, key, facts, candidates, uses_tokens)
        estimates = [
            self._estimate_as_sent(request, plan, key, sent, servers, uses_tokens)
            for sent, servers in self._versions(request, plan, key, facts, candidates)
        ]
        return Estimate(
            facts.end_user,
            uses_tokens,
            list(dict.fromkeys(budget for each in estimates for budget in each.model_budgets)),
            max(each.tokens for each in estimates),
            max(each.cost for each in estimates),
            max(each.prompt_cost for each in estimates),
        )

    def _estimate_as_sent(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key,
        sent: RequestFacts,
        servers: Sequence[Candidate],
        uses_tokens: bool,
    ) -> Estimate:
        budgets = self.model_budgets(plan, key, sent, servers) if key.model_budgets else ()
        tokens, costs = sent.estimate.input_tokens + sent.estimate.output_tokens, (0, 0)
        if key.counts_all_cost or any(budget.limits.counts_cost for budget in budgets):
            costs = self._pricing.estimate(plan, sent, servers, request.started_at)
        return Estimate(sent.end_user, uses_tokens, budgets, tokens, *costs)

    def _versions(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key,
        facts: RequestFacts,
        candidates: Sequence[Candidate],
    ) -> list[tuple[RequestFacts, Sequence[Candidate]]]:
        """The request as each upstream would get it, which the key's rules have to allow."""
        versions: list[tuple[RequestFacts, Sequence[Candidate]]] = []
        for upstream in dict.fromkeys(candidate.server.upstream for candidate in candidates):
            sent = self._shaping.shape(plan, key, facts, upstream)
            rules.check(key, plan, sent, request.route_method)
            versions.append(
                (sent, [each for each in candidates if each.server.upstream is upstream])
            )
        return versions
