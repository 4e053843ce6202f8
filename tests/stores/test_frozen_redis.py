"""When Redis is back, nothing stays reserved for a call that has ended, and none counts twice."""

import time

import pytest

from gateway.backends.redis.limiter import RedisLimiter
from gateway.backends.redis.link import RedisLink
from gateway.backends.redis.trials import try_out
from gateway.backends.stores import in_background
from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import Budget, Limits, Reservation
from tests.support.switchboard import LIMIT_CHECK
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

COUNTS = {"requests_per_minute": 100, "requests_per_month": 100}
LIMITS = {**COUNTS, "concurrent": 1, "tokens_per_month": 10**6, "cost_total": 100}
PRICES = {"*": {"per_call": 1}}


@pytest.fixture
def mode():
    return "fleet"


@pytest.fixture
def is_cluster():
    return False


@pytest.fixture
async def redis(another_valkey, is_cluster):
    redis = another_valkey("--cluster-enabled", "yes" if is_cluster else "no")
    if is_cluster:
        redis.client.execute_command("CLUSTER ADDSLOTSRANGE", 0, 16383)
        await eventually(lambda: redis.client.cluster("INFO")["cluster_state"] == "ok")
    yield redis
    redis.thaw()


async def sees_redis(stack, up):
    async def agrees():
        return await stack.metric("keyturn_backend_up", backend="redis") == up

    await eventually(agrees, timeout=40)


def names(redis, key, ending):
    return redis.client.keys(f"*{key['id']}:{ending}")


def count(redis, key, period, unit):
    counts = [redis.client.hget(name, unit) for name in names(redis, key, f"{period}:*")]
    return sum(int(each or 0) for each in counts)


async def released(redis, key):
    """Waits for less than a lease lasts, so that one which merely lapses does not pass."""
    await eventually(lambda: not names(redis, key, "leases") + names(redis, key, "reserved*"))


@pytest.mark.parametrize(
    ("outage", "limits", "verdict", "requests"),
    [
        ("local", LIMITS, 200, 1),
        ("deny", LIMITS, "store_unavailable", 0),
        ("deny", COUNTS, "store_unavailable", 0),
    ],
)
async def test_a_check_that_runs_late_counts_only_a_call_that_went_ahead(
    start, redis, switchboard, outage, limits, verdict, requests
):
    board = await switchboard(redis.port)
    url = f"redis://127.0.0.1:{board.port}"
    stack = await start(redis_url=url, limiter_outage=outage, prices=PRICES)
    key = await stack.new_key(limits=limits)
    await sees_redis(stack, up=1)
    board.holds_reply_to = key["id"].encode() + LIMIT_CHECK
    assert await stack.verdict(key) == verdict
    await eventually(board.is_holding.is_set)
    assert count(redis, key, "month", "requests") == 1
    await released(redis, key)  # even if the reply never comes
    board.let_go.set()
    await eventually(lambda: count(redis, key, "month", "requests") == requests)
    await sees_redis(stack, up=1)
    assert await stack.verdict(key) == 200
    await eventually(lambda: count(redis, key, "month", "requests") == requests + 1)


@pytest.mark.parametrize("is_cluster", [False, True])
async def test_a_slot_that_a_frozen_redis_grants_on_waking_is_freed(start, redis, is_cluster):
    url = redis.url.replace("redis:", "redis+cluster:") if is_cluster else redis.url
    stack = await start(redis_url=url, prices=PRICES)
    key = await stack.new_key(limits=LIMITS)
    await sees_redis(stack, up=1)
    assert await stack.verdict(key) == 200
    await released(redis, key)
    redis.freeze()
    assert await stack.verdict(key) == 200
    redis.thaw()
    await sees_redis(stack, up=1)
    assert await stack.verdict(key) == 200
    await released(redis, key)
    await eventually(lambda: count(redis, key, "month", "requests") == 3)


async def test_a_call_that_ends_during_an_outage_is_freed_and_charged_once(start, redis, upstream):
    stack = await start(redis_url=redis.url, prices=PRICES)
    key = await stack.new_key(limits=LIMITS)
    await sees_redis(stack, up=1)
    stream = await stack.hold(key)
    redis.freeze()
    await sees_redis(stack, up=0)
    upstream.release.set()
    await stream.read()
    await eventually(stack.is_idle)
    redis.thaw()
    await sees_redis(stack, up=1)
    await released(redis, key)

    async def has_cost_one_call():
        await stack.call(key, "/_keyturn/key", "GET")  # which gives Redis the counts from SQL
        return count(redis, key, "total", "cost") == 10**9

    await eventually(has_cost_one_call)
    assert await stack.verdict(key) == 200


async def test_a_call_that_reaches_no_server_during_an_outage_is_refunded_afterwards(redis):
    link = RedisLink(redis.url)
    limiter = RedisLimiter(link)
    budget = Budget("key", "k", Limits.of(LIMITS), now := time.time(), {})
    reservation, key = Reservation("call", "owner", [budget.counters(now)], 5, 5), {"id": "k"}
    assert (await limiter.reserve(reservation)).admitted
    redis.freeze()
    with pytest.raises(StoreUnavailable):
        await limiter.peek(reservation)
    limiter.refund(reservation, 0)
    await limiter.flush()
    redis.thaw()
    assert count(redis, key, "month", "requests") == 1
    async with in_background(link.probe_forever(lambda: try_out(link), limiter.catch_up)):
        await released(redis, key)
    assert count(redis, key, "month", "requests") == 0
    await limiter.close()
    await link.close()
