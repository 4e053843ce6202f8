import asyncio
import gzip
import json
import socket
import ssl

import pytest

from tests.support.stack import CHAT
from tests.support.waiting import eventually
from tests.support.wire import OK, request_bytes

ADDED = {
    b"X-Forwarded-For",
    b"X-Forwarded-Proto",
    b"X-Forwarded-Host",
    b"Authorization",
    b"X-Request-Id",
}
MULTIPART = b'--b\r\nContent-Disposition: form-data; name="f"\r\n\r\n\x00\xff\r\n--b--\r\n'


@pytest.mark.parametrize(
    ("headers", "body"),
    [
        (
            [b"Content-Encoding: gzip", b"Content-Type: application/json"],
            gzip.compress(b'{"a": 1}'),
        ),
        ([b"Content-Encoding: gzip", b"Content-Type: application/json"], b"not gzip at all"),
        ([b"Content-Encoding: br"], b"\x0b\x02\x80hello\x03"),
        ([b"Content-Encoding: zstd"], b"\x28\xb5\x2f\xfd\x00\x58\x29\x00\x00hello"),
        ([b"content-type: Application/JSON;  charset=x"], b'{ "a" :1.0 ,\n"a":\t"\\u00e9" }'),
        ([b"Content-Type: multipart/form-data; boundary=b"], MULTIPART),
    ],
)
async def test_bodies_and_what_describes_them_pass_untouched(
    raw, raw_upstream, connect, headers, body
):
    stack, key = raw
    described = [
        tuple(header.split(b": ", 1)) for header in [*headers, b"Content-Length: %d" % len(body)]
    ]
    lines = b"".join(b"%b: %b\r\n" % header for header in described)
    raw_upstream.response = b"HTTP/1.1 200 OK\r\n%b\r\n%b" % (lines, body)
    response = await (
        await connect(stack, request_bytes(key, CHAT, "POST", headers, body))
    ).read_response()
    [request] = raw_upstream.requests
    assert request.body == response.body == body
    assert [header for header in request.headers[1:] if header[0] not in ADDED] == described
    assert response.headers[:-1] == described


@pytest.mark.parametrize(
    "target",
    ["/v1/models/org%2Fname?q=a%20b&x=2&x=3&flag", "/v1/models?", "/a%7e+b;c=d//e?%zz=[]|{}/../?"],
)
async def test_the_target_arrives_byte_for_byte(raw, raw_upstream, connect, target):
    stack, key = raw
    client = await connect(
        stack, request_bytes(key, target), request_bytes(key, "http://other.test" + target)
    )
    assert [(await client.read_response()).status for _ in range(2)] == [200, 200]
    assert [request.head.target for request in raw_upstream.requests] == [target.encode()] * 2


async def test_odd_header_bytes_pass_and_trailers_never_become_headers(raw, raw_upstream, connect):
    stack, key = raw
    odd, body = (
        b"X-Odd: caf\xe9 \xff\xfe",
        b"2\r\nhi\r\n0\r\nX-Trailer: 1\r\nX-Last-Trailer: 2\r\n\r\n",
    )
    raw_upstream.response = b"HTTP/1.1 200 OK\r\n%b\r\nTransfer-Encoding: chunked\r\n\r\n%b" % (
        odd,
        body,
    )
    client = await connect(stack)
    for _ in range(2):
        await client.send(
            request_bytes(key, CHAT, "POST", [odd, "Transfer-Encoding: chunked"]) + body
        )
        response = await client.read_response()
        for message in (raw_upstream.requests[-1], response):
            assert (message.values("X-Odd"), message.body, message.trailers) == (
                [odd[7:]],
                b"hi",
                [],
            )
            assert b"Trailer" not in repr(message.headers).encode()
    assert raw_upstream.connections == 1


