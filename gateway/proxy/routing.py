"""The routes and the upstreams that they lead to. A reload builds a new one, then swaps."""

from gateway.config.schema import Settings
from gateway.llm.presets import route_table
from gateway.proxy.outgoing import Upstream


class Routing:
    def __init__(self, settings: Settings) -> None:
        self.routes = route_table(settings)
        self.upstreams = {name: Upstream(name, it) for name, it in settings.upstreams.items()}
        self.shortest_timeout = min(
            min(it.response_timeout, it.idle_timeout) for it in settings.upstreams.values()
        )

    def close_idle(self, now: float) -> None:
        for upstream in self.upstreams.values():
            upstream.pool.close_idle(now)

    def retire(self) -> None:
        """Calls in flight go on, and their sockets close when they end."""
        for upstream in self.upstreams.values():
            upstream.pool.close()
