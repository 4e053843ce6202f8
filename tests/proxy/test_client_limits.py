"""Past a stated limit, a quick and clear refusal. Under the defaults, room for what users send."""

import asyncio
import gc
import json
import socket
import ssl

import pytest

from gateway.http.downstream import DownstreamConnection
from gateway.http.responses import ResponseReader
from tests.support.stack import CHAT
from tests.support.waiting import eventually
from tests.support.wire import OK, Wire, request_bytes


async def refusal(client):
    response = await client.read_response()
    return response.status, json.loads(response.body)["error"]["code"]


async def has_connections(stack, count):
    return await stack.metric("keyturn_client_connections") == count


async def trickle(client, data):
    for index in range(len(data)):
        await client.send(data[index : index + 1])
        await asyncio.sleep(0.05)


async def test_the_defaults_take_long_cookies_many_headers_and_large_prompts(
    raw, raw_upstream, connect
):
    stack, key = raw
    headers = [
        f"Cookie: {'c' * 60_000}",
        f"X-Token: {'t' * 30_000}",
        *(f"X-{n}: v" for n in range(150)),
    ]
    request = request_bytes(key, f"{CHAT}?{'q' * 16_000}", "POST", headers)[:-2]

    async def script(wire):
        wire.reader._limit = 2**20
        await wire.read_until(b"\r\n\r\n")
        await wire.reader.readexactly(32 * 2**20)
        await wire.send(raw_upstream.response)

    raw_upstream.script = script
    client = await connect(
        stack, request + b"Content-Length: %d\r\n\r\n" % (32 * 2**20), bytes(32 * 2**20)
    )
    assert (await client.read_response()).status == 200


@pytest.mark.parametrize(
    "headers",
    [
        ["X: " + "x" * 5000],
        [f"X-{n}: {'x' * 1000}" for n in range(5)],
        [f"X-{n}: x" for n in range(30)],
    ],
)
@pytest.mark.parametrize("finished", [True, False])
async def test_oversized_headers_are_a_431(start_raw, raw_upstream, connect, headers, finished):
    stack, key = await start_raw(clients={"max_header_size": "4KB", "max_headers": 20})
    request = request_bytes(key, headers=headers)
    client = await connect(stack, request if finished else request[:-2])
    assert await refusal(client) == (431, "headers_too_large")
    assert raw_upstream.connections == 0


async def test_a_chunked_body_is_stopped_at_the_limit(start_raw, raw_upstream, connect):
    stack, key = await start_raw(clients={"max_body_size": "100KB"})
    head = request_bytes(key, CHAT, "POST", ["Transfer-Encoding: chunked"])
    client = await connect(stack, head, *[b"a000\r\n%b\r\n" % bytes(0xA000)] * 5, b"0\r\n\r\n")
    assert await refusal(client) == (413, "body_too_large")
    await eventually(lambda: not raw_upstream.open)
    assert all(
        not request.complete and len(request.body) <= 102400 for request in raw_upstream.requests
    )


async def test_endless_trailers_are_stopped(start_raw, connect):
    stack, key = await start_raw(clients={"max_header_size": "4KB"})
    head = request_bytes(key, CHAT, "POST", ["Transfer-Encoding: chunked"])
    client = await connect(stack, head + b"0\r\n", *[b"X: " + b"x" * 1000 + b"\r\n"] * 20)
    assert await refusal(client) == (431, "headers_too_large")


async def test_a_refusal_reaches_a_client_that_sends_its_whole_body_first(raw, connect):
    client = await connect(raw[0], request_bytes(None, CHAT, "POST", body=bytes(30_000_000)))
    assert await refusal(client) == (401, "missing_key")


@pytest.mark.parametrize("earlier_requests", [0, 1])
async def test_trickled_headers_are_a_408_while_others_are_served(
    start_raw, connect, earlier_requests
):
    stack, key = await start_raw(clients={"header_timeout": 0.5})
    client = await connect(stack)
    for _ in range(earlier_requests):
        await client.send(request_bytes(key))
        await client.read_response()
    trickling = asyncio.create_task(
        trickle(client, request_bytes(key, headers=["X: " + "x" * 900]))
    )
    assert await stack.verdict(key) == 200
    assert await refusal(client) == (408, "request_timeout")
    trickling.cancel()


@pytest.mark.slow
async def test_a_trickled_body_is_a_408_but_a_slow_steady_one_passes(
    start_raw, raw_upstream, connect
):
    stack, key = await start_raw(clients={"stall_timeout": 1, "min_rate": 200})
    slow, steady = [
        await connect(stack, request_bytes(key, CHAT, "POST", ["Content-Length: 4000"]))
        for _ in "ab"
    ]
    trickling = asyncio.create_task(trickle(slow, bytes(4000)))
    for _ in range(40):
        await steady.send(bytes(100))
        await asyncio.sleep(0.05)
    assert (await steady.read_response()).status == 200
    assert await refusal(slow) == (408, "request_timeout")
    trickling.cancel()


