"""Finds the servers that could take a call. It does no I/O, and a reload makes a new one."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, get_args

from gateway.cache import Memo
from gateway.config.schema import AliasTarget, Settings, UsagePolicy
from gateway.domain.errors import Code, Refusal
from gateway.domain.models import most_specific_first, without_default_tag
from gateway.domain.ports import OwnedResource
from gateway.domain.routes import Route
from gateway.domain.scopes import UNLISTED
from gateway.llm.apis.table import ApiMatch, speaks_mcp
from gateway.llm.apis.terms import NO_MODEL, ModelIn, ModelList
from gateway.llm.names import ModelNames, Names
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.servers import Candidate, Server, Upstream

_EAGER_FIRST = sorted(get_args(UsagePolicy))  # always, auto, limited, never


class Demand(NamedTuple):
    """What a call needs of a server."""

    plan: RoutePlan
    model: str | None  # None unless the route chooses by model
    other_models: Collection[str]
    resource: OwnedResource | None  # a stored response or a session that the server must hold
    shared: OwnedResource | None = None  # a file or the like, whose server is preferred to all


class Catalogue:
    def __init__(self, settings: Settings, upstreams: Mapping[str, Upstream]) -> None:
        self.upstreams = upstreams
        self._aliases = settings.aliases
        self._alias_names = ModelNames({name: {} for name in self._aliases if "*" not in name})
        self._alias_patterns = most_specific_first(self._aliases)
        prices = [*(upstream.settings.prices for upstream in upstreams.values()), settings.prices]
        self._priced = ModelNames({name: {} for table in prices for name in table})
        self._has_many_servers = len(_all_servers(upstreams.values())) > 1
        self._chooses, self._has_prices = settings.chooses_by_model, settings.has_prices
        targets = {target.upstream for alias in settings.aliases.values() for target in alias}
        self._with_models: list[Upstream] = []
        self._open: list[Upstream] = []
        self._replicas: dict[str, tuple[Candidate, ...]] = {}
        for upstream in upstreams.values():
            if has_models := upstream.settings.models or upstream.takes_the_rest:
                self._with_models.append(upstream)
            if has_models or upstream.name in targets:
                self._open.append(upstream)
            self._replicas[upstream.name] = tuple(map(Candidate, upstream.servers))
        self.invalidate()

    def invalidate(self) -> None:
        """Call this when a server's models have changed."""
        self._by_model = Memo(self._find, lambda lookup: len(lookup[0]))
        self._names = Memo(self._resolve, lambda lookup: len(lookup[0]))
        self._all_names = Memo(self._gather_names, lambda lookup: len(lookup[0]))

    def has_alternatives(self, upstream: Upstream) -> bool:
        return len(upstream.servers) > 1 or (upstream in self._open and len(self._open) > 1)

    def plan_for(self, route: Route, path: str, match: ApiMatch) -> RoutePlan:
        api, own = match.api, self.upstreams.get(route.upstream)
        is_open = self._chooses and match.is_recognized and not route.is_pinned
        reachable = self._open if is_open else [own] if own else []
        has_models = is_open or bool(match.is_recognized and own and own.settings.models)
        names_models = api.model_in is not ModelIn.NOWHERE or api.socket is not None
        by_model = has_models and names_models and not route.public
        servers = sum(len(upstream.servers) for upstream in reachable)
        has_choice = servers > 1 or (by_model and bool(self._aliases))
        uses_a_slot = bool(api.is_metered or api.socket)
        has_cap = uses_a_slot and any(upstream.slots for upstream in reachable)
        policies = {upstream.include_usage for upstream in reachable}
        may_be_mcp = speaks_mcp(route) or (route.scopes[0] == UNLISTED and not match.is_recognized)
        return RoutePlan(
            label=route.path,
            route=route,
            is_public=route.public,
            is_exact=route.path == path,
            prefix=route.prefix,
            path=path.removeprefix(route.prefix),
            api=NO_MODEL if route.public else api,  # nobody is charged, so nothing is read
            is_recognized=match.is_recognized,
            in_path=match.in_path,
            needs_server=not (by_model and api.model_list),
            upstream=route.upstream,
            is_open=is_open,
            by_model=by_model,
            model_list=match.model_list,
            has_fixed_models=by_model and any(upstream.allowed for upstream in reachable),
            has_choice=has_choice,
            may_be_mcp=may_be_mcp,
            is_mcp=speaks_mcp(route) or (may_be_mcp and path.rstrip("/").endswith("/mcp")),
            records_places=self._has_many_servers,
            has_sessions=may_be_mcp or (has_choice and not match.is_recognized),
            takes_slot=api.is_metered,
            has_cap=has_cap,
            has_replicas=servers > 1,
            edits_fields=match.is_recognized
            and not route.public
            and any(upstream.settings.edits_fields for upstream in reachable),
            is_priced=self._has_prices and match.is_recognized and api.is_metered,
            may_bill_extras=api.is_metered
            and any(upstream.settings.provider == "openrouter" for upstream in reachable),
            must_read_body=(by_model and api.model_in is not ModelIn.LISTING)
            or (has_cap and (api.model_in is ModelIn.JSON or api.socket is not None))
            or (has_choice and bool(api.id_fields)),
            include_usage=next((policy for policy in _EAGER_FIRST if policy in policies), "never"),
        )

    def candidates_for(self, demand: Demand) -> Sequence[Candidate]:
        """Returns the candidates in alias order. If there are none, `refusal_for` says why."""
        plan, model, other_models, resource, shared = demand
        runs_a_model = plan.api.is_metered or plan.api.model_in is ModelIn.QUERY
        if model:
            candidates = self.serving(model, plan)
        elif plan.has_fixed_models and runs_a_model and not (plan.is_open or plan.pinned):
            return ()  # the upstream would otherwise pick a model itself
        else:
            candidates = self._replicas.get(plan.upstream, ())
        if plan.has_fixed_models and other_models:
            candidates = [
                candidate
                for candidate in candidates
                if all(map(candidate.server.allows, other_models))
            ]
        if required := plan.pinned or (resource and self._server_of(resource, plan)):
            matching = _on(required.server, candidates)
            return matching if model or (plan.pinned and plan.by_model) else [required]
        if shared and (preferred := self._server_of(shared, plan)):
            # A client that has changed to another server's model may not need it any more.
            matching = _on(preferred.server, candidates)
            return matching or candidates if plan.by_model else [preferred]
        return candidates

    def serving(self, model: str, plan: RoutePlan) -> Sequence[Candidate]:
        return self._by_model[model, None if plan.is_open else plan.upstream, plan.model_list]

    def name_of(self, model: str, plan: RoutePlan) -> str:
        """The one name under which all the spellings of a model are recorded."""
        return self._names[model, None if plan.is_open else plan.upstream]

    def every_name_of(self, model: str, plan: RoutePlan) -> Names:
        """All that a limit could know a model by, or an alias and each of its targets."""
        return self._all_names[model, None if plan.is_open else plan.upstream]

    def refusal_for(self, demand: Demand) -> Refusal:
        plan, model = demand.plan, demand.model
        if not (plan.is_open or plan.upstream in self.upstreams or not plan.upstream):
            return Refusal(Code.OVERLOADED, "The gateway's upstreams have just changed. Try again.")
        if model is None and not plan.upstream:
            message = "This call names no model, and no upstream is the default. Name a model."
            return Refusal(Code.MODEL_NOT_FOUND if plan.by_model else Code.ROUTE_NOT_FOUND, message)
        if model is None:
            message = "Only certain models are served here, so the request must name its model."
        elif self.serving(model, plan) and plan.pinned:
            message = "This socket's server lacks that model. Open one with ?model=, or use HTTP."
        elif self.serving(model, plan):
            message = (
                "No one server has all that this call needs: its model, any other that it names, "
                "and any response that it continues."
            )
        elif unlisted := list(filter(_has_yet_to_list, self.listed_servers(plan))):
            if all(server.credential_refusal for server in unlisted):
                return refused_credential(unlisted[0])
            message = "A server that may have this model is not answering. Try again shortly."
            cause = f"no list of models from {unlisted[0].url}"
            return Refusal(Code.OVERLOADED, message, cause=cause)
        else:
            message = Code.MODEL_NOT_FOUND.message
        return Refusal(Code.MODEL_NOT_FOUND, message, param="model")

    def live_aliases(self) -> list[str]:
        return [alias for alias in self._alias_names.listed if self._by_model[alias, None, None]]

    def aliases_leading_to(self, upstream: str) -> dict[str, str]:
        """The aliases whose first target is on that upstream, each with the target's model."""
        firsts = {alias: targets[0] for alias, targets in self._aliases.items()}
        return {alias: first.model for alias, first in firsts.items() if first.upstream == upstream}

    def is_served_by_name(self, model: str) -> bool:
        """Whether the model is served by name, and not by a pattern or the default upstream."""
        listings = (_naming(upstream, model) for upstream in self._with_models)
        return without_default_tag(model) in self._alias_names or any(listings)

    def is_known_as(self, name: str, plan: RoutePlan) -> bool:
        """Whether a name that no list may show leads to an alias, or to a model by its name."""
        is_known = self.is_served_by_name(name) or (plan.is_open and self._alias_for(name))
        return bool(is_known and self.serving(name, plan))

    def upstreams_with_models(self, plan: RoutePlan) -> list[Upstream]:
        return self._within(None if plan.is_open else plan.upstream)

    def listed_servers(self, plan: RoutePlan) -> list[Server]:
        """The servers whose models are known only from their own lists."""
        upstreams = self.upstreams_with_models(plan)
        return _all_servers(upstream for upstream in upstreams if upstream.is_listed)

    def _within(self, name: str | None) -> list[Upstream]:
        """The upstreams that have models: all of them, or only the one named."""
        return [upstream for upstream in self._with_models if name in (None, upstream.name)]

    def _alias_for(self, model: str) -> str | None:
        """An alias's name beats a model's, and both beat another spelling or a pattern."""
        name, upstreams = without_default_tag(model), self._with_models
        if exact := self._alias_names.get(name):
            return exact[0]
        if not self._aliases or any(_listing(upstream, name) for upstream in upstreams):
            return None
        if respelled := self._alias_names.find_folded(model):
            return respelled[0]
        if any(_naming(upstream, model) for upstream in upstreams):
            return None
        return next((alias for alias, names in self._alias_patterns if model in names), None)

    def _resolve(self, lookup: tuple[str, str | None]) -> str:
        model, within = lookup
        if within is None and (alias := self._alias_for(model)):
            return model if "*" in alias else alias
        candidates = self._by_model[model, within, None] or self._replicas.get(within or "", ())
        known = (candidate.server.names_of(model) for candidate in candidates)
        priced = self._priced.find(model, folds=True)
        return (next(filter(None, known), priced) or [model])[0]

    def _gather_names(self, lookup: tuple[str, str | None]) -> Names:
        model, within = lookup
        if within is None and (alias := self._alias_for(model)):
            sent = [
                (target.model, self.upstreams[target.upstream]) for target in self._aliases[alias]
            ]
            names = [model, alias]
        else:
            upstreams = self.upstreams.values()
            sent = [(model, upstream) for upstream in upstreams if within in (None, upstream.name)]
            names = [model]
        for name, upstream in sent:
            names += [
                name,
                *(other for server in upstream.servers for other in server.names_of(name)),
            ]
        return tuple(dict.fromkeys(names))

    def _find(self, lookup: tuple[str, str | None, ModelList | None]) -> tuple[Candidate, ...]:
        model, within, model_list = lookup
        name = without_default_tag(model)
        if within is None and (alias := self._alias_for(model)):
            return tuple(
                Candidate(
                    server, target.model, rank, _name_on(server, target.model), target.max_wait
                )
                for rank, target in enumerate(self._aliases[alias])
                for server in self._servers_of(target)
            )
        servers: list[Server] = next(filter(None, _matches(self._within(within), model, name)), [])
        compatible = [s for s in servers if model_list in s.model_lists or not s.model_lists]
        servers = compatible or servers
        if model != name:  # only a server that lists the tag is sure to know it
            tagged = [
                server for server in servers if _name_on(server, name) != name or not server.models
            ]
            servers = tagged or servers
        # Failing over to another provider would send the prompt elsewhere, at another price.
        provider = servers[0].upstream.settings.provider if servers else None
        return tuple(
            Candidate(server, name=_name_on(server, model))
            for server in servers
            if server.upstream.settings.provider == provider
        )

    def _servers_of(self, target: AliasTarget) -> list[Server]:
        upstream = self.upstreams[target.upstream]
        if not upstream.is_auto:
            return upstream.servers
        return _naming(upstream, target.model) or list(filter(_has_yet_to_list, upstream.servers))

    def _server_of(self, resource: OwnedResource, plan: RoutePlan) -> Candidate | None:
        """Finds the resource's server. None if that was removed, or this route cannot reach it."""
        upstream = self.upstreams.get(resource.upstream)
        is_open = plan.is_open and upstream in self._open
        is_reachable = resource.upstream == plan.upstream or is_open
        replicas = self._replicas.get(resource.upstream, ()) if is_reachable else ()
        matching = (replica for replica in replicas if replica.server.url == resource.server)
        return next(matching, None)


