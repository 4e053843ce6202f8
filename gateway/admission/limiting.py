"""Charges calls to their limits, on the shared limiter or, while that is down, on the local one."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace

from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import LARGEST_LIMIT, LEASE_MS, REFUND_MARGIN_MS, Claim, Draw, Verdict
from gateway.domain.ports import Limiter

_RENEW_INTERVAL = LEASE_MS / 1000 / 3


def in_any_slot(draws: Sequence[Draw]) -> list[Draw]:
    """The same counters, with no limit on calls in flight."""
    return [
        replace(it, limits=it.limits._replace(concurrent=it.limits.concurrent and LARGEST_LIMIT))
        for it in draws
    ]


class Limiting:
    def __init__(
        self, primary: Limiter, fallback: Limiter | None, count_fallback: Callable[[], None]
    ) -> None:
        self._primary = primary
        self._fallback = fallback
        self._count_fallback = count_fallback
        self._leases: dict[Claim, Limiter] = {}
        self._set_aside: dict[Claim, Limiter] = {}

    async def reserve(self, claim: Claim, needs_lease: bool) -> Verdict:
        limiter = self._primary
        try:
            verdict = await limiter.reserve(claim)
        except asyncio.CancelledError:
            if needs_lease:
                limiter.settle(claim, 0)  # it may have been granted already
            raise
        except StoreUnavailable:
            if self._fallback is None:
                raise
            self._count_fallback()
            limiter, claim.is_local = self._fallback, True
            verdict = await limiter.reserve(claim)
        if verdict.admitted and needs_lease:
            self._leases[claim] = limiter
        return verdict

    async def reserve_within(self, claim: Claim, needs_lease: bool, outer: Claim | None) -> Verdict:
        """For work on a socket, which takes over the socket's slot and needs no other."""
        claim.draws = in_any_slot(claim.draws)
        verdict = await self.reserve(claim, needs_lease)
        if claim in self._leases and outer and (limiter := self._leases.pop(outer, None)):
            self._set_aside[outer] = limiter
            limiter.settle(outer, 0)
        return verdict

    def take_back(self, outer: Claim) -> None:
        if limiter := self._set_aside.pop(outer, None):
            self._leases[outer] = limiter
            limiter.renew(outer)

    def charge(self, claim: Claim, tokens: int, cost: int) -> None:
        """For work that was refused, but that an upstream had begun unasked."""
        self._primary.settle(claim, tokens, cost)

    async def peek(self, claim: Claim) -> Verdict:
        try:
            return await self._primary.peek(claim)
        except StoreUnavailable:
            if self._fallback is None:
                raise
            return await self._fallback.peek(claim)

    def settle(self, claim: Claim, tokens: int, cost: int) -> None:
        if limiter := self._leases.pop(claim, None):
            limiter.settle(claim, tokens, cost)

    def refund(self, claim: Claim, age: float) -> None:
        self._leases.pop(claim, None)
        limiter = self._fallback if claim.is_local and self._fallback else self._primary
        limiter.refund(claim, int(age * 1000) + REFUND_MARGIN_MS)

    async def renew_forever(self) -> None:
        while True:
            await asyncio.sleep(_RENEW_INTERVAL)
            for claim, limiter in self._leases.items():
                limiter.renew(claim)
