"""Tests every command that calls use, since a reachable Redis may forbid or lack some."""

from gateway.backends.redis.limiter_script import Operation, evaluate
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import (
    LARGEST_LIMIT,
    LIMITS,
    CounterSet,
    Limits,
    Period,
    Quota,
    Reservation,
)
from gateway.domain.periods import Span

_EVERY_LIMIT = Limits.of(dict.fromkeys(LIMITS, LARGEST_LIMIT))


async def try_out(link: RedisLink, owner_id: str | None = None) -> None:
    """Pass this to `RedisLink.run`. In a cluster it tests the shard that failed last."""
    counters = CounterSet("key", "trial", _EVERY_LIMIT, [Period("month", Span(0, 0), Quota())])
    reservation = Reservation(
        "trial", owner_id or link.failed_owner, [counters], estimate=1, cost=1
    )
    # Apart, so that the second finds a lease to read.
    await evaluate(link, [Operation("reserve", reservation)], None)
    await evaluate(link, [Operation("settle", reservation, 1)], None)
    cached = link.name("trial")
    await link.execute("SET", cached, "", "PX", 1000)
    await link.execute("GET", cached)
