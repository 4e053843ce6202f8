"""Making keys and their secrets."""

import math
from typing import Any

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.key_secrets import native_prefix, new_secret, prefix_of
from admin_api.services.keys import (
    breadth,
    eligibility,
    identities,
    notices,
    policies,
    reading,
    scope_rules,
    twins,
)
from admin_api.services.keys.models import IssuedKey, NewKey, RevealedSecret, RotatedKey, Rotation
from admin_api.services.keys.reading import KeyRef
from admin_api.services.new_rules import check_rules_enforced
from admin_api.services.refusals import conflict, denied, invalid
from admin_api.store import keys as key_store
from admin_api.store import people, secrets
from admin_api.store.people import PROJECTS, USERS
from admin_api.store.rows import Row
from gateway.backends.sql.keys import read_owner
from gateway.domain.keys import DEFAULT_OWNER, OwnerRecord, new_id

_MAX_OLD_SECRETS = 2
_SHORTEST_WITH_LAST4 = 16  # of a shorter secret, four characters would give too much away


class Drafter:
    """Validates requests for new keys and builds their rows. Looks up each owner only once."""

    def __init__(self, core: Core, tx: Transaction, policy: policies.Policy) -> None:
        self._core, self._tx, self._policy = core, tx, policy
        self._owners: dict[tuple[str | None, str | None], tuple[OwnerRecord, Row | None]] = {}

    async def draft(self, spec: NewKey, secret: str) -> dict[str, Any]:
        tx, actor = self._tx, self._tx.actor
        named = spec.owner, spec.project
        if named not in self._owners:
            self._owners[named] = await self._owner_and_project(spec)
        owner, project = self._owners[named]
        columns = spec.columns({}, tx.now, only_named=False)
        await check_rules_enforced(tx, "key", columns)
        scope_rules.check(columns["scopes"], owner, self._core.settings)
        requested = columns["expires_at"]
        columns["expires_at"] = eligibility.capped_expiry(
            requested, spec.expiry_field, self._policy, tx.now
        )
        if maker := actor.bounding_key:  # a default must not be what makes the key too broad
            if columns["expires_at"] and not requested:
                columns["expires_at"] = min(columns["expires_at"], maker.expires_at or math.inf)
            if "inactivity_days" not in spec.model_fields_set:
                columns["inactivity_days"] = maker.inactivity_days
        return {
            **columns,
            **visible_parts(secret),
            "id": new_id("key"),
            "owner_id": owner.id,
            "project_id": project["id"] if project else None,
            "environment": spec.environment,
            "admin_bounds": breadth.bounds_after(actor, {**columns, "expires_at": requested}, {}),
            "created_by": actor.user_id or actor.name,
            "parent_id": actor.key.record.id if actor.key else None,
            **dict.fromkeys(("created_at", "rotated_at", "active_at"), tx.now),
        }

    async def _owner_and_project(self, spec: NewKey) -> tuple[OwnerRecord, Row | None]:
        connection, only_owner = self._tx.connection, self._tx.actor.confined_to("write")
        user = await people.find(connection, USERS, spec.owner or only_owner or DEFAULT_OWNER)
        if only_owner and (user is None or user["id"] != only_owner):
            raise denied("owner: only an admin can make a key for someone else.", "owner")
        owner = await read_owner(connection, user["id"], self._tx.now) if user else None
        if owner is None:
            raise invalid("owner", "there is no such user. Create the user first.")
        project = (
            await directory.get(connection, PROJECTS, spec.project, "project")
            if spec.project
            else None
        )
        await eligibility.check_may_hold(self._tx, owner, project)
        return owner, project


async def create(core: Core, actor: Actor, spec: NewKey) -> IssuedKey:
    actor.confined_to("write")

    async def work(tx: Transaction) -> IssuedKey:
        if (maker := tx.actor.bounding_key) and maker.has_limits:
            raise denied("A key with limits cannot make keys, which would multiply them. Log in.")
        prefix = spec.prefix or native_prefix(spec.environment)
        key = await issue(core, tx, spec, "" if spec.identity else new_secret(prefix))
        if spec.unique_name:
            await eligibility.check_name_is_unique(tx, key)
        return key

    # A gateway looks an unknown secret up by itself, but has to be told of an identity.
    return (await core.write(actor, work, wait=True if spec.identity else None)).value


