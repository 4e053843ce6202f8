"""Editing, rotating and ending keys, each seen at the gateway."""

import asyncio
from collections import Counter
from datetime import datetime

import aiohttp
import pytest

from gateway.domain.times import DAY
from tests.support.stack import both_modes

pytestmark = both_modes


def path(key, action=""):
    return f"/keys/{key['id']}{action}"


def lifetime_days(key):
    created, expires = (
        datetime.fromisoformat(key[field]) for field in ("created_at", "expires_at")
    )
    return round((expires - created).total_seconds() / DAY)


async def test_an_edit_changes_what_it_names_at_once(stack):
    limits = {"requests_per_minute": 9, "concurrent": 9}
    key = await stack.new_key(scopes=["chat"], models=["qwen-*"], limits=limits, expires_in="1d")
    assert await stack.verdict(key) == 200
    edited = await stack.ok(
        "PATCH", path(key), {"scopes": ["models"], "limits": {"concurrent": None}}
    )
    assert (edited["limits"], edited["models"], edited["propagated"]) == (
        {"requests_per_minute": 9},
        ["qwen-*"],
        True,
    )
    assert edited["expires_at"] == key["expires_at"]
    assert await stack.verdict(key) == "scope_denied"
    cleared = await stack.ok("PATCH", path(key), dict.fromkeys(("scopes", "limits", "expires_at")))
    assert (cleared["scopes"], cleared["limits"], cleared["expires_at"]) == ([], {}, None)
    assert await stack.verdict(key) == 200
    assert (await stack.admin("PATCH", path(key), {"owner": "nobody"})).error["param"] == "owner"


async def test_disabling_is_reversible_and_revoking_is_not(stack, key):
    for action, verdict in (
        ("/disable", "key_disabled"),
        ("/enable", 200),
        ("/revoke", "key_revoked"),
    ):
        assert (await stack.ok("POST", path(key, action)))["propagated"]
        assert await stack.verdict(key) == verdict
    for method, action in (
        ("POST", "/enable"),
        ("POST", "/disable"),
        ("POST", "/rotate"),
        ("PATCH", ""),
    ):
        assert (await stack.admin(method, path(key, action), {})).verdict == "conflict"


async def test_deleting_removes_the_key_but_not_its_audit_rows(stack, key):
    await stack.call(key)
    response = await stack.admin("DELETE", path(key))
    assert (response.status, response.headers["X-Keyturn-Propagated"]) == (204, "true")
    assert (await stack.verdict(key), (await stack.admin("GET", path(key))).status) == (
        "invalid_key",
        404,
    )
    trail = await stack.ok("GET", f"/audit?target={key['id']}")
    assert [entry["action"] for entry in trail["items"]] == ["key.delete", "key.create"]


async def test_rotation_keeps_the_key_and_ends_the_old_secret_at_once(stack):
    key = await stack.new_key(environment="dev", limits={"requests_per_minute": 2})
    stream = await stack.hold(key)
    rotated = await stack.ok("POST", path(key, "/rotate"))
    assert (rotated["id"], rotated["limits"], rotated["propagated"]) == (
        key["id"],
        key["limits"],
        True,
    )
    assert (rotated["secret"][:7], rotated["last4"]) == ("gw_dev_", rotated["secret"][-4:])
    with pytest.raises(aiohttp.ClientPayloadError):
        await stream.read()
    assert [await stack.verdict(secret) for secret in (key, rotated, rotated)] == [
        "invalid_key",
        200,
        "rate_limited",
    ]


async def test_an_overlap_ends_on_time_and_a_later_rotation_never_extends_it(stack, key, clock):
    second = await stack.ok("POST", path(key, "/rotate"), {"overlap": "1h"})
    third = await stack.ok("POST", path(key, "/rotate"), {"overlap": "1d"})
    assert [await stack.verdict(secret) for secret in (key, second, third)] == [200] * 3
    clock.advance(3600)
    assert [await stack.verdict(secret) for secret in (key, second, third)] == [
        "key_expired",
        200,
        200,
    ]
    await stack.ok("POST", path(key, "/rotate"))
    assert [await stack.verdict(secret) for secret in (second, third)] == ["invalid_key"] * 2


