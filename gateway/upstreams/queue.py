"""Slots on servers, and the fair queue for them.

A free slot goes to the highest priority that waits, and within it to the caller whose turn it is in
that `Lane`. A waiter queues at every server that could take it.
"""

import asyncio
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.domain.rule_fields import LOW, NORMAL, PRIORITIES
from gateway.upstreams.choosing import least_busy, preferred
from gateway.upstreams.servers import Candidate, Server

_MAX_WAITERS_PER_CALLER = 1000
_SHARE_IS_FULL = "You have too many calls waiting for this model. Send fewer at once."
_WAITED_TOO_LONG = "The servers for this model are busy, and the call's turn did not come in time."


class Ticket(NamedTuple):
    """What a queue knows of a call."""

    caller: str
    priority: str = NORMAL
    affinity: bytes = b""  # its session, or else its end user


@dataclass(slots=True, eq=False)
class Permit:
    """Counts a call as in flight on a server, and holds one of its slots if the call needs one."""

    candidate: Candidate
    ticket: Ticket
    has_slot: bool
    is_timed: bool  # only where there is a cap, since nobody waits elsewhere
    _give_back: "Callable[[Permit], None] | None"

    def release(self) -> None:
        """Releasing it again does nothing."""
        if (give_back := self._give_back) is not None:
            self._give_back = None
            give_back(self)


@dataclass(slots=True, eq=False)
class Waiter:
    find_ticket: Callable[[], Ticket]
    find_candidates: Callable[[], Sequence[Candidate]]
    size: int
    ticket: Ticket
    since: float  # when it began to wait, or last went on to another target
    passed_rank: int = -1  # of the last target at which it has waited its `max_wait`
    candidates: dict[Server, Candidate] = field(default_factory=dict)  # in whose lanes it is
    counted_at: Server | None = None  # for the queue's depth
    timer: asyncio.TimerHandle | None = None
    result: asyncio.Future[Permit | Refusal] = field(default_factory=asyncio.Future)


@dataclass(slots=True)
class _Share:
    """One caller's part of the queue."""

    waiters: dict[Waiter, None] = field(default_factory=dict)  # oldest first
    size: int = 0


