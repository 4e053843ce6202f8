"""The device flow (RFC 8628): a terminal asks for a login, and a person approves it."""

import re
import secrets
from typing import NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.key_secrets import random_text
from admin_api.services.keys import terminal_logins
from admin_api.services.keys.terminal_logins import Tokens
from admin_api.services.people.throttling import Throttle, network_of
from admin_api.services.refusals import denied, invalid
from admin_api.store import logins as login_store
from admin_api.store import terminals
from admin_api.store.rows import Row
from gateway.domain.addresses import Address
from gateway.domain.errors import Code, Refusal
from gateway.domain.redaction import redacted
from gateway.domain.times import MINUTE

LIFETIME, POLL_INTERVAL = 10 * MINUTE, 2
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowel, so that a code spells no word
_CODES_FOR_ADDRESS, _GUESSES_FOR_USER = 60, 10  # in each `LIFETIME`
_THROTTLE = Throttle(
    LIFETIME, "There have been too many tries. Wait a few minutes, then try again."
)
_MAX_CODES = 10_000
_LONGEST_NAME = 80


class Codes(NamedTuple):
    device_code: str
    user_code: str


class Device(NamedTuple):
    """What a person is shown. The terminal chose all but the address."""

    user_code: str
    client_id: str
    machine: str
    address: str | None


class NoTokens(Exception):
    """Its argument is an error code of OAuth's."""


async def begin(core: Core, client_id: str, machine: str, address: Address | None) -> Codes:
    letters = "".join(secrets.choice(_LETTERS) for _ in range(8))
    codes, now = Codes("gw_device_" + random_text(40), _spelled(letters)), core.clock()

    async def write(connection: AsyncConnection) -> None:
        await _THROTTLE.count_attempt(
            connection, {f"device codes {network_of(address)}": _CODES_FOR_ADDRESS}, now
        )
        if await terminals.count_codes(connection, now - LIFETIME) >= _MAX_CODES:
            raise Refusal(Code.OVERLOADED, "Too many logins are waiting. Try again shortly.")
        row = {
            "digest": _digest(core, codes.device_code),
            "user_code_digest": _digest(core, codes.user_code),
            "client_id": redacted(client_id, _LONGEST_NAME),
            "machine": redacted(machine, _LONGEST_NAME),
            "address": address and str(address),
            "expires_at": now + LIFETIME,
        }
        await terminals.add_code(connection, row)

    await core.database.write(write)
    return codes


async def find(core: Core, actor: Actor, typed: str) -> Device:
    """Finds the terminal that waits under a code. A person may try only so many wrong ones."""
    user_code, subject = _spelled(typed), f"device guesses {_person(actor)}"

    async def look(connection: AsyncConnection) -> Row | None:
        await _THROTTLE.count_attempt(connection, {subject: _GUESSES_FOR_USER}, core.clock())
        if row := await _waiting(core, connection, user_code):
            await login_store.forgive(connection, "", [subject])
        return row

    if (row := await core.database.write(look)) is None:
        raise _unknown_code()
    return Device(user_code, row["client_id"], row["machine"], row["address"])


async def decide(
    core: Core, actor: Actor, device: Device, project: str | None, *, approve: bool
) -> None:
    async def work(tx: Transaction) -> None:
        if (row := await _waiting(core, tx.connection, device.user_code)) is None:
            raise _unknown_code()
        key_id = None
        if approve:
            name = (
                f"Login on {device.machine}" if device.machine else f"Login of {device.client_id}"
            )
            key_id = await terminal_logins.create(core, tx, name, project)
        await terminals.change_code(tx.connection, row["digest"], is_decided=True, key_id=key_id)
        asker = {name: row[name] for name in ("client_id", "machine", "address")}
        tx.audit(
            "device.approve" if approve else "device.deny", key_id or _person(actor), after=asker
        )

    await core.write(actor, work)


async def redeem(core: Core, device_code: str, address: Address | None) -> Tokens:
    """Gives the first tokens of an approved login, once. Raises `NoTokens`."""
    digest, now = _digest(core, device_code), core.clock()
    row = await core.read(lambda connection: terminals.find_code(connection, digest=digest))
    if row is None or now >= row["expires_at"]:
        raise NoTokens("expired_token" if row else "invalid_grant")
    if not row["is_decided"]:
        if now < (row["polled_at"] or 0) + POLL_INTERVAL / 2:
            raise NoTokens("slow_down")
        await core.database.write(
            lambda connection: terminals.change_code(connection, digest, polled_at=now)
        )
        raise NoTokens("authorization_pending")
    if row["key_id"] is None:
        raise NoTokens("access_denied")

    async def work(tx: Transaction) -> Tokens | None:
        if await terminals.find_code(tx.connection, digest=digest) is None:
            return None
        await terminals.remove_code(tx.connection, digest)
        return await terminal_logins.tokens_for(core, tx, row["key_id"], 0)

    if tokens := (await core.write(Actor("holder", address=address), work)).value:
        return tokens
    raise NoTokens("invalid_grant")


async def _waiting(core: Core, connection: AsyncConnection, user_code: str) -> Row | None:
    row = await terminals.find_code(connection, user_code_digest=_digest(core, user_code))
    return row if row and not row["is_decided"] and core.clock() < row["expires_at"] else None


def _person(actor: Actor) -> str:
    if actor.login_id is None or actor.user_id is None:
        raise denied("Only a person who has logged in can approve a terminal.")
    return actor.user_id


def _spelled(typed: str) -> str:
    letters = re.sub(r"[\W_]", "", typed).upper()
    return f"{letters[:4]}-{letters[4:]}"


def _digest(core: Core, code: str) -> bytes:
    return core.keyring.digest(b"device " + code.encode(errors="replace"))


def _unknown_code() -> Refusal:
    return invalid("user_code", "no terminal is waiting under this code. Run keyturn login again.")
