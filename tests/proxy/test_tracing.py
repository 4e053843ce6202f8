"""Spans, as a receiver of OTLP over HTTP gets them."""

import asyncio

import pytest
from aiohttp import ClientPayloadError, web
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from opentelemetry.proto.trace.v1.trace_pb2 import Status

from gateway.domain.calls import CallRecord
from gateway.telemetry import span_attributes
from tests.support.llm_responses import INPUT, OUTPUT, TEXT
from tests.support.stack import CHAT, HELLO, bearer
from tests.support.waiting import eventually

TRACE, PARENT = "ab" * 16, "cd" * 8


def attributes_of(message):
    return {
        attribute.key: attribute.value.string_value or attribute.value.int_value
        for attribute in message.attributes
    }


@pytest.fixture
async def collector(aiohttp_server):
    async def take(request):
        server.bodies.append(body := await request.read())
        await server.responding.wait()
        for resource in ExportTraceServiceRequest.FromString(body).resource_spans:
            server.resource = attributes_of(resource.resource)
            server.spans += [span for scope in resource.scope_spans for span in scope.spans]
        server.spans.sort(key=lambda span: span.start_time_unix_nano)
        return web.Response(content_type="application/x-protobuf")

    app = web.Application()
    app.router.add_post("/v1/traces", take)
    server = await aiohttp_server(app)
    server.bodies, server.spans, server.responding = [], [], asyncio.Event()
    server.responding.set()
    return server


async def test_a_call_continues_its_trace_and_tells_no_secret(start, collector, upstream):
    stack = await start(tracing={"endpoint": str(collector.make_url(""))})
    key = await stack.new_key()
    await stack.call(key, headers={"traceparent": f"00-{TRACE}-{PARENT}-01"})
    await stack.stop()
    [span] = collector.spans
    facts = attributes_of(span)
    assert (span.trace_id.hex(), span.parent_span_id.hex()) == (TRACE, PARENT)
    assert upstream.last.headers.getall("traceparent") == [f"00-{TRACE}-{span.span_id.hex()}-01"]
    assert {name: value for name, value in facts.items() if name.startswith("gen_ai")} == {
        "gen_ai.operation.name": "chat",
        "gen_ai.provider.name": "openai",
        "gen_ai.request.model": "qwen-7b",
        "gen_ai.usage.input_tokens": INPUT,
        "gen_ai.usage.output_tokens": OUTPUT,
    }
    assert not any(text.encode() in collector.bodies[0] for text in (key["secret"], TEXT))


async def test_a_call_that_is_not_sampled_passes_as_it_came(start, collector, upstream):
    stack = await start(tracing={"endpoint": str(collector.make_url("")), "sample_ratio": 0})
    key, unsampled = await stack.new_key(), f"00-{TRACE}-{PARENT}-00"
    await stack.call(key)
    await stack.call(key, headers={"traceparent": unsampled})
    await stack.stop()
    assert [request.headers.get("traceparent") for request in upstream.received] == [
        None,
        unsampled,
    ]
    assert collector.spans == []


async def test_calls_go_on_while_the_collector_hangs(start, collector):
    stack = await start(tracing={"endpoint": str(collector.make_url(""))})
    key = await stack.new_key()
    collector.responding.clear()
    await stack.call(key)
    await eventually(lambda: collector.bodies)
    assert (await stack.verdict(key), collector.spans) == (200, [])
    collector.responding.set()
    await stack.stop()


@pytest.mark.parametrize(
    ("service", "attributes", "name"),
    [("", "", "keyturn"), ("", ",service.name=b", "b"), ("a", ",service.name=b", "a")],
)
async def test_the_standard_variables_describe_the_service(
    start, collector, monkeypatch, service, attributes, name
):
    monkeypatch.setenv("OTEL_SERVICE_NAME", service)
    monkeypatch.setenv("OTEL_RESOURCE_ATTRIBUTES", "team=ml" + attributes)
    stack = await start(tracing={"endpoint": str(collector.make_url(""))})
    await stack.call(None)
    await stack.stop()
    assert (collector.resource["service.name"], collector.resource["team"]) == (name, "ml")


async def test_a_span_has_the_requests_url_with_no_secret(start, collector):
    tracing = {"endpoint": str(collector.make_url(""))}
    stack = await start(tracing=tracing, trusted_proxies=["127.0.0.1"])
    secret = (await stack.new_key())["secret"]
    await stack.call(secret, CHAT, headers={"X-Forwarded-Proto": "https"})
    await stack.call(secret, f"/{secret}?a={secret}&{secret}", "PROPFIND")
    await stack.stop()
    names = ("http.request.method", "http.route", "url.scheme", "url.path", "url.query")
    assert [(span.name, *map(attributes_of(span).get, names)) for span in collector.spans] == [
        (f"POST {CHAT}", "POST", CHAT, "https", CHAT, None),
        ("HTTP", "_OTHER", None, "http", "/[hidden]", "a=REDACTED"),
    ]
    assert secret.encode() not in b"".join(collector.bodies)


async def test_a_failure_has_its_type_and_still_names_its_operation(start, collector, upstream):
    async def fail(request):
        if status := int(request.query["status"]):
            return web.json_response({"error": {"message": "No."}}, status=status)
        await (response := web.StreamResponse()).prepare(request)
        await response.write(b"half")
        await upstream.release.wait()
        request.transport.close()
        return response

    stack = await start(tracing={"endpoint": str(collector.make_url(""))})
    key, upstream.handler = await stack.new_key(), fail
    for status in (500, 400):
        await stack.call(key, f"{CHAT}?status={status}")
    await stack.call(None)
    stream = await stack.session.post(
        f"{stack.url}{CHAT}?status=0", headers=bearer(key), json=HELLO
    )
    upstream.release.set()
    with pytest.raises(ClientPayloadError):
        await stream.read()
    await eventually(stack.is_idle)
    await stack.stop()
    names = ("error.type", "gen_ai.operation.name", "gen_ai.provider.name")
    spans = [(span.status.code, *map(attributes_of(span).get, names)) for span in collector.spans]
    assert spans == [
        (Status.STATUS_CODE_ERROR, "500", "chat", "openai"),
        (Status.STATUS_CODE_UNSET, "400", "chat", "openai"),
        (Status.STATUS_CODE_UNSET, None, "chat", "openai"),
        (Status.STATUS_CODE_ERROR, "upstream_failed", "chat", "openai"),
    ]


@pytest.mark.slow
async def test_the_provider_has_the_conventions_name(start, collector, upstream):
    stack = await start(tracing={"endpoint": str(collector.make_url(""))})
    key = await stack.new_key()
    for path in ("/v1/messages", "/v1beta/models/m:generateContent", "/v2/chat"):
        await stack.call(key, path)
    await stack.call(key, "/v1/models", "GET")
    await eventually(lambda: len(collector.spans) == 4)
    for count, provider in enumerate(("mistral", "x-ai", "groq"), 4):
        stack.reload(upstreams={"default": {"url": upstream.url, "provider": provider}})
        await stack.call(key)
        await eventually(lambda count=count: len(collector.spans) > count)
    names = [attributes_of(span).get("gen_ai.provider.name") for span in collector.spans]
    assert names == ["anthropic", "gcp.gemini", "cohere", None, "mistral_ai", "x_ai", "groq"]


def test_a_known_host_tells_the_provider_better_than_the_setting():
    call = CallRecord("id", 0, runs_model=True, server="https://eu-aiplatform.googleapis.com/v1")
    assert span_attributes.of_call(call, "google")["gen_ai.provider.name"] == "gcp.vertex_ai"