class FairQueue:
    def __init__(
        self,
        max_calls: int,
        max_bytes: int,
        count_overflow: Callable[[str], None] = lambda upstream: None,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        self._max_calls, self._max_bytes = max_calls, max_bytes
        self._count_overflow, self._monotonic = count_overflow, monotonic
        self._shares: dict[str, _Share] = {}
        self._calls = self._bytes = self._turn = 0

    def try_acquire(
        self, ticket: Ticket, candidates: Sequence[Candidate], needs_slot: bool
    ) -> Permit | None:
        """Returns None if the call needs a slot and the preferred servers have none for it."""
        choice = preferred(candidates) if len(candidates) > 1 else candidates
        free = [
            each for each in choice if not needs_slot or _has_room(each.server, ticket.priority)
        ]
        if not free:
            return None
        chosen = least_busy(free, ticket.caller, ticket.affinity) if free[1:] else free[0]
        return self._permit(ticket, chosen, needs_slot)

    async def acquire(
        self,
        find_ticket: Callable[[], Ticket],
        find_candidates: Callable[[], Sequence[Candidate]],
        size: int,
    ) -> Permit:
        """Acquires a slot on one of the candidate servers, queueing while all are full."""
        waiter = Waiter(find_ticket, find_candidates, size, find_ticket(), self._monotonic())
        share = self._shares.setdefault(waiter.ticket.caller, _Share())
        share.waiters[waiter] = None
        self._count(share, waiter, 1)
        try:
            self._dispatch(*self._line_up(waiter))
            while shed := self._share_to_shed(share):
                self._dismiss(_least_urgent(shed), Refusal(Code.OVERLOADED, _SHARE_IS_FULL))
            result = await waiter.result
        except BaseException:  # the client has hung up, or the key was revoked
            self._remove(waiter)
            is_answered = waiter.result.done() and not waiter.result.cancelled()
            if is_answered and isinstance(won := waiter.result.result(), Permit):
                won.release()
            raise
        if isinstance(result, Refusal):
            raise result
        return result

    def reconsider(self) -> None:
        """Call this when a waiting call's servers or its priority may have changed."""
        waiters = [waiter for share in self._shares.values() for waiter in share.waiters]
        self._dispatch(*{server: None for waiter in waiters for server in self._line_up(waiter)})

    def _line_up(self, waiter: Waiter) -> list[Server]:
        """Puts a waiter in the lanes where it now belongs, and returns their servers."""
        try:
            candidates = waiter.find_candidates()
        except Refusal as refusal:
            self._dismiss(waiter, refusal.with_traceback(None))
            return []
        choice = preferred(candidates, waiter.passed_rank)
        by_server: dict[Server, Candidate] = {}
        for candidate in choice:
            by_server.setdefault(candidate.server, candidate)
        # It stays the same caller's, even if its key changes hands.
        self._move(waiter, by_server, waiter.find_ticket()._replace(caller=waiter.ticket.caller))
        last = choice[-1]
        if last.max_wait is not None and waiter.passed_rank < last.rank < candidates[-1].rank:
            wait, then = last.max_wait, partial(self._overflow, waiter, last)
        else:
            wait = max(server.upstream.settings.queue_timeout for server in by_server)
            then = partial(self._dismiss, waiter, Refusal(Code.OVERLOADED, _WAITED_TOO_LONG))
        left = waiter.since + wait - self._monotonic()
        waiter.timer = asyncio.get_running_loop().call_later(max(0, left), then)
        return list(by_server)

    def _move(self, waiter: Waiter, candidates: dict[Server, Candidate], ticket: Ticket) -> None:
        """A waiter keeps its place in each lane that it stays in."""
        caller, now = ticket.caller, self._monotonic()
        old = {server.lanes[waiter.ticket.priority] for server in waiter.candidates}
        new = {server.lanes[ticket.priority] for server in candidates}
        for lane in old - new:
            lane.remove(caller, waiter)
        for lane in new - old:
            lane.add(caller, waiter, now)
        if waiter.counted_at not in candidates:
            if waiter.counted_at is not None:
                waiter.counted_at.queued -= 1
            waiter.counted_at = min(candidates, key=lambda server: server.queued, default=None)
            if waiter.counted_at is not None:
                waiter.counted_at.queued += 1
        if waiter.timer is not None:
            waiter.timer.cancel()
        waiter.candidates, waiter.ticket, waiter.timer = candidates, ticket, None

    def _overflow(self, waiter: Waiter, waited_for: Candidate) -> None:
        waiter.passed_rank, waiter.since = waited_for.rank, self._monotonic()
        self._count_overflow(waited_for.server.upstream.name)
        self._dispatch(*self._line_up(waiter))

    def _dispatch(self, *servers: Server) -> None:
        """Gives the servers' free slots to their waiters."""
        for server in servers:
            for priority, lane in server.lanes.items():
                while lane.has_waiters and _has_room(server, priority):
                    self._serve(lane.next_waiter(self._monotonic()), priority)

    def _serve(self, waiter: Waiter, priority: str) -> None:
        if not waiter.result.done():
            free = [each for each in waiter.candidates.values() if _has_room(each.server, priority)]
            chosen = least_busy(free, waiter.ticket.caller, waiter.ticket.affinity)
            waiter.result.set_result(self._permit(waiter.ticket, chosen, has_slot=True))
        self._remove(waiter)

    def _permit(self, ticket: Ticket, candidate: Candidate, has_slot: bool) -> Permit:
        server = candidate.server
        server.in_flight += 1
        server.slots_taken += has_slot
        server.last_turn = self._turn = self._turn + 1
        if has_slot:
            server.turns[ticket.caller] = self._turn
        if is_timed := has_slot and server.upstream.slots > 0:
            server.lanes[ticket.priority].start_call(ticket.caller, self._monotonic())
        return Permit(candidate, ticket, has_slot, is_timed, self._release)

    def _release(self, permit: Permit) -> None:
        server, (caller, priority, _) = permit.candidate.server, permit.ticket
        server.in_flight -= 1
        server.slots_taken -= permit.has_slot
        if permit.is_timed:
            server.lanes[priority].end_call(caller, self._monotonic())
        if self._calls:
            self._dispatch(server)

    def _share_to_shed(self, newest: _Share) -> _Share | None:
        """If the queue is over a bound, the share that has to give up a call."""
        if len(newest.waiters) > _MAX_WAITERS_PER_CALLER:
            return newest
        if self._calls > self._max_calls:
            return max(newest, *self._shares.values(), key=lambda share: len(share.waiters))
        if self._bytes > self._max_bytes:
            return max(newest, *self._shares.values(), key=lambda share: share.size)
        return None

    def _dismiss(self, waiter: Waiter, refusal: Refusal) -> None:
        self._remove(waiter)
        if not waiter.result.done():
            waiter.result.set_result(refusal)

    def _remove(self, waiter: Waiter) -> None:
        share = self._shares.get(waiter.ticket.caller)
        if share is None or waiter not in share.waiters:
            return
        del share.waiters[waiter]
        if not share.waiters:
            del self._shares[waiter.ticket.caller]
        self._move(waiter, {}, waiter.ticket)
        self._count(share, waiter, -1)

    def _count(self, share: _Share, waiter: Waiter, sign: int) -> None:
        share.size += sign * waiter.size
        self._calls += sign
        self._bytes += sign * waiter.size


def _has_room(server: Server, priority: str) -> bool:
    """A `low` call leaves the last of several slots free, since it cannot be made to give way."""
    slots = server.upstream.slots
    return not slots or server.slots_taken + (priority == LOW and slots > 1) < slots


def _least_urgent(share: _Share) -> Waiter:
    """The latest call of the lowest priority."""
    return max(reversed(share.waiters), key=lambda waiter: PRIORITIES.index(waiter.ticket.priority))
