"""Every route of the admin app, called by every kind of caller."""

import re

import pytest
from argon2 import PasswordHasher

from admin_api.app import web_application
from gateway.backends.sql import tables
from tests.support.history import lasting_call
from tests.support.stack import ADMIN_KEY, PASSWORD, both_modes

STRANGERS = {"nobody", "wrong key", "upstream token", "exchange token", "ended login"}
ADMINS = {"admin key", "admin login"}
READERS = ADMINS | {"read:admin key", "viewer login"}
OWNERS = {"owner login", "owner key"}
OTHERS = {"other login", "other key"}
KEYS = {"client key", "owner key", "other key", "admin key", "read:admin key"}
LOGINS = {"owner login", "other login", "viewer login", "admin login"}
KNOWN = KEYS | LOGINS
EVERYONE = KNOWN | STRANGERS
USERS = LOGINS | {"owner key", "other key", "admin key"}  # who can have keys of their own

NEW_KEY = NAMED = {"name": "new"}
CHEAP_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
A, V1 = "/api/admin", "/api/v1"


def native():
    yield f"POST {A}/keys", USERS - {"viewer login"}, NEW_KEY
    yield f"GET {A}/keys", USERS | READERS, None
    yield f"POST {A}/keys/import", ADMINS, {"keys": [{"name": "new", "secret": "sk-imported"}]}
    yield f"POST {A}/keys/revoke-leaked", EVERYONE, {"secret": "{secret}"}
    for suffix in ("", "/usage", "/audit", "/sources"):
        yield f"GET {A}/keys/{{key}}{suffix}", OWNERS | READERS, None
    for route in (
        "PATCH {}",
        "DELETE {}",
        "POST {}/disable",
        "POST {}/enable",
        "POST {}/revoke",
        "POST {}/rotate",
    ):
        yield route.format(A + "/keys/{key}"), OWNERS | ADMINS, None
    yield f"POST {A}/keys/{{key}}/reveal", ADMINS, None
    yield f"POST {A}/users", ADMINS, {"username": "new"}
    yield f"GET {A}/users/{{owner}}", OWNERS | READERS, None
    yield f"GET {A}/users/{{owner}}/usage", OWNERS | READERS, None
    yield f"POST {A}/users/{{owner}}/revoke-keys", OWNERS | ADMINS, None
    for route in (
        "PATCH {}",
        "DELETE {}",
        "POST {}/impact",
        "POST {}/invitation",
        "PUT {}/roles/{{role}}",
        "DELETE {}/roles/{{role}}",
    ):
        yield route.format(A + "/users/{owner}"), ADMINS, None
    for kind, items in {
        "group": ["roles/{role}", "members/{owner}"],
        "role": ["permissions/admin"],
        "project": ["members/{owner}"],
    }.items():
        one = f"{A}/{kind}s/{{{kind}}}"
        yield f"POST {A}/{kind}s", ADMINS, NAMED
        yield from ((f"GET {path}", READERS, None) for path in (f"{A}/{kind}s", one))
        yield from (
            (route, ADMINS, None)
            for route in (f"PATCH {one}", f"DELETE {one}", f"POST {one}/impact")
        )
        yield from (
            (f"{method} {one}/{item}", ADMINS, None)
            for item in items
            for method in ("PUT", "DELETE")
        )
    for path in (
        "users",
        "permissions",
        "audit",
        "settings",
        "signing-keys",
        "upstreams",
        "webhooks/deliveries",
        "projects/{project}/usage",
    ):
        yield f"GET {A}/{path}", READERS, None
    for route in (
        "PATCH {}/settings",
        "POST {}/webhooks/test",
        "POST {}/signing-keys/rotate",
        "DELETE {}/signing-keys/{{kid}}",
    ):
        yield route.format(A), ADMINS, None
    yield from ((f"GET {A}/{page}", USERS | READERS, None) for page in ("usage", "me"))
    yield from ((f"GET {A}/{page}", USERS | READERS, None) for page in ("calls", "calls/running"))
    yield f"GET {A}/calls/{{call}}", OWNERS | READERS, None
    yield f"POST {A}/calls/{{call}}/cancel", OWNERS | ADMINS, None
    yield f"POST {A}/login", EVERYONE, {"username": "owner", "password": PASSWORD}
    yield f"POST {A}/logout", LOGINS, None
    yield f"POST {A}/me/password", LOGINS, {"current_password": PASSWORD, "new_password": PASSWORD}
    yield f"POST {A}/exchange", KEYS, None
    for path in ("/openapi.json", "/.well-known/jwks.json", "/.well-known/openid-configuration"):
        yield f"GET {path}", EVERYONE, None


