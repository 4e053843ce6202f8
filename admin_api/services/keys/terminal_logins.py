"""A terminal's login: a key that has no secret, for which short-lived access tokens stand."""

import hmac
import re
from typing import Literal

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.fields import View
from admin_api.services.keys import changes, identities, issuing
from admin_api.services.keys.models import NewKey
from admin_api.store import secrets, terminals
from gateway.auth.access_tokens import TERMINAL_LIFETIME, AccessToken, AccessTokens
from gateway.backends.sql.keys import find_secrets, read_record
from gateway.domain.addresses import Address
from gateway.domain.rules import Key

_MAX_PER_PERSON = 20
# A client that lost the response may send the same refresh token again for so many seconds.
_GRACE = 30
_REFRESH_TOKEN = re.compile(r"gw_refresh_(key_[0-9a-f]{16})_([0-9]{1,9})_[0-9a-f]{64}")


class Tokens(View):
    access_token: str
    token_type: Literal["Bearer"] = "Bearer"
    expires_in: int
    refresh_token: str


async def create(core: Core, tx: Transaction, name: str, project: str | None) -> str:
    """Makes a login of the actor's, and returns its id."""
    owner_id = tx.actor.user_id or ""
    spec = NewKey(name=name, owner=owner_id, project=project)
    key = await issuing.issue(core, tx, spec, "", is_login=True)
    await identities.add_random_digest(tx, key.id)
    await terminals.add_refresh_token(tx.connection, key.id, tx.now)
    live = await terminals.live_logins(tx.connection, owner_id, tx.now)
    await changes.revoke_all(tx, live[_MAX_PER_PERSON:], "too_many_logins")
    return key.id


async def end_all_of(tx: Transaction, user_id: str) -> None:
    live = await terminals.live_logins(tx.connection, user_id, tx.now)
    await changes.revoke_all(tx, live, "logged_out")


async def tokens_for(core: Core, tx: Transaction, key_id: str, generation: int) -> Tokens | None:
    """Returns None if the login does not work at present."""
    stored = await secrets.current(tx.connection, key_id)
    found = await find_secrets(tx.connection, [stored["digest"]]) if stored else []
    record = await read_record(tx.connection, found, tx.now)
    if not (stored and record) or record.status != "active" or record.owner.disabled:
        return None
    expires_at = int(min(tx.now + TERMINAL_LIFETIME, Key(record).ends_at))
    if expires_at <= tx.now:
        return None
    access_token = AccessToken(stored["digest"], expires_at)
    return Tokens(
        access_token=AccessTokens(core.keyring.token_key).sign(access_token),
        expires_in=expires_at - int(tx.now),
        refresh_token=_refresh_token(core, key_id, generation),
    )


async def refresh(core: Core, token: str, address: Address | None) -> Tokens | None:
    """Replaces a refresh token. One that was replaced before has been copied, so the login ends."""
    if (presented := _verified(core, token)) is None:
        return None
    key_id, generation = presented

    async def work(tx: Transaction) -> Tokens | None:
        if (latest := await terminals.refresh_token_of(tx.connection, key_id)) is None:
            return None
        is_a_retry = (
            generation == latest["generation"] - 1 and tx.now < latest["issued_at"] + _GRACE
        )
        if generation < latest["generation"] and not is_a_retry:
            await changes.revoke_all(tx, [key_id], "refresh_token_reused")
            return None
        tokens = await tokens_for(core, tx, key_id, generation + 1)
        if tokens and not is_a_retry:
            await terminals.replace_refresh_token(tx.connection, key_id, generation + 1, tx.now)
        return tokens

    return (await core.write(Actor("holder", address=address), work)).value


async def end(core: Core, token: str, address: Address | None) -> None:
    """Ends the login of a refresh token or an access token. Any other text changes nothing."""
    key_ids = []
    if presented := _verified(core, token):
        key_ids = [presented[0]]
    elif access := AccessTokens(core.keyring.token_key).verify(
        token.encode(), now=0
    ):  # even if expired
        digests = [] if access.id else [access.digest]  # a child token may not end its parent
        found = await core.read(lambda connection: find_secrets(connection, digests))
        key_ids = [key["id"] for key in found]
    if key_ids:
        holder = Actor("holder", address=address)
        await core.write(holder, lambda tx: changes.revoke_all(tx, key_ids, "logged_out"))


def _refresh_token(core: Core, key_id: str, generation: int) -> str:
    start = f"gw_refresh_{key_id}_{generation}_"
    return start + hmac.digest(core.keyring.login_key, start.encode(), "sha256").hex()


def _verified(core: Core, token: str) -> tuple[str, int] | None:
    parts = _REFRESH_TOKEN.fullmatch(token)
    if parts and hmac.compare_digest(token, _refresh_token(core, parts[1], int(parts[2]))):
        return parts[1], int(parts[2])
    return None
