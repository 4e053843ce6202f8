"""The MCP SDK is both the client and the server."""

from contextlib import asynccontextmanager

import httpx2
import mcp
import pytest
from mcp.client.sse import sse_client
from mcp.client.streamable_http import streamable_http_client
from mcp.server.mcpserver import MCPServer
from starlette.applications import Starlette
from starlette.routing import Mount

from tests.support.asgi import served

TRANSPORTS = ["streamable", "sessions", "json", "sse"]


def app_for(transport, called):
    server = MCPServer("files")
    for name in ("read_file", "read_folder", "delete_file"):
        server.add_tool(lambda name=name: called.append(name) or "done", name=name)
    if transport == "sse":
        return server.sse_app()
    return server.streamable_http_app(json_response=transport == "json")


@asynccontextmanager
async def connected(stack, key, transport, prefix=""):
    headers = {"Authorization": f"Bearer {key['secret']}"}
    async with httpx2.AsyncClient(headers=headers, timeout=30) as http:
        if transport == "sse":
            streams = sse_client(stack.url + prefix + "/sse", headers)
        else:
            streams = streamable_http_client(stack.url + "/mcp", http_client=http)
        options = {} if transport == "streamable" else {"mode": "legacy"}
        async with mcp.Client(streams, read_timeout_seconds=20, **options) as client:
            yield client


@pytest.mark.parametrize("transport", TRANSPORTS)
async def test_a_key_sees_and_calls_only_its_tools(start, transport):
    called = []
    async with served(app_for(transport, called)) as url:
        stack = await start(upstreams={"default": {"url": url}})
        key = await stack.new_key(scopes=["mcp"], tools=["read_*"])
        async with connected(stack, key, transport) as client:
            listed = [tool.name for tool in (await client.list_tools()).tools]
            with pytest.raises(mcp.MCPError, match="delete_file"):
                await client.call_tool("delete_file")
            assert not (await client.call_tool("read_file")).is_error  # the session lives on
        await stack.stop()
    assert listed == ["read_file", "read_folder"]
    assert called == ["read_file"]


@pytest.mark.parametrize("transport", TRANSPORTS)
async def test_a_key_with_no_rule_has_them_all(start, transport):
    called = []
    async with served(app_for(transport, called)) as url:
        stack = await start(upstreams={"default": {"url": url}})
        async with connected(stack, await stack.new_key(scopes=["mcp"]), transport) as client:
            assert len((await client.list_tools()).tools) == 3
            await client.call_tool("delete_file")
        await stack.stop()
    assert called == ["delete_file"]


@pytest.mark.parametrize("tools", [None, ["read_*"]])
@pytest.mark.parametrize("base", ["", "/base"])
async def test_the_older_transport_works_under_a_prefix(start, upstream, tools, base):
    called = []
    app = Starlette(routes=[Mount(base, app_for("sse", called))])
    async with served(app) as url:
        files = {"url": url + base, "prefix": "/files"}
        stack = await start(upstreams={"default": {"url": upstream.url}, "files": files})
        key = await stack.new_key(scopes=["mcp"], tools=tools)
        async with connected(stack, key, "sse", "/files") as client:
            await client.call_tool("read_file")
        await stack.stop()
    assert (called, upstream.received) == (["read_file"], [])
