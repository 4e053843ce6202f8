"""Turns a presented secret into an actor. It reads SQL each time, so there is nothing to evict."""

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from gateway.backends.sql.keys import read_key
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Client, Key


async def identify(core: Core, secret: bytes, client: Client) -> Actor:
    now = core.clock()
    record = await core.read(lambda it: read_key(it, core.keyring.digest(secret), now))
    if record is None:
        raise Refusal(Code.INVALID_KEY)
    key = Key(record)
    key.check_usable(client, now)
    return Actor(record.owner.username, record.owner, key, address=client.address)
