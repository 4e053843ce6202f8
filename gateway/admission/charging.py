"""Charges calls to their limits, on the shared limiter or, while that is down, on the local one."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gateway.admission.end_users import EndUsers
from gateway.auth.key_cache import KeyCache
from gateway.domain.calls import ModelEntry, RequestInfo, Usage
from gateway.domain.errors import Allowances, StoreUnavailable
from gateway.domain.limit_status import LimitStatus, quota_statuses, rate_statuses
from gateway.domain.limits import (
    LARGEST_LIMIT,
    LEASE_MS,
    REFUND_MARGIN_MS,
    Budget,
    CounterSet,
    Reservation,
    Verdict,
)
from gateway.domain.ports import Limiter
from gateway.domain.rules import Key
from gateway.domain.times import HOUR, Clock
from gateway.domain.verdicts import refusal_for, update_counts

_RENEW_INTERVAL = LEASE_MS / 1000 / 3
# Far longer than usage waits to be written, and shorter than the least `inactivity_days`.
_IDLE_MARGIN = 12 * HOUR


@dataclass(slots=True)
class Estimate:
    """What a call may use, and what decides which limits bind it."""

    end_user: str | None  # as the call names them
    uses_tokens: bool = True
    model_budgets: Sequence[Budget] = ()
    tokens: int = 0
    cost: int = 0
    prompt_cost: int = 0


@dataclass(slots=True, eq=False)
class Charge:
    """What a limiter holds for one call. `Charging.release` ends it."""

    reservation: Reservation
    end_user: str
    limiter: Limiter | None = None  # None if the key has no limits
    allowances: Allowances = (None, None)
    charged_at: float = 0.0
    socket: "Charge | None" = None  # the handshake's, whose concurrency slot this has borrowed
    is_released: bool = False

    @property
    def model_limits(self) -> list[ModelEntry]:
        counter_sets = self.reservation.counter_sets
        return [(counters.holder_id, counters.model) for counters in counter_sets if counters.model]


class Charging:
    def __init__(
        self,
        primary: Limiter,
        fallback: Limiter | None,
        count_fallback: Callable[[], None],
        keys: KeyCache,
        end_users: EndUsers,
        currency: str,
        clock: Clock,
    ) -> None:
        self._primary, self._fallback, self._count_fallback = primary, fallback, count_fallback
        self._keys, self._end_users, self._currency, self._clock = keys, end_users, currency, clock
        self._leases: set[Charge] = set()  # those that hold a slot, tokens or money

    async def reserve(
        self, request: RequestInfo, key: Key, estimate: Estimate, socket: Charge | None
    ) -> Charge:
        now = request.started_at
        if now > key.idle_until - _IDLE_MARGIN:
            await self._keys.note_use(key, now)
        charge = await self._prepare(request, key, estimate, now, socket is not None)
        if not (reservation := charge.reservation).counter_sets:
            return charge
        limiter, charge.charged_at = self._primary, self._clock()
        try:
            verdict = await limiter.reserve(reservation)
        except asyncio.CancelledError:
            if key.needs_lease:
                limiter.settle(reservation, 0)  # it may have been granted already
            raise
        except StoreUnavailable:
            if self._fallback is None:
                raise
            self._count_fallback()
            limiter = self._fallback
            verdict = await limiter.reserve(reservation)
            reservation.is_charged_locally = verdict.admitted
        charge.limiter, charge.allowances = limiter, update_counts(reservation, verdict, now)
        if not verdict.admitted:
            refusal = refusal_for(reservation, verdict, now, self._currency)
            refusal.allowances, refusal.end_user = charge.allowances, charge.end_user
            raise refusal
        if key.needs_lease:
            self._leases.add(charge)
            if socket in self._leases:
                charge.socket = socket
                self._end_lease(socket, 0, 0)
        return charge

    async def overdraw(self, request: RequestInfo, key: Key, estimate: Estimate) -> Charge:
        """Makes a charge with no check of limits, for a response that a server began anyway."""
        charge = await self._prepare(request, key, estimate, self._clock(), True)
        if charge.reservation.counter_sets and key.needs_lease:
            charge.limiter = self._primary
            self._leases.add(charge)
        return charge

    def release(self, charge: Charge, usage: Usage | None, cost: int) -> None:
        """Charges what the call used in place of its estimate. With no usage, refunds it all."""
        charge.is_released = True
        if (socket := charge.socket) and socket.limiter and not socket.is_released:
            self._leases.add(socket)
            socket.limiter.renew(socket.reservation)
        if usage is not None:
            self._end_lease(charge, usage.input_tokens + usage.output_tokens, cost)
        elif charge.limiter is not None:
            self._leases.discard(charge)
            charge.reservation.is_charged_locally = False
            age_ms = int((self._clock() - charge.charged_at) * 1000)
            charge.limiter.refund(charge.reservation, age_ms + REFUND_MARGIN_MS)

    async def check_room(self, request: RequestInfo, key: Key, estimate: Estimate) -> None:
        """For work on a socket: refuses as `reserve` would, but charges nothing."""
        now = self._clock()
        reservation = (await self._prepare(request, key, estimate, now, True)).reservation
        if reservation.counter_sets and not (verdict := await self._peek(reservation)).admitted:
            raise refusal_for(reservation, verdict, now, self._currency)

    async def statuses(
        self, request: RequestInfo, key: Key, end_user: str | None
    ) -> list[LimitStatus]:
        now, everything = request.started_at, Estimate(end_user, model_budgets=key.model_budgets)
        reservation = (await self._prepare(request, key, everything, now, False)).reservation
        if not reservation.counter_sets:
            return []
        update_counts(reservation, verdict := await self._peek(reservation), now)
        return [
            status
            for counters, reading in zip(reservation.counter_sets, verdict.readings, strict=True)
            for status in (*rate_statuses(counters, reading), *quota_statuses(counters))
        ]

    async def renew_forever(self) -> None:
        while True:
            await asyncio.sleep(_RENEW_INTERVAL)
            for charge in self._leases:
                assert charge.limiter is not None
                charge.limiter.renew(charge.reservation)

    async def _prepare(
        self, request: RequestInfo, key: Key, estimate: Estimate, now: float, is_on_socket: bool
    ) -> Charge:
        """Finds the counters that apply to a call, and the end user whom it counts under."""
        counter_sets, end_user = key.counter_sets_at(now, estimate.model_budgets), ""
        if key.has_end_users:
            named = (key.record.token and key.record.token.end_user) or estimate.end_user
            end_user, budget = await self._end_users.find(key.parent or key, named, now)
            counter_sets = [budget.counters(now), *counter_sets] if budget else counter_sets
        if is_on_socket:  # whose handshake has passed the limits on concurrency
            counter_sets = _without_concurrency_limits(counter_sets)
        amounts = estimate.tokens, estimate.cost, estimate.prompt_cost, estimate.uses_tokens
        return Charge(
            Reservation(request.id, key.record.owner.id, counter_sets, *amounts), end_user
        )

    async def _peek(self, reservation: Reservation) -> Verdict:
        try:
            return await self._primary.peek(reservation)
        except StoreUnavailable:
            if self._fallback is None:
                raise
            return await self._fallback.peek(reservation)

    def _end_lease(self, charge: Charge, tokens: int, cost: int) -> None:
        if charge in self._leases and charge.limiter is not None:
            self._leases.remove(charge)
            charge.limiter.settle(charge.reservation, tokens, cost)


def _without_concurrency_limits(counter_sets: Sequence[CounterSet]) -> list[CounterSet]:
    """Lifts the limits on concurrency, but still counts the call as in flight.

    Those for a model stay, since the handshake did not count under them.
    """
    return [
        replace(counters, limits=counters.limits._replace(concurrent=LARGEST_LIMIT))
        if counters.limits.concurrent and not counters.model
        else counters
        for counters in counter_sets
    ]
