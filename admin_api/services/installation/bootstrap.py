"""Makes a database ready for use. Safe to run again, and from several processes at once."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from admin_api.services.actors import SYSTEM, Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.installation import signing_keys
from admin_api.services.key_secrets import native_prefix, new_secret, random_text
from admin_api.services.keys import issuing, policies
from admin_api.services.keys.models import NewKey
from admin_api.services.people import users
from admin_api.services.people.models import NewUser, UserEdit
from admin_api.services.people.passwords import hash_password
from admin_api.services.permissions import BUILTIN_ROLES
from admin_api.store import logins, people, secrets, settings
from admin_api.store import signing_keys as signing_key_store
from gateway.auth.signing import stored_algorithm
from gateway.backends.sql.keys import POLICY, stored_digests
from gateway.backends.sql.schema import INSTALLATION, migrate, read_installation
from gateway.backends.sql.signing_keys import read_signing_keys
from gateway.domain.errors import Refusal, SetupError
from gateway.domain.keys import ADMIN_USER, DEFAULT_OWNER, new_id
from gateway.domain.ports import Installation

log = logging.getLogger("keyturn")

_ADMIN_KEYS_SEEN = "admin_keys_seen"


class FirstCredentials(NamedTuple):
    admin_key: str | None  # None when the settings give one
    password: str
    client_key: str | None


async def prepare(
    core: Core, deliver: Callable[[FirstCredentials], None], *, client_key: bool
) -> Installation:
    """Sets up the database.

    `deliver` runs before the commit, so unseen credentials are not kept.
    """

    async def work(tx: Transaction) -> Installation:
        installation = await read_installation(tx.connection)
        first_credentials = None if installation else await _populate(core, tx, client_key)
        installation = await adopt_master_secret(core, tx, installation or new_installation(core))
        stored = await read_signing_keys(tx.connection)
        if not any(key.algorithm == stored_algorithm(core.settings.jwt) for key in stored):
            await signing_keys.add(core, tx, wait=0)
        await _ensure_admin_key(core, tx)
        if first_credentials:
            deliver(first_credentials)
        return installation

    await core.database.write(migrate, timeout=None)
    # Redis cannot be told yet, and no gateway has to confirm anything.
    return (await core.write(SYSTEM, work, timeout=None, wait=False)).value


def new_installation(core: Core) -> Installation:
    return Installation(random_text(8), core.keyring.fingerprint)


async def adopt_master_secret(
    core: Core, tx: Transaction, installation: Installation
) -> Installation:
    """Re-encrypts stored secrets under the master secret. A digest is renewed at its next use."""
    keyring, connection = core.keyring, tx.connection
    keyring.check_opens(installation)
    adopted = installation._replace(fingerprint=keyring.fingerprint)
    if adopted != installation:
        for key in await read_signing_keys(connection):
            pem = keyring.encrypt(keyring.decrypt(key.encrypted_pem))
            await signing_key_store.change(connection, key.kid, encrypted_pem=pem)
        for copy in await secrets.encrypted_copies(connection):
            await secrets.set_copy(
                connection, copy["digest"], keyring.encrypt(keyring.decrypt(copy["encrypted_copy"]))
            )
        tx.audit("master_secret.change", "settings", installation._asdict(), adopted._asdict())
    await settings.put(connection, INSTALLATION, adopted._asdict())
    return adopted


async def report_master_secrets(core: Core) -> None:
    state = await policies.get(core, SYSTEM)
    if core.settings.previous_secrets:
        log.info("%d live keys still depend on previous_secrets", state.keys_on_previous_secrets)
    if lost := state.keys_on_lost_secrets:
        log.warning(
            "%d live keys cannot work: their master secret is not in previous_secrets", lost
        )


async def reset_admin(core: Core) -> FirstCredentials:
    """Gives the user `admin` its rights, a new password and a new key, whatever was done to it."""
    password = random_text(20)
    password_hash = await hash_password(password)

    async def work(tx: Transaction) -> str:
        installation = await read_installation(tx.connection)
        role = await people.find(tx.connection, people.ROLES, "admin")
        if installation is None or role is None:
            raise SetupError("The database is not set up yet. Run `keyturn migrate`.")
        core.keyring.check_opens(installation)
        await people.set_links(
            tx.connection, people.ROLE_PERMISSIONS, role["id"], BUILTIN_ROLES["admin"].permissions
        )
        user = await people.find(tx.connection, people.USERS, ADMIN_USER)
        user_id = (
            user["id"]
            if user
            else (await users.add(core, tx, NewUser(username=ADMIN_USER), None)).id
        )
        await people.change(tx.connection, people.USERS, user_id, {"kind": "person"})
        roles = [*await people.linked_ids(tx.connection, people.USER_ROLES, user_id), role["id"]]
        edit = UserEdit.model_validate(
            {
                "roles": roles,
                "disabled": False,
                "password": password,
                "scopes": [],
                "ip_allowlist": [],
            }
        )
        await users.change(core, tx, user_id, edit, password_hash)
        await logins.forgive_user(tx.connection, user_id)
        return await _issue_admin_key(core, tx, "Admin key from reset-admin")

    await core.database.write(migrate, timeout=None)
    return FirstCredentials((await core.write(Actor("reset-admin"), work)).value, password, None)


async def _populate(core: Core, tx: Transaction, with_client_key: bool) -> FirstCredentials:
    for name, role in BUILTIN_ROLES.items():
        row = {"id": new_id("role"), "name": name, "description": role.description, "builtin": True}
        await people.add(tx.connection, people.ROLES, {**row, "created_at": tx.now})
        await people.set_links(
            tx.connection, people.ROLE_PERMISSIONS, str(row["id"]), role.permissions
        )
    await settings.put(tx.connection, POLICY, policies.Policy(month_starts="first")._asdict())
    password = random_text(20)
    admin = NewUser(username=ADMIN_USER, roles=["admin"], password=password)
    await users.add(core, tx, admin, await hash_password(password))
    await users.add(
        core, tx, NewUser(username=DEFAULT_OWNER, roles=["default"], kind="service"), None
    )

    admin_key = client_key = None
    if core.settings.admin_key is None:
        admin_key = await _issue_admin_key(core, tx, "First admin key")
    if with_client_key:
        spec = NewKey(name="First client key", environment=core.settings.environments[0])
        client_key = (
            await issuing.issue(core, tx, spec, new_secret(native_prefix(spec.environment)))
        ).secret
    return FirstCredentials(admin_key, password, client_key)


async def _ensure_admin_key(core: Core, tx: Transaction) -> None:
    """Creates the key in `admin_key` once for each value, so that a revoked one stays revoked."""
    if core.settings.admin_key is None:
        return
    secret = core.settings.admin_key.get_secret_value()
    digests = core.keyring.digests(secret.encode()).every
    seen = await settings.get(tx.connection, _ADMIN_KEYS_SEEN) or []
    if not any(digest.hex() in seen for digest in digests) and not await stored_digests(
        tx.connection, digests
    ):
        try:
            await _issue_admin_key(core, tx, "Admin key from the settings", secret)
        except Refusal as refusal:
            raise SetupError(
                f"admin_key: {refusal.message} Or run `keyturn reset-admin`."
            ) from None
    await settings.put(tx.connection, _ADMIN_KEYS_SEEN, sorted({*seen, digests[0].hex()}))


async def _issue_admin_key(
    core: Core, tx: Transaction, name: str, secret: str | None = None
) -> str:
    spec = NewKey(name=name, owner=ADMIN_USER, scopes=["*"])
    return (await issuing.issue(core, tx, spec, secret or new_secret(native_prefix("live")))).secret
