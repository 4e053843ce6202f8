"""Prometheus metrics. No label holds text that a client chose."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from prometheus_client import CollectorRegistry, Counter, Gauge, Metric, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from gateway.domain.calls import NO_USAGE, CallRecord
from gateway.domain.money import UNIT
from gateway.domain.ports import StoreHealth
from gateway.domain.upstreams import UpstreamReport
from gateway.telemetry.tallies import Counts, Durations, Labels

_CALL_BUCKETS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 600)
_ADMISSION_BUCKETS = (0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.05, 0.25, 1, 5)


def process_registry(stores: Mapping[str, StoreHealth]) -> CollectorRegistry:
    """Makes a registry with the metrics that every Keyturn process reports."""
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    up = Gauge("keyturn_backend_up", "1 while a store answers", ["backend"], registry=registry)

    def watch(backend: str, health: StoreHealth) -> None:
        up.labels(backend).set_function(lambda: bool(health.up))

    for backend, health in stores.items():
        watch(backend, health)
    return registry


def delivery_counter(registry: CollectorRegistry | None) -> Callable[[bool], None]:
    """Returns a function that counts a webhook attempt as delivered or failed."""
    tries = Counter("keyturn_webhook_tries", "Webhook requests", ["outcome"], registry=registry)
    failed, delivered = tries.labels("failed"), tries.labels("delivered")
    return lambda is_delivered: (delivered if is_delivered else failed).inc()


class _ServerGauges(Collector):
    def __init__(self) -> None:
        self.report: Callable[[], Sequence[UpstreamReport]] = list

    def collect(self) -> Iterable[Metric]:
        up, in_flight, depth = (
            GaugeMetricFamily(f"keyturn_{name}", meaning, labels=("upstream", "server"))
            for name, meaning in (
                ("upstream_up", "1 while a server is healthy"),
                ("upstream_in_flight", "Calls that a server is serving"),
                ("queue_depth", "Calls that wait for a slot"),
            )
        )
        for upstream in self.report():
            for server in upstream["servers"]:
                labels = upstream["name"], server["url"]
                up.add_metric(labels, server["healthy"])
                in_flight.add_metric(labels, server["in_flight"])
                depth.add_metric(labels, server["queued"])
        return up, in_flight, depth


class Metrics:
    def __init__(self, registry: CollectorRegistry) -> None:
        def counts(name: str, meaning: str, *labels: str, per: int = 1) -> dict[Labels, int]:
            registry.register(collector := Counts(f"keyturn_{name}", meaning, *labels, per=per))
            return collector.by_labels

        def durations(name: str, meaning: str, bounds: tuple[float, ...]) -> Durations:
            registry.register(collector := Durations(f"keyturn_{name}_seconds", meaning, bounds))
            return collector

        def counter(name: str, meaning: str, *labels: str) -> Counter:
            return Counter(f"keyturn_{name}", meaning, labels, registry=registry)

        def gauge(name: str, meaning: str) -> Gauge:
            return Gauge(f"keyturn_{name}", meaning, registry=registry)

        self._requests = counts("requests", "Requests", "route", "code", "outcome")
        self._lookups = counts("key_lookups", "Key lookups by source", "source")
        for source in ("process", "redis", "sql", "sieve", "stale"):
            self._lookups[source,] = 0  # a series that starts at 0 shows its first rise
        self._tokens = counts("tokens", "Tokens", "route", "kind", "source")
        self._cached = counts("cached_tokens", "Input tokens of a prompt cache", "route", "kind")
        self._cost = counts("cost", "In the currency", "upstream", per=UNIT)
        self._unpriced = counts("unpriced_requests", "Model calls with no price", "upstream")
        self._failed = counts("failed_requests", "Calls that an upstream failed", "upstream")
        self._duration = durations("request_duration", "Whole requests", _CALL_BUCKETS)
        self._first_byte = durations("first_byte", "To the upstream's head", _CALL_BUCKETS)
        self._admission = durations("admission", "To admission", _ADMISSION_BUCKETS)
        self._queue_wait = durations("queue_wait", "Of calls that waited for a slot", _CALL_BUCKETS)
        self._failovers = counts("failovers", "Calls taken on to another server", "upstream")
        self._overflows = counts("overflows", "Calls that waited their max_wait", "upstream")
        registry.register(servers := _ServerGauges())
        self.servers = servers
        self.in_flight = gauge("in_flight", "Requests being served")
        self.connections = gauge("client_connections", "Open client connections")
        self.fallbacks = counter("limiter_fallback", "Calls limited locally while Redis was down")
        self.dropped = counter("records_dropped", "Records that were not kept", "kind")
        for kind in ("history", "history_over_rate"):
            self.count_dropped(kind, 0)

    def count_lookup(self, source: str) -> None:
        self._lookups[source,] += 1

    def count_dropped(self, kind: str, records: int) -> None:
        self.dropped.labels(kind).inc(records)

    def start_series(self, upstreams: Iterable[str]) -> None:
        for name in upstreams:
            for counts in (
                self._failovers,
                self._overflows,
                self._cost,
                self._unpriced,
                self._failed,
            ):
                counts[name,] += 0

    def count_overflow(self, upstream: str) -> None:
        self._overflows[upstream,] += 1

    def count_failover(self, upstream: str) -> None:
        self._failovers[upstream,] += 1

    def record(self, calls: Sequence[CallRecord]) -> None:
        requests, tokens = self._requests, self._tokens
        for call in calls:
            requests[call.route, call.status, call.outcome] += 1
            if call.cost is None or call.is_partly_priced:
                self._unpriced[call.upstream or "",] += 1
            if call.cost:
                self._cost[call.upstream or "",] += call.cost
            if call.result == "failed":
                self._failed[call.upstream or "",] += 1
            if call.queue_seconds is not None:
                self._queue_wait.observe([call.queue_seconds])
            if (usage := call.usage) is not NO_USAGE:
                source = "estimated" if usage.estimated else "reported"
                tokens[call.route, "input", source] += usage.input_tokens
                tokens[call.route, "output", source] += usage.output_tokens
                if usage.cached_tokens or usage.cache_write_tokens:
                    self._cached[call.route, "read"] += usage.cached_tokens
                    self._cached[call.route, "write"] += usage.cache_write_tokens
        self._duration.observe([call.duration_seconds for call in calls])
        self._admission.observe(filter(None, [call.admission_seconds for call in calls]))
        self._first_byte.observe(filter(None, [call.first_byte_seconds for call in calls]))
