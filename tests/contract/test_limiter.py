"""One suite for both limiters, on a clock that the test holds."""

import asyncio
import itertools
import pickle
import random

import pytest

from gateway.backends.memory import MemoryLimiter
from gateway.backends.redis.limiter import RedisLimiter
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import (
    LARGEST_LIMIT,
    LEASE_MS,
    LIMITS,
    Budget,
    Limits,
    Reservation,
    Spent,
)
from gateway.domain.money import UNIT
from gateway.domain.times import DAY
from gateway.domain.verdicts import refusal_for, update_counts

START = 1_800_000_000  # 2027-01-15T08:00:00Z
_ids = itertools.count()


class Bench:
    def __init__(self):
        self.now = START
        self.limiter = None

    def reservation(self, *budgets, estimate=0, cost=0):
        return Reservation(
            f"call{next(_ids)}",
            "owner",
            [account.counters(self.now) for account in budgets],
            estimate,
            cost,
        )

    async def attempt(self, *budgets, estimate=0, cost=0):
        """The claim if it is admitted, else the refusal."""
        reservation = self.reservation(*budgets, estimate=estimate, cost=cost)
        self.verdict = await self.limiter.reserve(reservation)
        return (
            reservation
            if self.verdict.admitted
            else refusal_for(reservation, self.verdict, self.now)
        )

    async def admitted(self, count, *budgets, cost=0):
        outcomes = await asyncio.gather(*(self.attempt(*budgets, cost=cost) for _ in range(count)))
        return sum(isinstance(outcome, Reservation) for outcome in outcomes)

    async def settle(self, reservation, tokens=0, cost=0):
        self.limiter.settle(reservation, tokens, cost)
        await self.attempt(budget("barrier", requests_per_minute=1))  # before the clock moves


def budget(name="key", spent=None, **limits):
    holder = name if name in ("owner", "project") else "key"
    stored = {
        limit: value / UNIT if LIMITS[limit].is_cost else value for limit, value in limits.items()
    }
    return Budget(holder, name, Limits.of(stored), START, {"month": spent} if spent else {})


@pytest.fixture
async def link(valkey):
    link = RedisLink(valkey.url)
    yield link
    await link.close()


@pytest.fixture(params=["memory", "redis"])
async def bench(request, link):
    bench = Bench()
    clock = lambda: bench.now  # noqa: E731
    bench.limiter = MemoryLimiter(clock) if request.param == "memory" else RedisLimiter(link, clock)
    return bench


@pytest.mark.parametrize(
    "limit", ["requests_per_minute", "requests_per_day", "requests_per_month", "concurrent"]
)
async def test_a_limit_of_five_admits_five(bench, limit):
    assert await bench.admitted(50, budget(**{limit: 5})) == 5


@pytest.mark.parametrize("seed", range(8))
async def test_the_minute_slides_and_retry_after_is_true(bench, seed):
    chance = random.Random(seed)
    limit, admitted_at = chance.randint(1, 12), []
    key = budget(requests_per_minute=limit)
    for _ in range(150):
        bench.now += chance.choice([0, 0, 0.125, 0.5, 1, 7, 29.875])
        outcome = await bench.attempt(key)
        if not isinstance(outcome, Reservation):
            assert sum(bench.now - at < 61 for at in admitted_at) >= limit
            assert 0 < outcome.retry_after <= 60
            if chance.random() < 0.7:
                continue
            bench.now += outcome.retry_after
            assert isinstance(await bench.attempt(key), Reservation)
        admitted_at.append(bench.now)
        assert sum(bench.now - at < 60 for at in admitted_at) <= limit


async def test_after_a_limit_is_lowered_retry_after_still_holds(bench):
    for _ in range(5):
        await bench.attempt(budget(requests_per_minute=5))
        bench.now += 10
    refusal = await bench.attempt(budget(requests_per_minute=2))
    assert refusal.retry_after == 40
    bench.now += 40
    assert await bench.admitted(2, budget(requests_per_minute=2)) == 1


async def test_a_refused_call_is_charged_nothing_anywhere(bench):
    key, owner = budget(requests_per_month=3), budget("owner", requests_per_minute=1)
    for _ in range(3):
        assert await bench.admitted(10, key, owner) == 1
        bench.now += 60
    assert (await bench.attempt(key, owner)).code.label == "quota_exceeded"
    assert await bench.admitted(10, budget("sibling", requests_per_month=9), owner) == 1