async def test_repeated_headers_keep_their_order_and_nothing_is_invented(
    raw, raw_upstream, connect
):
    stack, key = raw
    repeated = [(b"Set-Cookie", b"a=1"), (b"X-A", b""), (b"set-cookie", b"b=2"), (b"X-A", b"2")]
    lines = [b"%b: %b" % header for header in repeated]
    head = [b"HTTP/1.1 302 Look Elsewhere", *lines, b"Location: /elsewhere", b"Content-Length: 0"]
    raw_upstream.response = b"\r\n".join(head) + b"\r\n\r\n"
    client = await connect(stack, request_bytes(key, headers=lines), request_bytes(key))
    response, _ = await client.read_response(), await client.read_response()
    assert (response.status, response.head.reason, response.headers[:4]) == (
        302,
        b"Look Elsewhere",
        repeated,
    )
    assert [name for name, _ in response.headers[4:]] == [
        b"Location",
        b"Content-Length",
        b"x-request-id",
    ]
    first, second = raw_upstream.requests
    assert first.headers[1:5] == repeated
    assert {name for name, _ in second.headers} == {b"Host", *ADDED}


async def test_a_redirect_to_the_upstreams_own_address_comes_back_through_the_gateway(
    raw, raw_upstream
):
    stack, key = raw
    for location, expected in [
        (raw_upstream.url + "/mcp/?a=b", "/mcp/?a=b"),
        (raw_upstream.url + "//evil.test/", "/evil.test/"),
        (raw_upstream.url + "0/other", raw_upstream.url + "0/other"),
    ]:
        raw_upstream.response = (
            f"HTTP/1.1 307 x\r\nLocation: {location}\r\nContent-Length: 0\r\n\r\n".encode()
        )
        assert (await stack.call(key, "/mcp")).headers.getall("Location") == [expected]


