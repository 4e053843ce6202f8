"""Charges calls to their limits, on the shared limiter or, while that is down, on the local one."""

import asyncio
from collections.abc import Callable

from gateway.domain.errors import StoreUnavailable
from gateway.domain.limits import LEASE_MS, Claim, Verdict
from gateway.domain.ports import Limiter

_RENEW_INTERVAL = LEASE_MS / 1000 / 3


class Limiting:
    def __init__(
        self, primary: Limiter, fallback: Limiter | None, count_fallback: Callable[[], None]
    ) -> None:
        self._primary = primary
        self._fallback = fallback
        self._count_fallback = count_fallback
        self._leases: dict[Claim, Limiter] = {}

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
            limiter = self._fallback
            verdict = await limiter.reserve(claim)
        if verdict.admitted and needs_lease:
            self._leases[claim] = limiter
        verdict.raise_floors(claim.draws)
        return verdict

    def settle(self, claim: Claim, tokens: int) -> None:
        if limiter := self._leases.pop(claim, None):
            limiter.settle(claim, tokens)

    async def renew_forever(self) -> None:
        while True:
            await asyncio.sleep(_RENEW_INTERVAL)
            for claim, limiter in self._leases.items():
                limiter.renew(claim)
