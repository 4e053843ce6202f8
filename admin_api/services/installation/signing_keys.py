"""The keys that sign tokens. One is published, then signs, then is retired once its tokens end."""

from typing import Literal

from pydantic import Field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import fields
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Moment, Page, Spec, View
from admin_api.services.people import identity
from admin_api.services.refusals import conflict, not_found
from admin_api.store import signing_keys
from gateway.auth import exchange_tokens
from gateway.auth.signing import SigningKeySet, new_signing_key, stored_algorithm
from gateway.backends.sql.signing_keys import read_signing_keys
from gateway.domain.rules import Client
from gateway.llm.presets import upstream_scopes

# For clocks that differ, and for a gateway that hears of the new key late.
_SPARE_SECONDS = 120


class SigningKeyRotation(Spec):
    emergency: fields.Flag = Field(False, description="Sign at once, before verifiers know the key")


class SigningKeyView(View):
    kid: str
    algorithm: str
    status: Literal["published", "signing", "retiring"]
    signs_from: Moment
    retires_at: Moment | None


class ExchangeToken(View):
    access_token: str
    expires_in: int
    user_id: str
    username: str


async def key_set(core: Core) -> SigningKeySet:
    return SigningKeySet(await core.read(read_signing_keys), core.keyring)


async def exchange_key(core: Core, secret: bytes, client: Client) -> ExchangeToken:
    """Issues a JWT that stands for the key, under all of the key's rules."""
    actor, settings = await identity.identify_key(core, secret, client), core.settings
    assert actor.key is not None
    digest, scopes, owner = (
        core.keyring.digest(secret),
        upstream_scopes(settings),
        actor.key.record.owner,
    )
    token = exchange_tokens.new_exchange_token(
        actor.key, digest, scopes, await key_set(core), settings.jwt, core.clock()
    )
    return ExchangeToken(
        access_token=token,
        expires_in=exchange_tokens.LIFETIME,
        user_id=owner.id,
        username=owner.username,
    )


async def search(core: Core, actor: Actor) -> Page[SigningKeyView]:
    actor.require_admin("read")
    views = await core.read(lambda connection: _views(core, connection))
    return Page[SigningKeyView](items=views, total=len(views))


async def rotate(core: Core, actor: Actor, spec: SigningKeyRotation) -> Written[SigningKeyView]:
    actor.require_admin("write")

    async def work(tx: Transaction) -> SigningKeyView:
        kid = await add(core, tx, wait=0 if spec.emergency else core.settings.jwt.publish_wait)
        return next(view for view in await _views(core, tx.connection) if view.kid == kid)

    return await core.write(actor, work)


async def add(core: Core, tx: Transaction, wait: float) -> str:
    jwt = core.settings.jwt
    key = new_signing_key(stored_algorithm(jwt), core.keyring, tx.now + wait)
    retires_at = key.signs_from + max(jwt.lifetime, exchange_tokens.LIFETIME) + _SPARE_SECONDS
    for old in await read_signing_keys(tx.connection):
        if old.algorithm != key.algorithm:
            continue  # gateways that are still set to it need it
        if old.signs_from > key.signs_from:  # it has signed nothing, and would take over later
            await signing_keys.remove(tx.connection, old.kid)
        else:
            await signing_keys.change(
                tx.connection, old.kid, retires_at=min(retires_at, old.retires_at or retires_at)
            )
    await signing_keys.add(tx.connection, key, tx.now)
    tx.audit(
        "signing_key.create", key.kid, after={"algorithm": key.algorithm, "wait_seconds": wait}
    )
    tx.changed("signing_keys", key.kid)
    return key.kid


async def withdraw(core: Core, actor: Actor, kid: str) -> Written[None]:
    """Stop publishing a key now, so that whatever it signed no longer verifies."""
    actor.require_admin("write")

    async def work(tx: Transaction) -> None:
        view = next((view for view in await _views(core, tx.connection) if view.kid == kid), None)
        if view is None:
            raise not_found("signing key")
        if view.status != "retiring":
            raise conflict("This key signs, or is about to. Rotate with `emergency` first.")
        await signing_keys.remove(tx.connection, kid)
        tx.audit("signing_key.delete", kid, before=view)
        tx.changed("signing_keys", kid)

    return await core.write(actor, work)


async def _views(core: Core, connection: AsyncConnection) -> list[SigningKeyView]:
    keys, now = SigningKeySet(await read_signing_keys(connection), core.keyring), core.clock()
    signer = keys.signer(stored_algorithm(core.settings.jwt), now)
    views = []
    for key in reversed(keys.published(now)):
        status = (
            "signing"
            if key is signer
            else "published"
            if key.stored.signs_from > now
            else "retiring"
        )
        views.append(SigningKeyView.model_validate({**key.stored._asdict(), "status": status}))
    return views
