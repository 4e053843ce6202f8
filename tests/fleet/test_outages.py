"""Stores break and come back under steady traffic. No Keyturn process is restarted."""

import asyncio
import random
import string
from collections import Counter
from functools import partial

import pytest

from tests.support.traffic import Traffic
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

STRANGER = "gw_live_" + "x" * 40
ROOMY = {"requests_per_minute": 100_000, "requests_per_month": 1_000_000}
FAILURES = pytest.mark.parametrize(("failure", "cure"), [("stop", "start"), ("freeze", "thaw")])


@pytest.fixture
def fleet(fragile_fleet):
    return fragile_fleet


async def burst(fleet, key):
    return Counter(await asyncio.gather(*(gateway.verdict(key) for gateway in fleet.gateways * 25)))


async def comes_to(fleet, key, verdict):
    async def agrees():
        return await fleet.verdicts(key) == {verdict}

    await eventually(agrees, timeout=40)


@FAILURES
async def test_without_redis_keys_work_and_changes_arrive(fleet, failure, cure):
    admin = await fleet.start()
    doomed, steady = await fleet.known_key(), await admin.new_key(limits=ROOMY)
    async with Traffic(fleet.gateways, steady) as traffic:
        getattr(fleet.redis, failure)()
        await fleet.sees("redis", up=0)
        await traffic.flows()
        assert await fleet.revoke(doomed)
        assert await fleet.verdicts(doomed) == {"key_revoked"}
        assert await fleet.verdicts(STRANGER) == {"invalid_key"}
        limited = await admin.new_key(limits={"requests_per_minute": 5})
        assert await burst(fleet, limited) == {200: 10, "rate_limited": 40}  # 5 for each process
        assert await fleet.gateways[0].metric("keyturn_limiter_fallback_total") >= 25

        getattr(fleet.redis, cure)()
        await fleet.sees("redis", up=1)
        limited = await admin.new_key(limits={"requests_per_minute": 5})
        assert await burst(fleet, limited) == {200: 5, "rate_limited": 45}
        assert await fleet.verdicts(doomed) == {"key_revoked"}
    assert set(traffic.verdicts) == {200}
    await fleet.has_recorded(steady, traffic.verdicts[200])


async def test_a_frozen_redis_is_not_waited_for_again(fleet):
    admin = await fleet.start(gateways=1)
    key = await admin.new_key(limits=ROOMY)
    fleet.redis.freeze()
    await fleet.sees("redis", up=0)
    assert await burst(fleet, key) == {200: 25}
    fleet.redis.thaw()
    await fleet.sees("redis", up=1)
    # Anything sent to it meanwhile would have run by now.
    assert fleet.redis.client.keys(f"*{key['id']}*") == []


async def test_deny_refuses_only_keys_with_limits(fleet):
    await fleet.start(gateways=1, limiter_outage="deny")
    free, limited = await fleet.known_key(), await fleet.known_key(limits=ROOMY)
    fleet.redis.stop()
    assert await fleet.verdicts(limited) == {"store_unavailable"}
    assert await fleet.verdicts(free) == {200}
    fleet.redis.start()
    await comes_to(fleet, limited, 200)


@pytest.mark.parametrize("loss", ["emptied", "restored"])
async def test_after_redis_loses_data_quotas_hold_and_no_revoked_key_returns(fleet, loss):
    await fleet.start()
    doomed = await fleet.known_key()
    quota = await fleet.known_key(limits={"requests_per_month": 10})
    fleet.redis.client.save()
    assert await fleet.revoke(doomed)
    # The second gateway never learns of these calls from Redis.
    assert [await fleet.gateways[0].verdict(quota) for _ in range(5)] == [200] * 5
    await fleet.has_recorded(quota, 7)

    async def reads_from_stores():
        """The other gateway may be the first to read SQL again, and share what it found."""
        lookups = partial(fleet.gateways[1].metric, "keyturn_key_lookups_total")
        return await lookups(source="sql") + await lookups(source="redis")

    async with Traffic(fleet.gateways, await fleet.known_key(limits=ROOMY)) as traffic:
        reads = await reads_from_stores()
        if loss == "emptied":
            fleet.redis.client.flushall()
        else:
            fleet.redis.stop()
            fleet.redis.start()
            assert fleet.redis.client.keys(f"*{quota['id']}*")

        async def has_read_again():
            return await reads_from_stores() > reads

        await eventually(has_read_again)
        await fleet.sees("redis", up=1)
        await traffic.flows(100)
    assert set(traffic.verdicts) == {200}
    verdicts = Counter([await fleet.gateways[1].verdict(quota) for _ in range(10)])
    assert verdicts == {200: 3, "quota_exceeded": 7}
    await fleet.add_gateway().ready()
    assert await fleet.verdicts(doomed) == {"key_revoked"}


