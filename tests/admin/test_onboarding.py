"""Invitations, handing a key over, and the overview."""

import re

import pytest

from gateway.domain.times import DAY
from tests.support.stack import PASSWORD, both_modes
from tests.support.usage import usage_of
from tests.support.visitor import Visitor

ACCEPTANCE = {"password": PASSWORD, "repeated": PASSWORD, "name": "laptop"}


async def invited(stack, user="ops"):
    return (await stack.ok("POST", f"/users/{user}/invitation"))["url"].partition("/console")[2]


@both_modes
async def test_an_invitation_gives_a_password_and_a_key_once(stack):
    await stack.ok("POST", "/users", {"username": "ops"})
    link, visitor = await invited(stack), Visitor(stack)
    assert [(await visitor.send("GET", link)).status for _ in range(2)] == [200, 200]
    assert (await visitor.send("POST", link, **ACCEPTANCE | {"repeated": "x"})).status == 400
    page = await visitor.send("POST", link, **ACCEPTANCE)
    assert await stack.verdict(re.search(r"gw_live_\w{40}", page.body.decode())[0]) == 200
    assert b"laptop" in (await visitor.send("GET", "/keys")).body
    assert (await Visitor(stack).send("GET", link)).status == 404
    await Visitor(stack).log_in("ops")
    assert link[-40:] not in str(await stack.ok("GET", "/audit"))


@pytest.mark.parametrize("ending", ["time", "another", {"disabled": True}, {"password": PASSWORD}])
async def test_an_invitation_ends(stack, clock, ending):
    await stack.ok("POST", "/users", {"username": "ops"})
    link = await invited(stack)
    if ending == "time":
        clock.advance(7 * DAY + 1)
    else:
        await (invited(stack) if ending == "another" else stack.ok("PATCH", "/users/ops", ending))
    assert (await Visitor(stack).send("GET", link)).status == 404


@both_modes
async def test_a_key_that_is_handed_over_keeps_its_secret_and_takes_the_new_owners_rules(stack):
    login = await stack.logged_in("ops", models=["other"])
    key = await stack.new_key()
    path = f"/keys/{key['id']}"
    assert await stack.verdict(key) == 200
    assert (await stack.ok("PATCH", path, {"owner": "ops"}))["owner"] == "ops"
    assert await stack.verdict(key) == "model_denied"
    for edit in ({"owner": "admin"}, {"scopes": ["api_keys"]}):
        assert (await stack.admin("PATCH", path, edit, login)).status == 403


@pytest.mark.parametrize("scope", ["*", "read:admin", "api_keys"])
async def test_a_privileged_key_is_not_handed_over(stack, scope):
    await stack.new_user("ops", roles=["admin"])
    key = await stack.new_key(owner="admin", scopes=[scope])
    assert (await stack.admin("PATCH", f"/keys/{key['id']}", {"owner": "ops"})).status == 409


@both_modes
@pytest.mark.parametrize("rule", [{"models": ["other"]}, {"ip_allowlist": ["192.0.2.1"]}])
async def test_reports_name_what_is_gone_stopped_refused_or_mistyped(stack, rule):
    await stack.new_user("ops")
    key = await stack.new_key(name="ci-bot", owner="ops", **rule)
    refused = await stack.call(key)
    [last] = (await usage_of(stack, key))["recent_refusals"]
    assert (last["model"], last["address"]) == ("qwen-7b", "127.0.0.1")
    assert last["request_id"] == refused.headers["x-request-id"]
    assert (await stack.ok("GET", "/usage?key=ci-bot"))["sums"]["refusals"] == 1
    for field in ("key", "owner", "project"):
        assert "'ci-bto'" in (await stack.admin("GET", f"/usage?{field}=ci-bto")).error["message"]
    await stack.ok("PATCH", "/users/ops", {"disabled": True})
    assert (await stack.ok("GET", f"/keys/{key['id']}"))["status_reason"] == "owner_disabled"
    await stack.ok("DELETE", "/users/ops")
    [row] = (await stack.ok("GET", "/usage?by=owner&owner=ops"))["items"]
    assert (row["owner"], row["deleted"]) == ("ops", ["owner"])


async def test_the_overview_shows_admins_what_needs_attention(stack):
    await stack.new_user("boss", password=PASSWORD, roles=["admin"])
    await stack.new_user("ops", password=PASSWORD, limits={"requests_per_month": 1})
    key = await stack.new_key(name="ends-soon", owner="ops", expires_in="3d")
    assert [await stack.verdict(key) for _ in range(2)] == [200, "quota_exceeded"]
    await usage_of(stack, key)
    page = (await (await Visitor(stack).log_in("boss")).send("GET", "/overview")).body.decode()
    assert [
        text for text in ("ends-soon", "quota_exceeded", "100%", "qwen-7b") if text not in page
    ] == []
    assert (await (await Visitor(stack).log_in("ops")).send("GET", "/overview")).status == 403
