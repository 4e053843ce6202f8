"""One span for each sampled call. The SDK exports them from a thread, and drops what it cannot."""

import asyncio
import random
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from gateway.config.schema import TracingSettings, UpstreamSettings
from gateway.domain.calls import CallRecord, RequestInfo
from gateway.domain.errors import SetupError
from gateway.telemetry import span_attributes

_EXPORT_SECONDS = 3
_PATH = "/v1/traces"
_NOT_INSTALLED = "tracing: it needs an extra. Run pip install 'keyturn[otel]'."


class Trace(NamedTuple):
    span: Any
    traceparent: bytes  # for the upstream


class Tracing:
    def __init__(
        self, settings: TracingSettings, upstreams: Mapping[str, UpstreamSettings]
    ) -> None:
        try:  # only here, since the SDK is an extra and takes memory
            from opentelemetry import trace
            from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
            from opentelemetry.sdk.resources import OTELResourceDetector, Resource
            from opentelemetry.sdk.trace import TracerProvider, sampling
            from opentelemetry.sdk.trace.export import BatchSpanProcessor
            from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator
        except ImportError:
            raise SetupError(_NOT_INSTALLED) from None
        url = settings.endpoint.get_secret_value().rstrip("/").removesuffix(_PATH) + _PATH
        # What is passed to `create` would win over OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES.
        name = OTELResourceDetector().detect().attributes.get("service.name") or "keyturn"
        resource = Resource.create({"service.name": name})
        self._provider = TracerProvider(sampling.DEFAULT_ON, resource, shutdown_on_exit=False)
        exporter = OTLPSpanExporter(url, timeout=_EXPORT_SECONDS)
        self._provider.add_span_processor(BatchSpanProcessor(exporter, schedule_delay_millis=1000))
        self._tracer, self._trace = self._provider.get_tracer("keyturn"), trace
        self._propagator, self._ratio = TraceContextTextMapPropagator(), settings.sample_ratio
        self.upstreams = upstreams  # replaced at a reload

    def begin(self, request: RequestInfo, scheme: bytes, traceparent: bytes) -> Trace | None:
        """Starts a span if the call is sampled. A caller's sampling decision wins."""
        if not traceparent and random.random() >= self._ratio:
            return None
        parent = self._propagator.extract({"traceparent": traceparent.decode("latin-1")})
        span = self._tracer.start_span(request.method, parent, self._trace.SpanKind.SERVER)
        if not span.is_recording():
            return None
        span.set_attributes(
            span_attributes.of_request(request.method, scheme.decode("latin-1"), request.target)
        )
        ids = span.get_span_context()
        return Trace(span, b"00-%032x-%016x-01" % (ids.trace_id, ids.span_id))

    def record(self, calls: Iterable[CallRecord]) -> None:
        for call in calls:
            if (span := call.span) is not None:
                upstream = self.upstreams.get(call.upstream or "")
                span.update_name(span_attributes.span_name(call))
                span.set_attributes(
                    span_attributes.of_call(call, upstream.provider if upstream else None)
                )
                if span_attributes.is_error(call):
                    span.set_status(self._trace.StatusCode.ERROR, call.outcome)
                span.end()

    async def close(self) -> None:
        await asyncio.to_thread(self._provider.shutdown)