@pytest.mark.parametrize(
    ("method", "raw_response", "status", "body", "length"),
    [
        ("HEAD", b"HTTP/1.1 200 OK\r\nContent-Length: 42\r\n\r\n", 200, b"", [b"42"]),
        ("HEAD", b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n", 200, b"", []),
        ("HEAD", OK, 200, b"", [b"2"]),
        ("GET", b"HTTP/1.1 204 No Content\r\n\r\n", 204, b"", []),
        ("GET", b"HTTP/1.1 304 Not Modified\r\nContent-Length: 42\r\n\r\n", 304, b"", [b"42"]),
        ("GET", b"HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" + OK, 200, b"ok", [b"2"]),
        ("GET", b"HTTP/1.1 100 Continue\r\n\r\n" + OK, 200, b"ok", [b"2"]),
        ("GET", b"HTTP/1.0 200 OK\r\n\r\nuntil the close", 200, b"until the close", []),
    ],
)
async def test_every_framing_leaves_the_connection_usable(
    raw, raw_upstream, connect, method, raw_response, status, body, length
):
    stack, key = raw

    async def script(wire):
        while request := await raw_upstream.take(wire):
            await wire.send(raw_response if request.head.target == b"/first" else OK)
            if raw_response.startswith(b"HTTP/1.0"):
                return

    raw_upstream.script = script
    client = await connect(stack, request_bytes(key, "/first", method))
    response = await client.read_response(method)
    assert (response.status, response.body, response.complete) == (status, body, True)
    assert (response.values("Content-Length"), response.values("Link"), response.interim) == (
        length,
        [],
        [],
    )
    await client.send(request_bytes(key, "/second"))
    assert (await client.read_response()).body == b"ok"


async def test_an_http_10_client_gets_no_chunks_and_may_keep_its_connection(
    raw, raw_upstream, connect
):
    stack, key = raw
    request = request_bytes(key, version="1.0", headers=["Connection: keep-alive"])
    client = await connect(stack, request.replace(b"Host: gateway.test\r\n", b""))
    assert (await client.read_response()).values("Connection") == [b"keep-alive"]
    raw_upstream.response = (
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n"
    )
    await client.send(request)
    head, body = (await client.read_to_close()).split(b"\r\n\r\n")
    assert (body, b"chunked" in head, b"Connection: close" in head) == (b"ok", False, True)


async def test_a_refused_head_request_has_no_body(raw, connect):
    stack, key = raw
    client = await connect(stack, request_bytes(None, method="HEAD"), request_bytes(key))
    assert [(await client.read_response(method)).status for method in ("HEAD", "GET")] == [401, 200]


@pytest.mark.slow
async def test_the_newest_idle_socket_is_reused_and_old_ones_are_closed(
    start_raw, raw_upstream, connect
):
    stack, key = await start_raw({"keepalive_timeout": 1})
    turns = asyncio.Queue()

    async def script(wire):
        while await raw_upstream.take(wire):
            turns.put_nowait(wire)

    raw_upstream.script = script
    clients = [await connect(stack, request_bytes(key)) for _ in range(2)]
    sockets = [await turns.get() for _ in clients]
    for count, wire in enumerate(sockets, 1):
        await wire.send(OK)
        await eventually(lambda count=count: reached(stack, count))
    await connect(stack, request_bytes(key))
    assert await turns.get() is sockets[1]
    await sockets[1].send(OK)
    await eventually(lambda: not raw_upstream.open)


async def reached(stack, count):
    return await stack.metric("keyturn_requests_total") == count


async def test_an_upstream_that_drops_idle_sockets_causes_no_502(raw, raw_upstream):
    stack, key = raw

    async def respond_once(wire):
        await raw_upstream.take(wire)
        await wire.send(OK)
        await asyncio.sleep(0.01)

    raw_upstream.script = respond_once
    for _ in range(5):
        assert await stack.verdict(key) == 200
        await eventually(lambda: not raw_upstream.open)
        await asyncio.sleep(0.01)


async def test_a_socket_is_not_reused_after_a_stream_from_llama_cpp(raw, raw_upstream):
    stack, key = raw
    head = b"HTTP/1.1 200 OK\r\nKeep-Alive: timeout=5, max=100\r\nServer: llama.cpp\r\n"

    async def close_too_late_to_be_noticed(wire):
        await raw_upstream.take(wire)
        await wire.send(head + b"Transfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n")
        await raw_upstream.take(wire)

    raw_upstream.script = close_too_late_to_be_noticed
    assert [await stack.verdict(key, "/x") for _ in range(2)] == [200, 200]


@pytest.mark.parametrize(("method", "status", "arrivals"), [("GET", 200, 3), ("POST", 502, 2)])
async def test_only_a_safe_request_is_resent_when_a_pooled_socket_dies(
    raw, raw_upstream, method, status, arrivals
):
    stack, key = raw

    async def die_on_the_second(wire):
        await raw_upstream.take(wire)
        await wire.send(OK)
        await raw_upstream.take(wire)

    raw_upstream.script = die_on_the_second
    assert [(await stack.call(key, "/x", method)).status for _ in range(2)] == [200, status]
    assert len(raw_upstream.requests) == arrivals


async def test_a_get_with_a_body_shares_its_socket_with_no_one(raw, raw_upstream):
    stack, key = raw
    await stack.call(key, "/x", "GET", data=request_bytes(None, "/smuggled"))
    await stack.call(key, "/x", "GET")
    assert raw_upstream.requests[0].values("Connection") == [b"close"]
    assert raw_upstream.connections == 2


async def test_continue_is_sent_only_once_admitted(raw, raw_upstream, connect):
    stack, key = raw
    expecting = ["Expect: 100-continue", "Content-Length: 2"]
    stranger = await connect(stack, request_bytes(None, CHAT, "POST", expecting))
    assert (await stranger.read_to_close()).startswith(b"HTTP/1.1 401 ")
    client = await connect(stack, request_bytes(key, CHAT, "POST", expecting))
    assert await client.read_until(b"\r\n\r\n") == b"HTTP/1.1 100 Continue\r\n\r\n"
    await client.send(b"{}")
    assert (await client.read_response()).status == 200
    [request] = raw_upstream.requests
    assert (request.body, request.values("Expect")) == (b"{}", [])


@pytest.mark.parametrize("closes", [True, False])
async def test_an_upstreams_early_refusal_reaches_a_client_that_is_still_sending(
    raw, raw_upstream, connect, closes
):
    stack, key = raw

    async def refuse_early(wire):
        await wire.reader.readexactly(200_000)
        await wire.send(b"HTTP/1.1 413 Too Large\r\nContent-Length: 7\r\n\r\ntoo big")
        if not closes:
            await asyncio.Event().wait()

    raw_upstream.script = refuse_early
    for _ in range(5):
        client = await connect(stack, request_bytes(key, CHAT, "POST", body=bytes(20_000_000)))
        response = await client.read_response()
        assert (response.status, response.body) == (413, b"too big")


async def test_javas_h2c_upgrade_is_served_as_http_11(raw, raw_upstream, connect):
    stack, key = raw
    upgrade = ["Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"]
    request, client = request_bytes(key, CHAT, "POST", upgrade, b'{"a": 1}'), await connect(stack)
    for parts in ([request], [request[:-8], request[-8:]]):
        await client.send(*parts)
        assert (await client.read_response()).status == 200
        assert raw_upstream.requests[-1].body == b'{"a": 1}'
        assert {name for name, _ in raw_upstream.requests[-1].headers} == {
            b"Host",
            b"Content-Length",
            *ADDED,
        }


async def test_hop_by_hop_headers_go_before_the_gateway_adds_its_own(raw, raw_upstream, connect):
    stack, key = raw
    hops = [
        "Connection: X-Hop, x_b, Authorization, X-Forwarded-For, x-request-id, Content-Length",
        "x_b: 1",
        "X-Hop: 1",
    ]
    hops += ["Keep-Alive: timeout=5", "TE: trailers", "Proxy-Authorization: x", "Trailer: X"]
    raw_upstream.response = OK.replace(b"OK\r\n", b"OK\r\n" + "\r\n".join([*hops, ""]).encode())
    response = await (
        await connect(stack, request_bytes(key, CHAT, "POST", hops, b"{}"))
    ).read_response()
    assert {name for name, _ in raw_upstream.requests[0].headers} == {
        b"Host",
        b"Content-Length",
        *ADDED,
    }
    assert [name for name, _ in response.headers] == [b"Content-Length", b"x-request-id"]


async def test_the_gateways_own_response_headers_replace_the_upstreams(raw, raw_upstream):
    stack, unlimited = raw
    theirs = b"X-Request-Id: theirs\r\nX-RateLimit-Limit-Requests: 99\r\nx-ratelimit-limit-tokens: 98\r\n"
    raw_upstream.response = OK.replace(b"OK\r\n", b"OK\r\n" + theirs)
    headers = (await stack.call(await stack.new_key(limits={"requests_per_minute": 5}))).headers
    assert headers.getall("x-request-id") == [
        raw_upstream.requests[0].values("X-Request-Id")[0].decode()
    ]
    assert headers["x-upstream-request-id"] == "theirs"
    assert (headers.getall("x-ratelimit-limit-requests"), headers["x-ratelimit-limit-tokens"]) == (
        ["5"],
        "98",
    )
    assert (await stack.call(unlimited)).headers["x-ratelimit-limit-requests"] == "99"


FORGED = [
    "X-Forwarded-For: 198.51.100.1, 203.0.113.9:4711",
    "x-forwarded-for: [::ffff:10.0.0.2]",
    "X_Forwarded_For: 198.51.100.2",
    "X-Forwarded-Host: public.test",
    "X-Forwarded-Proto: https",
    "X-Forwarded-Port: 443",
    "Forwarded: for=198.51.100.3",
    "X-Real-IP: 198.51.100.4",
    "x_request_id: mine",
    "Content_Length: 5",
    "Transfer_Encoding: chunked",
]


@pytest.mark.parametrize(
    ("trusted", "expected"),
    [
        ([], {"For": "127.0.0.1", "Proto": "http", "Host": "gateway.test"}),
        (
            ["127.0.0.1", "10.0.0.0/8"],
            {
                "For": "203.0.113.9, 10.0.0.2, 127.0.0.1",
                "Proto": "https",
                "Host": "public.test",
                "Port": "443",
            },
        ),
    ],
)
async def test_forwarding_headers_count_only_from_a_trusted_proxy(
    start_raw, raw_upstream, connect, trusted, expected
):
    stack, key = await start_raw(trusted_proxies=trusted)
    await (await connect(stack, request_bytes(key, headers=FORGED))).read_response()
    host, *headers, _credential, _request_id = raw_upstream.requests[0].headers
    assert host == (b"Host", b"127.0.0.1:%d" % raw_upstream.port)
    assert sorted(headers) == sorted(
        (f"X-Forwarded-{k}".encode(), v.encode()) for k, v in expected.items()
    )


async def test_an_allowlist_is_tested_against_the_first_untrusted_hop(start):
    stack = await start(trusted_proxies=["127.0.0.1"])
    key, open_key = (
        await stack.new_key(ip_allowlist=["192.0.2.7", "127.0.0.1"]),
        await stack.new_key(),
    )
    for forwarded, verdict in [
        ("::ffff:192.0.2.7", 200),
        ("garbage, 192.0.2.7:80, 127.0.0.1", 200),
        ("192.0.2.7, 203.0.113.9", "ip_not_allowed"),
        ("192.0.2.7, garbage", "ip_not_allowed"),
    ]:
        assert await stack.verdict(key, headers={"X-Forwarded-For": forwarded}) == verdict
        assert await stack.verdict(open_key, headers={"X-Forwarded-For": forwarded}) == 200


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"Content-Length: 5", b"Content-Length: 5\r\nTransfer-Encoding: chunked"),
        (b"Content-Length: 5", b"Transfer-Encoding: chunked\r\nContent-Length: 5"),
        (b"Content-Length: 5", b"Content-Length: 5\r\nContent-Length: 5"),
        (b"Content-Length: 5", b"Content-Length: 5, 5"),
        (b"Content-Length: 5", b"Content-Length: +5"),
        (b"Content-Length: 5", b"Content-Length : 5"),
        (b"Content-Length: 5", b"Transfer-Encoding: gzip, chunked"),
        (b"Content-Length: 5", b"Transfer-Encoding: identity"),
        (b"Content-Length: 5", b"X-Folded: a\r\n b"),
        (b"Content-Length: 5", b"X-Bare: a\nContent-Length: 5"),
        (b"gateway.test", b"gateway.test/path"),
        (b"gateway.test", b"user@gateway.test"),
        (b"gateway.test", b"a b"),
        (b"gateway.test", b""),
        (b"gateway.test", b"a\r\nHost: b"),
        (b"Host: gateway.test\r\n", b""),
        (b"/x", b"/x#fragment"),
        (b"/x", b"/y/../x"),
        (b"POST /x", b"OPTIONS *"),
        (b"POST /x", b"CONNECT gateway.test:443"),
        (b"POST", b"TRACE"),
        (b"POST", b"CONNECT"),
        (b"HTTP/1.1", b"HTTP/2.0"),
    ],
)
async def test_an_ambiguous_request_is_a_400_and_reaches_nothing(
    raw, raw_upstream, connect, old, new
):
    stack, key = raw
    client = await connect(
        stack, request_bytes(key, "/x", "POST", body=b"0\r\n\r\n").replace(old, new)
    )
    response = await client.read_response()
    assert (response.status, json.loads(response.body)["error"]["code"]) == (400, "bad_request")
    assert raw_upstream.connections == 0


