"""The vendors' SDKs, given nothing but the gateway's address and a key."""

import asyncio
import uuid

import anthropic
import httpx2
import mcp
import ollama
import openai
import pytest
from mcp.client.sse import sse_client
from mcp.client.streamable_http import streamable_http_client
from mcp.server.mcpserver import Context, MCPServer

from tests.support.asgi import served
from tests.support.llm_responses import MODELS, TEXT
from tests.support.stack import HELLO, bearer


async def test_openai(stack, key, upstream):
    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=key["secret"]) as client:
        assert [model.id async for model in client.models.list()] == MODELS
        assert (await client.responses.create(model="m", input="Hi")).output_text == TEXT
        events = await client.responses.create(model="m", input="Hi", stream=True)
        assert "".join([getattr(event, "delta", "") async for event in events]) == TEXT
        audio = bytes(range(256)) * 4000
        await client.audio.transcriptions.create(model="m", file=("a.wav", audio))
        assert audio in upstream.last.body
        with pytest.raises(openai.PermissionDeniedError) as error:
            await client.files.list()
    assert (error.value.code, error.value.type) == ("scope_denied", "permission_error")
    assert uuid.UUID(error.value.request_id).version == 4


async def test_anthropic(stack, key):
    async with anthropic.AsyncAnthropic(base_url=stack.url, api_key=key["secret"]) as client:
        assert (await client.messages.create(**HELLO, max_tokens=9)).content[0].text == TEXT
        async with client.messages.stream(**HELLO, max_tokens=9) as stream:
            assert await stream.get_final_text() == TEXT
        with pytest.raises(anthropic.AuthenticationError) as error:
            await client.with_options(api_key="wrong").messages.create(**HELLO, max_tokens=9)
    assert error.value.body["error"]["type"] == "authentication_error"
    assert uuid.UUID(error.value.request_id).version == 4


async def test_ollama(stack, key):
    async with ollama.AsyncClient(stack.url, headers=bearer(key)) as client:
        assert (await client.chat(**HELLO)).message.content == TEXT
        assert (
            "".join(
                [part.message.content async for part in await client.chat(**HELLO, stream=True)]
            )
            == TEXT
        )
        assert [model.model for model in (await client.list()).models] == MODELS
        with pytest.raises(ollama.ResponseError) as error:
            await client.pull("llama3")
    assert (error.value.status_code, error.value.error) == (
        403,
        "This call needs the scope 'write:manage'. Use a key that has it.",
    )


@pytest.mark.parametrize("transport", ["streamable", "streamable with sessions", "sse"])
async def test_mcp(start, transport):
    server, progress_seen = MCPServer("tools"), asyncio.Event()

    @server.tool()
    async def add(a: int, b: int, ctx: Context) -> int:
        await ctx.report_progress(1, 2)
        await asyncio.wait_for(progress_seen.wait(), 20)  # so it must have been streamed
        return a + b

    async def on_progress(*_):
        progress_seen.set()

    async with served(
        server.sse_app() if transport == "sse" else server.streamable_http_app()
    ) as url:
        stack = await start(upstreams={"default": {"url": url}})
        headers = {"apikey": (await stack.new_key(scopes=["mcp"]))["secret"]}
        async with httpx2.AsyncClient(headers=headers, timeout=30) as http:
            if transport == "sse":
                streams = sse_client(stack.url + "/sse", headers)
            else:
                streams = streamable_http_client(stack.url + "/mcp", http_client=http)
            options = {} if transport == "streamable" else {"mode": "legacy"}
            async with mcp.Client(streams, **options) as client:
                assert [tool.name for tool in (await client.list_tools()).tools] == ["add"]
                result = await client.call_tool(
                    "add", {"a": 2, "b": 3}, progress_callback=on_progress
                )
        await stack.stop()
    assert result.structured_content == {"result": 5}
