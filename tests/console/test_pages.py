"""What pages say, with no browser."""

import re

import pytest

from tests.support.stack import PASSWORD, both_modes
from tests.support.visitor import Visitor


@pytest.fixture
async def visitor(stack):
    return await Visitor(stack).log_in("admin")


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/audit?q=x", "/audit?q=x"), ("//elsewhere.test", "/keys"), ("/../api/admin", "/keys")],
)
async def test_a_login_leads_to_the_page_that_was_asked_for(stack, wanted, reached):
    visitor = Visitor(stack)
    sent_away = await visitor.send("GET", "/audit?q=x")
    assert sent_away.headers["Location"] == "/console/login?next=%2Faudit%3Fq%3Dx"
    await visitor.send("GET", "/login")
    response = await visitor.send(
        "POST", f"/login?next={wanted}", username="admin", password=PASSWORD
    )
    assert response.headers["Location"] == "/console" + reached


async def test_two_expiries_are_refused(visitor):
    form = {"name": "x", "expires_in": "30 days", "expires_at": "2099-01-01T00:00"}
    response = await visitor.send("POST", "/keys/new", **form)
    assert (response.status, b"not both" in response.body) == (400, True)


async def test_an_overlap_shows_until_it_ends(stack, visitor, key, clock):
    await stack.ok("POST", f"/keys/{key['id']}/rotate", {"overlap": "1h"})
    assert b"earlier secret" in (await visitor.send("GET", f"/keys/{key['id']}")).body
    clock.advance(3601)
    assert b"earlier secret" not in (await visitor.send("GET", f"/keys/{key['id']}")).body


async def test_searches_take_what_the_pages_show(stack):
    key = await stack.new_key(name="billing")
    await stack.ok("POST", f"/keys/{key['id']}/disable")
    assert (await stack.ok("GET", f"/keys?q=gw_live_%E2%80%A6{key['last4']}"))["total"] == 1
    found = await stack.ok("GET", "/audit?q=billing")
    assert [item["action"] for item in found["items"]] == ["key.disable", "key.create"]


@pytest.mark.parametrize(
    ("scope", "owner"), [("admin", "admin"), ("api_keys", "admin"), ("chat", "default")]
)
async def test_a_privileged_key_with_no_owner_is_the_admins_own(stack, visitor, scope, owner):
    assert (await visitor.send("POST", "/keys/new", name="new", scopes=scope)).status == 303
    assert (await stack.ok("GET", "/keys?name=new"))["items"][0]["owner"] == owner


@pytest.mark.parametrize("path", ["/keys/new", "/keys/{id}"])
async def test_every_bad_field_is_marked_at_once(visitor, key, path):
    bad = {
        "metadata": "{",
        "ip_allowlist": "nowhere",
        "requests_per_minute": "many",
        "more_scopes": "caht",
        "expires_at": "2001-01-01T00:00",
    }
    page = (await visitor.send("POST", path.format(**key), name="x", **bad)).body.decode()
    assert set(re.findall(r'class="error" id="(\w+)-note"', page)) == set(bad)


async def test_a_viewer_gets_no_form_for_a_new_key(stack):
    await stack.new_user("auditor", password=PASSWORD, roles=["viewer"])
    page = await (await Visitor(stack).log_in("auditor")).send("GET", "/keys/new")
    assert (page.status, b"Create key" in page.body) == (403, False)


