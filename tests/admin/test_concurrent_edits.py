"""No surface undoes what someone else has just saved."""

import asyncio
import json

import pytest

from tests.support.stack import ADMIN_KEY, PASSWORD, both_modes
from tests.support.visitor import Visitor

EDITS = {
    "/keys/{key}": ({"name": "first"}, {"name": "second"}),
    "/users/default": ({"models": ["a"]}, {"models": ["b"]}),
    "/groups/team": ({"members": ["default"]}, {"description": "second"}),
    "/roles/user": ({"description": "first"}, {"permissions": []}),
    "/projects/team": ({"description": "first"}, {"description": "second"}),
    "/settings": ({"self_service_limit": 1}, {"self_service_limit": 2}),
}


@pytest.fixture
async def visitor(stack):
    await stack.ok("PATCH", "/users/admin", {"password": PASSWORD})
    return await Visitor(stack).log_in("admin")


@both_modes
async def test_of_two_edits_with_one_tag_exactly_one_is_saved(stack, key):
    for kind in ("groups", "projects"):
        await stack.ok("POST", f"/{kind}", {"name": "team"})
    for path, edits in EDITS.items():
        path = path.format(key=key["id"])
        read = {"If-Match": (await stack.admin("GET", path)).headers["ETag"]}
        await stack.call(key)  # a use is no edit
        await stack.flush_usage()
        responses = await asyncio.gather(
            *(stack.admin("PATCH", path, edit, headers=read) for edit in edits)
        )
        saved, refused = sorted(responses, key=lambda result: result.status)
        assert (saved.status, refused.status, refused.verdict) == (200, 412, "precondition_failed")
        tag = (await stack.admin("GET", path)).headers["ETag"]
        assert tag == saved.headers["ETag"] != read["If-Match"]
        for spelling in ("*", tag.strip('"'), f'"stale", W/{tag}'):
            assert (
                await stack.admin("PATCH", path, {}, headers={"If-Match": spelling})
            ).status == 200


async def test_a_stale_page_does_not_give_back_a_role(stack, visitor):
    await stack.new_user("ops", roles=["admin", "user"])
    form = await visitor.open_form("/users/ops")
    await stack.ok("DELETE", "/users/ops/roles/admin")
    form |= {"roles": [*form["roles"], "viewer"], "email": "ops@example.com"}
    assert (await visitor.send("POST", "/users/ops", **form)).status == 303
    user = await stack.ok("GET", "/users/ops")
    assert (user["roles"], user["email"]) == (["user", "viewer"], "ops@example.com")


async def test_a_stale_page_keeps_the_members_as_others_left_them(stack, visitor):
    for name in ("gone", "joined", "new"):
        await stack.new_user(name)
    await stack.ok("POST", "/groups", {"name": "team", "members": ["gone"]})
    form = await visitor.open_form("/groups/team")
    await stack.ok("PATCH", "/groups/team", {"members": ["joined"]})
    await visitor.send("POST", "/groups/team", **form | {"members": "gone\nnew"})
    assert (await stack.ok("GET", "/groups/team"))["members"] == ["joined", "new"]


@pytest.mark.parametrize(
    ("theirs", "mine", "status"),
    [
        ({"models": ["a"]}, {"models": "a\nb\nc"}, 409),
        ({"scopes": ["chat"]}, {"scopes": ["chat", "images"]}, 409),
        ({"metadata": {"a": 1}}, {"metadata": '{"b": 2}'}, 409),
        ({"models": ["a"]}, {"name": "renamed"}, 303),
    ],
)
async def test_a_stale_page_does_not_widen_a_rule(stack, visitor, theirs, mine, status):
    key = await stack.new_key(models=["a", "b"], scopes=["chat", "read:models"])
    form = await visitor.open_form(path := f"/keys/{key['id']}")
    await stack.ok("PATCH", path, theirs)
    assert (await visitor.send("POST", path, **form | mine)).status == status
    assert theirs.items() <= (await stack.ok("GET", path)).items()


async def test_gatewayz_keeps_metadata_that_was_saved_meanwhile(stack):
    login = await stack.logged_in("ops")
    key = await stack.new_key(login)
    url, scopes = f"{stack.admin_url}/user/api-keys/{key['number']}", {"write": ["chat"]}
    for round in range(10):
        await asyncio.gather(
            stack.fetch("PUT", url, login, json={"scope_permissions": scopes}),
            stack.ok("PATCH", f"/keys/{key['id']}", {"metadata": {"round": round}}),
        )
        assert (await stack.ok("GET", f"/keys/{key['id']}"))["metadata"]["round"] == round


@pytest.mark.parametrize("by", ["login", "key"])
async def test_a_request_that_is_held_open_does_not_outlast_its_callers_rights(stack, by):
    login = await stack.logged_in("ops", roles=["admin", "user"])
    caller = login if by == "login" else await stack.new_key(owner="ops", scopes=["*"])

    async def slow_body():
        yield b" "
        await stack.ok("GET", "/me", key=caller)  # by now the held request has been let in too
        await stack.ok("DELETE", "/users/ops/roles/admin", key=ADMIN_KEY)
        yield json.dumps({"roles": ["admin"]}).encode()

    url = stack.admin_url + "/api/admin/users/ops"
    assert (await stack.fetch("PATCH", url, caller, data=slow_body())).status == 403
    assert (await stack.ok("GET", "/users/ops"))["roles"] == ["user"]


async def test_a_removal_is_not_lost_to_a_rename(stack, visitor):
    await stack.ok("POST", "/roles", {"name": "old", "permissions": ["admin"]})
    await stack.new_user("ops", roles=["old", "user"])
    form = await visitor.open_form("/users/ops")
    await stack.ok("PATCH", "/roles/old", {"name": "new"})
    assert (await visitor.send("POST", "/users/ops", **form | {"roles": "user"})).status == 409


async def test_a_form_keeps_the_entries_that_were_not_touched(stack, visitor):
    path = f"/keys/{(await stack.new_key(models=['my model', 'x,y']))['id']}"
    form = await visitor.open_form(path)
    await visitor.send("POST", path, **form | {"models": form["models"][0] + "\na, b"})
    assert (await stack.ok("GET", path))["models"] == ["my model", "x,y", "a", "b"]
