"""Users: people, and services."""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Page, Revise, revised
from admin_api.services.keys import changes, scope_rules, terminal_logins
from admin_api.services.new_rules import check_rules_enforced
from admin_api.services.people import access
from admin_api.services.people.models import Impact, NewUser, UserEdit, UserQuery, UserView
from admin_api.services.people.passwords import hash_password
from admin_api.services.refusals import conflict, invalid
from admin_api.services.rule_models import rule_columns
from admin_api.store import keys, logins, people
from admin_api.store.people import GROUPS, ROLES, USERS
from admin_api.store.rows import Row
from gateway.domain.allowances import DEFAULT_ROLE
from gateway.domain.keys import DEFAULT_OWNER, new_id
from gateway.domain.rule_fields import sets_limits

# The audit trail's actors that are not users, and words that stand for a user in a path.
RESERVED_NAMES = ("system", "local", "reset-admin", "current")


async def get(core: Core, actor: Actor, user: str) -> UserView:
    only = actor.confined_to("read")
    if only and user not in (only, actor.name):
        actor.require_admin("read")
    return await core.read(lambda connection: _view(connection, only or user))


async def search(
    core: Core, actor: Actor, query: UserQuery, *, unpaged: bool = False
) -> Page[UserView]:
    actor.require_admin("read")

    async def read(connection: AsyncConnection) -> Page[UserView]:
        arguments = {**dict(query), "limit": None if unpaged else query.limit}
        rows, total = await people.search(connection, USERS, **arguments)
        return Page[UserView](items=await _views(connection, rows), total=total)

    return await core.read(read)


async def create(core: Core, actor: Actor, spec: NewUser) -> UserView:
    actor.require_admin("write")
    password_hash = await hash_password(spec.password) if spec.password else None
    return (await core.write(actor, lambda tx: add(core, tx, spec, password_hash))).value


async def add(core: Core, tx: Transaction, spec: NewUser, password_hash: str | None) -> UserView:
    user_id = new_id("user")
    columns = await _columns(core, tx, spec, {"id": user_id, "kind": spec.kind}, password_hash)
    await people.add(
        tx.connection, USERS, {"id": user_id, "kind": spec.kind, "created_at": tx.now, **columns}
    )
    await _set_links(tx, user_id, [DEFAULT_ROLE] if spec.roles is None else spec.roles, spec.groups)
    view = await _view(tx.connection, user_id)
    tx.audit("user.create", user_id, after=view)
    return view


async def edit(
    core: Core, actor: Actor, user: str, spec: UserEdit, revise: Revise[UserView] | None = None
) -> Written[UserView]:
    actor.require_admin("write")
    password_hash = await hash_password(spec.password) if spec.password else None
    return await core.write(actor, lambda tx: change(core, tx, user, spec, password_hash, revise))


async def dry_run(
    core: Core, actor: Actor, user: str, spec: UserEdit, revise: Revise[UserView] | None = None
) -> Impact:
    actor.require_admin("write")
    return access.impact_of(
        await core.dry_run(actor, lambda tx: change(core, tx, user, spec, None, revise))
    )


async def change(
    core: Core,
    tx: Transaction,
    user: str,
    spec: UserEdit,
    password_hash: str | None,
    revise: Revise[UserView] | None = None,
) -> UserView:
    row = await directory.get(tx.connection, USERS, user)
    user_id, [before] = row["id"], await _views(tx.connection, [row])
    spec = revised(spec, before, revise)
    if before.username == DEFAULT_OWNER and spec.username not in (None, DEFAULT_OWNER):
        raise conflict(f"The built-in user '{DEFAULT_OWNER}' keeps its name.", "username")
    columns = await _columns(core, tx, spec, row, password_hash)
    await people.change(tx.connection, USERS, user_id, columns)
    await _set_links(tx, user_id, spec.roles, spec.groups)
    if (
        "password_hash" in columns
        or spec.disabled
        or ("oidc_subject" in columns and before.oidc_subject)
    ):
        await logins.end(tx.connection, user_id=user_id)
        await logins.uninvite(tx.connection, user_id)
        await terminal_logins.end_all_of(tx, user_id)
    if "password_hash" in columns:
        tx.audit("user.password", user_id)
    if sets_limits(columns):
        tx.changed("limits", user_id)
    after = await _view(tx.connection, user_id)
    tx.audit("user.edit", user_id, before, after)
    await access.reconcile(tx, [user_id])
    return after


