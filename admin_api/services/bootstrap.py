"""Makes a database ready for use. Safe to run again, and from several processes at once."""

from collections.abc import Callable
from typing import NamedTuple

from admin_api.services import keys
from admin_api.services.actors import SYSTEM
from admin_api.services.core import Core, Transaction
from admin_api.services.key_models import NewKey
from admin_api.services.passwords import hash_password
from admin_api.services.permissions import BUILTIN_ROLES
from admin_api.store import people, settings, signing_keys
from gateway.admission.signing import new_signing_key, stored_algorithm
from gateway.backends.sql.keys import read_key
from gateway.backends.sql.schema import INSTALLATION, migrate, read_installation
from gateway.backends.sql.signing_keys import read_signing_keys
from gateway.domain.keys import ADMIN_USER, DEFAULT_OWNER, new_id, new_secret, random_text
from gateway.domain.ports import Installation

_ADMIN_KEYS_SEEN = "admin_keys_seen"


class FirstCredentials(NamedTuple):
    admin_key: str | None  # None when the settings give one
    password: str
    client_key: str | None


async def prepare(
    core: Core, deliver: Callable[[FirstCredentials], None], *, client_key: bool
) -> Installation:
    """`deliver` runs before the first commit, so credentials that cannot be shown are not kept."""

    async def work(tx: Transaction) -> Installation:
        installation = await read_installation(tx.connection)
        first_credentials = None
        if installation is None:
            installation = Installation(random_text(8), core.keyring.fingerprint)
            await settings.put(tx.connection, INSTALLATION, installation._asdict())
            first_credentials = await _populate(core, tx, client_key)
        core.keyring.check_opens(installation)
        await _ensure_signing_key(core, tx)
        await _ensure_admin_key(core, tx)
        if first_credentials:
            deliver(first_credentials)
        return installation

    await core.database.write(migrate, timeout=None)
    return (await core.write(SYSTEM, work)).value


async def _populate(core: Core, tx: Transaction, with_client_key: bool) -> FirstCredentials:
    role_ids = {name: new_id("role") for name in BUILTIN_ROLES}
    for name, role in BUILTIN_ROLES.items():
        values = {"id": role_ids[name], "name": name, "description": role.description}
        values_at = {**values, "builtin": True, "created_at": tx.now}
        await people.add_role(tx.connection, values_at, role.permissions)
    password = random_text(20)
    for username, kind, password_hash in (
        (ADMIN_USER, "person", await hash_password(password)),
        (DEFAULT_OWNER, "service", None),
    ):
        user = {"id": new_id("user"), "username": username, "kind": kind, "created_at": tx.now}
        await people.add_user(
            tx.connection, {**user, "password_hash": password_hash}, [role_ids[username]]
        )

    admin_key = client_key = None
    if core.settings.admin_key is None:
        admin_key = new_secret("live")
        await keys.issue(core, tx, _admin_key_spec("First admin key"), admin_key)
    if with_client_key:
        spec = NewKey(name="First client key", environment=core.settings.environments[0])
        client_key = (await keys.issue(core, tx, spec, new_secret(spec.environment))).secret
    return FirstCredentials(admin_key, password, client_key)


async def _ensure_signing_key(core: Core, tx: Transaction) -> None:
    algorithm = stored_algorithm(core.settings.jwt)
    stored = await read_signing_keys(tx.connection)
    if not any(key.algorithm == algorithm and key.retires_at is None for key in stored):
        key = new_signing_key(algorithm, core.keyring, tx.now)
        await signing_keys.add(tx.connection, key, tx.now)
        tx.audit("signing_key.create", key.kid, after={"algorithm": algorithm})
        tx.changed("signing_keys", key.kid)


async def _ensure_admin_key(core: Core, tx: Transaction) -> None:
    """Each value of `admin_key` makes a key once, so that a revoked one stays revoked."""
    if core.settings.admin_key is None:
        return
    secret = core.settings.admin_key.get_secret_value()
    seen = await settings.get(tx.connection, _ADMIN_KEYS_SEEN) or []
    digest = core.keyring.digest(secret.encode())
    if digest.hex() in seen:
        return
    await settings.put(tx.connection, _ADMIN_KEYS_SEEN, [*seen, digest.hex()])
    if await read_key(tx.connection, digest, tx.now) is None:
        await keys.issue(core, tx, _admin_key_spec("Admin key from the settings"), secret)


def _admin_key_spec(name: str) -> NewKey:
    return NewKey(name=name, owner=ADMIN_USER, scopes=["*"])