def models_of(upstream: Upstream) -> list[str]:
    """The upstream's models, as far as they are known."""
    listed = [name for server in upstream.servers if server.models for name in server.models.listed]
    offered = [*filter(upstream.allows, listed), *upstream.names.listed]
    return list({without_default_tag(name): name for name in offered}.values())


def refused_credential(server: Server) -> Refusal:
    message = (
        f"The upstream '{server.upstream.name}' refuses the gateway's own credential. "
        "Your API key is not at fault. Ask the operator to replace that credential."
    )
    return Refusal(Code.UPSTREAM_FAILED, message, cause=server.cause)


def _matches(upstreams: list[Upstream], model: str, name: str) -> Iterator[list[Server]]:
    """Yields servers by strength of match, so that a provider's `*` loses to an exact name."""
    yield [server for upstream in upstreams for server in _listing(upstream, name)]
    yield [server for upstream in upstreams for server in _naming(upstream, model)]
    with_patterns = _all_servers(upstream for upstream in upstreams if upstream.patterns)
    yield [server for server in with_patterns if server.allows(model)]
    yield _all_servers(upstream for upstream in upstreams if upstream.takes_the_rest)


def _all_servers(upstreams: Iterable[Upstream]) -> list[Server]:
    return [server for upstream in upstreams for server in upstream.servers]


def _listing(upstream: Upstream, name: str) -> list[Server]:
    """The upstream's servers that have a model of exactly this name."""
    if upstream.is_auto:
        return [server for server in upstream.servers if name in (server.models or ())]
    return upstream.servers if name in upstream.names else []


def _naming(upstream: Upstream, model: str) -> list[Server]:
    """The upstream's servers that have the model by this or any other of its names."""
    return [
        server
        for server in upstream.servers
        if (names := server.names_of(model))
        and (upstream.is_auto or any(without_default_tag(name) in upstream.names for name in names))
    ]


def _name_on(server: Server, model: str) -> str:
    return (server.names_of(model) or [model])[0]


def _on(server: Server, candidates: Sequence[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.server is server]


def _has_yet_to_list(server: Server) -> bool:
    return server.upstream.is_auto and server.models is None
