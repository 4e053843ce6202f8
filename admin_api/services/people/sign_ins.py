"""Who may come in through the company's provider, as which user, and with which roles."""

import re
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.key_secrets import random_text
from admin_api.services.keys import terminal_logins
from admin_api.services.people import logins, users
from admin_api.services.people.claims import is_email_verified, is_withheld
from admin_api.services.people.logins import Login
from admin_api.services.people.models import Email, NewUser, Subject, UserEdit
from admin_api.services.people.provider import Attempt, Provider, needs_groups
from admin_api.services.permissions import CREATE_GLOBAL_KEYS, CREATE_KEYS
from admin_api.services.refusals import conflict, denied
from admin_api.store import logins as login_store
from admin_api.store import people
from admin_api.store.people import ROLE_PERMISSIONS, ROLES, USER_ROLES, USERS
from admin_api.store.rows import Row
from gateway.backends.openid import IssuerError
from gateway.backends.sql.keys import read_owner
from gateway.config.schema import OidcSettings
from gateway.domain.addresses import Address
from gateway.domain.allowances import DEFAULT_ROLE
from gateway.domain.errors import Code, Refusal
from gateway.domain.identities import Claims
from gateway.domain.times import MINUTE

ATTEMPT_LIFETIME = 15 * MINUTE
_GOOGLE = "https://accounts.google.com"
_GROUPS_UNKNOWN = (
    "The provider left your groups out of this sign-in, as Entra does for somebody who is in too "
    "many. Your keys and roles are unchanged. Ask an admin to have it send only the groups that "
    "are assigned to this application, or app roles."
)


class _Person(NamedTuple):
    subject: str
    name: str
    email: str | None
    is_email_verified: bool
    groups: set[str]
    are_groups_unknown: bool  # and the settings need them


def provider_of(core: Core) -> Provider:
    return Provider(_settings_of(core), core.settings.admin_public_url or "", core.clock)


async def sign_in(core: Core, code: str, attempt: Attempt, address: Address | None) -> Login:
    settings, claims = _settings_of(core), await provider_of(core).claims_for(code, attempt)
    person = _person_in(claims, settings)
    objection = _objection_to(person, claims, settings)

    async def work(tx: Transaction) -> Login | Refusal:
        """A refusal is returned, so that its audit row and the roles that it takes are kept."""
        connection, subject = tx.connection, f"sign-in {attempt.state}"
        if (await login_store.count_attempt(connection, subject, tx.now, 2 * ATTEMPT_LIFETIME))[
            0
        ] > 1:
            raise denied("This sign-in has been used already. Start again.")
        user = await people.find_by_subject(connection, settings.issuer, person.subject)
        refusal = objection or await _obstacle(connection, person, user)
        said = {"oidc_subject": person.subject, "email": person.email}
        if refusal is None and person.are_groups_unknown:  # which is no reason to take anything
            after = {**said, "cause": "groups_unknown"}
            tx.audit("login.failure", user["id"] if user else "unknown user", after=after)
            return denied(_GROUPS_UNKNOWN)
        if user and objection:
            await people.change(connection, USERS, user["id"], {"was_turned_away": True})
            tx.changed("owner", user["id"])
            await _grant(core, tx, user, set())
        elif refusal is None:
            user = user or await _make_user(core, tx, person)
            refusal = await _grant(core, tx, user, person.groups)
        if refusal is not None:
            if user:
                await login_store.end(connection, user_id=user["id"])
                await terminal_logins.end_all_of(tx, user["id"])
            tx.audit("login.failure", user["id"] if user else "unknown user", after=said)
            return refusal
        assert user is not None
        await _follow_email(core, tx, user, person)
        before = await read_owner(connection, user["id"], tx.now)
        if before and before.keys_stop_at and before.keys_stop_at <= tx.now:
            await terminal_logins.end_all_of(tx, user["id"])  # only their keys work again
        await people.change(
            connection, USERS, user["id"], {"signed_in_at": tx.now, "was_turned_away": False}
        )
        tx.changed("owner", user["id"])
        owner = await read_owner(connection, user["id"], tx.now)
        assert owner is not None
        return await logins.open_login(core, tx, owner)

    outcome = (await core.write(Actor("system", address=address), work)).value
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome


async def role_ids(connection: AsyncConnection, names: set[str]) -> set[str]:
    found = {name: await people.find(connection, ROLES, name) for name in names}
    if missing := sorted(name for name, row in found.items() if row is None):
        raise IssuerError(f"oidc.roles names the role '{missing[0]}', which does not exist")
    return {row["id"] for row in found.values() if row}


