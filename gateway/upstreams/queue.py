"""Slots on servers, and the fair queue for them.

A free slot goes to the waiting caller whom that server served longest ago, so a flood delays only
the caller who sends it. A waiter queues at every server that could take it. When those may have
changed, all waiters are woken to choose again.
"""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest

from gateway.domain.errors import Code, Refusal
from gateway.upstreams.servers import Candidate, Server

_MAX_WAITERS_PER_CALLER = 1000
_SHARE_IS_FULL = "You have too many calls waiting for this model. Send fewer at once."
_WAITED_TOO_LONG = "The servers for this model are busy, and the call's turn did not come in time."


@dataclass(slots=True, eq=False)
class Permit:
    """Counts a call as in flight on a server, and holds one of its slots if the call needs one."""

    candidate: Candidate
    _has_slot: bool
    _queue: "FairQueue | None"

    def release(self) -> None:
        """Releasing it again does nothing."""
        if (queue := self._queue) is not None:
            self._queue, server = None, self.candidate.server
            server.in_flight -= 1
            server.slots_taken -= self._has_slot
            if server.waiters:
                queue.dispatch(server)


@dataclass(slots=True, eq=False)
class Waiter:
    caller: str
    candidates: dict[Server, Candidate]
    size: int
    counted_at: Server  # for the queue's depth
    result: asyncio.Future[Permit | Refusal | None] = field(default_factory=asyncio.Future)


@dataclass(slots=True)
class _Share:
    """One caller's part of the queue."""

    waiters: dict[Waiter, None] = field(default_factory=dict)  # oldest first
    size: int = 0


class FairQueue:
    def __init__(self, max_calls: int, max_bytes: int) -> None:
        self._max_calls, self._max_bytes = max_calls, max_bytes
        self._shares: dict[str, _Share] = {}
        self._calls = self._bytes = self._turn = 0

    def try_acquire(
        self, caller: str, candidates: Sequence[Candidate], needs_slot: bool
    ) -> Permit | None:
        """Returns None if the call needs a slot and the preferred servers are all full."""
        preferred = _preferred(candidates) if len(candidates) > 1 else candidates
        free = [
            candidate for candidate in preferred if not (needs_slot and candidate.server.is_full)
        ]
        if not free:
            return None
        return self._permit(caller, _least_busy(caller, free) if free[1:] else free[0], needs_slot)

    async def acquire(
        self, caller: str, find_candidates: Callable[[], Sequence[Candidate]], size: int
    ) -> Permit:
        """Acquires a slot on one of the candidate servers, queueing while all are full."""
        since = asyncio.get_running_loop().time()
        while True:
            candidates = find_candidates()
            permit = self.try_acquire(caller, candidates, needs_slot=True)
            if permit := permit or await self._wait(caller, candidates, size, since):
                return permit

    def dispatch(self, server: Server) -> None:
        """Gives the server's free slots to its waiters."""
        while server.waiters and not server.is_full:
            caller = min(server.waiters, key=lambda caller: server.turns.get(caller, 0))
            waiter = next(iter(server.waiters[caller]))
            self._remove(waiter)
            if not waiter.result.done():
                waiter.result.set_result(self._permit(caller, waiter.candidates[server], True))

    def wake_all(self) -> None:
        """Wakes the callers in rotation, since the first to choose again gets any free slot."""
        rounds = list(zip_longest(*(share.waiters for share in self._shares.values())))
        for waiter in filter(None, chain.from_iterable(rounds)):
            self._dismiss(waiter, None)

    async def _wait(
        self, caller: str, candidates: Sequence[Candidate], size: int, since: float
    ) -> Permit | None:
        """Returns None if the candidates may have changed."""
        by_server = {candidate.server: candidate for candidate in reversed(_preferred(candidates))}
        waiter = Waiter(caller, by_server, size, min(by_server, key=lambda server: server.queued))
        timer = asyncio.get_running_loop().call_at(
            since + max(server.upstream.settings.queue_timeout for server in by_server),
            lambda: self._dismiss(waiter, Refusal(Code.OVERLOADED, _WAITED_TOO_LONG)),
        )
        self._add(waiter)
        try:
            result = await waiter.result
        except asyncio.CancelledError:  # the client has hung up, or the key was revoked
            self._dismiss(waiter, None)
            if not waiter.result.cancelled() and isinstance(won := waiter.result.result(), Permit):
                won.release()
            raise
        finally:
            timer.cancel()
        if isinstance(result, Refusal):
            raise result
        return result

    def _permit(self, caller: str, candidate: Candidate, takes_slot: bool) -> Permit:
        server = candidate.server
        server.in_flight += 1
        server.slots_taken += takes_slot
        server.last_turn = self._turn = self._turn + 1
        if takes_slot:
            server.turns[caller] = self._turn
        return Permit(candidate, takes_slot, self)

    def _add(self, waiter: Waiter) -> None:
        share = self._shares.setdefault(waiter.caller, _Share())
        share.waiters[waiter] = None
        for server in waiter.candidates:
            server.waiters.setdefault(waiter.caller, {})[waiter] = None
        self._count(waiter, share, 1)
        while shed := self._share_to_shed(share):
            self._dismiss(next(reversed(shed.waiters)), Refusal(Code.OVERLOADED, _SHARE_IS_FULL))

    def _share_to_shed(self, newest: _Share) -> _Share | None:
        """If the queue is over a bound, the share whose latest call is to be refused."""
        if len(newest.waiters) > _MAX_WAITERS_PER_CALLER:
            return newest
        if self._calls > self._max_calls:
            return max(newest, *self._shares.values(), key=lambda share: len(share.waiters))
        if self._bytes > self._max_bytes:
            return max(newest, *self._shares.values(), key=lambda share: share.size)
        return None

    def _dismiss(self, waiter: Waiter, refusal: Refusal | None) -> None:
        self._remove(waiter)
        if not waiter.result.done():
            waiter.result.set_result(refusal)

    def _remove(self, waiter: Waiter) -> None:
        share = self._shares.get(waiter.caller)
        if share is None or waiter not in share.waiters:
            return
        del share.waiters[waiter]
        if not share.waiters:
            del self._shares[waiter.caller]
        for server in waiter.candidates:
            del server.waiters[waiter.caller][waiter]
            if not server.waiters[waiter.caller]:
                del server.waiters[waiter.caller]
        self._count(waiter, share, -1)

    def _count(self, waiter: Waiter, share: _Share, sign: int) -> None:
        waiter.counted_at.queued += sign
        share.size += sign * waiter.size
        self._calls += sign
        self._bytes += sign * waiter.size


def _preferred(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The servers of the first target that has a healthy one. If none has, any may be back."""
    usable = [candidate for candidate in candidates if candidate.server.is_healthy] or candidates
    usable = [ready for ready in usable if not ready.server.is_resting(ready.name)] or usable
    first = [candidate for candidate in usable if candidate.rank == usable[0].rank]
    return [candidate for candidate in first if not candidate.server.is_deprioritized] or first


def _least_busy(caller: str, candidates: Sequence[Candidate]) -> Candidate:
    """Prefers the caller's last server if that is about as free, since its prefix cache is warm."""
    least = min(
        candidates, key=lambda candidate: (candidate.server.in_flight, candidate.server.last_turn)
    )
    last = max(candidates, key=lambda candidate: candidate.server.turns.get(caller, 0))
    fewest = least.server.in_flight
    is_about_even = last.server.in_flight <= fewest + 1 + fewest // 8
    return last if is_about_even and caller in last.server.turns else least
