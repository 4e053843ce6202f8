"""The connection to Redis. After one failure, calls fail at once until a probe succeeds."""

import asyncio
import logging
import os
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

import hiredis
from redis.asyncio import Redis
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import (
    AskError,
    ClusterCrossSlotError,
    ClusterError,
    MovedError,
    ReadOnlyError,
    RedisClusterException,
    RedisError,
    TryAgainError,
)

from gateway.backends.deadlines import Deadline
from gateway.backends.health import Health
from gateway.backends.redis.clients import TIMEOUT, clients_for
from gateway.domain.errors import SetupError, StoreUnavailable
from gateway.domain.ports import Installation

log = logging.getLogger("keyturn")

T = TypeVar("T")

FAILURES = (RedisError, RedisClusterException, OSError)
_PROBE_INTERVAL = 0.5
_KEEP_SECONDS = 0.05
# A write, because a replica or a full server still answers PING.
_PROBE = "local n = redis.call('INCR', KEYS[1]); redis.call('EXPIRE', KEYS[1], 60); return n"


class SeveralSlots(StoreUnavailable):
    """The command did not run: the server is a cluster, and its names are not in one slot."""


class Resharding(StoreUnavailable):
    """The command did not run: its slot is on the way to another node."""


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
        self.failed_owner = "trial"  # whose limits last could not be checked
        self.joined = asyncio.Event()
        self.lapsed = asyncio.Event()  # set when Redis may have missed or lost writes
        self._url = url
        self._installation = ""
        self._kept: AbstractConnection | None = None
        self._kept_until = 0.0

    def join(self, installation: Installation) -> None:
        """Prefixes all names with the database's id, so that installations can share a Redis."""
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
            with Deadline(TIMEOUT):
                return await command()
        except FAILURES as error:
            raise await self._explain(error) from None

    async def send(self, *words: str | bytes | float) -> Any:
        return await self.run(lambda: self.execute(*words))

    async def execute(self, *words: str | bytes | float) -> Any:
        client: Any = self._clients.commands
        try:
            return await client.execute_command(*words)
        except (MovedError, AskError):  # from one node of a cluster, which did not run it
            if client is self._clients.commands:
                self._follow_redirects()
            client = self._clients.commands
            return await client.execute_command(*words)

    async def execute_often(self, *words: Any) -> Any:
        """Runs a command on a kept connection, since the pool costs more."""
        client = self._clients.commands
        if self.is_sharded or not isinstance(client, Redis):
            return await self.execute(*words)
        pool, (connection, self._kept) = client.connection_pool, (self._kept, None)
        if connection is not None and time.monotonic() > self._kept_until:
            connection = await pool.release(connection)  # the pool knows if it has gone stale
        if connection is None:
            connection = await pool.get_connection()  # type: ignore[no-untyped-call]
            self._kept_until = time.monotonic() + _KEEP_SECONDS
        try:
            await connection.send_packed_command(hiredis.pack_command(words))
            reply = await connection.read_response()
        except BaseException as error:
            await pool.release(connection)
            if isinstance(error, MovedError | AskError):
                return await self.execute(*words)
            raise
        if self._kept is None:
            self._kept = connection
        else:  # a late reply, after another command has taken its place
            await pool.release(connection)
        return reply

    async def probe_forever(
        self, try_out: Callable[[], Awaitable[None]], when_up: Callable[[], None]
    ) -> None:
        """Counts its own probes in Redis. A count that is off shows an emptied or restored one.

        Redis is up only once `try_out` has passed, so that it is down for as long as calls fail.
        `when_up` runs after each good probe, before any call can find that Redis is back.
        """
        name, expected = f"keyturn:probe:{os.urandom(8).hex()}", 1
        while True:
            with suppress(StoreUnavailable):
                count = await self.run(lambda: self.execute("EVAL", _PROBE, 1, name), insist=True)
                has_lapsed, expected = count != expected or self.health.up is False, count + 1
                if not self.health.up:
                    await self.run(try_out, insist=True)
                    self.health.succeeded()
                when_up()
                if has_lapsed:
                    self.lapsed.set()
            await asyncio.sleep(_PROBE_INTERVAL)

    async def _explain(self, error: Exception) -> StoreUnavailable:
        if isinstance(error, ClusterCrossSlotError):
            self.is_sharded = True
            return SeveralSlots(str(error))
        # The cluster client raises a plain ClusterError when it has run out of redirects.
        if isinstance(error, TryAgainError) or type(error) is ClusterError:
            return Resharding("Redis is moving a slot to another node")
        client = self._clients.commands
        if isinstance(error, ReadOnlyError) and isinstance(client, Redis):
            # A demoted primary. Reconnecting to its address may lead to the new one.
            with suppress(*FAILURES):
                await client.connection_pool.disconnect(inuse_connections=False)
        return self.health.failed(error)

    def _follow_redirects(self) -> None:
        log.warning("redis_url leads to one node of a cluster. Use redis+cluster:// to name more.")
        cluster = clients_for(self._url.replace("://", "+cluster://", 1))
        self._clients = cluster._replace(all=[*cluster.all, *self._clients.all])
        self.is_sharded = True

    async def close(self) -> None:
        with suppress(*FAILURES):
            async with asyncio.timeout(TIMEOUT):
                for client in self._clients.all:
                    await client.aclose()
