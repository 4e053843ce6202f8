import asyncio
import socket
import struct

import pytest

from tests.support.stack import CHAT
from tests.support.waiting import eventually
from tests.support.wire import OK, Wire, request_bytes

SSE_HEAD = (
    b"HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n"
)
SSE_HEAD_LENGTH = SSE_HEAD.replace(b"Transfer-Encoding: chunked", b"Content-Length: 100")


def chunk(data):
    return b"%x\r\n%b\r\n" % (len(data), data)


@pytest.fixture
def upstream_end(raw_upstream):
    """Waits for a request, and hands the test the upstream's end of the socket."""
    wires = asyncio.Queue()

    async def script(wire):
        await raw_upstream.take(wire)
        wires.put_nowait(wire)
        await asyncio.Event().wait()

    raw_upstream.script = script
    return lambda: asyncio.wait_for(wires.get(), 20)


async def test_the_head_and_each_event_arrive_before_the_next_is_sent(raw, connect, upstream_end):
    stack, key = raw
    client = await connect(
        stack, request_bytes(key, CHAT, "POST", ["Accept-Encoding: gzip"], b"{}")
    )
    server = await upstream_end()
    await server.send(SSE_HEAD)
    head = await client.read_until(b"\r\n\r\n")
    assert b"\r\nX-Accel-Buffering: no\r\n" in head
    assert b"content-encoding" not in head.lower()
    for event in (b"data: 1\n\n", b"data: half an ev", b"ent\n\n", b""):
        await server.send(chunk(event))
        assert await client.read_until(event + b"\r\n" if event else b"0\r\n\r\n") == chunk(event)


@pytest.mark.slow
async def test_a_stream_outlives_every_timeout_while_it_moves(start_raw, connect, upstream_end):
    short = {"connect_timeout": 1, "response_timeout": 1, "idle_timeout": 1}
    clients = {"header_timeout": 1, "stall_timeout": 1, "idle_timeout": 1}
    stack, key = await start_raw(short, clients=clients)
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    await server.send(SSE_HEAD)
    for _ in range(25):
        await server.send(chunk(b"."))
        await asyncio.sleep(0.1)
    await server.send(chunk(b""))
    response = await client.read_response()
    assert (response.body, response.complete) == (b"." * 25, True)


async def test_an_upstream_that_never_responds_is_a_504(start_raw, connect, upstream_end):
    stack, key = await start_raw({"response_timeout": 0.2})
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    response = await client.read_response()
    assert (response.status, b"upstream_timeout" in response.body) == (504, True)
    assert await server.read_to_close() == b""


async def test_a_stream_that_falls_silent_is_cut(start_raw, connect, upstream_end):
    stack, key = await start_raw({"idle_timeout": 0.2})
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    await server.send(SSE_HEAD + chunk(b"so far"))
    response = await client.read_response()
    assert (response.body, response.complete) == (b"so far", False)
    assert await stack.metric("keyturn_requests_total", code="200", outcome="upstream_timeout") == 1


async def test_an_upstream_that_never_finishes_connecting_is_a_504(start):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        url = f"https://127.0.0.1:{mute.getsockname()[1]}"
        stack = await start(upstreams={"default": {"url": url, "connect_timeout": 0.2}})
        assert await stack.verdict(await stack.new_key()) == "upstream_timeout"


async def test_one_huge_event_is_relayed_before_it_ends(raw, connect, upstream_end):
    stack, key = raw
    client, server = (
        await connect(stack, request_bytes(key, CHAT, "POST", body=b"{}")),
        await upstream_end(),
    )
    start = b'data: {"usage": "' + b"x" * 5_000_000
    sending = asyncio.create_task(server.send(SSE_HEAD + chunk(start)))
    await client.read_until(b"\r\n\r\n")
    assert (await client.reader.readexactly(5_000_000)).count(b"x") > 4_990_000
    await sending


@pytest.mark.parametrize("reset", [False, True])
@pytest.mark.parametrize("sent", [SSE_HEAD + chunk(b"so far"), SSE_HEAD_LENGTH + b"so far"])
async def test_a_truncated_body_is_delivered_and_seen_to_be_truncated(
    raw, connect, upstream_end, sent, reset
):
    stack, key = raw
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    await server.send(sent)
    linger = struct.pack("ii", reset, 0)
    server.writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    server.close()
    response = await client.read_response()
    assert (response.status, response.body, response.complete) == (200, b"so far", False)


