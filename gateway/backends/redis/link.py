"""The way to Redis. After one failure, calls fail at once until a probe succeeds."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

from redis.asyncio import Redis
from redis.exceptions import MovedError, ReadOnlyError, RedisClusterException, RedisError

from gateway.backends.health import Health
from gateway.backends.redis.clients import TIMEOUT, clients_for
from gateway.domain.errors import SetupError, StoreUnavailable
from gateway.domain.ports import Installation

T = TypeVar("T")

FAILURES = (RedisError, RedisClusterException, OSError)

_PROBE_INTERVAL = 0.5
# A write, because a replica or a full server still answers PING.
_PROBE = "local n = redis.call('INCR', KEYS[1]); redis.call('EXPIRE', KEYS[1], 60); return n"


class RedisLink:
    def __init__(self, url: str) -> None:
        try:
            self._clients = clients_for(url)
        except (TypeError, ValueError):
            raise SetupError(
                "redis_url: a host, database, option or Sentinel service is wrong."
            ) from None
        self.is_sharded = not isinstance(self._clients.commands, Redis)
        self.health = Health("Redis")
        self.joined = asyncio.Event()
        self.lapsed = asyncio.Event()  # set when Redis may have missed or lost writes
        self._installation = ""

    def join(self, installation: Installation) -> None:
        """Names carry the database's own id, so that installations can share a Redis."""
        self._installation = installation.id
        self.joined.set()

    def name(self, suffix: str) -> str:
        return f"keyturn:{self._installation}:{suffix}"

    def next_subscriber(self) -> Redis:
        return next(self._clients.subscribers)

    async def run(self, command: Callable[[], Awaitable[T]], *, insist: bool = False) -> T:
        if self.health.up is False and not insist:
            raise StoreUnavailable("Redis is unavailable")
        try:
            async with asyncio.timeout(TIMEOUT):
                result = await command()
        except MovedError:
            raise self.health.failed(OSError("it is a cluster; use redis+cluster://")) from None
        except FAILURES as error:
            client = self._clients.commands
            if isinstance(error, ReadOnlyError) and isinstance(client, Redis):
                # A demoted primary. Dialling its address again may lead to the new one.
                with suppress(*FAILURES):
                    await client.connection_pool.disconnect(inuse_connections=False)
            raise self.health.failed(error) from None
        if self.health.up is False:
            self.lapsed.set()
        self.health.succeeded()
        return result

    async def send(self, *words: str | bytes | float, insist: bool = False) -> Any:
        return await self.run(lambda: self.execute(*words), insist=insist)

    def execute(self, *words: str | bytes | float) -> Awaitable[Any]:
        client: Any = self._clients.commands
        reply: Awaitable[Any] = client.execute_command(*words)
        return reply

    async def probe_forever(self) -> None:
        """Counts its own probes in Redis. A count that is off shows an emptied or restored one."""
        name, expected = f"keyturn:probe:{os.urandom(8).hex()}", 1
        while True:
            with suppress(StoreUnavailable):
                count = await self.send("EVAL", _PROBE, 1, name, insist=True)
                if count != expected:
                    self.lapsed.set()
                expected = count + 1
            await asyncio.sleep(_PROBE_INTERVAL)

    async def close(self) -> None:
        with suppress(*FAILURES):
            async with asyncio.timeout(TIMEOUT):
                for client in self._clients.all:
                    await client.aclose()
