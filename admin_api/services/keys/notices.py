"""Emits the webhook events about keys."""

from collections.abc import Mapping, Sequence
from typing import Any

from admin_api.services.core import Transaction
from admin_api.store import keys
from gateway.domain.events import EventType
from gateway.domain.times import rfc3339


async def tell_of(
    tx: Transaction,
    event: EventType,
    key_ids: Sequence[str],
    details: Mapping[str, Any] | None = None,
) -> None:
    for key in await keys.identities(tx.connection, key_ids) if tx.is_wanted(event) else ():
        expires_at = key["expires_at"] and rfc3339(key["expires_at"])
        tx.emit(event, {**key, "expires_at": expires_at, **(details or {})})
