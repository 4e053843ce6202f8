"""Links at which a person sets a password and takes a first key, so that no secret is passed on."""

from typing import NamedTuple

from pydantic import Field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import directory, fields
from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.fields import Moment, Name, Spec, View
from admin_api.services.key_secrets import native_prefix, new_secret, random_text
from admin_api.services.keys import issuing
from admin_api.services.keys.models import IssuedKey, NewKey
from admin_api.services.people import logins, users
from admin_api.services.people.logins import Login
from admin_api.services.people.models import Password, UserEdit
from admin_api.services.people.passwords import hash_password
from admin_api.services.refusals import conflict
from admin_api.store import logins as login_store
from admin_api.store.people import USERS
from gateway.backends.sql.keys import read_owner
from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import OwnerRecord
from gateway.domain.times import DAY, rfc3339


class NewInvitation(Spec):
    expires_in: fields.Lifetime = Field(7 * DAY, le=90 * DAY)


class Invitation(View):
    url: str = Field(description="It works once, and replaces any earlier one")
    expires_at: Moment


class Acceptance(Spec):
    password: Password
    name: Name | None = None  # of a first key, if one is wanted


class Welcome(NamedTuple):
    login: Login
    key: IssuedKey | None


async def create(core: Core, actor: Actor, user: str, spec: NewInvitation, site: str) -> Invitation:
    actor.require_admin("write")
    token = random_text(40)

    async def work(tx: Transaction) -> Invitation:
        row, until = await directory.get(tx.connection, USERS, user), tx.now + spec.expires_in
        if row["kind"] == "service" or row["made_by_provider"] or row["disabled"]:
            raise conflict("Only an enabled person who may have a password can be invited.")
        await login_store.invite(tx.connection, row["id"], _digest(core, token), until)
        tx.audit("user.invite", row["id"], after={"expires_at": rfc3339(until)})
        url = f"{core.settings.admin_public_url or site}/console/invitation/{token}"
        return Invitation(url=url, expires_at=until)

    return (await core.write(actor, work)).value


async def invitee(core: Core, token: str) -> OwnerRecord:
    return await core.read(lambda connection: _invitee(core, connection, token))


async def accept(core: Core, token: str, spec: Acceptance, address: Address | None) -> Welcome:
    name = (await invitee(core, token)).username  # before the costly hash
    password_hash = await hash_password(spec.password)

    async def work(tx: Transaction) -> Welcome:
        user = await _invitee(core, tx.connection, token)
        tx.actor = Actor(name, user, address=address)
        # A new password ends the invitation.
        await users.change(core, tx, user.id, UserEdit(password=spec.password), password_hash)
        login, secret = await logins.open_login(core, tx, user), new_secret(native_prefix("live"))
        first = NewKey(name=spec.name, owner=user.id) if spec.name else None
        return Welcome(login, await issuing.issue(core, tx, first, secret) if first else None)

    return (await core.write(Actor(name, address=address), work)).value


async def _invitee(core: Core, connection: AsyncConnection, token: str) -> OwnerRecord:
    user_id = await login_store.invited_by(connection, _digest(core, token), now := core.clock())
    if user := await read_owner(connection, user_id, now) if user_id else None:
        return user
    raise Refusal(
        Code.NOT_FOUND,
        "This invitation has been used or has expired. If you used it, log in and make a key "
        "there. Otherwise ask for another.",
    )


def _digest(core: Core, token: str) -> bytes:
    return core.keyring.digest(b"invitation " + token.encode(errors="replace"))
