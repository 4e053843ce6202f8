"""The admit stage. The proxy, forward-auth and each response on a socket all pass through it."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from gateway.admission import rules
from gateway.admission.charging import Charge, Charging
from gateway.admission.ownership import Ownership
from gateway.admission.pricing import Pricing
from gateway.auth.identifier import Identifier
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.llm.request.facts import RequestFacts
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
    ) -> None:
        self._identifier, self._ownership, self._upstreams = identifier, ownership, upstreams
        self._pricing, self._charging = pricing, charging

    async def admit(
        self,
        request: RequestInfo,
        plan: RoutePlan,
        key: Key | None,
        facts: RequestFacts,
        socket: Charge | None = None,
    ) -> Grant:
        """Checks a call, and then charges it to all its limits or to none."""
        demand, candidates = await self.check(request, plan, key, facts)
        charge = None
        if key is not None:
            if self._identifier.has_changed(key):  # while a store or a server was asked
                key = await self._identifier.find(key.digest, request.started_at)
                return await self.admit(request, plan, key, facts, socket)
            now = request.started_at
            cost = self._pricing.estimate(plan, facts, candidates, now) if key.counts_cost else 0
            uses_tokens = bool(plan.api.socket) or facts.may_use_a_model(plan.api)
            charge = await self._charging.reserve(request, key, facts, cost, socket, uses_tokens)
        return Grant(facts, demand, candidates, charge, perf_counter())

    async def check(
        self, request: RequestInfo, plan: RoutePlan, key: Key | None, facts: RequestFacts
    ) -> tuple[Demand, Sequence[Candidate]]:
        """Applies the rules on content and ownership, and finds the servers that could take it."""
        if key is not None:
            rules.check_enforceable(key, plan, facts, request.route_method)
            rules.check_content(key, plan, facts)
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
