"""Does to Redis all that calls do. A server that answers may still forbid or lack some of it."""

from gateway.backends.redis.limiter_script import Operation, evaluate
from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import LARGEST_LIMIT, Claim, Draw, Limits, Period, Quota
from gateway.domain.periods import Span

_EVERY_LIMIT = Limits(*[LARGEST_LIMIT] * len(Limits._fields))


async def try_out(link: RedisLink, owner_id: str | None = None) -> None:
    """Give this to `RedisLink.run`. In a cluster it tries the shard that failed last."""
    draw = Draw("key", "trial", _EVERY_LIMIT, [Period("month", Span(0, 0), Quota())])
    claim = Claim("trial", owner_id or link.failed_owner, [draw], estimate=1, cost=1)
    # Apart, so that the second finds a lease to read.
    await evaluate(link, [Operation("reserve", claim)], None)
    await evaluate(link, [Operation("settle", claim, 1)], None)
    cached = link.name("trial")
    await link.execute("SET", cached, "", "PX", 1000)
    await link.execute("GET", cached)
