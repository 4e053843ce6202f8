"""A real process stays in flat memory, whatever passes through it and however slowly."""

import asyncio
from contextlib import suppress

import pytest

from tests.support.wire import request_bytes

pytestmark = pytest.mark.slow

BLOCK = bytes(range(256)) * 4096
BLOCKS = 1024
ALLOWED_GROWTH = 20 * 2**20


async def pour(wire):
    for _ in range(BLOCKS):
        await wire.send(BLOCK)


async def sip(wire, server):
    """Reads the gigabyte with long pauses. Returns the most that the gateway held meanwhile."""
    peak = 0
    for number in range(BLOCKS):
        if number % 256 == 0:
            await asyncio.sleep(0.5)
        if number % 8 == 0:
            peak = max(peak, server.resident_bytes)
        assert await wire.reader.readexactly(len(BLOCK)) == BLOCK
    return peak


@pytest.mark.parametrize("direction", ["up", "down"])
async def test_a_gigabyte_to_a_slow_reader_adds_little_memory(
    direction, spawn, store_variables, raw_upstream, connect, record_property
):
    server = await spawn("up", "--upstream", raw_upstream.url, env=store_variables).ready()
    key, length = await server.new_key(), f"Content-Length: {len(BLOCK) * BLOCKS}"
    raw_upstream.response = b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n"
    assert await server.verdict(key) == 204
    before, far_end = server.resident_bytes, asyncio.Queue()

    async def script(wire):
        await wire.read_until(b"\r\n\r\n")
        far_end.put_nowait(wire)
        await asyncio.Event().wait()

    raw_upstream.script = script
    headers = [length] if direction == "up" else ["Content-Length: 0"]
    client = await connect(server, request_bytes(key, "/v1/chat/completions", "POST", headers))
    source, sink = client, await far_end.get()
    if direction == "down":
        source, sink = sink, source
        await source.send(
            f"HTTP/1.1 200 OK\r\nContent-Type: application/json\r\n{length}\r\n\r\n".encode()
        )
        await sink.read_until(b"\r\n\r\n")
    _, peak = await asyncio.gather(pour(source), sip(sink, server))
    record_property("growth_mb", (peak - before) / 2**20)
    assert peak - before < ALLOWED_GROWTH


async def flood(wire, request):
    """Sends until the gateway stops reading, or hangs up."""
    with suppress(TimeoutError, ConnectionError):
        for _ in range(1000):
            await asyncio.wait_for(wire.send(request * (2**17 // len(request))), 1)


@pytest.mark.parametrize("has_key", [False, True])
async def test_clients_that_pipeline_and_never_read_add_little_memory(
    has_key, spawn, store_variables, raw_upstream, connect
):
    variables = {**store_variables, "KEYTURN_LOG__ACCESS": "false"}
    server = await spawn("up", "--upstream", raw_upstream.url, env=variables).ready()
    raw_upstream.response = b"HTTP/1.1 200 OK\r\nContent-Length: 9000\r\n\r\n" + bytes(9000)
    key = await server.new_key()
    assert await server.verdict(key) == 200
    before, request = server.resident_bytes, request_bytes(key if has_key else None)
    await asyncio.gather(*[flood(await connect(server), request) for _ in range(8)])
    assert await server.verdict(key) == 200
    assert server.resident_bytes - before < ALLOWED_GROWTH


async def test_heads_that_never_repeat_add_little_memory(
    spawn, store_variables, raw_upstream, connect
):
    variables = {**store_variables, "KEYTURN_LOG__ACCESS": "false"}
    server = await spawn("up", "--upstream", raw_upstream.url, env=variables).ready()
    key, client = await server.new_key(), await connect(server)
    assert await server.verdict(key) == 200
    before = server.resident_bytes
    for number in range(2000):
        lines = [f"{number:x}-{index:x}: {number}" for index in range(200)]
        await client.send(request_bytes(key, f"/v1/models?{number}", headers=lines))
        assert (await client.read_response()).status == 200
        raw_upstream.requests.clear()
    assert server.resident_bytes - before < ALLOWED_GROWTH
