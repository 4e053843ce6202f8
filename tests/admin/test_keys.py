import re
from datetime import datetime

import pytest
from sqlalchemy import select

from gateway.backends.sql.tables import audit
from tests.support.stack import ADMIN_KEY, both_modes

pytestmark = both_modes


async def test_a_key_reads_back_as_it_was_made_but_without_its_secret(stack):
    asked = {
        "name": "Büro ☕",
        "environment": "dev",
        "scopes": ["chat", "read:models"],
        "ip_allowlist": ["192.0.2.0/24"],
        "referrers": ["*.example.com"],
        "limits": {"requests_per_minute": 60},
        "metadata": {"team": ["a", 1]},
        "expires_at": "2099-01-01T00:00:00Z",
    }
    response = await stack.admin("POST", "/keys", asked)
    created = response.json
    secret = created.pop("secret")
    assert (response.status, response.headers["Cache-Control"]) == (201, "no-store")
    assert re.fullmatch(r"gw_dev_[A-Za-z0-9]{40}", secret)
    assert created.items() >= asked.items()
    assert (created["prefix"], created["last4"], created["owner"]) == (
        "gw_dev_",
        secret[-4:],
        "default",
    )
    assert (created["status"], created["last_used_at"], created["total_calls"]) == (
        "active",
        None,
        0,
    )
    assert await stack.ok("GET", f"/keys/{created['id']}") == created
    assert (await stack.ok("GET", "/keys"))["items"][0] == created


async def test_expires_in_counts_from_creation(stack, clock):
    key = await stack.new_key(expires_in="90 days")
    created, expires = (
        datetime.fromisoformat(key[field]) for field in ("created_at", "expires_at")
    )
    assert round((expires - created).total_seconds()) == 90 * 86400
    clock.advance(90 * 86400)
    assert [item["id"] for item in (await stack.ok("GET", "/keys?status=expired"))["items"]] == [
        key["id"]
    ]


async def test_lists_are_newest_first_paged_and_searchable(stack):
    keys = [await stack.new_key(name=name) for name in ("alpha", "Beta 100%", "gamma")]

    async def names(query):
        page = await stack.ok("GET", "/keys?" + query)
        return [item["name"] for item in page["items"]], page["total"]

    assert await names("limit=2") == (["gamma", "Beta 100%"], 4)
    assert await names("limit=1&offset=2") == (["alpha"], 4)
    assert await names("q=beta") == await names("q=%25") == (["Beta 100%"], 1)
    assert "gamma" in (await names("q=" + keys[2]["last4"]))[0]
    assert (await names("q=default"))[1] == 3


async def test_revoking_is_final_listed_and_audited_once(stack, key):
    for _ in range(2):
        response = await stack.admin("POST", f"/keys/{key['id']}/revoke")
        assert (response.json["status"], response.json["propagated"]) == ("revoked", True)
        assert response.headers["X-Keyturn-Propagated"] == "true"
    assert (await stack.ok("GET", "/keys?status=revoked"))["total"] == 1
    trail = select(audit.c["action", "actor", "address"]).where(audit.c.target_id == key["id"])
    rows = (
        await stack.core.read(lambda connection: connection.execute(trail.order_by(audit.c.id)))
    ).all()
    assert rows == [("key.create", "admin", "127.0.0.1"), ("key.revoke", "admin", "127.0.0.1")]


