"""Turns a presented secret into an actor. It reads SQL each time, so there is nothing to evict."""

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.fields import View
from admin_api.services.keys import policies
from admin_api.services.keys.policies import PolicyView
from admin_api.services.people import logins, users
from admin_api.services.people.models import UserView
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Client, Key

_USE_NOTED_EVERY = 60.0


class Me(View):
    user: UserView | None
    key_id: str | None
    is_admin: bool
    reads_everything: bool
    policy: PolicyView


async def identify(core: Core, secret: bytes, client: Client) -> Actor:
    if secret.startswith(b"eyJ") and (actor := await logins.actor_of(core, secret, client.address)):
        return actor
    return await identify_key(core, secret, client)


async def identify_key(core: Core, secret: bytes, client: Client) -> Actor:
    digests, now = core.keyring.digests(secret), core.clock()
    record = await core.key_source.find(digests)
    if record is None:
        hint = "This token opens nothing here. Send an API key, or a login token."
        raise Refusal(Code.INVALID_KEY, hint if secret.startswith(b"eyJ") else None)
    key = Key(record)
    key.check_usable(client, now)
    if now - record.active_at > _USE_NOTED_EVERY:
        await core.key_source.mark_active(record.id, now)
    return Actor(
        record.owner.username,
        record.owner,
        key,
        address=client.address,
        digests=digests.every,
        client=client,
    )


async def describe(core: Core, actor: Actor) -> Me:
    actor.confined_to("read")
    return Me(
        user=await users.get(core, actor, actor.user_id) if actor.user_id else None,
        key_id=actor.key.record.id if actor.key else None,
        is_admin=actor.is_admin(),
        reads_everything=actor.is_admin("read"),
        policy=PolicyView.of(await core.read(policies.current)),
    )