async def test_a_body_that_turns_malformed_is_a_400_and_never_completes_upstream(
    raw, raw_upstream, connect
):
    stack, key = raw
    client = await connect(
        stack, request_bytes(key, CHAT, "POST", ["Transfer-Encoding: chunked"]) + b"1\r\na\r\n"
    )
    await eventually(lambda: raw_upstream.connections)
    await client.send(b"zz\r\n0\r\n\r\n")
    assert (await client.read_to_close()).count(b"HTTP/1.1 400 ") == 1
    assert not (await eventually(lambda: raw_upstream.requests))[0].complete


@pytest.mark.parametrize("trailer", [b"", b"X-Trailer: 1\r\n"])
@pytest.mark.parametrize("split", [0, 9])
async def test_a_trailer_never_joins_a_request_pipelined_behind_it(
    raw, raw_upstream, connect, trailer, split
):
    stack, key = raw
    first = (
        request_bytes(key, CHAT, "POST", ["Transfer-Encoding: chunked"]) + b"0\r\n%b\r\n" % trailer
    )
    second = request_bytes(key)
    client = await connect(
        stack, *([first + second[:split], second[split:]] if split else [first + second])
    )
    assert [(await client.read_response()).status for _ in range(2)] == [200, 200]
    assert "X-Trailer" not in repr([request.headers for request in raw_upstream.requests])


