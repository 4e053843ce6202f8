"""Each answer is fed into the next request, as a script would feed it."""

import asyncio
import re
from datetime import UTC, datetime

import jwt
import pytest

from gateway.domain.times import DAY
from tests.support.stack import PASSWORD, both_modes

KEYS, OWN = "/api/v1/api-keys", "/user/api-keys"


@both_modes
async def test_enkrypt(stack, send, clock):
    async def data(*args, **options):
        response = await send(*args, **options)
        assert set(response) == {"message", "data", "timestamp"}
        return response["data"]

    async def verdict(secret):
        return await stack.verdict(None, "/mcp", headers={"apikey": secret})

    def age_in_days(entry):
        return (
            datetime.fromtimestamp(clock(), UTC).replace(tzinfo=None)
            - datetime.fromisoformat(entry["created_at"])
        ).days

    user = await data("POST", "/api/v1/users", {"email": "dev@example.com"})
    project = await data("POST", "/api/v1/projects/", {"project_name": "My Tools"})
    assert user in await data("GET", "/api/v1/users")
    assert await data("GET", "/api/v1/projects") == [project]
    own = f"/api/v1/users/{user['email']}/api-keys"
    await send("POST", own, {"project_name": project["project_name"]}, status=400)
    await data("POST", "/api/v1/projects/My%20Tools/users", {"email": user["email"]})
    secret = (await data("POST", own, {"project_id": project["project_id"]}))["api_key"]
    assert await verdict(secret) == 200

    clock.advance(91 * DAY)
    [entry] = await data("GET", own)
    handle = entry["api_key"]
    assert all(re.fullmatch(r"gw_[A-Za-z0-9]{36}", credential) for credential in (secret, handle))
    assert (await verdict(handle), entry in await data("GET", KEYS), age_in_days(entry)) == (
        "invalid_key",
        True,
        91,
    )
    rotated = await data("POST", KEYS + "/rotate", {"api_key": handle})
    new = rotated["new_api_key"]
    assert (rotated["old_api_key"], await verdict(secret), await verdict(new)) == (
        handle,
        "invalid_key",
        200,
    )
    detail = await data("GET", f"{KEYS}/{new}")
    assert (detail["api_key"], age_in_days(detail), detail["mcp_config_name"]) == (handle, 0, None)

    for action, status, expected in (
        ("disable", "disabled", "key_disabled"),
        ("enable", "active", 200),
    ):
        await data("POST", f"{KEYS}/{handle}/{action}")
        assert ((await data("GET", f"{KEYS}/{handle}"))["status"], await verdict(new)) == (
            status,
            expected,
        )
    await data("DELETE", f"{KEYS}/{new}")
    gone = await send("GET", f"{KEYS}/{handle}", status=404)
    assert (gone["error"], gone["code"], await verdict(new)) == (
        "API key not found",
        404,
        "invalid_key",
    )
    another = (await data("POST", own, {"project_name": "My Tools"}))["api_key"]
    await data("DELETE", own)
    assert await verdict(another) == "invalid_key"


@both_modes
async def test_langgraph(stack, send):
    await stack.new_user("dev", password=PASSWORD)
    await send("POST", "/auth/login", {"username": "dev", "password": "wrong"}, None, 401)
    login = await send("POST", "/auth/login", {"username": "dev", "password": PASSWORD}, None)
    assert (login["token_type"], login["user_id"], login["roles"]) == (
        "bearer",
        "user:dev",
        ["user"],
    )
    token = login["access_token"]
    issued = [await send("POST", KEYS + "/", {"name": f"key {n}"}, token, 201) for n in range(5)]
    key = issued[0]
    assert (key["api_key"][:8], key["created"][-1], await stack.verdict(key["api_key"])) == (
        "ak_live_",
        "Z",
        200,
    )
    assert (
        datetime.fromisoformat(key["expires_at"]) - datetime.fromisoformat(key["created"])
    ).days == 365
    full = await send("POST", KEYS, {"name": "sixth"}, token, 400)
    assert (full["error"], "Revoke one" in full["message"]) == ("validation_error", True)
    assert [item["key_id"] for item in await send("GET", KEYS + "/", key=token)] == [
        created["key_id"] for created in issued[::-1]
    ]

    new = (await send("POST", f"{KEYS}/{key['key_id']}/rotate", key=token))["new_api_key"]
    assert [await stack.verdict(secret) for secret in (key["api_key"], new)] == ["invalid_key", 200]
    admin = await stack.logged_in("boss", roles=["admin"])
    assert await send("GET", KEYS, key=admin) == []
    for caller, status in ((admin, 404), (token, 204), (token, 404)):
        await send("DELETE", f"{KEYS}/{key['key_id']}", key=caller, status=status)
    assert (await stack.verdict(new), len(await send("GET", KEYS, key=token))) == ("key_revoked", 4)

    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "30d"})
    assert (await send("POST", KEYS, {"name": "long", "expires_days": 31}, token, 400))[
        "message"
    ].startswith("expires_days:")
    capped = await send("POST", KEYS, {"name": "default"}, token, 201)
    assert (
        datetime.fromisoformat(capped["expires_at"]) - datetime.fromisoformat(capped["created"])
    ).days == 30


