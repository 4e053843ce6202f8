"""Enforces what must hold after any change to roles, groups or project members."""

from collections.abc import Iterable

from admin_api.services.core import Transaction
from admin_api.services.people.models import AffectedKey, Impact
from admin_api.services.permissions import (
    ADMINISTER,
    CREATE_GLOBAL_KEYS,
    CREATE_KEYS,
    READ_EVERYTHING,
)
from admin_api.services.refusals import conflict
from admin_api.store import keys, people
from gateway.domain.keys import DEFAULT_OWNER

_MAX_NAMED = 100


def impact_of(dry_run: Transaction) -> Impact:
    expired = dry_run.expired_keys
    named = [AffectedKey(**key) for key in expired[:_MAX_NAMED]]
    return Impact(keys_that_would_expire=len(expired), keys=named)


async def reconcile(tx: Transaction, affected_user_ids: Iterable[str]) -> None:
    """Keeps an admin, and expires keys that lost their basis.

    It checks state, so misses no change.
    """
    connection = tx.connection
    if not await people.any_user_holds(connection, ADMINISTER, disabled=False):
        raise conflict("This would leave no admin. Give another user the admin role first.")
    if await people.any_user_holds(connection, ADMINISTER, READ_EVERYTHING, username=DEFAULT_OWNER):
        raise conflict(
            f"The shared owner '{DEFAULT_OWNER}' may have no admin rights. Use another user."
        )

    lost, left = "permission_lost", "left_project"
    for reason, expired in (
        (lost, await keys.expire_unpermitted(connection, CREATE_KEYS, lost, only_global=False)),
        (
            lost,
            await keys.expire_unpermitted(connection, CREATE_GLOBAL_KEYS, lost, only_global=True),
        ),
        (left, await keys.expire_outsiders(connection, DEFAULT_OWNER, left)),
    ):
        tx.expired_keys += expired
        for key in expired:
            tx.audit(
                "key.expire", key["id"], dict(key), {"status": "expired", "status_reason": reason}
            )
            tx.changed("key", key["id"])
    affected = list(affected_user_ids)
    tx.changed("owner", *affected)
    if await people.any_role_has_limits(connection):  # which they may just have gained
        tx.changed("limits", *affected)
