"""Stores for one process: all of embedded mode's counters, and a fleet's while Redis is down."""

import asyncio
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from gateway.domain.limits import (
    LEASE_MS,
    WINDOW_MS,
    CounterSet,
    Reading,
    Reservation,
    Verdict,
)
from gateway.domain.periods import Span
from gateway.domain.times import Clock

_PRUNE_EVERY_MS = 60_000


class _Window:
    """A sliding minute in at most 61 buckets, one for each second with any use.

    A bucket leaves a minute after its last use, so the total errs only upward, by under a second.
    """

    __slots__ = ("_buckets", "total")

    def __init__(self) -> None:
        self._buckets: deque[tuple[int, int]] = deque()
        self.total = 0

    def advance(self, now: int) -> int:
        while self._buckets and self._buckets[0][0] + WINDOW_MS <= now:
            self.total -= self._buckets.popleft()[1]
        return self.total

    def wait(self, limit: int, now: int) -> int:
        left = self.total
        for stamp, amount in self._buckets:
            left -= amount
            if amount and left < limit:
                return stamp + WINDOW_MS - now
        return 0

    def add(self, amount: int, now: int) -> None:
        self.total += amount
        if self._buckets and self._buckets[-1][0] // 1000 >= now // 1000:
            stamp, earlier = self._buckets.pop()
            now, amount = max(now, stamp), amount + earlier
        self._buckets.append((now, amount))

    def take_one(self, added_at: int) -> None:
        for at, (stamp, amount) in enumerate(self._buckets):
            if stamp >= added_at and amount:
                self._buckets[at], self.total = (stamp, amount - 1), self.total - 1
                return


@dataclass(slots=True)
class _PeriodCounts:
    end_ms: int
    requests: int = 0
    tokens: int = 0
    cost: int = 0
    refunds: int = 0


@dataclass(slots=True)
class _Account:
    requests: _Window = field(default_factory=_Window)
    tokens: _Window = field(default_factory=_Window)
    periods: dict[Span, _PeriodCounts] = field(default_factory=dict)
    # By reservation id, soonest to lapse first: when it lapses, and its tokens and cost.
    leases: dict[str, tuple[int, int, int]] = field(default_factory=dict)
    reserved_tokens: int = 0
    reserved_cost: int = 0

    def read(self, counters: CounterSet, now: int) -> Reading:
        self.lapse_leases(now)
        limits = counters.limits
        return Reading(
            minute_requests=self.requests.advance(now),
            request_wait_ms=self.requests.wait(limits.requests_per_minute, now),
            minute_tokens=self.tokens.advance(now),
            token_wait_ms=self.tokens.wait(limits.tokens_per_minute, now),
            reserved_tokens=self.reserved_tokens,
            reserved_cost=self.reserved_cost * limits.counts_cost,
            in_flight=len(self.leases),
            periods=[
                (counts.requests, counts.tokens, counts.cost, counts.refunds)
                for counts in self.counts(counters)
            ],
        )

    def counts(self, counters: CounterSet) -> Iterator[_PeriodCounts]:
        for period in counters.periods:
            span, (requests, tokens, cost, refunds) = period.span, period.floor
            counts = self.periods.get(span) or _PeriodCounts(span.end * 1000)
            counts.refunds = max(counts.refunds, refunds)
            refunded_since = counts.refunds - refunds if refunds >= 0 else 0
            counts.requests = max(counts.requests, requests - refunded_since)
            counts.tokens, counts.cost = max(counts.tokens, tokens), max(counts.cost, cost)
            yield self.periods.setdefault(span, counts)

    def lease(self, reservation: Reservation, now: int) -> None:
        self.release(reservation.id)
        self.leases[reservation.id] = now + LEASE_MS, reservation.estimate, reservation.cost
        self.reserved_tokens += reservation.estimate
        self.reserved_cost += reservation.cost

    def release(self, reservation_id: str) -> None:
        _, tokens, cost = self.leases.pop(reservation_id, (0, 0, 0))
        self.reserved_tokens -= tokens
        self.reserved_cost -= cost

    def lapse_leases(self, now: int) -> None:
        while self.leases and self.leases[oldest := next(iter(self.leases))][0] <= now:
            self.release(oldest)

    def is_empty(self, now: int) -> bool:
        self.lapse_leases(now)
        self.periods = {
            span: counts for span, counts in self.periods.items() if counts.end_ms > now
        }
        in_windows = self.requests.advance(now) + self.tokens.advance(now)
        return not (in_windows or self.periods or self.leases)


class MemoryLimiter:
    """The twin of `redis/limiter.lua`. One contract suite holds them together."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._accounts: dict[str, _Account] = {}
        self._prune_at = 0

    async def reserve(self, reservation: Reservation) -> Verdict:
        now = self._now()
        if now >= self._prune_at:
            self._prune_at = now + _PRUNE_EVERY_MS
            self._accounts = {
                id: account for id, account in self._accounts.items() if not account.is_empty(now)
            }
        verdict = await self.peek(reservation)
        if not verdict.admitted:
            return verdict
        for counters in reservation.counter_sets:
            account = self._account(counters)
            if counters.limits.requests_per_minute:
                account.requests.add(1, now)
            for counts in account.counts(counters):
                counts.requests += 1
        self.renew(reservation)
        return Verdict(
            True,
            [self._account(counters).read(counters, now) for counters in reservation.counter_sets],
        )

    async def peek(self, reservation: Reservation) -> Verdict:
        now, admitted, readings = self._now(), True, []
        for counters in reservation.counter_sets:
            readings.append(reading := self._account(counters).read(counters, now))
            admitted = admitted and reading.has_room(counters, reservation)
        return Verdict(admitted, readings)

    def renew(self, reservation: Reservation) -> None:
        for counters in reservation.counter_sets:
            if counters.limits.needs_lease:
                self._account(counters).lease(reservation, self._now())

    def settle(self, reservation: Reservation, tokens: int, cost: int = 0) -> None:
        for counters in reservation.counter_sets:
            account = self._account(counters)
            account.release(reservation.id)
            if tokens and counters.limits.tokens_per_minute:
                account.tokens.add(tokens, self._now())
            for counts in account.counts(counters):
                counts.tokens += tokens
                counts.cost += cost

    def refund(self, reservation: Reservation, age_ms: int) -> None:
        for counters in reservation.counter_sets:
            account = self._account(counters)
            account.release(reservation.id)
            if age_ms < WINDOW_MS:
                account.requests.take_one(self._now() - age_ms)
            for counts in account.counts(counters):
                if counts.requests:
                    counts.requests, counts.refunds = counts.requests - 1, counts.refunds + 1

    def _account(self, counters: CounterSet) -> _Account:
        account = self._accounts.get(counters.id)
        if account is None:
            account = self._accounts[counters.id] = _Account()
        return account

    def _now(self) -> int:
        return int(self._clock() * 1000)


class MemoryBus:
    """Wakes the gateway that shares a process with the admin app. Others poll the change log."""

    def __init__(self) -> None:
        self._announced = asyncio.Event()
        self._loop = asyncio.get_running_loop()

    async def announce(self, number: int) -> None:
        """The admin app calls this from its own thread."""
        self._loop.call_soon_threadsafe(self._announced.set)

    async def witness(self, number: int) -> None:
        """Does nothing, since no other process shares this bus."""

    async def wait(self, timeout: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                await self._announced.wait()
        self._announced.clear()

    async def vouch(self, gateway_id: str, applied: int, lease: float) -> bool:
        return False

    async def vouched_for(self) -> set[str]:
        return set()