async def test_a_quota_comes_back_with_the_next_month(bench):
    key = budget(requests_per_month=2)
    assert await bench.admitted(3, key) == 2
    refusal = await bench.attempt(key)
    assert refusal.retry_after == 31 * DAY - 8 * 3600
    assert "2027-02-15T00:00:00Z" in refusal.message
    bench.now += refusal.retry_after - 1
    assert await bench.admitted(1, key) == 0
    bench.now += 1
    assert await bench.admitted(3, key) == 2


async def test_a_lost_count_is_restored_from_the_floor(bench):
    assert await bench.admitted(9, budget(spent=Spent(START, 7, 0), requests_per_month=10)) == 3
    assert await bench.admitted(9, budget(spent=Spent(START, 2, 0), requests_per_month=11)) == 1


async def test_a_slot_comes_back_when_settled_and_only_once(bench):
    key = budget(concurrent=2)
    first, _ = await bench.attempt(key), await bench.attempt(key)
    assert (await bench.attempt(key)).code.label == "too_many_concurrent"
    await bench.settle(first)
    await bench.settle(first)
    assert await bench.admitted(3, key) == 1


async def test_a_lease_lapses_unless_it_is_renewed(bench):
    key = budget(concurrent=2)
    renewed, _ = await bench.attempt(key), await bench.attempt(key)
    bench.now += LEASE_MS / 1000 - 1
    bench.limiter.renew(renewed)
    assert await bench.admitted(1, key) == 0
    bench.now += 1
    assert await bench.admitted(3, key) == 1


@pytest.mark.parametrize("limit", ["tokens_per_minute", "tokens_per_month"])
async def test_a_reservation_is_replaced_by_the_real_figure(bench, limit):
    key = budget(**{limit: 100})
    first, second = [await bench.attempt(key, estimate=60) for _ in range(2)]
    refusal = await bench.attempt(key, estimate=1)
    assert (refusal.code.label, refusal.retry_after) == ("rate_limited", 1)
    await bench.settle(first, 10)
    await bench.settle(second, 20)
    third = await bench.attempt(key, estimate=5)
    assert update_counts(third, bench.verdict, bench.now)[1][:2] == (65, 100)
    await bench.settle(third, 70)
    refusal = await bench.attempt(key)
    spent = (
        ("rate_limited", 60)
        if limit == "tokens_per_minute"
        else ("quota_exceeded", 31 * DAY - 8 * 3600)
    )
    assert (refusal.code.label, refusal.retry_after) == spent


async def test_a_lapsed_lease_frees_its_tokens(bench):
    key = budget(tokens_per_month=100)
    await bench.attempt(key, estimate=500)
    assert await bench.admitted(1, key) == 0
    bench.now += LEASE_MS / 1000
    assert await bench.admitted(1, key) == 1


async def test_the_largest_limits_are_exact(bench):
    key = budget(spent=Spent(START, 0, LARGEST_LIMIT - 2), tokens_per_month=LARGEST_LIMIT)
    for _ in range(2):
        await bench.settle(await bench.attempt(key), 1)
    assert (await bench.attempt(key)).code.label == "quota_exceeded"
    assert bench.verdict.readings[0].periods[0][1] == LARGEST_LIMIT


async def test_memory_does_not_grow_with_the_limit(bench, valkey):
    key = budget(requests_per_minute=10**9)
    for _ in range(200):
        assert await bench.admitted(20, key) == 20
        bench.now += 0.25
    if isinstance(bench.limiter, MemoryLimiter):
        assert len(pickle.dumps(bench.limiter._accounts)) < 2000
    else:
        assert sum(map(valkey.client.memory_usage, valkey.client.keys())) < 2000


@pytest.mark.parametrize("seed", range(6))
async def test_the_two_limiters_agree_on_every_reading(link, seed):
    chance, bench = random.Random(seed), Bench()
    limiters = MemoryLimiter(lambda: bench.now), RedisLimiter(link, lambda: bench.now)

    def limits():
        return {name: chance.choice([5, 40, 400]) for name in LIMITS if chance.random() < 0.6}

    keys, owner, open_reservations = (
        [budget(name, **limits()) for name in "ab"],
        budget("owner", **limits()),
        [],
    )
    for _ in range(250):
        bench.now += chance.choice([0, 0.25, 1, 4, 20] * 10 + [20 * DAY])
        if open_reservations and chance.random() < 0.6:
            ended, used = (
                open_reservations.pop(chance.randrange(len(open_reservations))),
                chance.randrange(9),
            )
            for limiter in limiters:
                limiter.refund(ended, used * 900) if used % 4 == 3 else limiter.settle(
                    ended, used, used
                )
        reservation = bench.reservation(
            chance.choice(keys), owner, estimate=chance.randrange(9), cost=chance.randrange(3)
        )
        in_memory, in_redis = [await limiter.reserve(reservation) for limiter in limiters]
        assert in_memory == in_redis
        update_counts(reservation, in_redis, bench.now)
        open_reservations += [reservation] * in_memory.admitted