async def change_roles(
    core: Core, actor: Actor, user: str, *, add: Collection[str] = (), remove: Collection[str] = ()
) -> Written[UserView]:
    actor.require_admin("write")

    async def work(tx: Transaction) -> UserView:
        user_id = (await directory.get(tx.connection, USERS, user))["id"]
        roles = await directory.amended(tx.connection, people.USER_ROLES, user_id, add, remove)
        return await change(core, tx, user_id, UserEdit(roles=roles), None)

    return await core.write(actor, work)


async def delete(core: Core, actor: Actor, user: str) -> Written[None]:
    """Deletes a user and their keys. Their usage and audit rows stay."""
    actor.require_admin("write")

    async def work(tx: Transaction) -> None:
        before = await _view(tx.connection, user)
        if before.username == DEFAULT_OWNER:
            raise conflict(
                f"The built-in user '{DEFAULT_OWNER}' cannot be deleted. Disable it instead."
            )
        for key_id in await keys.ids(tx.connection, owner_id=before.id):
            await changes.remove(tx, key_id)
        await people.remove(tx.connection, USERS, before.id)
        tx.audit("user.delete", before.id, before=before)
        await access.reconcile(tx, [before.id])

    return await core.write(actor, work)


async def _columns(
    core: Core, tx: Transaction, spec: UserEdit, row: Row, password_hash: str | None
) -> dict[str, Any]:
    if spec.username and spec.username.lower() in RESERVED_NAMES:
        raise invalid("username", "that name is reserved. Choose another.")
    if password_hash and row["kind"] == "service":
        raise invalid("password", "a service has none. Give it a key instead.")
    if password_hash and row.get("made_by_provider"):
        raise invalid("password", "this user signs in through the provider, and can have none.")
    await directory.check_free(tx.connection, USERS, spec.email, "email", row["id"])
    await directory.check_free(tx.connection, USERS, spec.username, "username", row["id"])
    columns = rule_columns("user", spec, row)
    scope_rules.check_known(columns.get("scopes", ()), core.settings)
    await check_rules_enforced(tx, "user", columns)
    if "email" in spec.model_fields_set:
        columns["email"] = spec.email
    if "password" in spec.model_fields_set:
        columns["password_hash"] = password_hash
    if "oidc_subject" in spec.model_fields_set:
        columns |= await _link(core, tx, row, spec.oidc_subject)
    return columns | spec.model_dump(include={"username", "disabled"}, exclude_none=True)


async def _link(core: Core, tx: Transaction, row: Row, subject: str | None) -> dict[str, Any]:
    issuer = core.settings.oidc.issuer if subject and core.settings.oidc else None
    if subject and not issuer:
        raise invalid("oidc_subject", "no provider is configured. Set `oidc` first.")
    if (issuer, subject) == (row.get("oidc_issuer"), row.get("oidc_subject")):
        return {}
    if not (issuer and subject):
        unlinked = dict.fromkeys(("oidc_issuer", "oidc_subject", "signed_in_at"))
        return {
            **unlinked,
            "made_by_provider": False,
            "was_turned_away": False,
            "granted_roles": [],
        }
    if row["kind"] == "service":
        raise invalid("oidc_subject", "a service does not sign in.")
    if other := await people.find_by_subject(tx.connection, issuer, subject):
        raise conflict(
            f"oidc_subject: {other['username']} has this. Unlink them first.", "oidc_subject"
        )
    return {
        "oidc_issuer": issuer,
        "oidc_subject": subject,
        "signed_in_at": tx.now,
        "was_turned_away": False,
    }


async def _set_links(
    tx: Transaction, user_id: str, roles: list[str] | None, groups: list[str] | None
) -> None:
    for link, kind, field, references in (
        (people.USER_ROLES, ROLES, "roles", roles),
        (people.USER_GROUPS, GROUPS, "groups", groups),
    ):
        if references is not None:
            ids = await directory.ids(tx.connection, kind, references, field)
            await people.set_links(tx.connection, link, user_id, ids)


async def _view(connection: AsyncConnection, user: str) -> UserView:
    return (await _views(connection, [await directory.get(connection, USERS, user)]))[0]


async def _views(connection: AsyncConnection, rows: Sequence[Row]) -> list[UserView]:
    ids = [row["id"] for row in rows]
    lists = {
        "roles": await people.linked_names(connection, people.USER_ROLES, ids),
        "groups": await people.linked_names(connection, people.USER_GROUPS, ids),
        "projects": await people.linked_names(connection, people.USER_PROJECTS, ids),
        "permissions": await people.permissions_of(connection, ids),
    }
    return [
        UserView.model_validate(
            {
                **row,
                **{name: names[row["id"]] for name, names in lists.items()},
                "has_password": bool(row["password_hash"]),
            }
        )
        for row in rows
    ]
