import asyncio
import random
from types import SimpleNamespace

import aiohttp
import pytest
from aiohttp import WSMsgType, web

from tests.support.stack import bearer
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

HANDSHAKE = ["Connection: keep-alive, Upgrade", "Upgrade: WebSocket", "Sec-WebSocket-Key: x"]


@pytest.fixture
def echo(upstream):
    """The upstream as a WebSocket server. `closes` gets what ended each socket."""
    seen = SimpleNamespace(handshakes=upstream.received, closes=[])

    async def talk(request):
        if "deny" in request.query:
            return web.Response(status=403, text="not you")
        socket = web.WebSocketResponse(protocols=["realtime"], max_msg_size=0)
        await socket.prepare(request)
        message = None
        try:
            while (message := await socket.receive()).type in (WSMsgType.TEXT, WSMsgType.BINARY):
                if message.data == "close":
                    await socket.close(code=4001, message=b"done here")
                else:
                    await (
                        socket.send_str if message.type is WSMsgType.TEXT else socket.send_bytes
                    )(message.data)
        finally:
            seen.closes.append(message)
        return socket

    upstream.handler = talk
    return seen


def socket_to(stack, key, path="/v1/realtime?model=m", **options):
    return stack.session.ws_connect(
        stack.url + path, headers=bearer(key), max_msg_size=0, **options
    )


async def refused(opening):
    with pytest.raises(aiohttp.WSServerHandshakeError) as error:
        await opening
    return error.value.status


@pytest.mark.parametrize("compress", [15, 0])
@pytest.mark.parametrize("path", ["/v1/realtime?model=m", "/unread"])
async def test_messages_pings_and_close_codes_are_relayed(start, echo, path, compress):
    stack = await start(routes=[{"path": "/unread"}])
    key, large = await stack.new_key(), random.Random(0).randbytes(5 * 2**20)
    async with socket_to(stack, key, path, compress=compress, autoping=False) as socket:
        await socket.send_str("héllo")
        await socket.send_bytes(large)
        await socket.ping(b"there?")
        await socket.send_str("close")
        received = [await socket.receive() for _ in range(4)]
        assert socket.compress == (compress if path == "/unread" else 0)
    assert [message.data for message in received] == ["héllo", large, b"there?", 4001]
    assert received[-1].extra == "done here"
    assert echo.handshakes[0].target == path
    assert echo.handshakes[0].claims["key_id"] == key["id"]


async def test_a_clients_close_code_reaches_the_upstream(stack, key, echo):
    async with socket_to(stack, key) as socket:
        await socket.close(code=4002, message=b"bye")
    [close] = await eventually(lambda: echo.closes)
    assert (close.data, close.extra) == (4002, "bye")


@pytest.mark.parametrize(("offer", "chosen"), [("realtime", "realtime"), ("other", None)])
async def test_a_key_can_ride_in_a_subprotocol_which_is_removed(stack, key, echo, offer, chosen):
    offers = [offer, "openai-insecure-api-key." + key["secret"], "beta"]
    async with socket_to(stack, None, protocols=offers) as socket:
        assert socket.protocol == chosen
    assert echo.handshakes[0].headers["Sec-WebSocket-Protocol"] == f"{offer}, beta"
    assert key["secret"] not in str(echo.handshakes[0].headers)


async def test_the_same_rules_apply_and_the_upstreams_refusal_is_mirrored(
    stack, key, echo, connect
):
    assert await refused(socket_to(stack, None)) == 401
    assert await refused(socket_to(stack, key, "/unlisted")) == 404
    for rules in (
        {"scopes": ["chat"]},
        {"scopes": ["read:*"]},
        {"models": ["other"]},
    ):
        assert await refused(socket_to(stack, await stack.new_key(**rules))) == 403
    assert echo.handshakes == []
    client = await connect(stack, request_bytes(key, "/v1/responses?deny", headers=HANDSHAKE))
    mirrored = await client.read_response()
    assert (mirrored.status, mirrored.body) == (403, b"not you")


async def test_a_socket_holds_a_slot_until_it_closes(stack, echo):
    key = await stack.new_key(limits={"concurrent": 1})
    async with socket_to(stack, key):
        assert await refused(socket_to(stack, key)) == 429
    await eventually(stack.is_idle)
    async with socket_to(stack, key) as socket:
        assert not socket.closed


async def test_revoking_cuts_the_socket_at_both_ends(stack, key, echo):
    async with socket_to(stack, key) as socket:
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
        assert (await socket.receive_json())["error"]["code"] == "key_revoked"
        assert (await socket.receive()).data == 1008
    await eventually(lambda: echo.closes)


async def test_a_declined_upgrade_opens_no_tunnel(raw, raw_upstream, connect):
    stack, key = raw
    smuggled = request_bytes(None, "/api/pull")
    client = await connect(stack, request_bytes(key, "/v1/realtime", headers=HANDSHAKE) + smuggled)
    assert ((await client.read_response()).status, await client.read_to_close()) == (200, b"")
    assert [request.head.target for request in raw_upstream.requests] == [b"/v1/realtime"]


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
