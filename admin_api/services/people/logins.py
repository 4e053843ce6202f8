"""Logging in with a password, and the tokens that stand for a login."""

from typing import Annotated, Literal

import jwt
from pydantic import Field

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, logged_in_user
from admin_api.services.fields import Name, Spec, View
from admin_api.services.key_secrets import random_text
from admin_api.services.people import users
from admin_api.services.people.models import Password, UserEdit
from admin_api.services.people.passwords import hash_password, verify_password
from admin_api.services.people.throttling import Throttle, network_of
from admin_api.services.refusals import denied, invalid
from admin_api.store import logins, people
from admin_api.store.rows import Row
from gateway.backends.sql.keys import read_owner
from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal
from gateway.domain.keys import OwnerRecord

AUDIENCE = "keyturn:login"

_THROTTLE = Throttle(300.0, "Too many failed logins. Wait a few minutes, then try again.")
# Failures allowed in a window. One address cannot lock a user out everywhere.
_FOR_USER_AT_ADDRESS, _FOR_ADDRESS, _FOR_USER = 5, 50, 100

_AnyPassword = Annotated[str, Field(max_length=1024)]


class Credentials(Spec):
    username: Name
    password: _AnyPassword


class PasswordChange(Spec):
    current_password: _AnyPassword
    new_password: Password


class Login(View):
    access_token: str
    token_type: Literal["bearer"] = "bearer"
    expires_in: int
    user_id: str
    username: str
    roles: list[str]


async def log_in(core: Core, credentials: Credentials, address: Address | None) -> Login:
    user = await _verified(core, credentials.username, credentials.password, address)

    async def work(tx: Transaction) -> Login:
        # The password may have changed while it was being checked.
        current = await people.find(tx.connection, people.USERS, user["id"])
        owner = await read_owner(tx.connection, user["id"], tx.now)
        if (
            not (current and owner)
            or current["password_hash"] != user["password_hash"]
            or owner.disabled
        ):
            raise Refusal(Code.INVALID_LOGIN)
        return await open_login(core, tx, owner)

    return (await core.write(Actor(user["username"], address=address), work)).value


async def open_login(core: Core, tx: Transaction, owner: OwnerRecord) -> Login:
    lifetime, login_id = int(core.settings.login_lifetime), random_text(32)
    await logins.add(tx.connection, login_id, owner.id, tx.now + lifetime)
    tx.actor = Actor(owner.username, owner, address=tx.actor.address)
    tx.audit("login.success", owner.id)
    claims = {"aud": AUDIENCE, "sub": owner.id, "jti": login_id, "exp": int(tx.now) + lifetime}
    return Login(
        access_token=jwt.encode(claims, core.keyring.login_key, "HS256"),
        expires_in=lifetime,
        user_id=owner.id,
        username=owner.username,
        roles=[*owner.roles],
    )


async def actor_of(core: Core, token: bytes, address: Address | None) -> Actor | None:
    """Returns the actor that a login token stands for, or None if it is not a login token."""
    try:
        claims = jwt.decode(
            token, core.keyring.login_key, ["HS256"], {"verify_exp": False}, audience=AUDIENCE
        )
    except jwt.PyJWTError:
        return None

    user = await core.read(
        lambda connection: logged_in_user(connection, claims["jti"], core.clock())
    )
    return Actor(user.username, user, login_id=claims["jti"], address=address)


async def log_out(core: Core, actor: Actor) -> None:
    login_id, user_id = _login_of(actor)

    async def work(tx: Transaction) -> None:
        await logins.end(tx.connection, id=login_id)
        tx.audit("login.end", user_id)

    await core.write(actor, work)


async def change_password(core: Core, actor: Actor, spec: PasswordChange) -> None:
    """Changes the actor's password, and ends all their logins, including this one."""
    _, user_id = _login_of(actor)
    try:
        await _verified(core, user_id, spec.current_password, actor.address)
    except Refusal as refusal:
        if refusal.code is not Code.INVALID_LOGIN:
            raise
        raise invalid("current_password", "that is not your password.") from None
    edit, password_hash = (
        UserEdit(password=spec.new_password),
        await hash_password(spec.new_password),
    )
    await core.write(actor, lambda tx: users.change(core, tx, user_id, edit, password_hash))


def _login_of(actor: Actor) -> tuple[str, str]:
    if actor.login_id is None or actor.user_id is None:
        raise denied("This needs a login, not a key. Log in first.")
    return actor.login_id, actor.user_id


async def _verified(core: Core, reference: str, password: str, address: Address | None) -> Row:
    user = await core.read(lambda connection: people.find(connection, people.USERS, reference))
    # What was typed may be a password in the wrong field, so only its digest is stored.
    who = user["id"] if user else core.keyring.digest(reference.lower().encode()).hex()
    where = network_of(address)
    here, allowances = f"{who} {where}", {where: _FOR_ADDRESS, who: _FOR_USER}
    # Counted before the check, so that guesses in parallel gain nothing.
    await core.database.write(
        lambda connection: _THROTTLE.count_attempt(
            connection, {here: _FOR_USER_AT_ADDRESS, **allowances}, core.clock()
        )
    )
    if (
        await verify_password(user["password_hash"] if user else None, password)
        and user
        and not user["disabled"]
    ):
        await core.database.write(lambda connection: logins.forgive(connection, here, allowances))
        return user

    async def audit(tx: Transaction) -> None:
        tx.audit("login.failure", user["id"] if user else "unknown user")

    await core.write(Actor(user["username"] if user else "unknown", address=address), audit)
    raise Refusal(Code.INVALID_LOGIN, "The username or the password is wrong. Try again.")
