"""The fleet's limiter. Operations that are waiting together travel in one script call.

A script that times out may still run, as when a frozen Redis wakes. So its reply is awaited in the
background, and what it granted too late is given back.
"""

import asyncio
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from gateway.backends.redis.backlog import Backlog
from gateway.backends.redis.limiter_script import Operation, Verb, evaluate
from gateway.backends.redis.link import RedisLink, Resharding, SeveralSlots
from gateway.domain.errors import Code, Refusal, StoreUnavailable
from gateway.domain.limits import REFUND_MARGIN_MS, Reservation, Verdict
from gateway.domain.times import Clock

_LARGEST_BATCH = 256  # Redis serves nobody else while a script runs
# While an owner's slot is being moved: how often a call is tried, and how often a charge.
_TRIES_FOR_A_VERDICT, _TRIES_FOR_A_CHARGE = 3, 60
_RESHARDING_PAUSE = 0.1
_LATE_REPLY_SECONDS = 600  # after which its connection is taken for dead


class RedisLimiter:
    """Counts on Redis's clock, which all gateways share, unless it is given another."""

    def __init__(self, link: RedisLink, clock: Clock | None = None) -> None:
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._clock = clock
        # In a cluster a script may touch only one slot, so there each owner and project has a lane.
        self._lanes: dict[str, list[Operation]] = {}
        self._senders: set[asyncio.Task[None]] = set()
        self._overdue: set[asyncio.Task[None]] = set()  # scripts that have timed out
        self._backlog = Backlog(self._loop.time)

    def reserve(self, reservation: Reservation) -> asyncio.Future[Verdict]:
        return self._request_verdict("reserve", reservation)

    def peek(self, reservation: Reservation) -> asyncio.Future[Verdict]:
        return self._request_verdict("peek", reservation)

    def renew(self, reservation: Reservation) -> None:
        self._enqueue(Operation("renew", reservation))

    def settle(self, reservation: Reservation, tokens: int, cost: int = 0) -> None:
        self._enqueue(Operation("settle", reservation, tokens, cost=cost))

    def refund(self, reservation: Reservation, age_ms: int) -> None:
        self._enqueue(Operation("refund", reservation, age_ms))

    async def flush(self) -> None:
        while self._senders:
            await asyncio.wait(self._senders)

    def catch_up(self) -> None:
        """Sends what an outage has left owing. Call it as soon as Redis is up."""
        for operation in self._backlog.take():
            self._enqueue(operation)

    async def close(self) -> None:
        await self.flush()
        for script in self._overdue:
            script.cancel()
        await asyncio.gather(*self._overdue, return_exceptions=True)

    def _request_verdict(self, verb: Verb, reservation: Reservation) -> asyncio.Future[Verdict]:
        verdict: asyncio.Future[Verdict] = self._loop.create_future()
        uses_no_tokens = int(not reservation.uses_tokens)
        self._enqueue(
            Operation(verb, reservation, uses_no_tokens, verdict, reservation.prompt_cost)
        )
        return verdict

    def _enqueue(self, operation: Operation) -> None:
        name, reservation = "", operation.reservation
        if self._link.is_sharded:
            is_a_projects = reservation.counter_sets[-1].holder == "project"
            if is_a_projects and reservation.counter_sets[0].holder != "project":
                self._split(operation)
                return
            name = reservation.counter_sets[-1].holder_id if is_a_projects else reservation.owner_id
        lane = self._lanes.get(name)
        if lane is None:
            lane = self._lanes[name] = []
            self._start(self._send_all(name, lane))
        lane.append(operation)

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        self._senders.add(sender := asyncio.create_task(work))
        sender.add_done_callback(self._senders.discard)

    def _split(self, operation: Operation) -> None:
        """Splits an operation in two, since a project's counters are in another cluster slot."""
        whole = operation.reservation
        at = [counters.holder for counters in whole.counter_sets].index("project")
        parts = [
            replace(whole, counter_sets=counter_sets)
            for counter_sets in (whole.counter_sets[:at], whole.counter_sets[at:])
        ]
        if operation.verdict is not None:
            self._start(
                self._run_in_sequence(operation.verb == "reserve", parts, operation.verdict)
            )
            return
        for part in parts:
            self._enqueue(replace(operation, reservation=part))

    async def _run_in_sequence(
        self, charges: bool, parts: list[Reservation], outcome: asyncio.Future[Verdict]
    ) -> None:
        """Runs the parts in order. If a later one is refused, the earlier one is refunded."""
        began, verdict, charged = self._loop.time(), Verdict(True, []), []
        try:
            for part in parts:
                own = await (self.reserve if charges else self.peek)(part)
                verdict = Verdict(
                    verdict.admitted and own.admitted, [*verdict.readings, *own.readings]
                )
                charged += [part] * (charges and own.admitted)
                if charges and not own.admitted:
                    break
        except Refusal as refusal:
            if not outcome.done():
                outcome.set_exception(refusal)
        if charged and (outcome.done() or not verdict.admitted):
            for part in charged:
                self._refund_since(part, began)
            with suppress(Refusal):  # or the counts would show the call that was given back
                again = await self.peek(parts[0])
                verdict.readings = [*again.readings, *verdict.readings[len(again.readings) :]]
        if not outcome.done():
            outcome.set_result(verdict)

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
                batch = [each for each in batch if not (each.verdict and each.verdict.done())]
                is_sent = self._link.health.up is not False
                try:
                    if batch:
                        await self._link.run(partial(self._send, batch))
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
                        if not _has_verdict(operation):  # which can come just as the time runs out
                            self._backlog.add(operation, may_have_run=is_sent)
                        _fail(operation, StoreUnavailable(error.cause))
        finally:
            del self._lanes[name]

    async def _send(self, batch: list[Operation]) -> None:
        """Runs the script in a task of its own, which outlives a timeout of this one."""
        script = asyncio.create_task(self._evaluate(batch))
        try:
            await asyncio.wait([script])
        except asyncio.CancelledError:
            self._overdue.add(script)
            script.add_done_callback(self._forget)
            self._loop.call_later(_LATE_REPLY_SECONDS, script.cancel)
            raise
        script.result()

    def _forget(self, script: asyncio.Task[None]) -> None:
        self._overdue.discard(script)
        if not script.cancelled():
            script.exception()  # the outage has been logged already

    async def _evaluate(self, batch: list[Operation]) -> None:
        began, now = self._loop.time(), int(self._clock() * 1000) if self._clock else None
        for unwanted in await evaluate(self._link, batch, now):
            if unwanted.is_charged_locally:  # the call went ahead, so its request still counts
                self.settle(unwanted, 0)
            else:  # it was refused meanwhile, or its client left
                self._refund_since(unwanted, began)

    def _refund_since(self, reservation: Reservation, began: float) -> None:
        self.refund(reservation, int((self._loop.time() - began) * 1000) + REFUND_MARGIN_MS)


def _give_up_on_some(lane: list[Operation], tries: int, error: Resharding) -> None:
    if tries % _TRIES_FOR_A_VERDICT == 0:
        for operation in lane:
            # Not an outage: the counts are there, and a local limiter would start them again.
            _fail(operation, Refusal(Code.STORE_UNAVAILABLE, cause=error.cause))
        lane[:] = [
            operation for operation in lane if not operation.verdict and tries < _TRIES_FOR_A_CHARGE
        ]


def _has_verdict(operation: Operation) -> bool:
    verdict = operation.verdict
    return verdict is not None and verdict.done() and not verdict.cancelled()


def _fail(operation: Operation, refusal: Refusal) -> None:
    if operation.verdict and not operation.verdict.done():
        operation.verdict.set_exception(refusal)
