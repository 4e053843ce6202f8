"""The fleet's limiter. Operations that are waiting together travel in one script call."""

import asyncio
import hashlib
from collections import deque
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import orjson
from redis.exceptions import NoScriptError

from gateway.backends.redis.link import RedisLink
from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import Claim, Reading, Verdict
from gateway.domain.times import Clock

_SCRIPT = files(__package__).joinpath("limiter.lua").read_bytes()
_SCRIPT_SHA = hashlib.sha1(_SCRIPT, usedforsecurity=False).hexdigest()
_LARGEST_BATCH = 256  # Redis serves nobody else while a script runs


class _Operation(NamedTuple):
    verb: Literal["peek", "reserve", "renew", "settle"]
    claim: Claim
    tokens: int = 0
    verdict: asyncio.Future[Verdict] | None = None


class RedisLimiter:
    """Counts on Redis's clock, which all gateways share, unless it is given another."""

    def __init__(self, link: RedisLink, clock: Clock | None = None) -> None:
        self._link = link
        self._clock = clock
        self._waiting: deque[_Operation] = deque()
        self._sender: asyncio.Task[None] | None = None

    async def reserve(self, claim: Claim) -> Verdict:
        return await self._ask("reserve", claim)

    async def peek(self, claim: Claim) -> Verdict:
        return await self._ask("peek", claim)

    def renew(self, claim: Claim) -> None:
        self._enqueue(_Operation("renew", claim))

    def settle(self, claim: Claim, tokens: int) -> None:
        self._enqueue(_Operation("settle", claim, tokens))

    async def flush(self) -> None:
        if self._sender is not None:
            await self._sender

    def _ask(self, verb: Literal["peek", "reserve"], claim: Claim) -> asyncio.Future[Verdict]:
        verdict: asyncio.Future[Verdict] = asyncio.get_running_loop().create_future()
        self._enqueue(_Operation(verb, claim, verdict=verdict))
        return verdict

    def _enqueue(self, operation: _Operation) -> None:
        self._waiting.append(operation)
        if self._sender is None or self._sender.done():
            self._sender = asyncio.create_task(self._send_all())

    async def _send_all(self) -> None:
        # One batch at a time keeps the order, so a freed slot is free for the next call.
        while waiting := self._waiting:
            batch = [waiting.popleft() for _ in range(min(len(waiting), _LARGEST_BATCH))]
            batch = [it for it in batch if not (it.verdict and it.verdict.cancelled())]
            if not self._link.is_sharded:
                await self._send(batch)
                continue
            # In a cluster, one script may touch only one slot.
            by_owner: dict[str, list[_Operation]] = {}
            for operation in batch:
                by_owner.setdefault(operation.claim.owner_id, []).append(operation)
            await asyncio.gather(*map(self._send, by_owner.values()))

    async def _send(self, batch: list[_Operation]) -> None:
        verdicts = [operation.verdict for operation in batch if operation.verdict]
        try:
            reply = await self._link.run(lambda: self._evaluate(batch))
        except StoreUnavailable as error:
            for verdict in verdicts:
                if not verdict.done():
                    verdict.set_exception(StoreUnavailable(error.cause))
            return
        for verdict, (admitted, *readings) in zip(verdicts, orjson.loads(reply), strict=True):
            if not verdict.done():
                verdict.set_result(Verdict(admitted, [Reading(*it) for it in readings]))

    async def _evaluate(self, batch: list[_Operation]) -> Any:
        stems, operations = [], []
        for verb, claim, tokens, _ in batch:
            budgets = []
            for draw in claim.draws:
                # The hash tag keeps an owner's budgets in one slot.
                stems.append(self._link.name(f"{{{claim.owner_id}}}:{draw.holder_id}"))
                budgets.append((*draw.limits, *draw.month, draw.requests, draw.tokens))
            operations.append((verb, claim.id, claim.estimate, tokens, budgets))
        now = int(self._clock() * 1000) if self._clock else ""
        arguments = (len(stems), *stems, orjson.dumps(operations), now)
        try:
            return await self._link.execute("EVALSHA", _SCRIPT_SHA, *arguments)
        except NoScriptError:  # the one error that proves the script did not run
            return await self._link.execute("EVAL", _SCRIPT, *arguments)
