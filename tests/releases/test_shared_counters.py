"""During an upgrade, gateways of two releases count in one Redis."""

import hashlib
import random
import time
from collections import Counter
from datetime import UTC, datetime
from typing import NamedTuple

import pytest

from gateway.backends.memory import MemoryLimiter
from gateway.backends.redis.limiter import RedisLimiter
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import Budget, Limits, Reservation
from gateway.domain.ports import Installation
from gateway.domain.times import DAY, HOUR, MINUTE
from tests.releases import database
from tests.releases.catalogue import limiter_of, limits_of
from tests.releases.compare.documents import lost
from tests.support.stack import fleet_mode

# Every holder is made on the first of these days, so its months start on them.
JANUARY, FEBRUARY, MARCH = (
    int(datetime(2027, month, 15, tzinfo=UTC).timestamp()) for month in (1, 2, 3)
)
CENT = 10**7  # cost is counted in billionths


class Holder(NamedTuple):
    kind: str
    id: str  # an end user's is that of their key
    limits: dict
    end_user: str = ""


class Request(NamedTuple):
    """As a release's `limiter.py` takes it. `tokens` and `cost` are estimates."""

    id: str
    owner_id: str
    holders: list
    periods: dict
    tokens: int = 0
    cost: int = 0


HOLDERS = [
    Holder(
        "key",
        "key",
        {
            "requests_per_minute": 8,
            "requests_per_month": 150,
            "tokens_per_minute": 900,
            "concurrent": 3,
            "cost_per_day": 1.5,
        },
    ),
    Holder(
        "owner",
        "owner",
        {"requests_per_minute": 12, "tokens_per_month": 20_000, "cost_per_month": 2},
    ),
    Holder("end_user", "key", {"requests_per_day": 25, "tokens_per_day": 3_000}, "first"),
    Holder("project", "project", {"requests_per_minute": 5, "cost_total": 3}),
]


