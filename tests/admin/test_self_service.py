"""Nobody gets more than they were given."""

import pytest

from tests.support.stack import both_modes

pytestmark = both_modes

BOUNDS = {
    "scopes": ["api_keys", "chat", "read:models"],
    "models": ["qwen-*", "llama3"],
    "ip_allowlist": ["127.0.0.0/8"],
    "referrers": ["*.example.com"],
    "expires_at": "2090-01-01T00:00:00Z",
}
WIDER = [
    {"scopes": []},
    {"scopes": ["*"]},
    {"scopes": ["models"]},
    {"scopes": ["read:*"]},
    {"models": []},
    {"models": ["*"]},
    {"models": ["qwen*"]},
    {"models": ["llama3*"]},
    {"ip_allowlist": []},
    {"ip_allowlist": ["126.0.0.0/7"]},
    {"ip_allowlist": ["127.0.0.1", "::1"]},
    {"referrers": []},
    {"referrers": ["example.com"]},
    {"referrers": ["*.com"]},
    {"expires_at": None},
    {"expires_at": "2090-01-01T00:00:01Z"},
]
NARROWER = {
    "scopes": ["write:chat"],
    "models": ["qwen-7*", "llama3:latest"],
    "ip_allowlist": ["127.0.0.1"],
    "referrers": ["https://app.example.com", "*.eu.example.com"],
    "expires_at": "2089-01-01T00:00:00Z",
}
SITE = {"Origin": "https://app.example.com"}


async def test_users_see_and_manage_only_their_own_keys(stack, key):
    login = await stack.logged_in("ops")
    own = await stack.new_key(login)
    await stack.call(key)
    await stack.flush_usage()
    assert [item["id"] for item in (await stack.ok("GET", "/keys", key=login))["items"]] == [
        own["id"]
    ]
    for query in (
        "/keys?owner=default",
        f"/keys?q={key['id']}",
        "/usage",
        "/usage?owner=default",
        f"/usage?key={key['id']}",
    ):
        assert (await stack.ok("GET", query, key=login))["total"] == 0
    for owner in ("default", "nobody"):
        assert (
            await stack.admin("POST", "/keys", {"name": "x", "owner": owner}, login)
        ).status == 403
    assert (
        await stack.admin("POST", "/keys", {"name": "x", "scopes": ["admin"]}, login)
    ).status == 400
    assert (
        await stack.admin("GET", "/users", key=await stack.new_key(login, scopes=["*"]))
    ).status == 403


async def test_an_owner_can_narrow_what_an_admin_set_but_never_widen_it(stack):
    login = await stack.logged_in("ops")
    bounds = {**BOUNDS, "limits": {"requests_per_month": 10}, "inactivity_days": 30}
    key = await stack.new_key(owner="ops", **bounds)
    path, lifted = (
        f"/keys/{key['id']}",
        [
            {"limits": limits}
            for limits in (None, {"requests_per_month": 0}, {"requests_per_month": 11})
        ],
    )
    assert key["set_by_admin"] == sorted(bounds)
    for wider in (*WIDER, *lifted, {"inactivity_days": 0}, {"inactivity_days": 31}):
        response = await stack.admin("PATCH", path, wider, login)
        assert (response.verdict, response.error["param"]) == ("permission_denied", *wider), wider
    await stack.ok(
        "PATCH", path, {**NARROWER, "limits": {"requests_per_month": 5, "concurrent": 1}}, login
    )
    await stack.ok(
        "PATCH", path, {**BOUNDS, "limits": {"requests_per_month": 10, "concurrent": 0}}, login
    )
    await stack.ok("PATCH", path, {"models": None})
    assert (await stack.ok("PATCH", path, {"models": ["*"]}, login))["models"] == ["*"]


async def test_an_owner_cannot_undo_what_an_admin_disabled(stack):
    login = await stack.logged_in("ops")
    path = f"/keys/{(await stack.new_key(login))['id']}"
    await stack.ok("POST", path + "/disable", key=login)
    await stack.ok("POST", path + "/enable", key=login)
    await stack.ok("POST", path + "/disable")
    await stack.ok("POST", path + "/disable", key=login)
    assert (await stack.admin("POST", path + "/enable", key=login)).verdict == "permission_denied"
    assert (
        await stack.verdict(await stack.ok("POST", path + "/rotate", key=login)) == "key_disabled"
    )


