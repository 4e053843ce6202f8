"""Generated traffic over real sockets, read at both ends by h11."""

import asyncio
import random

import pytest

from tests.support.messages import BROKEN_RESPONSES, cut, some_request, some_response
from tests.support.waiting import eventually
from tests.support.wire import OK, request_bytes

FRAMING = {b"content-length", b"transfer-encoding", b"connection"}
ADDED = {
    b"host",
    b"authorization",
    b"x-request-id",
    b"x-forwarded-for",
    b"x-forwarded-host",
    b"x-forwarded-proto",
}


def end_to_end(message):
    return [(name, value) for name, value in message.headers if name.lower() not in FRAMING | ADDED]


@pytest.mark.parametrize("seed", range(6))
async def test_the_other_side_receives_the_same_message(raw, raw_upstream, connect, seed):
    """Clients run side by side over shared upstream sockets, and each must get only its own."""
    stack, key = raw
    planned, arrived = {}, {}

    async def script(wire):
        while request := await wire.read_request():
            arrived[request.head.target] = request
            response, parts = planned[request.head.target]
            await wire.send(*parts)
            if response.closes:
                return

    async def converse(number):
        chance, client = random.Random(f"{seed}/{number}"), await connect(stack)
        for turn in range(25):
            method = chance.choice(["GET", "POST", "POST", "PUT", "DELETE", "HEAD"])
            target = f"/call/{number}/{turn}?q=%{chance.randrange(256):02x}"
            request, response = (
                some_request(chance, method, target, key["secret"]),
                some_response(chance, method),
            )
            planned[target.encode()] = response, cut(chance, response.wire)
            await client.send(*cut(chance, request.wire))
            received, sent_on = await client.read_response(method), arrived[target.encode()]
            assert (sent_on.head.method.decode(), sent_on.complete) == (method, True)
            assert (end_to_end(sent_on), sent_on.body, sent_on.trailers) == (
                request.headers,
                request.body,
                [],
            )
            assert (received.status, received.head.reason) == (response.status, response.reason)
            assert (end_to_end(received), received.body) == (response.headers, response.body)
            assert (received.complete, received.trailers) == (True, [])

    raw_upstream.script = script
    await asyncio.gather(*map(converse, range(6)))
    assert raw_upstream.connections < len(arrived) == 150


async def test_a_broken_response_fails_at_once_and_its_socket_is_never_reused(
    raw, raw_upstream, connect
):
    stack, key = raw
    chance, reused = random.Random(0), []

    async def script(wire):
        while request := await wire.read_request():
            number = request.head.target.removeprefix(b"/")
            if number.isdigit():
                await wire.send(*cut(chance, BROKEN_RESPONSES[int(number)]))
                reused.append(await wire.read_to_close())
                return
            await wire.send(OK)

    raw_upstream.script = script
    for number in [*range(len(BROKEN_RESPONSES))] * 3:
        client = await connect(stack, request_bytes(key, "/good"), request_bytes(key, f"/{number}"))
        assert (await client.read_response()).body == b"ok"
        response = await client.read_response()
        assert response.status == 502 or not response.complete, BROKEN_RESPONSES[number][:80]
        await eventually(lambda: not raw_upstream.open)
    assert set(reused) == {b""}


@pytest.mark.parametrize("seed", range(3))
async def test_a_response_cut_short_anywhere_never_looks_whole(raw, raw_upstream, connect, seed):
    stack, key = raw
    chance = random.Random(seed)
    for _ in range(60):
        response = some_response(chance, "GET")
        if response.closes:
            continue
        parts = cut(chance, response.wire[:-1])
        kept = parts[: chance.randint(0, len(parts))]

        async def script(wire, kept=kept):
            await wire.read_request()
            await wire.send(*kept)

        raw_upstream.script = script
        received = await (await connect(stack, request_bytes(key))).read_response()
        assert received.status == 502 or (
            not received.complete and response.body.startswith(received.body)
        )


SECRET_TAIL = b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nprivate"


@pytest.mark.parametrize(
    ("method", "parts"),
    [
        ("GET", [OK + SECRET_TAIL]),
        ("GET", [OK + SECRET_TAIL[:1], SECRET_TAIL[1:]]),
        ("GET", [OK, SECRET_TAIL]),
        ("HEAD", [b"HTTP/1.1 200 OK\r\nContent-Length: 45\r\n\r\n", None, SECRET_TAIL]),
        ("GET", [b"HTTP/1.1 204 No\r\nContent-Length: 45\r\n\r\n", None, SECRET_TAIL]),
        ("GET", [b"HTTP/1.1 304 No\r\nTransfer-Encoding: chunked\r\n\r\n", None, SECRET_TAIL]),
    ],
)
async def test_bytes_after_a_response_reach_no_client(raw, raw_upstream, connect, method, parts):
    stack, key = raw

    async def overrun(wire):
        raw_upstream.script = raw_upstream.respond_to_each
        await wire.read_request()
        for part in parts:  # None: hold the rest back until the socket is reused
            await (wire.read_request() if part is None else wire.send(part, b""))
        await wire.read_to_close()

    raw_upstream.script = overrun
    first = await connect(stack, request_bytes(key, method=method))
    assert (await first.read_response(method)).complete
    await eventually(lambda: not raw_upstream.open)
    await first.send(request_bytes(key, headers=["Connection: close"]))
    rest = await first.read_to_close()
    assert (rest.endswith(b"ok"), b"private" in rest) == (True, False)


async def test_an_abandoned_response_reaches_no_later_client(raw, raw_upstream, connect):
    stack, key = raw

    async def script(wire):
        while request := await wire.read_request():
            body = request.head.target * 50
            response = b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body)
            await wire.send(*cut(random.Random(body), response), b"")

    async def visit(number):
        chance = random.Random(number)
        for turn in range(30):
            client = await connect(stack, request_bytes(key, f"/{number}/{turn}"))
            if chance.random() < 0.5:
                await asyncio.sleep(chance.random() / 100)
            else:
                assert (await client.read_response()).body == f"/{number}/{turn}".encode() * 50
            client.close()

    raw_upstream.script = script
    await asyncio.gather(*map(visit, range(10)))
