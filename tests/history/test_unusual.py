"""`key.unusual` is sent for a new network or a spike, once a day, to those who ask for it."""

import json

import pytest

from admin_api.services.events.unusual_watch import UnusualWatch
from gateway.backends.sql.usage import SqlUsageStore
from gateway.domain.calls import Tally, UsageBatch
from gateway.domain.keys import new_id
from gateway.domain.times import DAY, HOUR
from tests.support.history import flushed
from tests.support.stack import both_modes
from tests.support.waiting import eventually

pytestmark = both_modes

SECRET = "whsec_YSBzZWNyZXQgb2YgdGhpcnR5LXR3byBieXRlcy4uLi4="


async def watched(start, receiver):
    """Of four receivers, only the first two ask for the event."""
    webhooks = [
        {"url": f"{receiver.url}/json", "secret": SECRET, "events": ["*", "key.unusual"]},
        {"url": f"{receiver.url}/slack", "format": "slack", "events": ["key.un*"]},
        {"url": f"{receiver.url}/star", "secret": SECRET, "events": ["*"]},
        {"url": f"{receiver.url}/all", "secret": SECRET},
    ]
    return await start(webhooks=webhooks, trusted_proxies=["127.0.0.1"])


async def events(stack, receiver):
    await UnusualWatch(stack.core).look()
    sent = (await stack.ok("GET", "/webhooks/deliveries?q=unusual"))["total"]

    def bodies(path):
        found = [
            json.loads(request.body) for request in receiver.received if request.target == path
        ]
        return [body for body in found if body.get("type", "key.unusual") == "key.unusual"]

    await eventually(lambda: len(bodies("/json")) == len(bodies("/slack")) == sent / 2)
    return [body["data"] for body in bodies("/json")], [body["text"] for body in bodies("/slack")]


async def add_usage(stack, key, at, **counts):
    slot = key["id"], at // HOUR * HOUR, "m", key["owner_id"], None, "default", "", ""
    batch = UsageBatch(new_id("writer"), 1, {slot: Tally(last_used_at=at, **counts)})
    await SqlUsageStore(stack.core.database, stack.core.clock).write(batch)


@pytest.mark.slow
async def test_a_new_network_of_a_key_over_a_week_old(start, model_server, clock):
    stack = await watched(start, receiver := await model_server())
    key, upgraded = await stack.new_key(name="laptop"), [await stack.new_key() for _ in "12"]
    dormant = await stack.new_key()

    async def networks_after(*addresses, key=key):
        for address in addresses:
            await stack.call(key, headers={"X-Forwarded-For": address})
        await flushed(stack)
        return [event["network"] for event in (await events(stack, receiver))[0]]

    assert await networks_after("192.0.2.1", "2001:db8:1::1") == []
    clock.advance(8 * DAY)
    assert await networks_after("192.0.2.200", "2001:db8:1:ffff::2") == []
    for ago, in_use in zip((2 * DAY, 0), upgraded, strict=True):
        await add_usage(stack, in_use, clock() - ago, requests=2)
        assert await networks_after("192.0.2.1", key=in_use) == []  # where it has been all along
    assert await networks_after("198.51.100.7", "203.0.113.9") == ["198.51.100.0/24"]
    clock.advance(23 * HOUR)
    assert await networks_after("2001:db8:2::1") == ["198.51.100.0/24"]
    clock.advance(2 * HOUR)
    assert await networks_after("2001:db8:3::1") == ["198.51.100.0/24", "2001:db8:3::/48"]
    assert (await networks_after("192.0.2.1", key=dormant))[2:] == ["192.0.2.0/24"]
    [first, *_], [line, *_] = await events(stack, receiver)
    assert (first["reason"], first["key_id"]) == ("new_network", key["id"])
    assert line == "The key laptop of default was used from a new network, 198.51.100.0/24."


async def test_a_day_far_above_the_keys_last_week(start, model_server, clock):
    stack = await watched(start, receiver := await model_server())
    names = ("steady", "small", "spiking", "costly")
    keys = {name: await stack.new_key(name=name) for name in names}
    clock.advance(9 * DAY - clock() % DAY + HOUR)
    keys["young"] = await stack.new_key(name="young")
    for name, usual, today in (("steady", 900, 4000), ("small", 1, 499), ("spiking", 150, 800)):
        await add_usage(stack, keys[name], clock() - 7 * DAY, requests=usual)
        await add_usage(stack, keys[name], clock(), requests=today)
    await add_usage(stack, keys["young"], clock(), requests=9000)
    await add_usage(stack, keys["costly"], clock(), requests=3, cost=25 * 10**9)
    for _ in "12":
        found, lines = await events(stack, receiver)
        assert sorted(
            tuple(event[name] for name in ("name", "reason", "unit", "used", "usual"))
            for event in found
        ) == [("costly", "spike", "cost", 25, 0), ("spiking", "spike", "requests", 800, 150)]
        assert "requests 800, against at most 150 a day" in max(lines)
        await add_usage(stack, keys["spiking"], clock(), requests=9000)
