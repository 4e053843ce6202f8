"""The routes and the upstreams that they lead to. A reload builds a new one, then swaps."""

import time

from gateway.admission.calls import Call
from gateway.config.schema import Settings
from gateway.domain.routes import Route
from gateway.http.memo import Memo
from gateway.llm.apis.table import api_of
from gateway.llm.apis.terms import NO_MODEL, Api
from gateway.llm.presets import route_table
from gateway.proxy.outgoing import Upstream


class Routing:
    def __init__(self, settings: Settings) -> None:
        table = route_table(settings)
        prefixes = [it.prefix for it in settings.upstreams.values() if it.prefix]

        def find(request: tuple[str, str]) -> tuple[Route | None, Api, tuple[str, ...], str]:
            route = table.match(*request)
            if route is not None:
                return route, *api_of(route, *request), route.prefix
            return (
                None,
                NO_MODEL,
                (),
                next((it for it in prefixes if request[1].startswith(it + "/")), ""),
            )

        self._found = Memo(find, lambda request: len(request[1]))
        self._upstreams = {name: Upstream(name, it) for name, it in settings.upstreams.items()}
        self.shortest_timeout = min(
            min(it.response_timeout, it.idle_timeout) for it in settings.upstreams.values()
        )

    def route(self, call: Call) -> Route | None:
        route, call.api, call.in_path, call.prefix = self._found[call.route_method, call.path]
        call.route = route.path if route else "unlisted"
        return route

    def choose(self, call: Call, route: Route) -> Upstream:
        call.upstream = route.upstream
        return self._upstreams[route.upstream]

    def close_idle(self) -> None:
        for upstream in self._upstreams.values():
            upstream.pool.close_idle(time.monotonic())

    def retire(self) -> None:
        """Calls in flight go on, and their sockets close when they end."""
        for upstream in self._upstreams.values():
            upstream.pool.close()
