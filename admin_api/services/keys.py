"""Creating, reading and revoking keys."""

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import scope_rules
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Page
from admin_api.services.key_models import IssuedKey, KeyQuery, KeyView, NewKey
from admin_api.store import keys, people
from gateway.backends.sql.keys import read_owner
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import DEFAULT_OWNER, new_id, new_secret, prefix_of


async def create(core: Core, actor: Actor, spec: NewKey) -> IssuedKey:
    actor.require_admin("write")
    secret = new_secret(spec.environment)
    return (await core.write(actor, lambda tx: issue(core, tx, spec, secret))).value


async def issue(core: Core, tx: Transaction, spec: NewKey, secret: str) -> IssuedKey:
    user = await people.find_user(tx.connection, spec.owner or DEFAULT_OWNER)
    owner = await read_owner(tx.connection, user["id"], tx.now) if user else None
    if owner is None:
        raise Refusal(Code.BAD_REQUEST, "owner: there is no such user.", param="owner")
    scope_rules.check_known(spec.scopes or [], core.settings)
    scope_rules.check_usable(spec.scopes or [], owner)
    expires_at = spec.expiry(tx.now)
    if expires_at is not None and expires_at <= tx.now:
        raise Refusal(Code.BAD_REQUEST, "expires_at: it is in the past.", param="expires_at")

    key_id = new_id("key")
    values = {
        "id": key_id,
        "name": spec.name,
        "owner_id": owner.id,
        "environment": spec.environment,
        "prefix": prefix_of(secret),
        "last4": secret[-4:],
        "scopes": spec.scopes or [],
        "models": spec.models or [],
        "ip_allowlist": spec.ip_allowlist or [],
        "referrers": spec.referrers or [],
        "limits": spec.limits.applied_to({}) if spec.limits else {},
        "metadata": spec.metadata or {},
        "expires_at": expires_at,
        "created_at": tx.now,
        "created_by": tx.actor.user_id or tx.actor.name,
        "parent_id": tx.actor.key.record.id if tx.actor.key else None,
    }
    await keys.add(tx.connection, values)
    digest, fingerprint = core.keyring.digest(secret.encode()), core.keyring.fingerprint
    await keys.add_secret(
        tx.connection,
        {"digest": digest, "key_id": key_id, "hashed_with": fingerprint, "created_at": tx.now},
    )
    view = await _view(tx.connection, key_id, tx.now)
    tx.audit("key.create", key_id, after=view)
    tx.changed("created", key_id)
    return IssuedKey(**dict(view), secret=secret)


async def get(core: Core, actor: Actor, key_id: str) -> KeyView:
    actor.require_admin("read")
    return await core.read(lambda it: _view(it, key_id, core.clock()))


async def search(core: Core, actor: Actor, query: KeyQuery) -> Page[KeyView]:
    actor.require_admin("read")
    now = core.clock()
    rows, total = await core.read(lambda it: keys.search(it, now, **dict(query)))
    return Page[KeyView](items=[KeyView.of(row, now) for row in rows], total=total)


async def revoke(core: Core, actor: Actor, key_id: str) -> Written[KeyView]:
    actor.require_admin("write")

    async def work(tx: Transaction) -> KeyView:
        before = await _view(tx.connection, key_id, tx.now)
        await keys.change(tx.connection, key_id, {"status": "revoked"})
        after = await _view(tx.connection, key_id, tx.now)
        if before.status != "revoked":
            tx.audit("key.revoke", key_id, before, after)
        tx.changed("key", key_id)  # also when repeated, so that `propagated` is asked anew
        return after

    return await core.write(actor, work)


async def _view(connection: AsyncConnection, key_id: str, now: float) -> KeyView:
    row = await keys.find(connection, key_id)
    if row is None:
        raise Refusal(Code.NOT_FOUND, "There is no key with this id. List the keys to find it.")
    return KeyView.of(row, now)
