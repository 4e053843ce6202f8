"""Keys for which a JWT stands."""

import os

from admin_api.services.core import Core, Transaction
from admin_api.services.keys.models import IdentitySpec
from admin_api.services.new_rules import check_gateways_know
from admin_api.services.refusals import conflict, denied, invalid
from admin_api.store import secrets
from admin_api.store.rows import Row
from gateway.domain.identities import NO_SECRET


async def assign(core: Core, tx: Transaction, key_id: str, identity: IdentitySpec) -> None:
    """Sets a key's identity under a new digest, so that no gateway reuses an earlier match."""
    if not tx.actor.is_admin():
        raise denied("identity: only an admin can set this.", "identity")
    if identity.issuer not in (known := core.settings.trusted_issuers):
        names = ", ".join(known) or "it is empty"
        raise invalid("identity.issuer", f"expected a name under trusted_issuers ({names}).")
    await check_gateways_know(tx, {"identity": 2})
    await secrets.retire(tx.connection, key_id, tx.now, tx.now, keep=0, first=())
    await add_random_digest(tx, key_id)


async def add_random_digest(tx: Transaction, key_id: str) -> None:
    """Gives a key a digest that no secret has, by which a token can find it."""
    row = {"digest": os.urandom(32), "key_id": key_id, "hashed_with": NO_SECRET}
    await secrets.add(tx.connection, [{**row, "created_at": tx.now}])


async def change(core: Core, tx: Transaction, key: Row, identity: IdentitySpec | None) -> None:
    if (identity.model_dump() if identity else {}) == key["identity"]:
        return
    if not tx.actor.is_admin():
        raise denied("identity: only an admin can change this.", "identity")
    if identity is None or not key["identity"]:
        problem = "a key has either this or a secret, from when it is made. Create another."
        raise conflict(f"identity: {problem}", "identity")
    await assign(core, tx, key["id"], identity)


def check_has_secret(key: Row) -> None:
    if key["is_login"]:
        raise conflict("This is a terminal's login, which has no secret. Log in again for another.")
    if key["identity"]:
        raise conflict("This key has no secret: a JWT of its issuer stands for it.")