async def test_an_upload_goes_on_after_a_burst_of_tiny_chunks(raw, raw_upstream, connect):
    stack, key = raw
    head = request_bytes(key, "/upload", "POST", ["Transfer-Encoding: chunked"])
    client = await connect(stack, head + b"1\r\na\r\n" * 4097)
    await eventually(lambda: raw_upstream.connections)
    await client.send(b"1\r\nb\r\n0\r\n\r\n")
    assert (await client.read_response()).status == 200
    assert raw_upstream.requests[0].body == b"a" * 4097 + b"b"


async def test_a_long_pipeline_is_served_in_full(raw, raw_upstream, connect):
    stack, key = raw
    upload = request_bytes(key, "/upload", "POST", body=b"ab")
    client = await connect(stack, upload[:-1])
    await eventually(lambda: raw_upstream.connections)
    await client.send(upload[-1:] + request_bytes(key) * 100)
    assert [(await client.read_response()).status for _ in range(101)] == [200] * 101


@pytest.mark.parametrize("body", [None, b"{}"])
async def test_input_behind_a_request_for_an_upgrade_ends_the_connection(
    raw, raw_upstream, connect, body
):
    stack, key = raw
    first = request_bytes(key, "/first", "POST", ["Connection: Upgrade", "Upgrade: h2c"], body)
    inner = request_bytes(key, "/inner")
    client = await connect(
        stack, first + request_bytes(key, "/lost", "POST", body=inner)[: -len(inner)], inner
    )
    responses = await client.read_to_close()
    assert (responses.count(b"HTTP/1.1 "), b"Connection: close" in responses) == (1, True)
    assert [request.head.target for request in raw_upstream.requests] == [b"/first"]