def _settings_of(core: Core) -> OidcSettings:
    if core.settings.oidc is None:
        raise Refusal(Code.NOT_FOUND, "No company sign-in is set up here. Log in with a password.")
    return core.settings.oidc


def _person_in(claims: Claims, settings: OidcSettings) -> _Person:
    subject, email = _valid(Subject, claims["sub"]), _valid(Email, claims.get("email"))
    if subject is None:
        raise IssuerError("the ID token's sub is not a short text")
    groups = claims.get(settings.groups_claim)
    groups = groups if isinstance(groups, list) else [groups]
    names = (
        str(candidate or "").partition("@")[0]
        for candidate in (claims.get("preferred_username"), email, subject)
    )
    plain_names = (re.sub(r"[^A-Za-z0-9_.-]+", "-", name)[:60].strip(".-") for name in names)
    return _Person(
        subject,
        next(filter(None, plain_names), "user"),
        email,
        bool(is_email_verified(claims)),
        {group for group in groups if isinstance(group, str)},
        needs_groups(settings) and is_withheld(claims, settings.groups_claim),
    )


def _valid(kind: Any, value: object) -> str | None:
    try:
        return TypeAdapter[str](kind).validate_python(value)
    except ValidationError:
        return None


def _objection_to(person: _Person, claims: Claims, settings: OidcSettings) -> Refusal | None:
    if allowed := settings.allowed_domains:
        if not (person.email and person.is_email_verified):
            return denied("The provider gave no verified email address for you. Ask an admin.")
        domains = [person.email.rpartition("@")[2]]
        # Anybody can keep a private Google account under a company address.
        domains += [str(claims.get("hd"))] * (settings.issuer == _GOOGLE)
        if not all(domain.isascii() and domain.lower() in allowed for domain in domains):
            return denied("Accounts of your domain may not sign in here. Use your company's.")
    is_outside = settings.allowed_groups and person.groups.isdisjoint(settings.allowed_groups)
    if is_outside and not person.are_groups_unknown:
        return denied("You are in no group that may sign in here. Ask an admin.")
    return None


async def _obstacle(
    connection: AsyncConnection, person: _Person, user: Row | None
) -> Refusal | None:
    if user is not None:
        return denied("Your user is disabled. Ask an admin.") if user["disabled"] else None
    if person.email and await people.find(connection, USERS, person.email):
        return conflict(
            "A user here already has your email address. Ask an admin to link the two, and tell "
            f"them that your subject is {person.subject}"
        )
    return None


async def _make_user(core: Core, tx: Transaction, person: _Person) -> Row:
    name = person.name
    while name.lower() in users.RESERVED_NAMES or await people.find(tx.connection, USERS, name):
        name = f"{person.name}-{random_text(4).lower()}"
    # An address that nobody has verified would keep its real owner out.
    email = person.email if person.is_email_verified else None
    spec = NewUser(username=name, email=email, roles=[], oidc_subject=person.subject)
    created = await users.add(core, tx, spec, None)
    await people.change(tx.connection, USERS, created.id, {"made_by_provider": True})
    return {"id": created.id, "granted_roles": []}


async def _follow_email(core: Core, tx: Transaction, user: Row, person: _Person) -> None:
    """Updates the user's email, so that the old address's next owner is not taken for them."""
    email = person.email if person.is_email_verified and user.get("made_by_provider") else None
    if email and not await people.find(tx.connection, USERS, email):
        await users.change(core, tx, user["id"], UserEdit(email=email), None)


async def _grant(core: Core, tx: Transaction, user: Row, groups: set[str]) -> Refusal | None:
    """Syncs the provider's roles. It removes none that an admin gave, nor the last admin's."""
    connection, audited = tx.connection, len(tx.audit_rows)
    mapped = {role for group, role in _settings_of(core).roles.items() if group in groups}
    held = await people.linked_ids(connection, USER_ROLES, user["id"])
    by_admins = held - set(user["granted_roles"])
    granted = await role_ids(connection, mapped or {DEFAULT_ROLE})
    permissions = [await people.linked_ids(connection, ROLE_PERMISSIONS, role) for role in granted]
    if not {CREATE_KEYS, CREATE_GLOBAL_KEYS} <= set().union(*permissions):
        # Joining a group must not end the keys that the person has.
        granted |= held & await role_ids(connection, {DEFAULT_ROLE})
    try:
        async with connection.begin_nested():
            if by_admins | granted != held:
                await users.change(
                    core, tx, user["id"], UserEdit(roles=[*by_admins | granted]), None
                )
    except Refusal as refusal:
        del tx.audit_rows[audited:]
        return refusal
    await people.change(
        connection, USERS, user["id"], {"granted_roles": sorted(granted - by_admins)}
    )
    return None
