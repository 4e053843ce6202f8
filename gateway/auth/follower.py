"""Follows the change log, and knows whether this gateway may still trust what it has cached.

The gateway holds a lease in a store for longer than it trusts its cache, and takes the lease
before it reads the log. So an admin write either waits for this gateway, or is read before the
next request is admitted.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress

from gateway.auth.key_cache import KeyCache
from gateway.auth.tokens import TokenIssuer
from gateway.domain.changes import Change
from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import ChangeBus, ChangeLog

log = logging.getLogger("keyturn")

Reaction = Callable[[Sequence[Change]], Awaitable[None]]  # runs before the changes are confirmed

POLL_INTERVAL = 1.0
# How long a good poll is trusted while the next is under way, even with no `stale_grace`.
_POLL_ALLOWANCE = 4.0


class ChangeFollower:
    def __init__(
        self,
        gateway_id: str,
        changes: ChangeLog,
        bus: ChangeBus,
        cache: KeyCache,
        tokens: TokenIssuer,
        stale_grace: float,
    ) -> None:
        self._id = gateway_id
        self._changes = changes
        self._bus = bus
        self._cache = cache
        self._tokens = tokens
        self._grace = stale_grace
        self._trust = max(stale_grace, _POLL_ALLOWANCE)
        self._lease = self._trust * 1.1  # the margin saves a write on most polls
        self._leased_until = 0.0
        self._confirmed = -1
        self._synced_at = float("-inf")
        self._trusted_until = 0.0
        self._is_cut_off = True  # as the last poll found
        self._polled = asyncio.Event()

    @property
    def trusted(self) -> bool:
        return time.monotonic() < self._trusted_until

    async def catch_up(self) -> None:
        """Waits for a poll if trust lapsed in a pause. Raises if the change log is unreachable."""
        while not self.trusted:
            if self._is_cut_off:
                raise StoreUnavailable("out of touch with the change log")
            self._polled.clear()
            await self._polled.wait()

    async def follow_forever(self, react: Reaction) -> None:
        while True:
            if self.trusted or self._is_cut_off:
                await self._bus.wait(POLL_INTERVAL)
            try:
                await self.poll(react)
            except Exception:
                self._end_poll(is_cut_off=True)
                log.exception("Could not follow the change log")

    async def poll(self, react: Reaction) -> None:
        started = time.monotonic()
        try:
            if self._leased_until < started + self._trust:
                await self._check_in(max(self._confirmed, 0))
            latest, changes = await self._changes.read_after(self._cache.history.applied)
            await self._apply(latest, changes)
        except StoreUnavailable:
            await self._confirm_through_bus()
            await react(())
            return
        self._renew_trust(started)
        applied = self._cache.history.applied
        await react(changes)
        with suppress(StoreUnavailable):
            if self._confirmed != applied:
                await self._check_in(applied)
            await self._bus.witness(applied)

    async def sign_off(self) -> None:
        self._trusted_until = 0.0
        self._end_poll(is_cut_off=True)
        if self._leased_until:
            with suppress(StoreUnavailable):
                await self._changes.sign_off(self._id)

    async def _apply(self, latest: int, changes: Sequence[Change]) -> None:
        history = self._cache.history
        restored = latest < history.applied
        skipped = len(changes) != latest - history.applied
        if skipped or any(change.kind in ("signing_keys", "everything") for change in changes):
            await self._tokens.reload()
        history.apply(changes)
        if restored or history.applied != latest:
            history.restart_at(latest)
            self._cache.clear()

    async def _check_in(self, applied: int) -> None:
        started = time.monotonic()
        await self._changes.check_in(self._id, applied, self._lease)
        self._leased_until, self._confirmed = started + self._lease, applied

    async def _confirm_through_bus(self) -> None:
        started, applied = time.monotonic(), self._cache.history.applied
        # After a lapse only SQL can be trusted: Redis may have been restored to this very number.
        unbroken = started < self._synced_at + self._trust
        with suppress(StoreUnavailable):
            if unbroken and await self._bus.vouch(self._id, applied, self._trust):
                self._renew_trust(started)
                return
        self._trusted_until = self._synced_at + self._grace
        self._end_poll(is_cut_off=True)

    def _renew_trust(self, at: float) -> None:
        self._synced_at, self._trusted_until = at, at + self._trust
        self._end_poll(is_cut_off=False)

    def _end_poll(self, *, is_cut_off: bool) -> None:
        self._is_cut_off = is_cut_off
        self._polled.set()
