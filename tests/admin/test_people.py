import asyncio
from collections import Counter

import pytest
from sqlalchemy import select

from gateway.backends.sql.tables import login_attempts, users
from tests.support.stack import PASSWORD, both_modes

pytestmark = both_modes

CREATE, GLOBAL = "api_key/create", "api_key/create_global"
EXPIRED = ("expired", "permission_lost")


async def test_a_user_reads_back_with_no_password(stack):
    asked = {"username": "Ops", "email": "ops@example.com", "limits": {"concurrent": 2}}
    user = await stack.ok("POST", "/users", {**asked, "password": PASSWORD})
    assert (
        user.items()
        >= {**asked, "roles": ["user"], "kind": "person", "permissions": [CREATE, GLOBAL]}.items()
    )
    assert "password" not in user
    for reference in (user["id"], "ops", "OPS@example.com"):
        assert await stack.ok("GET", f"/users/{reference}") == user
    stored = await stack.core.read(
        lambda connection: connection.scalar(
            select(users.c.password_hash).where(users.c.id == user["id"])
        )
    )
    assert stored.startswith("$argon2id$")
    for fields, verdict, param in [
        ({"username": "OPS"}, "conflict", "username"),
        ({"username": user["id"]}, "conflict", "username"),
        ({"email": "Ops@example.com"}, "conflict", "email"),
        ({"username": "a b"}, "bad_request", "username"),
        ({"password": "short"}, "bad_request", "password"),
        ({"kind": "service", "password": PASSWORD}, "bad_request", "password"),
        ({"roles": ["owner"]}, "bad_request", "roles"),
        ({"scopes": ["chats"]}, "bad_request", "scopes"),
    ]:
        response = await stack.admin("POST", "/users", {"username": "new", **fields})
        assert (response.verdict, response.error["param"]) == (verdict, param)
    assert (await stack.ok("GET", "/users"))["total"] == 3


async def test_the_built_in_roles(stack):
    roles = {
        role["name"]: role["permissions"] for role in (await stack.ok("GET", "/roles"))["items"]
    }
    assert (roles["default"], roles["user"], roles["viewer"]) == (
        [CREATE, GLOBAL],
        [CREATE, GLOBAL],
        ["admin/read"],
    )
    assert set(roles["admin"]) == {
        permission["name"] for permission in (await stack.ok("GET", "/permissions"))["items"]
    }
    assert (await stack.admin("DELETE", "/roles/user")).verdict == "conflict"
    assert (await stack.admin("PATCH", "/roles/user", {"name": "x"})).verdict == "conflict"
    assert (await stack.admin("PUT", "/roles/user/permissions/fly")).verdict == "not_found"


@pytest.fixture
async def keys(stack):
    """`ops` may hold keys only through the role `maker`: a global key, and a project's."""
    await stack.ok("POST", "/roles", {"name": "maker", "permissions": [CREATE, GLOBAL]})
    await stack.new_user("ops", roles=["maker"])
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    keys = [await stack.new_key(owner="ops", project=project) for project in (None, "lab")]
    assert [await stack.verdict(key) for key in keys] == [200, 200]
    return keys


DIRECT = [
    ("PATCH", "/users/ops", {"roles": ["viewer"]}),
    ("DELETE", "/users/ops/roles/maker", None),
    ("PATCH", "/roles/maker", {"permissions": [GLOBAL]}),
    ("DELETE", "/roles/maker/permissions/api_key%2Fcreate", None),
    ("DELETE", "/roles/maker", None),
]
BY_GROUP = [
    ("PATCH", "/users/ops", {"groups": []}),
    ("DELETE", "/groups/team/members/ops", None),
    ("PATCH", "/groups/team", {"roles": []}),
    ("DELETE", "/groups/team", None),
    ("DELETE", "/roles/maker/permissions/api_key/create", None),
]