@FAILURES
async def test_without_postgresql_known_keys_work_and_usage_follows(fleet, failure, cure):
    admin = await fleet.start(stale_grace="1s", key_cache__ttl="1s")
    steady, unseen = await admin.new_key(limits=ROOMY), await admin.new_key()
    limited = await fleet.known_key(limits={"requests_per_minute": 7})
    revoked = await fleet.known_key()
    assert await fleet.revoke(revoked)
    async with Traffic(fleet.gateways, steady) as traffic:
        getattr(fleet.sql, failure)()
        await fleet.sees("sql", up=0)
        await asyncio.sleep(5)  # longer than a gateway trusts its cache unaided
        await traffic.flows()
        for key in (unseen, STRANGER, revoked):
            assert await fleet.verdicts(key) == {"store_unavailable"}
        assert await burst(fleet, limited) == {200: 5, "rate_limited": 45}
        getattr(fleet.sql, cure)()
        await comes_to(fleet, unseen, 200)
    assert set(traffic.verdicts) == {200}
    await fleet.has_recorded(steady, traffic.verdicts[200])


async def test_with_neither_store_keys_work_for_the_grace_and_then_get_503(fleet):
    await fleet.start(stale_grace="8s")
    key = await fleet.known_key(limits=ROOMY)
    async with Traffic(fleet.gateways, key) as traffic:
        fleet.sql.stop()
        fleet.redis.stop()
        await fleet.sees("sql", up=0)
        await traffic.flows()
        await comes_to(fleet, key, "store_unavailable")
        assert not await fleet.gateways[0].is_ready()
        fleet.sql.start()
        fleet.redis.start()
        await comes_to(fleet, key, 200)
        assert await fleet.gateways[0].is_ready()
    assert set(traffic.verdicts) == {200, "store_unavailable"}


async def test_a_gateway_needs_no_admin_app_and_waits_for_its_stores(fleet):
    admin = await fleet.start(gateways=1)
    key, unseen = await admin.new_key(limits=ROOMY), await admin.new_key()
    async with Traffic(fleet.gateways, key) as traffic:
        admin.kill()
        await traffic.flows()
        assert await fleet.verdicts(unseen) == {200}
    assert set(traffic.verdicts) == {200}

    fleet.sql.stop()
    fleet.redis.stop()
    early = fleet.add_gateway()
    await eventually(lambda: "Waiting for the database" in early.output)
    assert (await early.verdict(key), await early.is_ready()) == ("store_unavailable", False)
    fleet.sql.start()
    fleet.redis.start()
    await early.ready()
    assert await early.verdict(key) == 200


async def test_a_flood_of_wrong_keys_spares_sql_valid_keys_and_the_metrics(fleet):
    admin = await fleet.start(gateways=1)
    (gateway,) = fleet.gateways
    steady, fresh = await admin.new_key(), [await admin.new_key() for _ in range(20)]
    words, refusals = random.Random(0), Counter()

    def word():
        return "".join(words.choices(string.ascii_letters, k=40))

    async def flood(calls):
        for _ in range(calls):
            path = words.choice(["/v1/chat/completions", f"/v1/models/{word()}", f"/{word()}"])
            response = await gateway.call("gw_live_" + word(), path, json={"model": word()})
            refusals[response.status] += 1

    async def series():
        return {(sample.name, *sample.labels.items()) for sample in await gateway.samples()}

    async with Traffic([gateway], steady) as traffic:
        await asyncio.gather(*(flood(5) for _ in range(200)))
        before = await series()
        flooding = asyncio.gather(*(flood(50) for _ in range(200)))
        assert [await gateway.verdict(key) for key in fresh] == [200] * 20
        await flooding
    assert set(traffic.verdicts) == {200}
    assert set(refusals) <= {401, 403, 404}
    assert await series() == before
    assert await gateway.metric("keyturn_key_lookups_total", source="sieve") > 3000
    assert await gateway.metric("keyturn_key_lookups_total", source="sql") < 300


async def test_without_sql_a_stored_response_is_a_503_and_a_new_one_is_served(fleet):
    await fleet.start()
    key, (first, second) = await fleet.known_key(), fleet.gateways
    created = await first.call(key, "/v1/responses")
    path = f"/v1/responses/{created.json['id']}"
    assert await second.verdict(key, path, "GET") == 200
    fleet.sql.stop()
    assert await second.verdict(key, path, "GET") == "store_unavailable"
    assert await second.verdict(key, "/v1/responses") == 200
