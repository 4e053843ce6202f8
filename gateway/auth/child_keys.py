"""Builds the key that a child token stands for: its parent, bound by the token's rules too."""

from contextlib import suppress
from dataclasses import replace

from gateway.auth.access_tokens import AccessToken
from gateway.cache import BoundedCache
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import TokenRecord
from gateway.domain.limits import Limits
from gateway.domain.ports import Ledger
from gateway.domain.rules import Key

_MAX_CACHED = 10_000


class ChildKeys:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._keys = BoundedCache[str, Key](_MAX_CACHED)

    async def narrowed(self, parent: Key, token: TokenRecord, now: float) -> Key:
        """It is built anew whenever its parent has been read anew."""
        key = self._keys.get(token.id)
        if key is not None and key.parent is parent:
            return key
        record = parent.record
        token = replace(
            token, created_at=record.created_at, has_calendar_months=record.has_calendar_months
        )
        if Limits.of(token.limits).quotas:
            with suppress(StoreUnavailable):  # the limiter still has its own counts
                token = replace(token, spent=await self._ledger.spent_by_token(token, now))
        ends_at = min(token.expires_at, record.expires_at or token.expires_at)
        key = Key(replace(record, token=token, expires_at=ends_at), parent.digest, parent)
        key.live_until(parent.idle_until)
        self._keys[token.id] = key
        return key


def record_of(token: AccessToken) -> TokenRecord:
    assert token.id is not None
    return TokenRecord(
        id=token.id,
        created_at=0,
        rules=token.rules or {},
        expires_at=token.expires_at,
        end_user=token.end_user,
    )