def compatible():
    yield "GET /rpc/meta", KNOWN, None
    yield f"POST {V1}/admin/api_keys", ADMINS, {"user_id": "{owner}"}
    for route in (
        "POST {}/deactivate",
        "PATCH {}/expire",
        "PATCH {}/inactivity_interval",
        "DELETE {}",
    ):
        yield route.format(V1 + "/admin/api_keys") + "/{key}", ADMINS, None
    yield f"PUT {V1}/configurations/global_api_key_expiry_days", ADMINS, {"string_value": "9"}
    for path in (
        *(
            "admin/api_keys",
            "configurations",
            "users",
            "users?limit=5",
            "roles",
            "groups",
            "permissions",
            "projects",
        ),
        *(
            "roles/{role}/permissions",
            "users/{owner}/permissions",
            "users/{owner}/roles",
            "groups/{group}/roles",
        ),
        *("api-keys/{secret}", "users/{owner}/api-keys"),
    ):
        yield f"GET {V1}/{path}", READERS, None
    for kind in ("role", "group"):
        yield f"POST {V1}/{kind}s", ADMINS, NAMED
        yield from (
            (f"DELETE {V1}/{kind}s{suffix}{{{kind}}}", ADMINS, None) for suffix in ("/", "?names=")
        )
    yield f"POST {V1}/roles/{{role}}/permissions", ADMINS, {"new_permissions": []}
    for path in (
        "roles/{role}/permissions/h2ogpte/admin",
        "users/{owner}/roles/{role}",
        "groups/{group}/roles/{role}",
    ):
        yield from ((f"{method} {V1}/{path}", ADMINS, None) for method in ("PUT", "DELETE"))

    yield f"POST {V1}/api-keys/rotate", ADMINS, {"api_key": "{secret}"}
    yield from (
        (f"POST {V1}/api-keys/{{secret}}/{verb}", ADMINS, None) for verb in ("disable", "enable")
    )
    yield f"DELETE {V1}/api-keys/{{secret}}", {"admin key"}, None
    yield f"POST {V1}/users", ADMINS, {"email": "new@example.com"}
    yield f"POST {V1}/projects", ADMINS, {"project_name": "new"}
    yield f"POST {V1}/projects/{{project}}/users", ADMINS, {"user_id": "{owner}"}
    yield f"POST {V1}/users/{{owner}}/api-keys", ADMINS, {"project_id": "{project}"}
    yield f"DELETE {V1}/users/{{owner}}/api-keys", ADMINS, None

    yield "POST /auth/login", EVERYONE, {"username": "owner", "password": PASSWORD}
    yield f"POST {V1}/api-keys", LOGINS - {"viewer login"}, NEW_KEY
    yield f"GET {V1}/api-keys", LOGINS | READERS, None
    yield from (
        (route, {"owner login"}, None)
        for route in (f"POST {V1}/api-keys/{{key}}/rotate", f"DELETE {V1}/api-keys/{{key}}")
    )
    yield f"POST {V1}/api-keys/validate", KEYS, None

    yield "POST /user/api-keys", USERS - {"viewer login"}, {"key_name": "new"}
    yield "GET /user/api-keys", USERS, None
    for route in ("GET {}", "PUT {}", "DELETE {}", "POST {}/rotate"):
        yield route.format("/user/api-keys/{number}"), OWNERS, None


TABLE = [*native(), *compatible()]


async def test_the_table_has_every_route(stack):
    def is_in_the_table(route):
        pattern = re.sub(
            r"\{name\}|\{item\}(?<=permissions/\{item\})",
            ".+",
            route.resource.canonical.rstrip("/"),
        )
        pattern = re.sub(r"\{\w+\}", "[^/]+", f"{route.method.replace('HEAD', 'GET')} {pattern}")
        return any(re.fullmatch(pattern, route.partition("?")[0]) for route, *_ in TABLE)

    # The console takes cookies and forms, and has a table of its own. OAuth takes no key.
    routes = [
        route
        for route in web_application(stack.core).router.routes()
        if not re.match(
            "/$|/console|/auth/oidc/|/oauth/|/.well-known/oauth-", route.resource.canonical
        )
    ]
    assert [
        f"{route.method} {route.resource.canonical}"
        for route in routes
        if not is_in_the_table(route)
    ] == []