@both_modes
async def test_the_exchange_token_stands_for_its_key_and_for_nothing_else(
    stack, send, upstream, clock
):
    def exchange(key, status=200):
        return send(
            "POST",
            KEYS + "/validate",
            key=None,
            status=status,
            headers={"X-API-Key": key["secret"]},
        )

    await send("POST", KEYS + "/validate", key=None, status=400)
    for rules in ({"ip_allowlist": ["192.0.2.7"]}, {"referrers": ["example.com"]}):
        await exchange(await stack.new_key(**rules), 401)
    key = await stack.new_key(
        owner="admin", scopes=["admin", "chat"], limits={"requests_per_month": 3}
    )
    response = await exchange(key)
    token = response["access_token"]
    assert (response["expires_in"], token != (await exchange(key))["access_token"]) == (900, True)
    public = await asyncio.to_thread(
        jwt.PyJWKClient(stack.url + "/.well-known/jwks.json").get_signing_key_from_jwt, token
    )
    claims = jwt.decode(token, public, ["ES256"], audience="keyturn:exchange")

    assert [await stack.verdict(token), await stack.verdict(token, "/v1/embeddings")] == [
        200,
        "scope_denied",
    ]
    assert (upstream.last.claims["aud"], claims["preferred_username"]) == ("default", "admin")
    assert claims.keys() > upstream.last.claims.keys()
    assert [
        (await stack.admin("GET", "/keys", key=token)).status,
        await stack.verdict(token[:-4] + "AAAA"),
    ] == [401, "invalid_key"]
    await exchange({"secret": token}, 401)
    clock.advance(900)
    assert await stack.verdict(token) == "key_expired"

    token = (await exchange(key))["access_token"]
    assert await stack.verdict(token) == 200
    key = await stack.ok("POST", f"/keys/{key['id']}/rotate")
    assert await stack.verdict(token) == "invalid_key"
    token = (await exchange(key))["access_token"]
    assert [await stack.verdict(credential) for credential in (key, token)] == [
        200,
        "quota_exceeded",
    ]
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    assert await stack.verdict(token) == "key_revoked"
    await exchange(key, 401)


@both_modes
async def test_gatewayz(stack, send):
    await stack.new_user("dev")
    primary = await stack.new_key(owner="dev", scopes=["api_keys", "read:*", "write:*"])
    permissions = {"read": ["models", "balance"], "write": ["chat"]}
    asked = {
        "key_name": "app",
        "scope_permissions": permissions,
        "max_requests": 5,
        "ip_allowlist": ["127.0.0.1"],
    }
    key = await send(
        "POST",
        OWN,
        {**asked, "environment_tag": "development", "expiration_days": 30, "action": "create"},
        primary,
    )
    assert (
        key.items()
        >= {**asked, "status": "success", "days_until_expiry": 30, "is_active": True}.items()
    )
    secret, path = key["api_key"], f"{OWN}/{key['id']:d}"
    assert [
        await stack.verdict(secret, path) for path in ("/v1/chat/completions", "/v1/embeddings")
    ] == [200, "scope_denied"]
    await stack.flush_usage()
    listed = await send("GET", OWN + "/", key=primary)
    assert (listed["total_keys"], listed["keys"][0]["requests_remaining"]) == (2, 4)
    assert listed["keys"][1]["scope_permissions"] == {
        "read": ["*"],
        "write": ["*"],
        "admin": ["api_keys"],
    }

    nothing = {"read": [], "write": [], "admin": []}
    for bad in (
        {"key_name": "app"},
        {"scope_permissions": nothing},
        {"max_requests": 0},
        {"expiration_days": -1},
    ):
        assert (await send("POST", OWN, {"key_name": "other", **bad}, primary, 400))["error"][
            "code"
        ] == "bad_request"
    for bad in (
        {"environment_tag": "live"},
        {"expiration_days": 9},
        {"key_name": "test"},
        {"scope_permissions": {}},
    ):
        await send("PUT", path, bad, primary, 400)

    wide = {"read": ["*"], "write": [], "admin": ["*"]}
    updated = (await send("PUT", path, {"scope_permissions": wide, "is_active": False}, primary))[
        "updated_key"
    ]
    assert (updated["scope_permissions"], updated["max_requests"], await stack.verdict(secret)) == (
        wide,
        5,
        "key_disabled",
    )
    await send("PUT", path, {"is_active": True, "scope_permissions": permissions}, primary)
    new = (await send("POST", path + "/rotate", key=primary))["new_api_key"]
    assert [await stack.verdict(credential) for credential in (secret, new)] == ["invalid_key", 200]
    assert (await send("DELETE", path, {"confirmation": "DELETE_KEY"}, primary))[
        "deleted_key_id"
    ] == key["id"]
    assert ((await send("GET", path, key=primary))["is_active"], await stack.verdict(new)) == (
        False,
        "key_revoked",
    )


