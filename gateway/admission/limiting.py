"""Charges calls to their limits, on the shared limiter or, while that is down, on the local one."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace

from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import (
    LARGEST_LIMIT,
    LEASE_MS,
    REFUND_MARGIN_MS,
    CounterSet,
    Reservation,
    Verdict,
)
from gateway.domain.ports import Limiter

_RENEW_INTERVAL = LEASE_MS / 1000 / 3


def in_any_slot(counter_sets: Sequence[CounterSet]) -> list[CounterSet]:
    """The same counters, with no limit on calls in flight."""
    return [
        replace(it, limits=it.limits._replace(concurrent=it.limits.concurrent and LARGEST_LIMIT))
        for it in counter_sets
    ]


class Limiting:
    def __init__(
        self, primary: Limiter, fallback: Limiter | None, count_fallback: Callable[[], None]
    ) -> None:
        self._primary = primary
        self._fallback = fallback
        self._count_fallback = count_fallback
        self._leases: dict[Reservation, Limiter] = {}
        self._set_aside: dict[Reservation, Limiter] = {}

    async def reserve(self, reservation: Reservation, needs_lease: bool) -> Verdict:
        limiter = self._primary
        try:
            verdict = await limiter.reserve(reservation)
        except asyncio.CancelledError:
            if needs_lease:
                limiter.settle(reservation, 0)  # it may have been granted already
            raise
        except StoreUnavailable:
            if self._fallback is None:
                raise
            self._count_fallback()
            limiter, reservation.is_local = self._fallback, True
            verdict = await limiter.reserve(reservation)
        if verdict.admitted and needs_lease:
            self._leases[reservation] = limiter
        return verdict

    async def reserve_within(
        self, reservation: Reservation, needs_lease: bool, outer: Reservation | None
    ) -> Verdict:
        """For work on a socket, which takes over the socket's slot and needs no other."""
        reservation.counter_sets = in_any_slot(reservation.counter_sets)
        verdict = await self.reserve(reservation, needs_lease)
        if reservation in self._leases and outer and (limiter := self._leases.pop(outer, None)):
            self._set_aside[outer] = limiter
            limiter.settle(outer, 0)
        return verdict

    def take_back(self, outer: Reservation) -> None:
        if limiter := self._set_aside.pop(outer, None):
            self._leases[outer] = limiter
            limiter.renew(outer)

    def charge(self, reservation: Reservation, tokens: int, cost: int) -> None:
        """For work that was refused, but that an upstream had begun unasked."""
        self._primary.settle(reservation, tokens, cost)

    async def peek(self, reservation: Reservation) -> Verdict:
        try:
            return await self._primary.peek(reservation)
        except StoreUnavailable:
            if self._fallback is None:
                raise
            return await self._fallback.peek(reservation)

    def settle(self, reservation: Reservation, tokens: int, cost: int) -> None:
        if limiter := self._leases.pop(reservation, None):
            limiter.settle(reservation, tokens, cost)

    def refund(self, reservation: Reservation, age: float) -> None:
        self._leases.pop(reservation, None)
        limiter = self._fallback if reservation.is_local and self._fallback else self._primary
        limiter.refund(reservation, int(age * 1000) + REFUND_MARGIN_MS)

    async def renew_forever(self) -> None:
        while True:
            await asyncio.sleep(_RENEW_INTERVAL)
            for reservation, limiter in self._leases.items():
                limiter.renew(reservation)