async def issue(
    core: Core, tx: Transaction, spec: NewKey, secret: str, *, is_login: bool = False
) -> IssuedKey:
    eligibility.check_not_past(spec.expires_at, tx.now)
    policy = await policies.current(tx.connection)
    row = await Drafter(core, tx, policy).draft(spec, secret)
    row["is_login"] = is_login
    breadth.check_within_caller(tx.actor, row)
    await breadth.check_priority(tx, row, row["priority"])
    if not is_login:
        await eligibility.check_self_service_limit(tx, policy)
    await key_store.add(tx.connection, [row])
    if spec.identity:
        await identities.assign(core, tx, row["id"], spec.identity)
    elif not is_login:
        await secrets.add(tx.connection, [secret_row(core, row["id"], secret, tx.now)])
    view = await reading.fresh_view(tx.connection, row["id"], tx.now)
    tx.audit("key.create", view.id, after=view)
    tx.changed("created", view.id)
    await notices.tell_of(tx, "key.created", [view.id])
    return IssuedKey(**dict(view), secret=secret)


async def rotate(core: Core, actor: Actor, key: KeyRef, spec: Rotation) -> Written[RotatedKey]:
    async def work(tx: Transaction) -> IssuedKey:
        row = await reading.visible(tx.connection, tx.actor, key, "write")
        before = await reading.view_of(tx.connection, row, tx.now)
        identities.check_has_secret(row)
        breadth.check_within_caller(tx.actor, row)
        caller = tx.actor.bounding_key
        if caller and caller.has_limits and caller.id != before.id:
            raise denied(
                "A key with limits of its own cannot take another key's secret. Log in instead."
            )
        if before.status in ("revoked", "expired"):
            raise conflict(
                f"This key is {before.status}, so a new secret would not work. Create a key."
            )
        secret = new_secret(spec.prefix or before.prefix or native_prefix(before.environment))
        # The key's expiry may be moved later, and the old secret must not move with it.
        until = min(tx.now + (spec.overlap or 0), row["expires_at"] or math.inf)
        await twins.drop(tx, before.id)
        await secrets.retire(
            tx.connection, before.id, tx.now, until, keep=_MAX_OLD_SECRETS, first=actor.digests
        )
        await secrets.add(tx.connection, [secret_row(core, before.id, secret, tx.now)])
        await key_store.change(
            tx.connection, before.id, {**visible_parts(secret), "rotated_at": tx.now}
        )
        after = await reading.fresh_view(tx.connection, before.id, tx.now)
        tx.audit(
            "key.rotate",
            before.id,
            before,
            {**after.model_dump(mode="json"), "overlap": spec.overlap},
        )
        tx.changed("key", before.id)
        await notices.tell_of(tx, "key.rotated", [before.id])
        return IssuedKey(**dict(after), secret=secret)

    issued, propagated = await core.write(actor, work)
    return Written(RotatedKey(**dict(issued), propagated=propagated), propagated)


async def reveal(core: Core, actor: Actor, key: KeyRef) -> RevealedSecret:
    actor.require_admin("write")

    async def work(tx: Transaction) -> RevealedSecret:
        row = await reading.visible(tx.connection, actor, key, "write")
        identities.check_has_secret(row)
        key_id = row["id"]
        stored = await secrets.current(tx.connection, key_id)
        if stored is None or stored["encrypted_copy"] is None:
            raise conflict(
                "No copy of this secret was kept (see keep_encrypted_secrets). Rotate the key."
            )
        tx.audit("key.reveal", key_id)
        return RevealedSecret(secret=core.keyring.decrypt(stored["encrypted_copy"]).decode())

    return (await core.write(actor, work)).value


def visible_parts(secret: str) -> dict[str, str]:
    return {
        "prefix": prefix_of(secret),
        "last4": secret[-4:] * (len(secret) >= _SHORTEST_WITH_LAST4),
    }


def secret_row(core: Core, key_id: str, secret: str, now: float) -> dict[str, Any]:
    keyring, keep = core.keyring, core.settings.keep_encrypted_secrets
    digests = keyring.digests(secret.encode())
    return {
        "digest": digests.current,
        "imported_digest": digests.imported,
        "key_id": key_id,
        "hashed_with": keyring.fingerprint,
        "encrypted_copy": keyring.encrypt(secret.encode()) if keep else None,
        "created_at": now,
    }
