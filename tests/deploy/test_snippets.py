"""The forward-auth snippets in the real proxies. Traefik and Envoy join in when they are on PATH."""

import asyncio
import os
import re
import shutil
import socket
import time
from contextlib import ExitStack

import pytest
from aiohttp import web
from yarl import URL

from tests.support.processes import ROOT, system_program
from tests.support.servers import Server, free_port, scratch_folder
from tests.support.stack import CHAT, HELLO, Stack, bearer
from tests.support.waiting import eventually

SNIPPETS = ROOT / "deploy/forward-auth"
SITE = "https://app.example.com"
BROWSER = {"Origin": SITE}
PREFLIGHT = {
    **BROWSER,
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "authorization",
}
LIMITS = [f"x-ratelimit-{name}-requests" for name in ("limit", "remaining", "reset")]


class Proxy(Server):
    def __init__(self, folder, gateway_port, upstream_port):
        super().__init__(folder)
        self.ports = {8080: self.port, 8700: gateway_port, 8000: upstream_port, 8709: free_port()}

    def snippet(self, name):
        text = (SNIPPETS / name).read_text()
        return re.sub(r"\b8\d\d\d\b", lambda match: str(self.ports[int(match[0])]), text)


class Nginx(Proxy):
    source = "x-original"

    def start(self):
        paths = "".join(
            f"{kind}_temp_path {kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        http = f"http {{ access_log off; {paths}\n{self.snippet('nginx.conf')} }}"
        main = f"daemon off; master_process off; pid pid; events {{}} {http}"
        (self.folder / "nginx.conf").write_text(main)
        self.launch(system_program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr")


class Caddy(Proxy):
    source = "x-forwarded"

    def start(self):
        site = self.snippet("Caddyfile").replace(
            "llm.example.com {", f"http://127.0.0.1:{self.port} {{\nbind 127.0.0.1"
        )
        (self.folder / "Caddyfile").write_text("{\nadmin off\n}\n" + site)
        self.launch(system_program("caddy"), "run", env={**os.environ, "HOME": str(self.folder)})


class Traefik(Proxy):
    source = "x-forwarded"

    def start(self):
        routes = self.snippet("traefik.yaml").replace("llm.example.com", "127.0.0.1")
        (self.folder / "traefik.yaml").write_text(routes)
        offline = "global: {checkNewVersion: false, sendAnonymousUsage: false}\n"
        (self.folder / "static.yaml").write_text(self.snippet("traefik-static.yaml") + offline)
        self.launch("traefik", "--configFile", "static.yaml")


class Envoy(Proxy):
    source = "path"

    def start(self):
        (self.folder / "envoy.yaml").write_text(self.snippet("envoy.yaml"))
        self.launch("envoy", "-c", "envoy.yaml", "--disable-hot-restart", "--concurrency", 1)


KINDS = [Nginx, Caddy, *(kind for kind in (Traefik, Envoy) if shutil.which(kind.__name__.lower()))]
# Traefik can neither put a header of Keyturn's on an admitted call's response or edit a value.
editing_proxies = pytest.mark.parametrize("kind", [kind for kind in KINDS if kind is not Traefik])
every_proxy = pytest.mark.parametrize("kind", KINDS)


@pytest.fixture
def start_behind(start, upstream, session, kind):
    """Starts Keyturn and the proxy, and gives both."""
    with ExitStack() as running:

        async def start_behind(upstream_port=None, **settings):
            stack = await start(
                trusted_proxies=["127.0.0.1"],
                forward_auth={"source": kind.source},
                routes=[{"path": "/open", "public": True}],
                **settings,
            )
            folder = running.enter_context(scratch_folder())
            proxy = kind(folder, stack.port, upstream_port or URL(upstream.url).port)
            front = Stack(session, f"http://127.0.0.1:{running.enter_context(proxy).port}")

            async def has_its_routes():
                return (await front.call(None, "/", "OPTIONS", headers=PREFLIGHT)).status != 404

            if kind is Traefik:  # it listens before it has read them
                await eventually(has_its_routes)
            return stack, front

        yield start_behind


def respond_with(upstream, headers, status=200):
    async def handler(request):
        return web.json_response({"from": "upstream"}, status=status, headers=headers)

    upstream.handler = handler


def limits_of(response):
    return [response.headers.getall(name, []) for name in LIMITS]


def assert_a_page_can_read(response):
    assert response.headers.getall("Access-Control-Allow-Origin") in ([SITE], ["*"])
    assert "*" in response.headers["Access-Control-Expose-Headers"]
    assert "Access-Control-Allow-Credentials" not in response.headers


@every_proxy
async def test_a_refused_call_never_reaches_the_upstream(start_behind, upstream):
    stack, front = await start_behind()
    key = await stack.new_key(scopes=["chat"])
    assert await front.verdict(None) == "missing_key"
    lies = {f"X-{style}-Uri": CHAT for style in ("Original", "Forwarded")}
    assert await front.verdict(key, "/api/pull", headers=lies) == "scope_denied"
    assert await front.verdict(key, "/unlisted.html") == "route_not_found"
    distant = await stack.new_key(ip_allowlist=["192.0.2.7"])
    lie = {"X-Forwarded-For": "192.0.2.7"}
    assert await front.verdict(distant, headers=lie) == "ip_not_allowed"
    assert upstream.received == []


@every_proxy
async def test_an_address_rule_sees_the_client_and_not_the_proxy(start_behind):
    stack, front = await start_behind()
    key = await stack.new_key(ip_allowlist=["127.0.0.1"])
    assert await front.verdict(key, headers={"X-Forwarded-For": "192.0.2.7"}) == 200


@every_proxy
async def test_the_token_goes_upstream_and_the_key_does_not(start_behind, upstream):
    stack, front = await start_behind()
    key = await stack.new_key()
    carriers = dict.fromkeys(("X-API-Key", "apikey", "api-key"), key["secret"])
    streamed = await front.call(key, json={**HELLO, "stream": True}, headers=carriers)
    assert streamed.body.endswith(b"data: [DONE]\n\n")
    assert upstream.last.claims["key_id"] == key["id"]
    assert upstream.last.token not in str(streamed.headers)
    tricks = {"Connection": "Authorization", "apikey": key["secret"]}
    assert await front.verdict(key, data=bytes(3_000_000), headers=tricks) == 200
    assert upstream.last.claims["key_id"] == key["id"]
    assert await front.verdict(key, "/open", headers=carriers) == 200
    assert not upstream.last.headers.get("Authorization")
    assert not any(key["secret"] in str(request.headers) for request in upstream.received)


@every_proxy
async def test_the_upstream_gets_the_headers_of_proxy_mode(start_behind, upstream):
    stack, front = await start_behind()
    claims = ("X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Forwarded")
    sent = dict.fromkeys((*claims, "X-Request-Id", "Proxy-Authorization"), "192.0.2.7")
    assert await front.verdict(await stack.new_key(), headers={**sent, **BROWSER}) == 200
    got = upstream.last.headers
    assert got["Host"] == URL(upstream.url).authority
    assert [got[token] for token in claims[:3]] == ["127.0.0.1", URL(front.url).authority, "http"]
    assert got["X-Request-Id"]
    assert "Origin" not in got
    assert "192.0.2.7" not in got.values()


@every_proxy
async def test_a_refusal_has_the_headers_of_proxy_mode(start_behind):
    stack, front = await start_behind()
    keys = [None, await stack.new_key(scopes=["embeddings"])]
    for limit in ("requests_per_minute", "requests_per_month"):
        keys.append(await stack.new_key(limits={limit: 1}))
        assert await front.verdict(keys[-1]) == 200
    for key in keys:
        direct, behind = [await target.call(key, headers=BROWSER) for target in (stack, front)]
        assert (behind.status, behind.verdict) == (direct.status, direct.verdict)
        for name in ("Content-Type", "WWW-Authenticate", "x-should-retry", *LIMITS[:2]):
            assert behind.headers.getall(name, []) == direct.headers.getall(name, []), name
        for name in ("Retry-After", LIMITS[2]):
            waits = [
                int(response.headers.get(name, "-99").removesuffix("s"))
                for response in (direct, behind)
            ]
            assert waits[1] == pytest.approx(waits[0], abs=10), name
        for name in ("x-request-id", "request-id"):
            assert behind.headers.getall(name) == [behind.json["request_id"]]
        assert "x-upstream-request-id" not in behind.headers
        assert_a_page_can_read(behind)


@editing_proxies
async def test_a_keys_limits_replace_the_upstreams(start_behind, upstream):
    stack, front = await start_behind()
    limited, free = await stack.new_key(limits={"requests_per_month": 5}), await stack.new_key()
    assert limits_of(await front.call(limited))[:2] == [["5"], ["4"]]
    assert limits_of(await front.call(free)) == [[], [], []]
    for status, remaining in ((200, "3"), (429, "2")):
        respond_with(upstream, dict.fromkeys((*LIMITS, "x-ratelimit-limit-tokens"), "999"), status)
        response = await front.call(limited)
        limit, left, (reset,) = limits_of(response)
        assert (response.status, limit, left) == (status, ["5"], [remaining])
        assert re.fullmatch(r"\d+s", reset)
        assert response.headers["x-ratelimit-limit-tokens"] == "999"
        assert limits_of(await front.call(free)) == [["999"]] * 3


@editing_proxies
async def test_client_and_upstream_share_keyturns_request_id(start_behind, upstream, kind):
    stack, front = await start_behind()
    respond_with(upstream, {"x-request-id": "the-upstreams"})
    response = await front.call(await stack.new_key())
    assert response.headers.getall("x-request-id") == [upstream.last.headers["X-Request-Id"]]
    if kind is not Caddy:
        assert response.headers["x-upstream-request-id"] == "the-upstreams"


@editing_proxies
async def test_a_redirect_does_not_lead_to_the_upstreams_own_address(start_behind, upstream):
    stack, front = await start_behind()
    respond_with(upstream, {"Location": f"{upstream.url}/v1/models?a=b"}, 307)
    response = await front.call(await stack.new_key())
    assert response.headers["Location"].removeprefix(front.url) == "/v1/models?a=b"


@every_proxy
async def test_a_page_can_call(start_behind, upstream):
    stack, front = await start_behind()
    preflight = await front.call(None, CHAT, "OPTIONS", headers=PREFLIGHT)
    assert preflight.status in (200, 204)
    assert preflight.headers.getall("Access-Control-Allow-Origin") in ([SITE], ["*"])
    assert preflight.headers["Access-Control-Allow-Methods"] in ("POST", "*")
    assert "authorization" in preflight.headers["Access-Control-Allow-Headers"].lower()
    assert upstream.received == []
    theirs = {"Allow-Origin": "https://other.example.com", "Allow-Credentials": "true"}
    respond_with(upstream, {f"Access-Control-{name}": value for name, value in theirs.items()})
    response = await front.call(await stack.new_key(referrers=[SITE]), headers=BROWSER)
    assert response.status == 200
    assert_a_page_can_read(response)


@every_proxy
async def test_a_preflight_cannot_fetch_a_token(start_behind, kind):
    stack, front = await start_behind()
    headers = dict(PREFLIGHT)
    for source in ("X-Original", "X-Forwarded"):
        headers |= {f"{source}-Method": "POST", f"{source}-Uri": CHAT}
    target = "/_keyturn/auth" + (CHAT if kind is Envoy else "")
    response = await front.call(await stack.new_key(), target, "OPTIONS", headers=headers)
    assert response.status == {Nginx: 404, Traefik: 200}.get(kind, 204)
    assert "Authorization" not in response.headers


@every_proxy
async def test_a_websocket_keeps_its_subprotocols_but_for_the_key(start_behind, upstream, kind):
    async def echo(request):
        websocket = web.WebSocketResponse(protocols=["realtime"])
        await websocket.prepare(request)
        await websocket.send_str(await websocket.receive_str())
        await websocket.close()
        return websocket

    async def offered(protocols, **options):
        url = front.url + "/v1/realtime"
        async with front.session.ws_connect(url, protocols=protocols, **options) as websocket:
            await websocket.send_str("hello")
            assert await websocket.receive_str() == "hello"
        assert upstream.last.claims["key_id"] == key["id"]
        lines = upstream.last.headers.getall("Sec-WebSocket-Protocol", [])
        return [item.strip() for line in lines for item in line.split(",")]

    stack, front = await start_behind()
    upstream.handler, key = echo, await stack.new_key()
    others, secret = ["realtime", "beta"], "openai-insecure-api-key." + key["secret"]
    assert await offered(others, headers=bearer(key)) == others
    assert await offered([secret]) == []
    assert await offered([secret, secret]) == []
    for place in range(3):
        kept = await offered([*others[:place], secret, *others[place:]])
        assert kept == ([] if kind is Traefik else others)


@every_proxy
async def test_no_other_protocol_may_upgrade(start_behind, upstream):
    stack, front = await start_behind()
    headers = {"Connection": "Upgrade", "Upgrade": "h2c"}
    assert await front.verdict(await stack.new_key(), "/v1/models", "GET", headers=headers) == 200
    assert "Upgrade" not in upstream.last.headers


@every_proxy
@pytest.mark.parametrize("content_type", ["text/event-stream", "application/x-ndjson"])
async def test_a_stream_is_not_held_and_ends_with_its_client(start_behind, upstream, content_type):
    ended = asyncio.Event()

    async def stream(request):
        response = web.StreamResponse(headers={"Content-Type": content_type})
        await response.prepare(request)
        await response.write(b"first\n\n")
        try:
            await upstream.release.wait()
        finally:
            ended.set()
        return response

    stack, front = await start_behind()
    upstream.handler, key = stream, await stack.new_key()
    async with asyncio.timeout(10):
        response = await front.session.post(front.url + CHAT, headers=bearer(key), json=HELLO)
        assert await response.content.readuntil(b"\n\n") == b"first\n\n"
        response.close()
        await ended.wait()


@every_proxy
@pytest.mark.slow
async def test_an_outage_is_a_503(start_behind, upstream, kind):
    async def assert_unavailable():
        began = time.monotonic()
        response, preflight = await asyncio.gather(
            front.call(key, headers=BROWSER), front.call(None, CHAT, "OPTIONS", headers=PREFLIGHT)
        )
        assert time.monotonic() - began < 15
        assert (response.status, preflight.status) == (503, 200 if kind is Traefik else 503)
        assert_a_page_can_read(response)
        if kind is not Traefik:
            assert (response.headers["Retry-After"], response.error["type"]) == ("1", "api_error")

    stack, front = await start_behind()
    key = await stack.new_key()
    await stack.stop()
    await assert_unavailable()
    with socket.create_server(("127.0.0.1", stack.port)):  # connects, and never responds
        await assert_unavailable()
    assert upstream.received == []


@every_proxy
async def test_keyturns_own_503_stays_one(start_behind, upstream):
    stack, front = await start_behind(clients={"max_connections": 2})
    key = await stack.new_key()
    with ExitStack() as crowd:
        for _ in range(2):
            crowd.enter_context(socket.create_connection(("127.0.0.1", stack.port)))
        assert await stack.verdict(key) == "overloaded"
        response = await front.call(key)
    assert (response.status, response.error["type"]) == (503, "api_error")
    assert int(response.headers["Retry-After"]) > 0
    assert upstream.received == []


@every_proxy
async def test_the_upstreams_failure_is_not_taken_for_an_outage(start_behind, upstream):
    stack, front = await start_behind()
    key = await stack.new_key()
    for status in (401, 500, 502):
        respond_with(upstream, {}, status)
        response = await front.call(key)
        assert (response.status, response.json) == (status, {"from": "upstream"})


@editing_proxies
async def test_an_unreachable_upstream_is_not_blamed_on_keyturn(start_behind, kind):
    stack, front = await start_behind(upstream_port=free_port())
    key = await stack.new_key(limits={"requests_per_month": 5})
    response = await front.call(key, headers=BROWSER)
    assert (response.status, b"Keyturn" in response.body) == (503 if kind is Envoy else 502, False)
    assert limits_of(response)[:2] == [["5"], ["4"]]
    assert response.headers["x-request-id"]
    assert_a_page_can_read(response)
