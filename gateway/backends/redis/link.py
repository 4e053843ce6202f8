"""The connection to Redis. After one failure, calls fail at once until a ping succeeds."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

from redis.asyncio import ConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff
from redis.exceptions import ReadOnlyError, RedisError

from gateway.backends.health import Health
from gateway.domain.errors import SetupError, StoreUnavailable
from gateway.domain.ports import Installation

T = TypeVar("T")

TIMEOUT = 1.0
_PROBE_INTERVAL = 0.5
# Callers bound their own parallelism. A full pool would raise, and look like an outage.
_MAX_CONNECTIONS = 10_000


class RedisLink:
    def __init__(self, url: str) -> None:
        try:
            self._pool = ConnectionPool.from_url(
                url,
                max_connections=_MAX_CONNECTIONS,
                socket_connect_timeout=TIMEOUT,
                socket_timeout=None,
                # A script whose reply was lost may have run, so nothing is sent twice.
                retry=Retry(NoBackoff(), 0),
            )
            # This does not dial, but it does reject unknown options.
            self._pool.make_connection()  # type: ignore[no-untyped-call]
        except (TypeError, ValueError):
            raise SetupError("redis_url: it has an option that is not understood.") from None
        self.client = Redis(connection_pool=self._pool)
        self.health = Health("Redis")
        self.joined = asyncio.Event()
        self._installation = ""

    def join(self, installation: Installation) -> None:
        """Names carry the database's own id, so that installations can share a Redis."""
        self._installation = installation.id
        self.joined.set()

    def name(self, suffix: str) -> str:
        return f"keyturn:{self._installation}:{suffix}"

    async def run(self, command: Callable[[], Awaitable[T]], *, insist: bool = False) -> T:
        if self.health.up is False and not insist:
            raise StoreUnavailable("Redis is unavailable")
        try:
            async with asyncio.timeout(TIMEOUT):
                result = await command()
        except (RedisError, OSError) as error:
            if isinstance(error, ReadOnlyError):  # a demoted primary; its address leads elsewhere
                await self._pool.disconnect(inuse_connections=False)
            raise self.health.failed(error) from None
        self.health.succeeded()
        return result

    async def send(self, *words: str | bytes | float, insist: bool = False) -> Any:
        return await self.run(lambda: self.execute(*words), insist=insist)

    def execute(self, *words: str | bytes | float) -> Awaitable[Any]:
        reply: Awaitable[Any] = self.client.execute_command(*words)  # type: ignore[no-untyped-call]
        return reply

    async def probe_forever(self) -> None:
        while True:
            with suppress(StoreUnavailable):
                # A write, because a replica or a full server still answers PING.
                await self.send("SET", self.name("probe"), 1, "EX", 60, insist=True)
            await asyncio.sleep(_PROBE_INTERVAL)

    async def close(self) -> None:
        with suppress(RedisError, OSError):
            async with asyncio.timeout(TIMEOUT):
                await self._pool.aclose()
