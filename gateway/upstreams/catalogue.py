"""Which servers could take a call. It does no I/O, and a reload makes a new one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from gateway.admission.calls import Call
from gateway.cache import Memo
from gateway.config.schema import AliasTarget, Settings, UsagePolicy
from gateway.domain.errors import Code, Refusal
from gateway.domain.models import without_default_tag
from gateway.domain.routes import Route
from gateway.domain.scopes import UNLISTED
from gateway.llm.apis.table import Known, speaks_mcp
from gateway.llm.apis.terms import ModelList, Place
from gateway.upstreams.servers import Candidate, Server, Upstream

_MOST_EAGER_FIRST = sorted(get_args(UsagePolicy))  # always, auto, limited, never


@dataclass(frozen=True, slots=True)
class RoutePlan:
    """Where the calls of one route can go, and what must be known of a call to decide."""

    upstream: str = ""  # for one that names no model
    is_open: bool = False  # to every upstream that takes part in choice by model
    by_model: bool = False
    form: ModelList | None = None  # which only a server that speaks its API can give
    has_fixed_models: bool = False  # which bind every model that a call names
    has_choice: bool = False
    may_be_mcp: bool = False  # so the rule on tools binds it
    has_sessions: bool = False  # that have an owner, and stay on one server
    is_work: bool = False  # so it takes a slot
    has_cap: bool = False
    is_priced: bool = False  # so its model is worth finding even in a form, or compressed
    must_read_body: bool = False
    needs_model_alone: bool = False  # of a body, and that is in its usual field
    include_usage: UsagePolicy = "never"  # the most eager of its upstreams'


class Catalogue:
    def __init__(self, settings: Settings, upstreams: Mapping[str, Upstream]) -> None:
        self.upstreams = upstreams
        self.aliases = {without_default_tag(name): it for name, it in settings.aliases.items()}
        self._alias_names = list(settings.aliases)
        self._chooses, self._has_prices = settings.chooses_by_model, settings.has_prices
        self.claimants = [
            it for it in upstreams.values() if it.settings.models or it.takes_the_rest
        ]
        targets = {it.upstream for alias in settings.aliases.values() for it in alias}
        self._open = [it for it in upstreams.values() if it in self.claimants or it.name in targets]
        self._own = {name: tuple(map(Candidate, it.servers)) for name, it in upstreams.items()}
        self.forget()

    def forget(self) -> None:
        """Call this when a server's models have changed."""
        self._candidates = Memo(self._find, lambda case: len(case[0]))

    def has_alternatives(self, upstream: Upstream) -> bool:
        return len(upstream.servers) > 1 or (upstream in self._open and len(self._open) > 1)

    def plan_for(self, route: Route, known: Known) -> RoutePlan:
        api, own = known.api, self.upstreams.get(route.upstream)
        is_open = self._chooses and known.is_recognized and not route.is_pinned
        reachable = self._open if is_open else [own] if own else []
        is_bound = is_open or bool(known.is_recognized and own and own.settings.models)
        names_models = api.model_in is not Place.NOWHERE or api.socket is not None
        by_model = is_bound and names_models and not route.public
        has_choice = sum(len(it.servers) for it in reachable) > 1 or (
            by_model and bool(self.aliases)
        )
        has_cap = any(it.slots for it in reachable) and (api.is_metered or api.socket is not None)
        has_fixed_models = by_model and any(it.allowed for it in reachable)
        is_usual = api.model_in is Place.JSON and api.model_fields == ("model",)
        policies = {it.include_usage for it in reachable}
        may_be_mcp = speaks_mcp(route) or (route.scopes[0] == UNLISTED and not known.is_recognized)
        return RoutePlan(
            upstream=route.upstream,
            is_open=is_open,
            by_model=by_model,
            form=known.form,
            has_fixed_models=has_fixed_models,
            has_choice=has_choice,
            may_be_mcp=may_be_mcp,
            has_sessions=may_be_mcp or (has_choice and not known.is_recognized),
            is_work=api.is_metered,
            has_cap=has_cap,
            is_priced=self._has_prices and known.is_recognized and api.is_metered,
            must_read_body=(by_model and api.model_in is not Place.LISTING)
            or (has_cap and (api.model_in is Place.JSON or api.socket is not None))
            or (has_choice and bool(api.response_fields)),
            needs_model_alone=by_model
            and is_usual
            and not (has_cap or has_fixed_models or api.response_fields),
            include_usage=next((it for it in _MOST_EAGER_FIRST if it in policies), "never"),
        )

    def candidates_for(self, call: Call, plan: RoutePlan) -> Sequence[Candidate]:
        """In the order of an alias's targets. If there are none, `refusal_for` says why."""
        candidates: Sequence[Candidate]
        if model := call.chosen_by if plan.by_model else None:
            candidates = self._candidates[model, None if plan.is_open else plan.upstream, plan.form]
        elif plan.has_fixed_models and not plan.is_open and _runs_a_model(call):
            return ()  # or the upstream would pick one
        else:
            candidates = self._own.get(plan.upstream, ())
        if plan.has_fixed_models and (others := call.other_models):
            candidates = [
                it for it in candidates if _serves_all(it.server.upstream, {*others} - {model})
            ]
        if call.held_at is not None and (holder := self._holder(call, plan)):
            return (
                [it for it in candidates if it.server is holder] if model else [Candidate(holder)]
            )
        return candidates

    def live_aliases(self) -> list[str]:
        return [it for it in self._alias_names if self._candidates[it, None, None]]

    def is_claimed_by_name(self, model: str) -> bool:
        name = without_default_tag(model)
        return name in self.aliases or any(_named_by(it, name) for it in self.claimants)

    def refusal_for(self, call: Call, plan: RoutePlan) -> Refusal:
        model = call.chosen_by if plan.by_model else None
        if not (plan.is_open or plan.upstream in self.upstreams or not plan.upstream):
            return Refusal(Code.OVERLOADED, "The gateway's upstreams have just changed. Try again.")
        if model is None and not plan.upstream:
            message = "This call names no model, and no upstream is the default. Name a model."
            return Refusal(Code.MODEL_NOT_FOUND if plan.by_model else Code.ROUTE_NOT_FOUND, message)
        if model is None:
            message = "Only certain models are served here, so the request must name its model."
        elif self._candidates[model, None if plan.is_open else plan.upstream, plan.form]:
            message = (
                "No one server has all that this call needs: its model, any other that it names, "
                "and any response that it continues."
            )
        elif silent := [it.url for it in self.listed_servers(plan) if _is_unheard(it)]:
            message = "A server that may have this model is not answering. Try again shortly."
            return Refusal(Code.OVERLOADED, message, cause=f"no list of models from {silent[0]}")
        else:
            message = Code.MODEL_NOT_FOUND.message
        return Refusal(Code.MODEL_NOT_FOUND, message, param="model")

    def listed_servers(self, plan: RoutePlan) -> list[Server]:
        """Those whose own lists say what can be had."""
        return [server for it in self.serving(plan) if it.is_listed for server in it.servers]

    def serving(self, plan: RoutePlan) -> list[Upstream]:
        return [it for it in self.claimants if plan.is_open or it.name == plan.upstream]

    def servers_for(self, target: AliasTarget) -> list[Server]:
        upstream, name = self.upstreams[target.upstream], without_default_tag(target.model)
        servers = upstream.servers
        if not upstream.is_auto:
            return servers
        return _named_by(upstream, name) or [it for it in servers if it.models is None]

    def _find(self, case: tuple[str, str | None, ModelList | None]) -> tuple[Candidate, ...]:
        model, within, form = case
        name = without_default_tag(model)
        if within is None and name in self.aliases:
            return tuple(
                Candidate(server, target.model, rank)
                for rank, target in enumerate(self.aliases[name])
                for server in self.servers_for(target)
            )
        claimants = [it for it in self.claimants if within in (None, it.name)]
        servers: list[Server] = next(filter(None, _claims(claimants, model, name)), [])
        servers = [it for it in servers if form in it.forms or not it.forms] or servers
        if model != name:  # only a server that lists the tag is sure to know it
            servers = [it for it in servers if (it.models or {}).get(name) != name] or servers
        # Another provider is another place for the prompt, at another price.
        provider = servers[0].upstream.settings.provider if servers else None
        return tuple(Candidate(it) for it in servers if it.upstream.settings.provider == provider)

    def _holder(self, call: Call, plan: RoutePlan) -> Server | None:
        """None if it has left the settings, or this route does not lead there."""
        assert call.held_at is not None
        upstream = self.upstreams.get(call.held_at.upstream)
        if upstream and (
            upstream.name == plan.upstream or (plan.is_open and upstream in self._open)
        ):
            return next((it for it in upstream.servers if it.url == call.held_at.server), None)
        return None


