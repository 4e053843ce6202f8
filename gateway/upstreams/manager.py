"""All of a gateway's upstreams, through every reload."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence

from gateway.auth.tokens import TokenIssuer, gateways_own_key
from gateway.config.schema import Settings
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.domain.times import Clock, parse_retry_after
from gateway.domain.upstreams import ServerReport, UpstreamReport
from gateway.http.relay import Relay
from gateway.llm.apis import llama_cpp
from gateway.llm.apis.openai import CODEX_MODELS, MODELS
from gateway.llm.apis.terms import Document, ModelList
from gateway.llm.response import model_lists
from gateway.upstreams.catalogue import Catalogue, Demand, models_of
from gateway.upstreams.health import HealthChecker
from gateway.upstreams.plans import RoutePlan
from gateway.upstreams.queue import FairQueue
from gateway.upstreams.servers import Candidate, Server, Upstream

log = logging.getLogger("keyturn")

DID_NO_WORK = (402, 429, 502, 503, 529)

# One call can use up an account's rate, so it must not be able to move all calls away for long.
_LONGEST_REST = 300.0
_WAIT_HEADERS = ((b"retry-after-ms", 1000), (b"retry-after", 1))
_REFUSE_A_KEY_WITH_400 = ("google", "x-ai")
_TICK = 0.25


class UpstreamManager:
    def __init__(
        self,
        settings: Settings,
        tokens: TokenIssuer,
        clock: Clock,
        worker: int,
        count_overflow: Callable[[str], None],
    ) -> None:
        # Half of each limit, so that a full queue leaves room to accept and read a new call.
        max_calls = max(1, settings.clients.max_connections // 2)
        self.queue = FairQueue(max_calls, settings.llm.max_buffered // 2, count_overflow)
        self._tokens, self._clock, self._worker = tokens, clock, worker
        self._own_key = gateways_own_key()
        self._checkers: dict[Server, HealthChecker] = {}
        self._seen: dict[Server, tuple[bool, object]] = {}  # health and models
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Applies settings. A server that stays keeps its calls, queue, health and models."""
        upstreams = {
            name: Upstream(name, settings, self._worker, self._issue_token)
            for name in settings.upstreams
        }
        earlier = {
            (server.upstream.name, server.address): checker
            for server, checker in self._checkers.items()
        }
        self.close_pools()
        self._checkers = {}
        for name, upstream in upstreams.items():
            for address in upstream.settings.url:
                if checker := earlier.pop((name, address), None):
                    checker.server.join(upstream)
                else:
                    server = Server(upstream, address)
                    checker = HealthChecker(server, self._own_key, self.notice_changes)
                self._checkers[checker.server] = checker
        for gone in earlier.values():
            gone.stop()
        self.catalogue = Catalogue(settings, upstreams)
        fallbacks = [alias for alias in settings.aliases.values() if len(alias) > 1]
        self._in_fallbacks = {target.upstream for alias in fallbacks for target in alias}
        self.notice_changes()
        self.queue.reconsider()

    async def candidates_for(self, demand: Demand) -> Sequence[Candidate]:
        """Finds a call's candidates. Before refusing, probes whether a server gained the model.

        There are none for an alias's entry in the list of models, which the gateway gives itself.
        """
        candidates, model = self.catalogue.candidates_for(demand), demand.model
        if model and (self._is_starting or not candidates):
            checkers = self._checkers_for(demand.plan)
            await _refresh(
                [checker for checker in checkers if _is_new(checker) or not candidates],
                until=lambda: (
                    self.catalogue.is_served_by_name(model)
                    and bool(self.catalogue.candidates_for(demand))
                ),
            )
            candidates = self.catalogue.candidates_for(demand)
        if not candidates:
            raise self.catalogue.refusal_for(demand)
        return () if demand.plan.api.model_entry and candidates[0].model else candidates

    async def merged_list(
        self,
        model_list: ModelList,
        plan: RoutePlan,
        allows: Callable[[str], bool],
        named: Sequence[str],
    ) -> Document:
        """A key has to send the names in its rules, so those in `named` are listed if they work."""
        catalogue = self.catalogue
        checkers = self._checkers_for(plan)
        await _refresh(checkers, model_list)
        listed = [checker for checker in checkers if model_list in checker.lists]
        responses = [_offered(checker.server, checker.lists[model_list]) for checker in listed]
        upstreams = catalogue.upstreams_with_models(plan)
        names = [name for upstream in upstreams for name in models_of(upstream)]
        unlisted = catalogue.live_aliases() if plan.is_open else []
        unlisted += [name for name in named if catalogue.is_known_as(name, plan)]
        responses += [self._entries_of(name, model_list, plan) for name in unlisted]
        names += unlisted
        if not names and checkers and not any(checker.lists for checker in checkers):
            message = "No server has given its list of models. Try again shortly."
            raise Refusal(Code.OVERLOADED, message, cause=checkers[0].server.cause)
        merged = model_lists.merged(model_list, responses, names, allows)
        if model_list is CODEX_MODELS:  # which few servers give
            codex = [entry for entry in merged["models"] if "slug" in entry]
            return await self.merged_list(MODELS, plan, allows, named) | (
                {"models": codex} if codex else {}
            )
        return merged

    async def alias_entry(self, alias: str, model_list: ModelList, plan: RoutePlan) -> Document:
        """The entry that an alias has in the merged list."""
        await _refresh(self._checkers_for(plan), model_list)
        entries = self._entries_of(alias, model_list, plan).get(model_list.listing.entries)
        assert model_list.entry_for is not None
        return entries[alias] if entries else model_list.entry_for(alias)

    def note_response(self, candidate: Candidate, relay: Relay) -> bool:
        """Updates the server's health. Returns whether it did no work, so another may be tried."""
        server, status = candidate.server, relay.response.status
        if status >= 400:
            if status == server.credential_refusal:
                return True
            provider = server.upstream.settings.provider
            if status == 401 or (status == 400 and provider in _REFUSE_A_KEY_WITH_400):
                if server.upstream.uses_an_account and server in self._checkers:
                    self._checkers[server].doubt_credential()
            elif status in DID_NO_WORK and self.catalogue.has_alternatives(server.upstream):
                self._rest_if_asked(candidate, relay)
        elif relay.response.fixed.get(b"server") == llama_cpp.SERVER_NAME and (
            checker := self._checkers.get(server)
        ):
            checker.find_sole_model_if_due()
        if status < 500:
            if (status < 400 or not server.credential_refusal) and server.note_success():
                self.notice_changes()
        elif status not in DID_NO_WORK:
            server.note_server_error()
        elif self.catalogue.has_alternatives(server.upstream):
            server.note_failure(f"it answered {status}")
            self.notice_changes()
        return status in DID_NO_WORK

    def note_error(self, server: Server, cause: str, relay: Relay) -> None:
        if not relay.was_written:
            server.mark_down(cause)
        elif relay.is_request_sent and self.catalogue.has_alternatives(server.upstream):
            server.note_failure(cause)
        self.notice_changes()

    def notice_changes(self) -> None:
        """Call this when a server's health or models may have changed."""
        self._is_starting = any(map(_is_new, self._checkers.values()))
        now = {
            server: (server.is_healthy, (server.models, server.model_lists))
            for server in self._checkers
        }
        if now == self._seen:
            return
        for server in now:
            if server.is_healthy != self._seen.get(server, (True,))[0]:
                _log_health(server)
        self._seen = dict(now)
        self.catalogue.invalidate()
        self.queue.reconsider()

    async def check_health_forever(self) -> None:
        try:
            while True:
                for server, checker in self._checkers.items():
                    if self._is_probed(server) or checker.must_check_credential:
                        checker.probe_if_due()
                    elif not server.is_healthy or self.catalogue.has_alternatives(server.upstream):
                        checker.check_connection_if_due()
                await asyncio.sleep(_TICK)
        finally:
            if probes := [task for checker in self._checkers.values() for task in checker.stop()]:
                await asyncio.wait(probes, timeout=1)

    def report(self) -> list[UpstreamReport]:
        return list(map(_upstream_report, self.catalogue.upstreams.values()))

    def close_idle(self) -> None:
        for server in self._checkers:
            server.pool.close_idle(time.monotonic())

    def close_pools(self) -> None:
        """Calls in flight go on, and their sockets close when they end."""
        for server in self._checkers:
            server.pool.close()

    def _checkers_for(self, plan: RoutePlan) -> list[HealthChecker]:
        return [self._checkers[server] for server in self.catalogue.listed_servers(plan)]

    def _entries_of(
        self, alias: str, model_list: ModelList, plan: RoutePlan
    ) -> model_lists.Entries:
        """An alias is listed with the entries of its first target that has any."""
        for candidate in self.catalogue.serving(alias, plan):
            lists = self._checkers[candidate.server].lists.get(model_list, {})
            if entries := model_lists.renamed(lists, candidate.name or "", alias):
                return entries
        return {}

    def _rest_if_asked(self, candidate: Candidate, relay: Relay) -> None:
        server, seconds = candidate.server, 0.0
        for name, per_second in _WAIT_HEADERS:
            for value in relay.response.values(name, relay.values)[:1]:
                wait = parse_retry_after(value.decode("latin-1"), self._clock()) or 0
                seconds = seconds or min(wait / per_second, _LONGEST_REST)
        if seconds > 0:
            was_resting = server.is_resting(candidate.name)
            server.rest(candidate.name, seconds)
            if not was_resting:  # the calls that wait may now choose otherwise, and again after it
                self.queue.reconsider()
                asyncio.get_running_loop().call_later(seconds + _TICK, self.queue.reconsider)

    def _is_probed(self, server: Server) -> bool:
        """Whether to probe the server. A healthy provider that is only called by name is not."""
        upstream = server.upstream
        if upstream.is_auto or len(upstream.servers) > 1:
            return True
        return self.catalogue.has_alternatives(upstream) and (
            not server.is_healthy
            or upstream.name in self._in_fallbacks
            or upstream.settings.health_path is not None
        )

    def _issue_token(self, key: Key, audience: str) -> bytes:
        return self._tokens.token_for(key, audience, self._clock())