async def test_all_of_a_users_keys_are_revoked_in_one_call(stack, key):
    await stack.new_user("ops")
    keys = [await stack.new_key(owner="ops") for _ in range(3)]
    await asyncio.gather(*map(stack.call, keys))
    assert await stack.ok("POST", "/users/ops/revoke-keys") == {"keys": 3, "propagated": True}
    assert [await stack.verdict(each_key) for each_key in (*keys, key)] == ["key_revoked"] * 3 + [
        200
    ]


async def test_a_holder_revokes_a_leaked_key_with_only_its_secret(stack, clock):
    key = await stack.new_key(ip_allowlist=["192.0.2.7"])
    current = await stack.ok("POST", path(key, "/rotate"), {"overlap": "1m"})
    clock.advance(60)

    def report(secret):
        return stack.admin("POST", "/keys/revoke-leaked", {"secret": secret}, key=None)

    assert [(await report(text)).verdict for text in (key["secret"], key["id"])] == [
        "invalid_key"
    ] * 2
    assert [(await report(current["secret"])).json for _ in "ab"] == [
        {"keys": n, "propagated": True} for n in (1, 0)
    ]
    assert await stack.status_of(key) == ("revoked", "leaked")


async def test_revoking_can_take_descendants_along_even_past_a_deleted_one(stack):
    await stack.new_user("ops")
    line = [await stack.new_key(owner="ops", scopes=["api_keys"])]
    for _ in range(3):
        line.append(await stack.new_key(line[-1], scopes=["api_keys"]))
    assert [child["parent_id"] for child in line[1:]] == [parent["id"] for parent in line[:-1]]
    await stack.ok("DELETE", path(line[2]))
    await stack.ok("POST", path(line[1], "/revoke"), {"descendants": True})
    assert [await stack.status_of(member) for member in (line[0], line[3])] == [
        ("active", None),
        ("revoked", "ancestor_revoked"),
    ]


async def test_filters(stack, clock):
    await stack.new_user("ops", email="ops@example.com")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    await stack.new_key(name="lab", owner="ops", project="lab", expires_in="50d")
    await stack.new_key(name="idle", inactivity_days=45, environment="test")
    heavy = await stack.new_key(name="heavy", limits={"requests_per_month": 5})
    wordy = await stack.new_key(name="wordy", limits={"tokens_per_month": 30})
    await stack.call(wordy)
    clock.advance(40 * DAY)
    for key in (*[heavy] * 4, wordy):
        await stack.call(key)
    await stack.flush_usage()
    for query, names in {
        "owner=ops": ["lab"],
        "owner=nobody": [],
        "q=example.com": ["lab"],
        "project=lab": ["lab"],
        "environment=test": ["idle"],
        "expiring_within_days=4": [],
        "expiring_within_days=6": ["idle"],
        "expiring_within_days=11": ["idle", "lab"],
        "unused_for_days=30": ["idle", "lab"],
        "unused_for_days=41": [],
        "quota_share=0.8": ["heavy"],
        "quota_share=0.6&status=active": ["wordy", "heavy"],
    }.items():
        assert [
            item["name"] for item in (await stack.ok("GET", "/keys?" + query))["items"]
        ] == names, query


async def test_inactivity_ends_a_key_for_good(stack, clock):
    key = await stack.new_key(inactivity_days=2)
    assert await stack.verdict(key) == 200
    await stack.flush_usage()
    clock.advance(2 * DAY)
    for _ in range(2):
        assert await stack.verdict(key) == "key_expired"
        await stack.flush_usage()
    assert await stack.status_of(key) == ("expired", "inactivity")
    assert (await stack.admin("PATCH", path(key), {"inactivity_days": None})).verdict == "conflict"
    assert (await stack.admin("POST", path(key, "/enable"))).verdict == "conflict"


async def test_a_use_that_is_still_buffered_keeps_a_key_alive_everywhere(
    start, clock, mode, monkeypatch
):
    monkeypatch.setattr("gateway.telemetry.usage_buffer.FLUSH_INTERVAL", 3600)
    first = await start()
    second = await start() if mode == "fleet" else first
    key = await first.new_key(inactivity_days=1, scopes=["chat"])
    for _ in range(3):
        clock.advance(DAY - 30)
        assert (
            await second.verdict(key, "/v1/embeddings") == "scope_denied"
        )  # caches it, and is no use
        assert await first.verdict(key) == 200
        clock.advance(60)
        assert await first.status_of(key) == ("active", None)
        assert await second.verdict(key, "/v1/embeddings") == "scope_denied"
        clock.advance(-60)
    clock.advance(DAY + 1)
    assert await second.verdict(key) == "key_expired"


