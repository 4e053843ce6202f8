"""Who may open and post what, with no browser."""

import re
import ssl

import pytest

from admin_api.app import web_application
from tests.support.history import lasting_call
from tests.support.stack import ADMIN_KEY, PASSWORD
from tests.support.visitor import Visitor

ALL, READERS, ADMINS = {"owner", "other", "viewer", "admin"}, {"viewer", "admin"}, {"admin"}
OWNERS = {"owner", "admin"}
TABLE = {
    **dict.fromkeys(["GET /keys", "GET /usage", "GET /usage.csv", "GET /reference"], ALL),
    **dict.fromkeys(["GET /login", "GET /account", "POST /account", "POST /logout"], ALL),
    **dict.fromkeys(["GET /keys/new", "POST /keys/new"], ALL - {"viewer"}),
    **dict.fromkeys(["GET /calls", "GET /calls.csv", "GET /running"], ALL),
    **dict.fromkeys(["GET /connect", "GET /device"], ALL),
    "GET /calls/{call}": OWNERS | READERS,
    "POST /calls/{call}/cancel": OWNERS,
    "GET /keys/{key}": OWNERS | READERS,
    **{
        f"POST /keys/{{key}}{suffix}": OWNERS
        for suffix in ("", "/disable", "/enable", "/rotate", "/revoke", "/delete")
    },
    **dict.fromkeys(["POST /keys/{key}/reveal", "GET /keys/import", "POST /keys/import"], ADMINS),
    "GET /overview": READERS,
    **{
        f"GET /{page}": READERS
        for page in ("users", "roles", "projects", "audit", "settings", "upstreams", "webhooks")
    },
    **{f"GET /{noun}s/{{{noun}}}": READERS for noun in ("user", "group", "role", "project")},
    **{f"GET /{noun}s/new": ADMINS for noun in ("user", "group", "role", "project")},
    **{
        f"POST /{noun}s/{end}": ADMINS
        for noun in ("user", "group", "role", "project")
        for end in ("new", f"{{{noun}}}", f"{{{noun}}}/delete")
    },
    **{
        f"POST /users/{{user}}/{action}": ADMINS
        for action in ("disable", "enable", "revoke-keys", "invitation")
    },
    **{
        f"POST /{path}": ADMINS
        for path in (
            "settings",
            "webhooks/test",
            "signing-keys/rotate",
            "signing-keys/{kid}/withdraw",
        )
    },
}


async def test_the_table_has_every_route(stack):
    known = [*TABLE, "POST /login", "POST /device", "GET /invitation/x", "POST /invitation/x"]
    for route in web_application(stack.core).router.routes():
        path = route.resource.canonical
        if path.startswith("/console/") and path not in ("/console/", "/console/static"):
            pattern = re.sub(r"\{\w+\}", "[^/]+", f"{route.method} {path.removeprefix('/console')}")
            assert any(re.fullmatch(pattern, route) for route in known), pattern


@pytest.mark.slow
async def test_each_route_takes_only_its_callers_and_each_write_a_csrf_token(start, upstream):
    webhooks = [{"url": upstream.url + "/hook", "format": "slack", "events": ["upstream.down"]}]
    stack = await start(keep_encrypted_secrets=True, log={"access": False}, webhooks=webhooks)
    for name, role in {
        "owner": "user",
        "other": "user",
        "viewer": "viewer",
        "boss": "admin",
    }.items():
        await stack.new_user(name, password=PASSWORD, roles=[role])
    visitors = {route: await Visitor(stack).log_in(route.replace("admin", "boss")) for route in ALL}
    call = await lasting_call(stack, await stack.new_key(owner="owner"))
    for number, (route, allowed) in enumerate(
        sorted(
            TABLE.items(), key=lambda case: (case[0] == "POST /logout", case[0] == "POST /account")
        )
    ):
        names = {"call": call, "kid": (await stack.ok("GET", "/signing-keys"))["items"][-1]["kid"]}
        for kind in re.findall(r"\{(key|user|group|role|project)\}", route):
            fields = {
                "user": {"username": f"u{number}"},
                "key": {"name": "k", "owner": "owner"},
            }.get(kind, {"name": f"n{number}"})
            names[kind] = (await stack.ok("POST", f"/{kind}s", fields))["id"]
        if "withdraw" in route:
            await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})
        method, path = route.format(**names).split()
        form = dict.fromkeys(("name", "username"), f"new{number}") | dict.fromkeys(
            ("current_password", "new_password", "repeated"), PASSWORD
        )
        form["text"] = "sk-imported-1"
        audited = (await stack.ok("GET", "/audit"))["total"]

        stranger = await Visitor(stack).send(method, path, {"X-API-Key": ADMIN_KEY}, **form)
        assert stranger.headers.get("Location", "").startswith("/console/login") or path == "/login"
        for who in ALL - allowed:
            assert (await visitors[who].send(method, path, **form)).status in (403, 404), (
                route,
                who,
            )
        chosen = visitors[
            min(
                allowed,
                key=lambda caller: (caller != ("other" if "logout" in route else "owner"), caller),
            )
        ]
        if method == "POST":
            for headers, token in (
                ({}, ""),
                ({}, visitors["viewer"].csrf),
                ({"Sec-Fetch-Site": "same-site"}, chosen.csrf),
            ):
                assert (
                    await chosen.send(method, path, headers, **form, csrf=token)
                ).status == 403, route
        assert (await stack.ok("GET", "/audit"))["total"] == audited, route
        for visitor in [chosen] if method == "POST" else [visitors[route] for route in allowed]:
            response = await visitor.send(method, path, **form)
            assert (response.status, response.headers["Cache-Control"]) == (
                303 if method == "POST" and path != "/keys/import" else 200,
                "no-store",
            ), route


async def test_the_login_form_needs_its_token_and_a_login_ends_at_logout(stack):
    assert (
        await Visitor(stack).send("POST", "/login", username="admin", password=PASSWORD)
    ).status == 403
    visitor = await Visitor(stack).log_in("admin")
    cookie = {"Cookie": f"keyturn_login={visitor.cookies['keyturn_login'].value}"}
    assert (await stack.admin("GET", "/keys", key=None, headers=cookie)).status == 401
    assert (
        "default-src 'none'; script-src 'self';"
        in (await visitor.send("GET", "/keys")).headers["Content-Security-Policy"]
    )
    await visitor.send("POST", "/logout")
    assert (await visitor.send("GET", "/keys", cookie)).headers["Location"] == "/console/login"


async def test_a_secret_is_shown_once_and_only_to_the_login_that_made_it(stack):
    maker, other = await Visitor(stack).log_in("admin"), await Visitor(stack).log_in("admin")
    created = await maker.send("POST", "/keys/new", name="x")
    other.cookies["keyturn_notice"] = maker.cookies["keyturn_notice"].value
    pages = [await caller.send("GET", "/keys") for caller in (other, maker, maker)]
    assert [bool(re.search(r"gw_live_\w{40}", repr(reply))) for reply in (created, *pages)] == [
        False,
        False,
        True,
        False,
    ]


@pytest.mark.parametrize("secure", [False, True])
async def test_cookies_are_http_only_same_site_and_secure_under_tls(
    stack, start, certificates, secure
):
    await stack.stop()
    stack = await start(admin_tls={"cert_file": certificates["server"]} if secure else None)
    visitor = await Visitor(
        stack, ssl=ssl.create_default_context(cafile=certificates["ca"])
    ).log_in("admin")
    for cookie in visitor.cookies.values():
        assert (cookie["httponly"], cookie["samesite"], bool(cookie["secure"])) == (
            True,
            "Lax",
            secure,
        )