async def test_gatewayz_is_no_way_round_a_rule(stack, send):
    await stack.new_user("dev")
    narrow = await stack.new_key(owner="dev", scopes=["api_keys", "chat"], models=["qwen-*"])
    await send(
        "POST", OWN, {"key_name": "wide", "scope_permissions": {"write": ["*"]}}, narrow, 403
    )
    await send(
        "PUT", f"{OWN}/{narrow['number']}", {"scope_permissions": {"read": ["*"]}}, narrow, 403
    )
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "30d"})
    await send("POST", OWN, {"key_name": "long", "expiration_days": 31}, narrow, 400)
    issued = [
        await send("POST", OWN, {"key_name": str(n)}, narrow, 200 if n < 5 else 400)
        for n in range(6)
    ]
    [native] = (await stack.ok("GET", "/keys?limit=1"))["items"]
    assert (native["scopes"], native["models"], issued[0]["days_until_expiry"]) == (
        narrow["scopes"],
        narrow["models"],
        30,
    )
    await stack.ok("POST", f"/keys/{native['id']}/disable")
    await send(
        "PUT", f"{OWN}/{native['number']}", {"is_active": True, "key_name": "new"}, narrow, 403
    )
    assert (await stack.ok("GET", f"/keys/{native['id']}"))["name"] == "4"


@pytest.mark.parametrize("ended_by", ["h2ogpte", "enkrypt", "langgraph", "gatewayz", "native"])
async def test_a_key_made_through_one_api_is_seen_and_revoked_through_the_others(
    stack, send, ended_by
):
    login = await stack.logged_in("dev")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["dev"]})
    primary = await stack.new_key(owner="dev", scopes=["*"])
    secrets = [
        (await send("POST", "/api/v1/admin/api_keys", {"user_id": "dev"}, status=201))[
            "secret_key"
        ],
        (await send("POST", "/api/v1/users/dev/api-keys", {"project_name": "lab"}))["data"][
            "api_key"
        ],
        (await send("POST", KEYS, {"name": "a"}, login, 201))["api_key"],
        (await send("POST", OWN, {"key_name": "b"}, primary))["api_key"],
        (await stack.new_key(login))["secret"],
    ]
    if ended_by == "h2ogpte":
        for item in (await send("GET", "/api/v1/admin/api_keys?filter=dev"))[:5]:
            await send("POST", f"/api/v1/admin/api_keys/deactivate/{item['id']}", status=204)
    elif ended_by == "enkrypt":
        for item in (await send("GET", KEYS))["data"][:5]:
            await send("DELETE", f"{KEYS}/{item['api_key']}")
    elif ended_by == "langgraph":
        for item in (await send("GET", KEYS, key=login))[:5]:
            await send("DELETE", f"{KEYS}/{item['key_id']}", key=login, status=204)
    elif ended_by == "gatewayz":
        for item in (await send("GET", OWN, key=primary))["keys"][:5]:
            await send("DELETE", f"{OWN}/{item['id']}", key=primary)
    else:
        for item in (await stack.ok("GET", "/keys?limit=5"))["items"]:
            await stack.ok("POST", f"/keys/{item['id']}/revoke")
    assert [(await stack.call(credential)).status for credential in (*secrets, primary)] == [
        401
    ] * 5 + [200]
    assert (await stack.ok("GET", "/audit?action=key.create&q=dev"))["total"] == 6


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("h2ogpte", "/rpc/meta"),
        ("enkrypt", "/api/v1/projects"),
        ("langgraph", "/auth/login"),
        ("gatewayz", OWN),
    ],
)
async def test_each_api_can_be_switched_off_alone(start, name, path):
    stack = await start(compat={name: False})
    for other in ("/rpc/meta", "/api/v1/projects", "/auth/login", OWN):
        assert ((await stack.fetch("GET", stack.admin_url + other)).status == 404) == (
            other == path
        )
