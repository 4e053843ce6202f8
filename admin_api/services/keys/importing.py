"""Takes over keys from another system, so that its clients need not change."""

from typing import Any

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.keys import notices, policies
from admin_api.services.keys.issuing import Drafter, secret_row
from admin_api.services.keys.models import ExistingKey, ImportReport, KeyImport
from admin_api.services.refusals import conflict
from admin_api.store import keys, people, secrets
from gateway.auth.keyring import Keyring
from gateway.backends.sql.keys import stored_digests
from gateway.domain.errors import Refusal
from gateway.domain.rule_fields import rules_on
from gateway.domain.times import rfc3339

_AUDITED = ("name", "owner_id", "project_id", *(rule.name for rule in rules_on("key")))


async def import_keys(core: Core, actor: Actor, spec: KeyImport) -> ImportReport:
    """Imports the keys in one transaction: all of them, or none."""
    actor.require_admin("write")
    digests = [_digests(core.keyring, key) for key in spec.keys]

    async def work(tx: Transaction) -> ImportReport:
        drafter = Drafter(core, tx, await policies.current(tx.connection))
        every = [digest for some in digests for digest in some]
        taken = await stored_digests(tx.connection, every)
        taken |= await secrets.imported_before(tx.connection, every)
        key_rows, secret_rows = [], []
        named = {key.owner_if_known for key in spec.keys if key.owner_if_known}
        known = {
            username
            for username in named
            if await people.find(tx.connection, people.USERS, username)
        }
        for index, (key, forms) in enumerate(zip(spec.keys, digests, strict=True)):
            key.owner = key.owner or (key.owner_if_known if key.owner_if_known in known else None)
            try:
                if taken.isdisjoint(forms):
                    key_rows.append(row := await drafter.draft(key, key.secret or ""))
                    secret_rows.append(_secret_row(core, key, row["id"], forms[0], tx.now))
                    expiry = row["expires_at"] and rfc3339(row["expires_at"])
                    tx.audit(
                        "key.import",
                        row["id"],
                        after={
                            "expires_at": expiry,
                            **{column: row[column] for column in _AUDITED},
                        },
                    )
                elif not spec.skip_existing:
                    raise conflict(
                        "this key is here already, or earlier in the list. Remove it, "
                        "or skip such keys (--skip-existing)."
                    )
            except Refusal as refusal:
                raise _placed(refusal, index) from None
            taken.update(forms)
        if spec.dry_run:
            tx.audit_rows.clear()
        elif key_rows:
            await keys.add(tx.connection, key_rows)
            await secrets.add(tx.connection, secret_rows)
            tx.changed("created", key_rows[0]["id"])
            await notices.tell_of(tx, "key.created", [key_row["id"] for key_row in key_rows])
        return ImportReport(imported=len(key_rows), skipped=len(spec.keys) - len(key_rows))

    return (await core.write(actor, work, timeout=120, wait=True)).value


def _digests(keyring: Keyring, key: ExistingKey) -> list[bytes]:
    """Returns every digest that the key could be stored under, the current form first."""
    if key.secret is None:
        return keyring.imported_digests(bytes.fromhex(key.sha256 or ""))
    return keyring.digests(key.secret.encode()).every


def _secret_row(
    core: Core, key: ExistingKey, key_id: str, digest: bytes, now: float
) -> dict[str, Any]:
    row = secret_row(core, key_id, key.secret or "", now)
    if key.secret is not None:
        return row
    return {
        **row,
        "digest": digest,
        "imported_digest": digest,
        "hashed_with": secrets.IMPORTED + row["hashed_with"],
        "encrypted_copy": None,
    }


def _placed(refusal: Refusal, index: int) -> Refusal:
    place, field = f"keys[{index}]", refusal.param
    joint = "." if field and refusal.message.startswith(field + ":") else ": "
    return Refusal(
        refusal.code, place + joint + refusal.message, param=f"{place}.{field}" if field else place
    )