async def test_silent_and_idle_connections_are_closed(start_raw, connect):
    stack, key = await start_raw(clients={"header_timeout": 0.3, "idle_timeout": 1})
    silent, idle = await connect(stack), await connect(stack, request_bytes(key))
    await idle.read_response()
    assert await silent.read_to_close() == await idle.read_to_close() == b""


@pytest.mark.parametrize("pipelining", [False, True])
async def test_a_client_that_stops_reading_is_dropped(start_raw, raw_upstream, pipelining):
    stack, key = await start_raw(clients={"stall_timeout": 0.5})
    size = 50_000 if pipelining else 50_000_000
    raw_upstream.response = b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (size, bytes(size))
    with socket.create_connection(("127.0.0.1", stack.port)) as deaf:
        deaf.sendall(request_bytes(key) * (600 if pipelining else 1))
        await eventually(lambda: raw_upstream.requests)
        await eventually(lambda: has_connections(stack, 0))
    assert len(raw_upstream.requests) < 300
    assert await stack.metric("keyturn_in_flight") == 0


@pytest.mark.parametrize(
    "raw_response", [OK, b"broken", OK[:-1]], ids=["answered", "upstream fails", "client leaves"]
)
async def test_closed_connections_are_freed_without_the_garbage_collector(
    start_raw, raw_upstream, connect, raw_response
):
    def alive():
        return sum(type(obj) in (DownstreamConnection, ResponseReader) for obj in gc.get_objects())

    stack, key = await start_raw({"keepalive_timeout": 0})
    raw_upstream.response = raw_response
    upload = request_bytes(key, "/upload", "POST", body=b"ab")
    gc.freeze()  # so that `alive` need not go through all that earlier tests have left
    gc.disable()
    try:
        before = alive()
        silent = await connect(stack)
        await eventually(lambda: alive() == before + 1)
        silent.close()
        for sent in (upload, upload * 3, upload[:-1], request_bytes(None), b"junk\r\n\r\n"):
            client = await connect(stack, sent)
            await asyncio.sleep(0.05)
            client.close()
        await eventually(lambda: alive() == before)
    finally:
        gc.enable()
        gc.unfreeze()


async def test_past_the_connection_cap_is_a_503_until_one_closes(start_raw, raw_upstream, connect):
    stack, key = await start_raw(clients={"max_connections": 2})
    held = [await connect(stack) for _ in range(2)]
    await eventually(lambda: has_connections(stack, 2))
    extra = await connect(stack, request_bytes(key))
    assert await refusal(extra) == (503, "overloaded")
    assert (await extra.read_to_close(), raw_upstream.connections) == (b"", 0)
    extra.close()
    held[0].close()
    await eventually(lambda: has_connections(stack, 1))
    assert await stack.verdict(key) == 200
    assert await stack.metric("keyturn_requests_total", outcome="overloaded") == 1


async def test_both_listeners_serve_tls_by_setting(start, certificates, upstream, session):
    tls = {"cert_file": certificates["server"]}
    stack = await start(tls=tls, admin_tls=tls, clients={"header_timeout": 1})
    trusting = ssl.create_default_context(cafile=certificates["ca"])
    assert (stack.url[:6], stack.admin_url[:6]) == ("https:", "https:")
    key = (await stack.admin("POST", "/keys", {"name": "tls"}, ssl=trusting)).json
    assert await stack.verdict(key, ssl=trusting, data=bytes(3_000_000)) == 200
    assert (upstream.last.headers["X-Forwarded-Proto"], len(upstream.last.body)) == (
        "https",
        3_000_000,
    )
    no_handshake = await Wire.connect(stack.port)
    assert await no_handshake.read_to_close() == b""
    no_handshake.close()


@pytest.mark.slow
async def test_a_slow_steady_reader_is_kept_though_kernel_buffers_hide_its_progress(
    start_raw, raw_upstream
):
    stack, key = await start_raw(clients={"stall_timeout": 1.5})
    raw_upstream.response = b"HTTP/1.1 200 OK\r\nContent-Length: 50000000\r\n\r\n" + bytes(
        50_000_000
    )
    with socket.socket() as slow:
        slow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        slow.connect(("127.0.0.1", stack.port))
        slow.sendall(request_bytes(key))
        for _ in range(70):
            await asyncio.to_thread(slow.recv, 4096)
            await asyncio.sleep(0.05)
        assert await stack.metric("keyturn_in_flight") == 1


async def test_a_refusal_of_what_was_never_read_is_clear_to_a_browser_too(raw, connect):
    client = await connect(
        raw[0], request_bytes(None, headers=["Content-Type: a", "Content-Type: b"])
    )
    response = await client.read_response()
    assert (response.status, response.values("Access-Control-Allow-Origin")) == (400, [b"*"])
    assert b"two Content-Type headers" in response.body
