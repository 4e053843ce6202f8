"""Process cache, Redis, SQL: and never an old record after a change."""

import asyncio

import aiohttp
import pytest

from gateway.backends.sql.keys import SqlKeySource
from tests.support.stack import both_modes, fleet_mode
from tests.support.waiting import eventually


async def lookups(stack):
    sources = ("process", "redis", "sql")
    return [await stack.metric("keyturn_key_lookups_total", source=source) for source in sources]


@fleet_mode
async def test_one_sql_read_serves_every_gateway_until_it_is_old(start, clock):
    first, second = await start(), await start()
    key = await first.new_key()
    for stack in (first, first, second, second):
        assert await stack.verdict(key) == 200
    assert (await lookups(first), await lookups(second)) == ([1, 0, 1], [1, 1, 0])
    clock.advance(200)
    await second.call(key)
    clock.advance(101)
    await second.call(key)
    assert await lookups(second) == [2, 1, 1]


@fleet_mode
async def test_a_warm_request_with_no_limits_touches_no_store(stack, key, valkey):
    await stack.call(key)
    valkey.client.config_resetstat()
    for _ in range(30):
        await stack.call(key)
    commands = valkey.client.info("commandstats")
    assert await lookups(stack) == [30, 0, 1]
    assert "cmdstat_evalsha" not in commands


async def test_a_wrong_key_is_remembered_briefly(stack, clock):
    for seconds in (0, 0, 6):
        clock.advance(seconds)
        assert await stack.verdict("gw_live_wrong") == "invalid_key"
    assert await lookups(stack) == [1, 0, 2]


async def test_the_cache_is_bounded(start):
    stack = await start(key_cache={"size": 2})
    keys = [await stack.new_key() for _ in range(3)]
    for key in (*keys, keys[2], keys[0]):
        assert await stack.verdict(key) == 200
    assert await lookups(stack) == [1, 0, 4]


@both_modes
async def test_a_slow_fill_cannot_bring_a_revoked_key_back(stack, key, upstream, monkeypatch):
    was_read, may_return, find = asyncio.Event(), asyncio.Event(), SqlKeySource.find

    async def slow_find(*args):
        record = await find(*args)
        if record.id == key["id"]:
            was_read.set()
            await may_return.wait()
        return record

    monkeypatch.setattr(SqlKeySource, "find", slow_find)
    caught = asyncio.create_task(stack.verdict(key))
    await was_read.wait()
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
    may_return.set()
    assert [await caught, await stack.verdict(key)] == ["key_revoked"] * 2
    assert upstream.received == []


@fleet_mode
async def test_an_old_record_in_redis_is_not_believed(start, valkey):
    stack = await start()
    key = await stack.new_key()
    await stack.call(key)
    [name] = valkey.client.keys("*:key:*")
    old = valkey.client.get(name)
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    for gateway in (stack, await start()):
        valkey.client.set(name, old)
        assert await gateway.verdict(key) == "key_revoked"


@both_modes
async def test_revoking_cuts_that_keys_open_stream_and_no_other(stack, key, upstream):
    cut, spared = await stack.hold(key), await stack.hold(await stack.new_key())
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    with pytest.raises(aiohttp.ClientPayloadError):
        await cut.read()
    await eventually(lambda: upstream.holding == 1)
    upstream.release.set()
    assert await spared.read() == b"data: last\n\n"


async def test_expiry_cuts_an_open_stream(stack, clock):
    stream = await stack.hold(await stack.new_key(expires_in="1 minute"))
    clock.advance(60)
    with pytest.raises(aiohttp.ClientPayloadError):
        await stream.read()
    assert await stack.metric("keyturn_requests_total", code="200", outcome="key_expired") == 1