def periods_at(now):
    midnight = int(now // DAY * DAY)
    month = (JANUARY, FEBRUARY) if now < FEBRUARY else (FEBRUARY, MARCH)
    return {"day": (midnight, midnight + DAY), "month": month}


def known_to(old):
    """The admin app refuses other limits while a gateway of that release runs."""
    return [
        principal._replace(
            limits={name: n for name, n in principal.limits.items() if name in old.LIMITS}
        )
        for principal in HOLDERS
        if principal.kind in old.HOLDERS
    ]


def reservation_for(request, now):
    def counters(holder):
        digest = hashlib.blake2b(holder.end_user.encode(), digest_size=12).hexdigest()
        id = f"{holder.id}:{digest}" if holder.end_user else holder.id
        return Budget(holder.kind, id, Limits.of(holder.limits), JANUARY, {}).counters(now)

    counter_sets = [counters(principal) for principal in request.holders]
    return Reservation(request.id, request.owner_id, counter_sets, request.tokens, request.cost)


def differences(old_verdict, verdict, reservation):
    """In the counts that the release knew."""
    present = []
    for counters, reading in zip(reservation.counter_sets, verdict.readings, strict=True):
        present.append({field: getattr(reading, field) for field in reading.__slots__})
        for period, counts in zip(counters.periods, reading.periods, strict=True):
            names = (f"{period.kind}_{unit}" for unit in ("requests", "tokens", "cost", "refunds"))
            present[-1] |= zip(names, counts, strict=True)
    is_admitted, readings = old_verdict
    old = {"admitted": is_admitted, **dict(enumerate(readings))}
    return list(lost(old, {"admitted": verdict.admitted, **dict(enumerate(present))}))


@pytest.mark.parametrize("seed", range(4))
async def test_old_and_new_gateways_count_as_one(release, valkey, seed):
    old, chance, link = limiter_of(release), random.Random(seed), RedisLink(valkey.url)
    now = FEBRUARY - (20 * MINUTE if seed % 2 else 16 * HOUR)  # half see a day and a month end
    link.join(Installation("shared", ""))
    new, alone = RedisLimiter(link, lambda: now), MemoryLimiter(lambda: now)
    holders, counts_cost = known_to(old), "cost_total" in old.LIMITS
    later_verbs = [verb for verb in old.VERBS if verb not in ("peek", "reserve")]

    def as_the_release(verb, request, **amounts):
        return old.run(valkey.client, "shared", now, verb, request, **amounts)

    in_flight, seen = [], Counter()
    for number in range(500):
        now += chance.choice([0, 0, 0.25, 1, 9, 31])
        is_old = chance.random() < 0.5
        if in_flight and chance.random() < 0.45:
            verb = chance.choice(["settle", *later_verbs])
            request, reservation, began = in_flight[-1] if verb == "renew" else in_flight.pop()
            amounts = {
                "renew": {},
                "settle": {
                    "tokens": chance.randrange(300),
                    "cost": chance.randrange(9) * CENT * counts_cost,
                },
                "refund": {"age_ms": int((now - began) * 1000)},
            }[verb]
            getattr(alone, verb)(reservation, *amounts.values())
            if is_old:
                as_the_release(verb, request, **amounts)
            else:
                getattr(new, verb)(reservation, *amounts.values())
                await new.flush()
            seen[is_old, verb] += 1
            continue
        some = sorted(chance.sample(holders, chance.randint(1, len(holders))), key=holders.index)
        estimates = chance.randrange(200), chance.randrange(9) * CENT * counts_cost
        request = Request(f"request{number}", "owner", some, periods_at(now), *estimates)
        reservation = reservation_for(request, now)
        before, verdict = await alone.peek(reservation), await alone.reserve(reservation)
        if is_old:
            assert differences(as_the_release("peek", request), before, reservation) == []
            expected = before if old.READS_BEFORE_CHARGING else verdict
            assert differences(as_the_release("reserve", request), expected, reservation) == []
        else:
            assert verdict == await new.reserve(reservation)
        in_flight += [(request, reservation, now)] * verdict.admitted
        seen[is_old, verdict.admitted] += 1
    await link.close()
    assert set(seen) == {
        (by, result) for by in (True, False) for result in (True, False, *later_verbs)
    }


def test_every_limit_of_a_release_is_in_the_shared_counters(release):
    old = limiter_of(release)
    assert (
        {name for principal in HOLDERS for name in principal.limits}
        >= set(old.LIMITS)
        == limits_of(release)
    )


@fleet_mode
async def test_a_gateway_refuses_what_an_old_one_has_spent(release, start, stores, valkey, clock):
    old = limiter_of(release)
    clock.offset = JANUARY + 12 * HOUR - time.time()
    stack = await start(prices={"*": {"per_call": 1}})
    settings = (await database.in_database(stores, database.rows))["settings"]
    [installation_id] = [row["value"]["id"] for row in settings if row["name"] == "installation"]

    async def verdict_after_one_request(kind, limit):
        name, limits = f"{kind}-{limit}", {kind: {limit: 1}}
        owner = await stack.new_user(name, limits=limits.get("owner"))
        project = {"name": name, "members": [name], "limits": limits.get("project")}
        project = await stack.ok("POST", "/projects", project)
        key = await stack.new_key(
            owner=name,
            project=name,
            limits=limits.get("key"),
            end_user_limits=limits.get("end_user"),
        )
        id = {"owner": owner, "project": project}.get(kind, key)["id"]
        holder = Holder(kind, id, limits[kind], "first")
        request = Request("old", owner["id"], [holder], periods_at(clock()))
        # A minute is counted on Redis's clock.
        assert old.run(valkey.client, installation_id, time.time(), "reserve", request)[0]
        if limit != "concurrent":
            old.run(valkey.client, installation_id, time.time(), "settle", request, 1, 100 * CENT)
        return await stack.verdict(key, headers={"X-Keyturn-End-User": "first"})

    for kind in old.HOLDERS:
        for limit in old.LIMITS:
            refusal = "rate_limited" if limit.endswith("minute") else "quota_exceeded"
            refusal = "too_many_concurrent" if limit == "concurrent" else refusal
            assert await verdict_after_one_request(kind, limit) == refusal, (kind, limit)
