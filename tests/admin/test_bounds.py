"""What an admin's bound, or a maker's own rules, let through."""

import pytest

from tests.support.stack import HELLO

DAY = 86400


async def verdict_for(stack, key, model):
    return await stack.verdict(key, json={**HELLO, "model": model})


async def test_a_pattern_is_not_tried_on_a_tag_that_nobody_sent(stack):
    key = await stack.new_key(models=["*test*", "llama3:*", "qwen*:latest"])
    for model in ("big", "big:latest", "qwen2:7b"):
        assert await verdict_for(stack, key, model) == "model_denied", model
    for model in ("my-test", "my-test:latest", "llama3", "llama3:8b", "qwen2", "qwen2:latest"):
        assert await verdict_for(stack, key, model) == 200, model


@pytest.mark.parametrize(
    ("bound", "wider"),
    [("small*", "small*,big"), ("small*", "small*/../big"), ("**", "*"), ("*test*", "b*:latest")],
)
async def test_an_owner_cannot_spell_their_way_past_a_pattern(stack, bound, wider):
    login = await stack.logged_in("ops")
    key = await stack.new_key(owner="ops", models=[bound])
    response = await stack.admin("PATCH", f"/keys/{key['id']}", {"models": [wider]}, login)
    assert response.verdict == "permission_denied"


async def test_a_pattern_is_never_read_as_a_name(stack):
    key = await stack.new_key(models=["small*,big"])
    assert await verdict_for(stack, key, "small*,big") == "model_denied"


async def test_a_bound_that_moves_is_in_the_audit_trail(stack):
    login = await stack.logged_in("ops")
    path = f"/keys/{(await stack.new_key(owner='ops', models=['a', 'b']))['id']}"
    await stack.ok("PATCH", path, {"models": ["a"]}, login)
    await stack.ok("PATCH", path, {"models": ["a"]})
    entry = (await stack.ok("GET", path + "/audit"))["items"][0]
    bounds = [entry[side]["admin_bounds"]["models"] for side in ("before", "after")]
    assert (entry["actor"], bounds) == ("admin", [["a", "b"], ["a"]])


async def test_an_edit_moves_only_the_bounds_that_it_names(stack):
    login = await stack.logged_in("ops")
    key = await stack.new_key(owner="ops", limits={"requests_per_month": 100})
    path = f"/keys/{key['id']}"
    await stack.ok("PATCH", path, {"limits": {"requests_per_month": 5, "concurrent": 1}}, login)
    await stack.ok("PATCH", path, {"limits": {"tokens_per_month": 9}})
    await stack.ok("PATCH", path, {"limits": {"requests_per_month": 100, "concurrent": 0}}, login)
    assert (
        await stack.admin("PATCH", path, {"limits": {"tokens_per_month": 10}}, login)
    ).status == 403


async def test_a_key_passes_on_its_rule_for_inactivity(stack):
    login = await stack.logged_in("ops")
    maker = await stack.new_key(login, scopes=["*"], inactivity_days=7)
    child, sibling = await stack.new_key(maker), await stack.new_key(login)
    assert child["inactivity_days"] == 7
    for method, path, body in (
        ("POST", "/keys", {"name": "x", "inactivity_days": 700}),
        ("POST", "/keys", {"name": "x", "inactivity_days": 0}),
        ("PATCH", f"/keys/{child['id']}", {"inactivity_days": None}),
        ("PATCH", f"/keys/{maker['id']}", {"inactivity_days": 8}),
        ("POST", f"/keys/{sibling['id']}/rotate", None),
    ):
        response = await stack.admin(method, path, body, maker)
        assert (response.status, response.error["param"]) == (403, "inactivity_days")


@pytest.mark.parametrize("path", ["/api/admin/keys", "/user/api-keys"])
async def test_the_default_lifetime_ends_with_the_maker(stack, path):
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "90d"})
    maker = await stack.new_key(await stack.logged_in("ops"), scopes=["*"], expires_in="30d")
    body = {"name" if "admin" in path else "key_name": "child"}
    response = await stack.fetch("POST", stack.admin_url + path, maker, json=body)
    assert response.json["expires_at"] == maker["expires_at"]


async def test_a_key_made_through_gatewayz_inherits_the_rules_that_it_has_no_field_for(stack):
    await stack.new_user("ann")
    maker = await stack.new_key(owner="ann", scopes=["*"], models=["qwen*"], tools=["search"])
    url = stack.admin_url + "/user/api-keys"
    assert (await stack.fetch("POST", url, maker, json={"key_name": "child"})).status == 200
    [child] = (await stack.ok("GET", "/keys?name=child"))["items"]
    assert (child["models"], child["tools"]) == (["qwen*"], ["search"])
