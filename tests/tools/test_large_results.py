"""Under a rule on tools, a large result is not held, and a large list is held within bounds."""

import asyncio
import json
import random

import pytest
from aiohttp import web

from gateway.llm.mcp.tool_lists import ToolListFilter
from tests.support.stack import bearer
from tests.support.waiting import eventually

CALL = {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "read"}}
TOOLS = [{"name": "read"}, {"name": "drop"}]


def framed(message, is_stream):
    text = json.dumps(message).encode()
    return b"event: message\r\ndata: %b\r\n\r\n" % text if is_stream else text


def filtered(body, is_stream, rng):
    """Returns what passes, and the most that was held."""
    editor, passed, most, at = ToolListFilter("read".__eq__, 2**24, is_stream), b"", 0, 0
    while at < len(body):
        size = rng.choice((1, 2, 3, 20_000)) if len(body) - at > 20_010 else rng.randint(1, 3000)
        passed += editor.edit(body[at : at + size], False) or b""
        most, at = max(most, editor.held_size), at + size
    return passed + editor.edit(b"", True), most


@pytest.mark.parametrize("is_stream", [False, True])
def test_what_is_no_list_passes_unheld_and_a_list_after_it_is_filtered(is_stream):
    rng, bulk = random.Random(1), '"tools": [' * 100_000
    for message in (
        {"id": 1, "result": {"content": [{"text": bulk}]}},
        {"result": {"content": [], "structuredContent": {"tools": [bulk]}}, "id": 1},
        {"method": "notifications/message", "params": {"data": bulk}},
    ):
        body = framed(message, is_stream)
        a_list = framed({"result": {"tools": TOOLS}}, True) * is_stream
        passed, most = filtered(body + a_list, is_stream, rng)
        assert passed.startswith(body)
        assert most < 100_000
        assert (b'"read"' in passed, b'"drop"' in passed) == (is_stream, False)


@pytest.mark.parametrize("is_stream", [False, True])
def test_no_padding_gets_a_list_past_the_filter(is_stream):
    rng, padding = random.Random(2), "x" * 300_000
    for message in (
        {"id": padding, "result": {"tools": TOOLS}},
        {"result": {"_meta": {"a": padding}, "tools": TOOLS}},
        {"result": {"tools": TOOLS, "content": padding}},
        {"result": {"tools": [*TOOLS, {"name": "read", "description": padding}]}},
    ):
        assert b'"drop"' not in filtered(framed(message, is_stream), is_stream, rng)[0]


@pytest.mark.slow
@pytest.mark.parametrize("is_stream", [False, True])
async def test_slow_readers_stay_within_max_buffered(start, upstream, is_stream):
    bulk = "x" * 20 * 2**20
    result = framed({"id": 1, "result": {"content": [{"text": bulk}]}}, is_stream)
    a_list = framed({"result": {"tools": [{"name": "read", "description": bulk}]}}, is_stream)
    content_type = "text/event-stream" if is_stream else "application/json"

    async def respond(request):
        return web.Response(
            body=a_list if "list" in request.query else result, content_type=content_type
        )

    upstream.handler = respond
    stack = await start(llm={"max_buffered": "30MB"})
    key = await stack.new_key(tools=["read"])

    async def unread(query=""):
        """Starts a call, and returns it once its result has begun to come."""
        response = await stack.session.post(
            f"{stack.url}/mcp{query}", json=CALL, headers=bearer(key)
        )
        start = await response.content.readexactly(16)
        return None if b"error" in start else response

    results = await asyncio.gather(*(unread() for _ in range(5)))
    assert all(results)
    first = await unread("?list")
    assert await unread("?list") is None
    assert len(await first.content.read()) > len(bulk)
    for response in results:
        response.close()
    await eventually(stack.is_idle)
    assert (await stack.call(key, "/mcp?list", json=CALL)).status == 200