@pytest.mark.parametrize("path", ["/users/ops", "/roles/maker", "/roles/maker/delete"])
async def test_keys_that_would_expire_are_named_first(stack, visitor, path):
    permissions = ["api_key/create", "api_key/create_global"]
    await stack.ok("POST", "/roles", {"name": "maker", "permissions": permissions})
    await stack.new_user("ops", roles=["maker"])
    key = await stack.new_key(name="nightly build", owner="ops")
    form = await visitor.open_form(path.removesuffix("/delete")) | {"roles": [], "permissions": []}
    assert b"nightly build" in (await visitor.send("POST", path, **form)).body
    assert await stack.verdict(key) == 200
    impact = await stack.ok("POST", "/users/ops/impact?name_keys=true", {"roles": []})
    assert impact["keys"] == [{"id": key["id"], "name": "nightly build", "owner": "ops"}]
    await stack.new_key(name="made meanwhile", owner="ops")
    again = await visitor.send("POST", path, **form, confirmed="yes", confirmed_keys=1)
    assert b"made meanwhile" in again.body
    await visitor.send("POST", path, **form, confirmed="yes", confirmed_keys=2)
    assert await stack.verdict(key) == "key_expired"


async def test_the_overview_tells_a_spent_key_from_a_nearly_spent_one(stack, visitor):
    for limit in (4, 5):
        key = await stack.new_key(limits={"requests_per_month": limit})
        assert [await stack.verdict(key) for _ in range(4)] == [200] * 4
    await stack.flush_usage()
    page = (await visitor.send("GET", "/overview")).body.decode()
    assert re.findall("Requests per month: <b>(.*?)<", page) == ["80%", "100%"]


@both_modes
async def test_the_overview_names_the_keys_that_are_refused_most(stack, visitor):
    created = [await stack.new_key(name=f"job {number}", scopes=["images"]) for number in range(4)]
    for times, key in enumerate(created, 1):
        assert {await stack.verdict(key) for _ in range(times)} == {"scope_denied"}
    await stack.flush_usage()
    await stack.admin("DELETE", f"/keys/{created[2]['id']}")
    page = (await visitor.send("GET", "/overview")).body.decode()
    first, third = (
        f'<a href="/console/keys/{key["id"]}">{key["name"]}</a>' for key in created[::-2]
    )
    assert f"{first} (4), A deleted key (3), {third} (2) and others" in page


async def test_the_trail_shows_only_the_limits_that_changed(stack, visitor):
    key = await stack.new_key(limits={"concurrent": 2, "requests_per_day": 9, "tokens_per_day": 7})
    edit = {"limits": {"concurrent": 3, "tokens_per_day": None}}
    await stack.ok("PATCH", f"/keys/{key['id']}", edit)
    page = (await visitor.send("GET", "/audit")).body.decode()
    shown = dict(re.findall(r">limits\.(\w+)</span> (.*?)<", page))
    assert shown == {"concurrent": "2 → 3", "tokens_per_day": "7 → none"}


async def test_an_invitation_comes_with_a_button_to_copy_it(stack, visitor):
    await stack.new_user("ops")
    await visitor.send("POST", "/users/ops/invitation")
    page = (await visitor.send("GET", "/users/ops")).body.decode()
    assert re.search(r'id="link">\S+/console/invitation/\S+</code>.*data-copies="link"', page)


async def test_allowances_are_set_in_rows_and_shown_with_their_source(stack, visitor, key):
    await stack.new_user("ops")
    row = {"model_limits-0-model": "big*", "model_limits-0-limit": "requests_per_day"}
    for path in ("/roles/user", f"/keys/{key['id']}"):
        form = await visitor.open_form(path)
        half = await visitor.send("POST", path, **form | row)
        assert (half.status, b"needs its models and a value" in half.body) == (400, True)
        whole = row | {"model_limits-0-value": "20", "priority": "low"}
        assert (await visitor.send("POST", path, **form | whole)).status == 303
        saved = await stack.ok("GET", path)
        assert saved["model_limits"] == {"big*": {"requests_per_day": 20}}
        assert saved["priority"] == "low"
    page = (await visitor.send("GET", "/users/ops")).body.decode()
    assert re.search(r"on big\*</td>\s*<td>20</td>\s*<td[^>]*>The role user", page)
    emptied = await visitor.open_form(path) | {
        "model_limits-0-model": "",
        "model_limits-0-value": "",
    }
    assert (await visitor.send("POST", path, **emptied)).status == 303
    assert (await stack.ok("GET", path))["model_limits"] == {}
