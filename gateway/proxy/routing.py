"""The routes, and where each can lead. A reload builds a new one, then swaps."""

from gateway.admission.calls import Call
from gateway.cache import Memo
from gateway.config.schema import Settings
from gateway.domain.routes import Route
from gateway.llm.apis import mcp
from gateway.llm.apis.table import api_of
from gateway.llm.apis.terms import NO_MODEL, Api
from gateway.llm.presets import route_table
from gateway.upstreams.catalogue import Catalogue, RoutePlan

_Found = tuple[Route | None, RoutePlan, Api, tuple[str, ...], str]


class Routing:
    def __init__(self, settings: Settings, catalogue: Catalogue) -> None:
        table = route_table(settings)
        prefixes = [it.prefix for it in settings.upstreams.values() if it.prefix]

        def find(request: tuple[str, str]) -> _Found:
            route = table.match(*request)
            if route is None:
                prefix = next((it for it in prefixes if request[1].startswith(it + "/")), "")
                return None, RoutePlan(), NO_MODEL, (), prefix
            known = api_of(route, *request)
            return route, catalogue.plan_for(route, known), known.api, known.in_path, route.prefix

        self._found = Memo(find, lambda request: len(request[1]))
        self.shortest_timeout = min(
            min(it.response_timeout, it.idle_timeout) for it in settings.upstreams.values()
        )

    def route(self, call: Call, target: str = "") -> tuple[Route | None, RoutePlan]:
        found = self._found[call.route_method, call.path]
        is_unlisted = found[0] is None or found[0].path == "unlisted"
        if is_unlisted and (twin := mcp.twin_of(call.path, target)):
            found = self._found[call.route_method, twin]
        route, plan, call.api, call.in_path, call.prefix = found
        call.route = route.path if route else "unlisted"
        return route, plan
