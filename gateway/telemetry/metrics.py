"""Prometheus metrics. No label holds text that a client chose."""

from collections.abc import Mapping
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from gateway.domain.calls import NO_USAGE, Call
from gateway.domain.ports import StoreHealth

_CALL_BUCKETS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 600)
_ADMISSION_BUCKETS = (0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.05, 0.25, 1, 5)


def process_registry(stores: Mapping[str, StoreHealth]) -> CollectorRegistry:
    """What every Keyturn process reports."""
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    up = Gauge("keyturn_backend_up", "1 while a store answers", ["backend"], registry=registry)

    def watch(backend: str, health: StoreHealth) -> None:
        up.labels(backend).set_function(lambda: bool(health.up))

    for backend, health in stores.items():
        watch(backend, health)
    return registry


class Metrics:
    def __init__(self, registry: CollectorRegistry) -> None:
        def counter(name: str, meaning: str, *labels: str) -> Counter:
            return Counter(f"keyturn_{name}", meaning, labels, registry=registry)

        def histogram(name: str, meaning: str, buckets: tuple[float, ...]) -> Histogram:
            return Histogram(f"keyturn_{name}", meaning, buckets=buckets, registry=registry)

        def gauge(name: str, meaning: str) -> Gauge:
            return Gauge(f"keyturn_{name}", meaning, registry=registry)

        # `labels` takes a lock and checks its arguments, so its answers are kept.
        self._requests = cache(counter("requests", "Requests", "route", "code", "outcome").labels)
        self._lookups = cache(counter("key_lookups", "Key lookups by source", "source").labels)
        for source in ("process", "redis", "sql", "sieve", "stale"):
            self._lookups(source)  # a series that starts at 0 shows its first rise
        self._tokens = cache(counter("tokens", "Tokens", "route", "kind", "source").labels)
        self._duration = histogram("request_duration_seconds", "Whole requests", _CALL_BUCKETS)
        self._first_byte = histogram("first_byte_seconds", "To the upstream's head", _CALL_BUCKETS)
        self._admission = histogram("admission_seconds", "To admission", _ADMISSION_BUCKETS)
        self.in_flight = gauge("in_flight", "Requests being served")
        self.connections = gauge("client_connections", "Open client connections")
        self.fallbacks = counter("limiter_fallback", "Calls limited locally while Redis was down")
        self.dropped = counter("records_dropped", "Records lost to a full buffer", "kind")

    def count_lookup(self, source: str) -> None:
        self._lookups(source).inc()

    def record(self, call: Call) -> None:
        self._requests(call.route, call.status, call.outcome).inc()
        self._duration.observe(call.duration_seconds)
        if call.usage is not NO_USAGE:
            source = "estimated" if call.usage.estimated else "reported"
            self._tokens(call.route, "input", source).inc(call.usage.input_tokens)
            self._tokens(call.route, "output", source).inc(call.usage.output_tokens)
        if call.admission_seconds is not None:
            self._admission.observe(call.admission_seconds)
        if call.first_byte_seconds is not None:
            self._first_byte.observe(call.first_byte_seconds)
