"""During an upgrade, gateways of two releases count in one Redis."""

import json
import random
from pathlib import Path

import pytest

from gateway.backends.memory import MemoryLimiter
from gateway.backends.redis.limiter import RedisLimiter
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import Budget, Claim, Limits, Reading, Spent, Verdict
from gateway.domain.ports import Installation

START = 1_800_000_000
FIRST_SCRIPT = Path(__file__).with_name("limiters").joinpath("v1.lua").read_text()


def as_the_first_release(client, now, verb, claim, tokens=0):
    stems = [f"keyturn:shared:{{{claim.owner_id}}}:{it.holder_id}" for it in claim.draws]
    budgets = [(*it.limits, *it.month, it.requests, it.tokens) for it in claim.draws]
    operations = json.dumps([(verb, claim.id, claim.estimate, tokens, budgets)])
    reply = client.eval(FIRST_SCRIPT, len(stems), *stems, operations, int(now * 1000))
    return [Verdict(it[0], [Reading(*each) for each in it[1:]]) for it in json.loads(reply)]


@pytest.mark.parametrize("seed", range(4))
async def test_old_and_new_gateways_count_as_one(valkey, seed):
    chance, now, link = random.Random(seed), START, RedisLink(valkey.url)
    link.join(Installation("shared", ""))
    new, alone = RedisLimiter(link, lambda: now), MemoryLimiter(lambda: now)
    budgets = [
        Budget("key", "key", Limits(8, 150, 900, 0, 3), START, Spent()),
        Budget("owner", "owner", Limits(12, 0, 0, 20_000, 0), START, Spent()),
    ]
    in_flight, outcomes = [], set()
    for number in range(400):
        now += chance.choice([0, 0, 0.25, 1, 9, 31])
        is_old = chance.random() < 0.5
        if in_flight and chance.random() < 0.4:
            claim, used = in_flight.pop(), chance.randrange(300)
            alone.settle(claim, used)
            if is_old:
                as_the_first_release(valkey.client, now, "settle", claim, used)
            else:
                new.settle(claim, used)
                await new.flush()
            continue
        draws = [it.draw(now) for it in chance.sample(budgets, chance.randint(1, 2))]
        claim = Claim(f"call{number}", "owner", draws, chance.randrange(200))
        if is_old:
            [verdict] = as_the_first_release(valkey.client, now, "reserve", claim)
        else:
            verdict = await new.reserve(claim)
        assert verdict == await alone.reserve(claim)
        in_flight += [claim] * verdict.admitted
        outcomes.add((is_old, verdict.admitted))
    await link.close()
    assert len(outcomes) == 4
