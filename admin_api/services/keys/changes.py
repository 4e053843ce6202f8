"""Editing keys, and ending them."""

import math
from collections.abc import Awaitable, Callable, Collection
from typing import Any

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Report, Revise, revised
from admin_api.services.keys import (
    breadth,
    eligibility,
    identities,
    lineage,
    notices,
    policies,
    reading,
    scope_rules,
    twins,
)
from admin_api.services.keys.models import (
    ChangedKey,
    KeyEdit,
    KeyView,
    Leak,
    Revocation,
)
from admin_api.services.keys.reading import KeyRef
from admin_api.services.new_rules import check_rules_enforced
from admin_api.services.refusals import conflict, denied
from admin_api.store import keys as key_store
from admin_api.store import people, secrets
from admin_api.store.people import PROJECTS
from admin_api.store.rows import Row
from gateway.auth.access_tokens import ACCESS_TOKEN_START
from gateway.backends.sql.keys import find_secrets, read_owner
from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import idle_until
from gateway.domain.rule_fields import rules_set_in, sets_limits
from gateway.domain.scopes import PRIVILEGED, split_scope

# Decides the columns that change, from the key as it is.
Step = Callable[[Transaction, Row, KeyView], Awaitable[dict[str, Any]]]

_BY_ADMIN, _BY_OWNER = "disabled_by_admin", "disabled_by_owner"


async def edit(
    core: Core,
    actor: Actor,
    key: KeyRef,
    spec: KeyEdit,
    revise: Revise[KeyView] | None = None,
    *,
    enabled: bool | None = None,
) -> Written[ChangedKey]:
    """Edits a key. With `enabled`, it also enables or disables it in the same transaction."""

    async def step(tx: Transaction, row: Row, view: KeyView) -> dict[str, Any]:
        return await _edit(core, revised(spec, view, revise), tx, row, view)

    async def work(tx: Transaction) -> KeyView:
        name_before = (await reading.visible(tx.connection, tx.actor, key, "write"))["name"]
        view = await _apply(tx, key, "key.edit", step)
        if spec.unique_name and view.name != name_before:
            await eligibility.check_name_is_unique(tx, view)
        if enabled is None:
            return view
        return await _apply(
            tx, key, *(("key.enable", _enable) if enabled else ("key.disable", _disable))
        )

    return _changed(await core.write(actor, work))


async def disable(core: Core, actor: Actor, key: KeyRef) -> Written[ChangedKey]:
    return _changed(await core.write(actor, lambda tx: _apply(tx, key, "key.disable", _disable)))


async def enable(core: Core, actor: Actor, key: KeyRef) -> Written[ChangedKey]:
    return _changed(await core.write(actor, lambda tx: _apply(tx, key, "key.enable", _enable)))


async def revoke(core: Core, actor: Actor, key: KeyRef, spec: Revocation) -> Written[ChangedKey]:
    async def step(tx: Transaction, row: Row, view: KeyView) -> dict[str, Any]:
        if spec.descendants:
            await _end_line(tx, view.id)
        if view.status == "revoked":
            return {}
        await twins.note_revoked(tx, [view.id])
        await notices.tell_of(tx, "key.revoked", [view.id])
        ending = {"expires_at": min(tx.now, row["expires_at"] or tx.now)} if spec.expire else {}
        return {"status": "revoked", "status_reason": None, **ending}

    async def work(tx: Transaction) -> KeyView:
        # Or a leaked key could save its line by deleting itself.
        if spec.descendants and (gone := await reading.deleted(tx.connection, tx.actor, key)):
            await _end_line(tx, gone.id)
            return gone.model_copy(update={"status": "revoked"})
        return await _apply(tx, key, "key.revoke", step)

    return _changed(await core.write(actor, work))


async def revoke_all_of(core: Core, actor: Actor, user: str) -> Written[Report]:
    actor.confined_to("write")

    async def work(tx: Transaction) -> int:
        only_owner = tx.actor.confined_to("write")
        found = await people.find(tx.connection, people.USERS, user)
        if only_owner and (found is None or found["id"] != only_owner):
            raise denied("Only an admin can revoke someone else's keys.")
        owner_id = (await directory.get(tx.connection, people.USERS, user))["id"]
        tx.changed("owner", owner_id)
        return await revoke_all(tx, await key_store.ids(tx.connection, owner_id=owner_id), None)

    return _report(await core.write(actor, work))