def models_of(upstream: Upstream) -> list[str]:
    """As far as they are known."""
    listed = [name for it in upstream.servers for name in (it.models or {}).values()]
    offered = [it for it in listed if upstream.allowed is None or it in upstream.allowed]
    return list({**{without_default_tag(it): it for it in offered}, **upstream.names}.values())


def _claims(upstreams: list[Upstream], model: str, name: str) -> Iterator[list[Server]]:
    """Strongest first, so that a provider's `*` takes no call from a server that has the model."""
    yield [server for it in upstreams for server in _named_by(it, name)]
    yield [
        server for it in upstreams if it.allowed and model in it.allowed for server in it.servers
    ]
    yield [server for it in upstreams if it.takes_the_rest for server in it.servers]


def _named_by(upstream: Upstream, name: str) -> list[Server]:
    if upstream.is_auto:
        return [it for it in upstream.servers if name in (it.models or ())]
    return upstream.servers if name in upstream.names else []


def _serves_all(upstream: Upstream, models: set[str]) -> bool:
    return upstream.allowed is None or all(it in upstream.allowed for it in models)


def _runs_a_model(call: Call) -> bool:
    api = call.api
    return api.model_in is Place.QUERY or (api.is_metered and call.socket is None)


def _is_unheard(server: Server) -> bool:
    return server.upstream.is_auto and server.models is None
