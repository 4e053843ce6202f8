"""Logging a terminal in, and what a login may do."""

import asyncio
import json

import pytest
from authlib.integrations.requests_client import OAuth2Session

from tests.support.stack import PASSWORD, both_modes
from tests.support.terminals import (
    DEVICE_GRANT,
    decide,
    new_codes,
    new_login,
    oauth,
    redeem,
    renew,
)
from tests.support.visitor import Visitor

METADATA, HOUR = "/.well-known/oauth-authorization-server", 3600


async def logins(stack, status="active"):
    found = await stack.ok("GET", f"/keys?owner=ops&status={status}")
    return [key for key in found["items"] if key["is_login"]]


@both_modes
async def test_an_independent_client_logs_in_renews_and_logs_out(stack, person, upstream, clock):
    server = (await stack.fetch("GET", stack.admin_url + METADATA)).json
    assert server["keyturn_gateway_url"] == stack.url
    client = OAuth2Session("any-client", token_endpoint_auth_method="none")
    client.trust_env, endpoint = False, server["token_endpoint"]
    asked = {"data": {"client_id": "any-client", "machine": "laptop"}, "withhold_token": True}
    url = server["device_authorization_endpoint"]
    codes = (await asyncio.to_thread(client.request, "POST", url, **asked)).json()

    page = codes["verification_uri_complete"].partition("/console")[2]
    assert page.endswith(f"?user_code={codes['user_code']}")
    shown = (await person.send("GET", page)).body.decode()
    assert all(text in shown for text in (codes["user_code"], "laptop", "any-client", "Deny"))
    assert await redeem(stack, codes) == {"error": "authorization_pending"}
    await decide(person, codes["user_code"].lower().replace("-", " "))

    grant = {"grant_type": DEVICE_GRANT, "device_code": codes["device_code"]}
    first = dict(await asyncio.to_thread(client.fetch_token, endpoint, **grant))
    assert await stack.verdict(first["access_token"]) == 200
    assert upstream.last.claims["username"] == "ops"
    assert (await stack.admin("GET", "/keys", key=first["access_token"])).status == 401
    assert await stack.verdict(first["refresh_token"]) == "invalid_key"
    assert await redeem(stack, codes) == {"error": "invalid_grant"}

    clock.advance(HOUR)
    assert await stack.verdict(first["access_token"]) == "key_expired"
    second = await asyncio.to_thread(client.refresh_token, endpoint)
    assert second["refresh_token"] != first["refresh_token"]
    assert await stack.verdict(second["access_token"]) == 200
    await asyncio.to_thread(client.revoke_token, server["revocation_endpoint"])
    assert await stack.verdict(second["access_token"]) == "key_revoked"
    trail = json.dumps(await stack.ok("GET", "/audit"))
    assert "device.approve" in trail
    assert not any(secret in trail for secret in (codes["user_code"], "gw_device", "gw_refresh"))


async def test_the_gateway_gives_the_same_description_if_it_knows_the_admin_app(start):
    unknowing = await start()
    assert (await unknowing.call(None, METADATA, "GET")).status == 401
    await unknowing.stop()
    stack = await start(admin_public_url="https://keys.example.com")
    ours, theirs = [
        await stack.fetch("GET", url + METADATA) for url in (stack.url, stack.admin_url)
    ]
    assert ours.json == theirs.json
    assert ours.json["token_endpoint"] == "https://keys.example.com/oauth/token"


async def test_a_code_needs_the_button_and_works_once_for_a_while(stack, person, clock):
    codes, denied, late = [await new_codes(stack) for _ in range(3)]
    await person.send("GET", f"/device?user_code={codes['user_code']}&decision=approve")
    assert (await decide(person, codes["user_code"], "")).status == 400
    assert (await decide(person, codes["user_code"], csrf="forged")).status == 403
    stranger = await Visitor(stack).send("GET", f"/device?user_code={codes['user_code']}")
    assert stranger.headers["Location"].endswith(
        f"next=%2Fdevice%3Fuser_code%3D{codes['user_code']}"
    )
    assert await redeem(stack, codes) == {"error": "authorization_pending"}
    clock.advance(-60)
    assert await redeem(stack, codes) == {"error": "slow_down"}
    await decide(person, denied["user_code"], "deny")
    assert (await decide(person, denied["user_code"])).status == 400
    assert await redeem(stack, denied) == {"error": "access_denied"}
    clock.advance(700)
    assert (await decide(person, late["user_code"])).status == 400
    assert await redeem(stack, late) == {"error": "expired_token"}
    assert await logins(stack) == []