async def test_every_redis_counter_expires_and_an_owners_share_a_slot(link, valkey):
    bench = Bench()
    bench.limiter = RedisLimiter(link)
    limits = dict.fromkeys(LIMITS, 100)
    budgets = budget(**limits), budget("owner", **limits)
    bench.limiter.settle(await bench.attempt(*budgets, estimate=1), 1)
    await bench.attempt(*budgets, estimate=1, cost=1)
    names = valkey.client.keys()
    assert len(names) == 16
    assert all(b"{owner}" in name and valkey.client.pttl(name) > 0 for name in names)


async def test_waiting_checks_share_one_round_trip_even_after_script_flush(link, valkey):
    bench = Bench()
    bench.limiter = RedisLimiter(link)
    valkey.client.script_flush()
    assert await bench.admitted(1, budget(requests_per_minute=60)) == 1
    valkey.client.config_resetstat()
    assert await bench.admitted(100, budget(requests_per_minute=60)) == 59
    assert valkey.client.info("commandstats")["cmdstat_evalsha"]["calls"] == 1


@pytest.mark.parametrize("limit", ["requests_per_minute", "requests_per_month", "concurrent"])
@pytest.mark.parametrize("waited", [0, 5])
async def test_a_refund_makes_room_that_no_gateways_floor_takes_back(bench, limit, waited):
    here, there = budget(**{limit: 3}), budget(**{limit: 3})
    claims = [await bench.attempt(limiter) for limiter in (here, here, there)]
    update_counts(claims[-1], bench.verdict, bench.now)
    bench.now += waited
    bench.limiter.refund(claims[0], waited * 1000)
    assert [await bench.admitted(3, limiter) for limiter in (there, here)] == [1, 0]


async def test_a_refund_for_a_call_that_has_left_the_minute_frees_no_others_place(bench):
    key = budget(requests_per_minute=1)
    reservation = await bench.attempt(key)
    bench.now += 61
    assert await bench.admitted(1, key) == 1
    bench.limiter.refund(reservation, 61_000)
    assert await bench.admitted(1, key) == 0


@pytest.mark.parametrize(
    ("limit", "back_after"),
    [("cost_per_day", 16 * 3600), ("cost_per_month", 31 * DAY - 8 * 3600), ("cost_total", None)],
)
async def test_money_is_reserved_then_settled_and_comes_back_with_its_period(
    bench, limit, back_after
):
    key = budget(**{limit: 100})
    claims = [await bench.attempt(key, cost=40) for _ in range(3)]
    assert (await bench.attempt(key, cost=1)).code.label == "quota_exceeded"
    for reservation in claims:
        await bench.settle(reservation, cost=33)
    await bench.settle(await bench.attempt(key, cost=500), cost=1)
    assert (await bench.admitted(3, key, cost=1), await bench.admitted(3, key)) == (0, 3)
    bench.now += (back_after or 35 * DAY) - 1
    assert await bench.admitted(1, key, cost=1) == 0
    bench.now += 1
    assert await bench.admitted(9, key, cost=50) == (2 if back_after else 0)


@pytest.mark.slow
async def test_on_a_cluster_what_the_first_slot_took_is_given_back(valkey_cluster):
    link = RedisLink(f"redis+cluster://127.0.0.1:{valkey_cluster[0].port}")
    bench, limits = Bench(), {"requests_per_minute": 30, "requests_per_month": 30, "concurrent": 30}
    bench.limiter = RedisLimiter(link, lambda: bench.now)
    owner, project = budget("owner", **limits), budget("project", cost_per_month=100)
    assert await bench.admitted(20, owner, project, cost=10) == 10
    refused = bench.reservation(owner, project, cost=1)
    left, _ = update_counts(refused, await bench.limiter.reserve(refused), bench.now)
    assert (left[:2], await bench.admitted(30, owner)) == ((20, 30), 20)
    await link.close()


async def test_a_call_that_is_given_up_while_redis_decides_is_refunded(link):
    bench, key = Bench(), budget(requests_per_day=2, requests_per_minute=2)
    bench.limiter, bench.now = RedisLimiter(link, lambda: bench.now), START + 0.5
    assert await bench.admitted(1, key) == 1
    verdict = bench.limiter.reserve(bench.reservation(key))
    await asyncio.sleep(0)  # so that it has been sent
    verdict.cancel()
    await bench.limiter.flush()
    assert await bench.admitted(3, key) == 1