async def test_an_https_upstreams_early_refusal_is_relayed_too(start, certificates, connect):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificates["server"])

    def refuse_each(listener):  # in a thread, so that its reset can beat the gateway's next read
        for _ in range(15):
            with context.wrap_socket(listener.accept()[0], server_side=True) as secure:
                secure.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                for _ in range(20):
                    secure.recv(16384)
                secure.sendall(b"HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(20)
        url = f"https://127.0.0.1:{listener.getsockname()[1]}"
        stack = await start(upstreams={"default": {"url": url, "ca_file": certificates["ca"]}})
        request = request_bytes(await stack.new_key(), CHAT, "POST", body=bytes(10_000_000))
        serving = asyncio.create_task(asyncio.to_thread(refuse_each, listener))
        statuses = [
            (await (await connect(stack, request)).read_response()).status for _ in range(15)
        ]
        await serving
    assert statuses == [413] * 15


@pytest.mark.parametrize(
    ("framing", "sends_close_notify", "is_whole"),
    [(b"", True, True), (b"", False, False), (b"Content-Length: 4\r\n", False, True)],
)
async def test_under_tls_only_close_notify_ends_a_body_that_has_no_length(
    start, certificates, connect, framing, sends_close_notify, is_whole
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificates["server"])

    async def respond(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 200 OK\r\n%b\r\nbody" % framing)
        await has_begun.wait()
        writer.close() if sends_close_notify else writer.transport.abort()

    has_begun = asyncio.Event()
    async with await asyncio.start_server(respond, "127.0.0.1", 0, ssl=context) as server:
        url = f"https://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        stack = await start(upstreams={"default": {"url": url, "ca_file": certificates["ca"]}})
        request = request_bytes(
            await stack.new_key(), "/api/version", headers=["Connection: close"]
        )
        client = await connect(stack, request)
        await client.read_until(b"body")
        has_begun.set()
        rest = await client.read_to_close()
    assert (bool(framing) or rest.endswith(b"0\r\n\r\n")) == is_whole
    await eventually(stack.is_idle)
    outcome = "forwarded" if is_whole else "upstream_failed"
    await eventually(lambda: stack.metric("keyturn_requests_total", outcome=outcome))


async def test_a_websocket_under_tls_needs_no_close_notify(start, certificates, connect):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificates["server"])
    upgrade, close_frame = ["Connection: Upgrade", "Upgrade: websocket"], b"\x88\x02\x03\xe8"

    async def respond(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write("\r\n".join(["HTTP/1.1 101 OK", *upgrade, "", ""]).encode() + close_frame)
        await has_closed.wait()
        writer.transport.abort()

    has_closed = asyncio.Event()
    async with await asyncio.start_server(respond, "127.0.0.1", 0, ssl=context) as server:
        url = f"https://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        upstreams = {"default": {"url": url, "ca_file": certificates["ca"]}}
        stack = await start(upstreams=upstreams, unlisted_routes="allow")
        client = await connect(stack, request_bytes(await stack.new_key(), "/ws", headers=upgrade))
        await client.read_until(close_frame)
        has_closed.set()
        await client.read_to_close()
    await eventually(lambda: stack.metric("keyturn_requests_total", outcome="forwarded"))
