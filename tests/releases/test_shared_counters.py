"""During an upgrade, gateways of two releases count in one Redis."""

import json
import random
from pathlib import Path

import pytest

from gateway.backends.memory import MemoryLimiter
from gateway.backends.redis.limiter import RedisLimiter
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import Budget, Limits, Reservation
from gateway.domain.ports import Installation

START = 1_800_000_000
FIRST_SCRIPT = Path(__file__).with_name("limiters").joinpath("v1.lua").read_text()


def first_limits(*values):
    names = "requests_per_minute requests_per_month tokens_per_minute tokens_per_month concurrent"
    return Limits.of(dict(zip(names.split(), values, strict=True)))


def as_the_first_release(client, now, verb, reservation, tokens=0):
    stems = [
        f"keyturn:shared:{{{reservation.owner_id}}}:{it.holder_id}"
        for it in reservation.counter_sets
    ]
    budgets = []
    for counters in reservation.counter_sets:
        limits, [month] = counters.limits, counters.periods
        requests = limits.requests_per_minute, month.quota.requests
        tokens_allowed = limits.tokens_per_minute, month.quota.tokens
        budgets.append((*requests, *tokens_allowed, limits.concurrent, *month.span, 0, 0))
    operations = json.dumps([(verb, reservation.id, reservation.estimate, tokens, budgets)])
    reply = client.eval(FIRST_SCRIPT, len(stems), *stems, operations, int(now * 1000))
    return [
        (it[0], [[each[at] for at in (0, 2, 3, 5, 6, 7)] for each in it[1:]])
        for it in json.loads(reply)
    ]


def in_its_terms(verdict):
    """It read the counts before the call was charged, as a `peek` does."""
    return verdict.admitted, [
        [
            it.minute_requests,
            it.periods[0][0],
            it.minute_tokens,
            it.periods[0][1],
            it.reserved_tokens,
            it.in_flight,
        ]
        for it in verdict.readings
    ]


@pytest.mark.parametrize("seed", range(4))
async def test_old_and_new_gateways_count_as_one(valkey, seed):
    chance, now, link = random.Random(seed), START, RedisLink(valkey.url)
    link.join(Installation("shared", ""))
    new, alone = RedisLimiter(link, lambda: now), MemoryLimiter(lambda: now)
    budgets = [
        Budget("key", "key", first_limits(8, 150, 900, 0, 3), START, {}),
        Budget("owner", "owner", first_limits(12, 0, 0, 20_000, 0), START, {}),
    ]
    in_flight, outcomes = [], set()
    for number in range(400):
        now += chance.choice([0, 0, 0.25, 1, 9, 31])
        is_old = chance.random() < 0.5
        if in_flight and chance.random() < 0.4:
            reservation, used = in_flight.pop(), chance.randrange(300)
            alone.settle(reservation, used)
            if is_old:
                as_the_first_release(valkey.client, now, "settle", reservation, used)
            else:
                new.settle(reservation, used)
                await new.flush()
            continue
        counter_sets = [it.counters(now) for it in chance.sample(budgets, chance.randint(1, 2))]
        reservation = Reservation(f"call{number}", "owner", counter_sets, chance.randrange(200))
        if is_old:
            expected = in_its_terms(await alone.peek(reservation))
            assert as_the_first_release(valkey.client, now, "reserve", reservation) == [expected]
        verdict = await alone.reserve(reservation)
        assert is_old or verdict == await new.reserve(reservation)
        in_flight += [reservation] * verdict.admitted
        outcomes.add((is_old, verdict.admitted))
    await link.close()
    assert len(outcomes) == 4