async def test_bad_input_names_the_field_and_makes_nothing(stack):
    for fields, param, hint in [
        ({"name": ""}, "name", "at least 1"),
        ({"name": "a\0"}, "name", "control"),
        ({"scope": ["chat"]}, "scope", "did you mean scopes?"),
        ({"scopes": ["chats"]}, "scopes", "did you mean chat?"),
        ({"scopes": ["delete:chat"]}, "scopes", "unknown scope"),
        ({"scopes": "chat"}, "scopes", "expected a list"),
        ({"scopes": ["manage"]}, "scopes", "upstream/manage"),
        ({"scopes": ["admin"]}, "scopes", "permission 'admin'"),
        ({"scopes": ["api_keys"]}, "scopes", "another owner"),
        ({"owner": "nobody"}, "owner", "no such user"),
        ({"environment": "prod"}, "environment", "'live'"),
        ({"expires_in": "soon"}, "expires_in", "90d"),
        ({"expires_in": 0}, "expires_in", "longer than zero"),
        ({"expires_at": "2001-01-01T00:00:00Z"}, "expires_at", "in the past"),
        ({"expires_at": "2099-01-01", "expires_in": "1d"}, None, "not both"),
        ({"ip_allowlist": ["192.0.2.0/33"]}, "ip_allowlist", "192.0.2.0/24"),
        ({"referrers": ["example.com/app"]}, "referrers", "*.example.com"),
        ({"limits": {"requests_per_minute": -1}}, "limits.requests_per_minute", "at least 0"),
        ({"limits": {"requests_per_minute": True}}, "limits.requests_per_minute", "whole number"),
        ({"limits": {"requests_per_week": 1}}, "limits.requests_per_week", "unknown name"),
        ({"metadata": {"a": "x" * 9000}}, "metadata", "at most"),
    ]:
        response = await stack.admin("POST", "/keys", {"name": "x", **fields})
        assert (response.status, response.error["code"], response.error["param"]) == (
            400,
            "bad_request",
            param,
        )
        assert hint in response.error["message"]
    assert (await stack.ok("GET", "/keys"))["total"] == 1


async def test_errors_outside_the_services_have_the_same_shape(stack):
    broken = await stack.fetch("POST", stack.admin_url + "/api/admin/keys", ADMIN_KEY, data=b"{")
    assert broken.verdict == "bad_request"
    assert (await stack.admin("GET", "/keys/key_none")).verdict == "not_found"
    assert (await stack.admin("GET", "/keys/%00")).verdict == "not_found"
    assert (await stack.admin("GET", "/nothing")).verdict == "not_found"
    assert (await stack.admin("PUT", "/keys")).verdict == "method_not_allowed"
    assert (await stack.admin("GET", "/keys?limit=0")).error["param"] == "limit"


@pytest.mark.parametrize(
    ("fields", "reading", "writing"),
    [
        ({}, "scope_denied", "scope_denied"),
        ({"scopes": ["*"]}, "scope_denied", "scope_denied"),
        ({"owner": "admin"}, "scope_denied", "scope_denied"),
        ({"owner": "admin", "scopes": ["read:admin"]}, 200, "scope_denied"),
        ({"owner": "admin", "scopes": ["admin"], "limits": {"requests_per_month": 1}}, 200, 201),
        ({"owner": "admin", "scopes": ["*"], "ip_allowlist": ["::1"]}, *["ip_not_allowed"] * 2),
        (
            {"owner": "admin", "scopes": ["*"], "referrers": ["a.test"]},
            *["referrer_not_allowed"] * 2,
        ),
    ],
)
async def test_admin_rights_must_be_named_and_owned(stack, fields, reading, writing):
    key = await stack.new_key(**fields)
    assert (await stack.admin("GET", "/keys", key=key)).verdict == reading
    assert (await stack.admin("POST", "/keys", {"name": "x"}, key)).verdict == writing


async def test_the_configured_admin_key_stays_revoked_across_restarts(start):
    stack = await start(admin_key=ADMIN_KEY)
    [first] = (await stack.ok("GET", "/keys"))["items"]
    await stack.ok("POST", f"/keys/{first['id']}/revoke")
    await stack.stop()
    stack = await start(admin_key=ADMIN_KEY)
    assert (await stack.admin("GET", "/keys")).verdict == "key_revoked"
    await stack.stop()
    stack = await start(admin_key=ADMIN_KEY + "2")
    assert (await stack.admin("GET", "/keys", key=ADMIN_KEY + "2")).json["total"] == 2
