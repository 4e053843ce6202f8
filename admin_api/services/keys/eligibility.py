"""The policies that every way of making or reviving a key has to meet."""

from admin_api.services.core import Transaction
from admin_api.services.keys.models import KeyView
from admin_api.services.keys.policies import Policy
from admin_api.services.permissions import CREATE_GLOBAL_KEYS, CREATE_KEYS
from admin_api.services.refusals import denied, invalid
from admin_api.store import keys, people
from admin_api.store.rows import Row
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import DEFAULT_OWNER, OwnerRecord
from gateway.domain.times import rfc3339, spell_duration


def check_not_past(expires_at: float | None, now: float) -> None:
    if expires_at is not None and expires_at <= now:
        raise invalid("expires_at", "it is in the past. To end a key now, revoke it.")


def capped_expiry(
    requested: float | None, field: str, policy: Policy, since: float
) -> float | None:
    if not policy.max_key_lifetime:
        return requested
    latest = since + policy.max_key_lifetime
    if requested is not None and requested > latest:
        longest = spell_duration(policy.max_key_lifetime)
        raise invalid(
            field, f"keys may last at most {longest}, so this one until {rfc3339(latest)}."
        )
    return requested or latest


async def check_may_hold(tx: Transaction, owner: OwnerRecord, project: Row | None) -> None:
    if owner.disabled:
        raise invalid("owner", f"'{owner.username}' is disabled. Enable that user first.")
    for needed in (CREATE_KEYS,) if project else (CREATE_KEYS, CREATE_GLOBAL_KEYS):
        if needed not in owner.permissions:
            kind = "keys" if needed == CREATE_KEYS else "keys with no project"
            cure = f"An admin can give them a role with the permission '{needed}'."
            raise denied(f"'{owner.username}' may not hold {kind}. {cure}", "owner")
    if project and owner.username != DEFAULT_OWNER:
        joined = await people.linked_ids(tx.connection, people.USER_PROJECTS, owner.id)
        if project["id"] not in joined:
            raise invalid("project", f"'{owner.username}' is not a member. Add them to it first.")


async def check_self_service_limit(tx: Transaction, policy: Policy) -> None:
    """Refuses if the actor already has as many self-made live keys as the policy allows."""
    user_id, limit = tx.actor.user_id, policy.self_service_limit
    if user_id is None or not limit or tx.actor.is_admin():
        return
    user = await people.find(tx.connection, people.USERS, user_id)
    live = await keys.count_live(
        tx.connection, tx.now, owner_id=user_id, created_by=user_id, is_login=False
    )
    if user and user["kind"] == "person" and live >= limit:
        message = (
            f"You have made the most live keys that one person may, {limit}. Revoke one first."
        )
        raise Refusal(Code.BAD_REQUEST, message)


async def check_name_is_unique(tx: Transaction, key: KeyView) -> None:
    """Refuses a name that another live key of the same owner has."""
    if await keys.count_live(tx.connection, tx.now, owner_id=key.owner_id, name=key.name) > 1:
        raise invalid("name", "you already have a key with this name. Choose another.")