async def revoke_leaked(core: Core, spec: Leak, address: Address | None) -> Written[Report]:
    """Revokes the key that has a secret. Anyone who has the secret may, and learns no more."""
    secret = spec.secret.encode()
    digests = core.keyring.digests(secret).every
    # An import can have stored one secret twice: as it is, and by its SHA-256.
    matches = await core.read(lambda connection: find_secrets(connection, digests))
    found = [match for match in matches if (match["secret_ends_at"] or math.inf) > core.clock()]
    if secret.startswith(ACCESS_TOKEN_START):
        message = "This is a token, which cannot be revoked by itself. Revoke its key or its login."
        raise Refusal(Code.BAD_REQUEST, message, param="secret")
    if not found:
        raise Refusal(Code.INVALID_KEY, "No key has this secret, so there is nothing to revoke.")

    async def work(tx: Transaction) -> int:
        return await revoke_all(tx, [key["id"] for key in found], "leaked")

    if all(key["status"] == "revoked" for key in found):  # so a stranger cannot keep gateways busy
        return _report(Written(0, await core.confirmed(found[0]["as_of"])))
    return _report(await core.write(Actor("holder", address=address), work))


async def delete(core: Core, actor: Actor, *which: KeyRef) -> Written[None]:
    async def work(tx: Transaction) -> None:
        for key in which:
            await remove(tx, (await reading.visible(tx.connection, tx.actor, key, "write"))["id"])

    return await core.write(actor, work)


async def remove(tx: Transaction, key_id: str) -> None:
    tx.audit("key.delete", key_id, before=await reading.fresh_view(tx.connection, key_id, tx.now))
    await twins.drop(tx, key_id)
    await key_store.remove(tx.connection, key_id)
    tx.changed("key", key_id)


async def _apply(tx: Transaction, key: KeyRef, action: str, step: Step) -> KeyView:
    row = await reading.visible(tx.connection, tx.actor, key, "write")
    before = await reading.view_of(tx.connection, row, tx.now)
    await key_store.change(tx.connection, before.id, await step(tx, row, before))
    after = await reading.fresh_view(tx.connection, before.id, tx.now)
    tx.audit(action, before.id, before, after)
    tx.changed("key", before.id)  # even if nothing differs, so that `propagated` is checked again
    return after


async def _edit(
    core: Core, spec: KeyEdit, tx: Transaction, row: Row, view: KeyView
) -> dict[str, Any]:
    _check_not_revoked(view)
    actor, columns = tx.actor, spec.columns(row, tx.now, only_named=True)
    if view.is_login:
        _check_edit_of_login(spec, view)
    # Over the bounds' limits and not the key's, which may hold some that the owner chose.
    written = spec.columns(row["admin_bounds"], tx.now, only_named=True)
    if spec.owner and (heir := await _new_owner(core, tx, row, spec)):
        row = {**row, "owner_id": heir}
        columns["owner_id"] = heir
        # Or the new owner could widen a key whose secret somebody else knows.
        written["scopes"] = columns.get("scopes", row["scopes"])
    if "project" in spec.model_fields_set:
        columns["project_id"] = written["project_id"] = await _new_project(tx, row, spec.project)
    await check_rules_enforced(tx, "key", columns)
    if "identity" in columns:
        await identities.change(core, tx, row, spec.identity)
    bounds = breadth.bounds_after(actor, written, row["admin_bounds"])
    if "scopes" in columns and (owner := await read_owner(tx.connection, row["owner_id"], tx.now)):
        scope_rules.check(
            [scope for scope in columns["scopes"] if scope not in view.scopes], owner, core.settings
        )
    if columns.keys() & {"expires_at", "inactivity_days"}:
        columns |= await _new_lifetime(spec, tx, row, view, columns)
    if sets_limits(columns):
        tx.changed("limits", view.id)
    if not actor.is_admin():
        breadth.check_within_caller(actor, row)
        breadth.check_within_caller(actor, {**row, **columns})
        breadth.check_admin_bounds(columns, bounds)
        if columns.get("priority") != row["priority"]:
            await breadth.check_priority(tx, {**row, **columns}, columns.get("priority"))
    return {**columns, "admin_bounds": bounds}


def _has_privileged(scopes: Collection[str]) -> bool:
    return any(scope == "*" or split_scope(scope)[0] in PRIVILEGED for scope in scopes)


def _check_edit_of_login(spec: KeyEdit, login: KeyView) -> None:
    if spec.owner not in (None, login.owner, login.owner_id):
        raise conflict("owner: a terminal's login cannot be handed over.", "owner")
    if _has_privileged(spec.scopes or ()):
        problem = "a terminal's login may have no * and no privileged scope"
        raise conflict(f"scopes: {problem}. Create a key instead.", "scopes")


async def _new_owner(core: Core, tx: Transaction, key: Row, spec: KeyEdit) -> str | None:
    if spec.owner in (key["owner_id"], key["owner"]):
        return None
    if not tx.actor.is_admin():
        raise denied("owner: only an admin can hand a key over.", "owner")
    user = await directory.get(tx.connection, people.USERS, spec.owner or "", "owner")
    scopes = spec.scopes or [] if "scopes" in spec.model_fields_set else key["scopes"]
    if _has_privileged(scopes):
        problem = (
            "the old holder knows this key's secret, so it may have no * and no privileged scope"
        )
        raise conflict(f"owner: {problem}. Narrow it, or create another.", "owner")
    named = spec.project if "project" in spec.model_fields_set else key["project_id"]
    project = await directory.get(tx.connection, PROJECTS, named, "project") if named else None
    owner = await read_owner(tx.connection, user["id"], tx.now)
    assert owner is not None
    await eligibility.check_may_hold(tx, owner, project)
    scope_rules.check(scopes, owner, core.settings)
    return owner.id


