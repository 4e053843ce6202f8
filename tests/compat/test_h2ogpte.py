"""The real SDK, from PyPI."""

import asyncio
from datetime import datetime

import h2ogpte
import pytest

from gateway.domain.times import DAY
from tests.support.stack import ADMIN_KEY, both_modes

pytestmark = both_modes

CREATE, GLOBAL = "h2ogpte/api_key/create", "h2ogpte/api_key/create_global"


class Threaded:
    """The synchronous SDK, kept off the event loop that serves it."""

    def __init__(self, client):
        self._client = client

    def __getattr__(self, name):
        return lambda *args, **options: asyncio.to_thread(
            getattr(self._client, name), *args, **options
        )


@pytest.fixture
async def sdk(stack):
    return Threaded(await asyncio.to_thread(h2ogpte.H2OGPTE, stack.admin_url, ADMIN_KEY))


@pytest.fixture
async def user(stack):
    user = await stack.new_user("analyst", email="analyst@example.com")
    user["collection"] = (
        await stack.ok("POST", "/projects", {"name": "reports", "members": ["analyst"]})
    )["id"]
    return user


async def test_the_life_of_global_and_collection_keys(stack, sdk, user, upstream, clock):
    assert user["id"] in [user.id for user in await sdk.list_users(0, 10)]
    everywhere = await sdk.create_api_key_for_user(user["id"], expires_in="90 days")
    bound = await sdk.create_api_key_for_user(
        user["id"], "reports", user["collection"], inactivity_interval=30
    )
    assert [await stack.verdict(secret) for secret in (everywhere, bound)] == [200, 200]
    assert upstream.last.claims["project_id"] == user["collection"]
    assert [
        (await stack.admin("GET", "/keys", key=secret)).status for secret in (everywhere, bound)
    ] == [
        200,
        403,
    ]
    assert (
        await asyncio.to_thread(lambda: h2ogpte.H2OGPTE(stack.admin_url, bound).get_meta())
    ).username == "analyst"

    await stack.flush_usage()
    second, first = await sdk.list_all_api_keys(0, 10, "anal")
    assert (first.is_global_key, first.hint, first.total_calls, first.is_active) == (
        True,
        everywhere[-4:],
        1,
        True,
    )
    assert (second.is_global_key, second.collection_name, second.inactivity_interval) == (
        False,
        "reports",
        30,
    )

    await sdk.set_api_key_expiration(first.id, "1 day")
    await sdk.set_api_key_inactivity_interval(second.id, None)
    clock.advance(40 * DAY)
    assert [await stack.verdict(secret) for secret in (everywhere, bound)] == ["key_expired", 200]
    await sdk.set_api_key_expiration(first.id, None)
    await sdk.set_api_key_inactivity_interval(second.id, 1)
    clock.advance(DAY)
    assert [await stack.verdict(secret) for secret in (everywhere, bound)] == [200, "key_expired"]

    await sdk.deactivate_api_key(first.id)
    assert await stack.verdict(everywhere) == "key_revoked"
    assert (
        datetime.fromisoformat(
            (await stack.ok("GET", f"/keys/{first.id}"))["expires_at"]
        ).timestamp()
        <= clock()
    )
    with pytest.raises(Exception, match="revoked"):
        await sdk.set_api_key_expiration(first.id, "1 day")
    await sdk.delete_api_keys([first.id, second.id])
    assert (await stack.verdict(everywhere), await sdk.list_all_api_keys(0, 10, "anal")) == (
        "invalid_key",
        [],
    )


async def test_the_lifetime_cap(stack, sdk, user, clock):
    [cap] = await sdk.set_global_configuration("global_api_key_expiry_days", "30", False, True)
    assert (
        [cap.string_value]
        == [setting.string_value for setting in await sdk.get_global_configurations()]
        == ["30"]
    )
    with pytest.raises(Exception, match="at most 30d"):
        await sdk.create_api_key_for_user(user["id"], expires_in="31 days")
    capped = await sdk.create_api_key_for_user(user["id"])
    await sdk.set_global_configuration("global_api_key_expiry_days", "-1", False, True)
    free = await sdk.create_api_key_for_user(user["id"])
    clock.advance(30 * DAY)
    assert [await stack.verdict(secret) for secret in (capped, free)] == ["key_expired", 200]


async def test_taking_a_permission_from_a_role_expires_keys(stack, sdk, user, send):
    role, group = (
        await sdk.create_user_role("maker", "Makes keys"),
        await sdk.create_user_group("team", "A team"),
    )
    await sdk.assign_permissions_to_role("maker", [CREATE, GLOBAL])
    assert [role.name for role in await sdk.add_role_to_group(group.id, ["maker", "viewer"])] == [
        "maker",
        "viewer",
    ]
    assert [role.name for role in await sdk.remove_role_from_group(group.id, ["viewer"])] == [
        "maker"
    ]
    for found in (
        await sdk.list_user_role_permissions(["maker"]),
        await sdk.list_group_permissions_by_name(["team"]),
    ):
        assert [item.name for item in found] == [CREATE, GLOBAL]
    await stack.ok("PUT", "/groups/team/members/analyst")
    keys = [
        await sdk.create_api_key_for_user(user["id"], collection_id=collection)
        for collection in (None, user["collection"])
    ]
    await send("DELETE", f"/api/v1/users/{user['id']}/roles/user,viewer/", status=204)
    assert [
        permission["name"]
        for permission in await send("GET", f"/api/v1/users/{user['id']}/permissions")
    ] == [
        CREATE,
        GLOBAL,
    ]

    await sdk.remove_permissions_from_role(role.id, GLOBAL)
    assert [await stack.verdict(key) for key in keys] == ["key_expired", 200]
    with pytest.raises(Exception, match="create_global"):
        await sdk.create_api_key_for_user(user["id"])
    await send("DELETE", f"/api/v1/roles/maker/permissions/{CREATE}/", status=204)
    assert await stack.verdict(keys[1]) == "key_expired"
    await sdk.delete_user_roles_by_names(["maker"])
    await sdk.delete_user_groups_by_ids([group.id])
    assert await send("GET", "/api/v1/groups") == []
    assert [role["name"] for role in await send("GET", "/api/v1/users/current/roles")] == ["admin"]