async def test_rules_on_a_user_bind_every_key_of_theirs(stack):
    login = await stack.logged_in("ops")
    key = await stack.new_key(login)
    for rule, verdict in [
        ({"limits": {"requests_per_month": 1}}, "quota_exceeded"),
        ({"models": ["other"]}, "model_denied"),
        ({"scopes": ["models"]}, "scope_denied"),
        ({"ip_allowlist": ["192.0.2.7"]}, "ip_not_allowed"),
        ({"disabled": True}, "key_disabled"),
    ]:
        await stack.call(key)
        assert (await stack.admin("PATCH", "/users/ops", {"limits": None}, login)).status == 403
        await stack.ok("PATCH", "/users/ops", rule)
        assert await stack.verdict(key) == verdict


async def test_a_key_makes_edits_and_rotates_only_keys_that_are_no_broader(stack):
    login = await stack.logged_in("ops")
    await stack.ok("PATCH", "/settings", {"self_service_limit": 0})
    maker = await stack.new_key(login, **BOUNDS)

    def send(method, path, body=None):
        return stack.admin(method, path, body, maker, headers=SITE)

    child = (await send("POST", "/keys", {"name": "child", **NARROWER})).json
    for wider in WIDER:
        sibling = await stack.new_key(login, **{**BOUNDS, **wider})
        for response in (
            await send("POST", "/keys", {"name": "x", **BOUNDS, **wider}),
            await send("PATCH", f"/keys/{child['id']}", wider),
            await send("PATCH", f"/keys/{maker['id']}", wider),
            await send("PATCH", f"/keys/{sibling['id']}", BOUNDS),
            await send("POST", f"/keys/{sibling['id']}/rotate"),
        ):
            assert (response.verdict, response.error["param"]) == ("permission_denied", *wider), (
                wider
            )
    assert (await send("POST", f"/keys/{child['id']}/rotate")).status == 200
    assert (await send("POST", "/keys", {"name": "twin", **BOUNDS})).status == 201


@pytest.mark.parametrize(
    ("own", "asked", "verdict"),
    [
        ({}, {"environment": "dev", "project": "lab"}, 201),
        ({"environment": "test"}, {"environment": "test"}, 201),
        ({"environment": "test"}, {}, "permission_denied"),
        ({"environment": "test"}, {"environment": "dev"}, "permission_denied"),
        ({"project": "lab"}, {"project": "lab"}, 201),
        ({"project": "lab"}, {}, "permission_denied"),
        ({"limits": {"concurrent": 1}}, {"limits": {"concurrent": 1}}, "permission_denied"),
    ],
)
async def test_environment_project_and_limits_bind_what_a_key_makes(stack, own, asked, verdict):
    await stack.new_user("ops")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    maker = await stack.new_key(owner="ops", scopes=["*"], **own)
    assert (await stack.admin("POST", "/keys", {"name": "x", **asked}, maker)).verdict == verdict


async def test_a_limited_key_cannot_lift_its_limit_or_borrow_another(stack):
    login, terms = (
        await stack.logged_in("ops"),
        {"scopes": ["*"], "limits": {"requests_per_month": 5}},
    )
    limited, twin = [await stack.new_key(login, **terms) for _ in "ab"]
    assert (
        await stack.admin("PATCH", f"/keys/{limited['id']}", {"limits": None}, limited)
    ).status == 403
    assert (await stack.admin("POST", f"/keys/{twin['id']}/rotate", key=limited)).status == 403
    assert (await stack.admin("POST", f"/keys/{limited['id']}/rotate", key=limited)).status == 200


async def test_a_secret_in_its_overlap_cannot_outlive_it(stack):
    await stack.new_user("ops")
    old = await stack.new_key(owner="ops", scopes=["*"])
    await stack.ok("POST", f"/keys/{old['id']}/rotate", {"overlap": "1h"})
    assert (await stack.admin("POST", f"/keys/{old['id']}/rotate", key=old)).status == 403
    assert (await stack.admin("POST", "/keys", {"name": "x"}, old)).status == 403