async def _new_project(tx: Transaction, key: Row, reference: str | None) -> str | None:
    """Checks a move to another project and returns its id. Past spending does not move."""
    connection, present = tx.connection, key["project_id"]
    project = await directory.get(connection, PROJECTS, reference, "project") if reference else None
    project_id: str | None = project["id"] if project else None
    if project_id == present:
        return project_id
    if present and not tx.actor.is_admin():
        left = await directory.get(connection, PROJECTS, present)
        if rules_set_in(left) or key["created_by"] != key["owner_id"]:
            problem = "only an admin can take a key out of a project that has rules"
            raise denied(f"project: {problem}, or that an admin put it in.", "project")
    owner = await read_owner(connection, key["owner_id"], tx.now)
    assert owner is not None
    await eligibility.check_may_hold(tx, owner, project)
    return project_id


async def _new_lifetime(
    spec: KeyEdit, tx: Transaction, row: Row, view: KeyView, columns: dict[str, Any]
) -> dict[str, Any]:
    """Returns the columns for a new expiry. Only a key that expired by date can be revived."""
    if row["status"] == "expired" or idle_until(row["active_at"], row["inactivity_days"]) <= tx.now:
        raise conflict("This key has expired for good, not by date. Create a new one.")
    changed: dict[str, Any] = {}
    if columns.get("inactivity_days") not in (None, row["inactivity_days"]):
        changed["active_at"] = tx.now  # or a new rule could end the key on the spot
    if "expires_at" in columns:
        eligibility.check_not_past(spec.expires_at, tx.now)
        policy = await policies.current(tx.connection)
        # An owner who could extend a secret again and again would have no maximum.
        since = tx.now if tx.actor.is_admin() else row["rotated_at"]
        changed["expires_at"] = eligibility.capped_expiry(
            columns["expires_at"], spec.expiry_field, policy, since
        )
        if view.status == "expired" and view.created_by == view.owner_id and not view.is_login:
            await eligibility.check_self_service_limit(tx, policy)
    return changed


async def _disable(tx: Transaction, row: Row, view: KeyView) -> dict[str, Any]:
    _check_not_revoked(view)
    if row["status"] == "expired":
        raise conflict("This key has expired for good. There is nothing to disable.")
    by_admin = tx.actor.is_admin() or row["status_reason"] == _BY_ADMIN
    return {"status": "disabled", "status_reason": _BY_ADMIN if by_admin else _BY_OWNER}


async def _enable(tx: Transaction, row: Row, view: KeyView) -> dict[str, Any]:
    _check_not_revoked(view)
    if view.status == "expired":
        raise conflict("This key has expired, so enabling it would not make it work.")
    if row["status_reason"] == _BY_ADMIN and not tx.actor.is_admin():
        raise denied("An admin disabled this key, so only an admin can enable it.")
    breadth.check_within_caller(tx.actor, row)
    return {"status": "active", "status_reason": None}


async def _end_line(tx: Transaction, key_id: str) -> None:
    exposed, overlaps = await lineage.exposure_of(tx.connection, key_id, tx.now)
    if only_owner := tx.actor.confined_to("write"):
        own = set(await key_store.ids(tx.connection, owner_id=only_owner))
        exposed, overlaps = exposed & own, overlaps & own
    await revoke_all(tx, exposed, "ancestor_revoked")
    for overlapping_id in overlaps:
        await secrets.end_overlaps(tx.connection, overlapping_id)
        tx.audit("key.end_overlap", overlapping_id)
        tx.changed("key", overlapping_id)


async def revoke_all(tx: Transaction, key_ids: Collection[str], reason: str | None) -> int:
    revoked = await key_store.revoke(tx.connection, key_ids, reason)
    await twins.note_revoked(tx, [key["id"] for key in revoked])
    await notices.tell_of(tx, "key.revoked", [key["id"] for key in revoked])
    for key in revoked:
        tx.audit("key.revoke", key["id"], dict(key), {"status": "revoked", "status_reason": reason})
        tx.changed("key", key["id"])
    return len(revoked)


def _check_not_revoked(view: KeyView) -> None:
    if view.status == "revoked":
        raise conflict("This key is revoked, which is final. Create a new one.")


def _changed(written: Written[KeyView]) -> Written[ChangedKey]:
    view, propagated = written
    return Written(ChangedKey(**dict(view), propagated=propagated), propagated)


def _report(written: Written[int]) -> Written[Report]:
    count, propagated = written
    return Written(Report(keys=count, propagated=propagated), propagated)
