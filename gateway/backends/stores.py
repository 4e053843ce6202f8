"""The stores that the settings name, opened together and closed together."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from gateway.backends.memory import MemoryBus
from gateway.backends.sql.database import Database, open_database
from gateway.config.schema import Settings
from gateway.domain.ports import ChangeBus, Installation, Limiter, SharedKeyCache, StoreHealth


@dataclass
class Stores:
    database: Database
    bus: ChangeBus
    health: dict[str, StoreHealth]
    shared_cache: SharedKeyCache | None = None
    shared_limiter: Limiter | None = None
    redis_lapsed: asyncio.Event = field(default_factory=asyncio.Event)
    # Call before using Redis, whose names depend on the database.
    join: Callable[[Installation], None] = lambda _: None


@asynccontextmanager
async def in_background(work: Coroutine[Any, Any, None]) -> AsyncIterator[None]:
    task = asyncio.create_task(work)
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task], timeout=2)


@asynccontextmanager
async def open_stores(
    settings: Settings, *, standby_will_do: bool = False
) -> AsyncIterator[Stores]:
    """Opens the stores without connecting, so that a store that is down does not stop a start."""
    async with AsyncExitStack() as stack:
        database = open_database(settings, standby_will_do=standby_will_do)
        stack.push_async_callback(database.close)
        stores = Stores(database, MemoryBus(), {"sql": database})
        if settings.redis_url is not None:
            await _add_redis(stores, settings.redis_url.get_secret_value(), settings, stack)
        yield stores


async def _add_redis(stores: Stores, url: str, settings: Settings, stack: AsyncExitStack) -> None:
    # Embedded mode starts faster, and smaller, without the Redis client.
    from gateway.backends.redis.bus import RedisBus
    from gateway.backends.redis.key_cache import RedisKeyCache
    from gateway.backends.redis.limiter import RedisLimiter
    from gateway.backends.redis.link import RedisLink
    from gateway.backends.redis.trials import try_out

    link = RedisLink(url)
    bus, limiter, cache = RedisBus(link), RedisLimiter(link), settings.key_cache
    stack.push_async_callback(link.close)
    stack.push_async_callback(limiter.close)
    probing = link.probe_forever(lambda: try_out(link), limiter.catch_up)
    await stack.enter_async_context(in_background(probing))
    await stack.enter_async_context(in_background(bus.listen_forever()))
    stores.bus, stores.shared_limiter = bus, limiter
    stores.shared_cache = RedisKeyCache(link, cache.ttl + cache.database_outage)
    stores.health["redis"] = link.health
    stores.join, stores.redis_lapsed = link.join, link.lapsed
