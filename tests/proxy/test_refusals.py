"""Each refusal, in both modes, with proof that the upstream received nothing."""

from tests.support.servers import free_port
from tests.support.stack import both_modes

pytestmark = both_modes

WRONG_KEY = "gw_live_" + "x" * 40


def assert_refused(response, status, code, upstream, received=0):
    assert (response.status, response.error["code"]) == (status, code)
    assert set(response.error) == {"type", "code", "message", "param"}
    assert response.json["type"] == "error"
    assert (
        response.json["request_id"]
        == response.headers["x-request-id"]
        == response.headers["request-id"]
    )
    assert ("WWW-Authenticate" in response.headers) == (status == 401)
    assert ("Retry-After" in response.headers) == (status in (429, 503))
    assert len(upstream.received) == received


async def test_a_missing_or_unknown_key(stack, key, upstream):
    assert_refused(await stack.call(None), 401, "missing_key", upstream)
    assert_refused(
        await stack.call(None, headers={"Authorization": "Digest eDp5"}),
        401,
        "missing_key",
        upstream,
    )
    for wrong in (WRONG_KEY, key["secret"][:-1], key["secret"].upper(), key["id"], "x" * 5000):
        assert_refused(await stack.call(wrong), 401, "invalid_key", upstream)


async def test_two_different_keys_under_one_name(stack, key, upstream):
    headers = [("X-API-Key", key["secret"]), ("X-API-Key", WRONG_KEY)]
    assert_refused(await stack.call(None, headers=headers), 400, "bad_request", upstream)


async def test_an_expired_key_even_when_cached(stack, clock, upstream):
    key = await stack.new_key(expires_in="100s")
    assert await stack.verdict(key) == 200
    clock.advance(100)
    assert_refused(await stack.call(key), 401, "key_expired", upstream, received=1)


async def test_a_revoked_key_at_once(stack, key, upstream):
    assert await stack.verdict(key) == 200
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"] is True
    assert_refused(await stack.call(key), 401, "key_revoked", upstream, received=1)


async def test_a_disabled_key(stack, key, upstream):
    await stack.ok("POST", f"/keys/{key['id']}/disable")
    assert_refused(await stack.call(key), 401, "key_disabled", upstream)


async def test_a_key_of_an_environment_that_this_gateway_does_not_take(start, upstream):
    stack = await start(environments=["live"])
    assert_refused(
        await stack.call(await stack.new_key(environment="test")), 401, "invalid_key", upstream
    )


async def test_an_address_off_the_allowlist(stack, upstream):
    key = await stack.new_key(ip_allowlist=["192.0.2.0/24", "::1"])
    forged = {"X-Forwarded-For": "192.0.2.7", "X-Real-IP": "192.0.2.7"}
    assert_refused(await stack.call(key, headers=forged), 401, "ip_not_allowed", upstream)
    assert await stack.verdict(await stack.new_key(ip_allowlist=["127.0.0.0/8"])) == 200


async def test_a_referrer_that_is_absent_or_not_allowed(stack, upstream):
    key, good, bad = (
        await stack.new_key(referrers=["example.com"]),
        "https://example.com",
        "https://evil.test",
    )
    for headers in (
        {},
        {"Referer": good + ".evil.test/"},
        {"Origin": bad, "Referer": good},
        {"Origin": "null"},
    ):
        assert_refused(
            await stack.call(key, headers=headers), 403, "referrer_not_allowed", upstream
        )
    assert await stack.verdict(key, headers={"Referer": good + "/page"}) == 200
    assert await stack.verdict(key, headers={"Origin": good, "Referer": bad}) == 200


async def test_a_scope_that_the_key_lacks(stack, key, upstream):
    reader = await stack.new_key(scopes=["read:*"])
    assert_refused(await stack.call(reader), 403, "scope_denied", upstream)
    assert_refused(await stack.call(key, "/v1/load_lora_adapter"), 403, "scope_denied", upstream)
    wildcard = await stack.new_key(scopes=["*"])
    assert_refused(await stack.call(wildcard, "/metrics", "GET"), 403, "scope_denied", upstream)
    assert (
        await stack.verdict(await stack.new_key(owner="admin", scopes=["manage"]), "/api/pull")
        == 200
    )
    assert (
        await stack.verdict(await stack.new_key(scopes=["chat"]), "/v1/messages/count_tokens")
        == 200
    )


