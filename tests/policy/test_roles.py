"""Allowances that come with a role."""

import json

from tests.support.choosing import request_for
from tests.support.stack import both_modes
from tests.support.waiting import eventually


async def new_role(stack, name, **rules):
    await stack.ok("POST", "/roles", {"name": name, **rules})


async def allowances_of(stack, user):
    return {
        "/".join(filter(None, (each["model"], each["limit"] or each["rule"]))): (
            each["value"],
            each["roles"],
        )
        for each in (await stack.ok("GET", f"/users/{user}/usage"))["allowances"]
    }


@both_modes
async def test_each_member_has_a_count_of_their_own_and_a_change_reaches_them(stack):
    await new_role(stack, "intern", model_limits={"big*": {"requests_per_day": 1}})
    await stack.ok("POST", "/groups", {"name": "interns", "roles": ["intern"]})
    await stack.new_user("direct", roles=["user", "intern"])
    await stack.new_user("grouped", groups=["interns"])
    keys = [await stack.new_key(owner=owner) for owner in ("direct", "direct", "grouped")]

    async def verdicts():
        return [await stack.verdict(key, json=request_for("big")) for key in keys]

    assert await verdicts() == [200, "quota_exceeded", 200]
    await stack.ok("PATCH", "/roles/intern", {"model_limits": {"big*": {"requests_per_day": 2}}})
    assert await verdicts() == [200, "quota_exceeded", 200]
    await stack.ok("DELETE", "/groups/interns/members/grouped")
    assert await verdicts() == ["quota_exceeded", "quota_exceeded", 200]
    await stack.ok("DELETE", "/roles/intern")
    assert await verdicts() == [200] * 3


async def test_own_values_win_and_then_the_most_generous_role(stack):
    await stack.ok("PATCH", "/roles/user", {"limits": {"cost_per_month": 20, "concurrent": 9}})
    a = {"limits": {"concurrent": 2, "requests_per_day": 5}, "max_output_tokens": 10}
    b = {"limits": {"concurrent": 3}, "max_output_tokens": 5}
    await new_role(stack, "a", **a, models=["x"], priority="low", permissions=["api_key/create"])
    await new_role(stack, "b", **b, models=["y*"], priority="high")
    await stack.new_user("ops", roles=["a", "b"], limits={"requests_per_day": 1})
    assert await allowances_of(stack, "ops") == {
        "models": (["x", "y*"], ["a", "b"]),
        "max_output_tokens": (10, ["a"]),
        "priority": ("high", ["b"]),
        "concurrent": (3, ["b"]),
        "requests_per_day": (1, []),
        "cost_per_month": (20, ["user"]),
    }


async def test_the_role_user_covers_every_person_but_no_admin_or_service(stack, upstream):
    await stack.new_user("person", roles=["default"])
    await stack.new_user("service", roles=["default"], kind="service")
    keys = [await stack.new_key(owner=owner) for owner in ("person", "service", "admin")]

    async def caps():
        assert [await stack.verdict(key) for key in keys] == [200] * 3
        return [json.loads(call.body).get("max_tokens") for call in upstream.received[-3:]]

    assert await caps() == [None] * 3
    await stack.ok("PATCH", "/roles/user", {"max_output_tokens": 9})
    assert await caps() == [9, None, None]
    own_view = (await stack.call(keys[0], "/_keyturn/key", "GET")).json
    assert [each["roles"] for each in own_view["owner"]["allowances"]] == [["user"]]
    [entry, *_] = (await stack.ok("GET", "/audit"))["items"]
    assert (entry["action"], entry["after"]["max_output_tokens"]) == ("role.edit", 9)


async def test_a_role_that_takes_a_model_away_cuts_its_members_stream(stack):
    await new_role(stack, "intern")
    await stack.new_user("ops", roles=["user", "intern"])
    async with await stack.hold(await stack.new_key(owner="ops")):
        await stack.ok("PATCH", "/roles/intern", {"models": ["small"]})
        await eventually(lambda: stack.metric("keyturn_requests_total", outcome="model_denied"))


async def test_only_an_admin_raises_a_priority_or_widens_a_bound(stack):
    login = await stack.logged_in("ops")
    for priority, status in (("high", 403), ("normal", 201), ("low", 201)):
        body = {"name": "x", "priority": priority}
        assert (await stack.admin("POST", "/keys", body, login)).status == status
    bounds = {"priority": "low", "max_output_tokens": 9, "model_limits": {"a": {"concurrent": 2}}}
    path = f"/keys/{(await stack.new_key(owner='ops', **bounds))['id']}"
    for edit, status in [
        *(({name: None}, 403) for name in bounds),
        ({"priority": "normal"}, 403),
        ({"max_output_tokens": 10}, 403),
        ({"model_limits": {"a": {"concurrent": 3}}}, 403),
        ({"max_output_tokens": 8, "model_limits": {"a": {"concurrent": 1}}}, 200),
    ]:
        assert (await stack.admin("PATCH", path, edit, login)).status == status, edit
    maker = await stack.new_key(login, scopes=["*"], model_limits=bounds["model_limits"])
    child = {"name": "x", "model_limits": bounds["model_limits"]}
    assert (await stack.admin("POST", "/keys", child, maker)).status == 403
