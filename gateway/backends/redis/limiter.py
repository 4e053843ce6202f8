"""The fleet's limiter. Operations that are waiting together travel in one script call."""

import asyncio

from gateway.backends.redis.limiter_script import Operation, evaluate
from gateway.backends.redis.link import RedisLink, Resharding, SeveralSlots
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.limits import Claim, Verdict
from gateway.domain.times import Clock

_LARGEST_BATCH = 256  # Redis serves nobody else while a script runs
# While an owner's slot is being moved: how often a call is tried, and how often a charge.
_TRIES_FOR_A_VERDICT, _TRIES_FOR_A_CHARGE = 3, 60
_RESHARDING_PAUSE = 0.1


class RedisLimiter:
    """Counts on Redis's clock, which all gateways share, unless it is given another."""

    def __init__(self, link: RedisLink, clock: Clock | None = None) -> None:
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._clock = clock
        # In a cluster a script may touch only one slot, so there each owner has a lane.
        self._lanes: dict[str, list[Operation]] = {}
        self._senders: set[asyncio.Task[None]] = set()

    def reserve(self, claim: Claim) -> asyncio.Future[Verdict]:
        verdict: asyncio.Future[Verdict] = self._loop.create_future()
        self._enqueue(Operation("reserve", claim, 0, verdict))
        return verdict

    def peek(self, claim: Claim) -> asyncio.Future[Verdict]:
        verdict: asyncio.Future[Verdict] = self._loop.create_future()
        self._enqueue(Operation("peek", claim, 0, verdict))
        return verdict

    def renew(self, claim: Claim) -> None:
        self._enqueue(Operation("renew", claim))

    def settle(self, claim: Claim, tokens: int) -> None:
        self._enqueue(Operation("settle", claim, tokens))

    def refund(self, claim: Claim, age_ms: int) -> None:
        self._enqueue(Operation("refund", claim, age_ms))

    async def flush(self) -> None:
        while self._senders:
            await asyncio.wait(self._senders)

    def _enqueue(self, operation: Operation) -> None:
        name = operation.claim.owner_id if self._link.is_sharded else ""
        lane = self._lanes.get(name)
        if lane is None:
            lane = self._lanes[name] = []
            self._senders.add(sender := asyncio.create_task(self._send_all(name, lane)))
            sender.add_done_callback(self._senders.discard)
        lane.append(operation)

    async def _send_all(self, name: str, lane: list[Operation]) -> None:
        # One batch at a time keeps the order, so a freed slot is free for the next call.
        tries = 0
        try:
            while lane:
                batch, lane[:_LARGEST_BATCH] = lane[:_LARGEST_BATCH], []
                if not name and self._link.is_sharded:  # found out since these were queued
                    for operation in batch:
                        self._enqueue(operation)
                    continue
                try:
                    await self._send([it for it in batch if not (it.verdict and it.verdict.done())])
                    tries = 0
                except Resharding as error:
                    lane[:0] = batch
                    _give_up_on_some(lane, tries := tries + 1, error)
                    await asyncio.sleep(_RESHARDING_PAUSE)
                except StoreUnavailable as error:
                    if isinstance(error, SeveralSlots) and not name:
                        lane[:0] = batch
                        continue
                    self._link.failed_owner = name or self._link.failed_owner
                    for operation in batch:
                        _fail(operation, StoreUnavailable(error.cause))
        finally:
            del self._lanes[name]

    async def _send(self, batch: list[Operation]) -> None:
        now = int(self._clock() * 1000) if self._clock else None
        if batch:
            await self._link.run(lambda: evaluate(self._link, batch, now))


def _give_up_on_some(lane: list[Operation], tries: int, error: Resharding) -> None:
    if tries % _TRIES_FOR_A_VERDICT == 0:
        for operation in lane:
            # Not an outage: the counts are there, and a local limiter would start them again.
            _fail(operation, Refusal(Code.STORE_UNAVAILABLE, cause=error.cause))
        lane[:] = [it for it in lane if not it.verdict and tries < _TRIES_FOR_A_CHARGE]


def _fail(operation: Operation, refusal: Refusal) -> None:
    if operation.verdict and not operation.verdict.done():
        operation.verdict.set_exception(refusal)