async def test_a_route_of_another_project(start, upstream):
    stack = await start(
        routes=[{"path": "/ours", "project": "ours"}, {"path": "/theirs", "project": "theirs"}]
    )
    project = await stack.ok("POST", "/projects", {"name": "ours"})
    key = await stack.new_key(project=project["id"])
    assert_refused(await stack.call(key, "/theirs"), 403, "project_denied", upstream)
    assert await stack.verdict(key) == await stack.verdict(key, "/ours") == 200
    assert (upstream.last.claims["project"], upstream.last.claims["project_id"]) == (
        "ours",
        project["id"],
    )
    assert await stack.verdict(await stack.new_key(), "/theirs") == 200


async def test_a_model_that_is_not_allowed(stack, upstream):
    assert_refused(
        await stack.call(await stack.new_key(models=["other"])), 403, "model_denied", upstream
    )


async def test_an_unlisted_route_but_only_for_a_good_key(stack, key, upstream):
    assert_refused(await stack.call(key, "/v1/unheard-of"), 404, "route_not_found", upstream)
    assert_refused(await stack.call(WRONG_KEY, "/v1/unheard-of"), 401, "invalid_key", upstream)


async def test_a_path_that_climbs(stack, key, upstream):
    response = await stack.call(key, "/v1/models/%2e%2e/%2e%2e/metrics", "GET")
    assert_refused(response, 400, "bad_request", upstream)


async def test_a_body_over_the_limit(start, upstream):
    stack = await start(clients={"max_body_size": "1KB"})
    key = await stack.new_key()
    assert_refused(await stack.call(key, data=b"x" * 1025), 413, "body_too_large", upstream)
    assert await stack.verdict(key, data=b"x" * 1024) == 200


async def test_too_many_requests_in_a_minute(stack, upstream):
    key = await stack.new_key(limits={"requests_per_minute": 2})
    left = [(await stack.call(key)).headers["x-ratelimit-remaining-requests"] for _ in range(2)]
    response = await stack.call(key)
    assert_refused(response, 429, "rate_limited", upstream, received=2)
    assert [*left, response.headers["x-ratelimit-remaining-requests"]] == ["1", "0", "0"]
    assert response.headers["x-ratelimit-limit-requests"] == "2"
    assert response.headers["x-ratelimit-reset-requests"] == response.headers["Retry-After"] + "s"
    assert 0 < int(response.headers["Retry-After"]) <= 60
    assert "x-should-retry" not in response.headers


async def test_a_spent_monthly_quota_which_other_refusals_do_not_touch(stack, upstream):
    key = await stack.new_key(scopes=["chat"], limits={"requests_per_month": 1})
    assert await stack.verdict(key, "/v1/embeddings") == "scope_denied"
    assert await stack.verdict(key) == 200
    response = await stack.call(key)
    assert_refused(response, 429, "quota_exceeded", upstream, received=1)
    assert response.headers["x-should-retry"] == "false"


async def test_too_many_calls_at_once(stack, upstream):
    key = await stack.new_key(limits={"concurrent": 1})
    stream = await stack.hold(key)
    assert_refused(await stack.call(key), 429, "too_many_concurrent", upstream, received=1)
    upstream.release.set()
    await stream.read()
    assert await stack.verdict(key) == 200


async def test_an_upstream_that_is_down(start, upstream):
    stack = await start(upstreams={"default": {"url": f"http://127.0.0.1:{free_port()}"}})
    response = await stack.call(await stack.new_key())
    assert_refused(response, 502, "upstream_failed", upstream)
    assert b"127.0.0.1" not in response.body


async def test_ollamas_routes_get_the_error_as_a_string(stack, upstream):
    response = await stack.call(None, "/api/chat")
    assert (response.status, response.json["code"]) == (401, "missing_key")
    assert "X-API-Key" in response.json["error"]
    assert upstream.received == []
