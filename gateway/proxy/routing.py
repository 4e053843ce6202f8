"""The route stage. A reload builds a new table, and then swaps it in."""

from gateway.cache import Memo
from gateway.config.schema import Settings
from gateway.domain.calls import RequestInfo
from gateway.llm.apis import mcp
from gateway.llm.apis.table import api_of
from gateway.llm.presets import route_table
from gateway.upstreams.catalogue import Catalogue
from gateway.upstreams.plans import RoutePlan

_UNLISTED = "unlisted"


class Router:
    def __init__(self, settings: Settings, catalogue: Catalogue) -> None:
        self.configure(settings, catalogue)

    def configure(self, settings: Settings, catalogue: Catalogue) -> None:
        table, upstreams = route_table(settings), settings.upstreams.values()
        prefixes = [upstream.prefix for upstream in upstreams if upstream.prefix]

        def find(request: tuple[str, str]) -> RoutePlan:
            method, path = request
            if route := table.match(method, path):
                return catalogue.plan_for(route, path, api_of(route, method, path))
            prefix = next((prefix for prefix in prefixes if path.startswith(prefix + "/")), "")
            return RoutePlan(_UNLISTED, prefix=prefix)

        self._plans = Memo(find, lambda request: len(request[1]))
        self.shortest_timeout = min(min(u.response_timeout, u.idle_timeout) for u in upstreams)

    def route(self, request: RequestInfo) -> RoutePlan:
        plan = self._plans[request.route_method, request.path]
        if plan.label == _UNLISTED and (twin := mcp.twin_of(request.path, request.target)):
            return self._plans[request.route_method, twin]
        return plan
