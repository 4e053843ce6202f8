"""The settings that admins change while Keyturn runs."""

from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import Field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import fields
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.fields import Editable, Revise, Spec, revised
from admin_api.services.new_rules import check_gateways_know
from admin_api.services.refusals import invalid
from admin_api.store import secrets, settings
from gateway.backends.sql.keys import POLICY
from gateway.domain.periods import MonthStart
from gateway.domain.times import spell_duration


class Policy(NamedTuple):
    """The installation's policies for keys and sign-ins. Zero means no limit."""

    max_key_lifetime: float = 0
    self_service_limit: int = 5
    max_sign_in_age: float = 0
    month_starts: MonthStart = "creation"  # a new installation stores `first`


class PolicyEdit(Spec):
    """Only what is named changes. Null or 0 lifts a limit."""

    max_key_lifetime: fields.Duration | None = None
    self_service_limit: Annotated[int, Field(ge=0, le=10**6, strict=True)] | None = None
    max_sign_in_age: fields.Duration | None = Field(
        None, description="Keys stop when their owner's last sign-in through the provider is older"
    )
    month_starts: MonthStart | None = Field(
        None, description="On the first, in UTC, or on the day that a key, user or project was made"
    )


class PolicyView(Editable):
    max_key_lifetime: str | None
    self_service_limit: int | None
    max_sign_in_age: str | None = None
    month_starts: MonthStart = "creation"

    @classmethod
    def of(cls, policy: Policy) -> "PolicyView":
        lifetime, limit, age, month_starts = policy
        return PolicyView(
            max_key_lifetime=spell_duration(lifetime) if lifetime else None,
            self_service_limit=limit or None,
            max_sign_in_age=spell_duration(age) if age else None,
            month_starts=month_starts,
        )


class SettingsView(PolicyView):
    volatile: ClassVar[set[str]] = {
        "keys_on_previous_secrets",
        "keys_on_lost_secrets",
        "keys_on_imported_digests",
    }

    keep_encrypted_secrets: bool
    keys_on_previous_secrets: int = Field(
        description="Live keys not used since the master secret changed"
    )
    keys_on_lost_secrets: int = Field(description="Live keys whose master secret is not configured")
    keys_on_imported_digests: int = Field(
        description="Live keys not used since their SHA-256 was imported"
    )


async def current(connection: AsyncConnection) -> Policy:
    return Policy(**await settings.get(connection, POLICY) or {})


async def get(core: Core, actor: Actor) -> SettingsView:
    actor.require_admin("read")
    return await core.read(lambda connection: _view(core, connection))


async def edit(
    core: Core, actor: Actor, spec: PolicyEdit, revise: Revise[SettingsView] | None = None
) -> SettingsView:
    actor.require_admin("write")

    async def work(tx: Transaction) -> SettingsView:
        before = await current(tx.connection)
        edit = revised(spec, await _view(core, tx.connection), revise) if revise else spec
        named: dict[str, Any] = {
            field: getattr(edit, field) or 0 for field in edit.model_fields_set
        }
        if named.get("month_starts") == 0:
            raise invalid("month_starts", "expected first or creation.")
        after = before._replace(**named)
        if after.month_starts != before.month_starts:
            await check_gateways_know(
                tx, {"month_starts": 3} if after.month_starts == "first" else {}
            )
            tx.changed("everything", "")
        if after.max_sign_in_age != before.max_sign_in_age:
            await check_gateways_know(tx, {"max_sign_in_age": 2} if after.max_sign_in_age else {})
            tx.changed("everything", "")
        await settings.put(tx.connection, POLICY, after._asdict())
        tx.audit("settings.edit", "settings", PolicyView.of(before), PolicyView.of(after))
        return await _view(core, tx.connection)

    return (await core.write(actor, work)).value


async def _view(core: Core, connection: AsyncConnection) -> SettingsView:
    keyring = core.keyring
    counts = await secrets.live_keys_by_hash(connection, keyring.fingerprint, core.clock())
    by_master = [
        (hashed_with.removeprefix(secrets.IMPORTED), count) for hashed_with, count in counts.items()
    ]
    return SettingsView(
        **dict(PolicyView.of(await current(connection))),
        keep_encrypted_secrets=core.settings.keep_encrypted_secrets,
        keys_on_previous_secrets=sum(
            n for fingerprint, n in by_master if fingerprint in keyring.fingerprints[1:]
        ),
        keys_on_lost_secrets=sum(
            n for fingerprint, n in by_master if fingerprint not in keyring.fingerprints
        ),
        keys_on_imported_digests=sum(
            n for fingerprint, n in counts.items() if fingerprint.startswith(secrets.IMPORTED)
        ),
    )


async def longest_lifetime(core: Core, wanted: float) -> float:
    """Returns the longest lifetime allowed, for defaults that must not be refused."""
    return min(wanted, (await core.read(current)).max_key_lifetime or wanted)
