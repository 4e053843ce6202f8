"""Two keys with one secret: one that was issued here, and a later import of its SHA-256.

An import is refused when it can be told. It cannot be for a secret that was stored without its
`imported_digest` and has not been used since. Ending either key must then end the secret.
"""

from collections.abc import Sequence

from admin_api.services.core import Transaction
from admin_api.store import secrets


async def note_revoked(tx: Transaction, key_ids: Sequence[str]) -> None:
    """Tells gateways to drop any cached key that has the same secret as a revoked one."""
    if await secrets.may_have_twin(tx.connection, key_ids):
        tx.changed("everything", "")


async def drop(tx: Transaction, key_id: str) -> None:
    """Removes other keys' imports of this key's secret, which would outlive its retirement."""
    tx.changed("key", *await secrets.remove_twins(tx.connection, key_id))