@pytest.mark.parametrize(
    "change", DIRECT + BY_GROUP, ids=lambda case: f"{case[0]} {case[1]} {case[2]}"
)
async def test_losing_the_permission_by_any_change_expires_keys_for_good(stack, keys, key, change):
    if change in BY_GROUP:
        await stack.ok("POST", "/groups", {"name": "team", "roles": ["maker"], "members": ["ops"]})
        await stack.ok("PATCH", "/users/ops", {"roles": []})
        assert [await stack.verdict(key) for key in keys] == [200, 200]
    assert (await stack.admin(*change)).headers["X-Keyturn-Propagated"] == "true"
    assert (
        await stack.admin("POST", "/keys", {"name": "x", "owner": "ops"})
    ).verdict == "permission_denied"
    await stack.ok("PUT", "/users/ops/roles/user")
    assert [await stack.verdict(owned) for owned in (*keys, key)] == [
        "key_expired",
        "key_expired",
        200,
    ]
    assert [await stack.status_of(key) for key in keys] == [EXPIRED] * 2
    assert (await stack.ok("GET", "/audit?action=key.expire"))["total"] == 2


async def test_losing_only_create_global_spares_project_keys(stack, keys):
    change = {"permissions": [CREATE]}
    assert await stack.ok("POST", "/roles/maker/impact", change) == {"keys_that_would_expire": 1}
    assert [await stack.verdict(key) for key in keys] == [200, 200]
    assert (await stack.ok("GET", "/roles/maker"))["permissions"] == [CREATE, GLOBAL]
    await stack.ok("PATCH", "/roles/maker", change)
    assert [await stack.verdict(key) for key in keys] == ["key_expired", 200]
    assert (await stack.admin("POST", "/keys", {"name": "x", "owner": "ops"})).status == 403
    assert (await stack.new_key(owner="ops", project="lab"))["project"] == "lab"


async def test_nothing_happens_while_another_role_still_grants_it(stack, keys, upstream):
    await stack.ok("POST", "/groups", {"name": "team", "roles": ["user"], "members": ["ops"]})
    await stack.ok("DELETE", "/roles/maker")
    assert [await stack.verdict(key) for key in keys] == [200, 200]
    assert upstream.last.claims["roles"] == ["user"]


async def test_a_key_made_while_the_permission_goes_does_not_survive(stack, keys):
    making = [stack.admin("POST", "/keys", {"name": "x", "owner": "ops"}) for _ in range(8)]
    await asyncio.gather(*making[:4], stack.ok("DELETE", "/roles/maker"), *making[4:])
    assert (await stack.ok("GET", "/keys?owner=ops&status=active"))["total"] == 0


async def test_leaving_a_project_or_being_disabled_or_deleted_stops_the_keys_concerned(stack, keys):
    assert (await stack.admin("DELETE", "/projects/lab")).verdict == "conflict"
    await stack.ok("DELETE", "/projects/lab/members/ops")
    assert [await stack.verdict(key) for key in keys] == [200, "key_expired"]
    assert (
        await stack.admin("POST", "/keys", {"name": "x", "owner": "ops", "project": "lab"})
    ).error["param"] == "project"
    await stack.ok("DELETE", "/projects/lab")
    for disabled, verdict in ((True, "key_disabled"), (False, 200)):
        await stack.ok("PATCH", "/users/ops", {"disabled": disabled})
        assert await stack.verdict(keys[0]) == verdict
    await stack.ok("DELETE", "/users/ops")
    assert [await stack.verdict(key) for key in keys] == ["invalid_key"] * 2


async def test_renaming_reaches_the_next_token(stack, keys, upstream):
    await stack.ok("PATCH", "/projects/lab", {"name": "studio"})
    await stack.ok("PATCH", "/users/ops", {"username": "sre"})
    await stack.call(keys[1])
    assert (upstream.last.claims["project"], upstream.last.claims["username"]) == ("studio", "sre")


async def test_the_last_admin_stays_and_the_shared_owner_never_becomes_one(stack):
    for change in [
        ("DELETE", "/users/admin", None),
        ("PATCH", "/users/admin", {"disabled": True}),
        ("PATCH", "/users/admin", {"roles": ["user"]}),
        ("DELETE", "/roles/admin/permissions/admin", None),
        ("PUT", "/users/default/roles/viewer", None),
        ("PUT", "/roles/default/permissions/admin", None),
        ("DELETE", "/users/default", None),
    ]:
        assert (await stack.admin(*change)).verdict == "conflict", change
    second = await stack.logged_in("second", roles=["admin"])
    demotions = (
        stack.admin("PATCH", "/users/second", {"roles": []}),
        stack.admin("PATCH", "/users/admin", {"roles": []}, second),
    )
    assert [result.status for result in await asyncio.gather(*demotions)].count(200) == 1


