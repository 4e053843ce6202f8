import asyncio
import random
from contextlib import suppress
from http import HTTPStatus

import pytest
from websockets.asyncio.client import connect as dial
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.support.stack import bearer
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

HANDSHAKE = ["Connection: keep-alive, Upgrade", "Upgrade: WebSocket", "Sec-WebSocket-Key: x"]


@pytest.fixture
async def echo():
    async def talk(socket):
        with suppress(ConnectionClosed):
            while (message := await socket.recv()) != "close":
                await socket.send(message)
            await socket.close(4001, "done here")

    def screen(socket, request):
        server.handshakes.append(request)
        server.sockets_seen.append(socket)
        return socket.respond(HTTPStatus.FORBIDDEN, "not you") if "deny" in request.path else None

    def choose(_, offered):
        return "realtime" if "realtime" in offered else None

    options = {"process_request": screen, "select_subprotocol": choose, "max_size": None}
    async with serve(talk, "127.0.0.1", 0, **options) as server:
        server.handshakes, server.sockets_seen = [], []
        yield server


@pytest.fixture
async def stack(start, echo):
    return await start(
        upstreams={"default": {"url": f"http://127.0.0.1:{echo.sockets[0].getsockname()[1]}"}}
    )


def socket_to(stack, key, path="/v1/realtime?model=m", **options):
    url = stack.url.replace("http", "ws") + path
    return dial(url, additional_headers=bearer(key), max_size=None, proxy=None, **options)


async def refused(opening):
    with pytest.raises(InvalidStatus) as error:
        await opening
    return error.value.response


@pytest.mark.parametrize("compression", ["deflate", None])
async def test_messages_pings_and_close_codes_are_relayed(stack, key, echo, compression):
    large = random.Random(0).randbytes(5 * 2**20)
    async with socket_to(stack, key, compression=compression) as socket:
        for message in ("héllo", large):
            await socket.send(message)
            assert await socket.recv() == message
        await (await socket.ping())
        await socket.send("close")
        with pytest.raises(ConnectionClosed):
            await socket.recv()
    assert (socket.close_code, socket.close_reason) == (4001, "done here")
    assert echo.handshakes[0].path == "/v1/realtime?model=m"
    assert echo.handshakes[0].headers["Authorization"].startswith("Bearer ey")


async def test_a_clients_close_code_reaches_the_upstream(stack, key, echo):
    async with socket_to(stack, key) as socket:
        await socket.close(4002, "bye")
    await echo.sockets_seen[0].wait_closed()
    assert (echo.sockets_seen[0].close_code, echo.sockets_seen[0].close_reason) == (4002, "bye")


@pytest.mark.parametrize(("offer", "chosen"), [("realtime", "realtime"), ("other", None)])
async def test_a_key_can_ride_in_a_subprotocol_which_is_removed(stack, key, echo, offer, chosen):
    offers = [offer, "openai-insecure-api-key." + key["secret"], "beta"]
    async with socket_to(stack, None, subprotocols=offers) as socket:
        assert socket.subprotocol == chosen
    assert echo.handshakes[0].headers["Sec-WebSocket-Protocol"] == f"{offer}, beta"
    assert key["secret"] not in str(echo.handshakes[0].headers)


async def test_the_same_rules_apply_and_the_upstreams_refusal_is_mirrored(stack, key, echo):
    assert (await refused(socket_to(stack, None))).status_code == 401
    assert (
        await refused(socket_to(stack, await stack.new_key(scopes=["chat"])))
    ).status_code == 403
    assert (
        await refused(socket_to(stack, await stack.new_key(scopes=["read:*"])))
    ).status_code == 403
    assert (await refused(socket_to(stack, key, "/unlisted"))).status_code == 404
    assert echo.handshakes == []
    mirrored = await refused(socket_to(stack, key, "/v1/responses?deny"))
    assert (mirrored.status_code, mirrored.body) == (403, b"not you")


async def test_a_socket_holds_a_slot_until_it_closes(stack):
    key = await stack.new_key(limits={"concurrent": 1})
    async with socket_to(stack, key):
        assert (await refused(socket_to(stack, key))).status_code == 429

    async def is_settled():
        return await stack.metric("keyturn_in_flight") == 0

    await eventually(is_settled)
    async with socket_to(stack, key) as socket:
        assert socket.response.status_code == 101


async def test_revoking_cuts_the_socket_at_both_ends(stack, key, echo):
    async with socket_to(stack, key) as socket:
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
        with pytest.raises(ConnectionClosed):
            await socket.recv()
    await asyncio.wait_for(echo.sockets_seen[0].wait_closed(), 20)


async def test_a_declined_upgrade_opens_no_tunnel(raw, raw_upstream, connect):
    stack, key = raw
    smuggled = request_bytes(None, "/api/pull")
    client = await connect(stack, request_bytes(key, "/v1/realtime", headers=HANDSHAKE) + smuggled)
    assert ((await client.read_response()).status, await client.read_to_close()) == (200, b"")
    assert [it.head.target for it in raw_upstream.requests] == [b"/v1/realtime"]


async def test_a_tunnel_carries_early_bytes_and_pushes_back_on_a_flood(raw, raw_upstream, connect):
    stack, key = raw
    may_read, size = asyncio.Event(), 60_000_000

    async def script(wire):
        await wire.read_until(b"\r\n\r\n")
        await wire.send(b"HTTP/1.1 101 x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\nfirst")
        await may_read.wait()
        await wire.send((await wire.reader.readexactly(5 + size))[:5])

    raw_upstream.script = script
    client = await connect(stack, request_bytes(key, "/v1/realtime", headers=HANDSHAKE) + b"early")
    await client.read_until(b"\r\n\r\nfirst")
    client.writer.write(bytes(size))
    await asyncio.sleep(0.5)
    assert client.writer.transport.get_write_buffer_size() > size / 2
    may_read.set()
    assert await client.read_to_close() == b"early"