@pytest.fixture
async def world(start, upstream, monkeypatch):
    """Callers, things for them to act on, and a way to undo what they did."""
    monkeypatch.setattr("admin_api.services.people.passwords._hasher", CHEAP_HASHER)
    webhooks = [{"url": upstream.url + "/hook", "format": "slack", "events": ["upstream.down"]}]
    stack = await start(keep_encrypted_secrets=True, log={"access": False}, webhooks=webhooks)
    roles = {"owner": ["user"], "other": ["user"], "viewer": ["viewer"], "admin2": ["admin"]}
    callers = {
        f"{name.rstrip('2')} login": await stack.logged_in(name, roles=role)
        for name, role in roles.items()
    }
    for name, owner, scopes in [
        ("owner", "owner", ["*"]),
        ("other", "other", ["*"]),
        ("client", "owner", []),
        ("read:admin", "admin", ["read:admin"]),
    ]:
        callers[f"{name} key"] = await stack.new_key(owner=owner, scopes=scopes)
    await stack.call(ADMIN_KEY)
    callers |= {
        "admin key": ADMIN_KEY,
        "nobody": None,
        "wrong key": "gw_live_wrong",
        "upstream token": upstream.last.token,
    }
    callers["exchange token"] = (await stack.ok("POST", "/exchange"))["access_token"]
    callers["ended login"] = await stack.log_in("admin2")
    await stack.ok("POST", "/logout", key=callers["ended login"])
    assert set(callers) == EVERYONE

    key = await stack.new_key(callers["owner login"])
    names = {
        "key": key["id"],
        "owner": key["owner_id"],
        "secret": key["secret"],
        "number": key["number"],
    }
    names["call"] = await lasting_call(stack, key)
    for kind, fields in {"role": {}, "group": {}, "project": {"members": ["owner"]}}.items():
        names[kind] = (await stack.ok("POST", f"/{kind}s", {"name": kind, **fields}))["id"]
    names["kid"] = (await stack.ok("GET", "/signing-keys"))["items"][0]["kid"]
    await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})
    return stack, callers, names


async def snapshot(stack):
    """All that a caller could change. Gateways change the rest by themselves."""
    passing = ("gateways", "change", "usage", "calls", "running_calls", "history", "key_sources")
    kept = [table for table in tables.metadata.sorted_tables if not table.name.startswith(passing)]

    async def read(connection):
        return {
            table: [
                dict(row)
                for row in (
                    await connection.execute(table.select().order_by(*table.primary_key))
                ).mappings()
            ]
            for table in kept
        }

    return await stack.core.read(read)


async def restore(stack, state):
    async def write(connection):
        for table in reversed(state):
            await connection.execute(table.delete())
        for table, rows in state.items():
            if rows:
                await connection.execute(table.insert(), rows)

    await stack.core.database.write(write)


def filled(value, names):
    if isinstance(value, dict):
        return {name: filled(item, names) for name, item in value.items()}
    return value.format(**names) if isinstance(value, str) else value


@both_modes
@pytest.mark.parametrize("rows", [TABLE[n::4] for n in range(4)], ids=range(4))
@pytest.mark.slow
async def test_only_those_in_the_table_succeed_and_the_rest_change_nothing(world, rows):
    stack, callers, names = world
    await stack.flush_usage()
    state, wrong = await snapshot(stack), []
    for route, allowed, body in rows:
        method, path = filled(route, names).split()

        async def call(who, method=method, path=path, body=body):
            return (
                await stack.fetch(
                    method, stack.admin_url + path, callers[who], json=filled(body, names)
                )
            ).status

        for who in EVERYONE - allowed:
            status, expected = await call(who), (401,) if who in STRANGERS else (401, 403, 404)
            if status not in expected and (who, status, path[-8:]) != ("nobody", 400, "validate"):
                wrong.append((route, who, status))
        assert (await snapshot(stack))[tables.audit] == state[tables.audit], route
        for who in allowed:
            if (status := await call(who)) >= 300:
                wrong.append((route, who, status))
            if method != "GET":
                await restore(stack, state)
    assert wrong == []
