"""One span for each sampled call. The SDK exports them from a thread, and drops what it cannot."""

import asyncio
import random
from collections.abc import Iterable
from typing import Any, NamedTuple

from gateway.config.schema import TracingSettings
from gateway.domain.calls import NO_USAGE, CallRecord
from gateway.domain.errors import SetupError
from gateway.telemetry.usage_buffer import PLAUSIBLE_NAME

_EXPORT_SECONDS = 3
_PATH = "/v1/traces"
_NOT_INSTALLED = "tracing: it needs an extra. Run pip install 'keyturn[otel]'."
_OPERATIONS = {
    "embed": "embeddings",
    "generatecontent": "generate_content",
    **dict.fromkeys(("chat", "messages", "responses"), "chat"),
    **dict.fromkeys(("completion", "generate"), "text_completion"),
}


class Trace(NamedTuple):
    span: Any
    traceparent: bytes  # for the upstream


class Tracing:
    def __init__(self, settings: TracingSettings) -> None:
        try:  # only here, since the SDK is an extra and takes memory
            from opentelemetry import trace
            from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
            from opentelemetry.sdk.resources import Resource
            from opentelemetry.sdk.trace import TracerProvider, sampling
            from opentelemetry.sdk.trace.export import BatchSpanProcessor
            from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator
        except ImportError:
            raise SetupError(_NOT_INSTALLED) from None
        url = settings.endpoint.get_secret_value().rstrip("/").removesuffix(_PATH) + _PATH
        resource = Resource.create({"service.name": "keyturn"})
        self._provider = TracerProvider(sampling.DEFAULT_ON, resource, shutdown_on_exit=False)
        exporter = OTLPSpanExporter(url, timeout=_EXPORT_SECONDS)
        self._provider.add_span_processor(BatchSpanProcessor(exporter, schedule_delay_millis=1000))
        self._tracer, self._trace = self._provider.get_tracer("keyturn"), trace
        self._propagator, self._ratio = TraceContextTextMapPropagator(), settings.sample_ratio

    def begin(self, method: str, traceparent: bytes) -> Trace | None:
        """Starts a span if the call is sampled. A caller's sampling decision wins."""
        if not traceparent and random.random() >= self._ratio:
            return None
        parent = self._propagator.extract({"traceparent": traceparent.decode("latin-1")})
        span = self._tracer.start_span(method, parent, self._trace.SpanKind.SERVER)
        if not span.is_recording():
            return None
        ids = span.get_span_context()
        return Trace(span, b"00-%032x-%016x-01" % (ids.trace_id, ids.span_id))

    def record(self, calls: Iterable[CallRecord]) -> None:
        for call in calls:
            if (span := call.span) is not None:
                span.update_name(f"{call.method} {call.route}")
                span.set_attributes(_attributes(call))
                if call.status >= 500:
                    span.set_status(self._trace.StatusCode.ERROR, call.outcome)
                span.end()

    async def close(self) -> None:
        await asyncio.to_thread(self._provider.shutdown)


def _attributes(call: CallRecord) -> dict[str, Any]:
    """A span's attributes. A client's text appears only as a plausible model or tool name."""
    usage = None if call.usage is NO_USAGE else call.usage
    operations = (name for word, name in _OPERATIONS.items() if word in call.route.lower())
    attributes = {
        "http.request.method": call.method,
        "http.route": call.route,
        "http.response.status_code": call.status or None,
        "gen_ai.operation.name": "execute_tool" if call.tool else usage and next(operations, None),
        "gen_ai.request.model": call.model if PLAUSIBLE_NAME.fullmatch(call.model or "") else None,
        "gen_ai.tool.name": call.tool if PLAUSIBLE_NAME.fullmatch(call.tool) else None,
        "gen_ai.usage.input_tokens": usage and usage.input_tokens,
        "gen_ai.usage.output_tokens": usage and usage.output_tokens,
        "keyturn.request_id": call.id,
        "keyturn.key_id": call.key and call.key.id,
        "keyturn.upstream": call.upstream,
        "keyturn.outcome": call.outcome,
    }
    return {name: value for name, value in attributes.items() if value is not None}
