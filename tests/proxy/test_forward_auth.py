import os

import aiohttp
import jwt
import pytest

from tests.support.processes import ROOT, system_program
from tests.support.servers import Server, scratch_folder
from tests.support.stack import CHAT, HELLO, Stack, bearer

ENDPOINT = "/_keyturn/auth"
SNIPPETS = ROOT / "deploy/forward-auth"


def start_asked(start, source, trusted="127.0.0.1", **settings):
    return start(trusted_proxies=[trusted], forward_auth={"source": source}, **settings)


def ask(stack, key, source, method, target, headers=()):
    if source == "path":
        return stack.call(key, ENDPOINT + target, method, headers=dict(headers), data=b"")
    prefix = source.title()
    original = {f"{prefix}-Method": method, f"{prefix}-Uri": target}
    return stack.call(key, ENDPOINT, "GET", headers={**original, **dict(headers)})


async def test_it_is_off_by_default_and_closed_to_strangers(start):
    guarded = await start_asked(start, "x-original", trusted="10.0.0.1")
    key = await guarded.new_key()
    assert (await ask(guarded, key, "x-original", "POST", CHAT)).verdict == "proxy_not_trusted"
    await guarded.stop()
    off = await start(trusted_proxies=["127.0.0.1"])
    assert (await ask(off, key, "x-original", "POST", CHAT)).verdict == "route_not_found"


@pytest.mark.parametrize("source", ["x-original", "x-forwarded", "path"])
async def test_it_makes_the_gateways_decision_and_forwards_nothing(start, upstream, source):
    stack = await start_asked(start, source, routes=[{"path": "/open", "public": True}])
    key = await stack.new_key(
        scopes=["chat"], ip_allowlist=["192.0.2.7"], limits={"requests_per_minute": 1}
    )

    async def verdict(method, target, client="192.0.2.7", key=key):
        return (await ask(stack, key, source, method, target, {"X-Forwarded-For": client})).verdict

    assert await verdict("POST", CHAT, key=None) == "missing_key"
    assert await verdict("POST", CHAT, client="192.0.2.8") == "ip_not_allowed"
    assert await verdict("POST", "/api/pull") == "scope_denied"
    assert await verdict("GET", CHAT) == "route_not_found"
    assert await verdict("GET", "/.well-known/jwks.json") == "route_not_found"
    assert await verdict("POST", CHAT + "/%2e%2e/x") == "bad_request"
    assert await verdict("GET", "/open", key=None) == 200
    granted = await ask(stack, key, source, "POST", CHAT + "?a=b", {"X-Forwarded-For": "192.0.2.7"})
    token = granted.headers["Authorization"].removeprefix("Bearer ")
    assert jwt.decode(token, options={"verify_signature": False})["key_id"] == key["id"]
    assert await verdict("POST", CHAT) == "rate_limited"
    assert upstream.received == []


async def test_only_the_named_source_is_read(start):
    stack = await start_asked(start, "x-original")
    key = await stack.new_key(scopes=["chat"])
    decoy = {"X-Forwarded-Method": "POST", "X-Forwarded-Uri": CHAT}
    assert (
        await ask(stack, key, "x-original", "POST", "/api/pull", decoy)
    ).verdict == "scope_denied"
    answer = await stack.call(key, ENDPOINT, "GET", headers=decoy)
    assert (answer.status, "X-Original-Method" in answer.error["message"]) == (400, True)


@pytest.mark.parametrize(
    "rules", [{"limits": {"concurrent": 5}}, {"limits": {"tokens_per_month": 5}}, {"models": ["a"]}]
)
async def test_a_key_whose_rules_need_the_body_or_the_answer_is_refused(start, rules):
    stack = await start_asked(start, "x-original")
    answer = await ask(stack, await stack.new_key(**rules), "x-original", "POST", CHAT)
    assert (answer.status, answer.verdict) == (403, "rule_not_enforceable")
    assert "forward-auth cannot see" in answer.error["message"]


