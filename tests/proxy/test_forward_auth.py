import jwt
import pytest

from tests.support.stack import CHAT

ENDPOINT = "/_keyturn/auth"


def start_forward_auth(start, source, trusted="127.0.0.1", **settings):
    return start(trusted_proxies=[trusted], forward_auth={"source": source}, **settings)


def auth_request(stack, key, source, method, target, headers=()):
    if source == "path":
        return stack.call(key, ENDPOINT + target, method, headers=dict(headers), data=b"")
    prefix = source.title()
    original = {f"{prefix}-Method": method, f"{prefix}-Uri": target}
    return stack.call(key, ENDPOINT, "GET", headers={**original, **dict(headers)})


async def test_it_is_off_by_default_and_closed_to_strangers(start):
    guarded = await start_forward_auth(start, "x-original", trusted="10.0.0.1")
    key = await guarded.new_key()
    assert (
        await auth_request(guarded, key, "x-original", "POST", CHAT)
    ).verdict == "proxy_not_trusted"
    await guarded.stop()
    off = await start(trusted_proxies=["127.0.0.1"])
    assert (await auth_request(off, key, "x-original", "POST", CHAT)).verdict == "route_not_found"


@pytest.mark.parametrize("source", ["x-original", "x-forwarded", "path"])
async def test_it_makes_the_gateways_decision_and_forwards_nothing(start, upstream, source):
    stack = await start_forward_auth(start, source, routes=[{"path": "/open", "public": True}])
    key = await stack.new_key(
        scopes=["chat"], ip_allowlist=["192.0.2.7"], limits={"requests_per_minute": 1}
    )

    async def verdict(method, target, client="192.0.2.7", key=key):
        return (
            await auth_request(stack, key, source, method, target, {"X-Forwarded-For": client})
        ).verdict

    assert await verdict("POST", CHAT, key=None) == "missing_key"
    assert await verdict("POST", CHAT, client="192.0.2.8") == "ip_not_allowed"
    assert await verdict("POST", "/api/pull") == "scope_denied"
    assert await verdict("GET", CHAT) == "route_not_found"
    assert await verdict("GET", "/.well-known/jwks.json") == "route_not_found"
    assert await verdict("POST", CHAT + "/%2e%2e/x") == "bad_request"
    assert await verdict("GET", "/open", key=None) == 200
    granted = await auth_request(
        stack, key, source, "POST", CHAT + "?a=b", {"X-Forwarded-For": "192.0.2.7"}
    )
    token = granted.headers["Authorization"].removeprefix("Bearer ")
    assert jwt.decode(token, options={"verify_signature": False})["key_id"] == key["id"]
    assert await verdict("POST", CHAT) == "rate_limited"
    assert upstream.received == []


async def test_only_the_named_source_is_read(start):
    stack = await start_forward_auth(start, "x-original")
    key = await stack.new_key(scopes=["chat"])
    decoy = {"X-Forwarded-Method": "POST", "X-Forwarded-Uri": CHAT}
    assert (
        await auth_request(stack, key, "x-original", "POST", "/api/pull", decoy)
    ).verdict == "scope_denied"
    response = await stack.call(key, ENDPOINT, "GET", headers=decoy)
    assert (response.status, "X-Original-Method" in response.error["message"]) == (400, True)


@pytest.mark.parametrize(
    "rules", [{"limits": {"concurrent": 5}}, {"limits": {"tokens_per_month": 5}}, {"models": ["a"]}]
)
async def test_a_key_whose_rules_need_the_body_or_the_response_is_refused(start, rules):
    stack = await start_forward_auth(start, "x-original")
    response = await auth_request(stack, await stack.new_key(**rules), "x-original", "POST", CHAT)
    assert (response.status, response.verdict) == (403, "rule_not_enforceable")
    assert "forward-auth cannot see" in response.error["message"]


async def test_a_static_credential_is_never_handed_out(start, upstream):
    upstreams = {"default": {"url": upstream.url, "auth": "static", "credential": "sk-private"}}
    stack = await start_forward_auth(start, "x-original", upstreams=upstreams)
    response = await auth_request(stack, await stack.new_key(), "x-original", "POST", CHAT)
    assert response.headers["Authorization"].startswith("Bearer ey")
    assert "sk-private" not in str(response)


@pytest.mark.parametrize("source", ["x-original", "x-forwarded", "path"])
async def test_the_response_tells_a_key_its_limits(start, source):
    stack = await start_forward_auth(start, source)

    async def limit_headers(key):
        response = await auth_request(stack, key, source, "POST", CHAT)
        limits = {name: value for name, value in response.headers.items() if "ratelimit" in name}
        return response.status, limits

    key = await stack.new_key(limits={"requests_per_minute": 1})
    for expected in (200, 429):
        status, limits = await limit_headers(key)
        assert 0 < int(limits.pop("x-ratelimit-reset-requests").removesuffix("s")) <= 120
        assert (status, limits) == (
            expected,
            {"x-ratelimit-limit-requests": "1", "x-ratelimit-remaining-requests": "0"},
        )
    assert await limit_headers(await stack.new_key()) == (200, {})
