"""Limits and usage for each person behind one key."""

import json
import uuid

import pytest

from tests.support.choosing import request_for
from tests.support.stack import both_modes
from tests.support.usage import usage_of


async def verdict(stack, key, name, **options):
    return await stack.verdict(key, json=request_for("flat", user=name), **options)


async def by_end_user(stack, key):
    await usage_of(stack, key)
    report = await stack.ok("GET", f"/usage?by=end_user&key={key['id']}")
    return {row["end_user"]: row["requests"] for row in report["items"]}


@pytest.mark.parametrize("limits", [{}, {"cost_per_month": 100}])
async def test_the_first_name_that_is_given_counts(stack, limits):
    key = await stack.new_key(track_end_users=True, limits=limits)
    headers = {"X-Keyturn-End-User": "a", "X-OpenWebUI-User-Id": "b"}
    fields = {"user": "c", "safety_identifier": "a", "metadata": {"user_id": "b"}}
    for sources in (headers, fields):
        while sources:
            await stack.call(key, headers=headers, json=request_for("flat", **fields))
            del sources[next(iter(sources))]
    await stack.call(key, json=request_for("flat"))
    assert await by_end_user(stack, key) == {"a": 2, "b": 2, "c": 1, None: 1}


async def test_an_ordinary_key_records_no_name(stack, key):
    await verdict(stack, key, "a", headers={"X-Keyturn-End-User": "b"})
    assert await by_end_user(stack, key) == {None: 1}


@both_modes
async def test_each_has_an_allowance_and_those_past_the_bound_share_one(start, request, mode):
    settings = {"prices": {"flat": {"per_call": 1}}, "llm": {"end_users_per_key": 2}}
    stack = await start(**settings)
    key = await stack.new_key(end_user_limits={"cost_per_month": 2}, limits={"cost_total": 6})
    for name in ("a", "a", "b", None, "too many"):
        assert await verdict(stack, key, name) == 200
    refusal = (await stack.call(key, json=request_for("flat", user="a"))).error
    assert (refusal["code"], refusal["message"][:13]) == ("quota_exceeded", "This end user")
    assert await by_end_user(stack, key) == {"a": 2, "b": 1, None: 2}
    await stack.stop()
    if mode == "fleet":
        request.getfixturevalue("valkey").client.flushall()
    stack = await start(**settings)
    verdicts = [await verdict(stack, key, name) for name in ("a", "another", "b")]
    assert verdicts == ["quota_exceeded", "quota_exceeded", 200]
    await stack.ok("PATCH", f"/keys/{key['id']}", {"end_user_limits": {"cost_per_month": 9}})
    assert (
        "This API key has"
        in (await stack.call(key, json=request_for("flat", user="a"))).error["message"]
    )


@both_modes
async def test_any_name_can_be_stored_and_long_ones_stay_apart(stack):
    key = await stack.new_key(end_user_limits={"requests_per_minute": 1})
    names = ["x" * 900 + "1", "x" * 900 + "2", "=nul\0\n😀"]
    assert [await verdict(stack, key, name) for name in names * 2] == [200] * 3 + [
        "rate_limited"
    ] * 3
    stored = await by_end_user(stack, key)
    assert (len(stored), max(map(len, stored)) <= 128) == (3, True)
    assert not any("xxx" in str(sample.labels) for sample in await stack.samples())


async def test_claude_codes_sessions_on_one_device_are_one_end_user(stack):
    key = await stack.new_key(track_end_users=True)
    for session in (uuid.uuid4(), uuid.uuid4()):
        for name in (
            json.dumps({"device_id": "d" * 64, "account_uuid": "", "session_id": str(session)}),
            f"user_abc_account__session_{session}",
            '{"team": 1}',
        ):
            request = request_for("flat", metadata={"user_id": name})
            assert await stack.verdict(key, "/v1/messages", json=request) == 200
    assert await by_end_user(stack, key) == {"d" * 64: 2, "user_abc_account_": 2, '{"team": 1}': 2}