async def test_a_new_inactivity_rule_counts_from_when_it_is_set(stack, key, clock):
    clock.advance(30 * DAY)
    assert (await stack.ok("PATCH", path(key), {"inactivity_days": 7}))["status"] == "active"
    clock.advance(7 * DAY)
    assert await stack.verdict(key) == "key_expired"


async def test_a_key_that_expired_by_date_can_be_given_a_new_one(stack, clock):
    key = await stack.new_key(expires_in="1d")
    clock.advance(DAY)
    assert await stack.status_of(key) == ("expired", "date")
    await stack.ok("PATCH", path(key), {"expires_in": "1d"})
    assert await stack.verdict(key) == 200


async def test_the_maximum_lifetime_binds_new_keys_and_new_dates(stack, key, clock):
    assert (await stack.ok("PATCH", "/settings", {"max_key_lifetime": "30 days"}))[
        "max_key_lifetime"
    ] == "30d"
    for field, value in (("expires_in", "31d"), ("expires_at", "2099-01-01")):
        for method, where in (("POST", "/keys"), ("PATCH", path(key))):
            response = await stack.admin(method, where, {"name": "x", field: value})
            assert (
                response.status,
                response.error["param"],
                "at most 30d" in response.error["message"],
            ) == (400, field, True)
    assert [
        lifetime_days(await stack.new_key(**expiry))
        for expiry in ({}, {"expires_in": "30d"}, {"expires_in": "2d"})
    ] == [30, 30, 2]
    assert (await stack.ok("PATCH", path(key), {"name": "older"}))["expires_at"] is None
    assert lifetime_days(await stack.ok("PATCH", path(key), {"expires_at": None})) == 30

    own = await stack.new_key(await stack.logged_in("ops"))
    clock.advance(20 * DAY)
    login = await stack.log_in("ops")
    assert (await stack.admin("PATCH", path(own), {"expires_in": "30d"}, login)).status == 400
    await stack.ok("POST", path(own, "/rotate"), key=login)
    assert lifetime_days(await stack.ok("PATCH", path(own), {"expires_in": "29d"}, login)) == 49


async def test_a_person_makes_five_live_keys_however_many_are_asked_for_at_once(stack, clock):
    login = await stack.logged_in("ops")
    await stack.new_key(owner="ops")
    brief = await stack.new_key(login, expires_in="1m")
    clock.advance(60)
    responses = await asyncio.gather(
        *(stack.admin("POST", "/keys", {"name": "x"}, login) for _ in range(15))
    )
    assert Counter(result.status for result in responses) == {201: 5, 400: 10}
    assert (
        "Revoke one"
        in next(result for result in responses if result.status == 400).error["message"]
    )
    created = next(result.json for result in responses if result.status == 201)
    await stack.ok("POST", path(created, "/disable"), key=login)
    assert (await stack.admin("PATCH", path(brief), {"expires_in": "1d"}, login)).status == 400
    await stack.ok("POST", path(created, "/revoke"), key=login)
    assert (await stack.new_key(login))["owner"] == "ops"
    await stack.ok("PATCH", "/settings", {"self_service_limit": 6})
    await stack.new_key(login)


async def test_services_are_exempt_from_the_self_service_limit(stack):
    await stack.new_user("ci", kind="service")
    maker = await stack.new_key(owner="ci", scopes=["*"])
    assert [(await stack.new_key(maker))["owner"] for _ in range(7)] == ["ci"] * 7


async def test_overlaps_neither_outlive_the_expiry_nor_pile_up(stack, clock):
    secrets = [await stack.new_key(expires_in="1d")]
    for _ in range(3):
        secrets.append(await stack.ok("POST", path(secrets[0], "/rotate"), {"overlap": "1y"}))
    assert [await stack.verdict(secret) for secret in secrets] == ["invalid_key", 200, 200, 200]
    await stack.ok("PATCH", path(secrets[0]), {"expires_at": None})
    clock.advance(DAY)
    assert [await stack.verdict(secret) for secret in secrets[1:]] == [
        "key_expired",
        "key_expired",
        200,
    ]
