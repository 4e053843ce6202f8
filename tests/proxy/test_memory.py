"""A gigabyte each way through a real process, with the far end slower than the near one."""

import asyncio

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
    raw_upstream.answer = b"HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n"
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