async def test_a_reset_does_not_pass_for_the_end_of_a_close_delimited_body(
    raw, connect, upstream_end
):
    stack, key = raw
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    await server.send(b"HTTP/1.1 200 OK\r\n\r\nso far")
    await client.read_until(b"so far\r\n")
    linger = struct.pack("ii", 1, 0)
    server.writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    server.close()
    assert await client.read_to_close() == b""


@pytest.mark.parametrize("sent", [b"", SSE_HEAD + chunk(b"so far")])
async def test_a_client_that_leaves_closes_the_upstream_and_is_settled(
    raw, connect, upstream_end, sent
):
    stack, _ = raw
    key = await stack.new_key(limits={"concurrent": 1})
    client, server = await connect(stack, request_bytes(key)), await upstream_end()
    if sent:
        await server.send(sent)
        await client.read_until(b"so far")
    client.close()
    assert await server.read_to_close() == b""
    assert await stack.metric("keyturn_requests_total", outcome="client_left") == 1
    assert await stack.metric("keyturn_in_flight") == 0
    await stack.flush_usage()
    assert (await stack.ok("GET", f"/keys/{key['id']}"))["total_calls"] == 1
    client = await connect(stack, request_bytes(key))
    await (await upstream_end()).send(OK)
    assert (await client.read_response()).status == 200


async def test_a_client_that_leaves_mid_upload_leaves_a_truncated_request(
    raw, raw_upstream, connect
):
    stack, key = raw
    client = await connect(
        stack, request_bytes(key, CHAT, "POST", ["Transfer-Encoding: chunked"]), chunk(b"a")
    )
    await eventually(lambda: raw_upstream.connections)
    client.close()
    [request] = await eventually(lambda: raw_upstream.requests)
    assert not request.complete


async def test_a_thousand_streams_all_reach_the_upstream(raw, connect, upstream_end):
    stack, key = raw
    clients = [await connect(stack, request_bytes(key)) for _ in range(1000)]
    servers = [await upstream_end() for _ in clients]
    assert await stack.metric("keyturn_in_flight") == 1000
    for server in servers:
        await server.send(OK)
    assert [(await client.read_response()).body for client in clients] == [b"ok"] * 1000


async def test_a_truncated_body_ends_in_a_reset_for_an_http_10_client(raw, connect, upstream_end):
    stack, key = raw
    client, server = await connect(stack, request_bytes(key, version="1.0")), await upstream_end()
    await server.send(SSE_HEAD + chunk(b"so far"))
    await client.read_until(b"so far")
    server.close()
    with pytest.raises(ConnectionResetError):
        await client.reader.read()


async def test_a_client_that_leaves_a_blocked_upload_is_noticed(raw, raw_upstream, connect):
    stack, key = raw
    raw_upstream.script = lambda _: asyncio.Event().wait()
    client = await connect(stack)
    client.writer.write(request_bytes(key, CHAT, "POST", body=bytes(50_000_000)))
    await eventually(lambda: raw_upstream.connections)
    await asyncio.sleep(0.3)
    linger = struct.pack("ii", 1, 0)
    client.writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    client.writer.transport.abort()
    await eventually(stack.is_idle)
    assert await stack.metric("keyturn_requests_total", outcome="client_left") == 1


@pytest.mark.parametrize(
    "reads",
    [
        [b"1\r\na\r\n", b"6\r\n", b"1\r\nb\r\n", b"\r\n", b"1\r\nc\r\n"],
        [b"1\r\na\r\n1", b"1\r\nb\r\n", b"0123456789abcd\r\n", b"1\r\nc\r\n"],
        [b"7\r\n\n", b"1\r\nb\r\n", b"\r\n", b"1;x\r\nc\r\n"],
    ],
)
async def test_a_read_that_only_looks_like_a_chunk_is_not_taken_for_one(
    raw, raw_upstream, connect, reads
):
    stack, key = raw
    head = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"

    async def script(wire):
        await wire.read_request()
        for part in (head, *reads, b"0\r\nX-Trailer: 1\r\n\r\n"):
            await wire.send(part)
            await asyncio.sleep(0.03)

    raw_upstream.script = script
    direct = await Wire.connect(raw_upstream.port)
    await direct.send(request_bytes(None))
    sent = await direct.read_response()
    received = await (await connect(stack, request_bytes(key))).read_response()
    direct.close()
    assert (received.body, received.complete, received.trailers) == (sent.body, True, [])
