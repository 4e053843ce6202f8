"""Spans, as a receiver of OTLP over HTTP gets them."""

import asyncio

import pytest
from aiohttp import web
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest

from tests.support.llm_responses import INPUT, OUTPUT, TEXT
from tests.support.waiting import eventually

TRACE, PARENT = "ab" * 16, "cd" * 8


@pytest.fixture
async def collector(aiohttp_server):
    async def take(request):
        server.bodies.append(body := await request.read())
        await server.responding.wait()
        for resource in ExportTraceServiceRequest.FromString(body).resource_spans:
            server.spans += [span for scope in resource.scope_spans for span in scope.spans]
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
    facts = {
        attribute.key: attribute.value.string_value or attribute.value.int_value
        for attribute in span.attributes
    }
    assert (span.trace_id.hex(), span.parent_span_id.hex()) == (TRACE, PARENT)
    assert upstream.last.headers.getall("traceparent") == [f"00-{TRACE}-{span.span_id.hex()}-01"]
    assert {name: value for name, value in facts.items() if name.startswith("gen_ai")} == {
        "gen_ai.operation.name": "chat",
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