async def test_a_static_credential_is_never_handed_out(start, upstream):
    upstreams = {"default": {"url": upstream.url, "auth": "static", "credential": "sk-private"}}
    stack = await start_asked(start, "x-original", upstreams=upstreams)
    answer = await ask(stack, await stack.new_key(), "x-original", "POST", CHAT)
    assert answer.headers["Authorization"].startswith("Bearer ey")
    assert "sk-private" not in str(answer)


class Nginx(Server):
    source, snippet = "x-original", "nginx.conf"

    def run(self, snippet):
        paths = "".join(
            f"{it}_temp_path {it};" for it in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        server = f"server {{ listen 127.0.0.1:{self.port};\n{snippet} }}"
        main = f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {paths} {server} }}"
        (self.folder / "nginx.conf").write_text(main)
        self.launch(system_program("nginx"), "-p", self.folder, "-c", "nginx.conf", "-e", "stderr")


class Caddy(Server):
    source, snippet = "x-forwarded", "Caddyfile"

    def run(self, snippet):
        site = snippet.replace(
            "llm.example.com {", f"http://127.0.0.1:{self.port} {{\nbind 127.0.0.1"
        )
        (self.folder / "Caddyfile").write_text("{\nadmin off\n}\n" + site)
        self.launch(system_program("caddy"), "run", env={**os.environ, "HOME": str(self.folder)})


@pytest.mark.parametrize("kind", [Nginx, Caddy])
async def test_the_shipped_snippet_works_in_the_real_proxy(start, upstream, session, kind):
    stack = await start_asked(start, kind.source, routes=[{"path": "/open", "public": True}])
    key = await stack.new_key(scopes=["chat"], limits={"requests_per_month": 1})
    snippet = (SNIPPETS / kind.snippet).read_text().replace(":8700", f":{stack.port}")
    with scratch_folder() as folder:
        proxy = kind(folder)
        proxy.run(snippet.replace("127.0.0.1:8000", upstream.url.removeprefix("http://")))
        try:
            front = Stack(session, f"http://127.0.0.1:{proxy.port}")
            stranger = await front.call(None)
            assert (stranger.verdict, "WWW-Authenticate" in stranger.headers) == (
                "missing_key",
                True,
            )
            lies = {f"X-{it}-Uri": CHAT for it in ("Original", "Forwarded")}
            assert await front.verdict(key, "/api/pull", headers=lies) == "scope_denied"
            assert await front.verdict(key, "/unlisted.html") == "route_not_found"
            distant = await stack.new_key(ip_allowlist=["192.0.2.7"])
            assert (
                await front.verdict(distant, headers={"X-Forwarded-For": "192.0.2.7"})
                == "ip_not_allowed"
            )
            assert upstream.received == []

            carriers = dict.fromkeys(("X-API-Key", "apikey", "api-key"), key["secret"])
            streamed = await front.call(key, json={**HELLO, "stream": True}, headers=carriers)
            assert streamed.body.endswith(b"data: [DONE]\n\n")
            assert upstream.last.claims["key_id"] == key["id"]
            assert key["secret"] not in str(upstream.last)
            free = await stack.new_key()
            tricks = {
                "Connection": "Authorization",
                "apikey": free["secret"],
                "X-Forwarded-For": "192.0.2.7",
            }
            assert await front.verdict(free, data=bytes(3_000_000), headers=tricks) == 200
            assert upstream.last.claims["key_id"] == free["id"]
            assert upstream.last.headers["X-Forwarded-For"] == "127.0.0.1"
            assert await front.verdict(free, "/open") == 200
            assert not upstream.last.headers.get("Authorization")
            with pytest.raises(aiohttp.WSServerHandshakeError):  # this upstream declines it
                await session.ws_connect(front.url + "/v1/realtime", headers=bearer(free))
            assert upstream.last.headers["Upgrade"] == "websocket"
            spent = await front.call(key)
            assert (spent.status, spent.verdict, spent.headers["x-should-retry"]) == (
                429,
                "quota_exceeded",
                "false",
            )
        finally:
            proxy.stop()
