"""Those products' own scripts run to the end, and get the verdicts of the native API."""

import pytest

from tests.support.stack import ADMIN_KEY

DAY = 86400


async def test_enkrypts_loop_rotates_every_key_and_keeps_its_own(stack, send, clock):
    keys = [await stack.new_key() for _ in range(2)]
    script = await stack.new_key(owner="admin", scopes=["*"])  # the newest, so it comes first
    for _ in range(3):
        renewed = [
            (await send("POST", "/api/v1/api-keys/rotate", {"api_key": item["api_key"]}, script))[
                "data"
            ]
            for item in (await send("GET", "/api/v1/api-keys", key=script))["data"]
        ]
    assert [await stack.verdict(secret["new_api_key"]) for secret in renewed] == [200] * 4
    assert {await stack.verdict(secret) for secret in (*keys, ADMIN_KEY)} == {"invalid_key"}
    clock.advance(7 * DAY)
    await send("GET", "/api/v1/api-keys", key=script, status=401)


async def test_rotating_ones_own_secret_by_name_ends_it_at_once(stack, send):
    await send("POST", "/api/v1/api-keys/rotate", {"api_key": ADMIN_KEY})
    await send("GET", "/api/v1/api-keys", status=401)


@pytest.mark.parametrize(
    ("unlisted", "scope", "verdict"),
    [
        ("deny", "mcp", 200),
        ("deny", "chat", "scope_denied"),
        ("allow", "mcp", 200),
        ("allow", "other", 200),
    ],
)
async def test_langgraphs_clients_may_post_to_message(start, unlisted, scope, verdict):
    stack = await start(unlisted_routes=unlisted)
    assert await stack.verdict(await stack.new_key(scopes=[scope]), "/message") == verdict


async def test_gatewayz_may_disable_a_broader_sibling_but_not_enable_it(stack, send):
    login = await stack.logged_in("ops")
    narrow, broad = await stack.new_key(login, scopes=["api_keys"]), await stack.new_key(login)
    path = f"/user/api-keys/{broad['number']}"
    await send("PUT", path, {"is_active": False}, narrow)
    assert await stack.verdict(broad) == "key_disabled"
    await send("PUT", path, {"is_active": True}, narrow, status=403)


async def test_a_collection_key_is_confined_as_the_manual_says(start, upstream):
    routes = [{"path": f"/collections/{side}/*", "project": side} for side in ("ours", "theirs")]
    stack = await start(routes=routes, unlisted_routes="allow")
    ours = await stack.ok("POST", "/projects", {"name": "ours"})
    body = {"user_id": "default", "collection_id": ours["id"]}
    created = await stack.fetch(
        "POST", stack.admin_url + "/api/v1/admin/api_keys", ADMIN_KEY, json=body
    )
    secret = created.json["secret_key"]
    assert await stack.verdict(secret, "/collections/theirs/chat") == "project_denied"
    for path in ("/collections/ours/chat", "/rpc/db"):
        assert await stack.verdict(secret, path) == 200
        assert upstream.last.claims["project_id"] == ours["id"]