async def test_codes_cannot_be_guessed_or_flooded(stack, person):
    codes = await new_codes(stack)
    assert [(await decide(person, "BCDF-GHJK")).status for _ in range(10)] == [400] * 10
    assert (await decide(person, codes["user_code"])).status == 429
    statuses = [(await oauth(stack, "device", client_id="x")).status for _ in range(60)]
    assert statuses == [200] * 59 + [429]
    for endpoint, form, error in [
        ("device", {}, "invalid_request"),
        ("token", {"grant_type": "password"}, "unsupported_grant_type"),
        ("token", {"grant_type": DEVICE_GRANT, "device_code": "\0é"}, "invalid_grant"),
        ("token", {"grant_type": "refresh_token", "refresh_token": "\0é"}, "invalid_grant"),
    ]:
        assert (await oauth(stack, endpoint, **form)).json["error"] == error


@both_modes
async def test_a_refresh_token_that_is_used_again_after_the_grace_ends_it(stack, person, clock):
    first = await new_login(stack, person)
    second, retried = await asyncio.gather(renew(stack, first), renew(stack, first))
    assert second["refresh_token"] == retried["refresh_token"]
    forged = {"refresh_token": first["refresh_token"].replace("_0_", "_1_")}
    assert await renew(stack, forged) == {"error": "invalid_grant"}
    clock.advance(31)
    assert await stack.verdict(second["access_token"]) == 200
    assert [await renew(stack, tokens) for tokens in (first, second)] == [
        {"error": "invalid_grant"}
    ] * 2
    assert await stack.verdict(second["access_token"]) == "key_revoked"
    assert [key["status_reason"] for key in await logins(stack, "revoked")] == [
        "refresh_token_reused"
    ]


async def test_a_new_password_or_offboarding_ends_a_login_and_its_children(stack, person):
    for edit in ({"password": PASSWORD}, {"disabled": True}):
        tokens = await new_login(stack, await Visitor(stack).log_in("ops"))
        child = (await stack.call(tokens["access_token"], "/_keyturn/tokens", json={})).json[
            "token"
        ]
        await stack.ok("PATCH", "/users/ops", edit)
        await stack.ok("PATCH", "/users/ops", {"disabled": False})
        assert [await stack.verdict(each) for each in (tokens["access_token"], child)] == [
            "key_revoked"
        ] * 2
        assert await renew(stack, tokens) == {"error": "invalid_grant"}


async def test_a_child_outlives_the_access_token_but_not_the_longest_lifetime(stack, person, clock):
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "5h"})
    tokens = await new_login(stack, person)
    made = await stack.call(tokens["access_token"], "/_keyturn/tokens", json={"expires_in": "12h"})
    clock.advance(4 * HOUR)
    assert await stack.verdict(made.json["token"]) == 200
    await oauth(stack, "revoke", token=made.json["token"])
    tokens = await renew(stack, tokens)
    assert await stack.verdict(tokens["access_token"]) == 200
    clock.advance(HOUR)
    assert await stack.verdict(made.json["token"]) == "key_expired"
    assert await renew(stack, tokens) == {"error": "invalid_grant"}


async def test_a_login_is_never_more_than_a_login(stack, person):
    await new_login(stack, person)
    [login] = await logins(stack)
    assert (login["name"], login["revealable"]) == ("Login on laptop", False)
    for method, end, body in [
        ("POST", "/rotate", None),
        ("POST", "/reveal", None),
        ("PATCH", "", {"owner": "admin"}),
        *(("PATCH", "", {"scopes": [scope]}) for scope in ("*", "api_keys", "read:admin")),
    ]:
        assert (await stack.admin(method, f"/keys/{login['id']}{end}", body)).status == 409, body
    assert b"Login on laptop" in (await person.send("GET", "/keys")).body
    assert (await person.send("POST", f"/keys/{login['id']}/revoke")).status == 303
    assert await logins(stack) == []


async def test_approving_needs_what_making_a_key_needs(stack, person):
    await stack.ok("POST", "/roles", {"name": "member", "permissions": ["api_key/create"]})
    for name, members in (("lab", ["ops"]), ("other", [])):
        await stack.ok("POST", "/projects", {"name": name, "members": members})
    await stack.ok("PATCH", "/users/ops", {"roles": ["member"]})
    codes = await new_codes(stack)
    page = (await person.send("GET", f"/device?user_code={codes['user_code']}")).body.decode()
    assert ('value="lab"' in page, ">None<" in page) == (True, False)
    for project, status in (("", 403), ("other", 400), ("lab", 303)):
        assert (await decide(person, codes["user_code"], project=project)).status == status
    assert [login["project"] for login in await logins(stack)] == ["lab"]


@pytest.mark.slow
async def test_logins_use_up_no_keys_and_the_21st_ends_the_longest_idle(stack, person):
    await stack.ok("PATCH", "/settings", {"self_service_limit": 1})
    used, idle, *_ = [await new_login(stack, person) for _ in range(20)]
    assert await stack.verdict(used["access_token"]) == 200
    await stack.flush_usage()
    await new_login(stack, person)
    verdicts = [await stack.verdict(tokens["access_token"]) for tokens in (used, idle)]
    assert (verdicts, len(await logins(stack))) == ([200, "key_revoked"], 20)
    await stack.new_key(await stack.log_in("ops"))