async def test_lists_mark_the_keys_that_hold_admin_rights(stack):
    await stack.new_user("ops", roles=["user", "viewer"])
    for owner, scopes in (
        ("admin", []),
        ("default", ["*"]),
        ("admin", ["read:admin"]),
        ("ops", ["*"]),
    ):
        await stack.new_key(owner=owner, scopes=scopes)
    assert [item["has_admin_rights"] for item in (await stack.ok("GET", "/keys"))["items"]] == [
        True,
        True,
        False,
        False,
        True,
    ]


async def test_a_login_ends_at_logout_expiry_disabling_or_a_new_password(stack, clock):
    login = await stack.logged_in("ops")
    assert await stack.verdict(login) == "invalid_key"
    new = {"current_password": PASSWORD, "new_password": PASSWORD}
    assert (
        await stack.admin("POST", "/me/password", {**new, "current_password": "x"}, login)
    ).status == 400

    async def expire(_):
        clock.advance(8 * 3600)

    async def disable_and_enable(_):
        for disabled in (True, False):
            await stack.ok("PATCH", "/users/ops", {"disabled": disabled})

    for end in (
        lambda login: stack.ok("POST", "/logout", key=login),
        expire,
        disable_and_enable,
        lambda _: stack.ok("PATCH", "/users/ops", {"password": PASSWORD}),
        lambda login: stack.ok("POST", "/me/password", new, login),
    ):
        assert (await stack.ok("GET", "/me", key=login))["user"]["username"] == "ops"
        await end(login)
        assert (await stack.admin("GET", "/me", key=login)).verdict == "invalid_login"
        login = await stack.log_in("ops")


@pytest.mark.slow
async def test_failed_logins_are_throttled_for_that_address_and_tell_nothing(start, clock):
    stack = await start(trusted_proxies=["127.0.0.1"])
    await stack.new_user("ops", password=PASSWORD)

    def attempt(username, password, address="192.0.2.7"):
        body = {"username": username, "password": password}
        return stack.admin("POST", "/login", body, None, headers={"X-Forwarded-For": address})

    for username in ("ops", "typed-a-password-here"):
        responses = await asyncio.gather(*(attempt(username, "wrong") for _ in range(9)))
        assert Counter(result.verdict for result in responses) == {
            "invalid_login": 5,
            "rate_limited": 4,
        }
    assert (await attempt("OPS", PASSWORD)).verdict == "rate_limited"
    assert (await attempt("ops", PASSWORD, "192.0.2.8")).status == 200
    assert (await attempt("default", "decoy")).verdict == "invalid_login"
    clock.advance(300)
    assert (await attempt("ops", PASSWORD)).status == 200
    trail = await stack.ok("GET", "/audit?action=login")
    assert Counter(entry["action"] for entry in trail["items"]) == {
        "login.failure": 11,
        "login.success": 2,
    }
    assert "typed-a" not in repr(
        [
            trail,
            (
                await stack.core.read(lambda connection: connection.execute(select(login_attempts)))
            ).all(),
        ]
    )


async def test_the_audit_trail_says_who_what_when_where_before_and_after(stack, clock):
    login = await stack.logged_in("ops")
    key = await stack.new_key(login, scopes=["*"])
    clock.advance(3600)
    await stack.ok("PATCH", f"/keys/{key['id']}", {"name": "renamed"}, key)
    await stack.admin("PATCH", f"/keys/{key['id']}", {"name": "refused", "scopes": ["nope"]})
    [entry] = (await stack.ok("GET", "/audit?since=30m"))["items"]
    assert (
        entry.items()
        >= {
            "actor": "ops",
            "actor_key_id": key["id"],
            "address": "127.0.0.1",
            "action": "key.edit",
        }.items()
    )
    assert (entry["target_id"], entry["before"], entry["after"]) == (
        key["id"],
        {"name": "test"},
        {"name": "renamed"},
    )
    for query, actions in {
        "actor=ops": ["key.edit", "key.create", "login.success"],
        "actor=ops&until=30m": ["key.create", "login.success"],
        "q=renamed": ["key.edit", "key.create"],
        "action=user&actor=admin": ["user.create"],
    }.items():
        assert [
            entry["action"] for entry in (await stack.ok("GET", "/audit?" + query))["items"]
        ] == actions
    assert "argon2" not in repr(await stack.ok("GET", "/audit"))
