"""What it takes to reach a paid provider, and what its refusals mean."""

import asyncio
import ssl
from base64 import b64encode
from contextlib import suppress

import pytest
from aiohttp import web

from gateway.config.schema import Settings
from gateway.http.proxies import proxy_for
from gateway.upstreams.servers import Server, Upstream
from tests.support.choosing import alias, listed, paid, request_for
from tests.support.stack import CHAT, bearer
from tests.support.upstream import ModelServer
from tests.support.waiting import eventually


async def servers_in(stack):
    upstreams = (await stack.ok("GET", "/upstreams"))["items"]
    return {upstream["name"]: upstream["servers"][0] for upstream in upstreams}


def responding(server, status, **headers):
    async def handle(request):
        if request.method == "GET":
            return await server.respond(request)
        return web.json_response(
            {"error": {"code": "from the provider"}}, status=status, headers=headers
        )

    server.handler = handle


@pytest.fixture
async def behind_a_proxy(aiohttp_server, authority, certificates, monkeypatch):
    """A provider whose name only the proxy can resolve. Returns it, and the proxy's requests."""
    context, provider, heads = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ModelServer(["m"]), []
    authority.issue_cert("provider.test").configure_cert(context)
    port = (await aiohttp_server(provider.application(), ssl=context)).port

    async def pipe(reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                writer.write(data)
        writer.close()

    async def tunnel(reader, writer):
        heads.append(head := await reader.readuntil(b"\r\n\r\n"))
        if b64encode(b"ops:p@ss") not in head:
            writer.write(b"HTTP/1.1 407 Who\r\nContent-Length: 0\r\n\r\n")
            writer.close()
            return
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(b"HTTP/1.1 200 Connected\r\n\r\n")
        await asyncio.gather(pipe(reader, far_writer), pipe(far_reader, writer))

    proxy = await asyncio.start_server(tunnel, "127.0.0.1")
    address = f"127.0.0.1:{proxy.sockets[0].getsockname()[1]}"
    for name in ("https_proxy", "no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HTTPS_PROXY", f"http://ops:p%40ss@{address}")
    provider.settings = paid("https://provider.test", ca_file=certificates["ca"])
    yield provider, heads, address
    proxy.close()


async def test_calls_sockets_and_probes_go_through_the_proxy(before, behind_a_proxy):
    provider, heads, _ = behind_a_proxy
    stack, key = await before(default=provider.settings | {"models": "auto"})
    assert await listed(stack, key) == ["m"]
    assert await stack.verdict(key, json=request_for("m", stream=True)) == 200
    assert provider.last.token == "paid-secret"

    async def echo(request):
        await (socket := web.WebSocketResponse()).prepare(request)
        await socket.send_str(await socket.receive_str())
        return socket

    provider.handler = echo
    async with stack.session.ws_connect(
        f"{stack.url}/v1/realtime?model=m", headers=bearer(key)
    ) as socket:
        await socket.send_str("{}")
        assert await socket.receive_str() == "{}"
    assert {head.splitlines()[0] for head in heads} == {b"CONNECT provider.test:443 HTTP/1.1"}
    assert not any(b"paid-secret" in head for head in heads)


async def test_a_proxy_that_refuses_is_named_without_its_password(
    before, behind_a_proxy, monkeypatch
):
    provider, _, address = behind_a_proxy
    monkeypatch.setenv("HTTPS_PROXY", f"ops:wrong@{address}")
    stack, key = await before(default=provider.settings)
    assert await stack.verdict(key) == "upstream_failed"

    async def cause():
        return (await servers_in(stack)).get("default", {}).get("cause")

    await eventually(cause)
    assert await cause() == f"cannot connect: the proxy http://{address} gave 407"


def test_who_is_reached_directly(monkeypatch):
    monkeypatch.setenv("https_proxy", "http://proxy.test:3128")
    monkeypatch.setenv("no_proxy", "corp.test, *.lab.test,10.0.0.0/8,one.test:8443")
    direct = ["localhost", "127.0.0.2", "::1", "gpu.corp.test", "a.lab.test", "10.1.2.3"]
    assert [host for host in direct if proxy_for(host, 443)] == []
    assert all(proxy_for(host, 443) for host in ("notcorp.test", "11.0.0.1", "one.test"))
    assert proxy_for("one.test", 8443) is None


def test_use_proxy_turns_it_off_and_plain_http_never_uses_it(monkeypatch):
    monkeypatch.setenv("https_proxy", "http://proxy.test:3128")
    monkeypatch.setenv("no_proxy", "")

    def proxy_of(**settings):
        upstream = Upstream("a", Settings(upstreams={"a": settings}))
        return Server(upstream, upstream.settings.url[0]).proxy

    assert proxy_of(url="https://provider.test").url == "http://proxy.test:3128"
    assert proxy_of(url="https://provider.test", use_proxy=False) is None
    assert proxy_of(url="http://gpu.test") is None


@pytest.mark.parametrize(
    ("base", "path", "target"),
    [
        ("/api/paas/v4", CHAT, "/api/paas/v4/chat/completions"),
        ("/api", CHAT, "/api/v1/chat/completions"),
        ("/v1beta/openai/", CHAT, "/v1beta/openai/chat/completions"),
        ("/v1/openai", CHAT, "/v1/openai/chat/completions"),
        ("/openai", CHAT, "/openai/v1/chat/completions"),
        ("/v2/v1", CHAT, "/v2/v1/chat/completions"),
        ("/v2/", "/v2/chat", "/v2/chat"),
        ("/v1beta", "/v1beta/models/m:generateContent", "/v1beta/models/m:generateContent"),
    ],
)
async def test_a_version_in_the_url_takes_the_place_of_the_clients(
    before, upstream, base, path, target
):
    stack, key = await before(default={"url": upstream.url + base, "models": ["*"]})
    await stack.call(key, path, json=request_for("m"))
    assert upstream.last.target == target
    await listed(stack, key)
    asked = {request.target for request in upstream.received}
    assert target.partition("/chat")[0].partition("/models")[0] + "/models" in asked


async def test_a_redirect_regains_the_version_that_the_client_sent(before, upstream):
    async def redirect(request):
        return web.Response(status=307, headers={"Location": f"{upstream.url}{request.path}/"})

    upstream.handler = redirect
    stack, key = await before(default={"url": upstream.url + "/api/v4", "prefix": "/z"})
    for path in (CHAT, "/z" + CHAT, "/mcp"):
        assert (await stack.call(key, path)).headers["Location"] == path + "/"


@pytest.fixture
async def two_accounts(before, model_server):
    first, second = await model_server(), await model_server()
    aliases = {name: alias(f"first:{name}-1", f"second:{name}-2") for name in ("smart", "other")}
    stack, key = await before({"aliases": aliases}, first=paid(first), second=paid(second))
    return lambda model="smart": stack.verdict(key, json=request_for(model)), first, second


async def test_an_account_with_no_credit_is_passed_over(two_accounts):
    call, first, second = two_accounts
    responding(first, 402)
    assert await call() == 200
    responding(second, 402)
    assert await call() == "from the provider"


@pytest.mark.parametrize(
    "header",
    [
        {"Retry-After": "30"},
        {"retry-after-ms": "30000"},
        {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"},
    ],
)
async def test_an_account_rests_as_it_asks_while_another_can_serve(two_accounts, header):
    call, first, second = two_accounts
    responding(first, 429, **header)
    assert [await call() for _ in range(3)] == [200] * 3
    assert len(first.calls) == 1
    first.handler = None
    assert (await call("other"), len(first.calls)) == (200, 2)
    responding(second, 503)
    assert (await call(), len(first.calls)) == (200, 3)


async def test_a_rest_ends(two_accounts):
    call, first, _ = two_accounts
    responding(first, 429, **{"retry-after-ms": "50"})

    async def is_tried_again():
        return await call() == 200 and len(first.calls) > 1

    await eventually(is_tried_again)


@pytest.mark.parametrize("auth", [{"auth": "static", "credential": "c"}, {"auth": "none"}])
async def test_a_client_cannot_choose_which_of_the_operators_accounts_pays(before, upstream, auth):
    names = (
        "OpenAI-Organization",
        "OpenAI_Project",
        "anthropic-workspace-id",
        "x-goog-user-project",
    )
    stack, key = await before(default={"url": upstream, **auth})
    await stack.call(key, headers=dict.fromkeys(names, "mine"))
    assert [name in upstream.last.headers for name in names] == ["credential" not in auth] * 4


def demanding(server, credential, status=401):
    async def handle(request):
        if request.headers["Authorization"] != f"Bearer {credential}" or "provoke" in request.query:
            error = {"code": "invalid_api_key", "message": "API key not valid"}
            return web.json_response({"error": error}, status=status)
        return await server.respond(request)

    server.handler = handle


@pytest.mark.slow
@pytest.mark.parametrize(("provider", "status"), [(None, 401), ("google", 400)])
async def test_a_wrong_credential_is_the_operators_fault(before, model_server, provider, status):
    demanding(server := await model_server("m"), "right", status)
    stack, key = await before(default=paid(server, provider=provider))
    assert (await stack.call(key)).status == status

    async def is_down():
        return (await servers_in(stack)).get("default", {}).get("healthy") is False

    await eventually(is_down)
    refused = await stack.call(key)
    assert (refused.status, refused.verdict) == (502, "upstream_failed")
    assert "the gateway's own credential" in refused.error["message"]
    assert "credential" in (await servers_in(stack))["default"]["cause"]
    demanding(server, "paid-secret")
    assert await stack.verdict(key) == 200
    assert await stack.metric("keyturn_upstream_up") == 1


@pytest.mark.slow
async def test_a_caller_who_provokes_a_401_takes_no_server_down(before, model_server):
    demanding(server := await model_server("m"), "paid-secret")
    stack, key = await before(default=paid(server))
    assert await stack.verdict(key, CHAT + "?provoke") == "invalid_api_key"
    await eventually(lambda: len(server.received) > len(server.calls))
    assert await stack.verdict(key, CHAT + "?provoke") == "invalid_api_key"
    assert await stack.metric("keyturn_upstream_up") == 1


async def test_an_alias_moves_on_from_a_refused_credential(two_accounts):
    call, first, _ = two_accounts
    demanding(first, "right")

    async def is_served():
        return await call() == 200

    await eventually(is_served)


async def test_a_server_that_cannot_list_with_its_credential_says_so(before, model_server):
    demanding(server := await model_server("m"), "right")
    stack, key = await before(default=paid(server, models="auto"))
    assert "own credential" in (await stack.call(key)).error["message"]


@pytest.mark.slow
async def test_a_server_is_never_shown_as_up_on_a_guess(before, model_server):
    running, stopped = await model_server(), await model_server()
    await stopped.stop()
    fixed = {"url": stopped, "models": ["m"]}
    stack, key = await before(default={"url": running, "models": ["x"]}, stopped=fixed)

    async def shows(**expected):
        states = {
            name: (it["healthy"], it["checked"]) for name, it in (await servers_in(stack)).items()
        }
        return states == expected

    await eventually(lambda: shows(default=(True, True), stopped=(False, True)))
    assert running.received == []
    await stack.stop()
    stack, key = await before(default=fixed)
    await eventually(lambda: shows(default=(True, False)))
    await stack.call(key, json=request_for("m"))
    await eventually(lambda: shows(default=(False, True)))


async def test_a_key_in_the_query_is_not_sent_on(stack, key, upstream):
    other, path = await stack.new_key(), "/v1beta/models/m:generateContent"
    await stack.ok(
        "POST",
        "/keys/import",
        {"keys": [{"name": "old", "secret": "imported/secret-of-any-shape"}]},
    )
    for sender, query, sent in (
        (key, f"key={key['secret']}", ""),
        (key, f"alt=sse&api_key={other['secret']}&a=%20", "?alt=sse&a=%20"),
        ("imported/secret-of-any-shape", "key=imported%2Fsecret-of-any-shape&alt=sse", "?alt=sse"),
        (key, "key=the-clients-own&&b", "?key=the-clients-own&&b"),
    ):
        assert await stack.verdict(sender, f"{path}?{query}", json={}) == 200
        assert upstream.last.target == path + sent