async def _refresh(
    checkers: list[HealthChecker],
    model_list: ModelList | None = None,
    until: Callable[[], bool] = lambda: False,
) -> None:
    probes: dict[asyncio.Task[None], float] = {}
    for checker in checkers:
        probes |= checker.probe_now(model_list)
    while not until():
        now = time.monotonic()
        probes = {task: end for task, end in probes.items() if end > now and not task.done()}
        if not probes:
            return
        timeout = min(probes.values()) - now
        await asyncio.wait(probes, timeout=timeout, return_when=asyncio.FIRST_COMPLETED)


def _is_new(checker: HealthChecker) -> bool:
    return checker.server.upstream.is_auto and not checker.has_probed


def _offered(server: Server, entries: model_lists.Entries) -> model_lists.Entries:
    return {
        field: {name: entry for name, entry in by_name.items() if server.upstream.allows(name)}
        for field, by_name in entries.items()
    }


def _upstream_report(upstream: Upstream) -> UpstreamReport:
    models, servers = [*models_of(upstream), *upstream.patterns], map(_report, upstream.servers)
    return {"name": upstream.name, "models": models, "servers": list(servers)}


def _report(server: Server) -> ServerReport:
    return {
        "url": server.url,
        "healthy": server.is_healthy,
        "checked": server.is_checked,
        "cause": server.cause,
        "in_flight": server.in_flight,
        "queued": server.queued,
        "max_concurrent": server.upstream.slots or None,
    }


def _log_health(server: Server) -> None:
    if server.is_healthy:
        log.info("Upstream %s at %s is back", server.upstream.name, server.url)
    else:
        log.warning("Upstream %s at %s is down: %s", server.upstream.name, server.url, server.cause)
