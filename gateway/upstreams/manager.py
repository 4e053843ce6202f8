"""All of a gateway's upstreams, through every reload."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence

from gateway.admission.calls import Call
from gateway.auth.tokens import TokenIssuer, gateways_own_key
from gateway.config.schema import Settings
from gateway.domain.errors import Code, Refusal
from gateway.domain.times import Clock
from gateway.domain.upstreams import ServerReport, UpstreamReport
from gateway.http.relay import Relay
from gateway.llm.apis.terms import Document, ModelList
from gateway.llm.response import model_lists
from gateway.upstreams.catalogue import Catalogue, Reach, models_of
from gateway.upstreams.health import Watch
from gateway.upstreams.queue import FairQueue
from gateway.upstreams.servers import Option, Server, Upstream

log = logging.getLogger("keyturn")

DID_NO_WORK = (429, 502, 503, 529)

_TICK = 0.25


class Roster:
    def __init__(self, settings: Settings, tokens: TokenIssuer, clock: Clock, worker: int) -> None:
        # Half of each, so that a full queue leaves room for a newcomer to get in and be read.
        self.queue = FairQueue(
            max(1, settings.clients.max_connections // 2), settings.llm.max_buffered // 2
        )
        self._tokens, self._clock, self._worker = tokens, clock, worker
        self._own_key = gateways_own_key()
        self._watches: dict[Server, Watch] = {}
        self._seen: dict[Server, tuple[bool, object]] = {}  # health and models
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """A server that stays keeps its calls, its line, its health and its models."""
        upstreams = {name: Upstream(name, settings, self._worker) for name in settings.upstreams}
        earlier = {(it.upstream.name, it.address): watch for it, watch in self._watches.items()}
        self.close_pools()
        self._watches = {}
        for name, upstream in upstreams.items():
            for address in upstream.settings.url:
                if watch := earlier.pop((name, address), None):
                    watch.server.join(upstream)
                else:
                    watch = Watch(Server(upstream, address), self._credential, self.notice_changes)
                self._watches[watch.server] = watch
        for gone in earlier.values():
            gone.stop()
        self.catalogue = Catalogue(settings, upstreams)
        fallbacks = [alias for alias in settings.aliases.values() if len(alias) > 1]
        self._in_fallbacks = {it.upstream for alias in fallbacks for it in alias}
        self.notice_changes()
        self.queue.send_all_back()

    def options_for(self, call: Call, reach: Reach) -> Sequence[Option]:
        """Nothing if `look_for` has to decide."""
        if self._is_starting and reach.by_model and call.chosen_by:
            return ()
        return self.catalogue.options_for(call, reach)

    async def look_for(self, call: Call, reach: Reach) -> Sequence[Option]:
        """A server may have gained the model since it was last asked."""
        if model := call.chosen_by:
            is_unknown = not self.catalogue.options_for(call, reach)
            watches = [self._watches[it] for it in self.catalogue.listed_servers(reach)]
            await _refresh(
                [it for it in watches if is_unknown or _is_new(it)],
                until=lambda: (
                    self.catalogue.is_claimed_by_name(model)
                    and bool(self.catalogue.options_for(call, reach))
                ),
            )
        if options := self.catalogue.options_for(call, reach):
            return options
        raise self.catalogue.refusal_for(call, reach)

    async def merged_list(
        self, form: ModelList, reach: Reach, allows: Callable[[str], bool]
    ) -> Document:
        catalogue = self.catalogue
        watches = [self._watches[it] for it in catalogue.listed_servers(reach)]
        await _refresh(watches, form)
        answers = [
            {field: _offered(it.server.upstream, some) for field, some in it.lists[form].items()}
            for it in watches
            if form in it.lists
        ]
        names = [name for it in catalogue.serving(reach) for name in models_of(it)]
        names += catalogue.live_aliases() if reach.is_open else []
        if not names and watches and not any(it.lists for it in watches):
            message = "No server has given its list of models. Try again shortly."
            raise Refusal(Code.OVERLOADED, message, cause=watches[0].server.cause)
        return model_lists.merged(form, answers, names, allows)

    def note_answer(self, server: Server, status: int) -> None:
        if status < 500:
            if server.answered_a_call():
                self.notice_changes()
        elif status not in DID_NO_WORK:
            server.gave_an_error()
        elif self.catalogue.has_rivals(server.upstream):
            server.failed_a_call(f"it answered {status}")
            self.notice_changes()

    def note_fault(self, server: Server, cause: str, relay: Relay) -> None:
        if not relay.was_written:
            server.was_unreachable(cause)
        elif relay.is_request_sent and self.catalogue.has_rivals(server.upstream):
            server.failed_a_call(cause)
        self.notice_changes()

    def notice_changes(self) -> None:
        """Call this when a server's health or models may have changed."""
        self._is_starting = any(map(_is_new, self._watches.values()))
        now = {it: (it.is_healthy, (it.models, it.forms)) for it in self._watches}
        if now == self._seen:
            return
        for server in now:
            if server.is_healthy != self._seen.get(server, (True,))[0]:
                _log_health(server)
        self._seen = dict(now)
        self.catalogue.forget()
        self.queue.send_all_back()

    async def watch_forever(self) -> None:
        try:
            while True:
                for server, watch in self._watches.items():
                    if self._is_watched(server):
                        watch.look_if_due()
                    elif not server.is_healthy:
                        watch.knock()
                await asyncio.sleep(_TICK)
        finally:
            if looks := [task for it in self._watches.values() for task in it.stop()]:
                await asyncio.wait(looks, timeout=1)

    def report(self) -> list[UpstreamReport]:
        return [
            {
                "name": name,
                "models": [*models_of(it), *it.patterns],
                "servers": list(map(_report, it.servers)),
            }
            for name, it in self.catalogue.upstreams.items()
        ]

    def close_idle(self) -> None:
        for server in self._watches:
            server.pool.close_idle(time.monotonic())

    def close_pools(self) -> None:
        """Calls in flight go on, and their sockets close when they end."""
        for server in self._watches:
            server.pool.close()

    def _is_watched(self, server: Server) -> bool:
        """A provider that is only ever called by name is left alone while it works."""
        upstream = server.upstream
        if upstream.is_auto or len(upstream.servers) > 1:
            return True
        return self.catalogue.has_rivals(upstream) and (
            not server.is_healthy
            or upstream.name in self._in_fallbacks
            or upstream.settings.health_path is not None
        )

    def _credential(self, upstream: Upstream) -> bytes:
        return upstream.credential_for(self._own_key, self._tokens, self._clock())


async def _refresh(
    watches: list[Watch], form: ModelList | None = None, until: Callable[[], bool] = lambda: False
) -> None:
    looks = {task: end for it in watches for task, end in it.look_now(form).items()}
    while not until():
        now = time.monotonic()
        looks = {task: end for task, end in looks.items() if end > now and not task.done()}
        if not looks:
            return
        patience = min(looks.values()) - now
        await asyncio.wait(looks, timeout=patience, return_when=asyncio.FIRST_COMPLETED)


def _is_new(watch: Watch) -> bool:
    return watch.server.upstream.is_auto and not watch.has_looked


def _offered(upstream: Upstream, entries: dict[str, Document]) -> dict[str, Document]:
    allowed = upstream.allowed
    return {name: it for name, it in entries.items() if allowed is None or name in allowed}


def _report(server: Server) -> ServerReport:
    return {
        "url": server.url,
        "healthy": server.is_healthy,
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
