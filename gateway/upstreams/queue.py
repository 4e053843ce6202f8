"""Places on servers, and the fair queue for them.

A free slot goes to the waiting caller whom that server took longest ago, so a flood delays only
its maker. A waiter stands in the line of every server that could take it. When those may have
changed, all waiters are sent back to choose again.
"""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest

from gateway.domain.errors import Code, Refusal
from gateway.upstreams.servers import Candidate, Server

_MOST_FOR_A_CALLER = 1000
_MOST_REMEMBERED_CALLERS = 50_000
_SHARE_IS_FULL = "You have too many calls waiting for this model. Send fewer at once."
_WAITED_TOO_LONG = "The servers for this model are busy, and the call's turn did not come in time."


@dataclass(slots=True, eq=False)
class Waiter:
    caller: str
    candidates: dict[Server, Candidate]
    size: int
    counted_at: Server
    outcome: asyncio.Future[Candidate | Refusal | None] = field(default_factory=asyncio.Future)


@dataclass(slots=True)
class _Share:
    waiters: dict[Waiter, None] = field(default_factory=dict)  # oldest first
    size: int = 0


class FairQueue:
    def __init__(self, most_calls: int, most_bytes: int) -> None:
        self._most_calls, self._most_bytes = most_calls, most_bytes
        self._shares: dict[str, _Share] = {}
        self._calls = self._bytes = self._turn = 0

    def take(
        self, caller: str, candidates: Sequence[Candidate], needs_slot: bool
    ) -> Candidate | None:
        """None if the call has to wait. Otherwise, `release` must follow."""
        if len(candidates) > 1:
            candidates = [it for it in _best(candidates) if not (needs_slot and it.server.is_full)]
            if not candidates:
                return None
        candidate = candidates[0] if len(candidates) == 1 else _least_busy(caller, candidates)
        server = candidate.server
        if needs_slot and 0 < server.upstream.slots <= server.slots_taken:
            return None
        self._occupy(caller, server, needs_slot)
        return candidate

    def release(self, server: Server, had_slot: bool) -> None:
        server.in_flight -= 1
        server.slots_taken -= had_slot
        while server.line and not server.is_full:
            caller = min(server.line, key=lambda it: server.turns.get(it, 0))
            waiter = next(iter(server.line[caller]))
            if self._dismiss(waiter, waiter.candidates[server]):
                self._occupy(caller, server, True)

    async def wait(
        self, caller: str, candidates: Sequence[Candidate], size: int, since: float
    ) -> Candidate | None:
        """For a slot, when `take` has none. None means that the call must choose again."""
        by_server = {it.server: it for it in reversed(_best(candidates))}
        waiter = Waiter(caller, by_server, size, min(by_server, key=lambda it: it.queued))
        timer = asyncio.get_running_loop().call_at(
            since + max(it.upstream.settings.queue_timeout for it in by_server),
            lambda: self._dismiss(waiter, Refusal(Code.OVERLOADED, _WAITED_TOO_LONG)),
        )
        self._enter(waiter)
        try:
            outcome = await waiter.outcome
        except asyncio.CancelledError:
            self._dismiss(waiter, None)
            if not waiter.outcome.cancelled() and isinstance(
                won := waiter.outcome.result(), Candidate
            ):
                self.release(won.server, True)
            raise
        finally:
            timer.cancel()
        if isinstance(outcome, Refusal):
            raise outcome
        return outcome

    def wake_all(self) -> None:
        """Callers in turn, since the first to choose again gets any free slot."""
        rounds = list(zip_longest(*(it.waiters for it in self._shares.values())))
        for waiter in filter(None, chain.from_iterable(rounds)):
            self._dismiss(waiter, None)

    def _occupy(self, caller: str, server: Server, takes_slot: bool) -> None:
        server.in_flight += 1
        server.slots_taken += takes_slot
        if len(server.turns) >= _MOST_REMEMBERED_CALLERS:
            server.turns.clear()
        server.turns[caller] = server.last_turn = self._turn = self._turn + 1

    def _enter(self, waiter: Waiter) -> None:
        share = self._shares.setdefault(waiter.caller, _Share())
        share.waiters[waiter] = None
        for server in waiter.candidates:
            server.line.setdefault(waiter.caller, {})[waiter] = None
        self._count(waiter, share, 1)
        while crowded := self._most_crowded(share):
            self._dismiss(next(reversed(crowded.waiters)), Refusal(Code.OVERLOADED, _SHARE_IS_FULL))

    def _most_crowded(self, newest: _Share) -> _Share | None:
        """Whose latest call has to go, if any."""
        if len(newest.waiters) > _MOST_FOR_A_CALLER:
            return newest
        if self._calls > self._most_calls:
            return max(newest, *self._shares.values(), key=lambda it: len(it.waiters))
        if self._bytes > self._most_bytes:
            return max(newest, *self._shares.values(), key=lambda it: it.size)
        return None

    def _dismiss(self, waiter: Waiter, outcome: Candidate | Refusal | None) -> bool:
        """False if it had stopped waiting."""
        share = self._shares.get(waiter.caller)
        if share is not None and waiter in share.waiters:
            del share.waiters[waiter]
            if not share.waiters:
                del self._shares[waiter.caller]
            for server in waiter.candidates:
                del server.line[waiter.caller][waiter]
                if not server.line[waiter.caller]:
                    del server.line[waiter.caller]
            self._count(waiter, share, -1)
        if waiter.outcome.done():
            return False
        waiter.outcome.set_result(outcome)
        return True

    def _count(self, waiter: Waiter, share: _Share, sign: int) -> None:
        waiter.counted_at.queued += sign
        share.size += sign * waiter.size
        self._calls += sign
        self._bytes += sign * waiter.size


def _best(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Of the first target that has a healthy server. With none healthy, any may have come back."""
    usable = [it for it in candidates if it.server.is_healthy] or candidates
    first = [it for it in usable if it.rank == usable[0].rank]
    return [it for it in first if not it.server.is_deprioritized] or first


def _least_busy(caller: str, candidates: Sequence[Candidate]) -> Candidate:
    """Unless the caller's last server is about as free, since its prefix cache is warm."""
    least = min(candidates, key=lambda it: (it.server.in_flight, it.server.last_turn))
    last = max(candidates, key=lambda it: it.server.turns.get(caller, 0))
    fewest = least.server.in_flight
    is_about_even = last.server.in_flight <= fewest + 1 + fewest // 8
    return last if is_about_even and caller in last.server.turns else least
