"""Change notices over pub/sub, and Redis's confirmation that a gateway has missed none."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from redis.exceptions import ResponseError

from gateway.backends.memory import MemoryBus
from gateway.backends.redis.link import FAILURES, RedisLink

log = logging.getLogger("keyturn")

_RESUBSCRIBE_DELAY = 0.5
_PING_INTERVAL = 15.0

_WITNESS = """
local latest = math.max(tonumber(redis.call('GET', KEYS[1])) or 0, tonumber(ARGV[1]))
redis.call('SET', KEYS[1], latest, 'EX', 604800)
"""

# An emptied or restored Redis has another number, and so vouches for nobody.
_VOUCH = """
if tonumber(redis.call('GET', KEYS[1])) ~= tonumber(ARGV[2]) then return 0 end
local lease = math.ceil(ARGV[3]) + 1
redis.call('ZADD', KEYS[2], redis.call('TIME')[1] + lease, ARGV[1])
redis.call('EXPIRE', KEYS[2], math.max(lease, redis.call('TTL', KEYS[2])))
return 1
"""

_VOUCHED_FOR = "return redis.call('ZRANGEBYSCORE', KEYS[1], redis.call('TIME')[1], '+inf')"


class RedisBus:
    def __init__(self, link: RedisLink) -> None:
        self._link = link
        self._local = MemoryBus()
        self._has_warned = False

    async def announce(self, number: int) -> None:
        await self._local.announce(number)
        await self.witness(number)
        await self._link.run(lambda: self._publish(number))

    async def witness(self, number: int) -> None:
        await self._link.send("EVAL", _WITNESS, 1, self._name("latest"), number)

    async def wait(self, timeout: float) -> None:
        await self._local.wait(timeout)

    async def vouch(self, gateway_id: str, applied: int, lease: float) -> bool:
        names = self._name("latest"), self._name("vouched")
        return bool(await self._link.send("EVAL", _VOUCH, 2, *names, gateway_id, applied, lease))

    async def vouched_for(self) -> set[str]:
        ids = await self._link.send("EVAL", _VOUCHED_FOR, 1, self._name("vouched"))
        return {gateway_id.decode() for gateway_id in ids}

    async def listen_forever(self) -> None:
        await self._link.joined.wait()
        while True:
            with suppress(*FAILURES), self._channels_being_optional():
                await self._listen()
            await asyncio.sleep(_RESUBSCRIBE_DELAY)

    async def try_out(self) -> None:
        """Tests pub/sub; pass it to `RedisLink.run`. A notice only makes gateways read the log."""
        async with self._link.next_subscriber().pubsub() as notices:
            await notices.subscribe(self._name("notices"))
            await notices.get_message(timeout=None)
            await self._link.execute("PUBLISH", self._name("notices"), 0)
            await notices.get_message(timeout=None)

    async def _publish(self, number: int) -> None:
        with self._channels_being_optional():
            await self._link.execute("PUBLISH", self._name("notices"), number)

    @contextmanager
    def _channels_being_optional(self) -> Iterator[None]:
        """Tolerates a Redis that refuses pub/sub.

        Changes are then polled, and limits still shared.
        """
        try:
            yield
        except ResponseError as error:
            if not self._has_warned:
                self._has_warned = True
                log.warning("Changes take up to a second, as Redis refuses notices: %s", error)

    async def _listen(self) -> None:
        async with self._link.next_subscriber().pubsub() as notices:
            await notices.subscribe(self._name("notices"))
            while True:
                # The reply to SUBSCRIBE wakes the gateway too, which covers the gap before it.
                if await notices.get_message(timeout=_PING_INTERVAL):
                    await self._local.announce(0)
                else:
                    await notices.ping()  # a dead socket shows only when written to

    def _name(self, suffix: str) -> str:
        return self._link.name("{changes}:" + suffix)
